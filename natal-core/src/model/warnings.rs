//! Keys that are valid but have no effect in their scenario. They are never passed over in silence.

use std::collections::BTreeMap;

use super::{Model, slot};
use crate::genetics::Sex;
use crate::geography::Space;
use crate::input::{OneOrMany, Problem, unread_parameters};
use crate::migration::Routes;
use crate::program::Action;
use crate::scenario::{
    ByAge, ChromosomeKind, Competition, Component, Generations, Inheritance, Law, Life, Reproduction, Sexes, Tiling,
    Varying,
};

/// Notes a key, if the condition holds and the scenario has that key, with the reason why it is idle.
type Note<'a> = &'a mut dyn FnMut(bool, &str, &str);

const SHORT_LIST: &str =
    "a list starts at age 0 and is filled with zeros, so every adult has 0; write one number for all ages";

impl Model {
    /// The keys that change nothing, each with the reason. Hooks that are not the scenario's own may read any parameter.
    pub fn idle_keys(&self, has_other_hooks: bool) -> Vec<Problem> {
        let (spec, mut idle) = (&self.spec, self.data_warnings.clone());
        let mut note = |applies: bool, key: &str, why: &str| {
            if applies && (self.document.get(key).is_some() || self.column_keys.iter().any(|known| known == key)) {
                idle.push(Problem::at(key, format!("this has no effect: {why}")));
            }
        };
        let (competition, parameters) = (spec.competition.clone().unwrap_or_default(), self.idle_parameters());
        self.note_tables("", (&spec.life, &spec.reproduction, &competition), &parameters, &mut note);
        for (position, habitat) in spec.habitat.iter().enumerate() {
            let tables = (&habitat.life, &habitat.reproduction, &habitat.competition);
            self.note_tables(&format!("habitat.{position}."), tables, &parameters, &mut note);
        }
        self.note_inheritance(&mut note);
        self.note_fitness(&mut note);
        self.note_migration(&mut note);
        for (position, entry) in spec.initial.iter().enumerate() {
            let why = "a list starts at age 0, which the first tick's young replace; write one number for adults";
            note(
                is_only_below_with(1, entry.count.as_ref(), |count| count.0 > 0.0),
                &format!("initial.{position}.count"),
                why,
            );
        }
        for op in self.program.ops() {
            match op.action {
                Action::ClearSperm if !self.dimensions.stores_sperm => {
                    note(true, &format!("hook.{}.op", op.entry), "in discrete generations no sperm is stored");
                }
                Action::SetParam { slot } if let Some(Some(why)) = parameters.get(slot) => {
                    note(true, &format!("hook.{}.param", op.entry), why)
                }
                _ => {}
            }
        }
        for (position, release) in spec.release.iter().enumerate() {
            let why = format!("the run ends before tick {}, and ticks count from 0", spec.run.ticks);
            note(release.start >= spec.run.ticks, &format!("release.{position}"), &why);
            note(release.times == Some(0), &format!("release.{position}"), "`times` is 0");
        }
        let is_hex = matches!(self.space, Space::Grid(grid) if grid.tiling == Tiling::Hex);
        if is_hex && !self.geography.rasters.is_empty() {
            let message = "the rows of a hex grid are offset, which shears a raster; for a map, use \"square\"";
            idle.push(Problem::at("space.grid", message));
        }
        for raster in self.geography.rasters.values() {
            let advice = "to keep it as a row with no data, or to confirm that it is none, give `space.rows`";
            let message =
                |line| format!("{}, line {line}: this empty row is left out; {advice}", raster.path.display());
            idle.extend(raster.doubtful_line.map(|line| Problem::at("space", message(line))));
        }
        let ends = self.bank.formulas().filter_map(|formula| Some((&formula.key, formula.end()?)));
        for (key, end) in
            ends.collect::<BTreeMap<_, _>>().into_iter().filter(|&(_, end)| end + 1.0 < spec.run.ticks as f64)
        {
            let message =
                format!("this series ends with tick {end} and keeps its last value; for a cycle, give `repeat`");
            idle.push(Problem::at(key, message));
        }
        if !has_other_hooks {
            idle.extend(unread_parameters(&self.document));
        }
        idle
    }

    fn laws(&self) -> impl Iterator<Item = Law> {
        let habitats = self.spec.habitat.iter().map(|habitat| &habitat.competition);
        habitats.chain(&self.spec.competition).filter_map(|keys| keys.law)
    }

