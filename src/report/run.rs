//! Gathers the page of a run.

use std::path::Path;

use indicatif::HumanCount;
use serde::Serialize;

use super::manifest::{Engine, Run, Shape, Status};
use super::map::{self, Map};
use super::outcomes::{self, Outcome};
use super::page::{self, Page};
use super::sentence::Story;
use super::series::{self, MOST_SERIES, Series};
use super::{counts, summary};
use crate::Error;
use crate::results::format;
use crate::words::{amount, counted};

/// What the scripts draw.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Figures {
    clock: &'static str,
    is_deterministic: bool,
    replicates: u64,
    series: Vec<Series>,
    outcomes: Vec<Outcome>,
    map: Option<Map>,
}

pub fn read(folder: &Path) -> Result<Page<Figures>, Error> {
    let run: Run = format::read(&folder.join("run.json"))?;
    let (clock, is_finished) = (run.engine().clock(), run.status == Status::Finished);
    // While a run is extended, the summaries of its earlier end may still be there.
    let summary = if is_finished { summary::read(folder, clock)? } else { None };
    let outcomes = if is_finished { outcomes::read(folder, clock, &run.scenario)? } else { None };
    let map = run.map.map(|shape| map::read(folder, shape, clock, run.writing())).transpose()?.flatten();
    let mut notes = missing(&run, summary.is_some(), outcomes.is_some(), map.as_ref());

    let planned = run.scenario.replicates();
    let (mut series, replicates) = summary.map_or_else(|| counts::read(folder, &run), |all| Ok((all, planned)))?;
    if (1..planned).contains(&replicates) {
        notes.push(format!(
            "The charts are of the first {} of {}.",
            HumanCount(replicates),
            counted(planned, "replicate")
        ));
    }
    for one in series.iter_mut().filter(|one| matches!(&*one.measure, "frequency" | "carriers")) {
        one.is_wild = run.scenario.is_wild(&one.name);
    }
    let outcomes = outcomes.unwrap_or_default();
    let sentence = match run.status {
        Status::Finished => Story { run: &run, replicates, series: &series, outcomes: &outcomes }.sentence(),
        _ => cut_short(&run, &series),
    };
    if series::fit(&mut series) > 0 {
        notes.push(format!("A chart offers only the {MOST_SERIES} series that change most. The tables have them all."));
    }
    let is_deterministic = run.scenario.sampling() == Some("deterministic");
    Ok(Page {
        title: run.scenario.name().unwrap_or("A run of natal").to_owned(),
        sentence,
        facts: facts(&run, map.as_ref()),
        notes,
        scenario: run.scenario.text(),
        error: run.error,
        origin: page::Origin { seed: run.seed, version: run.version, fingerprint: run.fingerprint },
        scripts: page::RUN_SCRIPTS,
        figures: Figures { clock, is_deterministic, replicates, series, outcomes, map },
    })
}

/// What the folder lacks, and how to get it.
fn missing(run: &Run, has_summary: bool, has_outcomes: bool, map: Option<&Map>) -> Vec<String> {
    const ONLY_AT_END: &str = "Allele frequencies and outcomes are summed up only when a run finishes; the charts show what `counts.csv` has.";
    let again = format!("run the scenario again with `--seed {}`", run.seed);
    let mut notes = Vec::new();
    match run.status {
        Status::Failed => notes.push(format!("{ONLY_AT_END} For the rest, mend the error below and {again}.")),
        Status::Interrupted | Status::Unfinished => notes.push(format!(
            "{ONLY_AT_END} If the run is no longer going on, finish it with `natal resume` on this folder, or {again}."
        )),
        Status::Finished if run.engine.is_none() => notes.push(format!(
            "This folder is from an earlier natal, so the charts show only what `counts.csv` has. For allele \
             frequencies, outcomes and a map, {again}."
        )),
        Status::Finished => {
            let lacks_sites = map.is_some_and(|map| matches!(map.shape, Shape::Sites) && map.sites.is_none());
            let losses = [
                (!has_summary, "summary.csv", "the charts show only what `counts.csv` has"),
                (!has_outcomes, "probabilities.csv", "there are no outcomes"),
                (run.map.is_some() && map.is_none(), "map.csv", "there is no map"),
                (lacks_sites, "demes.csv", "the sites have no names or places"),
            ];
            let note = |(_, file, loss)| format!("`{file}` is missing, so {loss}. Put it back, or {again}.");
            notes.extend(losses.into_iter().filter(|(is_missing, ..)| *is_missing).map(note));
        }
    }
    notes
}

fn cut_short(run: &Run, series: &[Series]) -> String {
    let fate = match run.status {
        Status::Failed => "failed",
        Status::Interrupted => "was interrupted",
        _ => "has not finished",
    };
    match series.first().and_then(|one| one.points().next_back()) {
        Some(last) => {
            format!("The run {fate}; its records go as far as {} {}.", run.engine().clock(), amount(last.time))
        }
        None => format!("The run {fate}, and has no records to show."),
    }
}

fn facts(run: &Run, map: Option<&Map>) -> Vec<(&'static str, String)> {
    let model = match (run.engine(), run.scenario.sampling()) {
        (Engine::Reactions, _) => "reactions".to_owned(),
        (Engine::Population, sampling) => sampling.unwrap_or("population").to_owned(),
    };
    let landscape = run.map.and_then(|shape| match shape {
        Shape::Square(grid) => Some(format!("{} × {} squares", grid.rows, grid.cols)),
        Shape::Hex(grid) => Some(format!("{} × {} hexagons", grid.rows, grid.cols)),
        Shape::Sites => map.map(|map| counted(map.places(), "site")),
    });
    let facts = [
        ("Model", Some(model)),
        ("Landscape", landscape),
        ("Ticks", run.scenario.ticks().map(|ticks| HumanCount(ticks).to_string())),
        ("Replicates", Some(HumanCount(run.scenario.replicates()).to_string())),
    ];
    facts.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
}
