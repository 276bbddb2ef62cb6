//! What a seed promises.

use std::fs::read_to_string;
use std::process::Command;

use crate::support::{NATAL, execute, repository, run};
use crate::{MODES, PLAIN};

fn case(name: &str) -> String {
    read_to_string(repository(&format!("tests/engine/cases/{name}.toml"))).unwrap()
}

fn counts(scenario: &str, mode: &str, more: &[&str]) -> String {
    run(scenario, &[&["--seed", "5", "--set", &format!("run.sampling={mode}")], more].concat()).counts()
}

/// A ring of demes with links that skip, large enough for threads.
fn network() -> String {
    let row = |from: usize| {
        (0..300)
            .map(|to| if [1, 7, 150].contains(&((to + 300 - from) % 300)) { "0.3" } else { "0" })
            .collect::<Vec<_>>()
            .join(",")
    };
    let matrix: Vec<String> = (0..300).map(|from| format!("[{}]", row(from))).collect();
    let space = format!("[space]\ndemes = 300\n[migration]\nrate = 0.3\nadjacency = [{}]\n", matrix.join(","));
    case("mosquito_homing").replace("ticks = 40", "ticks = 3").replace("by = [\"sex\", \"age\",", "by = [\"deme\",")
        + &space
}

/// Scenarios that take each parallel path: bands with and without edges, a network, and replicates side by side.
fn parallel_runs() -> Vec<(String, Vec<&'static str>)> {
    let large = ["--set", "space.rows=37", "--set", "space.cols=23", "--set", "run.ticks=5"];
    vec![
        (case("hex_wrapped_mosquitoes"), large.to_vec()),
        (case("grid_edges_adjusted"), [&large[..], &["--set", "record.by=[\"genotype\"]"]].concat()),
        (network(), vec![]),
        (case("mosquito_releases"), vec!["--set", "run.replicates=40"]),
    ]
}

#[test]
fn threads_change_no_byte() {
    for (scenario, changes) in parallel_runs() {
        for mode in MODES {
            let [one, two, seven] = ["1", "2", "7"]
                .map(|threads| counts(&scenario, mode, &[&changes[..], &["--threads", threads]].concat()));
            assert!(one == two && one == seven, "{mode} {changes:?}");
        }
    }
}

#[test]
fn vector_instructions_change_no_byte() {
    for (scenario, changes) in parallel_runs() {
        for mode in MODES {
            let mut portable = Command::new(NATAL);
            portable.env("NATAL_PORTABLE", "1").args(["run", "scenario.toml", "--out", "out", "--seed", "5", "--set"]);
            let portable = execute(portable.arg(format!("run.sampling={mode}")).args(&changes), &scenario).counts();
            assert!(portable == counts(&scenario, mode, &changes), "{mode} {changes:?}");
        }
    }
}

#[test]
fn a_space_of_one_deme_is_the_panmictic_run() {
    let spaces = [
        "[space]\ndemes = 1\n[migration]\nrate = 0.3\nadjacency = [[1]]",
        "[space]\ngrid = 'hex'\nrows = 1\ncols = 1\nwrap = true\n[migration]\nrate = 0.3\nkernel = { size = 3, sigma = 1 }",
    ];
    for (mode, space) in MODES.into_iter().flat_map(|mode| spaces.map(|space| (mode, space))) {
        let panmictic = case("mosquito_releases");
        assert!(counts(&panmictic, mode, &[]) == counts(&format!("{panmictic}\n{space}"), mode, &[]), "{mode} {space}");
    }
}

#[test]
fn seeds_and_replicates_differ_in_every_random_mode() {
    for mode in ["stochastic", "continuous"] {
        let scenario = case("mosquito_homing").replace("deterministic", mode);
        assert_ne!(run(&scenario, &["--seed", "1"]).counts(), run(&scenario, &["--seed", "2"]).counts());
        let (alone, both) = (counts(&scenario, mode, &[]), counts(&scenario, mode, &["--set", "run.replicates=2"]));
        let second = both.strip_prefix(&alone).expect("more replicates leave the first as it was");
        assert!(!second.lines().map(|row| &row[1..]).eq(alone.lines().skip(1).map(|row| &row[1..])));
    }
}

#[test]
fn a_drawn_seed_is_printed_and_recorded_and_repeats_the_run() {
    let scenario = PLAIN.replace("seed = 1", "").replace("deterministic", "stochastic")
        + "[[initial]]\ngenotype = 'WT|Dr'\ncount = 900";
    let first = run(&scenario, &[]).succeeded();
    let seed = first.manifest()["seed"].to_string();
    assert!(first.stderr.contains(&seed) && first.stdout.contains(&seed));
    assert_eq!(first.counts(), run(&scenario, &["--seed", &seed]).counts());
}

#[test]
fn the_resolved_scenario_repeats_the_run() {
    for name in
        ["hex_wrapped_mosquitoes", "mosquito_releases", "discrete_homing", "discrete_linked_loci", "islands_adjacency"]
    {
        let first = run(case(name), &["--set", "run.sampling=stochastic"]).succeeded();
        let resolved = toml::to_string(&first.manifest()["scenario"]).unwrap();
        assert!(first.counts() == run(resolved, &[]).counts(), "{name}");
    }
}

#[test]
fn a_restart_leaves_nothing_of_the_last_replicate() {
    use natal::prelude::*;
    let mut scenario = Scenario::parse(&case("mosquito_releases")).unwrap();
    scenario.set("run.sampling", "stochastic").unwrap().set("run.seed", 1).unwrap();
    let [fresh, used] = [0, 25].map(|earlier_ticks| {
        let mut simulation = Simulation::new::<Standard>(&scenario).unwrap();
        (0..earlier_ticks).try_for_each(|_| simulation.step().map(drop)).unwrap();
        simulation.restart(3).and_then(|()| simulation.run()).unwrap();
        simulation
    });
    assert!(fresh.counts() == used.counts() && fresh.sperm() == used.sperm());
}
