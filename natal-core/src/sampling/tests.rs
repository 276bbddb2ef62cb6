//! Every sampler against exact probabilities from `statrs`, on both sides of each switch of method.

use std::collections::BTreeMap;

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, Discrete, Normal, Poisson};
use statrs::function::factorial::ln_binomial;

use super::*;

const DRAWS: usize = 300_000;
/// About 300 fits are made, so a right sampler fails one of them with probability 0.3%.
const SIGNIFICANCE: f64 = 1e-5;

fn stream(case: usize) -> Stream {
    StreamKey::new(1, 0, 0, Purpose::Tick).stream(case)
}

/// The chi-square p-value of `draw` against `mass` on `support`. Neighbours are pooled until each bin expects 50.
fn fit(support: std::ops::RangeInclusive<u64>, mass: impl Fn(u64) -> f64, mut draw: impl FnMut() -> f64) -> f64 {
    let mut seen = BTreeMap::<u64, f64>::new();
    for _ in 0..DRAWS {
        let value = draw();
        assert!(value.fract() == 0.0 && value >= 0.0 && support.contains(&(value as u64)), "drew {value}");
        *seen.entry(value as u64).or_default() += 1.0;
    }
    let (mut bins, mut open) = (Vec::<(f64, f64)>::new(), (0.0, 0.0));
    for value in support {
        open = (open.0 + mass(value) * DRAWS as f64, open.1 + seen.get(&value).unwrap_or(&0.0));
        if open.0 >= 50.0 {
            bins.push(std::mem::take(&mut open));
        }
    }
    let last = bins.last_mut().unwrap();
    *last = (last.0 + open.0, last.1 + open.1);
    let statistic: f64 = bins.iter().map(|(expected, seen)| (seen - expected).powi(2) / expected).sum();
    ChiSquared::new(bins.len() as f64 - 1.0).unwrap().sf(statistic)
}

fn around(mean: f64, variance: f64, most: u64) -> std::ops::RangeInclusive<u64> {
    let reach = 8.0 * variance.sqrt() + 12.0;
    (mean - reach) as u64..=most.min((mean + reach) as u64)
}

fn fit_binomial(n: u64, p: f64, draw: impl FnMut() -> f64) -> f64 {
    let exact = Binomial::new(p, n).unwrap();
    fit(around(n as f64 * p, n as f64 * p * (1.0 - p), n), |k| exact.pmf(k), draw)
}

#[test]
fn binomial_fits() {
    let sizes = [1, 2, 8, 9, 63, 64, 65, 128, 129, 500, 1024, 1025, 4095, 4096, 100_000, 30_000_000];
    let mut cases: Vec<(u64, f64)> =
        sizes.iter().flat_map(|&n| [0.003, 0.25, 0.5, 0.51, 0.93].map(|p| (n, p))).collect();
    cases.extend([(1000, 0.00999), (1000, 0.01001), (1000, 0.98999), (1000, 0.99001), (10_000_000, 1.1e-6)]);
    cases.push((16_000_000, 3.144_475_314_855_856_6e-10));
    for (case, (n, p)) in cases.into_iter().enumerate() {
        let mut stream = stream(case);
        let repeated = fit_binomial(n, p, || stream.binomial(n as f64, p));
        let fresh = fit_binomial(n, p, || {
            stream.binomial(1.0, 0.123);
            stream.binomial(n as f64, p)
        });
        assert!(repeated.min(fresh) > SIGNIFICANCE, "n = {n}, p = {p}: {repeated}, {fresh}");
    }
}

#[test]
fn the_fit_notices_a_small_bias() {
    let mut stream = stream(0);
    assert!(fit_binomial(500, 0.25, || stream.binomial(500.0, 0.251)) < SIGNIFICANCE);
}

#[test]
fn draws_that_share_a_word_are_independent() {
    let mut stream = stream(0);
    let (first, second) = (Binomial::new(0.3, 5).unwrap(), Binomial::new(0.3, 40).unwrap());
    let joint = |pair: u64| first.pmf(pair / 41) * second.pmf(pair % 41);
    assert!(fit(0..=245, joint, || 41.0 * stream.binomial(5.0, 0.3) + stream.binomial(40.0, 0.3)) > SIGNIFICANCE);
}

#[test]
fn neighbouring_streams_are_independent() {
    let first_digit = |key: [u64; 4]| {
        (StreamKey::new(key[0], key[1], key[2], Purpose::Tick).stream(key[3] as usize).uniform() * 10.0).floor()
    };
    for part in 0..4 {
        let mut key = [0; 4];
        let mut next = || {
            key[part] += 1;
            first_digit(key)
        };
        assert!(fit(0..=99, |_| 0.01, || 10.0 * next() + next()) > SIGNIFICANCE, "part {part}");
    }
}

