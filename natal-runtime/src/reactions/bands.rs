//! Runs of consecutive cells, the units of parallel work.

use std::ops::Range;

use crate::workers::share;

/// A lattice cut into bands, and how many workers share them.
#[derive(Clone, Copy, Debug)]
pub struct Bands {
    /// Cells in the lattice.
    pub cells: usize,
    /// Cells in every band but the last.
    pub length: usize,
    /// How many threads take part.
    pub workers: usize,
}

impl Bands {
    /// Enough bands to balance a load that sits in a few of them.
    pub fn new(cells: usize, workers: usize) -> Self {
        Self { cells, length: cells.div_ceil(64).clamp(8, 4096), workers }
    }

    /// How many bands there are.
    pub fn count(self) -> usize {
        self.cells.div_ceil(self.length)
    }

    /// The cells of each band.
    pub fn ranges(self) -> impl Iterator<Item = Range<usize>> + Clone + Send {
        (0..self.count()).map(move |band| band * self.length..self.cells.min((band + 1) * self.length))
    }

    /// Works on each item, in parallel.
    pub(super) fn each<I: Iterator + Send>(self, items: I, work: impl Fn(I::Item) + Sync) {
        share(&mut vec![(); self.workers], items, |(), item| work(item));
    }
}

/// Consecutive parts of `slice` with these lengths. Cutting them is the outer level of a prefix scan.
pub(super) fn carve<T>(mut slice: &mut [T], lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    lengths.map(move |length| slice.split_off_mut(..length).expect("the parts fit the whole"))
}

/// The sum of the lengths before each one.
pub(super) fn offsets(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    lengths.scan(0, |sum, length| Some(std::mem::replace(sum, *sum + length)))
}

/// Turns counts into starts, from `first` on: the inner level of a prefix scan.
pub(super) fn scan(counts: &mut [u32], first: usize) {
    let mut next = first as u32;
    for count in counts {
        next += std::mem::replace(count, next);
    }
}
