//! One replicate, step by step.

use std::ops::Range;
use std::sync::Arc;

use natal_core::input::Problem;
use natal_core::reactions::{Mobility, Model, Network};
use natal_core::sampling::{Purpose, StreamKey};
use natal_core::scenario::Scenario;
use natal_core::{Error, limits};

use super::bands::Bands;
use super::hop::Hop;
use super::pool::Pool;
use super::react::{Pass, Reactors};
use super::spread::Spread;
use super::{Failure, pace};
use crate::memory;
use crate::records::COPIES_OF_A_RECORD;

/// Waking other threads pays for about this many cells, individuals and firings in a step.
const WORTH_SHARING: u64 = 8192;
/// The most parts into which a sudden rise in some individual's diffusion may cut a step.
const MOST_PARTS: u32 = 1_000_000;

/// All that lasts from one step to the next. Streams are keyed by the step, so there is no generator in it.
#[derive(Debug, Default)]
pub(super) struct State {
    pub replicate: u64,
    pub time: f64,
    pub steps: u64,
    pub firings: u64,
    /// Passes over the lattice so far: the steps, and the looks at events between them.
    pub passes: u64,
    pub next_step: f64,
    /// Whether a step would have been planned otherwise in a longer run.
    pub is_paced_by_length: bool,
    /// The state of each cell, starting with its counts.
    pub cells: Vec<f64>,
    /// One for each tracked species.
    pub pools: Vec<Option<Pool>>,
}

/// A reaction-diffusion model under way.
///
/// A large lattice is shared among the threads of the current `rayon` pool; the results are the same at any number.
/// After an error, every step gives that error again until [`Self::restart`].
#[derive(Debug)]
pub struct Simulation {
    pub(super) model: Arc<Model>,
    pub(super) state: State,
    pub(super) seed: u64,
    reactors: Reactors,
    leavers: Vec<[f64; 2]>,
    is_serial: bool,
    failure: Option<Error>,
}

