//! Binomial draws at a probability that is known before the run, from tables.
//!
//! Survival, remating, laying and migration draw from thousands of small classes at a handful of rates. For such a rate
//! the distribution of each `n` below 64 is kept as an alias table, and so are those of each multiple of 64
//! below 1,024 and of each multiple of 1,024 below 16,384. Binomials add up, so a draw is one look-up or three.

use std::sync::{Arc, Mutex, PoisonError};

use super::alias::Alias;
use super::stream::word_at;
use super::{Sampling, Stream, small_whole};

const SMALL: usize = 64;
const SMALL_BITS: u32 = SMALL.ilog2();
const MULTIPLES: usize = 16;
const UNITS: [usize; 2] = [SMALL, SMALL * MULTIPLES];
const TABULATED: usize = SMALL * MULTIPLES * MULTIPLES;
/// Outcomes rarer than this, relative to the mode, are far below what a 64-bit word can pick.
const NEGLIGIBLE: f64 = 1e-21;

/// A probability, perhaps with tables for its binomial draws.
#[derive(Clone, Debug)]
pub struct Chance {
    p: f64,
    tables: Option<Arc<Tables>>,
}

/// Gives tables to the first rates of a model that ask. Each costs about half a millisecond and 250 kB.
#[derive(Debug)]
pub struct Chances {
    prepared: Vec<Arc<Tables>>,
    room: usize,
}

#[derive(Debug)]
struct Tables {
    p: f64,
    small: Box<[[u64; SMALL]; SMALL]>,
    /// For each multiple of each unit: the least outcome, and a power of two of columns from there.
    multiples: [[(u32, Box<[u64]>); MULTIPLES]; UNITS.len()],
}

impl Chances {
    const MOST: usize = 32;

    /// Only stochastic sampling has a use for tables.
    pub fn new(sampling: Sampling) -> Self {
        Self { prepared: Vec::new(), room: if sampling == Sampling::Stochastic { Self::MOST } else { 0 } }
    }

    /// The chance `p`.
    pub fn of(&mut self, p: f64) -> Chance {
        if p > 0.0 && p < 1.0 && self.prepared.len() < self.room && self.prepared.iter().all(|tables| tables.p != p) {
            self.prepared.push(Tables::shared(p));
        }
        Chance { p, tables: self.prepared.iter().find(|tables| tables.p == p).cloned() }
    }
}

impl Tables {
    /// The points of a sweep mostly have the same rates, so recent tables are kept for the whole process.
    fn shared(p: f64) -> Arc<Self> {
        static RECENT: Mutex<Vec<Arc<Tables>>> = Mutex::new(Vec::new());
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        let tables = recent
            .iter()
            .position(|tables| tables.p == p)
            .map_or_else(|| Arc::new(Self::new(p)), |known| recent.remove(known));
        recent.insert(0, Arc::clone(&tables));
        recent.truncate(2 * Chances::MOST);
        tables
    }

    fn new(p: f64) -> Self {
        let (mut alias, mut small) = (Alias::default(), Box::new([[0; SMALL]; SMALL]));
        for (n, columns) in small.iter_mut().enumerate() {
            let (least, masses) = masses(n, p);
            pack(&mut alias, least, &masses, columns);
        }
        let mut multiple = |n: usize| {
            let (least, masses) = masses(n, p);
            let mut columns = vec![0; masses.len().next_power_of_two().max(2)];
            pack(&mut alias, 0, &masses, &mut columns);
            (least as u32, columns.into_boxed_slice())
        };
        Self { p, multiples: UNITS.map(|unit| std::array::from_fn(|times| multiple(times * unit))), small }
    }

    #[inline(always)]
    fn draw_small(&self, word: u64, n: usize) -> u32 {
        pick(&self.small[n % SMALL], SMALL_BITS, word)
    }
}

