//! What `runs.csv` and `points.csv` say.

use std::collections::BTreeSet;

use crate::support::assert_close;
use crate::{DECAY, GRID, Lab, RELEASE, number};

#[test]
fn probabilities_times_and_means_follow_theory() {
    let lab = Lab::new(DECAY);
    lab.ok("sweep s.toml --vary parameters.k=1,2,3 --vary species.0.initial=1,5 --replicates 2000 --out out");
    let points = lab.rows("out/points.csv");
    assert_eq!(points.len(), 6);
    for point in points {
        let (left, n) = ((-number(&point, "parameters.k")).exp(), number(&point, "species.0.initial"));
        let p = (1.0 - left).powf(n);
        assert_close(number(&point, "p_loss_A"), p, 4.5 * (p * (1.0 - p) / 2000.0).sqrt());
        assert!((number(&point, "mean_count_A") - n * left).abs() < 4.5 * (n * left * (1.0 - left) / 2000.0).sqrt());
        let width = number(&point, "p_loss_A_high") - number(&point, "p_loss_A_low");
        assert_close(width, 2.0 * 1.96 * (p * (1.0 - p) / 2000.0).sqrt(), 0.004);
    }
}

#[test]
fn a_point_sums_up_its_runs() {
    let lab = Lab::new(RELEASE);
    lab.ok(&format!("{GRID} --out out"));
    let (runs, points) = (lab.rows("out/runs.csv"), lab.rows("out/points.csv"));
    assert_eq!(runs.iter().map(|run| &run["seed"]).collect::<BTreeSet<_>>().len(), 30);
    assert!(runs.iter().all(|run| run["seed"].len() <= 15));
    for (point, runs) in points.iter().zip(runs.chunks(5)) {
        let reached = runs.iter().filter(|run| run["reached_elimination"] == "true");
        let mut ticks: Vec<f64> = reached.map(|run| number(run, "tick_elimination")).collect();
        ticks.sort_by(f64::total_cmp);
        assert_eq!(number(point, "p_elimination"), ticks.len() as f64 / 5.0);
        let median = ticks.get(ticks.len() / 2).map(|upper| upper.midpoint(ticks[(ticks.len() - 1) / 2]));
        assert_eq!(point["median_elimination"].parse().ok(), median);
        let total: f64 = runs.iter().map(|run| number(run, "final_count_all")).sum();
        assert_close(number(point, "mean_count_all"), total / 5.0, 1e-12);
    }
    assert_eq!([&points[0]["p_elimination"], &points[5]["p_elimination"]], ["0", "1"]);
}

#[test]
fn any_run_can_be_repeated_alone_in_either_engine() {
    let cases = [
        (RELEASE, "hook.0.count", "20,110", "all", "elimination", "tick"),
        (DECAY, "species.0.initial", "3,300", "A", "loss_A", "time"),
    ];
    for (scenario, key, values, group, outcome, clock) in cases {
        let lab = Lab::new(scenario);
        lab.ok(&format!("sweep s.toml --vary {key}={values} --replicates 3 --out out"));
        for run in lab.rows("out/runs.csv") {
            lab.ok(&format!("run s.toml --seed {} --set {key}={} --out one --overwrite", run["seed"], run[key]));
            let last = lab.rows("one/summary.csv").into_iter().rfind(|row| row["name"] == group).unwrap();
            assert_eq!(last["mean"], run[&format!("final_count_{group}")]);
            let alone = lab.rows("one/outcomes.csv").into_iter().find(|row| row["outcome"] == outcome).unwrap();
            assert_eq!(alone["reached"], run[&format!("reached_{outcome}")]);
            assert_eq!(alone[clock], run[&format!("{clock}_{outcome}")]);
        }
    }
}

