//! The inner loop of Gillespie's direct method, shared by files and compiled networks.
//!
//! Which reaction fires next is unpredictable, so it is found by counting comparisons, never by branching. Totals are
//! summed afresh from the propensities and never adjusted, so they cannot drift away from 0.

use super::Reactions;
use crate::sampling::Stream;

/// Up to this many reactions are summed and searched in straight-line code; more go in a tree.
pub const MOST_UNROLLED: usize = 16;

/// Why the inner loop returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// Nothing more fires before the end.
    Done,
    /// A watched reaction has fired.
    Fired(usize),
    /// The budget of firings is spent.
    Paused,
    /// A propensity, or their sum, is not valid.
    Invalid,
}

/// What the inner loop works on.
#[derive(Clone, Debug)]
pub struct Reactor {
    pub(super) values: Vec<f64>,
    /// A binary tree of sums with its root at 1. The second half holds the propensities.
    tree: Vec<f64>,
    /// Whether something other than a reaction has changed the values.
    pub(super) is_stale: bool,
    pub(super) clock: Clock,
}

#[derive(Clone, Debug)]
pub(super) struct Clock {
    pub time: f64,
    pub end: f64,
    pub budget: u32,
    pub stream: Stream,
}

/// `propensity`, or NaN if it is negative, or above 0 in a cell that lacks a reactant.
#[inline(always)]
pub fn checked(propensity: f64, has_enough: bool) -> f64 {
    if propensity == 0.0 || (propensity > 0.0 && has_enough) { propensity } else { f64::NAN }
}

/// The propensities of a cell.
trait Kinetics {
    type Sums;
    fn sum(&self) -> (f64, Self::Sums);
    /// The reaction whose share of the total holds `target`, unless rounding has led to one that cannot fire.
    fn find(&self, sums: &Self::Sums, target: f64) -> Option<usize>;
    fn fire(&mut self, reaction: usize);
}

impl Clock {
    #[inline(always)]
    fn run(&mut self, kinetics: &mut impl Kinetics, is_watched: &[bool]) -> Halt {
        // A local copy stays in registers.
        let Self { mut time, end, mut budget, mut stream } = self.clone();
        let halt = loop {
            if budget == 0 {
                break Halt::Paused;
            }
            let (total, sums) = kinetics.sum();
            if !(total > 0.0 && total < f64::INFINITY) {
                break if total == 0.0 { Halt::Done } else { Halt::Invalid };
            }
            let wait = stream.exponential();
            let next = time + wait / total;
            if next >= end {
                break Halt::Done;
            }
            budget -= 1;
            let Some(reaction) = kinetics.find(&sums, stream.uniform() * total) else { continue };
            time = next;
            kinetics.fire(reaction);
            if is_watched[reaction] {
                break Halt::Fired(reaction);
            }
        };
        *self = Self { time: if halt == Halt::Done { end } else { time }, end, budget, stream };
        halt
    }
}

/// Running sums in four rounds of independent additions. Trailing zeros do not change how the others are rounded.
#[inline(always)]
fn running_sums<const R: usize>(mut sums: [f64; R]) -> (f64, [f64; R]) {
    #[inline(always)]
    fn round<const R: usize, const SPAN: usize>(sums: &mut [f64; R]) {
        for index in 0..R {
            if index & SPAN != 0 {
                sums[index] += sums[index / SPAN * SPAN - 1];
            }
        }
    }
    const { assert!(R <= MOST_UNROLLED) };
    round::<R, 1>(&mut sums);
    round::<R, 2>(&mut sums);
    round::<R, 4>(&mut sums);
    round::<R, 8>(&mut sums);
    (sums[R - 1], sums)
}

#[inline(always)]
fn count_below<const R: usize>(rates: &[f64; R], sums: &[f64; R], target: f64) -> Option<usize> {
    let reaction = sums.iter().map(|&sum| usize::from(sum <= target)).sum();
    rates.get(reaction).is_some_and(|&rate| rate > 0.0).then_some(reaction)
}

/// A small compiled network. Its counts stay in registers, where all propensities cost less than choosing among them.
struct Unrolled<'a, const S: usize, const R: usize, const V: usize, F> {
    counts: [f64; S],
    values: [f64; V],
    rates: [f64; R],
    changes: &'a [[f64; S]; R],
    propensities: F,
}

impl<const S: usize, const R: usize, const V: usize, F> Kinetics for Unrolled<'_, S, R, V, F>
where
    F: Fn(&[f64; S], &[f64; V]) -> [f64; R],
{
    type Sums = [f64; R];

    #[inline(always)]
    fn sum(&self) -> (f64, [f64; R]) {
        running_sums(self.rates)
    }

    #[inline(always)]
    fn find(&self, sums: &[f64; R], target: f64) -> Option<usize> {
        count_below(&self.rates, sums, target)
    }

    #[inline(always)]
    fn fire(&mut self, reaction: usize) {
        self.counts.iter_mut().zip(&self.changes[reaction]).for_each(|(count, change)| *count += change);
        self.rates = (self.propensities)(&self.counts, &self.values);
    }
}

/// A small network from a file. A firing updates only the propensities that it affects.
struct Flat<'a, const R: usize> {
    values: &'a mut [f64],
    rates: &'a mut [f64; R],
    reactions: &'a Reactions,
}

