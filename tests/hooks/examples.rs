//! The tutorial's programs, and a crate from `natal new`, each built and run as a user would.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{NATAL, Outcome, assert_close, by_label, execute, repository};

fn cargo(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder).args(arguments);
    command
}

fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each example's program. After a plain `cargo test` they are built already.
static PROGRAMS: LazyLock<BTreeMap<String, PathBuf>> = LazyLock::new(|| {
    let messages =
        stdout_of(&mut cargo(&repository(""), &["build", "--workspace", "--examples", "--message-format=json"]));
    let program = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        Some((message["target"]["name"].as_str()?.to_owned(), message["executable"].as_str()?.into()))
    };
    messages.lines().filter_map(program).collect()
});

fn example(name: &str, scenario: &str, changes: &[&str]) -> Outcome {
    let mut command = Command::new(&PROGRAMS[name]);
    command
        .args(["run", "scenario.toml", "--out", "out", "--seed", "1"])
        .args(changes.iter().flat_map(|change| ["--set", change]));
    execute(&mut command, fs::read(repository(&format!("examples/{scenario}.toml"))).unwrap())
}

const EXPECTED: &str = "run.sampling=deterministic";

#[test]
fn the_campaign_releases_into_deme_3_sprays_and_stops() {
    let counts = by_label(
        &example("campaign", "valley", &[EXPECTED, "migration.rate=0", "record.by=['deme', 'sex', 'age', 'genotype']"])
            .counts(),
    );
    assert_close(counts["0,1,3,male,3,Dr|Dr"], 500.0 * 0.6, 1e-12);
    assert_eq!(counts["0,1,2,male,3,Dr|Dr"], 0.0);
    let crowded = by_label(
        &example(
            "campaign",
            "valley",
            &[EXPECTED, "migration.rate=0", "initial.0.count=2000", "record.by=['deme', 'sex', 'age']"],
        )
        .counts(),
    );
    assert_close(crowded["0,1,2,female,3"], 0.7 * crowded["0,1,1,female,3"], 1e-12);
    let stopped = example("campaign", "valley", &["initial.0.sex=male"]).succeeded();
    assert_eq!(stopped.manifest()["replicates"][0]["by"], "hook `stop_when_gone`");
    assert_eq!(example("campaign", "pond", &[]).status, 2, "a pond has no deme 3");
    for (scenario, status) in [("pond", 2), ("valley", 0)] {
        let file = repository(&format!("examples/{scenario}.toml"));
        assert_eq!(execute(Command::new(&PROGRAMS["campaign"]).arg("check").arg(file), "").status, status);
    }
}

#[test]
fn the_first_hook_releases_at_tick_5() {
    let counts = by_label(&example("first_hook", "pond", &[EXPECTED]).counts());
    assert_eq!((counts["0,5,male,Dr|Dr"], counts["0,6,male,Dr|Dr"]), (0.0, 200.0 * 0.6));
}

#[test]
fn releases_reach_the_chosen_demes_and_their_size_needs_no_rebuild() {
    let counts =
        by_label(&example("chosen_demes", "valley", &["migration.rate=0", "parameters.release_size=5000"]).counts());
    let reached: Vec<usize> = (0..25).filter(|deme| counts[&format!("0,1,{deme},Dr|Dr")] > 2500.0).collect();
    assert_eq!(reached, [0, 1, 2, 3, 4, 12]);
}

#[test]
fn the_adaptive_campaign_waits_six_ticks_and_ends_when_the_drive_is_common() {
    let ticks_of_releases = |size: &str| -> Vec<u64> {
        let values =
            example("adaptive_campaign", "valley", &[EXPECTED, size, "run.ticks=20"]).succeeded().file("values.csv");
        assert!(values.starts_with("replicate,tick,deme,name,value\n"));
        values
            .lines()
            .filter(|row| row.contains(",12,released,"))
            .map(|row| row.split(',').nth(1).unwrap().parse().unwrap())
            .collect()
    };
    assert_eq!(ticks_of_releases("parameters.release_size=0.01"), [0, 6, 12, 18]);
    assert_eq!(ticks_of_releases("parameters.release_size=5000"), [0]);
}