#[test]
fn tables_fit_on_both_sides_of_each_size() {
    let cases = [1, 5, 63, 64, 65, 127, 128, 700, 1023, 1024, 5000, 16_383, 16_384]
        .into_iter()
        .flat_map(|n| [0.0005, 0.3, 0.5, 0.99].map(|p| (n, p)));
    for (case, (n, p)) in cases.enumerate() {
        let (chance, mut stream) = (Chances::new(Sampling::Stochastic).of(p), stream(case));
        let p_value =
            fit_binomial(n, p, || chance.dice(p, Sampling::Stochastic, &mut stream).roll(&mut stream, 3, n as f64));
        assert!(p_value > SIGNIFICANCE, "n = {n}, p = {p}: {p_value}");
    }
    for p in [f64::from_bits(1), 1e-30, 1.0 - f64::EPSILON] {
        let (chance, mut stream) = (Chances::new(Sampling::Stochastic).of(p), stream(0));
        let dice = chance.dice(p, Sampling::Stochastic, &mut stream);
        assert!((0..1024).all(|n| dice.roll(&mut stream, n, n as f64) == p.round() * n as f64));
    }
}

#[test]
fn the_rolls_of_one_row_are_independent() {
    let (chance, mut stream) = (Chances::new(Sampling::Stochastic).of(0.3), stream(0));
    let exact = Binomial::new(0.3, 9).unwrap();
    let p_value = fit(
        0..=999,
        |digits| exact.pmf(digits / 100) * exact.pmf(digits / 10 % 10) * exact.pmf(digits % 10),
        || {
            let dice = chance.dice(0.3, Sampling::Stochastic, &mut stream);
            (0..3).fold(0.0, |digits, position| 10.0 * digits + dice.roll(&mut stream, position, 9.0))
        },
    );
    assert!(p_value > SIGNIFICANCE);
}

#[test]
fn the_bounds_and_the_exact_test_of_rejection_agree_with_the_true_mass() {
    let binomials = [64, 70, 333, 4095, 4096, 5000, 200_000]
        .into_iter()
        .flat_map(|n| [0.003, 0.011, 0.16, 0.31, 0.47, 0.5].map(|p| (n, p)));
    for (n, p) in binomials.filter(|&(n, p)| n as f64 * p >= 10.0) {
        let (exact, centre) = (Binomial::new(p, n).unwrap(), (n + 1) as f64 * p);
        let bell = bell::Bell { centre, precision: 1.0 / (centre * (1.0 - p)), skew: 1.0 - 2.0 * p };
        for k in around(centre, 4.0 * centre, n) {
            let (ratio, (estimate, slack)) = (exact.ln_pmf(k) - exact.ln_pmf(centre as u64), bell.ln_mass(k as f64));
            assert!(
                (binomial::ln_mass_ratio(n as f64, p, k as f64, centre.floor()) - ratio).abs() < 1e-8,
                "{n} {p} {k}"
            );
            assert!((estimate - bell.ln_mass_near_centre(centre.floor()) - ratio).abs() < slack + 2e-9, "{n} {p} {k}");
        }
    }
    for mean in [10.0, 10.3, 17.5, 99.9, 1234.5, 1e5] {
        let (exact, bell) =
            (Poisson::new(mean).unwrap(), bell::Bell { centre: mean, precision: 1.0 / mean, skew: 1.0 });
        for k in around(mean, 4.0 * mean, u64::MAX) {
            let (estimate, slack) = bell.ln_mass(k as f64);
            let constant = 1.0 / (24.0 * mean) - 0.5 * (std::f64::consts::TAU * mean).ln();
            assert!((estimate + constant - exact.ln_pmf(k)).abs() < slack + 2e-9, "{mean} {k}");
        }
    }
    assert!((-3000..300).map(|tenths| f64::from(tenths) / 10.0).all(|x| bell::exp_at_least(x) <= x.exp()));
}

#[test]
fn poisson_fits() {
    for (case, mean) in
        [0.001, 0.3, 0.999, 1.0, 4.0, 9.999, 10.0, 10.5, 29.5, 100.0, 4200.0, 3e7].into_iter().enumerate()
    {
        let (mut stream, exact) = (stream(case), Poisson::new(mean).unwrap());
        let p_value = fit(around(mean, mean, u64::MAX), |k| exact.pmf(k), || stream.poisson(mean));
        assert!(p_value > SIGNIFICANCE, "mean {mean}: {p_value}");
    }
}