    fn has_scaled_law(&self) -> bool {
        self.laws().any(Law::is_scaled)
    }

    /// By slot, why neither the tick nor an expression reads a built-in parameter.
    fn idle_parameters(&self) -> [Option<&'static str>; slot::OWN] {
        let mut reasons = [None; slot::OWN];
        reasons[slot::CARRYING_CAPACITY] =
            self.laws().all(|law| law == Law::None).then_some("the law of competition is \"none\"");
        reasons[slot::GROWTH_RATE] = (!self.has_scaled_law()).then_some("this law of competition does not use it");
        reasons[slot::SEX_RATIO] = self.species.chromosomal_sex(0).map(|_| "the sex chromosomes decide");
        reasons[slot::SPERM_DISPLACEMENT] =
            (!self.dimensions.stores_sperm).then_some("in discrete generations females mate once");
        for op in self.program.ops() {
            let read = op.when.iter().chain([&op.amount]).flat_map(|expression| expression.variables());
            read.filter(|&slot| slot < slot::OWN && op.action != Action::SetParam { slot })
                .for_each(|slot| reasons[slot] = None);
        }
        let by_releases = self.program.releases().iter().flat_map(|release| release.amount.variables());
        let read = self.bank.formulas().flat_map(|formula| formula.reads()).chain(by_releases);
        read.filter(|&slot| slot < slot::OWN).for_each(|slot| reasons[slot] = None);
        reasons
    }

    /// The tables at the top of the scenario, or those of a habitat.
    fn note_tables(
        &self,
        prefix: &str,
        (life, reproduction, competition): (&Life, &Reproduction, &Competition),
        parameters: &[Option<&str>],
        note: Note,
    ) {
        let mut note = |applies: bool, key: &str, why: &str| note(applies, &format!("{prefix}{key}"), why);
        let keys = [
            (slot::CARRYING_CAPACITY, "competition.carrying_capacity", true),
            (slot::CARRYING_CAPACITY, "competition.recruitment", true),
            (slot::GROWTH_RATE, "competition.growth_rate", true),
            (
                slot::SEX_RATIO,
                "reproduction.sex_ratio",
                reproduction.sex_ratio.as_ref().is_some_and(|ratio| ratio.number() != Some(0.5)),
            ),
            (
                slot::SPERM_DISPLACEMENT,
                "reproduction.sperm_displacement",
                reproduction.sperm_displacement.as_ref().is_some_and(may_be_above_0),
            ),
        ];
        for (slot, key, is_unusual) in keys {
            parameters[slot].into_iter().for_each(|why| note(is_unusual, key, why));
        }
        let (adult_age, weights) =
            (self.dimensions.adult_age, competition.weights.as_ref().map_or(&[][..], OneOrMany::as_slice));
        note(!self.has_scaled_law(), "competition.weights", "this law of competition does not use it");
        note(
            weights.iter().skip(adult_age).any(may_be_above_0)
                && self.document.get(&format!("{prefix}competition.weights.{adult_age}")).is_some(),
            "competition.weights",
            "adults do not compete",
        );
        note(is_only_below(adult_age, reproduction.female_mating.as_ref()), "reproduction.female_mating", SHORT_LIST);
        note(is_only_below(adult_age, reproduction.male_mating.as_ref()), "reproduction.male_mating", SHORT_LIST);
        note(is_only_below(adult_age, reproduction.laying.as_ref()), "reproduction.laying", SHORT_LIST);
        note(is_only_below(adult_age, reproduction.fertility.as_ref()), "reproduction.fertility", SHORT_LIST);
        for (key, survival) in
            [("life.female_survival.1", &life.female_survival), ("life.male_survival.1", &life.male_survival)]
        {
            let adults = survival.as_ref().and_then(|list| list.as_slice().get(1)).map(Varying::number);
            note(
                self.is_discrete() && adults.is_some_and(|rate| rate.is_none_or(|rate| rate.fract() != 0.0)),
                key,
                "in discrete generations adults stay until their young replace them",
            );
        }
    }

    fn is_discrete(&self) -> bool {
        self.spec.life.generations == Some(Generations::Discrete)
    }

