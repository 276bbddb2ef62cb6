//! The points of a sweep: which value each key has at each.

use std::path::Path;
use std::sync::Arc;

use natal_core::input::{DataFile, Document, Sheet};
use natal_core::sampling::{Purpose, StreamKey};
use natal_runtime::checkpoint::digest;
use natal_runtime::job::{Job, Program};
use serde::{Deserialize, Serialize};

use super::Request;
use super::range::{MOST_VALUES, Range, number_text};
use super::values::{Values, plain};
use crate::{Error, Scenario};

const MOST_POINTS: u64 = 100_000_000;

/// Every combination of one row from each factor, of which the last changes fastest.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Design {
    pub kind: Kind,
    factors: Vec<Factor>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Grid,
    Hypercube,
    Table,
}

/// Keys that change together.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Factor {
    keys: Vec<String>,
    /// Row after row.
    cells: Vec<String>,
}

impl Factor {
    fn rows(&self) -> u64 {
        (self.cells.len() / self.keys.len()) as u64
    }

    fn row(&self, row: u64) -> &[String] {
        &self.cells[row as usize * self.keys.len()..][..self.keys.len()]
    }
}

/// One `--vary`.
pub struct Varied<'a> {
    text: &'a str,
    pub key: &'a str,
    pub values: Values,
}

impl<'a> Varied<'a> {
    pub fn parse(text: &'a str, base: &Document) -> Result<Self, Error> {
        let refuse = |why| Error::input(format!("--vary {text}: {why}"));
        let (key, values) =
            text.split_once('=').ok_or_else(|| refuse("expected KEY=VALUES, such as hook.0.count=100,200".into()))?;
        if let Some(change) = base.change_within(key.trim()) {
            return Err(Error::input(format!("{change}: --vary changes this key too; keep one of them")));
        }
        Ok(Self { text, key: key.trim(), values: Values::parse(values).map_err(refuse)? })
    }

    pub fn refuse(&self, why: impl std::fmt::Display) -> Error {
        Error::input(format!("--vary {}: {why}", self.text))
    }
}

impl Design {
    /// Only a hypercube depends on the seed.
    pub fn new(request: &Request, program: Program, seed: u64) -> Result<Self, Error> {
        let base = request.scenario.document();
        let varied = request.vary.iter().map(|text| Varied::parse(text, base)).collect::<Result<Vec<_>, _>>()?;
        let table = request.table.as_deref().map(read_table).transpose()?;
        let from_table =
            table.iter().flat_map(|table| table.keys.iter().map(String::as_str).zip(table.row(0).to_vec()));
        let first: Vec<_> = from_table.chain(varied.iter().map(|one| (one.key, one.values.first()))).collect();
        check_keys(&first.iter().map(|&(key, _)| key).collect::<Vec<_>>())?;
        let sample = changed(base, first.iter().map(|(key, value)| (*key, value.as_str())))?;
        let is_whole = |one: &Varied, range: &Range| is_whole(sample.document(), program, one.key, range);
        let listed = |one: &Varied| match &one.values {
            Values::List(list) => Ok(list.clone()),
            Values::Range(range) => Ok(range
                .spaced(is_whole(one, range))
                .map_err(|why| one.refuse(why))?
                .into_iter()
                .map(number_text)
                .collect()),
        };
        let Some(points) = request.hypercube else {
            let kind = if table.is_some() { Kind::Table } else { Kind::Grid };
            let axes = varied.iter().map(|one| Ok(Factor { keys: vec![one.key.to_owned()], cells: listed(one)? }));
            return Self::of_factors(kind, table.into_iter().map(Ok).chain(axes).collect::<Result<_, Error>>()?);
        };
        if table.is_some() {
            return Err(Error::input("--hypercube chooses the points, and so does --table; give one of them"));
        } else if !(1..=MOST_VALUES).contains(&points) {
            return Err(Error::input(format!("--hypercube {points}: give from 1 to {MOST_VALUES} points")));
        }
        let mut cells = vec![String::new(); points as usize * varied.len()];
        for (column, one) in varied.iter().enumerate() {
            let cells = cells.iter_mut().skip(column).step_by(varied.len()).zip(strata(seed, column, points));
            if let Values::Range(range @ Range { spacing: None, .. }) = &one.values {
                let is_whole = is_whole(one, range);
                for (cell, (stratum, within)) in cells {
                    *cell = number_text(range.in_stratum([stratum, points], within, is_whole));
                }
            } else {
                let list: Vec<String> = listed(one)?;
                for (cell, (stratum, within)) in cells {
                    // With a point for each value, the middles of the parts miss none.
                    let within = if list.len() as u64 <= points { 0.5 } else { within };
                    let position = (stratum as f64 + within) / points as f64 * list.len() as f64;
                    cell.clone_from(&list[(position as usize).min(list.len() - 1)]);
                }
            }
        }
        let keys = varied.iter().map(|one| one.key.to_owned()).collect();
        Self::of_factors(Kind::Hypercube, vec![Factor { keys, cells }])
    }

