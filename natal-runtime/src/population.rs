//! The memory of all demes, and the slabs of consecutive demes that workers take.

use std::ops::Range;

use natal_core::deme::{Storage, for_each_marked};
use natal_core::model::{Dimensions, Model};

/// How much of each array one deme has.
#[derive(Clone, Copy, Debug)]
struct Strides {
    cells: usize,
    presence: usize,
    own_values: usize,
}

impl Strides {
    fn of(model: &Model) -> Self {
        Self {
            cells: model.dimensions.cells(),
            presence: model.dimensions.presence_words(),
            own_values: model.bank.own_width(),
        }
    }
}

/// The state of every deme; see [`Storage`]. Memory that is never written is never paid for.
#[derive(Debug)]
pub(crate) struct Population {
    pub cells: Vec<f64>,
    pub presence: Vec<u64>,
    pub own_values: Vec<f64>,
    demes: usize,
    strides: Strides,
}

/// Consecutive demes.
#[derive(Debug)]
pub(crate) struct Slab<'a> {
    pub demes: Range<usize>,
    cells: &'a mut [f64],
    presence: &'a mut [u64],
    own_values: &'a mut [f64],
    strides: Strides,
}

impl Population {
    pub fn new(model: &Model, demes: usize) -> Self {
        let strides = Strides::of(model);
        Self {
            cells: vec![0.0; demes * strides.cells],
            presence: vec![0; demes * strides.presence],
            own_values: vec![0.0; demes * strides.own_values],
            demes,
            strides,
        }
    }

    pub fn bytes(model: &Model) -> f64 {
        let strides = Strides::of(model);
        8.0 * model.space.demes() as f64 * (strides.cells + strides.presence + strides.own_values) as f64
    }

    /// Empties every deme, writing only where something was written before.
    pub fn clear(&mut self, dimensions: Dimensions) {
        let mut all = self.all();
        for deme in all.demes.clone() {
            let Storage { cells, presence, own_values } = all.storage(deme);
            if !is_empty(presence) {
                cells[..dimensions.counts()].fill(0.0);
                let ages = 0..if dimensions.stores_sperm { dimensions.ages } else { 0 };
                for_each_marked(presence, |mother| {
                    ages.clone().for_each(|age| cells[dimensions.sperm_at(age, mother)].fill(0.0))
                });
                presence.fill(0);
            }
            if own_values[0] != 0.0 {
                own_values.fill(0.0);
            }
        }
    }

    pub fn all(&mut self) -> Slab<'_> {
        let Self { cells, presence, own_values, demes, strides } = self;
        Slab { demes: 0..*demes, cells, presence, own_values, strides: *strides }
    }

    /// Slabs that end at these demes.
    pub(crate) fn slabs_ending_at(
        &mut self,
        ends: impl Iterator<Item = usize> + Send,
    ) -> impl Iterator<Item = Slab<'_>> + Send {
        let mut rest = self.all();
        ends.map(move |end| rest.split_front(end - rest.demes.start))
    }

    /// Slabs of `size` demes, the last perhaps smaller.
    pub(crate) fn slabs(&mut self, size: usize) -> impl Iterator<Item = Slab<'_>> + Send {
        let demes = self.demes;
        self.slabs_ending_at((0..demes).step_by(size).map(move |start| demes.min(start + size)))
    }

    /// The cells and the present genotypes of one deme.
    #[inline(always)]
    pub fn read(&self, deme: usize) -> (&[f64], &[u64]) {
        let Strides { cells, presence, .. } = self.strides;
        (&self.cells[deme * cells..][..cells], &self.presence[deme * presence..][..presence])
    }
}

impl<'a> Slab<'a> {
    fn split_front(&mut self, demes: usize) -> Self {
        fn front<'a, T>(slice: &mut &'a mut [T], length: usize) -> &'a mut [T] {
            slice.split_off_mut(..length).expect("slabs end within the population")
        }
        self.demes.start += demes;
        Self {
            demes: self.demes.start - demes..self.demes.start,
            cells: front(&mut self.cells, demes * self.strides.cells),
            presence: front(&mut self.presence, demes * self.strides.presence),
            own_values: front(&mut self.own_values, demes * self.strides.own_values),
            strides: self.strides,
        }
    }

    /// The memory of the deme with this number in the whole population.
    #[inline(always)]
    pub fn storage(&mut self, deme: usize) -> Storage<'_> {
        let (position, Strides { cells, presence, own_values }) = (deme - self.demes.start, self.strides);
        Storage {
            cells: &mut self.cells[position * cells..][..cells],
            presence: &mut self.presence[position * presence..][..presence],
            own_values: &mut self.own_values[position * own_values..][..own_values],
        }
    }

    /// Like [`Self::storage`], for a borrow of the whole slab's life.
    pub(crate) fn into_storage(mut self, deme: usize) -> Storage<'a> {
        self.split_front(deme - self.demes.start);
        let Self { cells, presence, own_values, .. } = self.split_front(1);
        Storage { cells, presence, own_values }
    }

    /// The first deme from `from` up to `end` that is not empty, or else `end`.
    #[inline(always)]
    pub(crate) fn next_occupied(&self, from: usize, end: usize) -> usize {
        let words = self.strides.presence;
        let presence = &self.presence[(from - self.demes.start) * words..(end - self.demes.start) * words];
        match presence.iter().position(|&word| word != 0) {
            Some(0) => from,
            Some(word) => from + word / words,
            None => end,
        }
    }
}

#[inline(always)]
pub(crate) fn is_empty(presence: &[u64]) -> bool {
    presence.iter().all(|&word| word == 0)
}

/// How many demes a worker takes at a time. Sums are made slab by slab, so this must not depend on the threads.
pub(crate) fn slab_size(demes: usize) -> usize {
    (demes / 128).clamp(1, 1024)
}
