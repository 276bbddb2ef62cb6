//! The fixed point of a deme's deterministic tick. The tick is a black box here, so this cannot drift apart from it.
//!
//! Merely ticking never finds a fixed point that is unstable. So the recruits, at age 1, are held constant until the older
//! ages have settled; then that state is scaled until it gives as many recruits as it has.

use super::{Dimensions, Model, slot};
use crate::genetics::Sex;
use crate::scenario::Law;

/// Each search stops after about this many cells have been ticked, so that no life table can make it hang.
const EFFORT: usize = 50_000_000;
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
    /// Even a sparse population shrinks, by this factor each generation.
    Shrinks(f64),
    /// A population grows by this factor each generation, and nothing holds it back.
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
    /// There are too many ages to follow it for long enough.
    Unknown,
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
        let sparse = Some(capacity * 1e-120).filter(|&size| size > 1e-250)?;
        let shape = self.settled_shape(model, sparse)?;
        let growth = self.growth(&shape, sparse)?;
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
        let (mut low, mut high) = (sparse, capacity);
        while self.growth(&shape, high)? >= 1.0 {
            high *= 2.0;
        }
        for _ in 0..80 {
            let middle = low.sqrt() * high.sqrt();
            *(if self.growth(&shape, middle)? >= 1.0 { &mut low } else { &mut high }) = middle;
        }
        let mut state = scaled(&shape, low);
        if distance(&state, &self.next(&state)?) > 1e-9 * total(&state) {
            return None;
        }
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

    /// Where the recruits are among the cells.
    fn recruits(&self) -> impl Iterator<Item = usize> + use<> {
        let dimensions = self.dimensions;
        Sex::BOTH
            .into_iter()
            .flat_map(move |sex| (0..dimensions.genotypes).map(move |g| dimensions.count_at(sex, 1, g)))
    }

    fn recruited(&self, state: &[f64]) -> f64 {
        self.recruits().map(|cell| state[cell]).sum()
    }

    /// The state that comes of one recruit in every tick, found at a `size` too small for any crowding.
    fn settled_shape(&mut self, model: &Model, size: f64) -> Option<Vec<f64>> {
        let Dimensions { ages, genotypes, .. } = self.dimensions;
        let mut shape = vec![0.0; self.dimensions.cells()];
        for (cell, class) in self.recruits().zip(0..) {
            shape[cell] = f64::from(model.crosses.is_possible(Sex::BOTH[class / genotypes], class % genotypes));
        }
        for step in 0..4 * ages + self.steps {
            let mut next = scaled(&self.next(&scaled(&shape, size))?, 1.0 / size);
            // Until there are young, the founders' mix of sexes goes on.
            let mix = if self.recruited(&next) > 0.0 { next.clone() } else { shape.clone() };
            let number = self.recruited(&mix);
            self.recruits().for_each(|cell| next[cell] = mix[cell] / number);
            if step >= ages && distance(&shape, &next) <= SETTLED * total(&next) {
                return Some(next);
            }
            shape = next;
        }
        None
    }

    /// How many recruits each leaves, where there are `size` of them in every tick.
    fn growth(&mut self, shape: &[f64], size: f64) -> Option<f64> {
        let next = self.next(&scaled(shape, size))?;
        Some(self.recruited(&next) / size)
    }

    /// Follows a disturbance that is kept small, and measures its growth once its fastest part has taken over.
    fn stability(&mut self, state: &[f64]) -> Option<Stability> {
        let (image, size) = (self.next(state)?, 1e-7 * total(state));
        let steps = (2000 + 40 * self.dimensions.ages).min(self.steps);
        if steps < 20 * self.dimensions.ages {
            return Some(Stability::Unknown);
        }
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

fn scaled(state: &[f64], factor: f64) -> Vec<f64> {
    state.iter().map(|count| count * factor).collect()
}
