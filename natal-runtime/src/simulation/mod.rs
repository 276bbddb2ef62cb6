//! One replicate of the population engine.

mod player;
mod stored;
mod survey;

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::time::{Duration, Instant};

use natal_core::Error;
use natal_core::deme::{Culprit, Deme, Fault, Moment, Recorded, Storage};
use natal_core::geography::Space;
use natal_core::model::{Model, ParameterNames, Select, Selection};
use natal_core::sampling::{Purpose, StreamKey};
use natal_core::scenario::{Event, Scenario};
use ndarray::ArrayView4;

use crate::lifecycle::{Compiled, Flow, HookResult, Hooks, Lifecycle, Timing};
use crate::migration::Migrator;
use crate::population::Population;
use crate::records::{self, Layout};
use crate::ticking::{Crew, caught};
use crate::{Landscape, memory};
pub(crate) use player::Player;

/// Waking threads costs tens of microseconds, so they are used only for ticks that take longer than this without them.
const WORTH_THREADS: Duration = Duration::from_micros(400);

/// Why a replicate ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It ran all its ticks.
    Completed,
    /// A hook stopped it.
    #[non_exhaustive]
    Stopped {
        /// The hook, as ``hook `name` ``, or as `hook.2` for the third entry of the scenario.
        by: String,
        /// The lowest deme that asked, unless the model is panmictic or the hook looked at all demes.
        deme: Option<usize>,
    },
}

/// One replicate of a scenario, which can be stepped, read and changed.
///
/// Demes run in parallel on the current `rayon` pool. The results are the same at any number of threads.
pub struct Simulation {
    model: Arc<Model>,
    compiled: Compiled,
    hooks: Hooks,
    population: Population,
    crew: Crew,
    migrator: Option<Migrator>,
    seed: u64,
    replicate: u64,
    tick: u64,
    /// How many streams edits and hooks over the landscape have had in this tick.
    visits: u64,
    recorded: Vec<Recorded>,
    /// The hook that stopped it, with the lowest deme that asked.
    stop: Option<(String, Option<usize>)>,
    failure: Option<Error>,
    is_finished: bool,
    may_use_threads: bool,
    uses_threads: bool,
}

impl Simulation {
    /// Checks the scenario and sets up replicate 0, with the tick of the lifecycle `L`. Use `natal::Standard` for a
    /// lifecycle with no compiled hooks.
    pub fn new<L: Lifecycle>(scenario: &Scenario) -> Result<Self, Error> {
        let model = Model::new(scenario)?;
        let seed = model.spec.run.seed.unwrap_or_else(Self::fresh_seed);
        Self::of_model(Arc::new(model), L::compiled(), seed)
    }

    /// Goes back to tick 0, as the replicate with this number. Parameters and hooks' state start afresh; closures stay.
    pub fn restart(&mut self, replicate: u64) -> Result<(), Error> {
        (self.replicate, self.tick, self.visits) = (replicate, 0, 0);
        (self.stop, self.failure, self.is_finished) = (None, None, false);
        self.recorded.clear();
        self.population.clear(self.model.dimensions);
        let model = Arc::clone(&self.model);
        self.compiled.ticker.reset(model.space.demes());
        let (work, mut all) = (self.crew.workspace(&model), self.population.all());
        work.report.running = Culprit::Start;
        for (position, founders) in model.founders.iter().enumerate() {
            let key = StreamKey::new(self.seed, replicate, position as u64, Purpose::Start);
            let moment = Moment { model: &model, replicate, tick: 0, key };
            for index in founders.demes.iter() {
                Deme::new(&moment, index, all.storage(index), work).add_founders(founders);
            }
        }
        self.collect().map_err(|error| Error::input(error.to_string()))
    }

