//! Every derived table, against plain arithmetic on `counts.csv`.

use crate::DRIVE;
use crate::support::{Row, assert_close, number, run, table};

fn get(row: &Row, column: &str) -> f64 {
    number(row, column).unwrap()
}

/// The total of the rows of one record, each times its weight.
fn total(counts: &[Row], replicate: f64, tick: f64, weight: impl Fn(&Row) -> f64) -> f64 {
    let own = counts.iter().filter(|row| get(row, "replicate") == replicate && get(row, "tick") == tick);
    own.map(|row| weight(row) * get(row, "count")).sum()
}

fn copies(row: &Row, allele: &str) -> f64 {
    row["genotype"].matches(allele).count() as f64
}

/// The ticks at which a replicate has a record.
fn ticks(counts: &[Row], replicate: f64) -> Vec<f64> {
    let own = counts.iter().filter(|row| get(row, "replicate") == replicate);
    let mut ticks: Vec<f64> = own.map(|row| get(row, "tick")).collect();
    ticks.dedup();
    ticks
}

#[test]
fn frequencies_and_groups_follow_from_the_counts() {
    for per_deme in [false, true] {
        let outcome = run(DRIVE, &["--set", &format!("record.per_deme={per_deme}"), "--set", "run.replicates=3"]);
        let out = outcome.out();
        let counts = table(&out, "counts.csv");
        let sum = |row: &Row, weight: &dyn Fn(&Row) -> f64| {
            let is_here = |class: &Row| !per_deme || class["deme"] == row["deme"];
            total(&counts, get(row, "replicate"), get(row, "tick"), |class| f64::from(is_here(class)) * weight(class))
        };
        for row in table(&out, "frequencies.csv") {
            let all = sum(&row, &|_| 1.0);
            let frequency = sum(&row, &|class| copies(class, &row["allele"])) / (2.0 * all);
            let carriers = sum(&row, &|class| copies(class, &row["allele"]).min(1.0)) / all;
            let expected = [frequency, carriers].map(|share| (all > 0.0).then_some(share));
            assert_eq!([number(&row, "frequency"), number(&row, "carriers")], expected);
        }
        let groups = table(&out, "groups.csv");
        let own: Vec<&Row> = groups.iter().filter(|row| row["group"] == "'=east, females").collect();
        assert_eq!(3 * own.len(), groups.len());
        for row in own {
            assert_eq!(
                get(row, "count"),
                sum(row, &|class| f64::from(class["sex"] == "female" && class["deme"] == "1"))
            );
        }
    }
}

#[test]
fn a_stopped_replicate_stays_in_the_summary_with_its_last_state() {
    let outcome = run(DRIVE, &[]).succeeded();
    let (counts, summary) = (table(&outcome.out(), "counts.csv"), table(&outcome.out(), "summary.csv"));
    let endings = outcome.manifest()["replicates"].as_array().unwrap().clone();
    let stops: Vec<f64> =
        endings.iter().filter(|one| one["ended"] == "stopped").map(|one| one["ticks"].as_f64().unwrap()).collect();
    assert!((1..12).contains(&stops.len()), "the scenario should stop some replicates and not all");
    let rows: Vec<&Row> = summary
        .iter()
        .filter(|row| matches!((&*row["measure"], &*row["name"]), ("count", "all") | ("frequency", "Dr")))
        .collect();
    assert_eq!(rows.len(), 2 * 9);
    for row in rows {
        let value = |replicate: u8| {
            let at = |tick, weight: &dyn Fn(&Row) -> f64| total(&counts, replicate.into(), tick, weight);
            let so_far = ticks(&counts, replicate.into()).into_iter().filter(|&tick| tick <= get(row, "tick"));
            let values = so_far.map(|tick| match &*row["measure"] {
                "count" => at(tick, &|_| 1.0),
                _ => at(tick, &|class| copies(class, "Dr")) / at(tick, &|_| 2.0),
            });
            values.rev().find(|value| !value.is_nan()).unwrap()
        };
        let mut values: Vec<f64> = (0..12).map(value).collect();
        values.sort_by(f64::total_cmp);
        let mean = values.iter().sum::<f64>() / 12.0;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / 11.0;
        let running = 12 - stops.iter().filter(|&&stop| stop <= get(row, "tick")).count();
        for (column, expected) in [
            ("mean", mean),
            ("sd", variance.sqrt()),
            ("q25", 0.25 * values[2] + 0.75 * values[3]),
            ("q50", (values[5] + values[6]) / 2.0),
            ("q95", 0.55 * values[10] + 0.45 * values[11]),
            ("running", running as f64),
            ("replicates", 12.0),
        ] {
            assert_close(get(row, column), expected, 1e-12);
        }
    }
}

