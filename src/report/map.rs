//! Reads `map.csv`. It is the largest thing on the page, so its digits are checked and copied, never formatted again.

use std::path::Path;

use serde::Serialize;

use super::manifest::{Grid, Shape};
use super::rows::{Rows, Writing};
use super::sites::{self, Sites};
use crate::Error;

#[derive(Serialize)]
pub struct Map {
    #[serde(flatten)]
    pub shape: Shape,
    times: Vec<f64>,
    /// The demes, or the blocks by rows, that each snapshot has: runs of a first number and a length.
    places: Vec<(u64, u64)>,
    pub sites: Option<Sites>,
    layers: Vec<Layer>,
}

#[derive(Serialize)]
struct Layer {
    #[serde(skip)]
    column: usize,
    measure: String,
    name: String,
    /// For each snapshot, the value of each place and a comma.
    frames: Vec<String>,
}

impl Map {
    pub fn places(&self) -> u64 {
        self.places.iter().map(|(_, length)| length).sum()
    }
}

/// The columns that say where a row is.
enum Address {
    Block { grid: Grid, row: usize, col: usize },
    Deme(usize),
}

impl Address {
    fn of(rows: &Rows, shape: Shape) -> Result<Self, Error> {
        match shape {
            Shape::Square(grid) | Shape::Hex(grid) => {
                rows.require(["row", "col"]).map(|[row, col]| Self::Block { grid, row, col })
            }
            Shape::Sites => rows.require(["deme"]).map(|[deme]| Self::Deme(deme)),
        }
    }

    fn read(&self, rows: &Rows) -> Result<u64, Error> {
        match *self {
            Self::Deme(deme) => rows.whole(deme),
            Self::Block { grid, row, col } => {
                let index = |column, cells: u32| match u32::try_from(rows.whole(column)?) {
                    Ok(cell) if cell < cells && cell % grid.block == 0 => Ok(u64::from(cell / grid.block)),
                    _ => Err(rows.refuse(column, "the start of a block in the grid of run.json")),
                };
                let across = u64::from(grid.cols.get().div_ceil(grid.block.get()));
                Ok(index(row, grid.rows.get())? * across + index(col, grid.cols.get())?)
            }
        }
    }
}

/// `None` if there is no snapshot.
pub fn read(folder: &Path, shape: Shape, clock: &str, writing: Writing) -> Result<Option<Map>, Error> {
    let Some(mut rows) = Rows::open(folder, "map.csv", writing)? else { return Ok(None) };
    let ([time], address, mut layers) = (rows.require([clock])?, Address::of(&rows, shape)?, layers(&rows)?);
    let (mut times, mut places) = (Vec::<f64>::new(), Vec::new());
    let (mut time_digits, mut filled) = (Vec::new(), 0);
    while rows.advance()? {
        if times.is_empty() || rows.bytes(time) != time_digits {
            let now = rows.number(time)?;
            if times.last().is_some_and(|&latest| latest >= now) {
                return Err(rows.refuse(time, "later than in the rows above"));
            }
            if filled < places.len() {
                return Err(rows.fault("the snapshot above this row has fewer rows than the first"));
            }
            times.push(now);
            (time_digits, filled) = (rows.bytes(time).to_owned(), 0);
            layers.iter_mut().for_each(|layer| layer.frames.push(String::new()));
        }
        let place = address.read(&rows)?;
        if times.len() == 1 {
            places.push(place);
        } else if places.get(filled) != Some(&place) {
            return Err(rows.fault("this row is not of the same place as in the first snapshot"));
        }
        filled += 1;
        for Layer { column, frames, .. } in &mut layers {
            let frame = &mut frames[times.len() - 1];
            if !rows.bytes(*column).is_empty() {
                frame.push_str(rows.digits(*column)?.1);
            }
            frame.push(',');
        }
    }
    if filled < places.len() {
        if writing == Writing::Finished {
            return Err(rows.fault("the file ends in the middle of a snapshot"));
        }
        times.pop();
        layers.iter_mut().for_each(|layer| layer.frames.truncate(times.len()));
    }
    if times.is_empty() {
        return Ok(None);
    }
    let sites = if matches!(shape, Shape::Sites) { sites::read(folder, &places)? } else { None };
    let runs = places.chunk_by(|one, next| one.checked_add(1) == Some(*next));
    Ok(Some(Map { shape, times, places: runs.map(|run| (run[0], run.len() as u64)).collect(), sites, layers }))
}

fn layers(rows: &Rows) -> Result<Vec<Layer>, Error> {
    let layer = |(column, title): (usize, &String)| {
        let (measure, name) = title.split_once(':')?;
        Some(Layer { column, measure: measure.to_owned(), name: name.to_owned(), frames: Vec::new() })
    };
    let layers: Vec<Layer> = rows.columns().iter().enumerate().filter_map(layer).collect();
    if layers.is_empty() { Err(rows.fault("there is no layer, such as `count:all`")) } else { Ok(layers) }
}
