//! The lists and ranges of `--vary`.

use std::process::Command;

use natal::rand::RngExt;

use crate::support::{NATAL, Outcome, execute, number, table};
use crate::{Rng, damage, fuzz, gap, pick};

const SCENARIO: &str = r#"
run = { ticks = 0, seed = 1 }
chromosome = [{ name = "chr1", loci = [{ name = "locus", alleles = ["WT"] }] }]
life.generations = "discrete"
reproduction.eggs_per_female = 2
parameters.p = 0
"#;

fn sweep(vary: &str, more: &[&str]) -> Outcome {
    let words = ["sweep", "scenario.toml", "--out", "out", "--no-report", "--threads", "1", "--vary", vary];
    execute(Command::new(NATAL).args(words).args(more), SCENARIO)
}

fn values(outcome: &Outcome, key: &str) -> Vec<f64> {
    table(&outcome.out(), "points.csv").iter().map(|row| number(row, key).unwrap()).collect()
}

/// Evenly spaced decimals, which are worked out in whole numbers.
fn spaced(rng: &mut Rng) -> (String, Vec<f64>) {
    let (from, count, power) = (rng.random_range(-999..999), rng.random_range(2..12), rng.random_range(-30..30));
    let step = rng.random_range(1..99) * pick(rng, &[-1, 1]);
    let all: Vec<String> = (0..count).map(|at| format!("{}e{power}", from + at * step)).collect();
    let range = format!("{}{}:{}{}", all[0], gap(rng), gap(rng), all[all.len() - 1]);
    let text = pick(rng, &[all.join(", "), format!("{range},n={count}"), format!("{range}, step={step}e{power}")]);
    (text, all.iter().map(|number| number.parse().unwrap()).collect())
}

#[test]
fn generated_ones_give_exactly_their_decimals() {
    fuzz(40, spaced, |(text, expected)| {
        assert_eq!(&values(&sweep(&format!("parameters.p={text}"), &[]).succeeded(), "parameters.p"), expected);
    });
}

#[test]
fn a_wild_range_stays_between_its_ends_or_is_refused() {
    let make = |rng: &mut Rng| {
        let [from, to, step] = [(); 3].map(|()| pick(rng, &damage::NUMBERS));
        let spacing = pick(rng, &["", ",log", ",n=4", ",n=4,log", ",n=1e30", &format!(",step={step}")]).to_owned();
        let more = pick(rng, &[&[][..], &["--hypercube", "5"]]);
        (pick(rng, &["parameters.p", "parameters.p", "record.every"]), [from, to], spacing, more)
    };
    fuzz(120, make, |(key, [from, to], spacing, more)| {
        let outcome = sweep(&format!("{key}={from}:{to}{spacing}"), more);
        if outcome.status != 2 {
            let [from, to] = [from, to].map(|end| end.parse::<f64>().unwrap());
            let found = values(&outcome.succeeded(), key);
            assert!(found.iter().all(|value| (from.min(to)..=from.max(to)).contains(value)), "{found:?}");
        }
    });
}

#[test]
fn a_damaged_list_runs_or_is_refused() {
    let make = |rng: &mut Rng| {
        let lists = ["parameters.p=.5,'max(1, 2)',1e3", "record.by=[],['sex', \"age\"]", "name=R',\"a, \\\"b\\\"\",é"];
        let list = pick(rng, &lists);
        damage::text(rng, list).replace('\0', "")
    };
    fuzz(60, make, |vary| {
        let outcome = sweep(vary, &[]);
        assert!([0, 2].contains(&outcome.status), "{}", outcome.stderr);
    });
}
