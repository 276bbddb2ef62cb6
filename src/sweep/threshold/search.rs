//! Bisection in which a bound moves only when an exact test shows on which side of the threshold a value lies.
//!
//! Each bound has a bisection of its own; they share their values until one is too near the threshold to tell. A bound
//! is wrong only if one of its tests errs, and those share 2.5% between them. So the interval covers the threshold at
//! least 95% of the time, whatever the shape of the curve, if only it crosses the target once.

use serde::Serialize;
use statrs::distribution::{Binomial, DiscreteCDF};

use super::estimate::crossing;
use crate::Error;
use crate::sweep::range::tidy;

/// How often each bound may be wrong.
const RISK: f64 = 0.025;
/// A bound is near enough once it could move by no more than this share of the interval.
const SLACK: f64 = 0.1;

/// The runs at one value.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Probe {
    pub value: f64,
    pub runs: u64,
    pub reached: u64,
}

impl Probe {
    pub fn share(&self) -> f64 {
        self.reached as f64 / self.runs as f64
    }
}

/// The values that can be tried.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The lower first.
    pub ends: [f64; 2],
    pub is_log: bool,
    pub is_whole: bool,
    pub tolerance: f64,
}

impl Scale {
    pub(super) fn position(&self, value: f64) -> f64 {
        if self.is_log { libm::log(value) } else { value }
    }

    pub(super) fn value(&self, position: f64) -> f64 {
        if self.is_log { libm::exp(position) } else { position }
    }

    fn distance(&self, a: f64, b: f64) -> f64 {
        (self.position(a) - self.position(b)).abs()
    }

    /// A short number about half-way, unless the two are near enough.
    fn between(&self, a: f64, b: f64) -> Option<f64> {
        let (low, high) = (a.min(b), a.max(b));
        let middle = self.value(self.position(low).midpoint(self.position(high)));
        let middle = if self.is_whole { middle.round().max(low + 1.0) } else { tidy(middle, (middle - low) / 10.0) };
        (high - low > self.tolerance && low < middle && middle < high).then_some(middle)
    }

    /// Enough to come within the tolerance, with some to spare for rounding.
    fn halvings(&self) -> u32 {
        let [low, high] = self.ends;
        let finest = if self.is_log { libm::log1p(self.tolerance / high) } else { self.tolerance };
        libm::log2(self.distance(low, high) / finest).clamp(0.0, 400.0).ceil() as u32 + 2
    }
}

pub struct Search {
    pub scale: Scale,
    pub target: f64,
    /// Whether one run tells all.
    pub is_exact: bool,
}

#[derive(Debug)]
pub struct Found {
    /// For a whole key, or if the search is exact: the value nearest the threshold at which the target is met.
    pub estimate: f64,
    /// The lower first. `None` means that the threshold may lie beyond that end of the range.
    pub interval: [Option<f64>; 2],
    /// Whether the target is met above the threshold, and not below it.
    pub is_rising: bool,
    /// Whether some values were shown to be on the wrong side of others.
    pub is_inconsistent: bool,
    /// In the order in which they were tried.
    pub probes: Vec<Probe>,
}

/// The bisection for one bound.
struct Side {
    /// Whether it seeks values that meet the target, or that miss it.
    meets: bool,
    /// The bound, and whether a test has shown it.
    outer: f64,
    is_shown: bool,
    /// The nearest value that could not be shown to be on this side.
    inner: f64,
}

impl Search {
    fn level(&self) -> f64 {
        RISK / f64::from(self.scale.halvings() + 1)
    }

    /// The fewest runs at a value with which both verdicts can come.
    pub fn least_runs(&self) -> u64 {
        (self.level().ln() / self.target.max(1.0 - self.target).ln()).abs().ceil() as u64
    }

    /// Whether a value is shown to meet the target or to miss it.
    fn verdict(&self, probe: &Probe) -> Option<bool> {
        if self.is_exact {
            return Some(probe.reached > 0);
        }
        let at_target = Binomial::new(self.target, probe.runs).expect("the target is a probability");
        let as_many = probe.reached.checked_sub(1).map_or(1.0, |fewer| at_target.sf(fewer));
        (at_target.cdf(probe.reached).min(as_many) <= self.level()).then_some(probe.share() > self.target)
    }

    /// The inner error has the ends of a range that does not bracket the target.
    pub fn run(&self, probe: &mut dyn FnMut(f64) -> Result<Probe, Error>) -> Result<Result<Found, [Probe; 2]>, Error> {
        let ends = [probe(self.scale.ends[0])?, probe(self.scale.ends[1])?];
        let [falls, is_rising] = ends.map(|end| end.share() >= self.target);
        if falls == is_rising {
            return Ok(Err(ends));
        }
        let mut probes = ends.to_vec();
        let mut sides = [(0, falls), (1, is_rising)].map(|(at, meets)| Side {
            meets,
            outer: ends[at].value,
            is_shown: self.verdict(&ends[at]) == Some(meets),
            inner: ends[1 - at].value,
        });
        for _ in 0..self.scale.halvings() {
            let slack = SLACK * self.scale.distance(sides[0].outer, sides[1].outer);
            for side in sides.iter_mut().filter(|side| self.scale.distance(side.outer, side.inner) > slack) {
                let Some(value) = self.scale.between(side.outer, side.inner) else { continue };
                let known = probes.iter().find(|known| known.value == value).copied();
                let tried = known.map_or_else(|| probe(value).inspect(|&new| probes.push(new)), Ok)?;
                if self.verdict(&tried) == Some(side.meets) {
                    (side.outer, side.is_shown) = (value, true);
                } else {
                    side.inner = value;
                }
            }
        }
        Ok(Ok(self.conclude(&sides, probes, is_rising)))
    }