#[test]
fn the_custom_stage_eats_its_share() {
    // Five fish have an appetite of 250, and there are 1,000 larvae.
    let values = by_label(&example("custom_stage", "pond", &[EXPECTED]).succeeded().file("values.csv"));
    assert_close(values["0,0,0,eaten"], 200.0, 1e-12);
}

#[test]
fn the_landscape_rule_stops_the_first_time_that_nearly_all_carry() {
    let outcome = example("landscape_rule", "valley", &[]).succeeded();
    let shares: Vec<f64> = outcome
        .file("values.csv")
        .lines()
        .skip(1)
        .map(|row| row.rsplit(',').next().unwrap().parse().unwrap())
        .collect();
    assert_eq!(shares.iter().position(|&share| share > 0.95), Some(shares.len() - 1));
    assert_eq!(outcome.manifest()["replicates"][0]["ticks"], shares.len());
}

#[test]
fn the_library_example_ends_with_the_drive_in_the_lead() {
    let lines = stdout_of(&mut Command::new(&PROGRAMS["library"]));
    let counts: Vec<f64> = lines.lines().map(|line| line.split_once(' ').unwrap().1.parse().unwrap()).collect();
    assert!(counts.len() == 3 && counts[2] > 10.0 * counts[0], "{lines}");
}

#[test]
fn a_new_crate_builds_runs_and_passes_its_test() {
    let made = execute(Command::new(NATAL).args(["new", "My Model"]), "").succeeded();
    let folder = made.folder.path().join("My Model");
    let build = |arguments: &[&str]| {
        let mut command = cargo(&folder, &["--offline"]);
        command
            .args(arguments)
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("new"))
            .env("CARGO_PROFILE_DEV_DEBUG", "0");
        command
    };
    let run = [
        "run",
        "--",
        "run",
        "scenario.toml",
        "--out",
        "out",
        "--overwrite",
        "--set",
        EXPECTED,
        "--set",
        "record.by=['genotype']",
    ];
    let result = |name: &str| fs::read_to_string(folder.join("out").join(name)).unwrap();
    stdout_of(&mut build(&run));
    // 50 of 550 fathers are released, and the population is at its capacity of 1,000.
    assert_close(by_label(&result("counts.csv"))["0,1,WT|Dr"], 1000.0 / 11.0, 1e-12);
    assert!(stdout_of(&mut build(&["test"])).contains("1 passed"));

    // Specialised, it is rebuilt when its scenario changes; and a hook's panic keeps the records so far.
    let edit = |file: &str, old: &str, new: &str| {
        fs::write(folder.join(file), fs::read_to_string(folder.join(file)).unwrap().replace(old, new)).unwrap();
    };
    edit("src/main.rs", "hooks: [release],", "hooks: [release], scenario: \"scenario.toml\",");
    edit("src/main.rs", "deme.add(", "assert!(deme.tick() < 2);\ndeme.add(");
    let failed = build(&run[..run.len() - 4]).output().unwrap();
    assert!(
        failed.status.code() == Some(1)
            && String::from_utf8_lossy(&failed.stderr).contains("hook `release` failed in deme 0 at tick 2")
    );
    assert!(by_label(&result("counts.csv")).contains_key("0,2,male,Dr|Dr"));
    edit("scenario.toml", "Dr\"", "Drive\"");
    assert!(
        String::from_utf8_lossy(&build(&["check"]).output().unwrap().stderr)
            .contains("scenario.toml has no allele `Dr`")
    );

    assert_eq!(crate::support::execute_in(Command::new(NATAL).args(["new", "My Model"]), made.folder).status, 2);
}

#[test]
fn the_manual_shows_the_examples_as_they_are() {
    let manual = fs::read_to_string(repository("docs/hooks.md")).unwrap();
    for name in ["first_hook", "chosen_demes", "adaptive_campaign", "custom_stage", "landscape_rule"] {
        let source = fs::read_to_string(repository(&format!("examples/{name}.rs"))).unwrap();
        let code = source.split_once("::*;").unwrap().1.split_once("fn main").unwrap().0;
        assert!(manual.contains(code.trim()), "docs/hooks.md differs from {name}.rs");
    }
}