impl Simulation {
    /// Replicate 0 of a reactions file, at time 0. Without `run.seed` a seed is drawn.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::started(Model::new(scenario.document(), None)?)
    }

    /// The same with the reactions of `N`. The file gives everything else.
    pub fn compiled<N: Network>(scenario: &Scenario) -> Result<Self, Error> {
        Self::started(Model::new(scenario.document(), Some(N::COMPILED))?)
    }

    fn started(model: Model) -> Result<Self, Error> {
        let seed = model.spec.run.seed.unwrap_or_else(crate::Simulation::fresh_seed);
        Self::check_memory(&model)?;
        let mut simulation = Self::blank(Arc::new(model), seed, false);
        simulation.restart(0)?;
        Ok(simulation)
    }

    /// Roughly the most memory that one simulation needs, with a few records on their way to disk.
    pub(crate) fn bytes(model: &Model) -> f64 {
        let cells = model.grid.cells();
        let recorded = if model.records_cells() { COPIES_OF_A_RECORD * model.species.len() as f64 } else { 0.0 };
        let tracked = model.species.iter().flat_map(|species| &species.tracking);
        let pools: f64 = tracked.map(|tracking| Pool::bytes(tracking.capacity, cells, tracking.width())).sum();
        pools + 8.0 * cells as f64 * ((model.blank_cell().len() + 2) as f64 + recorded)
    }

    pub(super) fn check_memory(model: &Model) -> Result<(), Error> {
        let advice =
            || format!("in {}, use a smaller lattice or lower max_individuals", model.document.path().display());
        memory::check(Self::bytes(model), advice)
    }

    /// One that has its pools, and must be restarted before it is used.
    pub(super) fn blank(model: Arc<Model>, seed: u64, is_serial: bool) -> Self {
        let tracked = model.species.iter().map(|species| species.tracking.as_ref());
        let pools = tracked.map(|tracking| Some(Pool::new(tracking?.capacity, model.grid.cells(), tracking?.width())));
        let state = State { pools: pools.collect(), ..State::default() };
        Self { model, state, seed, reactors: Reactors::default(), leavers: Vec::new(), is_serial, failure: None }
    }

    /// Goes back to time 0, as another replicate.
    pub fn restart(&mut self, replicate: u64) -> Result<(), Error> {
        let State { mut cells, mut pools, .. } = std::mem::take(&mut self.state);
        let blank = self.model.blank_cell();
        cells.clear();
        cells.reserve_exact(blank.len() * self.model.grid.cells());
        (0..self.model.grid.cells()).for_each(|_| cells.extend_from_slice(&blank));
        pools.iter_mut().flatten().for_each(Pool::clear);
        (self.state, self.failure) = (State { replicate, cells, pools, ..State::default() }, None);
        let outcome = self.react(0.0..0.0);
        self.conclude(outcome)
    }

    /// Runs to `run.until`, stopping at each record's time, so that it ends just as `natal run` does.
    pub fn run(&mut self) -> Result<(), Error> {
        let times = self.model.times;
        (0..=times.last()).try_for_each(|record| self.advance_to(times.at(record)))
    }

    /// Runs to exactly `time`, with the events of that moment. A time that is already past does nothing.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        while self.step_towards(time)? {}
        Ok(())
    }

    /// Makes one step, which ends at `time` or sooner, and says whether more are needed to get there.
    pub fn step_towards(&mut self, time: f64) -> Result<bool, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        if !time.is_finite() {
            return Err(Error::input(format!("cannot run to time {time}; give a finite time")));
        }
        if self.state.time < time {
            let outcome = self.step(time);
            self.conclude(outcome)?;
        }
        Ok(self.state.time < time)
    }

    fn step(&mut self, target: f64) -> Result<(), Failure> {
        let start = self.state.time;
        let parts = pace::parts(target - start, self.state.next_step);
        let end = if parts > 1.0 { start + (target - start) / parts } else { target };
        if parts > 100.0 * limits::STEPS || end <= start {
            return Err(self.too_fast(self.state.next_step));
        }
        if self.model.reactions.count() + self.model.events() > 0 {
            self.react(start..end)?;
        }
        self.state.passes += 1;
        self.transport(start..end)?;
        (self.state.time, self.state.steps) = (end, self.state.steps + 1);
        // Events at the end come after the move, so that a record shows what they set.
        if end == target && self.model.events() > 0 { self.react(end..end) } else { Ok(()) }
    }

    /// Plans the next step, or puts a failure into words.
    fn conclude(&mut self, outcome: Result<(), Failure>) -> Result<(), Error> {
        let Err(Failure { mut problem, time, cell }) = outcome else {
            let own = self.state.pools.iter().flatten().map(|pool| pool.top_diffusion);
            let top = own.fold(self.model.top_diffusion, f64::max);
            self.state.is_paced_by_length |= pace::heeds_length(&self.model, top);
            self.state.next_step = pace::next_step(&self.model, top, self.state.next_step, &self.reactors.tally);
            return Ok(());
        };
        let place = cell.map_or(String::new(), |cell| self.model.grid.mention(cell));
        let time: f64 = format!("{time:.5e}").parse().unwrap_or(time);
        problem.message = format!("at time {time:?} of replicate {}{place}: {}", self.state.replicate, problem.message);
        Err(self.failure.insert(Error::run(self.model.document.explain(&problem))).clone())
    }

    fn too_fast(&self, step: f64) -> Failure {
        let message = format!("steps would have to be as short as {step:.1e}; widen the spacing, or cap the diffusion");
        Failure { problem: Problem::at("lattice.spacing", message), time: self.state.time, cell: None }
    }

    fn key(&self, purpose: Purpose) -> StreamKey {
        StreamKey::new(self.seed, self.state.replicate, self.state.passes, purpose)
    }

    fn bands(&self) -> Bands {
        let bands = Bands::new(self.model.grid.cells(), 1);
        let individuals: usize = self.state.pools.iter().flatten().map(Pool::active).sum();
        let work = (bands.cells + individuals) as u64 + self.reactors.tally.fired;
        let is_shared = !self.is_serial && work >= WORTH_SHARING && bands.count() > 1;
        Bands { workers: if is_shared { rayon::current_num_threads().min(bands.count()) } else { 1 }, ..bands }
    }

    fn react(&mut self, span: Range<f64>) -> Result<(), Failure> {
        let (key, is_start) = (self.key(Purpose::React), self.state.passes == 0);
        let pass = Pass { model: &self.model, bands: self.bands(), key, span, is_start };
        self.reactors.react(&pass, &mut self.state.cells, &mut self.state.pools)?;
        self.state.passes += 1;
        self.state.firings += self.reactors.tally.fired;
        Ok(())
    }

    fn transport(&mut self, span: Range<f64>) -> Result<(), Failure> {
        let (model, bands) = (Arc::clone(&self.model), self.bands());
        let (grid, step) = (&model.grid, span.end - span.start);
        for (which, species) in model.species.iter().enumerate().filter(|(_, species)| species.moves()) {
            let Some(tracking) = &species.tracking else {
                for axis in (0..2).filter(|&axis| grid.size[axis] > 1) {
                    let key = self.key(Purpose::Spread(which as u16, axis as u8));
                    let spread = Spread { grid, motion: &species.motion, species: which, axis, step, key };
                    spread.run(bands, &mut self.state.cells, &mut self.leavers);
                }
                continue;
            };
            // One born in this step may be faster than any that the step was planned for.
            let (mut left, mut part) = (step, 0);
            while left > 0.0 {
                let key = self.key(Purpose::Hop(which as u16, part));
                let Some(pool) = self.state.pools[which].as_mut().filter(|pool| pool.active() > 0) else { break };
                let longest = Mobility::longest_step(pool.top_diffusion, grid.spacing);
                let parts = pace::parts(left, longest);
                if f64::from(part) + parts > f64::from(MOST_PARTS) {
                    return Err(self.too_fast(longest));
                }
                let step = left / parts;
                (left, part) = (left - step, part + 1);
                Hop { grid, species, tracking, step, time: span.end - left, key }.run(bands, pool)?;
            }
            self.recount(which, bands);
        }
        Ok(())
    }

    /// Sets the counts of a tracked species from its table of cell starts.
    fn recount(&mut self, species: usize, bands: Bands) {
        let State { cells, pools, .. } = &mut self.state;
        let (Some(pool), width) = (&pools[species], cells.len() / bands.cells) else { return };
        bands.each(bands.ranges().zip(cells.chunks_mut(bands.length * width)), |(range, states)| {
            for (bounds, state) in pool.starts[range.start..].windows(2).zip(states.chunks_exact_mut(width)) {
                state[species] = f64::from(bounds[1] - bounds[0]);
            }
        });
    }

    /// The seed of its random streams.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}