    /// Runs one tick: the lifecycle in every deme, then migration, then the hooks over the landscape.
    ///
    /// It may go past `run.ticks`. Once a hook has stopped the replicate, or a tick has failed, it does nothing and
    /// says the same again.
    pub fn step(&mut self) -> Result<Flow, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if self.stop.is_none() {
            let started = self.may_use_threads.then(Instant::now);
            self.advance()?;
            if let Some(started) = started {
                self.uses_threads =
                    started.elapsed() > if self.uses_threads { WORTH_THREADS / 3 } else { WORTH_THREADS };
            }
        }
        Ok(if self.stop.is_some() { Flow::Stop } else { Flow::Continue })
    }

    /// Steps until `run.ticks` or a stop, and then runs the `finish` hooks.
    pub fn run(&mut self) -> Result<Ending, Error> {
        while self.tick < self.model.spec.run.ticks && self.step()? == Flow::Continue {}
        self.finish()
    }

    /// Runs the `finish` hooks, once for each replicate, and says why it ended. Nothing that they change is kept.
    pub fn finish(&mut self) -> Result<Ending, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let stop = self.stop.clone();
        if !std::mem::replace(&mut self.is_finished, true)
            && self.hooks.any(|timing| timing == Timing::At(Event::Finish))
        {
            self.run_finish_hooks();
            self.collect()?;
            self.stop.clone_from(&stop);
        }
        Ok(stop.map_or(Ending::Completed, |(by, deme)| Ending::Stopped { by, deme }))
    }

    /// How many ticks have run.
    pub fn tick(&self) -> u64 {
        self.tick
    }

    /// The replicate's number.
    pub fn replicate(&self) -> u64 {
        self.replicate
    }

    /// The scenario's seed, or the one that was drawn for it.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The name of each genotype, in the order of the counts.
    pub fn genotypes(&self) -> &[String] {
        self.model.species.genotypes()
    }

    /// The counts, as `[deme, sex, age, genotype]`. Females are sex 0, and a panmictic population is deme 0.
    pub fn counts(&self) -> ArrayView4<'_, f64> {
        records::counts(&self.model, &self.population)
    }

    /// The mated females, as `[deme, age, mother, father]`, if the model stores sperm.
    pub fn sperm(&self) -> Option<ArrayView4<'_, f64>> {
        records::sperm(&self.model, &self.population)
    }

    /// Resolves a selection, for [`Self::total`] and for the operations of a [`Deme`].
    pub fn select(&self, select: &Select) -> Result<Selection, Error> {
        self.model.select(select).map_err(|problem| Error::input(problem.message))
    }

    /// How many individuals are selected in all demes together.
    pub fn total(&self, selection: &Selection) -> f64 {
        (0..self.model.space.demes()).map(|deme| records::count(&self.model, &self.population, deme, selection)).sum()
    }

    /// Works on one deme between ticks, with all that a hook can do. This is also how a hook is tested on its own.
    ///
    /// If an operation is refused, so is every later step until [`Self::restart`].
    pub fn in_deme<R>(&mut self, deme: usize, work: impl FnOnce(&mut Deme) -> R) -> Result<R, Error> {
        let demes = self.model.space.demes();
        if deme >= demes {
            return Err(Error::input(format!("there is no deme {deme}; they go from 0 to {}", demes - 1)));
        }
        self.failure.clone().map_or(Ok(()), Err)?;
        let result = self.with_landscape(|_, _, landscape| {
            landscape.begin(Culprit::Edit);
            landscape.in_deme(deme, work)
        });
        self.collect().map(|()| result)
    }

    /// Sets a parameter in every deme, for the rest of the replicate.
    pub fn set_param(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let slot = self.model.parameters.slot(name).map_err(Error::input)?;
        ParameterNames::check(slot, value).map_err(|why| Error::input(format!("`{name}` {why}")))?;
        (0..self.model.space.demes()).try_for_each(|deme| self.in_deme(deme, |deme| deme.set_param(name, value)))
    }

    /// Adds a closure that runs in every deme at `event`, after the scenario's hooks and the compiled ones. Among closures
    /// a lower `priority` goes first. Demes still run in parallel.
    pub fn add_hook<R: HookResult>(
        &mut self,
        event: Event,
        priority: i32,
        hook: impl Fn(&mut Deme) -> R + Send + Sync + 'static,
    ) {
        self.hooks.add(event, priority, Box::new(move |deme| hook(deme).into_flow()));
    }

    /// Takes the values that hooks have recorded since the last call.
    pub fn take_recorded(&mut self) -> Vec<Recorded> {
        std::mem::take(&mut self.recorded)
    }

    fn advance(&mut self) -> Result<(), Error> {
        let threads = self.threads();
        let moment = moment(&self.model, self.seed, self.replicate, self.tick, Purpose::Tick);
        self.crew.tick(threads, &moment, &*self.compiled.ticker, &self.hooks, &mut self.population);
        self.collect()?;
        if let Some(migrator) = &mut self.migrator {
            let key = |batch| StreamKey::new(self.seed, self.replicate, self.tick, Purpose::Migration(batch));
            migrator.run(threads, &self.model, &mut self.population, key);
        }
        if self.hooks.any(|timing| timing == Timing::Landscape) {
            let outcome = self
                .with_landscape(|compiled, hooks, landscape| caught(|| compiled.ticker.landscape(hooks, landscape)));
            if let Err(message) = outcome {
                self.crew.workspace(&self.model).report.fail(None, message);
            }
            self.collect()?;
        }
        (self.tick, self.visits) = (self.tick + 1, 0);
        Ok(())
    }

    fn with_landscape<R>(&mut self, work: impl FnOnce(&Compiled, &Hooks, &mut Landscape) -> R) -> R {
        let (moment, workspace) = (
            moment(&self.model, self.seed, self.replicate, self.tick, Purpose::Finish),
            self.crew.workspace(&self.model),
        );
        work(
            &self.compiled,
            &self.hooks,
            &mut Landscape::new(moment, self.seed, &mut self.population, workspace, &mut self.visits),
        )
    }

    /// Each deme's hooks work on a copy of it, in order, so that what they print is in order too.
    fn run_finish_hooks(&mut self) {
        let (moment, work) = (
            moment(&self.model, self.seed, self.replicate, self.tick, Purpose::Finish),
            self.crew.workspace(&self.model),
        );
        let (mut spare, mut all) = (Population::new(&self.model, 1), self.population.all());
        for index in all.demes.clone() {
            let (copy, Storage { cells, presence, own_values }) = (spare.all().into_storage(0), all.storage(index));
            copy.cells.copy_from_slice(cells);
            copy.presence.copy_from_slice(presence);
            copy.own_values.copy_from_slice(own_values);
            if let Err(message) = caught(|| self.compiled.ticker.finish(&moment, &self.hooks, index, copy, work)) {
                work.report.fail(Some(index), message);
            }
            if work.report.fault.is_some() {
                return;
            }
        }
    }

    fn collect(&mut self) -> Result<(), Error> {
        match self.crew.collect(&self.model, &mut self.recorded) {
            Ok(stop) => {
                if let (None, Some(stop)) = (&self.stop, stop) {
                    self.stop = Some((stop.culprit.to_string(), self.named(stop.deme)));
                }
                Ok(())
            }
            Err(fault) => Err(self.failure.insert(self.explain(&fault)).clone()),
        }
    }

    fn explain(&self, fault: &Fault) -> Error {
        let place = fault.deme.map_or(String::new(), |deme| format!(" in {}", self.model.geography.describe(deme)));
        let Self { tick, replicate, .. } = self;
        Error::run(format!(
            "{} failed{place} at tick {tick} of replicate {replicate}: {}",
            fault.culprit, fault.message
        ))
    }

    fn named(&self, deme: Option<usize>) -> Option<usize> {
        deme.filter(|_| self.model.space != Space::Panmictic)
    }

    fn threads(&self) -> usize {
        if self.uses_threads { rayon::current_num_threads().min(self.model.space.demes()) } else { 1 }
    }
}

