use super::Stream;
use super::factorial::{HALF_LN_TAU, stirling_error};

/// The least mean for which the rejection method's constants hold.
const LEAST_REJECTION_MEAN: f64 = 10.0;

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

    fn small_poisson(&mut self, mean: f64) -> f64 {
        let mut u = self.uniform();
        // Zero has probability at least 1 − mean, which often saves the exponential.
        if u < 1.0 - mean {
            return 0.0;
        }
        let none = libm::exp(-mean);
        loop {
            let (mut k, mut mass) = (0.0, none);
            while mass > 0.0 {
                if u < mass {
                    return k;
                }
                u -= mass;
                k += 1.0;
                mass *= mean / k;
            }
            // Round-off left `u` beyond the whole distribution.
            u = self.uniform();
        }
    }

    /// Transformed rejection with a squeeze (PTRS; Hörmann 1993).
    fn large_poisson(&mut self, mean: f64) -> f64 {
        let b = 0.931 + 2.53 * mean.sqrt();
        let a = -0.059 + 0.02483 * b;
        loop {
            let (u, v) = (self.uniform() - 0.5, self.uniform());
            let edge = 0.5 - u.abs();
            let x = (2.0 * a / edge + b) * u + mean + 0.43;
            let k = x as i64 as f64;
            if (edge >= 0.07) & (v * (b - 2.0) <= 0.9277 * (b - 2.0) - 3.6224) {
                return k;
            }
            if x < 0.0 || (edge < 0.013 && v > edge) {
                continue;
            }
            let height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
            // The log probability of k, arranged so that no large terms cancel.
            let next = k + 1.0;
            let ln_mass = k * libm::log1p((mean - next) / next) + (next - mean) - HALF_LN_TAU - stirling_error(k);
            if libm::log(height * next.sqrt()) <= ln_mass {
                return k;
            }
        }
    }
}
