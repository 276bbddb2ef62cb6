//! Series from `counts.csv`, for a folder that has no summary: an old one, or that of a run which did not finish.

use std::collections::HashMap;
use std::path::Path;

use natal_runtime::statistics::quantile;

use super::manifest::{Engine, Run};
use super::rows::{Rows, Writing};
use super::series::{Point, QUANTILES, Series};
use crate::Error;

/// No further replicate is read once this many totals are held.
const MOST_TOTALS: usize = 5_000_000;

/// The totals of one replicate at one time, in the order of the series.
struct Record {
    time: f64,
    totals: Vec<f64>,
    rows: usize,
}

/// The series, and the number of replicates that they are of.
pub fn read(folder: &Path, run: &Run) -> Result<(Vec<Series>, u64), Error> {
    let Some(mut rows) = Rows::open(folder, "counts.csv", run.writing())? else { return Ok((Vec::new(), 0)) };
    let (mut all, mut replicates) = totals(&mut rows, run.engine())?;
    if run.writing() == Writing::Cut {
        drop_what_is_cut(&mut replicates, run.endings.count);
    }
    let Some(longest) = replicates.iter().max_by_key(|records| records.len()) else { return Ok((Vec::new(), 0)) };
    let end = replicates.iter().filter_map(|records| records.last()).map(|last| last.time).fold(0.0, f64::max);
    let mut times: Vec<f64> = longest.iter().map(|record| record.time).collect();
    times.extend((times.last() != Some(&end)).then_some(end));
    for time in times {
        // A replicate that has stopped counts with its last state.
        let latest = |records: &'_ Vec<Record>| records.partition_point(|record| record.time <= time).saturating_sub(1);
        let states: Vec<&Record> = replicates.iter().map(|records| &records[latest(records)]).collect();
        let running = replicates.iter().filter(|records| records[records.len() - 1].time >= time).count() as u64;
        for (at, series) in all.iter_mut().enumerate() {
            let values = states.iter().map(|state| state.totals.get(at).copied().unwrap_or(0.0));
            series.push(across(time, running, values.collect()));
        }
    }
    Ok((all, replicates.len() as u64))
}

/// Sums the rows into a series for each species; or for everyone, each sex and each genotype.
fn totals(rows: &mut Rows, engine: Engine) -> Result<(Vec<Series>, Vec<Vec<Record>>), Error> {
    let [replicate, time, count] = rows.require(["replicate", engine.clock(), "count"])?;
    let axes = [("species", "count"), ("sex", "count"), ("genotype", "genotype")];
    let found = |&(column, measure)| Some((rows.find(column)?, measure, HashMap::<Vec<u8>, usize>::new()));
    let mut axes: Vec<_> = axes.iter().filter_map(found).collect();
    let mut all = Vec::from_iter((engine == Engine::Population).then(|| Series::new("count", "all")));
    let (mut replicates, mut latest, mut held) = (Vec::<Vec<Record>>::new(), None, 0);
    while rows.advance()? {
        let now = (rows.whole(replicate)?, rows.number(time)?);
        if latest.is_some_and(|latest| now < latest) {
            return Err(rows.fault("this row comes before the one above it"));
        }
        if latest.is_none_or(|(replicate, _)| replicate != now.0) {
            if held > MOST_TOTALS {
                break;
            }
            replicates.push(Vec::new());
        }
        let Some(records) = replicates.last_mut() else { break };
        if latest.replace(now) != Some(now) {
            records.push(Record { time: now.1, totals: Vec::new(), rows: 0 });
            held += all.len() + size_of::<Record>() / size_of::<f64>();
        }
        let Some(record) = records.last_mut() else { break };
        let count = rows.number(count)?;
        let mut add = |place: usize| {
            record.totals.resize(record.totals.len().max(place + 1), 0.0);
            record.totals[place] += count;
        };
        if engine == Engine::Population {
            add(0);
        }
        for (column, measure, places) in &mut axes {
            if let Some(&place) = places.get(rows.bytes(*column)) {
                add(place);
            } else {
                add(all.len());
                places.insert(rows.bytes(*column).to_owned(), all.len());
                all.push(Series::new(measure, rows.text(*column)?));
            }
        }
        record.rows += 1;
    }
    Ok((all, replicates))
}

/// Half a record would look like a crash of the population, and half a replicate like one that stopped.
fn drop_what_is_cut(replicates: &mut Vec<Vec<Record>>, ended: u64) {
    let Some(mut last) = replicates.pop() else { return };
    let whole = replicates.first().unwrap_or(&last)[0].rows;
    last.pop_if(|record| record.rows < whole);
    let has_ended = (replicates.len() as u64) < ended;
    if !last.is_empty() && (has_ended || replicates.iter().all(|earlier| earlier.len() <= last.len())) {
        replicates.push(last);
    }
}

fn across(time: f64, running: u64, mut values: Vec<f64>) -> Point {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.sort_by(f64::total_cmp);
    let quantiles = QUANTILES.map(|(_, share)| Some(quantile(&values, share)));
    Point { time, running, replicates: values.len() as u64, mean: Some(mean), quantiles }
}
