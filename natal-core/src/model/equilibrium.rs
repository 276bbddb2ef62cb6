//! The fixed point of a deme's deterministic tick. The tick is a black box here, so this cannot drift apart from it.

use super::{Dimensions, Model, slot};
use crate::genetics::Sex;
use crate::scenario::Law;

/// Each search stops after about this many cells have been ticked, so that no life table can make it hang.
const EFFORT: usize = 10_000_000;
/// How little a tick may move a state that counts as settled, relative to its total.
const SETTLED: f64 = 1e-13;

/// Where an isolated deme is heading.
#[derive(Clone, Debug, PartialEq)]
pub enum Equilibrium {
    /// A tick leaves these counts as they are.
    At {
        /// By sex and age, between ticks.
        counts: [Vec<f64>; 2],
        /// What becomes of a small disturbance.
        stability: Stability,
    },
    /// Even a sparse population shrinks, by this factor each tick.
    Shrinks(f64),
    /// A population grows by this factor each tick, and nothing holds it back.
    Grows(f64),
    /// A sparse population just replaces itself.
    Replaces,
    /// The search ran out of effort, or out of the range of numbers.
    NotFound,
}

/// What becomes of a small disturbance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stability {
    /// It fades.
    Stable,
    /// It changes by less than 0.1% a tick.
    Marginal,
    /// It grows by this factor each tick.
    Unstable(f64),
}

impl Equilibrium {
    /// Searches a model of one deme. `tick` replaces the deme's cells by those a tick later, and says whether it could.
    pub fn of(model: &Model, tick: &mut dyn FnMut(&mut [f64]) -> bool) -> Self {
        let steps = EFFORT / (model.dimensions.cells() + 40);
        Search { dimensions: model.dimensions, tick, steps }.run(model).unwrap_or(Self::NotFound)
    }
}

/// A state here is a deme's cells with virgins in the place of all females, so that any numbers from 0 up are valid.
struct Search<'a> {
    dimensions: Dimensions,
    tick: &'a mut dyn FnMut(&mut [f64]) -> bool,
    steps: usize,
}

