//! Extending runs, and what `natal resume` refuses.

use std::fs;

use crate::support::{Outcome, run};
use crate::{DRIVE, TOADS, assert_same_files, copy_folder, files};

fn saved(scenario: &str) -> Outcome {
    run(scenario, &["--checkpoint-every", "3"]).succeeded()
}

#[test]
fn an_extended_run_equals_a_run_of_that_length() {
    // The first lengths end between records, where a longer run has none.
    for (scenario, key, lengths) in [(DRIVE, "ticks", ["10", "16", "31"]), (TOADS, "until", ["1.2", "2", "3.3"])] {
        for flags in [&["--checkpoint-every", "3"][..], &[]] {
            let set = |length: &str| format!("run.{key}={length}");
            let mut grown = run(scenario, &[&["--set", &set(lengths[0])], flags].concat()).succeeded();
            assert_eq!(grown.out().join("checkpoint").exists(), !flags.is_empty());
            for length in &lengths[1..] {
                grown = grown.then(&["resume", "out", &format!("--{key}"), length]).succeeded();
                assert_eq!(grown.stderr.contains("starts again"), flags.is_empty(), "{}", grown.stderr);
                assert_same_files(&grown.out(), &run(scenario, &["--set", &set(length)]).out());
            }
            grown = grown.then(&["resume", "out", "--replicates", "14"]).succeeded();
            assert_same_files(
                &grown.out(),
                &run(scenario, &["--set", &set(lengths[2]), "--set", "run.replicates=14"]).out(),
            );
        }
    }
}

#[test]
fn a_run_can_only_grow() {
    let outcome = saved(DRIVE);
    let before = files(&outcome.out());
    let outcome = outcome.then(&["resume", "out", "--ticks", "29"]).refused("cannot shrink from 30 to 29");
    let outcome = outcome.then(&["resume", "out", "--until", "40"]).refused("a larger run.ticks or run.replicates");
    let outcome = outcome.then(&["resume", "out", "--set", "record.every=1"]).refused("nothing else can change");
    let outcome = outcome.then(&["resume", "elsewhere"]).refused("elsewhere has no checkpoint and no run.json");
    assert!(files(&outcome.out()) == before);
}

#[test]
fn damage_to_any_file_is_refused_by_its_name() {
    let mut outcome = saved(DRIVE);
    let (before, checkpoint) = (files(&outcome.out()), outcome.out().join("checkpoint"));
    for (name, good) in files(&checkpoint) {
        let flipped = (0..good.len()).step_by(good.len() / 9).map(|at| {
            let mut bytes = good.clone();
            bytes[at] ^= 0x10;
            bytes
        });
        for bytes in flipped.chain([Vec::new(), good[..good.len() - 1].to_vec()]) {
            fs::write(checkpoint.join(&name), bytes).unwrap();
            outcome = outcome.then(&["resume", "out", "--ticks", "40"]).refused(&name).refused("damaged");
        }
        fs::remove_file(checkpoint.join(&name)).unwrap();
        outcome = outcome.then(&["resume", "out"]).refused(&name);
        fs::write(checkpoint.join(&name), good).unwrap();
    }
    assert!(files(&outcome.out()) == before);
    outcome.then(&["resume", "out"]).succeeded();
}

#[test]
fn a_checkpoint_of_another_scenario_is_refused_with_the_key() {
    let (outcome, other) = (saved(DRIVE), saved(&DRIVE.replace("0.99", "0.9")));
    copy_folder(&other.out().join("checkpoint"), &outcome.out().join("checkpoint"));
    outcome.then(&["resume", "out"]).refused("from another scenario").refused("`inheritance.0.conversion`");
}

#[test]
fn an_edited_scenario_file_draws_a_warning_and_changes_nothing() {
    let outcome = saved(DRIVE);
    fs::write(outcome.folder.path().join("scenario.toml"), DRIVE.replace("0.99", "0.5")).unwrap();
    let outcome = outcome.then(&["resume", "out", "--ticks", "33"]).succeeded();
    assert!(outcome.stderr.contains("scenario.toml has changed"), "{}", outcome.stderr);
    assert_same_files(&outcome.out(), &run(DRIVE, &["--set", "run.ticks=33"]).out());
}

#[test]
fn overwriting_leaves_nothing_of_the_earlier_run() {
    let again = ["run", "scenario.toml", "--out", "out", "--format", "parquet", "--no-report", "--overwrite"];
    let outcome = saved(DRIVE).then(&again).succeeded();
    assert!(!outcome.out().join("checkpoint").exists());
    assert_same_files(&outcome.out(), &run(DRIVE, &again[4..]).out());
}

#[test]
fn a_run_whose_extension_failed_can_be_had_back() {
    let growing = ["--set", "competition={ law = 'none' }", "--set", "run.ticks=3"];
    for flags in [&["--checkpoint-every", "2"][..], &[]] {
        let failed = run(DRIVE, &[&growing, flags].concat()).succeeded().then(&["resume", "out", "--ticks", "2000"]);
        assert!(failed.status == 1 && failed.stderr.contains("smaller run back"), "{}", failed.stderr);
        let back = failed.then(&["resume", "out", "--ticks", "3"]).succeeded();
        assert_same_files(&back.out(), &run(DRIVE, &growing).out());
        assert_eq!(back.out().join("checkpoint").exists(), !flags.is_empty());
    }
}

#[test]
fn resuming_leaves_files_that_the_run_does_not_write() {
    let (outcome, names) = (saved(DRIVE), ["counts.parquet", "individuals.csv", "values.csv"]);
    names.iter().for_each(|name| fs::write(outcome.out().join(name), "mine").unwrap());
    let (counts, link) = (outcome.file("counts.csv"), outcome.out().join("kept.csv"));
    fs::hard_link(outcome.out().join("counts.csv"), link).unwrap();
    let outcome = outcome.then(&["resume", "out", "--ticks", "40"]).succeeded();
    assert_eq!(names.map(|name| outcome.file(name)), ["mine"; 3]);
    assert_eq!(outcome.file("kept.csv"), counts);
}
