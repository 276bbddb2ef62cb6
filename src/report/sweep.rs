//! Gathers the page of a sweep, from `sweep.json` and `points.csv`.

use std::path::Path;

use indicatif::HumanCount;
use serde::{Deserialize, Serialize};

use super::manifest::Engine;
use super::page::{self, Page};
use super::points::{self, Kind, Points, Quantity};
use super::scenario::Scenario;
use crate::Error;
use crate::results::format;
use crate::words::{amount, counted, listed, percent};

/// The most keys that the sentence names.
const MOST_NAMED: usize = 3;

/// `sweep.json`
#[derive(Deserialize)]
struct Sweep {
    version: String,
    engine: Engine,
    seed: u64,
    fingerprint: String,
    scenario: Scenario,
    keys: Vec<String>,
    design: Design,
    points: u64,
    replicates: u64,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Design {
    Grid,
    Hypercube,
    Table,
}

/// What the scripts draw.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Figures {
    design: Design,
    is_deterministic: bool,
    replicates: u64,
    /// The quantity that the sentence tells of, and that is shown first.
    lead: usize,
    #[serde(flatten)]
    points: Points,
}

pub fn read(folder: &Path) -> Result<Page<Figures>, Error> {
    let sweep: Sweep = format::read(&folder.join("sweep.json"))?;
    let points = points::read(folder, &sweep.keys, sweep.engine, &sweep.scenario)?;
    let (found, failed) = (points.numbers.len() as u64, points.failures.len() as u64);
    let mut notes = Vec::new();
    if found < sweep.points {
        notes.push(format!(
            "`points.csv` has {} of the {}. For the rest, run the same `natal sweep` command again.",
            HumanCount(found),
            counted(sweep.points, "point")
        ));
    }
    let lead = lead(&points.quantities);
    let design = match sweep.design {
        Design::Grid => "grid",
        Design::Hypercube => "Latin hypercube",
        Design::Table => "table",
    };
    let mut facts = vec![
        ("Design", design.to_owned()),
        ("Points", HumanCount(sweep.points).to_string()),
        ("Replicates of each", HumanCount(sweep.replicates).to_string()),
    ];
    facts.extend((failed > 0).then(|| ("Failed points", HumanCount(failed).to_string())));
    let is_deterministic = sweep.scenario.sampling() == Some("deterministic");
    Ok(Page {
        title: sweep.scenario.name().unwrap_or("A sweep of natal").to_owned(),
        sentence: sentence(&sweep.keys, found, failed, points.quantities.get(lead)),
        facts,
        notes,
        error: None,
        scenario: sweep.scenario.text(),
        origin: page::Origin { seed: sweep.seed, version: sweep.version, fingerprint: sweep.fingerprint },
        scripts: page::SWEEP_SCRIPTS,
        figures: Figures { design: sweep.design, is_deterministic, replicates: sweep.replicates, lead, points },
    })
}

/// What the sweep is likeliest to be about: something that varies, and of those the user's own outcome first.
fn lead(quantities: &[Quantity]) -> usize {
    let rank = |one: &Quantity| {
        let is_level = one.extent().map(|(low, high)| low == high);
        (is_level.is_none(), is_level, one.kind == Kind::Time, one.kind != Kind::Probability, !one.is_own)
    };
    (0..quantities.len()).min_by_key(|&at| rank(&quantities[at])).unwrap_or(0)
}

fn sentence(keys: &[String], found: u64, failed: u64, lead: Option<&Quantity>) -> String {
    let Some((lead, (low, high))) = lead.and_then(|lead| Some((lead, lead.extent()?))) else {
        return match found {
            0 => "The sweep has no results yet.".to_owned(),
            _ if failed == found => "Every point of the sweep failed.".to_owned(),
            _ => format!("The sweep has {}, but no outcome to show.", counted(found, "point")),
        };
    };
    let varied = if (1..=MOST_NAMED).contains(&keys.len()) { listed(keys) } else { counted(keys.len() as u64, "key") };
    let show = if matches!(lead.kind, Kind::Probability | Kind::Share) { percent } else { amount };
    let (low, high) = (show(low), show(high));
    let range = if low == high { format!("was {low} throughout") } else { format!("ranged from {low} to {high}") };
    let failures = if failed > 0 { format!("; {} failed", counted(failed, "point")) } else { String::new() };
    format!("Across {} in {varied}, the {} {range}{failures}.", counted(found, "point"), lead.label)
}