impl<const R: usize> Kinetics for Flat<'_, R> {
    type Sums = [f64; R];

    #[inline(always)]
    fn sum(&self) -> (f64, [f64; R]) {
        running_sums(*self.rates)
    }

    #[inline(always)]
    fn find(&self, sums: &[f64; R], target: f64) -> Option<usize> {
        count_below(self.rates, sums, target)
    }

    #[inline(always)]
    fn fire(&mut self, reaction: usize) {
        let jump = &self.reactions.jumps[reaction];
        jump.changes.iter().for_each(|&(slot, change)| self.values[slot] += change);
        for &affected in &jump.affected {
            self.rates[affected as usize % R] = self.reactions.laws[affected as usize].evaluate(self.values);
        }
    }
}

/// A large network, for which a firing costs the logarithm of its size.
struct Tree<'a, F> {
    values: &'a mut [f64],
    tree: &'a mut [f64],
    reactions: &'a Reactions,
    propensity: F,
}

impl<F: Fn(usize, &[f64]) -> f64> Kinetics for Tree<'_, F> {
    type Sums = ();

    #[inline(always)]
    fn sum(&self) -> (f64, ()) {
        (self.tree[1], ())
    }

    #[inline(always)]
    fn find(&self, (): &(), mut target: f64) -> Option<usize> {
        let (leaves, mut node) = (self.tree.len() / 2, 1);
        while node < leaves {
            let left = self.tree[2 * node];
            node = 2 * node + usize::from(left <= target);
            target -= left * f64::from(left <= target);
        }
        (self.tree[node] > 0.0).then_some(node - leaves)
    }

    #[inline(always)]
    fn fire(&mut self, reaction: usize) {
        let jump = &self.reactions.jumps[reaction];
        jump.changes.iter().for_each(|&(slot, change)| self.values[slot] += change);
        for &affected in &jump.affected {
            let mut node = self.tree.len() / 2 + affected as usize;
            let mut sum = (self.propensity)(affected as usize, self.values);
            while node > 0 {
                self.tree[node] = sum;
                sum += self.tree[node ^ 1];
                node /= 2;
            }
        }
    }
}

impl Reactor {
    pub(super) fn new(values: Vec<f64>, reactions: usize, stream: Stream) -> Self {
        let tree = vec![0.0; 2 * reactions.max(2).next_power_of_two()];
        Self { values, tree, is_stale: true, clock: Clock { time: 0.0, end: 0.0, budget: 0, stream } }
    }

    /// The propensities when the loop last returned, and then some zeros.
    #[inline]
    pub(super) fn rates(&self) -> &[f64] {
        &self.tree[self.tree.len() / 2..]
    }

    /// The step of a network from a file.
    pub(super) fn interpret(&mut self, reactions: &Reactions) -> Halt {
        match reactions.count() {
            0..=2 => self.flat::<2>(reactions),
            3..=4 => self.flat::<4>(reactions),
            5..=8 => self.flat::<8>(reactions),
            9..=MOST_UNROLLED => self.flat::<MOST_UNROLLED>(reactions),
            _ => self.sparse(reactions, |reaction, values| reactions.laws[reaction].evaluate(values)),
        }
    }

    #[inline(never)]
    fn flat<const R: usize>(&mut self, reactions: &Reactions) -> Halt {
        let rates: &mut [f64; R] = self.tree.last_chunk_mut().expect("the tree has a leaf for each reaction");
        if std::mem::take(&mut self.is_stale) {
            rates.iter_mut().zip(&reactions.laws).for_each(|(rate, law)| *rate = law.evaluate(&self.values));
        }
        self.clock.run(&mut Flat { values: &mut self.values, rates, reactions }, &reactions.is_watched)
    }

    /// The step of a large network, given the propensity of each reaction from the cell's values.
    #[inline(always)]
    pub fn sparse(&mut self, reactions: &Reactions, propensity: impl Fn(usize, &[f64]) -> f64) -> Halt {
        let (values, tree) = (&mut self.values[..], &mut self.tree[..]);
        if std::mem::take(&mut self.is_stale) {
            let leaves = tree.len() / 2;
            (0..reactions.count()).for_each(|reaction| tree[leaves + reaction] = propensity(reaction, values));
            (1..leaves).rev().for_each(|node| tree[node] = tree[2 * node] + tree[2 * node + 1]);
        }
        self.clock.run(&mut Tree { values, tree, reactions, propensity }, &reactions.is_watched)
    }

    /// The step of a small compiled network, given all propensities from the counts and the cell's first `V` values.
    #[inline(always)]
    pub fn unrolled<const S: usize, const R: usize, const V: usize>(
        &mut self,
        reactions: &Reactions,
        changes: &[[f64; S]; R],
        propensities: impl Fn(&[f64; S], &[f64; V]) -> [f64; R],
    ) -> Halt {
        let values: [f64; V] = *self.values.first_chunk().expect("the model has the network's slots");
        let counts: [f64; S] = std::array::from_fn(|species| values[species]);
        let rates = propensities(&counts, &values);
        let mut kinetics = Unrolled { counts, values, rates, changes, propensities };
        let halt = self.clock.run(&mut kinetics, &reactions.is_watched[..R]);
        let leaves = self.tree.len() / 2;
        self.values[..S].copy_from_slice(&kinetics.counts);
        self.tree[leaves..leaves + R].copy_from_slice(&kinetics.rates);
        halt
    }
}
