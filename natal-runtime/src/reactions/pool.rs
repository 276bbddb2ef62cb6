//! The individuals of one tracked species: a pool of slots, and a list of them in the order of their cells.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use natal_core::reactions::OUTSIDE;

/// The key of a slot that holds nobody. A hop off the lattice gives it too.
pub const INACTIVE: u32 = OUTSIDE;

/// The words of a slot before its traits: the id, and the laps of a periodic lattice along x and y.
const HEAD: usize = 2;

/// A place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The individual's cell, or [`INACTIVE`].
    pub key: u32,
    /// Where its id and traits are kept. They never move.
    pub slot: u32,
}

/// The list is always a permutation of the slots: first the active ones, cell by cell, and then the inactive.
#[derive(Debug)]
pub struct Pool {
    pub(super) list: Vec<Entry>,
    /// Where each cell starts in the list, and then where the inactive slots do.
    pub(super) starts: Vec<u32>,
    pub(super) store: Store,
    pub(super) next_id: u64,
    /// No individual's own diffusion is above this.
    pub(super) top_diffusion: f64,
    pub(super) spare: Spare,
}

/// Where the next list is built. Its inactive part is kept equal to the list's, so a step never visits the whole pool.
#[derive(Debug, Default)]
pub(super) struct Spare {
    pub list: Vec<Entry>,
    pub starts: Vec<u32>,
    /// The slots of those who have just died.
    pub vacant: Vec<u32>,
}

/// What the slots hold. Threads write to scattered slots, though never two to one; relaxed atomics are plain loads and
/// stores that make this safe.
#[derive(Debug)]
pub(super) struct Store {
    words: Vec<AtomicU64>,
    pub width: usize,
}

impl Store {
    #[inline]
    pub fn row(&self, slot: u32) -> &[AtomicU64] {
        &self.words[slot as usize * (HEAD + self.width)..][..HEAD + self.width]
    }

    #[inline]
    pub fn admit(&self, slot: u32, id: u64, traits: &[f64]) {
        self.row(slot)[0].store(id, Relaxed);
        self.row(slot)[1].store(0, Relaxed);
        self.write(slot, traits);
    }

    /// Copies the traits from `first` on.
    #[inline]
    pub fn read(&self, slot: u32, first: usize, traits: &mut [f64]) {
        let words = &self.row(slot)[HEAD + first..];
        traits.iter_mut().zip(words).for_each(|(value, word)| *value = f64::from_bits(word.load(Relaxed)));
    }

    #[inline]
    pub fn write(&self, slot: u32, traits: &[f64]) {
        self.row(slot)[HEAD..].iter().zip(traits).for_each(|(word, value)| word.store(value.to_bits(), Relaxed));
    }

    pub(crate) fn laps(&self, slot: u32) -> [i32; 2] {
        let word = self.row(slot)[1].load(Relaxed);
        [word as i32, (word >> 32) as i32]
    }

    pub(crate) fn add_laps(&self, slot: u32, more: [i32; 2]) {
        let laps = self.laps(slot);
        let [x, y] = [0, 1].map(|axis| u64::from(laps[axis].wrapping_add(more[axis]) as u32));
        self.row(slot)[1].store(x | y << 32, Relaxed);
    }
}

impl Pool {
    /// An empty pool, for individuals with `width` traits.
    pub fn new(capacity: usize, cells: usize, width: usize) -> Self {
        let words = std::iter::repeat_with(AtomicU64::default).take(capacity * (HEAD + width)).collect();
        Self {
            list: (0..capacity as u32).map(|slot| Entry { key: INACTIVE, slot }).collect(),
            starts: vec![0; cells + 1],
            store: Store { words, width },
            next_id: 0,
            top_diffusion: 0.0,
            spare: Spare::default(),
        }
    }

    /// Roughly the most memory that such a pool needs, with a step's newborn on their way in.
    pub(super) fn bytes(capacity: usize, cells: usize, width: usize) -> f64 {
        capacity as f64 * (28 + 8 * (HEAD + 2 * width)) as f64 + 8.0 * cells as f64
    }

    /// Sends everyone back to the pool. No result depends on which slot an individual has.
    pub(super) fn clear(&mut self) {
        self.prepare_spare();
        let active = self.active();
        self.list[..active].iter_mut().for_each(|entry| entry.key = INACTIVE);
        self.spare.list[..active].copy_from_slice(&self.list[..active]);
        self.starts.fill(0);
        (self.next_id, self.top_diffusion) = (0, 0.0);
    }

    pub(super) fn prepare_spare(&mut self) {
        if self.spare.list.len() != self.list.len() {
            self.spare = Spare { list: self.list.clone(), starts: self.starts.clone(), vacant: Vec::new() };
        }
    }

    /// Makes the spare list, whose first `active` entries are built, the list. The slots of `vacant` from `unused` on
    /// go back to the pool.
    pub(super) fn turn_over(&mut self, active: usize, unused: usize) {
        for (position, &slot) in (active..).zip(self.spare.vacant.iter().skip(unused)) {
            self.list[position] = Entry { key: INACTIVE, slot };
            self.spare.list[position] = self.list[position];
        }
        self.spare.starts[self.starts.len() - 1] = active as u32;
        std::mem::swap(&mut self.list, &mut self.spare.list);
        std::mem::swap(&mut self.starts, &mut self.spare.starts);
    }

    /// How many individuals are alive.
    pub fn active(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    /// Every slot, the active ones first.
    pub fn list(&self) -> &[Entry] {
        &self.list
    }

    /// Where a cell's individuals are in the list.
    #[inline]
    pub fn positions(&self, cell: usize) -> Range<usize> {
        self.starts[cell] as usize..self.starts[cell + 1] as usize
    }

    /// The id of the individual in a slot.
    pub fn id(&self, slot: u32) -> u64 {
        self.store.row(slot)[0].load(Relaxed)
    }

    /// Its traits.
    pub fn traits(&self, slot: u32) -> Vec<f64> {
        let mut traits = vec![0.0; self.store.width];
        self.store.read(slot, 0, &mut traits);
        traits
    }
}
