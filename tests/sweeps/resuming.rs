//! A sweep goes on after a kill.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{GRID, Lab, RELEASE};

/// Leaves in `out` the sweep as a kill would, with `edit` made to the bytes of all its runs.
fn killed(lab: &Lab, command: &str, out: &str, edit: impl FnOnce(&mut Vec<u8>)) {
    lab.ok(&format!("{command} --plan-only"));
    lab.ok(&format!("shard {out} 1/1"));
    let finished = format!("{out}/shards/1-of-1.runs");
    let mut bytes = lab.bytes(&finished);
    fs::remove_file(lab.path(&finished)).unwrap();
    edit(&mut bytes);
    lab.write(&format!("{out}/shards/1-of-1.partial"), bytes);
}

#[test]
fn a_file_that_is_torn_anywhere_goes_on_to_the_same_tables() {
    let (lab, command) = (Lab::new(RELEASE), format!("{GRID} --out out"));
    lab.ok(&format!("{GRID} --out whole"));
    let edits: [fn(&mut Vec<u8>); 8] = [
        |bytes| bytes.clear(),
        |bytes| bytes.truncate(9),
        |bytes| bytes.truncate(25),
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| _ = bytes.pop(),
        |bytes| bytes[1000..].fill(0),
        |bytes| bytes[1000..1300].fill(0xff),
        |_| {},
    ];
    for (position, edit) in edits.into_iter().enumerate() {
        killed(&lab, &command, "out", edit);
        lab.ok(if position % 2 == 0 { "resume out" } else { &command });
        lab.assert_same("whole", "out");
        assert!(lab.ok("resume out").stdout.contains("has finished"));
        fs::remove_dir_all(lab.path("out")).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn a_process_that_is_killed_or_interrupted_goes_on() {
    let lab = Lab::new(RELEASE);
    let command = "sweep s.toml --vary hook.0.count=0:20,n=20 --set run.ticks=200 --replicates 20";
    lab.ok(&format!("{command} --out whole"));
    let size = || fs::metadata(lab.path("out/shards/1-of-1.partial")).map_or(0, |file| file.len());
    for (signal, status) in [("-KILL", None), ("-INT", Some(130)), ("-TERM", Some(130))] {
        let before = size();
        let mut sweep = lab.command(&format!("{command} --out out")).stderr(Stdio::null()).spawn().unwrap();
        while size() < before + 1000 {
            assert!(sweep.try_wait().unwrap().is_none(), "it ended before the signal");
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(Command::new("sh").arg("-c").arg(format!("kill {signal} {}", sweep.id())).status().unwrap().success());
        assert_eq!(sweep.wait().unwrap().code(), status);
        assert!(!lab.path("out/points.csv").exists());
    }
    fs::remove_file(lab.path("s.toml")).unwrap();
    lab.ok("resume out --threads 3");
    lab.assert_same("whole", "out");
}

#[test]
fn the_same_command_finds_its_folder_and_the_seed_that_was_drawn() {
    let lab = Lab::new(&RELEASE.replace(", seed = 5", ""));
    let command = "sweep s.toml --vary hook.0.count=0:120 --hypercube 8 --replicates 3";
    lab.ok("run s.toml");
    killed(&lab, command, "results/s-2", |bytes| bytes.truncate(bytes.len() / 2));
    lab.refuses("report results/s-2", "natal resume results/s-2");
    assert!(lab.ok(command).stderr.contains("Going on with this sweep in results/s-2"));
    let manifest: serde_json::Value = serde_json::from_slice(&lab.bytes("results/s-2/sweep.json")).unwrap();
    lab.ok(&format!("{command} --seed {}", manifest["seed"]));
    lab.assert_same("results/s-2", "results/s-3");
}

#[test]
fn an_unfinished_sweep_is_not_mixed_with_other_work() {
    let (lab, command) = (Lab::new(RELEASE), format!("{GRID} --out out"));
    killed(&lab, &command, "out", |bytes| bytes.truncate(1000));
    lab.refuses(&format!("{command} --set run.ticks=5"), "differs in its scenario");
    lab.refuses("run s.toml --out out", "has results already");
    lab.refuses("resume out --replicates 9", "can only go on as it was");
    let running = File::open(lab.path("out/shards/1-of-1.partial")).unwrap();
    running.lock().unwrap();
    for other in ["resume out", &format!("{command} --overwrite")] {
        lab.refuses(other, "is in use by a sweep that is still going");
    }
    running.unlock().unwrap();
    lab.ok(&format!("{command} --set run.ticks=5 --overwrite"));
    assert_eq!(lab.column("out/runs.csv", "tick"), ["5"; 30]);
}

#[test]
fn resume_keeps_to_the_shards_that_a_folder_has() {
    let lab = Lab::new(RELEASE);
    lab.ok(&format!("{GRID} --out out --shard 2/3"));
    fs::rename(lab.path("out/shards/2-of-3.runs"), lab.path("out/shards/2-of-3.partial")).unwrap();
    assert!(lab.ok("resume out").stdout.contains("Shard 2/3 has finished"));
    lab.refuses("merge out", "(missing: 1,3)");
    lab.ok(&format!("{GRID} --out out"));
    lab.ok(&format!("{GRID} --out whole"));
    lab.assert_same("whole", "out");
}
