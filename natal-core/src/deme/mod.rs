//! One deme during one tick: what stages and hooks work on.

mod ops;
mod parameters;
mod report;
mod start;
mod views;
mod workspace;

pub use report::{Culprit, Fault, Halt, Outcome, Recorded, Report, Stop, Tally};
pub use workspace::{Tools, Workspace};

use self::parameters::{Rates, Values};
use crate::geography::Space;
use crate::model::{Model, slot};
use crate::sampling::{Stream, StreamKey};

/// What all demes share during a tick.
#[derive(Clone, Copy, Debug)]
pub struct Moment<'a> {
    /// The model.
    pub model: &'a Model,
    /// The replicate's number.
    pub replicate: u64,
    /// The tick's number.
    pub tick: u64,
    /// What each deme's stream is made from.
    pub key: StreamKey,
}

/// The memory of one deme.
#[derive(Debug)]
pub struct Storage<'a> {
    /// Counts and sperm, laid out by [`crate::model::Dimensions`].
    pub cells: &'a mut [f64],
    /// A bit for each genotype that may be here, as an individual or as sperm. All others' cells are 0.
    pub presence: &'a mut [u64],
    /// A flag, then the deme's parameters if the flag is 1, and then, in a model with formulas, a flag for each that a hook
    /// has set. Until a hook sets one they are the bank's, and this memory is never written.
    pub own_values: &'a mut [f64],
}

impl Storage<'_> {
    /// Reads a well-filled deme from end to end, which the processor can fetch ahead. The stages hop about in it, and
    /// would otherwise wait for memory at every hop.
    #[inline(always)]
    pub fn warm(&self) {
        const LINE: usize = 64 / size_of::<f64>();
        if (8 * LINE..=1024 * LINE).contains(&self.cells.len()) && self.presence[0].count_ones() > 2 {
            std::hint::black_box(self.cells.chunks_exact(LINE).fold(0, |all, line| all | line[0].to_bits()));
        }
    }
}

/// One population, as a hook sees it: a deme of a landscape, or the whole of a panmictic model.
///
/// An operation that is given an impossible value, such as a negative count, changes nothing, and the run ends with an
/// error that names the hook, the deme and the tick.
///
/// Removing females removes virgins and mated females alike, at random. Added females are virgins unless a mate is given.
/// Under stochastic sampling a count that is not whole is rounded up or down at random, keeping its mean.
#[derive(Debug)]
pub struct Deme<'a> {
    pub(crate) moment: &'a Moment<'a>,
    pub(crate) model: &'a Model,
    pub(crate) index: usize,
    pub(crate) cells: &'a mut [f64],
    pub(crate) presence: &'a mut [u64],
    pub(crate) schedule: Rates<'a>,
    pub(crate) values: Values<'a>,
    pub(crate) stream: Stream,
    pub(crate) work: &'a mut Tools,
    /// Whether a mutable view has been handed out since the cells were last checked.
    unchecked: bool,
}

impl<'a> Deme<'a> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn new(moment: &'a Moment<'a>, index: usize, storage: Storage<'a>, work: &'a mut Workspace) -> Self {
        let (bank, Workspace { tools: work, current }) = (&moment.model.bank, work);
        let (schedule, shared) = if bank.has_formulas() {
            parameters::follow(bank, (index, moment.tick), storage.own_values, current, &mut work.report)
        } else {
            let (schedule, shared) = bank.of_deme(index);
            (Rates::Shared(schedule), shared)
        };
        work.list_live(storage.presence);
        storage.warm();
        Self {
            moment,
            model: moment.model,
            index,
            cells: storage.cells,
            presence: storage.presence,
            schedule,
            values: Values { shared, own: storage.own_values },
            stream: moment.key.stream(index),
            work,
            unchecked: false,
        }
    }

    /// The deme's number, or `None` in a panmictic model.
    #[inline]
    pub fn id(&self) -> Option<usize> {
        (!matches!(self.model.space, Space::Panmictic)).then_some(self.index)
    }

    /// The deme's name, if it is one of the scenario's sites.
    pub fn name(&self) -> Option<&'a str> {
        self.model.sites().map(|sites| sites.names()[self.index].as_str())
    }

    /// The deme's row and column, if it is on a grid.
    pub fn position(&self) -> Option<(usize, usize)> {
        if let Space::Grid(grid) = self.model.space {
            Some((self.index / grid.cols, self.index % grid.cols))
        } else {
            None
        }
    }

    /// The number of the tick that is running. The first is 0.
    #[inline]
    pub fn tick(&self) -> u64 {
        self.moment.tick
    }

    /// The number of the replicate that is running. The first is 0.
    pub fn replicate(&self) -> u64 {
        self.moment.replicate
    }

    /// The name of each genotype, in the order of the counts.
    pub fn genotypes(&self) -> &'a [String] {
        self.model.species.genotypes()
    }

    /// The deme's random stream for this tick. Draws from it repeat with the seed, at any number of threads.
    #[inline]
    pub fn rng(&mut self) -> &mut Stream {
        &mut self.stream
    }

    /// Writes a row with this name and value to `values.csv`, under this deme and tick.
    pub fn record(&mut self, name: &'static str, value: f64) {
        let deme = Some(self.index);
        if let Err(why) = self.work.report.record(Recorded { tick: self.moment.tick, deme, name, value }) {
            self.fail(why);
        }
    }

    /// Ends the replicate once this tick has finished in every deme, migration included.
    pub fn stop(&mut self) {
        self.work.report.stop(Some(self.index));
    }

    /// Notes that a genotype may be here from now on.
    #[inline]
    pub(crate) fn admit(&mut self, genotype: usize) {
        if mark(self.presence, genotype) {
            mark(&mut self.work.arrivals, genotype);
            self.work.list_live(self.presence);
        }
    }
}

/// For the generated tick and the runtime.
#[doc(hidden)]
impl Deme<'_> {
    #[inline(always)]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The value of a slot of an expression.
    #[inline(always)]
    pub fn variable(&self, slot: usize) -> f64 {
        if slot == slot::TICK { self.moment.tick as f64 } else { self.values.get()[slot] }
    }

    /// Names what runs next, for the sake of its errors and stops.
    #[inline(always)]
    pub fn begin(&mut self, culprit: Culprit) {
        self.work.report.running = culprit;
    }

    /// Checks what a hook left behind.
    #[inline(always)]
    pub fn end(&mut self) -> Outcome {
        if self.unchecked {
            self.check_cells();
        }
        if self.work.report.fault.is_some() { Err(Halt) } else { Ok(()) }
    }

    /// Ends the run with this message, unless it has failed already.
    #[cold]
    pub fn fail(&mut self, message: String) {
        self.work.report.fail(Some(self.index), message);
    }
}

/// Sets a genotype's bit, and says whether it was clear.
#[inline(always)]
pub fn mark(presence: &mut [u64], genotype: usize) -> bool {
    let (word, bit) = (&mut presence[genotype / 64], 1 << (genotype % 64));
    let was_clear = *word & bit == 0;
    *word |= bit;
    was_clear
}

/// Calls `visit` with each genotype whose bit is set, in order.
#[inline(always)]
pub fn for_each_marked(presence: &[u64], mut visit: impl FnMut(usize)) {
    for (position, mut word) in presence.iter().copied().enumerate() {
        while word != 0 {
            visit(position * 64 + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
