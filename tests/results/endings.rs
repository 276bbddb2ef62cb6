//! Runs that are killed, interrupted or out of disk, and then resumed.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use natal::prelude::*;
use natal::rand::rngs::Xoshiro256PlusPlus;
use natal::rand::{RngExt, SeedableRng};
use natal_runtime::job::Program;
use tempfile::TempDir;

use crate::support::{NATAL, Outcome, execute, execute_in, run};
use crate::{DRIVE, TOADS, assert_same_files};

#[hook(event = "first")]
fn top_up(deme: &mut Deme, #[select(age = 1, genotype = "WT|WT")] wild: &Selection, #[state] past: &mut Vec<f64>) {
    past.push(deme.count(wild));
    let remembered = past.iter().sum::<f64>();
    deme.add(wild, remembered % 7.0);
    deme.record("remembered", remembered);
}

#[hook(event = "landscape")]
fn survey(landscape: &mut Landscape, #[state] visits: &mut u64) {
    *visits += 1;
    landscape.record("visits", *visits as f64);
}

lifecycle! {
    struct Remembering {
        hooks: [top_up, survey],
    }
}

/// This test program serves as a `natal` with those hooks, when it is given a command line in `WORDS`.
#[test]
#[ignore = "the other tests start it"]
fn program_with_hooks() {
    let Ok(words) = std::env::var("WORDS") else { return };
    let words = ["natal"].into_iter().chain(words.split(' ')).map(OsString::from).collect();
    std::process::exit(natal::__host::main(Program::of_lifecycle::<Remembering, Standard>(), words).into());
}

fn with_hooks(words: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", "endings::program_with_hooks", "--ignored"]).env("WORDS", words);
    command
}

fn stock(words: &str) -> Command {
    let mut command = Command::new(NATAL);
    command.args(words.split(' '));
    command
}

fn wait_for(file: &Path) {
    let started = Instant::now();
    while !file.exists() {
        assert!(started.elapsed() < Duration::from_secs(60), "{} never came", file.display());
        sleep(Duration::from_millis(1));
    }
}

fn folder_with(scenario: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("scenario.toml"), scenario).unwrap();
    folder
}

/// Kills a run again and again, at moments spread over the time that it takes, and resumes with other threads.
fn survives_kills(program: fn(&str) -> Command, scenario: &str, flags: &str) {
    let (words, started) = (format!("run scenario.toml --out out --checkpoint-every 2 {flags}"), Instant::now());
    let alone = execute(&mut program(&words), scenario).succeeded();
    let (duration, folder) = (started.elapsed(), folder_with(scenario));
    let (mut generator, mut kills) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for attempt in 0..8 {
        let words = if attempt == 0 { &words } else { "resume out" };
        let mut command = program(&format!("{words} --threads {}", 1 + attempt % 3));
        let mut child = command.current_dir(&folder).stdout(Stdio::null()).spawn().unwrap();
        wait_for(&folder.path().join("out/run.json"));
        sleep(duration.mul_f64(generator.random::<f64>() * f64::from(attempt + 1) / 20.0));
        child.kill().unwrap();
        let status = child.wait().unwrap().code();
        assert!(matches!(status, None | Some(0)), "{status:?}");
        kills += u8::from(status.is_none());
    }
    assert!(kills > 0, "the run is too short to be killed");
    assert_same_files(&execute_in(&mut program("resume out --threads 2"), folder).succeeded().out(), &alone.out());
}

#[test]
fn a_killed_run_with_the_state_of_hooks_gives_the_same_bytes() {
    survives_kills(with_hooks, DRIVE, "--set run.ticks=150 --set run.replicates=6");
}

#[test]
fn a_killed_run_of_reactions_gives_the_same_bytes() {
    survives_kills(stock, TOADS, "--set run.until=40 --format parquet");
}

#[test]
fn an_extended_run_keeps_the_state_of_hooks_and_needs_those_hooks() {
    let first = execute(&mut with_hooks("run scenario.toml --out out --checkpoint-every 9"), DRIVE).succeeded();
    let first = first.then(&["resume", "out"]).refused("other compiled hooks");
    let grown = execute_in(&mut with_hooks("resume out --ticks 45"), first.folder).succeeded();
    let whole = execute(&mut with_hooks("run scenario.toml --out out --set run.ticks=45"), DRIVE).succeeded();
    assert_same_files(&grown.out(), &whole.out());
}

const LONG: &str = "--set run.ticks=3000 --set hook.0.count=0 --set run.replicates=4";

fn left_alone() -> Outcome {
    run(DRIVE, &LONG.split(' ').collect::<Vec<_>>()).succeeded()
}

#[test]
fn ctrl_c_saves_and_says_how_to_go_on() {
    let folder = folder_with(DRIVE);
    let mut command = stock(&format!("run scenario.toml --out out {LONG}"));
    let child = command.current_dir(&folder).stderr(Stdio::piped()).spawn().unwrap();
    wait_for(&folder.path().join("out/counts.csv"));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {0}; kill -INT {0} || true", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8(output.stderr).unwrap().contains("natal resume out"));
    assert!(fs::read_to_string(folder.path().join("out/run.json")).unwrap().contains("\"interrupted\""));

    let resumed = execute_in(&mut stock("resume out"), folder).succeeded();
    assert_eq!((&*resumed.stderr, resumed.out().join("checkpoint").exists()), ("", false));
    assert_same_files(&resumed.out(), &left_alone().out());
}

/// A cap on the size of files stands in for a full disk: writes fail part of the way through.
#[test]
fn a_full_disk_is_an_error_that_leaves_the_checkpoint_good() {
    let (mut folder, mut words) =
        (folder_with(DRIVE), format!("run scenario.toml --out out --checkpoint-every 500 {LONG}"));
    for blocks in [16, 200, 1000] {
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {words}");
        let full = execute_in(Command::new("sh").args(["-c", &script, NATAL]), folder);
        assert!(full.status == 1 && full.stderr.contains("cannot write out"), "{}", full.stderr);
        assert!(full.stderr.contains("natal resume out"), "{}", full.stderr);
        (folder, words) = (full.folder, "resume out".to_owned());
    }
    let resumed = execute_in(&mut stock("resume out"), folder).succeeded();
    assert_eq!(resumed.stderr, "");
    assert_same_files(&resumed.out(), &left_alone().out());
}

#[test]
fn a_checkpoint_outlasts_a_resume_that_cannot_start_its_threads() {
    let folder = TempDir::new().unwrap();
    crate::copy_folder(
        &crate::support::repository("tests/results/stored/format-1/interrupted"),
        &folder.path().join("out"),
    );
    // No thread can have a stack of a petabyte.
    let outcome =
        execute_in(Command::new(NATAL).args(["resume", "out"]).env("RUST_MIN_STACK", "1000000000000000"), folder);
    assert!(outcome.status == 1 && outcome.stderr.contains("cannot start threads"), "{}", outcome.stderr);
    assert!(outcome.out().join("checkpoint/index").exists());
}
