//! Runs all the replicates of a reactions file, as a stream of records.

use std::sync::Arc;

use natal_core::Error;
use natal_core::reactions::Model;

use super::{Simulation, Tracked};
use crate::ordered::{self, Consumer, Outlet, Plan};

/// Replicates run side by side only while their states together need no more than this.
const SIDE_BY_SIDE_BYTES: f64 = 512e6;
/// Individuals in one message, so that a record of millions never waits in memory.
const CHUNK: usize = 4096;

/// Something that a replicate produced.
#[derive(Clone, Debug)]
pub struct Message {
    /// The replicate's number.
    pub replicate: u64,
    /// The time that it had reached.
    pub time: f64,
    /// What it produced.
    pub content: Content,
}

/// What a replicate can produce.
#[derive(Clone, Debug)]
pub enum Content {
    /// The count of each species, within each cell if cells are recorded.
    Counts(Vec<f64>),
    /// Some individuals of one species.
    Individuals(usize, Vec<Tracked>),
    /// Its last message.
    Ended {
        /// How many steps it made.
        steps: u64,
        /// How many reactions fired.
        firings: u64,
    },
}

/// A run that has passed every check.
#[derive(Debug)]
pub struct Replicates {
    simulations: Vec<Simulation>,
    plan: Plan,
}

impl Replicates {
    /// A replicate's progress is counted in this many parts of its time.
    pub const PARTS: u64 = 1000;

    /// Sets up as many simulations as will run at once on this many threads.
    pub fn new(model: &Arc<Model>, seed: u64, threads: usize) -> Result<Self, Error> {
        let (bytes, replicates, cells) =
            (Simulation::check_memory(model)?, model.spec.run.replicates, model.grid.cells());
        let lanes = replicates.min(threads as u64) as usize;
        // A few replicates of a large lattice would leave threads idle at the end; its cells share them out better.
        let is_worth_it = cells < 8192 || replicates >= 8 * threads as u64;
        let lanes = if is_worth_it && lanes as f64 * bytes <= SIDE_BY_SIDE_BYTES { lanes } else { 1 };
        let simulations = (0..lanes).map(|_| Simulation::blank(Arc::clone(model), seed, lanes > 1)).collect();
        let message_bytes = 8 * model.species.len() * if model.records_cells() { cells } else { 1 };
        Ok(Self { simulations, plan: Plan { jobs: 0..replicates, lanes, threads: threads.min(cells), message_bytes } })
    }

    /// Runs them. The consumer works on the calling thread while they go on.
    pub fn run(self, consumer: &mut dyn Consumer<Message>) -> Result<(), Error> {
        ordered::run(&self.plan, self.simulations, run_one, consumer)
    }
}

fn run_one(simulation: &mut Simulation, replicate: u64, outlet: &mut Outlet<Message>) -> Result<(), Error> {
    simulation.restart(replicate)?;
    let (times, until, mut parts_done) = (simulation.model.times, simulation.model.until(), 0);
    for record in 0..=times.last() {
        let mut goes_on = true;
        while goes_on {
            goes_on = simulation.step_towards(times.at(record))?;
            let parts = (simulation.time() / until * Replicates::PARTS as f64) as u64;
            if !outlet.advance(parts - std::mem::replace(&mut parts_done, parts)) {
                return Ok(());
            }
        }
        send_record(simulation, outlet);
        // The next record may be long in coming.
        if record == 0 && replicate == 0 {
            outlet.flush();
        }
    }
    let content = Content::Ended { steps: simulation.steps(), firings: simulation.firings() };
    outlet.send(Message { replicate, time: until, content }, 0);
    Ok(())
}

fn send_record(simulation: &Simulation, outlet: &mut Outlet<Message>) {
    let message = |content| Message { replicate: simulation.state.replicate, time: simulation.time(), content };
    let counts = simulation.record();
    let bytes = size_of_val(&counts[..]);
    outlet.send(message(Content::Counts(counts)), bytes);
    for species in (0..simulation.model.species.len()).filter(|_| simulation.model.spec.record.individuals) {
        let Some(mut members) = simulation.members(species) else { continue };
        while let Some(first) = members.next() {
            let each = size_of::<Tracked>() + size_of_val(&first.attributes[..]);
            let chunk: Vec<Tracked> = std::iter::once(first).chain(members.by_ref().take(CHUNK - 1)).collect();
            let bytes = each * chunk.len();
            outlet.send(message(Content::Individuals(species, chunk)), bytes);
        }
    }
}
