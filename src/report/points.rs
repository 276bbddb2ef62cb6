//! Reads `points.csv`, the table of a sweep, into columns.

use std::path::Path;

use serde::Serialize;

use super::manifest::Engine;
use super::outcomes;
use super::rows::{Rows, Writing};
use super::scenario::Scenario;
use crate::Error;

#[derive(Default, Serialize)]
pub struct Points {
    pub numbers: Vec<u64>,
    keys: Vec<Key>,
    pub quantities: Vec<Quantity>,
    /// The row of each point that failed, and why.
    pub failures: Vec<(usize, String)>,
}

/// A varied key. The page takes it for a number if all its values are.
#[derive(Serialize)]
struct Key {
    name: String,
    values: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Probability,
    Time,
    Share,
    Count,
}

#[derive(Serialize)]
pub struct Quantity {
    name: String,
    pub label: String,
    pub kind: Kind,
    /// Whether it is of an outcome that the user defined.
    #[serde(skip)]
    pub is_own: bool,
    #[serde(skip)]
    places: Vec<usize>,
    /// The values; and for a probability, the low and the high ends of their intervals.
    columns: Vec<Vec<Option<f64>>>,
}

impl Quantity {
    pub fn extent(&self) -> Option<(f64, f64)> {
        let values = || self.columns[0].iter().flatten().copied();
        values().reduce(f64::min).zip(values().reduce(f64::max))
    }
}

/// Empty if there is no table yet.
pub fn read(folder: &Path, keys: &[String], engine: Engine, scenario: &Scenario) -> Result<Points, Error> {
    let Some(mut rows) = Rows::open(folder, "points.csv", Writing::Finished)? else { return Ok(Points::default()) };
    let [number, error] = rows.require(["point", "error"])?;
    let places = keys.iter().map(|key| rows.require([key]).map(|[place]| place)).collect::<Result<Vec<_>, _>>()?;
    let mut points = Points {
        keys: keys.iter().map(|name| Key { name: name.clone(), values: Vec::new() }).collect(),
        quantities: (error + 1..rows.columns().len()).filter_map(|at| quantity(&rows, at, engine, scenario)).collect(),
        ..Points::default()
    };
    while rows.advance()? {
        let failure = rows.text(error)?;
        if !failure.is_empty() {
            points.failures.push((points.numbers.len(), failure.to_owned()));
        }
        points.numbers.push(rows.whole(number)?);
        for (key, &place) in points.keys.iter_mut().zip(&places) {
            key.values.push(rows.text(place)?.to_owned());
        }
        for quantity in &mut points.quantities {
            for (values, &place) in quantity.columns.iter_mut().zip(&quantity.places) {
                values.push(rows.optional(place)?.filter(|_| failure.is_empty()));
            }
        }
    }
    Ok(points)
}

/// The quantity that a column holds. The end of an interval is none: it goes with its probability.
fn quantity(rows: &Rows, place: usize, engine: Engine, scenario: &Scenario) -> Option<Quantity> {
    let name = &rows.columns()[place];
    let (prefix, subject) = name.split_once('_')?;
    let mut places = vec![place];
    let (kind, label) = match prefix {
        "p" => {
            rows.find(&format!("median_{subject}"))?;
            let end = |end| (place..rows.columns().len()).find(|&at| rows.columns()[at] == format!("{name}_{end}"));
            places.extend([end("low")?, end("high")?]);
            (Kind::Probability, format!("probability of {}", outcomes::label(subject, scenario)))
        }
        "median" => (Kind::Time, format!("median {} of {}", engine.clock(), outcomes::label(subject, scenario))),
        "mean" => match subject.split_once('_') {
            Some(("count", "all")) if engine == Engine::Population => (Kind::Count, "mean final population".to_owned()),
            Some(("count", group)) => (Kind::Count, format!("mean final count of {group}")),
            Some(("frequency", allele)) => (Kind::Share, format!("mean final frequency of {allele}")),
            Some(("carriers", allele)) => (Kind::Share, format!("mean final share that carries {allele}")),
            _ => (Kind::Count, format!("mean final {subject}")),
        },
        _ => return None,
    };
    let (is_own, columns) = (scenario.defines_outcome(subject), vec![Vec::new(); places.len()]);
    Some(Quantity { name: name.clone(), label, kind, is_own, places, columns })
}
