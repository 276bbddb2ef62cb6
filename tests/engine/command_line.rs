//! The files that `natal run` writes, and how it treats a folder.

use std::fs;
use std::process::Command;

use crate::PLAIN;
use crate::support::{NATAL, by_label, execute, execute_in, repository, run};

fn growing() -> String {
    PLAIN.replace("eggs_per_female = 2", "eggs_per_female = 4") + "[[initial]]\ngenotype = 'WT|WT'\ncount = 5\n"
}

#[test]
fn columns_keep_their_order_and_zeros_are_written() {
    let counts = run(
        growing(),
        &["--set", "record.by=['genotype', 'deme']", "--set", "run.replicates=2", "--set", "run.ticks=0"],
    )
    .counts();
    assert_eq!(
        counts,
        "replicate,tick,deme,genotype,count\n0,0,0,WT|WT,10\n0,0,0,WT|Dr,0\n0,0,0,Dr|Dr,0\n1,0,0,WT|WT,10\n1,0,0,WT|Dr,0\n1,0,0,Dr|Dr,0\n"
    );
}

#[test]
fn the_first_and_the_last_tick_are_always_recorded() {
    let sparse = ["--set", "record={ every = 2, by = [] }", "--set", "run.ticks=5"];
    assert_eq!(run(growing(), &sparse).counts(), "replicate,tick,count\n0,0,10\n0,2,40\n0,4,160\n0,5,320\n");
    let stopped =
        run(growing() + "[[hook]]\nevent = 'first'\nop = 'stop_if_above'\nthreshold = 30", &sparse).succeeded();
    assert_eq!(
        stopped.manifest()["replicates"],
        serde_json::json!([{ "replicate": 0, "ticks": 3, "ended": "stopped", "by": "hook.0" }])
    );
    assert!(
        stopped.stdout.contains("stopped by hook.0") && stopped.stdout.contains("counts.csv"),
        "{}",
        stopped.stdout
    );
    assert_eq!(stopped.counts(), "replicate,tick,count\n0,0,10\n0,2,40\n0,3,80\n");
}

#[test]
fn earlier_results_are_replaced_only_on_request_and_only_by_a_valid_run() {
    let mut outcome = run(growing(), &[]).succeeded();
    let first = outcome.file("counts.csv");
    fs::write(outcome.folder.path().join("out/notes.txt"), "mine").unwrap();
    for (arguments, status) in [
        (&["--set", "run.ticks=2"][..], 2),
        (&["--overwrite", "--set", "run.ticks=x"], 2),
        (&["--overwrite", "--set", "run.ticks=2"], 0),
    ] {
        outcome = execute_in(
            Command::new(NATAL).args(["run", "scenario.toml", "--out", "out"]).args(arguments),
            outcome.folder,
        );
        assert_eq!((outcome.status, outcome.file("counts.csv") == first), (status, status == 2));
    }
    assert_eq!(outcome.file("notes.txt"), "mine");
}

#[test]
fn without_out_each_run_gets_a_new_folder() {
    let first = execute(Command::new(NATAL).args(["run", "scenario.toml"]), growing()).succeeded();
    let second = execute_in(Command::new(NATAL).args(["run", "scenario.toml"]), first.folder).succeeded();
    assert!(second.stdout.contains("scenario-2"));
    assert!(
        ["scenario", "scenario-2"].iter().all(|name| second
            .folder
            .path()
            .join("results")
            .join(name)
            .join("counts.csv")
            .exists())
    );
}

#[test]
fn a_run_that_fails_keeps_its_records_and_exits_with_1() {
    let undefined = "[[hook]]\nevent = 'late'\nop = 'clear_sperm'\nwhen = 'sqrt(2 - tick) > 0'";
    let negative = "[[hook]]\nevent = 'late'\nop = 'scale'\nfactor = '3 - 1.25 * tick'";
    let cases = [
        ("", "run.sampling=stochastic", "past the limit"),
        ("", "run.seed=1", "past the limit"),
        (undefined, "run.seed=1", "hook.0 failed in deme 0 at tick 3"),
        (negative, "run.seed=1", "0 or more, found -0.75"),
    ];
    for (more, change, message) in cases {
        let outcome = run(growing() + more, &["--set", "run.ticks=2000", "--set", change]);
        assert!(outcome.status == 1 && outcome.stderr.contains(message), "{}", outcome.stderr);
        assert_eq!(outcome.manifest()["status"], "failed");
        let counts = by_label(&outcome.file("counts.csv"));
        assert!(counts.contains_key("0,3,male,Dr|Dr") && counts.values().all(|count| count.is_finite()));
    }
}