impl Search<'_> {
    fn run(&mut self, model: &Model) -> Option<Equilibrium> {
        let (dimensions @ Dimensions { ages, genotypes, .. }, (schedule, values)) =
            (self.dimensions, model.bank.of_deme(0));
        let capacity =
            Some(values[slot::CARRYING_CAPACITY]).filter(|&k| k > 0.0 && schedule.law != Law::None).unwrap_or(1.0);
        let mut start = vec![0.0; dimensions.cells()];
        for sex in Sex::BOTH {
            for genotype in (0..genotypes).filter(|&genotype| model.crosses.is_possible(sex, genotype)) {
                (1..ages).for_each(|age| start[dimensions.count_at(sex, age, genotype)] = capacity / ages as f64);
            }
        }
        let growth = self.sparse_growth(start.clone(), capacity * 1e-120)?;
        let is_unchecked = match schedule.law {
            Law::None => true,
            Law::Fixed => false,
            _ => values[slot::GROWTH_RATE] == 1.0,
        };
        if (growth - 1.0).abs() < 1e-9 {
            return Some(Equilibrium::Replaces);
        } else if growth < 1.0 {
            return Some(Equilibrium::Shrinks(growth));
        } else if is_unchecked {
            return Some(Equilibrium::Grows(growth));
        }
        let mut state = [0.5, 0.1, 0.01, 0.001].into_iter().find_map(|pace| self.settle(start.clone(), pace))?;
        let stability = self.stability(&state)?;
        self.count_mated(&mut state, 1.0);
        let of_age = |sex, age| state[dimensions.count_at(sex, age, 0)..][..genotypes].iter().sum();
        Some(Equilibrium::At {
            counts: Sex::BOTH.map(|sex| (0..ages).map(|age| of_age(sex, age)).collect()),
            stability,
        })
    }

    fn next(&mut self, state: &[f64]) -> Option<Vec<f64>> {
        let mut cells = state.to_vec();
        self.count_mated(&mut cells, 1.0);
        (self.tick)(&mut cells).then_some(())?;
        self.count_mated(&mut cells, -1.0);
        Some(cells)
    }

    /// Adds the mated females to the counts of females, or takes them away.
    fn count_mated(&self, cells: &mut [f64], sign: f64) {
        let dimensions = self.dimensions;
        for age in (0..dimensions.ages).filter(|_| dimensions.stores_sperm) {
            for mother in 0..dimensions.genotypes {
                let (cell, mated) =
                    (dimensions.count_at(Sex::Female, age, mother), total(&cells[dimensions.sperm_at(age, mother)]));
                cells[cell] = (cells[cell] + sign * mated).max(0.0);
            }
        }
    }

    /// The factor by which a population held at a negligible `size` grows in a tick, once its ages have settled.
    fn sparse_growth(&mut self, mut state: Vec<f64>, size: f64) -> Option<f64> {
        // Whole ticks first, until the founders are gone: a population with no young is then exactly 0.
        let founders_last = 2 * self.dimensions.ages;
        for step in 0..founders_last + self.steps {
            rescale(&mut state, size);
            let mut next = self.next(&state)?;
            let growth = total(&next) / size;
            if growth == 0.0 {
                return size.is_normal().then_some(0.0);
            }
            rescale(&mut next, size);
            if distance(&state, &next) <= SETTLED * size {
                return Some(growth);
            }
            // Part steps blur the cohorts, which otherwise echo for ever where adults breed at one age only.
            approach(&mut state, &next, if step < founders_last { 1.0 } else { 0.5 });
        }
        None
    }

    /// Goes a share `pace` of each tick's way. A slow enough pace settles even where whole ticks overshoot and cycle.
    fn settle(&mut self, mut state: Vec<f64>, pace: f64) -> Option<Vec<f64>> {
        for _ in 0..self.steps {
            let next = self.next(&state)?;
            if distance(&state, &next) <= SETTLED * total(&state) {
                return total(&next).is_normal().then_some(next);
            }
            approach(&mut state, &next, pace);
        }
        None
    }

    /// Follows a disturbance that is kept small, and measures its growth once its fastest part has taken over.
    fn stability(&mut self, state: &[f64]) -> Option<Stability> {
        let (image, size) = (self.next(state)?, 1e-7 * total(state));
        let steps = (2000 + 40 * self.dimensions.ages).min(self.steps);
        let mut nudge: Vec<f64> =
            state.iter().zip(1..).map(|(count, cell)| count * (f64::from(cell) + 0.5).sqrt().fract()).collect();
        let mut log_growth = 0.0;
        for step in 0..2 * steps {
            let length = total(&nudge);
            if length == 0.0 {
                return Some(Stability::Stable);
            }
            let moved: Vec<f64> =
                state.iter().zip(&nudge).map(|(count, by)| (count + by / length * size).max(0.0)).collect();
            nudge = self.next(&moved)?.iter().zip(&image).map(|(moved, unmoved)| moved - unmoved).collect();
            log_growth += if step < steps { 0.0 } else { (total(&nudge) / size).ln() / steps as f64 };
        }
        Some(match log_growth {
            ..-1e-3 => Stability::Stable,
            ..1e-3 => Stability::Marginal,
            _ => Stability::Unstable(log_growth.exp()),
        })
    }
}

fn total(state: &[f64]) -> f64 {
    state.iter().map(|count| count.abs()).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

fn rescale(state: &mut [f64], size: f64) {
    let before = total(state);
    state.iter_mut().for_each(|count| *count = *count / before * size);
}

fn approach(state: &mut [f64], goal: &[f64], share: f64) {
    state.iter_mut().zip(goal).for_each(|(count, goal)| *count = (1.0 - share) * *count + share * goal);
}