    fn note_inheritance(&self, note: Note) {
        let spec = &self.spec;
        for (position, entry) in spec.chromosome.iter().enumerate() {
            let is_single = matches!(entry.kind, ChromosomeKind::Y | ChromosomeKind::W | ChromosomeKind::Cytoplasm);
            note(
                is_single,
                &format!("chromosome.{position}.recombination"),
                "this chromosome has no homologue to recombine with",
            );
        }
        for (position, entry) in spec.inheritance.iter().enumerate() {
            let counts = |condition| {
                self.species.doses(condition).is_ok_and(|doses| doses.iter().any(|&dose| dose != 0.0 && dose != 1.0))
            };
            note(
                entry.counted_conditions().is_some_and(|conditions| !conditions.into_iter().any(counts)),
                &format!("inheritance.{position}.per_copy"),
                "no condition counts past 1; an allele's name counts its copies, as in \"Cas9\" or \"Cas9 * (Guide > 0)\"",
            );
            if let Inheritance::Homing(keys) = entry {
                let never = [&keys.germline_resistance, &keys.embryo_resistance]
                    .into_iter()
                    .flatten()
                    .all(|rate| rate.rates() == [0.0; 2]);
                note(
                    never && keys.functional_ratio.0 > 0.0,
                    &format!("inheritance.{position}.functional_ratio"),
                    "no resistance arises without `germline_resistance` or `embryo_resistance`",
                );
            }
        }
    }

    fn note_fitness(&self, note: Note) {
        let can_be = |sexes: Sexes, matches: Vec<bool>| {
            let mut sexes = Sex::BOTH.into_iter().filter(|&sex| sexes.contains(sex));
            sexes.any(|sex| {
                (0..matches.len()).any(|genotype| matches[genotype] && self.crosses.is_possible(sex, genotype))
            })
        };
        for (position, entry) in self.spec.fitness.iter().enumerate() {
            let why = "in discrete generations adults breed once; use \"viability\"";
            note(
                self.is_discrete() && entry.affects == Component::AdultSurvival,
                &format!("fitness.{position}.affects"),
                why,
            );
            let sexes =
                if entry.affects == Component::Attractiveness { Sexes::Male } else { entry.sex.unwrap_or_default() };
            let conditions = [
                ("genotype", &entry.genotype, sexes),
                ("carrying", &entry.carrying, sexes),
                ("chooser", &entry.chooser, Sexes::Female),
            ];
            for (key, condition, sexes) in conditions {
                let doses = condition.as_ref().and_then(|condition| self.species.doses(condition).ok());
                let matches_nobody =
                    doses.is_some_and(|doses| !can_be(sexes, doses.iter().map(|&dose| dose > 0.0).collect()));
                note(
                    matches_nobody,
                    &format!("fitness.{position}.{key}"),
                    "these sex chromosomes belong to the other sex",
                );
            }
        }
    }

    fn note_migration(&self, note: Note) {
        let spec = &self.spec;
        if let (Some(keys), Some(migration)) = (&spec.migration, &self.migration) {
            let rates = || migration.rates.iter();
            let moves_no_one = rates().any(|by_age| by_age[0].p() > 0.0)
                && rates().all(|by_age| by_age[1..].iter().all(|rate| rate.p() == 0.0));
            note(
                moves_no_one,
                "migration.rate",
                "a list starts at age 0, which is empty by then; write one number for adults",
            );
            match &migration.routes {
                Routes::Network(_) => {
                    note(
                        keys.include_center && keys.dispersal.is_none(),
                        "migration.include_center",
                        "it concerns kernels only",
                    );
                    note(keys.adjust_on_edge, "migration.adjust_on_edge", "it concerns kernels only");
                }
                Routes::Kernels(bank) => {
                    let leads_nowhere =
                        self.space.demes() > 1 && bank.kernels.iter().all(|kernel| kernel.offsets.is_empty());
                    note(leads_nowhere, "migration.kernel", "none of its weights leads to another deme");
                }
            }
        }
    }
}

fn may_be_above_0<N: Copy + Into<f64>>(value: &Varying<N>) -> bool {
    value.number() != Some(0.0)
}

/// Whether a list has values above 0, and all of them below this age.
fn is_only_below<N: Copy + Into<f64>>(age: usize, values: Option<&ByAge<Varying<N>>>) -> bool {
    is_only_below_with(age, values, may_be_above_0)
}

fn is_only_below_with<T>(age: usize, values: Option<&ByAge<T>>, is_above_0: impl Fn(&T) -> bool) -> bool {
    matches!(values, Some(OneOrMany::Many(list)) if list.iter().rposition(is_above_0).is_some_and(|last| last < age))
}
