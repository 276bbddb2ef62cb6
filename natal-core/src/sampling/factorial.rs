//! Log factorials, for the rejection samplers.

use std::sync::LazyLock;

/// `ln k!` is looked up for `k` below this.
pub(super) const TABULATED: usize = 4096;

pub(super) static LN_FACTORIAL: LazyLock<Box<[f64; TABULATED]>> =
    LazyLock::new(|| Box::new(std::array::from_fn(|k| libm::lgamma(k as f64 + 1.0))));

pub(super) const HALF_LN_TAU: f64 = 0.918_938_533_204_672_7;

/// What Stirling's formula leaves out: `ln k! − ((k + ½) ln(k + 1) − (k + 1) + ½ ln 2π)`.
pub(super) fn stirling_error(k: f64) -> f64 {
    let next = k + 1.0;
    if k < 30.0 {
        return LN_FACTORIAL[k as usize] - ((k + 0.5) * libm::log(next) - next + HALF_LN_TAU);
    }
    let x = 1.0 / (next * next);
    (1.0 / 12.0 - (1.0 / 360.0 - (1.0 / 1260.0 - x / 1680.0) * x) * x) / next
}
