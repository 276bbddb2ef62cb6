use std::convert::Infallible;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng, TryRng};

use super::coin::Coin;

/// What a stream is for. The numbers are part of what a seed means.
#[derive(Clone, Copy, Debug)]
pub enum Purpose {
    /// Rounding the initial counts.
    Start,
    /// The tick of one deme, hooks included.
    Tick,
    /// Migration of one batch of classes.
    Migration(usize),
    /// A hook over the landscape, on its nth visit to a deme in this tick.
    Landscape(u64),
    /// The `finish` hooks.
    Finish,
    /// The reactions of one cell in one step.
    React,
    /// Hops of a species that is only counted, along one axis.
    Spread(u16, u8),
    /// Hops of a tracked species, in the nth part of a step.
    Hop(u16, u32),
}

/// Everything that picks a stream except the deme. Results depend on these keys alone, never on threads.
#[derive(Clone, Copy, Debug)]
pub struct StreamKey([u64; 4]);

/// SplitMix64's step and output function, a bijection that scatters neighbouring inputs.
#[inline(always)]
fn mix(state: u64, input: u64) -> u64 {
    let mut z = state.wrapping_add(input.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl StreamKey {
    /// The key of one purpose in one tick of one replicate.
    #[inline]
    pub fn new(seed: u64, replicate: u64, tick: u64, purpose: Purpose) -> Self {
        let purpose = match purpose {
            Purpose::Start => 0,
            Purpose::Tick => 1,
            Purpose::Finish => 2,
            Purpose::Migration(batch) => 3 | (batch as u64) << 8,
            Purpose::Landscape(visit) => 4 | visit << 8,
            Purpose::React => 5,
            Purpose::Spread(species, axis) => 6 | u64::from(species) << 8 | u64::from(axis) << 24,
            Purpose::Hop(species, part) => 7 | u64::from(species) << 8 | u64::from(part) << 24,
        };
        Self([0, 1, 2, 3].map(|word| [seed, replicate, tick, purpose].into_iter().fold(mix(0, word), mix)))
    }

    /// The stream of one deme.
    #[inline(always)]
    pub fn stream(&self, deme: usize) -> Stream {
        let mut seed = [0; 32];
        for (bytes, word) in seed.as_chunks_mut::<8>().0.iter_mut().zip(self.0) {
            *bytes = mix(word, deme as u64).to_le_bytes();
        }
        Stream { generator: Xoshiro256PlusPlus::from_seed(seed), coin: Coin::UNUSED }
    }
}

/// A reproducible stream of random numbers, from xoshiro256++. It is a [`rand::Rng`], so every distribution of `rand`
/// and `rand_distr` can draw from it.
#[derive(Clone, Debug)]
pub struct Stream {
    generator: Xoshiro256PlusPlus,
    pub(super) coin: Coin,
}

impl Stream {
    #[inline(always)]
    pub(super) fn word(&mut self) -> u64 {
        self.generator.next_u64()
    }

    /// A number between 0 and 1, which is never either.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        ((self.word() >> 11) | 1) as i64 as f64 * (1.0 / (1u64 << 53) as f64)
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.generator.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.generator.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.generator.try_fill_bytes(bytes)
    }
}

/// The output of Wang Yi's wyrand generator, `position` steps after the state `start`. It stretches one word of a
/// stream into many, in a few instructions each and in any order.
#[inline(always)]
pub(super) fn word_at(start: u64, position: usize) -> u64 {
    let state = start.wrapping_add((position as u64).wrapping_mul(0x2d35_8dcc_aa6c_78a5));
    let product = u128::from(state) * u128::from(state ^ 0x8bb8_4b93_962e_acc9);
    (product >> 64) as u64 ^ product as u64
}
