//! Runs all the replicates of a scenario, as a stream of records.

use std::sync::Arc;

use natal_core::Error;
use natal_core::deme::Recorded;
use natal_core::model::Model;

use crate::lifecycle::{Compiled, Flow};
use crate::ordered::{self, Consumer, Outlet, Plan};
use crate::records::Layout;
use crate::{Ending, Simulation};

/// Replicates run side by side only while their states together need no more than this.
const SIDE_BY_SIDE_BYTES: f64 = 512e6;

/// Something that a replicate produced.
#[derive(Clone, Debug)]
pub struct Message {
    /// The replicate's number.
    pub replicate: u64,
    /// How many ticks it had run.
    pub tick: u64,
    /// What it produced.
    pub content: Content,
}

/// What a replicate can produce.
#[derive(Clone, Debug)]
pub enum Content {
    /// A record, laid out by [`Layout::of`].
    Counts(Vec<f64>),
    /// Values that hooks recorded.
    Values(Vec<Recorded>),
    /// Its last message.
    Ended(Ending),
}

/// A run that has passed every check and has its memory.
#[derive(Debug)]
pub struct Replicates {
    simulations: Vec<Simulation>,
    plan: Plan,
}

impl Replicates {
    /// Sets up as many simulations as will run at once on this many threads.
    pub fn new(model: &Arc<Model>, lifecycle: fn() -> Compiled, seed: u64, threads: usize) -> Result<Self, Error> {
        let (replicates, demes) = (model.spec.run.replicates, model.space.demes());
        let lanes = replicates.min(threads as u64) as usize;
        // A few replicates of a large space would leave threads idle at the end; its demes share them out better.
        let is_worth_it = demes < 256 || replicates >= 8 * threads as u64;
        let lanes =
            if is_worth_it && lanes as f64 * Simulation::bytes(model) <= SIDE_BY_SIDE_BYTES { lanes } else { 1 };
        let make = |_| {
            let mut simulation = Simulation::of_model(Arc::clone(model), lifecycle(), seed)?;
            if lanes > 1 || threads == 1 {
                simulation.stay_on_one_thread();
            }
            Ok(simulation)
        };
        let plan = Plan {
            jobs: 0..replicates,
            lanes,
            threads: threads.min(demes),
            message_bytes: 8 * Layout::of(model).size(),
        };
        Ok(Self { simulations: (0..lanes).map(make).collect::<Result<_, Error>>()?, plan })
    }

    /// Runs them. The consumer works on the calling thread while they go on; a step of progress is one tick.
    pub fn run(self, consumer: &mut dyn Consumer<Message>) -> Result<(), Error> {
        ordered::run(&self.plan, self.simulations, run_one, consumer)
    }
}

fn run_one(simulation: &mut Simulation, replicate: u64, outlet: &mut Outlet<Message>) -> Result<(), Error> {
    // A simulation is born as replicate 0.
    if replicate > 0 {
        simulation.restart(replicate)?;
    }
    let model = simulation.model();
    let (layout, ticks, every, is_spatial) =
        (Layout::of(model), model.spec.run.ticks, model.spec.record.every, model.space.demes() > 1);
    let mut flow = Flow::Continue;
    loop {
        let tick = simulation.tick();
        let is_last = flow == Flow::Stop || tick == ticks;
        if is_last || tick.is_multiple_of(every) {
            outlet.send(
                Message { replicate, tick, content: Content::Counts(simulation.record(&layout)) },
                8 * layout.size(),
            );
        }
        if is_last {
            break;
        }
        if tick == 0 && replicate == 0 && is_spatial {
            outlet.flush();
        }
        flow = simulation.step()?;
        send_values(simulation, outlet);
        if !outlet.advance(1) {
            return Ok(());
        }
    }
    let ending = simulation.finish()?;
    send_values(simulation, outlet);
    outlet.send(Message { replicate, tick: simulation.tick(), content: Content::Ended(ending) }, 0);
    outlet.advance(ticks - simulation.tick());
    Ok(())
}

fn send_values(simulation: &mut Simulation, outlet: &mut Outlet<Message>) {
    let values = simulation.take_recorded();
    if !values.is_empty() {
        let bytes = size_of_val(&values[..]);
        outlet.send(
            Message { replicate: simulation.replicate(), tick: simulation.tick(), content: Content::Values(values) },
            bytes,
        );
    }
}
