//! The only code that is generic over a lifecycle: the loop over a slab's demes, and the hooks' state. Everything else
//! sees it through a trait object and is compiled once, which keeps a user's rebuild short.

use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use natal_core::deme::{Deme, Moment, Outcome, Storage, Workspace};

use super::{Description, Hooks, Keepers};
use crate::Landscape;
use crate::population::{Slab, slab_size};

/// A lifecycle's generated functions, with the state of its hooks.
pub struct Compiled {
    pub(crate) description: Description,
    pub(crate) ticker: Box<dyn Ticker>,
}

impl Compiled {
    /// Wraps the functions that `lifecycle!` wrote.
    pub fn new<D: Send + 'static, L: Send + 'static>(
        description: Description,
        keepers: Keepers<D, L>,
        tick: impl Fn(&mut Deme, &Hooks, &mut D) -> Outcome + Send + Sync + 'static,
        finish: fn(&mut Deme, &Hooks, &mut D) -> Outcome,
        landscape: fn(&mut Landscape, &Hooks, &mut L) -> Outcome,
    ) -> Self {
        let ticker = Generated {
            overall: Mutex::new((keepers.1.fresh)()),
            keepers,
            tick,
            finish,
            landscape,
            slab_size: 1,
            by_slab: Vec::new(),
        };
        Self { description, ticker: Box::new(ticker) }
    }
}

pub(crate) trait Ticker: Send + Sync {
    /// Gives every hook its default state.
    fn reset(&mut self, demes: usize);

    /// Writes every hook's state.
    fn save(&self, demes: usize, sink: &mut dyn Write) -> io::Result<()>;

    /// Reads it back, after a reset.
    fn load(&mut self, demes: usize, source: &mut dyn Read) -> io::Result<()>;

    /// Ticks some demes of a slab, up to the first that fails. `current` says which is running, should it panic.
    fn tick(
        &self,
        moment: &Moment,
        hooks: &Hooks,
        slab: &mut Slab,
        demes: Range<usize>,
        work: &mut Workspace,
        current: &mut usize,
    );

    /// Runs the `finish` hooks of one deme.
    fn finish(&self, moment: &Moment, hooks: &Hooks, index: usize, storage: Storage, work: &mut Workspace);

    /// Runs the hooks over the landscape.
    fn landscape(&self, hooks: &Hooks, landscape: &mut Landscape);
}

struct Generated<T, D, L> {
    keepers: Keepers<D, L>,
    tick: T,
    finish: fn(&mut Deme, &Hooks, &mut D) -> Outcome,
    landscape: fn(&mut Landscape, &Hooks, &mut L) -> Outcome,
    slab_size: usize,
    /// One worker has a slab at a time, so these locks are never contended.
    by_slab: Vec<Mutex<Vec<D>>>,
    overall: Mutex<L>,
}

/// A hook that panicked has ended its replicate, and the next starts with fresh state.
fn lock<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Fn(&mut Deme, &Hooks, &mut D) -> Outcome + Send + Sync, D: Send + 'static, L: Send + 'static> Ticker
    for Generated<T, D, L>
{
    fn reset(&mut self, demes: usize) {
        self.slab_size = slab_size(demes);
        let fresh = |_| Mutex::new(std::iter::repeat_with(self.keepers.0.fresh).take(self.slab_size).collect());
        self.by_slab = (0..demes.div_ceil(self.slab_size)).map(fresh).collect();
        self.overall = Mutex::new((self.keepers.1.fresh)());
    }

    fn save(&self, demes: usize, sink: &mut dyn Write) -> io::Result<()> {
        for deme in 0..demes {
            (self.keepers.0.save)(&lock(&self.by_slab[deme / self.slab_size])[deme % self.slab_size], sink)?;
        }
        (self.keepers.1.save)(&lock(&self.overall), sink)
    }

    fn load(&mut self, demes: usize, source: &mut dyn Read) -> io::Result<()> {
        for deme in 0..demes {
            lock(&self.by_slab[deme / self.slab_size])[deme % self.slab_size] = (self.keepers.0.load)(source)?;
        }
        (self.keepers.1.load)(source).map(|state| *lock(&self.overall) = state)
    }

    fn tick(
        &self,
        moment: &Moment,
        hooks: &Hooks,
        slab: &mut Slab,
        demes: Range<usize>,
        work: &mut Workspace,
        current: &mut usize,
    ) {
        let first = slab.demes.start;
        let mut states = lock(&self.by_slab[first / self.slab_size]);
        for index in demes {
            *current = index;
            let mut deme = Deme::new(moment, index, slab.storage(index), work);
            if (self.tick)(&mut deme, hooks, &mut states[index - first]).is_err() {
                return;
            }
        }
    }

    fn finish(&self, moment: &Moment, hooks: &Hooks, index: usize, storage: Storage, work: &mut Workspace) {
        if !moment.model.is_habitable(index) {
            return;
        }
        let state = &mut lock(&self.by_slab[index / self.slab_size])[index % self.slab_size];
        _ = (self.finish)(&mut Deme::new(moment, index, storage, work), hooks, state);
    }

    fn landscape(&self, hooks: &Hooks, landscape: &mut Landscape) {
        _ = (self.landscape)(landscape, hooks, &mut lock(&self.overall));
    }
}
