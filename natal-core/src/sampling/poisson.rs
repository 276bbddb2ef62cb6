use super::Stream;
use super::bell::{Bell, exp_at_least, is_in_box, nearest_whole};
use super::factorial::{HALF_LN_TAU, stirling_error};

/// The least mean for which the rejection method's constants hold.
const LEAST_REJECTION_MEAN: f64 = 10.0;

const SQRT_TAU: f64 = 2.506_628_274_631_000_7;

impl Stream {
    /// A Poisson number with the given mean.
    ///
    /// # Panics
    ///
    /// If `mean` is negative, not a number, or past 10¹⁸. In a hook that ends the run with an error.
    #[inline]
    pub fn poisson(&mut self, mean: f64) -> f64 {
        if mean == 0.0 {
            return 0.0;
        }
        assert!((0.0..=1e18).contains(&mean), "the mean of a Poisson draw must be from 0 to 1e18, found {mean}");
        if mean < LEAST_REJECTION_MEAN { self.small_poisson(mean) } else { self.large_poisson(mean) }
    }

    /// Counts arrivals until the product of their uniform numbers falls below `exp(−mean)`.
    fn small_poisson(&mut self, mean: f64) -> f64 {
        let mut product = self.uniform();
        // That bound is at least 1 − mean, which often saves the exponential.
        if product < 1.0 - mean {
            return 0.0;
        }
        let (bound, mut arrivals) = (libm::exp(-mean), 0.0);
        while product > bound {
            product *= self.uniform();
            arrivals += 1.0;
        }
        arrivals
    }

    /// Transformed rejection (PTRS; Hörmann 1993).
    fn large_poisson(&mut self, mean: f64) -> f64 {
        let spread = mean.sqrt();
        let b = 0.931 + 2.53 * spread;
        let a = -0.059 + 0.02483 * b;
        loop {
            let (u, v) = (self.uniform() - 0.5, self.uniform());
            let edge = 0.5 - u.abs();
            let k = nearest_whole(a * (2.0 * u / edge) + (b * u + (mean - 0.07)));
            if is_in_box(edge, (0.9277 - v) * (b - 2.0) - 3.6224) {
                return k;
            }
            let bell = Bell { centre: mean, precision: 1.0 / mean, skew: 1.0 };
            let height = v * (1.1239 * (b - 3.4) + 1.1328) * (edge * edge) / ((b - 3.4) * (a + b * (edge * edge)));
            let (estimate, slack) = bell.ln_mass(k);
            let (scaled, estimate) = (height * spread * SQRT_TAU, estimate + bell.precision * (1.0 / 24.0));
            if scaled < exp_at_least(estimate - slack) {
                return k;
            }
            let is_refused =
                (scaled * exp_at_least(-estimate - slack) > 1.0) | (k < 0.0) | ((edge < 0.013) & (v > edge));
            if !is_refused && libm::log(height) <= ln_mass(mean, k) {
                return k;
            }
        }
    }
}

/// The log probability of `k`, arranged so that no large terms cancel.
#[inline(never)]
fn ln_mass(mean: f64, k: f64) -> f64 {
    let next = k + 1.0;
    k * libm::log1p((mean - next) / next) + (next - mean) - 0.5 * libm::log(next) - HALF_LN_TAU - stirling_error(k)
}
