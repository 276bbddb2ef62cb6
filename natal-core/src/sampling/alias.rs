//! Picking one of many outcomes in constant time.

use super::Stream;
use super::coin::binary_places;

/// Walker's alias table, read with one random word: its top picks a column and the rest a side.
#[derive(Clone, Debug, Default)]
pub(super) struct Alias {
    columns: Vec<Column>,
    heights: Vec<f64>,
    /// Short columns stack up from the front and tall ones from the back.
    pending: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    own_below: u64,
    /// The alias, then the column's own label.
    labels: [u32; 2],
}

impl Alias {
    pub fn with_capacity(outcomes: usize) -> Self {
        Self {
            columns: Vec::with_capacity(outcomes),
            heights: Vec::with_capacity(outcomes),
            pending: Vec::with_capacity(outcomes),
        }
    }

    /// Vose's construction, from labels with shares that sum to 1.
    pub fn rebuild(&mut self, outcomes: impl ExactSizeIterator<Item = (u32, f64)>) {
        let count = outcomes.len();
        self.columns.clear();
        self.heights.clear();
        self.pending.resize(count, 0);
        let (mut short, mut tall) = (0, count);
        for (index, (label, share)) in outcomes.enumerate() {
            let height = share * count as f64;
            self.columns.push(Column { own_below: u64::MAX, labels: [label; 2] });
            self.heights.push(height);
            self.pending[short] = index as u32;
            self.pending[tall - 1] = index as u32;
            short += usize::from(height < 1.0);
            tall -= usize::from(height >= 1.0);
        }
        while short > 0 && tall < count {
            let (low, high) = (self.pending[short - 1] as usize, self.pending[tall] as usize);
            self.columns[low].own_below = binary_places(self.heights[low]);
            self.columns[low].labels[0] = self.columns[high].labels[1];
            self.heights[high] -= 1.0 - self.heights[low];
            let became_short = self.heights[high] < 1.0;
            self.pending[short - 1] = high as u32;
            short -= usize::from(!became_short);
            tall += usize::from(became_short);
        }
    }

    /// For each column, the word below which it gives its own label, and its alias.
    pub fn columns(&self) -> impl Iterator<Item = (u64, u32)> {
        self.columns.iter().map(|column| (column.own_below, column.labels[0]))
    }

    #[inline(always)]
    pub fn pick(&self, stream: &mut Stream) -> u32 {
        let scaled = u128::from(stream.word()) * self.columns.len() as u128;
        let column = &self.columns[(scaled >> 64) as usize];
        column.labels[usize::from((scaled as u64) < column.own_below)]
    }
}

/// Picks among fixed outcomes, five to a random word.
///
/// Each outcome fills as many of 4,096 slots as its probability wholly covers. The few slots left over stand for all the
/// remainders together, and a pick that lands on one is made again from an alias table of those. The result is exact.
#[derive(Clone, Debug)]
pub struct QuickTable {
    slots: Box<[u32; Self::SLOTS]>,
    remainders: Alias,
}

impl QuickTable {
    const BITS: u32 = 12;
    const SLOTS: usize = 1 << Self::BITS;
    const PER_WORD: u32 = 64 / Self::BITS;

    /// A table of labels with shares that sum to 1. `spare` is a label that no outcome has.
    pub fn new(outcomes: &[(u32, f64)], spare: u32) -> Self {
        let mut slots = Box::new([spare; Self::SLOTS]);
        let scaled = |share: f64| share * Self::SLOTS as f64;
        let whole = outcomes.iter().flat_map(|&(label, share)| std::iter::repeat_n(label, scaled(share) as usize));
        slots.iter_mut().zip(whole).for_each(|(slot, label)| *slot = label);
        let left: f64 = outcomes.iter().map(|&(_, share)| scaled(share).fract()).sum();
        let mut remainders = Alias::default();
        remainders.rebuild(
            outcomes
                .iter()
                .map(|&(label, share)| (label, if left > 0.0 { scaled(share).fract() / left } else { share })),
        );
        Self { slots, remainders }
    }

    /// Makes `n` picks, each of an outcome or of the spare label, and gives `add` the label and 1. To round off the last
    /// word it gives a few more with 0. The caller counts the spare ones and passes each to [`Self::pick_again`]. All of
    /// this keeps branches out of the loop.
    #[inline(always)]
    pub fn pick(&self, stream: &mut Stream, n: u32, mut add: impl FnMut(u32, f64)) {
        const ONES_THEN_ZEROS: [f64; 10] = [1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        // Local copies stay in registers while `add` writes to memory.
        let (slots, mut local) = (&*self.slots, stream.clone());
        let mut from_word = |mut word: u64, picks: u32| {
            for &count in &ONES_THEN_ZEROS[(Self::PER_WORD - picks) as usize..][..Self::PER_WORD as usize] {
                add(slots[word as usize % Self::SLOTS], count);
                word >>= Self::BITS;
            }
        };
        for _ in 0..n / Self::PER_WORD {
            from_word(local.word(), Self::PER_WORD);
        }
        from_word(local.word(), n % Self::PER_WORD);
        *stream = local;
    }

    /// Settles a pick that gave the spare label.
    #[inline(always)]
    pub fn pick_again(&self, stream: &mut Stream) -> u32 {
        self.remainders.pick(stream)
    }
}