fn moment(model: &Model, seed: u64, replicate: u64, tick: u64, purpose: Purpose) -> Moment<'_> {
    Moment { model, replicate, tick, key: StreamKey::new(seed, replicate, tick, purpose) }
}

/// For the command line and the drivers of many runs.
#[doc(hidden)]
impl Simulation {
    /// A seed that every reader of JSON keeps exactly.
    pub fn fresh_seed() -> u64 {
        RandomState::new().hash_one(0) >> 16
    }

    /// Roughly the most memory that one simulation of `model` needs, with a few records on their way to disk.
    pub fn bytes(model: &Model) -> f64 {
        Population::bytes(model) + Migrator::bytes(model) + Layout::bytes(model)
    }

    pub fn of_model(model: Arc<Model>, compiled: Compiled, seed: u64) -> Result<Self, Error> {
        let (demes, hooks) = (model.space.demes(), Hooks::new(compiled.description, &model)?);
        memory::check(Self::bytes(&model), || {
            let (file, cells) = (model.document.path().display(), model.dimensions.cells());
            format!(
                "{file} has {demes} deme(s) of {cells} numbers each, so use fewer demes, ages or genotypes, or record less"
            )
        })?;
        let mut simulation = Self {
            population: Population::new(&model, demes),
            crew: Crew::default(),
            migrator: Migrator::new(&model),
            replicate: 0,
            tick: 0,
            visits: 0,
            recorded: Vec::new(),
            stop: None,
            failure: None,
            is_finished: false,
            may_use_threads: demes > 1,
            uses_threads: demes >= 256,
            model,
            compiled,
            hooks,
            seed,
        };
        simulation.restart(0)?;
        Ok(simulation)
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Keeps all work on the calling thread, where other replicates have the other threads.
    pub fn stay_on_one_thread(&mut self) {
        (self.may_use_threads, self.uses_threads) = (false, false);
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, replicate, tick, .. } = self;
        f.debug_struct("Simulation")
            .field("seed", seed)
            .field("replicate", replicate)
            .field("tick", tick)
            .finish_non_exhaustive()
    }
}
