//! Folders that earlier releases wrote. They must never be edited.

use std::process::Command;

use tempfile::TempDir;

use crate::support::{NATAL, execute_in, repository, run};
use crate::{copy_folder, files};

#[test]
fn checkpoints_of_format_1_give_their_records_back_and_go_on() {
    for (name, longer) in [("population", ["--ticks", "40"]), ("reactions", ["--until", "2"])] {
        let (stored, folder) = (repository("tests/results/stored/format-1").join(name), TempDir::new().unwrap());
        copy_folder(&stored, &folder.path().join("out"));
        let outcome = execute_in(Command::new(NATAL).args(["report", "out"]), folder).succeeded();
        let outcome = outcome.then(&["resume", "out"]).succeeded();
        assert!(outcome.stderr.contains("another build"), "{}", outcome.stderr);
        let found = files(&outcome.out());
        for (name, bytes) in files(&stored).into_iter().filter(|(name, _)| name.ends_with(".csv")) {
            assert!(found[&name] == bytes, "{name} differs");
        }
        let before = outcome.file("counts.csv");
        let after = outcome.then(&[&["resume", "out"], &longer[..]].concat()).counts();
        // Tick 30 was recorded only because it was the last.
        let mut kept = before.lines().filter(|line| line.split(',').nth(1) != Some("30"));
        assert!(after.len() > before.len() && kept.all(|line| after.contains(line)));
    }
}

#[test]
fn an_interrupted_run_of_format_1_goes_on_from_its_state() {
    let (stored, folder) = (repository("tests/results/stored/format-1/interrupted"), TempDir::new().unwrap());
    copy_folder(&stored, &folder.path().join("out"));
    let outcome = execute_in(Command::new(NATAL).args(["resume", "out"]), folder).succeeded();
    assert_eq!(outcome.manifest()["replicates"][0]["ticks"], 50_000);
    assert!(outcome.counts().as_bytes().starts_with(&files(&stored)["counts.csv"]));
}

#[test]
fn scenarios_of_format_1_still_run() {
    for name in ["population.toml", "reactions.toml"] {
        let scenario = std::fs::read(repository("tests/results/stored/format-1").join(name)).unwrap();
        let outcome = run(scenario, &["--set", "run.replicates=1"]).succeeded();
        assert_eq!(outcome.manifest()["status"], "finished");
    }
}
