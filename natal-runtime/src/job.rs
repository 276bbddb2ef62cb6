//! A checked scenario of either engine, with the program and the seed to run it with.

use std::sync::Arc;

use natal_core::catalogue::Catalogue;
use natal_core::input::Document;
use natal_core::model::Model;
use natal_core::scenario::Scenario;
use natal_core::{Error, reactions};

use crate::Simulation;
use crate::lifecycle::{Compiled, Lifecycle};

const MOST_WARNINGS: usize = 20;

/// What is compiled into the running program.
#[derive(Clone, Copy, Debug)]
pub struct Program {
    pub(crate) lifecycle: fn() -> Compiled,
    network: Option<&'static reactions::Compiled>,
    /// That of the network if there is one, and else of the lifecycle.
    pub fingerprint: u64,
    /// Whether its tick is any but the standard one.
    pub has_hooks: bool,
}

impl Program {
    /// The lifecycle `L`, where `Standard` is the one with no hooks.
    pub fn of_lifecycle<L: Lifecycle, Standard: Lifecycle>() -> Self {
        let has_hooks = L::FINGERPRINT != Standard::FINGERPRINT;
        Self { lifecycle: L::compiled, network: None, fingerprint: L::FINGERPRINT, has_hooks }
    }

    /// The reactions of `N`. Every file that it runs is a reactions file.
    pub fn of_network<N: reactions::Network, Standard: Lifecycle>() -> Self {
        let fingerprint = N::COMPILED.fingerprint;
        Self { lifecycle: Standard::compiled, network: Some(N::COMPILED), fingerprint, has_hooks: false }
    }

    /// Whether reactions are compiled in.
    pub fn has_network(&self) -> bool {
        self.network.is_some()
    }
}

/// The model of either engine.
#[derive(Clone, Debug)]
pub enum Engine {
    /// Demes and ticks.
    Population(Arc<Model>),
    /// Reactions in continuous time.
    Reactions(Arc<reactions::Model>),
}

/// What to run.
#[derive(Clone, Debug)]
pub struct Job {
    /// The model, whose `run.seed` is always set.
    pub engine: Engine,
    /// What is compiled in.
    pub program: Program,
    /// The seed.
    pub seed: u64,
    /// Whether nobody gave that seed.
    pub is_seed_drawn: bool,
}

impl Job {
    /// Checks a scenario. `seed` takes the place of its own; if there is neither, one is drawn.
    ///
    /// Whether the hooks fit and the memory suffices comes out when [`crate::replicates`] sets the job up.
    pub fn new(scenario: &Scenario, program: Program, seed: Option<u64>) -> Result<Self, Error> {
        let document = scenario.document();
        let settle = |own: &mut Option<u64>| {
            let given = seed.or(*own);
            (*own.insert(given.unwrap_or_else(Simulation::fresh_seed)), given.is_none())
        };
        let ((seed, is_seed_drawn), engine) = if program.network.is_none() && !reactions::is_reactions_file(document) {
            let mut model = Model::new(scenario)?;
            (settle(&mut model.spec.run.seed), Engine::Population(Arc::new(model)))
        } else if program.has_hooks {
            return Err(Error::input(format!(
                "{} is a reactions file, on which this program's compiled hooks cannot act; run it with plain `natal`",
                document.path().display()
            )));
        } else {
            let mut model = reactions::Model::new(document, program.network)?;
            (settle(&mut model.spec.run.seed), Engine::Reactions(Arc::new(model)))
        };
        Ok(Self { engine, program, seed, is_seed_drawn })
    }

    /// The scenario as written.
    pub fn document(&self) -> &Document {
        match &self.engine {
            Engine::Population(model) => &model.document,
            Engine::Reactions(model) => &model.document,
        }
    }

    /// What is measured, and the outcomes that are looked for.
    pub fn catalogue(&self) -> &Catalogue {
        match &self.engine {
            Engine::Population(model) => &model.census.catalogue,
            Engine::Reactions(model) => &model.catalogue,
        }
    }

    /// A message for each key that has no effect.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings_given(self.program.has_hooks)
    }

    /// The same for a caller that knows whether there will be hooks beside the scenario's.
    pub fn warnings_given(&self, has_hooks: bool) -> Vec<String> {
        let problems = match &self.engine {
            Engine::Population(model) => model.idle_keys(has_hooks),
            Engine::Reactions(model) => model.idle_keys(self.program.has_network()),
        };
        // Finding the line of each takes a pass over the file.
        let shown = problems.iter().take(MOST_WARNINGS).map(|problem| self.document().explain(problem));
        let more = problems.len().saturating_sub(MOST_WARNINGS);
        shown.chain((more > 0).then(|| format!("{more} more such warnings are not shown"))).collect()
    }

    /// `run.replicates`
    pub fn replicates(&self) -> u64 {
        match &self.engine {
            Engine::Population(model) => model.spec.run.replicates,
            Engine::Reactions(model) => model.spec.run.replicates,
        }
    }

    /// The engine's name in results, and the name of the column that says when.
    pub fn words(&self) -> Words {
        match self.engine {
            Engine::Population(_) => Words { engine: "population", clock: "tick" },
            Engine::Reactions(_) => Words { engine: "reactions", clock: "time" },
        }
    }

    /// The tick or the time at which a replicate ends, unless it is stopped.
    pub fn length(&self) -> f64 {
        self.time_of(self.last_record())
    }

    /// The number of the last record of a replicate that is not stopped. The first is 0.
    pub fn last_record(&self) -> u64 {
        match &self.engine {
            Engine::Population(model) => model.spec.run.ticks.div_ceil(model.spec.record.every),
            Engine::Reactions(model) => model.times.last(),
        }
    }

    /// The tick or the time of a record of such a replicate.
    pub fn time_of(&self, record: u64) -> f64 {
        match &self.engine {
            Engine::Population(model) => {
                record.saturating_mul(model.spec.record.every).min(model.spec.run.ticks) as f64
            }
            Engine::Reactions(model) => model.times.at(record),
        }
    }

    /// How many steps of progress one replicate makes: its ticks, or thousandths of its time.
    pub fn steps(&self) -> u64 {
        match &self.engine {
            Engine::Population(model) => model.spec.run.ticks,
            Engine::Reactions(_) => 1000,
        }
    }
}

/// What differs between the engines' results by name only.
#[derive(Clone, Copy, Debug)]
pub struct Words {
    /// `population` or `reactions`.
    pub engine: &'static str,
    /// `tick` or `time`.
    pub clock: &'static str,
}