#[test]
fn outcomes_have_their_exact_ticks_whatever_is_recorded() {
    let (dense, sparse) = (run(DRIVE, &["--set", "record.every=1"]).succeeded(), run(DRIVE, &[]).succeeded());
    assert_eq!(dense.file("outcomes.csv"), sparse.file("outcomes.csv"));
    let (counts, outcomes) = (table(&dense.out(), "counts.csv"), table(&dense.out(), "outcomes.csv"));
    let mut reached = Vec::new();
    for row in &outcomes {
        let at = |tick, weight: &dyn Fn(&Row) -> f64| total(&counts, get(row, "replicate"), tick, weight);
        let holds = |&tick: &f64| {
            let (all, drive) = (at(tick, &|_| 1.0), at(tick, &|class| copies(class, "Dr")));
            let females = at(tick, &|class| f64::from(class["sex"] == "female"));
            match &*row["outcome"] {
                "elimination" => Some(females == 0.0),
                "sparse" => Some(all < 10.0),
                // The release comes just after the record of tick 2.
                "loss_Dr" => (females > 0.0).then_some(drive == 0.0 && tick != 2.0),
                _ => None,
            }
        };
        let judged: Vec<(f64, bool)> =
            ticks(&counts, get(row, "replicate")).iter().filter_map(|tick| Some((*tick, holds(tick)?))).collect();
        if let Some(last_open) = judged.iter().rposition(|(_, holds)| !holds) {
            let expected = judged.get(last_open + 1).map(|(tick, _)| *tick);
            assert_eq!((number(row, "tick"), &row["reached"]), (expected, &expected.is_some().to_string()), "{row:?}");
            reached.extend(expected.map(|_| row["outcome"].as_str()));
        }
    }
    assert!(["elimination", "sparse", "loss_Dr"].iter().all(|name| reached.contains(name)), "{reached:?}");
    for row in table(&dense.out(), "probabilities.csv") {
        let reached =
            outcomes.iter().filter(|one| one["outcome"] == row["outcome"] && one["reached"] == "true").count();
        assert_eq!([get(&row, "reached"), get(&row, "probability")], [reached as f64, reached as f64 / 12.0]);
        assert!(get(&row, "low") <= get(&row, "probability") && get(&row, "probability") <= get(&row, "high"));
    }
}

#[test]
fn a_run_with_no_end_but_its_stop_has_a_short_summary() {
    let changes = ["--set", "run.ticks=1000000000000", "--set", "reproduction.eggs_per_female=0"];
    let outcome = run(DRIVE, &[&changes[..], &["--set", "competition.law=fixed"]].concat()).succeeded();
    let summary = table(&outcome.out(), "summary.csv");
    assert!(summary.len() < 100);
    assert_eq!([&*summary[summary.len() - 1]["tick"], &*summary[summary.len() - 1]["running"]], ["1000000000000", "0"]);
}

#[test]
fn a_release_that_leaves_no_young_is_lost_and_an_allele_that_never_came_is_not() {
    let loss = |change| {
        let outcome = run(DRIVE, &["--set", change, "--set", "run.ticks=5"]).succeeded();
        table(&outcome.out(), "probabilities.csv").into_iter().find(|row| row["outcome"] == "loss_Dr").unwrap()
    };
    let (shunned, never) =
        (loss("fitness.1={affects='attractiveness', genotype='Dr|*', value=0}"), loss("hook.0.when=tick==99"));
    assert_eq!([&shunned["probability"], &shunned["median_tick"], &never["probability"]], ["1", "3", "0"]);
}
