//! The population engine as a whole, through the command line and the library.

#[path = "../support/mod.rs"]
mod support;

mod cases;
mod command_line;
mod errors;
mod limits;
mod migration;
mod ops;
mod reference;
mod reproducible;
mod stages;

use natal::prelude::*;

/// One locus, discrete generations and no competition: the least that a scenario needs. Tests add to it.
const PLAIN: &str = r#"[run]
ticks = 1
sampling = "deterministic"
seed = 1

[[chromosome]]
name = "chr1"
loci = [{ name = "locus", alleles = ["WT", "Dr"] }]

[life]
generations = "discrete"

[reproduction]
eggs_per_female = 2
"#;

/// The keys that make `PLAIN` overlap, with adults of ages 1 to 3.
const OVERLAPPING: [&str; 3] = ["life.generations=overlapping", "life.ages=4", "life.adult_age=1"];
const MODES: [&str; 3] = ["deterministic", "stochastic", "continuous"];

/// `PLAIN` with more tables, and changes as for `--set`.
fn scenario(more: &str, changes: &[&str]) -> Scenario {
    let mut scenario = Scenario::parse(&format!("{PLAIN}{more}")).unwrap();
    changes.iter().for_each(|change| scenario.document_mut().assign(change).unwrap());
    scenario
}

fn simulation(more: &str, changes: &[&str]) -> Simulation {
    Simulation::new::<Standard>(&scenario(more, changes)).unwrap()
}

/// The mean and the variance of a sample, each with its standard error.
fn moments(values: &[f64]) -> [(f64, f64); 2] {
    let n = values.len() as f64;
    let mean = values.iter().sum::<f64>() / n;
    let central = |power| values.iter().map(|value| (value - mean).powi(power)).sum::<f64>() / n;
    [(mean, (central(2) / n).sqrt()), (central(2), ((central(4) - central(2).powi(2)).max(0.0) / n).sqrt())]
}

/// Checks a sample's mean and variance against theory, to 4.5 standard errors.
#[track_caller]
fn assert_moments(values: &[f64], mean: f64, variance: f64) {
    for ((found, error), expected) in moments(values).into_iter().zip([mean, variance]) {
        assert!((found - expected).abs() <= 4.5 * error + 1e-9, "found {found} ± {error}, expected {expected}");
    }
}
