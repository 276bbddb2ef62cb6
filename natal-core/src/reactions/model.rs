//! A reactions file that has passed every check.

use std::collections::BTreeMap;

use super::event::Event;
use super::names::{Names, check_name};
use super::spec::{self, Axis, Spec};
use super::{Compiled, Grid, Halt, Mobility, Reactions, Reactor, RecordTimes, Species};
use crate::catalogue::{Catalogue, Kind, Measure};
use crate::input::{Checked, Document, Problem, Under, suggest};
use crate::scenario::from_one_to;
use crate::{Error, limits, memory};

/// The default of `run.max_population`, unless the start is within a tenth of it. Growing this far takes seconds.
const POPULATION: f64 = 1e8;

/// Whether a file is for the reaction-diffusion engine, and not a scenario of the population engine.
pub fn is_reactions_file(document: &Document) -> bool {
    let has_any = |keys: &[&str]| keys.iter().any(|key| document.get(key).is_some());
    has_any(&["species", "reaction", "lattice", "run.until"]) && !has_any(&["chromosome", "life", "reproduction"])
}

/// Everything about a run that does not change.
#[derive(Clone, Debug)]
pub struct Model {
    /// The file.
    pub document: Document,
    /// Its keys.
    pub spec: Spec,
    /// The lattice.
    pub grid: Grid,
    /// The species, in the order of their slots.
    pub species: Vec<Species>,
    /// The reactions.
    pub reactions: Reactions,
    /// The counts that `[[place]]` adds, by cell and species.
    pub placed: BTreeMap<(usize, usize), f64>,
    /// The count of each species; then, as outcomes, the loss of each and the user's own.
    pub catalogue: Catalogue,
    /// When records are taken.
    pub times: RecordTimes,
    /// The largest diffusion coefficient that is known before the run.
    pub top_diffusion: f64,
    /// The most particles that there may be.
    pub max_population: f64,
    pub(super) names: Names,
    pub(super) events: Vec<Event>,
    pub(super) step: fn(&mut Reactor, &Reactions) -> Halt,
}

impl Model {
    /// Checks a file. With a compiled network, the file gives everything but the reactions.
    pub fn new(document: &Document, compiled: Option<&Compiled>) -> Result<Self, Error> {
        Self::check(document, document.decode()?, compiled).map_err(|problem| document.refuse(&problem))
    }

    fn check(document: &Document, spec: Spec, compiled: Option<&Compiled>) -> Checked<Self> {
        from_one_to(usize::MAX, spec.run.replicates, "run.replicates")?;
        let grid = spec.lattice.as_ref().map_or(Ok(Grid::ONE_CELL), Grid::new).under("lattice")?;
        let names = names(&spec, compiled)?;
        // Formulas are about to be worked out in every cell, which is a long wait for a refusal.
        let counts = 8.0 * grid.cells() as f64 * spec.species.len() as f64;
        memory::afford("this run", counts, "use a smaller lattice").under("lattice")?;
        let mut species = Vec::new();
        for name in &names.names[..names.slots.species] {
            let position = spec.species.iter().position(|species| species.name == *name).unwrap_or_default();
            let key = format!("species.{position}");
            species.push(Species::new(&spec.species[position], key.clone(), &names, &grid).under(key)?);
        }
        let mut placed = BTreeMap::new();
        for (position, place) in spec.place.iter().enumerate() {
            let (cell, which) = locate(place, &names, &grid).under(position).under("place")?;
            *placed.entry((cell, which)).or_default() += place.count as f64;
            species[which].expected += place.count as f64;
        }
        let events = spec.event.iter().enumerate().map(|(position, event)| Event::new(event, &names).under(position));
        let events: Vec<Event> = events.collect::<Checked<_>>().under("event")?;
        let mut reactions = match compiled {
            Some(compiled) => attach_hooks(compiled, &mut species).and_then(|()| Reactions::compiled(compiled, &names)),
            None => Reactions::written(&spec.reaction, &names, &grid),
        }?;
        let mut is_watched: Vec<bool> = species.iter().map(|species| species.tracking.is_some()).collect();
        let read = events.iter().flat_map(|event| event.when.variables());
        read.filter(|&slot| slot < species.len()).for_each(|slot| is_watched[slot] = true);
        reactions.watch(&is_watched);
        let model = Self {
            document: document.clone(),
            catalogue: catalogue(&spec, &species, &names)?,
            times: RecordTimes::new(spec.record.every, spec.run.until.0)?,
            top_diffusion: species.iter().map(|species| species.motion.top_diffusion()).fold(0.0, f64::max),
            max_population: max_population(&spec, &species)?,
            step: compiled.map_or(Reactor::interpret, |compiled| compiled.step),
            spec,
            grid,
            species,
            reactions,
            placed,
            names,
            events,
        };
        model.check_record()?;
        model.check_steps()?;
        Ok(model)
    }

