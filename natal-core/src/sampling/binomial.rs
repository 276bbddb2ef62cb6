use super::Stream;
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
        let rarer = if p > 0.5 { 1.0 - p } else { p };
        let k =
            if n * rarer < LEAST_REJECTION_MEAN { self.by_inversion(n, rarer) } else { self.by_rejection(n, rarer) };
        if p > 0.5 { n - k } else { k }
    }

    #[inline(always)]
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

    /// Transformed rejection with a squeeze (BTRS; Hörmann 1993), for `p ≤ ½`.
    #[inline(always)]
    fn by_rejection(&mut self, n: f64, p: f64) -> f64 {
        let variance = n * p * (1.0 - p);
        let spread = variance.sqrt();
        let b = 1.15 + 2.53 * spread;
        let a = -0.0873 + 0.0248 * b + 0.01 * p;
        let centre = n * p + 0.5;
        loop {
            let (u, v) = (self.uniform() - 0.5, self.uniform());
            let edge = 0.5 - u.abs();
            let x = (2.0 * a / edge + b) * u + centre;
            let k = x as i64 as f64;
            if (edge >= 0.07) & (v * b <= 0.92 * b - 4.2) {
                return k;
            }
            if x < 0.0 || k > n {
                continue;
            }
            let height = v * (2.83 * b + 5.1) * spread * edge * edge / (b * (a + b * edge * edge));
            if is_under_mass(libm::log(height), n, p, k) {
                return k;
            }
        }
    }
}

/// Whether `ln_height` is at most the log of the probability of `k` over that of the mode.
#[inline(always)]
pub(super) fn is_under_mass(ln_height: f64, n: f64, p: f64, k: f64) -> bool {
    let mode = ((n + 1.0) * p) as i64 as f64;
    let (distance, variance) = ((k - mode).abs(), n * p * (1.0 - p));
    if distance < variance / 2.0 - 1.0 {
        // Kachitvichyanukul and Schmeiser's (1988) bounds around the normal curve.
        let per_variance = 1.0 / variance;
        let normal = -0.5 * distance * distance * per_variance;
        let slack = distance * per_variance * (((distance / 3.0 + 0.625) * distance + 1.0 / 6.0) * per_variance + 0.5);
        if (ln_height - normal).abs() > slack {
            return ln_height < normal;
        }
    }
    let odds = p / (1.0 - p);
    if n < TABULATED as f64 {
        let table = &**LN_FACTORIAL;
        let ln_ways = |k: f64| -table[k as usize] - table[(n - k) as usize];
        return ln_height <= ln_ways(k) - ln_ways(mode) + (k - mode) * libm::log(odds);
    }
    // Differences of log factorials lose their digits at large n; these ratios keep them.
    let errors = stirling_error(mode) + stirling_error(n - mode) - stirling_error(k) - stirling_error(n - k);
    let ln_ratio = (k - mode) * libm::log(odds * (n - k + 1.0) / (k + 1.0))
        + (mode + 0.5) * libm::log1p((mode - k) / (k + 1.0))
        + (n - mode + 0.5) * libm::log1p((k - mode) / (n - k + 1.0));
    ln_height <= ln_ratio + errors
}