    fn of_factors(kind: Kind, factors: Vec<Factor>) -> Result<Self, Error> {
        if factors.iter().fold(1, |points: u64, factor| points.saturating_mul(factor.rows())) > MOST_POINTS {
            return Err(Error::input(format!(
                "this grid has more than the limit of {MOST_POINTS} points; take fewer values, or use --hypercube"
            )));
        }
        Ok(Self { kind, factors })
    }

    pub fn points(&self) -> u64 {
        self.factors.iter().map(Factor::rows).product()
    }

    pub fn checksum(&self) -> u64 {
        let texts = self.factors.iter().flat_map(|factor| factor.keys.iter().chain(&factor.cells));
        let words: Vec<_> = texts.map(|text| digest(text.as_bytes()).to_le_bytes()).collect();
        digest(words.as_flattened())
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.factors.iter().flat_map(|factor| &factor.keys).map(String::as_str)
    }

    /// In the order of the keys.
    pub fn values(&self, point: u64) -> impl Iterator<Item = &str> {
        let mut stride = self.points();
        let row = self.factors.iter().flat_map(move |factor| {
            stride /= factor.rows();
            factor.row(point / stride % factor.rows())
        });
        row.map(String::as_str)
    }

    pub fn scenario(&self, base: &Document, point: u64) -> Result<Scenario, Error> {
        changed(base, self.keys().zip(self.values(point)))
    }

    /// "point 3 (a=1, b=2)"
    pub fn describe(&self, point: u64) -> String {
        let changes: Vec<_> =
            self.keys().zip(self.values(point)).map(|(key, value)| format!("{key}={value}")).collect();
        format!("point {point} ({})", changes.join(", "))
    }
}

/// The scenario that `--set` would make, so that `natal run` can repeat any run.
pub fn changed<'a>(base: &Document, changes: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Scenario, Error> {
    let mut document = base.clone();
    for (key, value) in changes {
        let assigned = document.assign(&format!("{key}={value}"));
        assigned.map_err(|error| Error::input(error.to_string().trim_start_matches("--set ")))?;
    }
    Ok(Scenario::from_document(document))
}

/// Whether a key takes whole numbers only: it takes the low end of its range, and not a little more.
pub fn is_whole(base: &Document, program: Program, key: &str, range: &Range) -> bool {
    let takes = |value: f64| {
        changed(base, [(key, &*number_text(value))]).and_then(|scenario| Job::new(&scenario, program, Some(0))).is_ok()
    };
    let nudge = (range.high() - range.low()).min(1.0) / 1024.0;
    range.low().fract() == 0.0 && !takes(range.low() + nudge) && takes(range.low())
}

pub fn check_keys(keys: &[&str]) -> Result<(), Error> {
    if keys.is_empty() {
        return Err(Error::input("nothing is varied; give --vary KEY=VALUES, or --table FILE"));
    }
    let holds = |outer: &str, inner: &str| format!("{inner}.").starts_with(&format!("{outer}."));
    for (position, &key) in keys.iter().enumerate() {
        if let Some(own) = ["seed", "replicates"].into_iter().find(|own| holds(key, &format!("run.{own}"))) {
            return Err(Error::input(format!("`{key}` cannot be varied, as `run.{own}` is given by --{own}")));
        } else if let Some(other) = keys[..position].iter().find(|other| holds(other, key) || holds(key, other)) {
            let how = if *other == key { "twice".to_owned() } else { format!("and so is `{other}`") };
            return Err(Error::input(format!("`{key}` is varied {how}; one would undo the other, so keep one")));
        }
    }
    Ok(())
}

/// Each of the strata once, in a random order, with a place within it.
fn strata(seed: u64, column: usize, points: u64) -> Vec<(u64, f64)> {
    let mut stream = StreamKey::new(seed, 0, 0, Purpose::Start).stream(column);
    let mut drawn: Vec<_> = (0..points).map(|stratum| (stream.uniform(), stratum, stream.uniform())).collect();
    drawn.sort_by(|a, b| a.0.total_cmp(&b.0));
    drawn.into_iter().map(|(_, stratum, within)| (stratum, within)).collect()
}

fn read_table(path: &Path) -> Result<Factor, Error> {
    let bytes = std::fs::read(path).map_err(|why| Error::input(format!("cannot read {}: {why}", path.display())))?;
    let read = || {
        let sheet = Sheet::read(&DataFile { path: path.to_owned(), bytes: Arc::new(bytes.into()) })?;
        let cell = |(row, column)| match sheet.is_numeric(row, column) {
            true => sheet.optional_number(row, column)?.map(number_text).ok_or_else(|| {
                sheet.cell_problem(row, column, "a value is missing here; every point needs one for each key")
            }),
            // Spreadsheets and pandas write truth in capitals.
            false => Ok(match sheet.text(row, column) {
                word @ ("TRUE" | "True" | "FALSE" | "False") => word.to_lowercase(),
                text => plain(text),
            }),
        };
        let places = (0..sheet.rows()).flat_map(|row| (0..sheet.headers().len()).map(move |column| (row, column)));
        places.map(cell).collect::<Result<_, _>>().map(|cells| Factor { keys: sheet.headers().to_vec(), cells })
    };
    read().map_err(|problem| Error::input(problem.to_string()))
}
