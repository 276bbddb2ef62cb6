use super::Stream;
use super::alias::Alias;
use super::stream::word_at;

const BITS: u32 = 12;
const SLOTS: usize = 1 << BITS;
const PER_WORD: usize = (64 / BITS) as usize;

/// Picks among fixed outcomes, five to a random word.
///
/// Each outcome fills as many of 4,096 slots as its probability wholly covers. The few slots left over stand for all the
/// remainders together, and a pick that lands on one is made again from an alias table of those. The result is exact.
#[derive(Clone, Debug)]
pub struct QuickTable {
    /// The label in each slot.
    pub slots: Slots<u32>,
    remainders: Alias,
}

/// What each slot of a [`QuickTable`] stands for.
#[derive(Clone, Debug)]
pub struct Slots<T>(Box<[T; SLOTS]>);

impl QuickTable {
    /// A table of labels with shares that sum to 1. `spare` is a label that no outcome has.
    pub fn new(outcomes: &[(u32, f64)], spare: u32) -> Self {
        let mut slots = Box::new([spare; SLOTS]);
        let scaled = |share: f64| share * SLOTS as f64;
        let whole = outcomes.iter().flat_map(|&(label, share)| std::iter::repeat_n(label, scaled(share) as usize));
        slots.iter_mut().zip(whole).for_each(|(slot, label)| *slot = label);
        let left: f64 = outcomes.iter().map(|&(_, share)| scaled(share).fract()).sum();
        let remainder =
            |&(label, share): &(u32, f64)| (label, if left > 0.0 { scaled(share).fract() / left } else { share });
        let mut remainders = Alias::default();
        remainders.rebuild(outcomes.iter().map(remainder));
        Self { slots: Slots(slots), remainders }
    }

    /// Settles a pick that gave the spare label.
    #[inline(always)]
    pub fn pick_again(&self, stream: &mut Stream) -> u32 {
        self.remainders.reader()(stream.word())
    }
}

impl Default for Slots<u16> {
    fn default() -> Self {
        Self(Box::new([0; SLOTS]))
    }
}

impl<T: Copy> Slots<T> {
    /// Becomes the slots of `table` under other labels.
    pub fn copy_from(&mut self, table: &QuickTable, relabel: impl Fn(u32) -> T) {
        *self.0 = table.slots.0.map(relabel);
    }

    /// Makes `n` picks, each of an outcome or of the spare label, and gives `add` the label and 1. To round off the last
    /// word it gives a few more with 0. The caller counts the spare ones and passes each to [`QuickTable::pick_again`].
    /// All of this keeps branches out of the loop.
    #[inline(always)]
    pub fn pick(&self, stream: &mut Stream, n: usize, mut add: impl FnMut(T, f64)) {
        const ONES_THEN_ZEROS: [f64; 2 * PER_WORD] = [1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let (slots, start) = (&*self.0, stream.word());
        let mut from_word = |number: usize, picks: usize| {
            let word = word_at(start, number);
            for (turn, &count) in (0..).zip(&ONES_THEN_ZEROS[PER_WORD - picks..][..PER_WORD]) {
                add(slots[(word >> (turn * BITS)) as usize % SLOTS], count);
            }
        };
        for number in 0..n / PER_WORD {
            from_word(number, PER_WORD);
        }
        from_word(n / PER_WORD, n % PER_WORD);
    }
}
