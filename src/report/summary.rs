//! Reads `summary.csv`.

use std::collections::HashMap;
use std::path::Path;

use super::rows::{Rows, Writing};
use super::series::{Point, QUANTILES, Series};
use crate::Error;

pub fn read(folder: &Path, clock: &str) -> Result<Option<Vec<Series>>, Error> {
    let Some(mut rows) = Rows::open(folder, "summary.csv", Writing::Finished)? else { return Ok(None) };
    let [time, measure, name, running, replicates, mean] =
        rows.require([clock, "measure", "name", "running", "replicates", "mean"])?;
    let quantiles = rows.require(QUANTILES.map(|(name, _)| name))?;
    let mut all: Vec<Series> = Vec::new();
    let mut places: HashMap<(String, String), usize> = HashMap::new();
    let mut place = 0;
    while rows.advance()? {
        let (measure, name) = (rows.text(measure)?, rows.text(name)?);
        // Each record lists its series in the same order, so the next one is nearly always right.
        place = (place + 1) % all.len().max(1);
        if !all.get(place).is_some_and(|next| next.measure == measure && next.name == name) {
            place = *places.entry((measure.to_owned(), name.to_owned())).or_insert_with(|| {
                all.push(Series::new(measure, name));
                all.len() - 1
            });
        }
        let mut point = Point {
            time: rows.number(time)?,
            running: rows.whole(running)?,
            replicates: rows.whole(replicates)?,
            mean: rows.optional(mean)?,
            quantiles: [None; 5],
        };
        for (value, column) in point.quantiles.iter_mut().zip(quantiles) {
            *value = rows.optional(column)?;
        }
        if all[place].points().next_back().is_some_and(|latest| latest.time >= point.time) {
            return Err(rows.refuse(time, "later than in the rows above"));
        }
        all[place].push(point);
    }
    let records = all.iter().map(|one| one.records).max().ok_or_else(|| rows.fault("there are no rows"))?;
    match all.iter().find(|one| one.records < records) {
        Some(short) => Err(rows.fault(format_args!("the file ends with rows of `{}` missing", short.name))),
        None => Ok(Some(all)),
    }
}