#[test]
fn a_key_without_effect_draws_a_warning() {
    let sexed = "chromosome=[{ name = 'x', kind = 'X', loci = [{ name = 'x', alleles = ['WT', 'Dr'] }] }, { name = 'y', kind = 'Y', loci = [{ name = 'y', alleles = ['Y'] }] }]";
    let cases: [(&[&str], &str); 8] = [
        (&["reproduction.sperm_displacement=0.1"], "reproduction.sperm_displacement"),
        (&["reproduction.laying=[0.5]"], "reproduction.laying"),
        (&["initial.0.count=[100]"], "initial.0.count"),
        (&["habitat.0={ deme = 0, competition.carrying_capacity = 10 }"], "habitat.0.competition.carrying_capacity"),
        (&["space.demes=2", "migration={ rate = [0.5], adjacency = [[0, 1], [1, 0]] }"], "migration.rate"),
        (
            &[sexed, "hook.0={ event = 'first', op = 'set_param', param = 'sex_ratio', value = 'sex_ratio / 2' }"],
            "hook.0.param",
        ),
        (
            &[sexed, "fitness.0={ affects = 'viability', sex = 'male', genotype = 'Dr|Dr', value = 0 }"],
            "fitness.0.genotype",
        ),
        (
            &[sexed, "fitness.0={ affects = 'attractiveness', genotype = '*', chooser = 'WT|Y', value = 0 }"],
            "fitness.0.chooser",
        ),
    ];
    for (changes, key) in cases {
        let stderr =
            run(growing(), &changes.iter().flat_map(|change| ["--set", change]).collect::<Vec<_>>()).succeeded().stderr;
        assert!(stderr.starts_with(&format!("warning: {key}: this has no effect")), "{key}: {stderr}");
    }
    assert_eq!(run(growing(), &[]).succeeded().stderr, "");
}

/// `stored/format-1` was written by the first release, and must never be edited.
#[test]
fn a_scenario_and_its_results_of_format_1_still_open() {
    let stored = |name: &str| fs::read_to_string(repository("tests/engine/stored/format-1").join(name)).unwrap();
    let manifest: serde_json::Value = serde_json::from_str(&stored("run.json")).unwrap();
    for scenario in [stored("scenario.toml"), toml::to_string(&manifest["scenario"]).unwrap()] {
        let outcome = run(scenario, &[]).succeeded();
        assert!(manifest.as_object().unwrap().keys().all(|key| outcome.manifest().get(key).is_some()));
        assert_eq!(outcome.manifest()["replicates"], manifest["replicates"]);
        let (found, expected) = (by_label(&outcome.counts()), by_label(&stored("counts.csv")));
        assert!(found.keys().eq(expected.keys()));
        found
            .values()
            .zip(expected.values())
            .for_each(|(&found, &expected)| crate::support::assert_close(found, expected, 1e-10));
    }
}

#[test]
fn the_readmes_drive_spreads_from_the_centre() {
    let scenario = fs::read(repository("examples/spread.toml")).unwrap();
    let counts =
        by_label(&run(scenario, &["--seed", "1", "--set", "run.ticks=20", "--set", "record.every=20"]).counts());
    assert!(counts["0,20,5100,WT|WT"] < 50.0 && counts["0,20,0,WT|WT"] > 800.0 && counts["0,20,0,Dr|Dr"] == 0.0);
}

#[test]
fn flags_give_the_size_of_a_run() {
    let by_keys = run(PLAIN, &["--set", "run.ticks=3", "--set", "run.replicates=2"]).counts();
    assert!(by_keys.contains("\n1,3,"));
    assert_eq!(run(PLAIN, &["--ticks", "3", "--replicates", "2"]).counts(), by_keys);
}
