//! Compiled hooks and lifecycles, as a user's crate meets them.
// Generated code must pass the strictest lints that a user is likely to ask for.
#![warn(clippy::pedantic)]
#![allow(clippy::float_cmp, reason = "the tests compare counts that are exact")]

#[path = "../support/mod.rs"]
#[allow(clippy::pedantic)]
mod support;

mod allocation;
mod behaviour;
mod examples;
mod hygiene;
mod library;
mod twins;

use natal::prelude::*;

const MODES: [&str; 3] = ["deterministic", "stochastic", "continuous"];

/// The tutorial's grid of 25 demes, with changes as for `--set`.
fn valley(changes: &[&str]) -> Scenario {
    changed(include_str!("../../examples/valley.toml"), changes)
}

/// The tutorial's single population.
fn pond(changes: &[&str]) -> Scenario {
    changed(include_str!("../../examples/pond.toml"), changes)
}

fn changed(text: &str, changes: &[&str]) -> Scenario {
    let mut scenario = Scenario::parse(text).unwrap();
    for change in ["run.seed=1", "run.ticks=8"].iter().chain(changes) {
        scenario.document_mut().assign(change).unwrap();
    }
    scenario
}

fn finished<L: Lifecycle>(scenario: &Scenario) -> Simulation {
    let mut simulation = Simulation::new::<L>(scenario).unwrap();
    simulation.run().unwrap();
    simulation
}

/// After a change of wording, run `TRYBUILD=overwrite cargo test --test hooks` and read the diff.
#[test]
fn each_mistake_gives_one_error() {
    trybuild::TestCases::new().compile_fail("tests/hooks/ui/*.rs");
    for entry in std::fs::read_dir(support::repository("tests/hooks/ui")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|ending| ending == "stderr") {
            let messages = std::fs::read_to_string(&path).unwrap();
            assert_eq!(messages.lines().filter(|line| line.starts_with("error")).count(), 1, "{}", path.display());
        }
    }
}
