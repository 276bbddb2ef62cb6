//! Bernoulli trials, 64 at a time.
//!
//! A trial succeeds if a uniform number is below `p`. Read from the top bit down, the two first differ at each place
//! with probability ½, and the trial succeeds if `p` has a 1 there. So one random word settles half of 64 trials, the
//! next half of the rest, and about eight settle all. Trials left over serve the next draw with the same `p`, which
//! makes a long run of small classes cost a shift and a bit count each.

use super::Stream;

/// Trials made and not yet used.
#[derive(Clone, Debug)]
pub(super) struct Coin {
    pub p: f64,
    heads: u64,
    left: u32,
}

impl Coin {
    pub(crate) const UNUSED: Self = Self::new(f64::NAN);
    /// The most trials that one [`Stream::toss`] can give.
    pub(crate) const MOST: u32 = 63;

    pub const fn new(p: f64) -> Self {
        Self { p, heads: 0, left: 0 }
    }
}

/// The first 64 binary places of a `p` below 1.
#[inline(always)]
pub(super) fn binary_places(p: f64) -> u64 {
    (p * 18_446_744_073_709_551_616.0) as u64
}

impl Stream {
    /// 64 trials, a bit each.
    #[inline(always)]
    pub(super) fn trials(&mut self, mut places: u64) -> u64 {
        if places == 1 << 63 {
            return self.word();
        }
        let (mut heads, mut open) = (0, u64::MAX);
        let mut settle = |rounds: u32| {
            for _ in 0..rounds {
                let differs = self.word();
                heads |= open & differs & ((places as i64) >> 63) as u64;
                open &= !differs;
                places <<= 1;
            }
            open != 0
        };
        // Nine rounds are enough seven times in eight, and cost less than a branch on each.
        let mut unsettled = settle(9);
        while unsettled {
            unsettled = settle(3);
        }
        heads
    }

    /// The successes in the coin's next `n` trials.
    #[inline(always)]
    pub(super) fn toss(&mut self, mut n: u32) -> u32 {
        let mut successes = 0;
        if n > self.coin.left {
            successes = self.coin.heads.count_ones();
            n -= self.coin.left;
            self.coin.heads = self.trials(binary_places(self.coin.p));
            self.coin.left = 64;
        }
        successes += (self.coin.heads & !(u64::MAX << n)).count_ones();
        self.coin.heads >>= n;
        self.coin.left -= n;
        successes
    }
}
