use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use crate::Error;

const MOST_SHARDS: u64 = 1_000_000;

/// One of some equal stretches of a sweep's runs, written `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    count: u64,
    number: u64,
}

impl Shard {
    /// `number` counts from 1.
    pub fn new(number: u64, count: u64) -> Result<Self, Error> {
        if !(1..=MOST_SHARDS).contains(&count) {
            Err(Error::input(format!("a sweep can have from 1 to {MOST_SHARDS} shards, not {count}")))
        } else if !(1..=count).contains(&number) {
            Err(Error::input(format!("shards count from 1, so these are 1/{count} to {count}/{count}")))
        } else {
            Ok(Self { count, number })
        }
    }

    pub(super) fn all(count: u64) -> impl Iterator<Item = Self> {
        (1..=count).map(move |number| Self { count, number })
    }

    /// Which it is, from 1.
    pub fn number(self) -> u64 {
        self.number
    }

    /// How many there are.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Its part of this many runs.
    pub fn runs(self, all: u64) -> Range<u64> {
        let end = |number: u64| (u128::from(all) * u128::from(number) / u128::from(self.count)) as u64;
        end(self.number - 1)..end(self.number)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let (number, count) = numbers.ok_or_else(|| Error::input("expected I/N, such as 3/10 for the third of ten"))?;
        Self::new(number, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
