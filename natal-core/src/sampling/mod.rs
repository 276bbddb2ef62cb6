//! Random streams and the draws made from them.
//!
//! natal has its own binomial, Poisson, multinomial and hypergeometric samplers, because a tick asks for each draw with
//! fresh parameters and mostly small counts; `benches/micro.rs` sets them beside `rand_distr`'s. All are exact. A draw
//! whose outcome is certain uses no random bits, so skipping an empty class never changes a result.

mod alias;
mod bell;
mod binomial;
mod chance;
mod coin;
mod continuous;
mod factorial;
mod hypergeometric;
mod lottery;
mod poisson;
mod quick;
mod stream;
mod tails;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use chance::{Chance, Chances, Dice};
pub use lottery::Lottery;
pub use quick::{QuickTable, Slots};
pub use stream::{Purpose, Stream, StreamKey};

use crate::limits;

/// How a draw is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sampling {
    /// Its expected value, unrounded.
    Deterministic,
    /// From its exact distribution; counts are whole numbers.
    #[default]
    Stochastic,
    /// A Beta, Gamma or Dirichlet variate with the exact distribution's mean and variance.
    Continuous,
}

#[doc(hidden)]
impl Sampling {
    /// How many of `n` succeed, each with probability `p`.
    #[inline(always)]
    pub fn binomial(self, stream: &mut Stream, n: f64, p: f64) -> f64 {
        match self {
            Self::Deterministic => n * p,
            Self::Stochastic => stream.binomial(n, p),
            Self::Continuous => continuous::binomial(stream, n, p),
        }
    }

    /// A Poisson number. Callers check that `mean` is within [`Self::count_limit`].
    #[inline(always)]
    pub fn poisson(self, stream: &mut Stream, mean: f64) -> f64 {
        match self {
            Self::Deterministic => mean,
            Self::Stochastic => stream.poisson(mean),
            Self::Continuous => continuous::poisson(stream, mean),
        }
    }

    /// How many of `marked` are among `drawn` taken from `total` without replacement.
    pub fn hypergeometric(self, stream: &mut Stream, total: f64, marked: f64, drawn: f64) -> f64 {
        match self {
            Self::Stochastic => stream.hypergeometric(total, marked, drawn),
            _ if drawn >= total => marked,
            _ => marked * (drawn / total),
        }
    }

    /// `amount` as a count: under stochastic sampling it is rounded up or down at random, keeping its mean.
    #[inline]
    pub fn count(self, stream: &mut Stream, amount: f64) -> f64 {
        if self != Self::Stochastic || amount as i64 as f64 == amount {
            return amount;
        }
        amount.floor() + f64::from(stream.uniform() < amount.fract())
    }

    /// `amount`, rounded to the nearest whole number under stochastic sampling.
    #[inline(always)]
    pub(crate) fn nearest_count(self, amount: f64) -> f64 {
        if self == Self::Stochastic { amount.round() } else { amount }
    }

    /// The largest count of one class.
    #[inline(always)]
    pub(crate) fn count_limit(self) -> f64 {
        if self == Self::Stochastic { limits::WHOLE_COUNT } else { limits::NUMBER }
    }

    /// Whether `count` is within the limit, which NaN is not.
    #[inline(always)]
    pub fn holds(self, count: f64) -> bool {
        count <= self.count_limit()
    }
}

/// A whole number below 2³² as an integer. Adding 2⁵² leaves it in the low bits, which is quicker than a saturating cast.
#[inline(always)]
pub fn small_whole(number: f64) -> usize {
    (number + 4_503_599_627_370_496.0).to_bits() as u32 as usize
}
