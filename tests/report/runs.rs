//! Reports of real runs.

use std::fs;

use crate::browser::Browser;
use crate::support::{repository, run};
use crate::{checks, report_again};

fn changed(example: &str, changes: &[&str]) -> crate::Outcome {
    let arguments: Vec<&str> = changes.iter().flat_map(|change| ["--set", change]).chain(["--seed", "1"]).collect();
    run(fs::read(repository(example)).unwrap(), &arguments).succeeded()
}

#[test]
fn the_page_of_a_landscape_shows_its_tables() {
    let changes = ["space.rows=5", "space.cols=6", "space.grid=hex", "initial.1.deme=14"];
    let outcome = changed("examples/spread.toml", &[&changes[..], &["run.ticks=6", "run.replicates=3"]].concat());
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&outcome.out());
    checks::charts(&mut browser, &outcome.out(), "tick");
    checks::map(&mut browser, &outcome.out(), "tick", checks::on_hexagons);
    checks::widths(&mut browser);
}

#[test]
fn the_page_of_reactions_shows_its_tables() {
    let changes = ["lattice.cols=10", "lattice.rows=3", "run.until=2", "record.every=0.5", "run.replicates=2"];
    let outcome = changed("examples/reactions/evolving_dispersal.toml", &changes);
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&outcome.out());
    checks::charts(&mut browser, &outcome.out(), "time");
    checks::map(&mut browser, &outcome.out(), "time", checks::on_squares);
}

#[test]
fn a_report_can_be_left_out_and_made_later() {
    let scenario = fs::read(repository("examples/pond.toml")).unwrap();
    let without = run(&scenario, &["--seed", "1", "--no-report"]).succeeded();
    assert!(!without.out().join("report.html").exists());
    let later = report_again(without.folder).succeeded();
    assert!(later.file("report.html") == run(&scenario, &["--seed", "1"]).file("report.html"));
}