/// The least outcome worth a column, and from there the probabilities relative to the mode.
fn masses(n: usize, p: f64) -> (usize, Vec<f64>) {
    let (odds, mode) = (p / (1.0 - p), n.min(((n + 1) as f64 * p) as usize));
    let step = |k: usize| odds * (n - k) as f64 / (k + 1) as f64;
    let shrink = |mass: &mut f64, factor: f64| {
        *mass *= factor;
        (*mass > NEGLIGIBLE).then_some(*mass)
    };
    let mut masses: Vec<f64> = (0..mode).rev().map(|k| 1.0 / step(k)).scan(1.0, shrink).collect();
    let least = mode - masses.len();
    masses.reverse();
    masses.push(1.0);
    masses.extend((mode..n).map(step).scan(1.0, shrink));
    (least, masses)
}

/// Fills each column with its threshold, and its alias in the low bits that the threshold does not need.
fn pack(alias: &mut Alias, first: usize, masses: &[f64], columns: &mut [u64]) {
    let (total, low_bits) = (masses.iter().sum::<f64>(), columns.len() as u64 - 1);
    let share = |outcome: usize| {
        outcome.checked_sub(first).and_then(|position| masses.get(position)).map_or(0.0, |mass| mass / total)
    };
    alias.rebuild((0..columns.len()).map(|outcome| (outcome as u32, share(outcome))));
    columns
        .iter_mut()
        .zip(alias.columns())
        .for_each(|(column, (own_below, other))| *column = own_below & !low_bits | u64::from(other));
}

#[inline(always)]
fn pick(columns: &[u64], bits: u32, word: u64) -> u32 {
    let (own, low_bits) = (word >> (64 - bits), (1 << bits) - 1);
    let column = columns[own as usize];
    std::hint::select_unpredictable(word << bits | low_bits < column, own, column & low_bits) as u32
}

impl Chance {
    /// A chance that changes too often to be worth tables.
    #[inline]
    pub(crate) fn untabulated(p: f64) -> Self {
        Self { p, tables: None }
    }

    /// The probability.
    #[inline(always)]
    pub fn p(&self) -> f64 {
        self.p
    }

    /// Dice for a row of classes at the probability `p`, which is this one unless fitness or a hook has changed it.
    #[inline(always)]
    pub fn dice(&self, p: f64, sampling: Sampling, stream: &mut Stream) -> Dice<'_> {
        let tables = self.tables.as_deref().filter(|_| sampling == Sampling::Stochastic && p == self.p);
        Dice { p, sampling, tables, salt: if tables.is_some() { stream.word() } else { 0 } }
    }
}

impl PartialEq for Chance {
    fn eq(&self, other: &Self) -> bool {
        self.p == other.p
    }
}

/// Binomial draws for a row of classes. A class gets the random words at its own position in a wyrand sequence,
/// so its draw is the same whether or not the empty classes before it were visited.
#[derive(Clone, Copy, Debug)]
pub struct Dice<'a> {
    p: f64,
    sampling: Sampling,
    tables: Option<&'a Tables>,
    salt: u64,
}

impl Dice<'_> {
    /// How many of the `n` at this position succeed. Each position may be rolled once.
    #[inline(always)]
    pub fn roll(&self, stream: &mut Stream, position: usize, n: f64) -> f64 {
        if let Some(tables) = self.tables
            && n < SMALL as f64
        {
            return f64::from(tables.draw_small(word_at(self.salt, position), small_whole(n)));
        }
        let Some(tables) = self.tables.filter(|_| n < TABULATED as f64) else {
            return if self.p == 0.0 || self.p == 1.0 { n * self.p } else { self.sampling.binomial(stream, n, self.p) };
        };
        let n = small_whole(n);
        let mut successes = tables.draw_small(word_at(self.salt, position), n);
        for ((multiples, unit), level) in tables.multiples.iter().zip(UNITS).zip(1..) {
            let (least, columns) = &multiples[n / unit % MULTIPLES];
            // Far enough along the sequence that no row reaches it.
            let word = word_at(self.salt, position + (level << 28));
            successes += least + pick(columns, columns.len().trailing_zeros(), word);
        }
        f64::from(successes)
    }
}