#[test]
fn the_largest_counts_follow_their_limiting_laws() {
    let (mut stream, normal) = (stream(0), Normal::standard());
    let mut fit_normal = |mean: f64, variance: f64, draw: fn(&mut Stream) -> f64| {
        fit(0..=99, |_| 0.01, || (normal.cdf((draw(&mut stream) - mean) / variance.sqrt()) * 100.0).floor())
    };
    assert!(fit_normal(3e14, 2.1e14, |stream| stream.binomial(1e15, 0.3)) > SIGNIFICANCE);
    assert!(fit_normal(1e14, 1e14, |stream| stream.poisson(1e14)) > SIGNIFICANCE);
    assert!(fit_normal(1e13, 4e12, |stream| stream.hypergeometric(1e14, 2e13, 5e13)) > SIGNIFICANCE);
    let rare = Poisson::new(20.0).unwrap();
    assert!(fit(0..=80, |k| rare.pmf(k), || stream.binomial(1e15, 2e-14)) > SIGNIFICANCE);
}

#[test]
fn extreme_inputs_end_with_the_right_value() {
    let mut stream = stream(0);
    for _ in 0..1000 {
        assert_eq!(stream.binomial(2f64.powi(31), f64::from_bits(1)), 0.0);
        assert_eq!(stream.binomial(2f64.powi(31), f64::MIN_POSITIVE), 0.0);
        assert_eq!(stream.binomial(40.0, 1.0 + 1e-15), 40.0);
        assert_eq!(stream.binomial(40.0, -1e-17), 0.0);
        assert_eq!(stream.binomial(1e3, 1.0 - f64::EPSILON), 1e3);
        assert_eq!(stream.poisson(0.0), 0.0);
        assert_eq!(stream.poisson(2e-19), 0.0);
    }
    for mean in [f64::INFINITY, f64::NAN, -1.0] {
        assert!(std::panic::catch_unwind(|| self::stream(0).poisson(mean)).is_err());
    }
}

#[test]
fn hypergeometric_fits() {
    let cases = [
        (10, 4, 3),
        (100, 30, 24),
        (100, 30, 25),
        (100, 30, 75),
        (100, 30, 76),
        (2000, 100, 100),
        (1_000_000, 3, 400_000),
        (90_000, 60_000, 45_000),
    ];
    for (case, (total, marked, drawn)) in cases.into_iter().enumerate() {
        let mut stream = stream(case);
        let mass =
            |k| (ln_binomial(marked, k) + ln_binomial(total - marked, drawn - k) - ln_binomial(total, drawn)).exp();
        let p_value =
            fit(0..=marked.min(drawn), mass, || stream.hypergeometric(total as f64, marked as f64, drawn as f64));
        assert!(p_value > SIGNIFICANCE, "{total} {marked} {drawn}: {p_value}");
    }
}

fn split(sampling: Sampling, stream: &mut Stream, weights: &[f64], n: f64) -> Vec<f64> {
    let (mut lottery, mut counts) = (Lottery::default(), vec![0.0; weights.len()]);
    lottery.refill((0..).zip(weights.iter().copied()));
    lottery.split(sampling, stream, n, |label, count| counts[label] += count);
    counts
}

#[test]
fn multinomial_fits_jointly_and_gives_nothing_to_trailing_zeros() {
    let weights = [0.1, 0.0, 0.7, 0.2, 0.0, 0.0];
    for n in [1, 5, 28, 29, 200] {
        let mut stream = stream(n as usize);
        let mass = |pair: u64| {
            let (first, last) = (pair / (n + 1), pair % (n + 1));
            Binomial::new(0.1, n).unwrap().pmf(first) * Binomial::new(0.2 / 0.9, n - first).unwrap().pmf(last)
        };
        let p_value = fit(0..=n * (n + 1), mass, || {
            let counts = split(Sampling::Stochastic, &mut stream, &weights, n as f64);
            assert_eq!(counts[0] + counts[2] + counts[3], n as f64);
            counts[0] * (n + 1) as f64 + counts[3]
        });
        assert!(p_value > SIGNIFICANCE, "n = {n}: {p_value}");
    }
}