    fn conclude(&self, sides: &[Side; 2], probes: Vec<Probe>, is_rising: bool) -> Found {
        let [mut low, mut high] = [sides[0].outer, sides[1].outer];
        let crossing = crossing(&probes, &self.scale, self.target, is_rising);
        // A whole value that is shown to miss the target is not the answer, so the bound is its neighbour.
        match (self.scale.is_whole, is_rising) {
            (true, true) if sides[0].is_shown => low += 1.0,
            (true, false) if sides[1].is_shown => high -= 1.0,
            _ => {}
        }
        let estimate = match (self.is_exact, self.scale.is_whole, is_rising) {
            (true, _, true) => high,
            (true, _, false) => low,
            (false, true, true) => crossing.ceil(),
            (false, true, false) => crossing.floor(),
            (false, false, _) => tidy(crossing, (high - low).min(crossing.abs()) / 20.0),
        };
        let shown = |meets| probes.iter().filter(move |probe| self.verdict(probe) == Some(meets));
        let is_inconsistent = shown(is_rising).any(|upper| shown(!is_rising).any(|lower| lower.value > upper.value));
        let interval = [sides[0].is_shown.then_some(low), sides[1].is_shown.then_some(high)];
        Found { estimate: estimate.clamp(low, high), interval, is_rising, is_inconsistent, probes }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand_distr::Distribution;

    use super::*;

    /// How often the interval misses `truth` in 1,000 searches, its mean width, and the estimate's mean error.
    fn performance(curve: fn(f64) -> f64, scale: Scale, target: f64, truth: f64) -> (usize, f64, f64) {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut probe = |value| {
            let reached = rand_distr::Binomial::new(200, curve(value)).unwrap().sample(&mut generator);
            Ok(Probe { value, runs: 200, reached })
        };
        let search = Search { scale, target, is_exact: false };
        let all: Vec<Found> = (0..1000).map(|_| search.run(&mut probe).unwrap().unwrap()).collect();
        let bounds = |found: &Found| found.interval.map(Option::unwrap);
        let misses = all.iter().map(bounds).filter(|[low, high]| truth < *low || *high < truth).count();
        let width = all.iter().map(bounds).map(|[low, high]| high - low).sum::<f64>() / 1000.0;
        (misses, width, all.iter().map(|found| found.estimate - truth).sum::<f64>() / 1000.0)
    }

    fn real(ends: [f64; 2]) -> Scale {
        Scale { ends, is_log: false, is_whole: false, tolerance: 1e-3 }
    }

    #[test]
    fn the_interval_covers_whatever_the_curve() {
        let logistic = |x: f64| 1.0 / (1.0 + (-20.0 * (x - 0.4)).exp());
        let kinked = |x: f64| if x < 0.31 { 0.47 + x / 0.31 * 0.03 } else { 1.0 } * (100.0 * x).min(1.0);
        let whole = Scale { ends: [0.0, 500.0], is_whole: true, tolerance: 1.0, ..real([0.0; 2]) };
        type Curve = fn(f64) -> f64;
        let cases: [(Curve, _, _, _); 5] = [
            (logistic, real([0.0, 1.0]), 0.9, 0.4 + 9_f64.ln() / 20.0),
            (|x| (-x).exp(), Scale { is_log: true, ..real([1e-3, 1e3]) }, 0.5, 2_f64.ln()),
            (kinked, real([0.0, 1.0]), 0.5, 0.31),
            // 0.95 to the power of 44 is 0.1047, and of 45, 0.0994.
            (|n| 1.0 - 0.95_f64.powf(n), whole, 0.9, 45.0),
            (|n| 0.95_f64.powf(n), whole, 0.1, 44.0),
        ];
        for (curve, scale, target, truth) in cases {
            let (misses, width, bias) = performance(curve, scale, target, truth);
            assert!(misses <= 50, "{misses} of 1,000 intervals miss {truth}");
            assert!(width < 1.1 * truth, "an interval of {width} says little of {truth}");
            assert!(bias.abs() < width / 3.0, "{bias} off {truth}");
        }
    }

    #[test]
    fn a_smooth_curve_gives_an_interval_of_a_few_standard_errors() {
        // On a straight line of slope 1, the standard error of the threshold from one value is that of a share.
        let (_, width, bias) = performance(|x| x, real([0.0, 1.0]), 0.3, 0.3);
        let error = (0.3_f64 * 0.7 / 200.0).sqrt();
        assert!(width < 8.0 * error && bias.abs() < 0.2 * error, "{width} {bias}");
    }
}
