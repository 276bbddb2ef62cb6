//! `examples/island_study`

use std::process::Command;

use natal::prelude::*;

use crate::support::{NATAL, execute, repository};
use crate::{assert_all_close, totals};

#[test]
fn it_draws_no_warning() {
    let path = repository("examples/island_study/island_study.toml");
    let said = execute(Command::new(NATAL).arg("check").arg(path), "").succeeded().stdout;
    assert!(said.contains("200 sites") && said.contains("with no warnings"), "{said}");
}

#[test]
fn its_villages_start_in_proportion_to_their_households_and_their_rain() {
    let mut scenario = Scenario::load(repository("examples/island_study/island_study.toml")).unwrap();
    let simulation = Simulation::new::<Standard>(scenario.set("run.sampling", "deterministic").unwrap()).unwrap();
    let villages = std::fs::read_to_string(repository("examples/island_study/villages.csv")).unwrap();
    let capacity = |row: &str| {
        let cells: Vec<&str> = row.split(',').collect();
        cells[3].parse::<f64>().unwrap() * if cells[4] == "windward" { 1.0 + 4.2 } else { 1.0 + 2.4 }
    };
    let ratios: Vec<f64> =
        villages.lines().skip(2).zip(totals(&simulation)).map(|(row, total)| total / capacity(row)).collect();
    assert!(ratios[0] > 1.0);
    assert_all_close(&ratios, &[ratios[0]; 200], 1e-12);
}
