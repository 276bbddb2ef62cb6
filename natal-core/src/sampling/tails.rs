//! Exponential and normal variates that are the same on every platform.
//!
//! `rand_distr` takes them from tables, except in the tails, where it calls the system's logarithm. A variate that falls
//! there is drawn again from the tail, with `libm`'s.

use rand_distr::{Distribution, Exp1, StandardNormal};

use super::Stream;

/// Just inside the ends of the tables.
const EXPONENTIAL_TAIL: f64 = 7.69;
const NORMAL_TAIL: f64 = 3.65;

impl Stream {
    /// With mean 1.
    #[inline(always)]
    pub(crate) fn exponential(&mut self) -> f64 {
        let value: f64 = Exp1.sample(self);
        if value < EXPONENTIAL_TAIL { value } else { EXPONENTIAL_TAIL - libm::log(self.uniform()) }
    }

    /// With mean 0 and variance 1.
    #[inline]
    pub(crate) fn normal(&mut self) -> f64 {
        let value: f64 = StandardNormal.sample(self);
        if value.abs() < NORMAL_TAIL {
            return value;
        }
        // Marsaglia's method for the tail.
        loop {
            let beyond = -libm::log(self.uniform()) / NORMAL_TAIL;
            if beyond * beyond < -2.0 * libm::log(self.uniform()) {
                return (NORMAL_TAIL + beyond).copysign(value);
            }
        }
    }
}
