//! The reaction-diffusion engine. Every test is seeded, and every expected value comes from theory or from a plain
//! implementation in the test.

mod command_line;
mod compiled;
mod individuals;
mod known_answers;
mod lattice;
mod reconciliation;
mod refusals;
#[path = "../support/mod.rs"]
mod support;
mod well_mixed;

use natal::Scenario;
use natal::reactions::Simulation;

/// How many standard errors an estimate may be off. Chance alone does that once in 16,000 checks.
const ERRORS: f64 = 4.0;

fn seeded(file: &str) -> Scenario {
    let mut scenario = Scenario::parse(file).unwrap();
    scenario.set("run.seed", 1).unwrap();
    scenario
}

fn start(file: &str) -> Simulation {
    Simulation::new(&seeded(file)).unwrap()
}

fn finished(file: &str) -> Simulation {
    let mut simulation = start(file);
    simulation.run().unwrap();
    simulation
}

/// What `read` finds at the end of each replicate.
fn replicated<T>(mut simulation: Simulation, replicates: u64, read: impl Fn(&Simulation) -> T) -> Vec<T> {
    let one = |replicate| {
        simulation.restart(replicate).and_then(|()| simulation.run()).unwrap();
        read(&simulation)
    };
    (0..replicates).map(one).collect()
}

fn final_totals(file: &str, species: &str, replicates: u64) -> Vec<f64> {
    replicated(start(file), replicates, |simulation| simulation.total(species).unwrap())
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Holds the mean of independent values to `expected`, within [`ERRORS`] of their own standard errors.
#[track_caller]
fn assert_mean(values: &[f64], expected: f64) {
    let (found, n) = (mean(values), values.len() as f64);
    let error = (values.iter().map(|value| (value - found).powi(2)).sum::<f64>() / n / n).sqrt();
    assert!((found - expected).abs() <= ERRORS * error, "found {found} ± {error}, expected {expected}");
}

#[track_caller]
fn assert_covariance(a: &[f64], b: &[f64], expected: f64) {
    let (mean_a, mean_b) = (mean(a), mean(b));
    assert_mean(&a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).collect::<Vec<_>>(), expected);
}

#[track_caller]
fn assert_moments(values: &[f64], mean: f64, variance: f64) {
    assert_mean(values, mean);
    assert_covariance(values, values, variance);
}

/// Holds a count to the binomial distribution of `n` and `p`.
#[track_caller]
fn assert_binomial(found: f64, n: f64, p: f64) {
    let error = (n * p * (1.0 - p)).sqrt();
    assert!((found - n * p).abs() <= ERRORS * error, "found {found}, expected {} ± {error}", n * p);
}

/// The x and the y of each particle, measured from the cell in `[row, col]`.
fn displacements(simulation: &Simulation, species: &str, from: [usize; 2], spacing: f64) -> [Vec<f64>; 2] {
    let (mut xs, mut ys) = (Vec::new(), Vec::new());
    for ((row, col), &count) in simulation.counts(species).unwrap().indexed_iter() {
        xs.extend(std::iter::repeat_n((col as f64 - from[1] as f64) * spacing, count as usize));
        ys.extend(std::iter::repeat_n((row as f64 - from[0] as f64) * spacing, count as usize));
    }
    [xs, ys]
}

/// The keys that make a species only counted, and tracked.
const BOTH_KINDS: [&str; 2] = ["tracked = false", "tracked = true, max_individuals = 200000"];
