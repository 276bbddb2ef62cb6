use super::Stream;
use super::bell::{Bell, exp_at_least, is_in_box, nearest_whole};
use super::coin::{Coin, binary_places};
use super::factorial::{LN_FACTORIAL, TABULATED, stirling_error};

/// Up to here a fresh `p` is compared with one word for each trial.
const MOST_COMPARED: f64 = 8.0;
/// Up to here a fair coin is counted from raw bits.
const MOST_FAIR: f64 = 1024.0;
/// The least mean for which the rejection method's constants hold.
const LEAST_REJECTION_MEAN: f64 = 10.0;

impl Stream {
    /// How many of `n` trials succeed, each with probability `p`. `n` is a whole number; a `p` outside 0 to 1 counts as
    /// the nearer end.
    #[inline(always)]
    pub fn binomial(&mut self, n: f64, p: f64) -> f64 {
        let few = n <= f64::from(Coin::MOST);
        if few && p == self.coin.p {
            return f64::from(self.toss(n as u32));
        }
        if p >= 1.0 {
            return n;
        }
        if !(n >= 1.0 && p > 0.0) {
            return 0.0;
        }
        if few {
            self.coin = Coin::new(p);
            if n > MOST_COMPARED {
                return f64::from(self.toss(n as u32));
            }
            let places = binary_places(p);
            return f64::from((0..n as u32).map(|_| u32::from(self.word() < places)).sum::<u32>());
        }
        if p == 0.5 && n <= MOST_FAIR {
            let (words, rest) = (n as u32 / 64, n as u32 % 64);
            let part = (self.word() & !(u64::MAX << rest)).count_ones();
            return f64::from(part + (0..words).map(|_| self.word().count_ones()).sum::<u32>());
        }
        self.large_binomial(n, p)
    }

    fn large_binomial(&mut self, n: f64, p: f64) -> f64 {
        let is_flipped = p > 0.5;
        let rarer = if is_flipped { 1.0 - p } else { p };
        let k =
            if n * rarer < LEAST_REJECTION_MEAN { self.by_inversion(n, rarer) } else { self.by_rejection(n, rarer) };
        std::hint::select_unpredictable(is_flipped, n - k, k)
    }

    #[inline(never)]
    fn by_inversion(&mut self, n: f64, p: f64) -> f64 {
        let mut u = self.uniform();
        // No success has probability at least 1 − np, which often saves the exponential.
        if u < 1.0 - n * p {
            return 0.0;
        }
        let (odds, none) = (p / (1.0 - p), libm::exp(n * libm::log1p(-p)));
        loop {
            let (mut k, mut mass) = (0.0, none);
            while mass > 0.0 {
                if u < mass {
                    return k;
                }
                u -= mass;
                mass *= odds * (n - k) / (k + 1.0);
                k += 1.0;
            }
            // Round-off left `u` beyond the whole distribution.
            u = self.uniform();
        }
    }

    /// Transformed rejection (BTRS; Hörmann 1993), for `p ≤ ½`.
    #[inline(always)]
    fn by_rejection(&mut self, n: f64, p: f64) -> f64 {
        let spread = (n * (p * (1.0 - p))).sqrt();
        let b = 1.15 + 2.53 * spread;
        let a = (0.0248 * 1.15 - 0.0873 + 0.01 * p) + (0.0248 * 2.53) * spread;
        loop {
            let (u, v) = (self.uniform() - 0.5, self.uniform());
            let edge = 0.5 - u.abs();
            let k = nearest_whole(a * (2.0 * u / edge) + (b * u + n * p));
            if is_in_box(edge, (0.92 - v) * b - 4.2) {
                return k;
            }
            let bell =
                Bell { centre: (n + 1.0) * p, precision: 1.0 / ((n + 1.0) * p * (1.0 - p)), skew: 1.0 - 2.0 * p };
            let mode = nearest_whole(bell.centre - 0.5);
            let height = v * (2.83 * b + 5.1) * spread * (edge * edge) / (b * (a + b * (edge * edge)));
            let ((estimate, slack), at_mode) = (bell.ln_mass(k), bell.ln_mass_near_centre(mode));
            if height < exp_at_least(estimate - at_mode - slack) {
                return k;
            }
            let is_refused = (height * exp_at_least(at_mode - estimate - slack) > 1.0) | (k < 0.0) | (k > n);
            if !is_refused && libm::log(height) <= ln_mass_ratio(n, p, k, mode) {
                return k;
            }
        }
    }
}

/// The log of the probability of `k` over that of `mode`.
#[inline(never)]
pub(super) fn ln_mass_ratio(n: f64, p: f64, k: f64, mode: f64) -> f64 {
    let odds = p / (1.0 - p);
    if n < TABULATED as f64 {
        let table = &**LN_FACTORIAL;
        let ln_ways = |k: f64| -table[k as usize] - table[(n - k) as usize];
        return ln_ways(k) - ln_ways(mode) + (k - mode) * libm::log(odds);
    }
    // Differences of log factorials lose their digits at large n; these ratios keep them.
    let errors = stirling_error(mode) + stirling_error(n - mode) - stirling_error(k) - stirling_error(n - k);
    let ln_ratio = (k - mode) * libm::log(odds * (n - k + 1.0) / (k + 1.0))
        + (mode + 0.5) * libm::log1p((mode - k) / (k + 1.0))
        + (n - mode + 0.5) * libm::log1p((k - mode) / (n - k + 1.0));
    ln_ratio + errors
}