    fn check_record(&self) -> Checked<()> {
        let record = &self.spec.record;
        if !record.by.as_slice().contains(&Axis::Species) {
            Err(Problem::at("record.by", r#"counts are always by species; write ["species"] or ["species", "cell"]"#))
        } else if record.individuals && self.species.iter().all(|species| species.tracking.is_none()) {
            Err(Problem::at("record.individuals", "no species has individuals; give one `tracked = true`"))
        } else if record.unwrap && !record.individuals {
            Err(Problem::at("record.unwrap", "this applies to individuals.csv; add `individuals = true`"))
        } else {
            Ok(())
        }
    }

    fn check_steps(&self) -> Checked<()> {
        let too_many = format!("the run would take more than {:e} steps", limits::STEPS);
        match self.spec.run.max_step {
            Some(cap) if cap <= 0.0 => Err(Problem::at("run.max_step", format!("must be more than 0, found {cap}"))),
            Some(cap) if self.until() > limits::STEPS * cap => {
                Err(Problem::at("run.max_step", format!("{too_many}; raise this cap")))
            }
            _ if self.until() > limits::STEPS * Mobility::longest_step(self.top_diffusion, self.grid.spacing) => {
                Err(Problem::at("lattice.spacing", format!("{too_many}; widen the spacing, or lower the diffusion")))
            }
            _ => Ok(()),
        }
    }

    /// The time at which a replicate ends.
    pub fn until(&self) -> f64 {
        self.spec.run.until.0
    }

    /// Whether `counts.csv` has a row for each cell.
    pub fn records_cells(&self) -> bool {
        self.spec.record.by.as_slice().contains(&Axis::Cell)
    }

    /// How many events there are.
    pub fn events(&self) -> usize {
        self.events.len()
    }

    /// The number of a species, or why there is none.
    pub fn find_species(&self, name: &str) -> Result<usize, String> {
        self.names.species(name)
    }

    /// The state of a cell with nothing in it, before time 0. It starts with the counts.
    pub fn blank_cell(&self) -> Vec<f64> {
        self.names.kept.iter().map(|&slot| self.names.values[slot]).chain(self.events.iter().map(|_| 0.0)).collect()
    }

    /// What to say when there are too many particles.
    pub fn explosion(&self) -> Problem {
        let message = format!(
            "the population has exploded past {:e} particles; check the rates, or raise this key if that is meant",
            self.max_population
        );
        Problem::at("run.max_population", message)
    }
}

fn names(spec: &Spec, compiled: Option<&Compiled>) -> Checked<Names> {
    from_one_to(limits::NETWORK, spec.species.len() as u64, "species")?;
    for (key, count) in
        [("reaction", spec.reaction.len()), ("event", spec.event.len()), ("parameters", spec.parameters.len())]
    {
        from_one_to(limits::NETWORK, count.max(1) as u64, key)?;
    }
    let mut species: Vec<&str> = Vec::new();
    for (position, name) in spec.species.iter().map(|species| species.name.as_str()).enumerate() {
        let key = format!("species.{position}.name");
        check_name(name).under(&key)?;
        if species.contains(&name) || spec.parameters.contains_key(name) {
            return Err(Problem::at(key, format!("`{name}` already names a species or a parameter; choose another")));
        }
        if let Some(compiled) = compiled.filter(|compiled| !compiled.species.contains(&name)) {
            let unknown = suggest::unknown("species", name, compiled.species.iter().copied());
            return Err(Problem::at(key, format!("in the compiled network {}: {unknown}", compiled.name)));
        }
        species.push(name);
    }
    spec.parameters.keys().try_for_each(|name| check_name(name).under(name).under("parameters"))?;
    let mut parameters: Vec<(&str, f64)> =
        spec.parameters.iter().map(|(name, &value)| (name.as_str(), value)).collect();
    if let Some(compiled) = compiled {
        let lacks =
            |key, name| Problem::at(key, format!("the compiled network {} needs `{name}`; add it", compiled.name));
        if !spec.reaction.is_empty() {
            let message = format!("this program has the reactions of {} compiled in; remove these", compiled.name);
            return Err(Problem::misplaced("reaction", message));
        } else if let Some(name) = compiled.species.iter().find(|name| !species.contains(name)) {
            return Err(lacks("species", name));
        } else if let Some(name) = compiled.parameters.iter().find(|name| !spec.parameters.contains_key(**name)) {
            return Err(lacks("parameters", name));
        }
        species = compiled.species.to_vec();
        parameters
            .sort_by_key(|(name, _)| compiled.parameters.iter().position(|own| own == name).unwrap_or(usize::MAX));
    }
    Ok(Names::new(&species, &parameters, |name| spec.event.iter().any(|event| event.set.contains_key(name))))
}

fn catalogue(spec: &Spec, species: &[Species], names: &Names) -> Checked<Catalogue> {
    from_one_to(limits::GROUPS, spec.outcome.len().max(1) as u64, "outcome")?;
    let mut catalogue = Catalogue {
        measures: species.iter().map(|one| Measure { kind: Kind::Count, name: one.name.clone() }).collect(),
        outcomes: species.iter().map(|one| format!("loss_{}", one.name)).collect(),
        criteria: Vec::new(),
    };
    for (position, keys) in spec.outcome.iter().enumerate() {
        let measure = names.species(&keys.species).map_err(|why| Problem::at("species", why));
        let added = measure.and_then(|measure| catalogue.add_outcome(&keys.name, measure, [keys.above, keys.below]));
        added.under(position).under("outcome")?;
    }
    Ok(catalogue)
}

/// The cell and the species of a `[[place]]`.
fn locate(place: &spec::Place, names: &Names, grid: &Grid) -> Checked<(usize, usize)> {
    let species = names.species(&place.species).map_err(|why| Problem::at("species", why))?;
    let index = |key: &str, given: Option<u64>, size: u32| match given {
        Some(index) if index < u64::from(size) => Ok(index as usize),
        Some(index) => Err(Problem::at(key, format!("{index} is off the lattice; it must be from 0 to {}", size - 1))),
        None if size == 1 => Ok(0),
        None => Err(Problem::new(format!("the key `{key}` is missing; give one from 0 to {}", size - 1))),
    };
    let (row, col) = (index("row", place.row, grid.size[1])?, index("col", place.col, grid.size[0])?);
    Ok((row * grid.size[0] as usize + col, species))
}

fn attach_hooks(compiled: &Compiled, species: &mut [Species]) -> Checked<()> {
    for (is_birth, hooks) in [(true, compiled.births), (false, compiled.moves)] {
        for &(which, hook) in hooks {
            let Species { name, key, tracking, .. } = &mut species[which];
            let tracking = tracking.as_mut().ok_or_else(|| {
                let network = compiled.name;
                Problem::at(&*key, format!("{network} has a function for each `{name}`; add `tracked = true`"))
            })?;
            *(if is_birth { &mut tracking.on_birth } else { &mut tracking.on_move }) = Some(hook);
        }
    }
    Ok(())
}

fn max_population(spec: &Spec, species: &[Species]) -> Checked<f64> {
    let overflows =
        |one: &&Species| one.tracking.as_ref().is_some_and(|pool| one.expected.round() > pool.capacity as f64);
    if let Some(crowded) = species.iter().find(overflows) {
        return Err(crowded.overflow(crowded.expected));
    }
    let (key, most) = ("run.max_population", limits::WHOLE_COUNT);
    let start: f64 = species.iter().map(|species| species.expected).sum();
    let pools: f64 = species.iter().flat_map(|species| &species.tracking).map(|pool| pool.capacity as f64).sum();
    match spec.run.max_population.map(|given| given as f64) {
        _ if start > most => Err(Problem::at("species", format!("{start:e} particles is past the limit of {most:e}"))),
        Some(given) if given > most => Err(Problem::at(key, format!("{given:e} is past the limit of {most:e}"))),
        Some(given) if given < start => {
            Err(Problem::at(key, format!("the run starts with {start:.0} particles; raise this")))
        }
        Some(given) => Ok(given),
        None => Ok((POPULATION.max(10.0 * start).max(2.0 * pools)).min(most)),
    }
}