#[test]
fn the_quick_table_fits_also_outcomes_too_rare_for_a_slot() {
    for outcomes in [1_u32, 4, 120, 9000] {
        let weight = |label: u32| if outcomes == 4 { 1.0 } else { 0.9_f64.powi(label as i32 % 97) };
        let total: f64 = (0..outcomes).map(weight).sum();
        let shares: Vec<_> = (0..outcomes).map(|label| (label, weight(label) / total)).collect();
        let (table, mut stream, mut picks) = (QuickTable::new(&shares, outcomes), stream(0), Vec::new());
        while picks.len() < DRAWS {
            let (before, mut spare) = (picks.len(), 0);
            table.slots.pick(&mut stream, 12, |label, count| {
                if label == outcomes { spare += count as u32 } else { picks.extend((count == 1.0).then_some(label)) }
            });
            picks.extend((0..spare).map(|_| table.pick_again(&mut stream)));
            assert_eq!(picks.len(), before + 12);
        }
        if outcomes == 1 {
            assert!(picks.iter().all(|&label| label == 0));
        } else {
            let p_value = fit(0..=u64::from(outcomes) - 1, |k| shares[k as usize].1, || picks.pop().unwrap().into());
            assert!(p_value > SIGNIFICANCE, "{outcomes} outcomes: {p_value}");
        }
    }
}

/// Checks a mean and a variance to five standard errors.
fn assert_moments(mean: f64, variance: f64, mut draw: impl FnMut() -> f64) {
    let errors: Vec<f64> = (0..DRAWS).map(|_| draw() - mean).collect();
    let moment = |power| errors.iter().map(|error| error.powi(power)).sum::<f64>() / DRAWS as f64;
    assert!(moment(1).abs() < 5.0 * (variance / DRAWS as f64).sqrt(), "mean {mean} is off by {}", moment(1));
    let limit = 5.0 * ((moment(4) - moment(2).powi(2)) / DRAWS as f64).sqrt();
    assert!((moment(2) - variance).abs() < limit, "variance {} for {variance}", moment(2));
}

#[test]
fn continuous_draws_have_the_discrete_moments() {
    let mut stream = stream(0);
    for (n, p) in [(1.0001, 0.3), (1.5, 0.01), (2.0, 0.5), (40.5, 0.9), (1e6, 0.2)] {
        assert_moments(n * p, n * p * (1.0 - p), || Sampling::Continuous.binomial(&mut stream, n, p));
        let weights = [0.6 * (1.0 - p), p, 0.4 * (1.0 - p)];
        assert_moments(n * p, n * p * (1.0 - p), || split(Sampling::Continuous, &mut stream, &weights, n)[1]);
        assert_moments(n * p, n * p, || Sampling::Continuous.poisson(&mut stream, n * p));
    }
    assert_eq!(Sampling::Continuous.binomial(&mut stream, 0.8, 0.25), 0.2);
    assert_eq!(Sampling::Continuous.binomial(&mut stream, 5.0, f64::from_bits(1)), 0.0);
}

#[test]
fn random_rounding_keeps_the_mean() {
    let mut stream = stream(0);
    let mass = |k| if k == 2 { 0.7 } else { 0.3 };
    assert!(fit(2..=3, mass, || Sampling::Stochastic.count(&mut stream, 2.3)) > SIGNIFICANCE);
}

#[test]
fn real_variates_fit_far_into_their_tails() {
    use statrs::distribution::{ContinuousCDF, Exp, Gamma, Normal};
    fn fit_bins(law: &dyn ContinuousCDF<f64, f64>, [start, width]: [f64; 2], mut draw: impl FnMut() -> f64) -> f64 {
        let below = |bin: u64| law.cdf(start + width * bin as f64);
        fit(0..=199, |bin| below(bin + 1) - below(bin), || ((draw() - start) / width).floor())
    }
    let mut stream = stream(0);
    assert!(fit_bins(&Exp::new(1.0).unwrap(), [0.0, 0.2], || stream.exponential()) > SIGNIFICANCE);
    assert!(fit_bins(&Normal::standard(), [-10.0, 0.1], || stream.normal()) > SIGNIFICANCE);
    for shape in [0.3, 1.0, 2.5, 20.0] {
        let draw = || continuous::poisson(&mut stream, shape);
        assert!(fit_bins(&Gamma::new(shape, 1.0).unwrap(), [0.0, 0.4], draw) > SIGNIFICANCE, "{shape}");
    }
}

/// A seed must not change its meaning with a release of `rand`. The generator is checked against its published definition.
#[test]
fn the_generator_is_xoshiro256_plus_plus() {
    use rand::{Rng, SeedableRng};
    let mut s = [1_u64, 2, 3, 4];
    let mut generator =
        rand::rngs::Xoshiro256PlusPlus::from_seed(s.map(u64::to_le_bytes).as_flattened().try_into().unwrap());
    for _ in 0..100 {
        assert_eq!(generator.next_u64(), s[0].wrapping_add(s[3]).rotate_left(23).wrapping_add(s[0]));
        s = [s[0] ^ s[3] ^ s[1], s[1] ^ s[2] ^ s[0], s[2] ^ s[0] ^ s[1] << 17, (s[3] ^ s[1]).rotate_left(45)];
    }
}