#[test]
fn threads_and_further_replicates_change_no_run() {
    let lab = Lab::new(RELEASE);
    lab.ok(&format!("{GRID} --out one --threads 1"));
    lab.ok(&format!("{GRID} --out many --threads 7"));
    lab.assert_same("one", "many");
    lab.ok(&format!("{GRID}0 --out more"));
    let first_five = lab.rows("more/runs.csv").into_iter().filter(|run| number(run, "replicate") < 5.0);
    assert_eq!(first_five.collect::<Vec<_>>(), lab.rows("one/runs.csv"));
    lab.ok(&format!("{GRID} --out other --seed 6"));
    assert_ne!(lab.column("other/runs.csv", "final_count_all"), lab.column("one/runs.csv", "final_count_all"));

    // So few runs of a space this large share its demes among the threads.
    let space = "sweep s.toml --set space={grid='square',rows=16,cols=16} --set run.ticks=3 --vary hook.0.count=0,9";
    lab.ok(&format!("{space} --out serial --threads 1"));
    lab.ok(&format!("{space} --out shared --threads 3"));
    lab.assert_same("serial", "shared");
}

#[test]
fn points_may_have_different_outcomes_and_measures() {
    let lab = Lab::new(RELEASE);
    lab.ok("sweep s.toml --out out --vary chromosome.0.loci.0.alleles=['WT','Sterile'],['WT','R','Sterile'] \
            --vary outcome=[{name='many',group='all',above=1}],[{name='huge',group='all',above=1e6}]");
    assert_eq!(lab.column("out/points.csv", "p_many"), ["1", "", "1", ""]);
    assert_eq!(lab.column("out/points.csv", "p_huge"), ["", "0", "", "0"]);
    assert_eq!(lab.column("out/runs.csv", "reached_huge"), ["", "false", "", "false"]);
    assert_eq!(lab.column("out/points.csv", "mean_frequency_R"), ["", "", "0", "0"]);
    assert_eq!(lab.column("out/points.csv", "mean_frequency_WT"), ["1"; 4]);
}

#[test]
fn a_point_that_fails_is_reported_and_the_others_go_on() {
    let lab = Lab::new(DECAY);
    lab.write("rows.csv", "reaction.0.equation,parameters.k\nA ->,1\nA -> 2 A,30\nA ->,2\n");
    let said = lab.natal("sweep s.toml --table rows.csv --set run.max_population=500 --replicates 4 --out out");
    assert_eq!(said.status, 1);
    assert!(said.stderr.contains("1 of 3 points failed"), "{}", said.stderr);
    assert!(said.stderr.contains("point 1 (reaction.0.equation=A -> 2 A, parameters.k=30), replicate 0, seed "));
    assert_eq!(lab.column("out/points.csv", "replicates"), ["4", "0", "4"]);
    let points = lab.rows("out/points.csv");
    assert!(points[1]["error"].contains("max_population") && points[1]["p_loss_A"].is_empty());
    assert!(!points[1]["error"].contains("s.toml") && !points[1]["error"].contains("of replicate 0"));
    assert!(points[2]["error"].is_empty() && !points[2]["p_loss_A"].is_empty());
    assert_eq!(lab.column("out/runs.csv", "error").iter().filter(|error| !error.is_empty()).count(), 4);
    let [.., manifest, report] = lab.results("out");
    assert!(manifest.contains("\"failed\": 1") && report.contains("1 point failed"));
}

#[test]
fn a_stop_and_an_idle_key_are_told() {
    let lab = Lab::new(RELEASE);
    let said = lab.ok("sweep s.toml --set hook.1={event='late',op='stop_if_above',threshold=1,when='tick==3'} \
                       --vary reproduction.sperm_displacement=0.1,0.2 --out out --no-report");
    assert_eq!(said.stderr.matches("reproduction.sperm_displacement: this has no effect").count(), 1);
    assert!(lab.rows("out/runs.csv").iter().all(|run| number(run, "tick") < 5.0 && !run["stopped_by"].is_empty()));
    assert!(!lab.path("out/report.html").exists() && !lab.path("out/shards").exists());
}
