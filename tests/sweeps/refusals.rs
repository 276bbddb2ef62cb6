//! Bad input is refused before anything is written.

use crate::{GRID, Lab, RELEASE};

#[test]
fn each_mistake_has_its_message_and_writes_nothing() {
    let lab = Lab::new(RELEASE);
    lab.write("gap.csv", "hook.0.count,run.ticks\n1,2\n3,\n");
    lab.write("rows.csv", "hook.0.count\n1\n2\n");
    let cases = [
        ("", "nothing is varied"),
        ("--vary hook.0.count", "expected KEY=VALUES"),
        ("--vary hook.0.count=1,,2", "a value is missing"),
        ("--vary hook.0.count=1,1.0", "in the list twice"),
        ("--vary hook.0.count=0:9:3", "as in 0:1,step=0.1"),
        ("--vary hook.0.count=0..9,n=3", "written with a colon"),
        ("--vary hook.0.count=0:9", "say how to space the range"),
        ("--vary hook.0.count=0:9,n=1", "n is a whole number from 2"),
        ("--vary hook.0.count=0:9,step=0", "other than 0"),
        ("--vary hook.0.count=0:9,step=11", "longer than the range"),
        ("--vary hook.0.count=0:9,step=1e-9", "take a larger step"),
        ("--vary hook.0.count=0:9,n=3,step=1", "only once"),
        ("--vary hook.0.count=0:9,n=3,log", "more than 0"),
        ("--vary hook.0.count=0:9,by=3", "found `by=3`"),
        ("--vary hook.0.count=4:4,n=3", "the ends of the range are the same"),
        ("--vary hook.0.count=0:9,n=1e5 --vary inheritance.0.rate=0:1,n=1e5", "limit of 100000000 points"),
        ("--vary hook.0.cuont=1,2", "did you mean `count`?"),
        ("--vary hook.count=1,2", "`hook` is a list"),
        ("--vary run.ticks=1:2,step=0.5", "expected a whole number"),
        ("--vary inheritance.0.rate=0:1.01,n=102", "This is at point 101 (inheritance.0.rate=1.01); nothing was run"),
        ("--vary run.seed=1,2", "given by --seed"),
        ("--vary run.replicates=1,2", "given by --replicates"),
        ("--vary hook.0.count=1,2 --table rows.csv", "is varied twice"),
        ("--vary hook.0.count=1,2 --vary hook=[]", "and so is `hook.0.count`"),
        ("--vary hook.0.count=500,1,000", "looks like part of a number"),
        ("--vary hook.0.count=1,2 --set hook.0.count=3", "--vary changes this key too"),
        ("--vary run.ticks=1:9 --hypercube 0", "give from 1"),
        ("--table rows.csv --hypercube 3", "give one of them"),
        ("--table absent.csv", "cannot read absent.csv"),
        ("--table gap.csv", "line 3"),
        ("--table rows.csv --shard 0/4", "shards count from 1"),
        ("--table rows.csv --shard 4", "expected I/N"),
        ("--table rows.csv --shard 1/4 --overwrite", "cannot be used with"),
    ];
    for (flags, message) in cases {
        lab.refuses(&format!("sweep s.toml --out out {flags}"), message);
        assert!(!lab.path("out").exists(), "{flags}");
    }
    lab.write("s.toml", RELEASE.replace(", seed = 5", ""));
    lab.refuses(&format!("{GRID} --out out --shard 1/2"), "all shards need the same seed");
}

#[test]
fn a_set_that_a_table_undoes_draws_a_warning() {
    let lab = Lab::new(RELEASE);
    lab.write("rows.csv", "hook.0.count\n1\n2\n");
    assert!(lab.ok("sweep s.toml --table rows.csv --set hook.0.count=3").stderr.contains("has no effect"));
}

#[test]
fn earlier_results_go_only_with_overwrite_and_good_input() {
    let lab = Lab::new(RELEASE);
    lab.ok(&format!("{GRID} --out out"));
    lab.write("out/notes.txt", "mine");
    let before = lab.results("out");
    lab.refuses(&format!("{GRID} --out out"), "has results already");
    lab.refuses("run s.toml --out out", "has results already");
    lab.refuses("sweep s.toml --vary inheritance.0.rate=1,2 --out out --overwrite", "must be from 0 to 1");
    assert!(lab.results("out") == before);
    lab.ok("run s.toml --out out --overwrite");
    assert!(["runs.csv", "points.csv", "sweep.json"].iter().all(|name| !lab.path("out").join(name).exists()));
    lab.ok(&format!("{GRID} --out out --overwrite"));
    assert!(lab.results("out") == before && !lab.path("out/run.json").exists());
    assert_eq!(lab.bytes("out/notes.txt"), b"mine");
}

#[test]
fn a_table_of_ones_own_called_points_is_never_replaced() {
    let lab = Lab::new(RELEASE);
    lab.write("points.csv", "hook.0.count\n1\n2\n");
    lab.refuses("sweep s.toml --table points.csv --out . --overwrite", "which is not from a sweep");
    lab.ok("run s.toml --out . --overwrite");
    assert_eq!(lab.bytes("points.csv"), b"hook.0.count\n1\n2\n");
}

#[test]
fn a_data_file_with_the_name_of_a_result_is_never_replaced() {
    let lab = Lab::new(&format!("{RELEASE}space.sites = 'demes.csv'"));
    lab.write("demes.csv", "name,houses\nA,3\n");
    for command in ["run s.toml", GRID] {
        lab.refuses(&format!("{command} --out . --overwrite"), "demes.csv is an input");
    }
    assert_eq!(lab.bytes("demes.csv"), b"name,houses\nA,3\n");
}

#[test]
fn outcomes_whose_columns_would_clash_are_refused() {
    let outcomes = ["few", "few_low"].map(|name| format!("{{ name = '{name}', group = 'all', below = 9 }}")).join(",");
    Lab::new(&format!("{RELEASE}outcome = [{outcomes}]")).refuses(GRID, "p_few_low");
}
