//! The stages of a tick. Their order is not here: `lifecycle!` writes it down.
//!
//! Each stage is one inlined function of the model's shape. A lifecycle with a scenario gets its own copy, in which the
//! shape is constant; all others call the copies compiled here, one for each sampling mode and kind of generations.

mod aging;
mod brood;
mod reproduction;
mod survival;

pub(crate) use brood::Brood;

use crate::deme::{Culprit, Deme, Halt, Outcome};
use crate::model::Dimensions;
use crate::sampling::Sampling;

/// What a tick knows of its model when it is compiled.
pub trait Shape {
    /// The dimensions and the sampling mode, if they are constants.
    const FIXED: Option<(Dimensions, Sampling)>;
}

/// The shape of a tick that runs any scenario.
#[derive(Clone, Copy, Debug)]
pub struct AnyShape;

impl Shape for AnyShape {
    const FIXED: Option<(Dimensions, Sampling)> = None;
}

/// A model's shape, as a value that the optimiser can see through.
#[derive(Clone, Copy)]
struct Known {
    dimensions: Dimensions,
    sampling: Sampling,
    is_fixed: bool,
}

impl Known {
    const FEW: [usize; 3] = [0, 1, 2];

    /// With very few genotypes, a loop over all that the compiler unrolls beats skipping the absent ones, and adding their
    /// zeros changes nothing.
    #[inline(always)]
    fn visits_all(self) -> bool {
        self.is_fixed && self.dimensions.genotypes <= Self::FEW.len()
    }

    /// The genotypes to loop over.
    #[inline(always)]
    fn live(self, listed: &[usize]) -> &[usize] {
        if self.visits_all() { &Self::FEW[..self.dimensions.genotypes] } else { listed }
    }
}

#[inline(always)]
fn with_sperm(dimensions: Dimensions) -> Dimensions {
    Dimensions { stores_sperm: true, ..dimensions }
}

/// Only discrete generations store no sperm.
#[inline(always)]
fn discrete(dimensions: Dimensions) -> Dimensions {
    Dimensions { ages: 2, adult_age: 1, stores_sperm: false, ..dimensions }
}

macro_rules! stages {
    ($($(#[$doc:meta])* $name:ident, $general:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name<S: Shape>(deme: &mut Deme) -> Outcome {
            if deme.work.live.is_empty() {
                return Ok(());
            }
            match S::FIXED {
                None => $general(deme),
                Some(_) => deme.work.cpu.run(
                    #[inline(always)]
                    || match S::FIXED {
                        Some((dimensions, sampling)) => $name::run(deme, Known { dimensions, sampling, is_fixed: true }),
                        None => Ok(()),
                    },
                ),
            }
        }

        fn $general(deme: &mut Deme) -> Outcome {
            macro_rules! compiled_for {
                ($sampling:ident, $dimensions:expr) => {
                    deme.work.cpu.run(
                        #[inline(always)]
                        || {
                            let dimensions = $dimensions(deme.model.dimensions);
                            $name::run(deme, Known { dimensions, sampling: Sampling::$sampling, is_fixed: false })
                        },
                    )
                };
            }
            match (deme.model.sampling, deme.model.dimensions.stores_sperm) {
                (Sampling::Deterministic, true) => compiled_for!(Deterministic, with_sperm),
                (Sampling::Deterministic, false) => compiled_for!(Deterministic, discrete),
                (Sampling::Stochastic, true) => compiled_for!(Stochastic, with_sperm),
                (Sampling::Stochastic, false) => compiled_for!(Stochastic, discrete),
                (Sampling::Continuous, _) => compiled_for!(Continuous, std::convert::identity),
            }
        }
    )*};
}

stages! {
    /// Adults mate and lay, and the living eggs replace age 0.
    reproduction, general_reproduction;
    /// The young compete, and then everyone survives or dies.
    survival, general_survival;
    /// Every age moves up by one.
    aging, general_aging;
}

/// Replaces the virgins among `females`, and those with each kind of `sperm`, by a draw from them. Gives the new total.
/// `draw` gets a position that differs for each, and the count.
#[inline(always)]
pub(crate) fn redraw_females(
    females: f64,
    sperm: &mut [f64],
    live: &[usize],
    mut draw: impl FnMut(usize, f64) -> f64,
) -> f64 {
    let (mut mated, mut kept) = (0.0, 0.0);
    for_each_live(
        live,
        sperm,
        #[inline(always)]
        |father, count| {
            mated += *count;
            *count = draw(father, *count);
            kept += *count;
        },
    );
    kept + draw(sperm.len(), virgins(females, mated))
}

/// Visits the live genotypes' numbers in a row. Where all are live, that needs no list and no checks of bounds.
#[inline(always)]
fn for_each_live(live: &[usize], row: &mut [f64], mut visit: impl FnMut(usize, &mut f64)) {
    if live.len() == row.len() {
        for (genotype, number) in row.iter_mut().enumerate() {
            visit(genotype, number);
        }
    } else {
        for &genotype in live {
            visit(genotype, &mut row[genotype]);
        }
    }
}

/// The females who are not mated, with round-off below zero clamped.
#[inline(always)]
pub fn virgins(females: f64, mated: f64) -> f64 {
    if females > mated { females - mated } else { 0.0 }
}

#[cold]
fn overflow(deme: &mut Deme, stage: &'static str) -> Halt {
    deme.begin(Culprit::Stage(stage));
    deme.fail(format!(
        "the population has grown past the limit of {:e}; hold it back with [competition], or run fewer ticks",
        deme.model.sampling.count_limit()
    ));
    Halt
}
