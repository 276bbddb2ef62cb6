//! Close bounds on the shape of a binomial or Poisson distribution, which settle nearly every trial of the rejection
//! samplers with a few multiplications and no logarithm.
//!
//! With `A = (n + 1) p` and `S = A (1 − p)`, the log of the ratio of neighbouring probabilities at `x = k − A` is
//! `−x / S + (1 − 2p) x² / 2S²`, to within `2 |x|³ / 3S³` while `|x| ≤ S / 2`. Summing that over `k` gives the curve below.
//! A Poisson distribution is the case `A = S = mean` and `p = 0`.

/// The shape of one distribution.
#[derive(Clone, Copy)]
pub(super) struct Bell {
    /// `A`
    pub centre: f64,
    /// `1 / S`
    pub precision: f64,
    /// `1 − 2p`
    pub skew: f64,
}

impl Bell {
    /// The log probability of `k` up to a constant, and how far that may be off.
    #[inline(always)]
    pub(crate) fn ln_mass(self, k: f64) -> (f64, f64) {
        let y = k - (self.centre - 0.5);
        let (z, reach) = (y * self.precision, y.abs() + 1.0);
        let estimate = z * (self.skew * (1.0 / 6.0) * (y * z - 0.25 * self.precision) - 0.5 * y);
        let relative = reach * self.precision;
        let slack = (relative * relative) * (relative * reach * (1.0 / 6.0) + 0.01);
        (estimate, if relative <= 0.5 { slack } else { f64::INFINITY })
    }

    /// The same for the mode, whose error the slack of any other `k` covers.
    #[inline(always)]
    pub(crate) fn ln_mass_near_centre(self, mode: f64) -> f64 {
        let y = mode - (self.centre - 0.5);
        -0.5 * y * y * self.precision
    }
}

/// A number that is at most `exp(x)`, and within `x² / 256` of it, relatively.
#[inline(always)]
pub(super) fn exp_at_least(x: f64) -> f64 {
    let base = 1.0 + x * (1.0 / 128.0);
    (0..7).fold(if base > 0.0 { base } else { 0.0 }, |power, _| power * power)
}

/// The whole number nearest to `x`. Unlike `round` it is two additions on any processor.
#[inline(always)]
pub(super) fn nearest_whole(x: f64) -> f64 {
    const NO_FRACTIONS: f64 = 6_755_399_441_055_744.0;
    (x + NO_FRACTIONS) - NO_FRACTIONS
}

/// Whether a trial falls in the box that lies wholly under the distribution: far enough from the `edge`, with
/// `headroom` to spare. The two tests are folded into one branch.
#[inline(always)]
pub(super) fn is_in_box(edge: f64, headroom: f64) -> bool {
    let margin = edge - 0.07;
    (if margin < headroom { margin } else { headroom }) >= 0.0
}
