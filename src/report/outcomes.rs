//! Reads `probabilities.csv` and `outcomes.csv`.

use std::collections::HashMap;
use std::path::Path;

use serde::Serialize;

use super::rows::{Rows, Writing};
use super::scenario::Scenario;
use crate::Error;

/// The most steps in the curve of one outcome.
const MOST_STEPS: usize = 500;

#[derive(Serialize)]
pub struct Outcome {
    pub name: String,
    pub label: String,
    /// Whether the scenario defines it.
    #[serde(rename = "isOwn")]
    pub is_own: bool,
    pub replicates: u64,
    pub reached: u64,
    pub probability: f64,
    pub low: f64,
    pub high: f64,
    pub median: Option<f64>,
    /// A time, and how many replicates had reached the outcome by then.
    steps: Vec<(f64, usize)>,
}

/// An outcome's name as a phrase.
pub fn label(name: &str, scenario: &Scenario) -> String {
    match name.split_once('_') {
        Some((kind @ ("fixation" | "loss"), subject)) if !scenario.defines_outcome(name) => {
            format!("{kind} of {subject}")
        }
        _ if name == "elimination" => name.to_owned(),
        _ => format!("“{name}”"),
    }
}

pub fn read(folder: &Path, clock: &str, scenario: &Scenario) -> Result<Option<Vec<Outcome>>, Error> {
    let Some(mut rows) = Rows::open(folder, "probabilities.csv", Writing::Finished)? else { return Ok(None) };
    let [name, replicates, reached, probability, low, high, median] =
        rows.require(["outcome", "replicates", "reached", "probability", "low", "high", &format!("median_{clock}")])?;
    let mut all = Vec::new();
    while rows.advance()? {
        let share = |column| match rows.number(column)? {
            share @ 0.0..=1.0 => Ok(share),
            _ => Err(rows.refuse(column, "a probability")),
        };
        if rows.whole(reached)? > rows.whole(replicates)? {
            return Err(rows.refuse(reached, "within the number of replicates"));
        }
        all.push(Outcome {
            name: rows.text(name)?.to_owned(),
            label: label(rows.text(name)?, scenario),
            is_own: scenario.defines_outcome(rows.text(name)?),
            replicates: rows.whole(replicates)?,
            reached: rows.whole(reached)?,
            probability: share(probability)?,
            low: share(low)?,
            high: share(high)?,
            median: rows.optional(median)?,
            steps: Vec::new(),
        });
    }
    add_steps(folder, clock, &mut all)?;
    Ok(Some(all))
}

fn add_steps(folder: &Path, clock: &str, all: &mut [Outcome]) -> Result<(), Error> {
    let Some(mut rows) = Rows::open(folder, "outcomes.csv", Writing::Finished)? else { return Ok(()) };
    let [name, reached, time] = rows.require(["outcome", "reached", clock])?;
    let mut times: HashMap<String, Vec<f64>> = all.iter().map(|one| (one.name.clone(), Vec::new())).collect();
    while rows.advance()? {
        let times = times.get_mut(rows.text(name)?).ok_or_else(|| rows.refuse(name, "in probabilities.csv"))?;
        match rows.bytes(reached) {
            b"true" => times.push(rows.number(time)?),
            b"false" => {}
            _ => return Err(rows.refuse(reached, "`true` or `false`")),
        }
    }
    for outcome in all {
        let mut times = times.remove(&outcome.name).unwrap_or_default();
        if times.len() as u64 != outcome.reached {
            return Err(rows.fault(format_args!(
                "the file ends with {} rows that reached `{}`, but probabilities.csv counts {}",
                times.len(),
                outcome.name,
                outcome.reached
            )));
        }
        times.sort_by(f64::total_cmp);
        // Where there are too many times, the curve steps at evenly spaced ranks, and is exact at each step.
        let every = times.len().div_ceil(MOST_STEPS).max(1);
        let chosen = times.iter().step_by(every).chain(times.last());
        outcome.steps = chosen.map(|&time| (time, times.partition_point(|&other| other <= time))).collect();
        outcome.steps.dedup();
    }
    Ok(())
}
