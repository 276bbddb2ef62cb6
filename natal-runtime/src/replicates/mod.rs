//! Runs all the replicates of a job, in either engine, as one ordered stream of messages.

pub(crate) mod audit;
mod lane;
mod map;
mod message;
pub(crate) mod player;
mod trials;
pub(crate) mod verdicts;

use std::sync::atomic::AtomicBool;

pub use map::MapPlan;
pub use message::{Content, End, Message};
use natal_core::Error;
pub use trials::{Trial, Trials};

use crate::checkpoint::Checkpoint;
use crate::job::{Engine, Job};
use crate::ordered::{self, Consumer, Plan};
use crate::{Simulation, memory, reactions};
use audit::Audit;
use lane::Lane;
use player::Player;

/// Replicates run side by side only while their states together need no more than this.
const SIDE_BY_SIDE_BYTES: f64 = 512e6;

/// Roughly the most memory that one replicate needs, with a few records on their way to disk.
pub fn bytes(job: &Job) -> f64 {
    match &job.engine {
        Engine::Population(model) => Simulation::bytes(model),
        Engine::Reactions(model) => reactions::Simulation::bytes(model),
    }
}

/// How many of `runs` runs of a job should go side by side. If one, it shares its space among the threads.
pub fn lanes(job: &Job, runs: u64, threads: usize) -> usize {
    let is_small = match &job.engine {
        Engine::Population(model) => model.space.demes() < 256,
        Engine::Reactions(model) => model.grid.cells() < 8192,
    };
    let lanes = runs.clamp(1, threads as u64) as usize;
    // A few runs of a large space would leave threads idle at the end; its demes share them out better.
    let is_worth_it = is_small || runs >= 8 * threads as u64;
    let together = lanes as f64 * bytes(job);
    if lanes > 1 && is_worth_it && together <= SIDE_BY_SIDE_BYTES && memory::check(together, String::new).is_ok() {
        lanes
    } else {
        1
    }
}

/// A run that has passed every check and has its memory.
pub struct Replicates {
    players: Vec<Box<dyn Player>>,
    plan: Plan,
    audit: Audit,
    seed: u64,
    steps: u64,
}

impl Replicates {
    /// Sets up as many simulations as will run at once on this many threads.
    pub fn new(job: &Job, threads: usize) -> Result<Self, Error> {
        // The summary needs the ending of each replicate, and one record of them all at a time.
        let (replicates, catalogue) = (job.replicates(), job.catalogue());
        let summary = 16.0 * replicates as f64 * (4 + catalogue.outcomes.len() + catalogue.measures.len()) as f64;
        if summary > bytes(job) {
            let advice =
                || format!("the summary of {replicates} replicates takes most of that, so lower run.replicates");
            memory::check(summary + bytes(job), advice)?;
        }
        let lanes = lanes(job, replicates, threads);
        let players = (0..lanes).map(|_| player::new(job, lanes > 1 || threads == 1)).collect::<Result<_, _>>()?;
        let audit = Audit::of(job);
        let message_bytes = 8 * audit.record.iter().sum::<usize>();
        let plan = Plan { jobs: 0..replicates, lanes, threads: threads.min(audit.places()), message_bytes };
        Ok(Self { players, plan, audit, seed: job.seed, steps: job.steps() })
    }

    /// Checks that this program can read the states in a checkpoint, before any result is written again.
    pub fn try_out(&mut self, checkpoint: &Checkpoint) -> Result<(), Error> {
        let Some(replicate) = checkpoint.first_to_load() else { return Ok(()) };
        self.players[0].restart(self.seed, replicate)?;
        checkpoint.load(replicate, &mut *self.players[0]).map(drop)
    }

    /// Runs them, first repeating what `checkpoint` has of each and then adding to it. The consumer works on the
    /// calling thread while they go on. Once `interrupt` is set, each is saved and the run ends with an error.
    pub fn run(
        self,
        checkpoint: &Checkpoint,
        interrupt: &AtomicBool,
        consumer: &mut dyn Consumer<Message>,
    ) -> Result<(), Error> {
        let Self { players, plan, ref audit, seed, steps } = self;
        let lanes =
            players.into_iter().map(|player| Lane { player, checkpoint, audit, interrupt, seed, steps }).collect();
        ordered::run(&plan, lanes, Lane::run, consumer)
    }
}
