//! `--shard`, `natal shard` and `natal merge`.

use std::fs;
use std::process::Stdio;

use crate::support::repository;
use crate::{GRID, Lab, RELEASE};

fn with_shards(folder: &str, shards: &[&str]) -> Lab {
    let lab = Lab::new(RELEASE);
    shards.iter().for_each(|shard| _ = lab.ok(&format!("{GRID} --out {folder} --shard {shard}")));
    lab
}

#[test]
fn shards_that_start_together_in_one_folder_give_the_tables_of_one_process() {
    let lab = Lab::new(RELEASE);
    lab.ok(&format!("{GRID} --out whole"));
    // Seven split points between shards, and 33 leave some with no run.
    for count in [1, 7, 33] {
        let start = |number| {
            lab.command(&format!("{GRID} --out {count} --shard {number}/{count}"))
                .stdout(Stdio::null())
                .spawn()
                .unwrap()
        };
        let all: Vec<_> = (1..=count).map(start).collect();
        assert!(all.into_iter().all(|mut shard| shard.wait().unwrap().success()));
        lab.ok(&format!("merge {count}"));
        lab.assert_same("whole", &count.to_string());
    }
}

#[test]
fn shards_from_several_folders_merge_in_any_order() {
    let lab = with_shards("a", &["3/3", "1/3"]);
    // The same scenario, though elsewhere and with a remark.
    lab.write("node/copy.toml", format!("# A copy\n{RELEASE}"));
    lab.ok(&format!("{} --out b --shard 2/3", GRID.replace("s.toml", "node/copy.toml")));
    lab.ok("merge b a --out merged");
    lab.ok(&format!("{GRID} --out whole"));
    lab.assert_same("whole", "merged");
    lab.refuses("merge b a --out merged", "has results already");
    lab.ok("merge a b --out merged --overwrite");
}

#[test]
fn merging_refuses_shards_that_are_missing_repeated_or_split_otherwise() {
    let lab = with_shards("a", &["1/6", "3/6"]);
    fs::rename(lab.path("a/shards/3-of-6.runs"), lab.path("a/shards/3-of-6.partial")).unwrap();
    lab.refuses("merge a", "(missing: 2,4-6; unfinished: 3)");
    lab.ok(&format!("{GRID} --out b --shard 1/6"));
    lab.refuses("merge a b", "shard 1/6 is given twice");
    lab.refuses("merge a a", "shard 1/6 is given twice");
    lab.ok(&format!("{GRID} --out c --shard 1/2"));
    lab.refuses("merge a c", "split the sweep in the same way");
    lab.refuses(&format!("{GRID} --out a --shard 1/2"), "was begun as 6");
    lab.refuses("merge nowhere", "there is no nowhere/shards/plan");
    fs::copy(lab.path("c/shards/1-of-2.runs"), lab.path("c/shards/2-of-2.runs")).unwrap();
    lab.refuses("merge c", "holds shard 1/2");
    assert_eq!(fs::read_dir(lab.path("c")).unwrap().count(), 1, "a refused merge leaves no table");
}

#[test]
fn merging_refuses_shards_of_another_sweep() {
    let lab = with_shards("a", &["1/2"]);
    let others = [
        (format!("{GRID} --seed 6"), "seeds"),
        (format!("{GRID}0"), "replicates"),
        (GRID.replace("0.9", "0.8"), "points"),
        (format!("{GRID} --set run.ticks=11"), "scenarios"),
    ];
    for (command, what) in others {
        lab.ok(&format!("{command} --out {what} --shard 2/2"));
        lab.refuses(&format!("merge a {what}"), &format!("is from another sweep than a: their {what}"));
        lab.refuses(&format!("{command} --out a --shard 2/2"), "has another sweep already");
        fs::copy(lab.path(what).join("shards/2-of-2.runs"), lab.path("a/shards/2-of-2.runs")).unwrap();
        lab.refuses("merge a", "2-of-2.runs is from another sweep");
    }
}

#[test]
fn merging_refuses_damage() {
    let lab = with_shards("a", &["1/2", "2/2"]);
    for name in ["a/shards/2-of-2.runs", "a/shards/plan"] {
        let good = lab.bytes(name);
        let mut flipped = good.clone();
        flipped[good.len() / 2] ^= 1;
        for bad in [&good[..good.len() - 1], &flipped, &[]] {
            lab.write(name, bad);
            lab.refuses("merge a", &format!("{name} is damaged"));
        }
        lab.write(name, [&good[..12], &[2], &good[13..]].concat());
        lab.refuses("merge a", "use a later natal");
        lab.write(name, good);
    }
    lab.ok("merge a");
}

#[test]
fn a_plan_runs_where_there_is_no_other_file() {
    let lab = Lab::new(RELEASE);
    lab.write("two.csv", "name,x,y\na,0,0\nb,1,0\n");
    lab.write("three.csv", "name,x,y\na,0,0\nb,1,0\nc,2,0\n");
    let command = "sweep s.toml --vary space.sites=two.csv,three.csv --replicates 3";
    lab.ok(&format!("{command} --out whole"));
    let plan = lab.ok(&format!("{command} --out driver --plan-only")).stdout;
    assert_eq!(plan, "{\"points\":2,\"replicates\":3,\"runs\":6,\"seed\":5,\"shards\":null}\n");
    lab.write("three.csv", "name,x,y\na,0,0\n");
    lab.refuses(&format!("{command} --out driver"), "differs in a data file");
    for number in 1..=2 {
        let (worker, file) = (Lab::new(""), format!("shards/{number}-of-2.runs"));
        worker.write("shards/plan", lab.bytes("driver/shards/plan"));
        worker.ok(&format!("shard . {number}/2"));
        lab.write(&format!("driver/{file}"), worker.bytes(&file));
    }
    lab.ok("merge driver");
    lab.assert_same("whole", "driver");
}

#[test]
fn shards_of_format_1_still_merge_and_give_the_same_tables() {
    let (lab, stored) = (Lab::new(""), repository("tests/sweeps/stored/format-1"));
    for name in ["shards/plan", "shards/1-of-2.runs", "shards/2-of-2.runs"] {
        lab.write(name, fs::read(stored.join(name)).unwrap());
    }
    assert!(lab.natal("merge .").stderr.contains("1 of 3 points failed"));
    for name in ["runs.csv", "points.csv", "sweep.json"] {
        assert!(lab.bytes(name) == fs::read(stored.join(name)).unwrap(), "{name}");
    }
}

#[test]
fn merges_at_the_same_time_take_turns() {
    let lab = Lab::new(RELEASE);
    for number in 1..=2 {
        lab.ok(&format!("{GRID} --shard {number}/2 --out out"));
    }
    std::thread::scope(|scope| (0..8).for_each(|_| _ = scope.spawn(|| lab.ok("merge out"))));
    assert_eq!(lab.rows("out/runs.csv").len(), 30);
}

#[test]
fn the_flag_for_python_finishes_shards_that_were_never_begun() {
    let lab = Lab::new(RELEASE);
    lab.ok(&format!("{GRID} --shard 1/4 --out out"));
    lab.ok("resume out --all-shards");
    assert_eq!(lab.rows("out/runs.csv").len(), 30);
}
