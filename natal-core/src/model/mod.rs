//! A scenario, checked and turned into the tables that a tick reads.

mod bank;
mod census;
mod cross;
mod dimensions;
mod drafts;
mod equilibrium;
mod footprint;
mod formulas;
mod initial;
mod isolated;
mod parameters;
mod plan;
mod reach;
mod schedule;
mod selection;
mod slips;
mod warnings;
mod wild;

pub use bank::Bank;
pub use census::{Census, Group};
pub use cross::{Cross, Fates};
pub use dimensions::Dimensions;
pub use equilibrium::{Equilibrium, Stability};
pub use initial::{Founders, Headcount};
pub use parameters::ParameterNames;
pub use parameters::slot;
pub(crate) use plan::{Current, Refusal};
pub use schedule::Schedule;
pub use selection::{Select, Selection};
pub use wild::WildType;

use self::formulas::{Columns, Compiler};
use crate::Error;
use crate::genetics::{Crosses, Fitness, Rule, Species, rules_of};
use crate::geography::{Geography, Sites, Space};
use crate::input::{Checked, Document, IndexSet, Indexes, Problem, Under};
use crate::migration::Migration;
use crate::program::Program;
use crate::sampling::Sampling;
use crate::scenario::{Axis, Competition, Generations, Law, Life, Reproduction, Scenario, Spec, from_one_to};

/// Everything that stays the same while a scenario runs.
#[derive(Debug)]
pub struct Model {
    /// The scenario, with its defaults filled in.
    pub spec: Spec,
    /// The scenario as written, for messages.
    pub document: Document,
    /// What is measured.
    pub census: Census,
    /// The chromosomes and genotypes.
    pub species: Species,
    /// The rules of inheritance: those of the file, then those written in Rust.
    pub rules: Vec<Rule>,
    /// What the rules come to.
    pub crosses: Crosses,
    /// Factors by genotype.
    pub fitness: Fitness,
    /// The shape of a deme's state.
    pub dimensions: Dimensions,
    /// How draws are made.
    pub sampling: Sampling,
    /// The demes.
    pub space: Space,
    /// Their names and places, and which can be lived in.
    pub geography: Geography,
    /// Movement between them.
    pub migration: Option<Migration>,
    /// The names of the parameters.
    pub parameters: ParameterNames,
    /// Each deme's parameters at tick 0.
    pub bank: Bank,
    /// Who is there at tick 0.
    pub founders: Vec<Founders>,
    /// The `[[release]]` and `[[hook]]` entries.
    pub program: Program,
    /// What is odd in the data files, but allowed.
    data_warnings: Vec<Problem>,
    /// The keys that the sites' columns set.
    column_keys: Vec<String>,
}

impl Model {
    /// Checks a scenario and builds its tables.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        let document = scenario.document();
        Self::build(document.decode()?, scenario).map_err(|problem| document.refuse(&problem))
    }

    fn build(mut spec: Spec, scenario: &Scenario) -> Checked<Self> {
        from_one_to(usize::MAX, spec.run.replicates, "run.replicates")?;
        from_one_to(usize::MAX, spec.record.every, "record.every")?;
        let axes = spec.record.by.as_slice();
        if let Some(repeat) = (1..axes.len()).find(|&position| axes[..position].contains(&axes[position])) {
            return Err(Problem::at(format!("record.by.{repeat}"), "this axis is already in the list"));
        }
        spec.life = Life::defaults().overlaid(&spec.life);
        spec.reproduction = Reproduction::defaults().overlaid(&spec.reproduction);
        let no_table = Competition::defaults(Some(Law::None));
        spec.competition = Some(spec.competition.map_or(no_table, |keys| Competition::defaults(None).overlaid(&keys)));

        let document = scenario.document();
        let species = Species::new(&spec.chromosome).under("chromosome")?;
        let dimensions = Dimensions::new(&spec, species.genotypes().len()).under("life")?;
        let geography = Geography::new(&spec, &formulas::rasters(&spec), document)?;
        footprint::check(&spec, &geography, dimensions)?;
        let space = geography.space;
        let fitness = Fitness::new(&spec.fitness, &species).under("fitness")?;
        let mut rules = rules_of(&spec.inheritance, &species).under("inheritance")?;
        rules.extend_from_slice(scenario.rules());
        let columns =
            geography.sites.as_ref().map(|sites| Columns::apply(&mut spec, sites, dimensions.ages)).transpose()?;
        let parameters = ParameterNames::new(&spec)?;
        let mut compiler = Compiler {
            document,
            geography: &geography,
            names: &parameters,
            fitness: &fitness,
            dimensions,
            is_discrete: spec.life.generations == Some(Generations::Discrete),
            columns: Default::default(),
            used: Default::default(),
            is_complete: false,
        };
        let bank = Bank::new(&spec, &species, &mut compiler);
        // A misspelt column explains a key that is missing, but any other mistake may have left columns unread.
        let unused = columns
            .as_ref()
            .filter(|_| bank.is_ok() || compiler.is_complete)
            .map(|columns| columns.judge_unused(&compiler.used));
        let (mut data_warnings, bank) = (Vec::from_iter(unused.transpose()?.flatten()), bank?);
        data_warnings.extend(columns.iter().flat_map(|columns| columns.judge_hidden(document)));
        let mut model = Self {
            crosses: Crosses::new(&species, &rules, &fitness.zygote_viability).under("inheritance")?,
            migration: spec
                .migration
                .as_ref()
                .map(|keys| {
                    let adults = dimensions.adult_age..dimensions.ages;
                    Migration::new(keys, (&geography, document), adults, spec.run.sampling, &mut data_warnings)
                })
                .transpose()
                .under("migration")?,
            column_keys: columns.map(|columns| columns.keys).unwrap_or_default(),
            data_warnings,
            parameters,
            sampling: spec.run.sampling,
            census: Census::default(),
            document: document.clone(),
            founders: Vec::new(),
            program: Program::default(),
            spec,
            species,
            rules,
            fitness,
            dimensions,
            space,
            geography,
            bank,
        };
        model.founders = Founders::all(&model).under("initial")?;
        model.program = Program::new(&model)?;
        model.census = Census::new(&model)?;
        Ok(model)
    }

    /// The habitable demes that `keys` give by number, by range or by a site's name; all of them if there are no keys.
    pub fn demes(&self, keys: Option<&Indexes>) -> Checked<IndexSet> {
        self.geography.demes(keys)
    }

    /// The demes' names and places, if they come from a table of sites.
    pub fn sites(&self) -> Option<&Sites> {
        self.geography.sites.as_ref()
    }

    /// Whether anyone can be in a deme: all can but the no-data cells of rasters.
    pub fn is_habitable(&self, deme: usize) -> bool {
        self.geography.is_habitable(deme)
    }

    /// Whether the records keep this axis.
    pub fn records_by(&self, axis: Axis) -> bool {
        self.spec.record.by.as_slice().contains(&axis)
    }
}
