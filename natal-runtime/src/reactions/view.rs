//! Reading a simulation between steps.

use natal_core::Error;
use ndarray::{ArrayView2, ShapeBuilder};

use super::Simulation;

/// One individual of a tracked species, as it is now.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tracked {
    /// Never given to another of its species in this replicate.
    pub id: u64,
    /// The row of its cell.
    pub row: usize,
    /// The column of its cell.
    pub col: usize,
    /// Its row, counted on past periodic edges.
    pub unwrapped_row: i64,
    /// Its column, counted on past periodic edges.
    pub unwrapped_col: i64,
    /// When it was born.
    pub born: f64,
    /// Its attributes, in the order of the file.
    pub attributes: Vec<f64>,
}

impl Simulation {
    /// The time that it has reached.
    pub fn time(&self) -> f64 {
        self.state.time
    }

    /// How many steps this replicate has made.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// How many reactions have fired in this replicate.
    pub fn firings(&self) -> u64 {
        self.state.firings
    }

    /// The count of a species in each cell, by row and column.
    pub fn counts(&self, species: &str) -> Result<ArrayView2<'_, f64>, Error> {
        let species = self.model.find_species(species).map_err(Error::input)?;
        let ([cols, rows], width) = (self.model.grid.size.map(|size| size as usize), self.width());
        let view = ArrayView2::from_shape((rows, cols).strides((cols * width, width)), &self.state.cells[species..]);
        Ok(view.expect("every cell has a state"))
    }

    /// The count of a species in all cells.
    pub fn total(&self, species: &str) -> Result<f64, Error> {
        Ok(self.counts(species)?.sum())
    }

    /// The individuals of a tracked species, cell by cell.
    pub fn individuals(&self, species: &str) -> Result<impl Iterator<Item = Tracked> + use<'_>, Error> {
        let which = self.model.find_species(species).map_err(Error::input)?;
        self.members(which).ok_or_else(|| Error::input(format!("`{species}` has no individuals; add `tracked = true`")))
    }

    pub(super) fn members(&self, species: usize) -> Option<impl Iterator<Item = Tracked> + use<'_>> {
        let (pool, grid) = (self.state.pools[species].as_ref()?, &self.model.grid);
        let attributes = self.model.species[species].tracking.as_ref()?.attributes.len();
        let places = (0..grid.cells()).flat_map(move |cell| pool.positions(cell).map(move |position| (cell, position)));
        Some(places.map(move |(cell, position)| {
            let (slot, indexes) = (pool.list[position].slot, grid.indexes(cell));
            let (laps, mut born, mut attributes) = (pool.store.laps(slot), [0.0], vec![0.0; attributes]);
            pool.store.read(slot, 0, &mut born);
            pool.store.read(slot, 1, &mut attributes);
            let [unwrapped_col, unwrapped_row] =
                [0, 1].map(|axis| i64::from(indexes[axis]) + i64::from(laps[axis]) * i64::from(grid.size[axis]));
            let [col, row] = indexes.map(|index| index as usize);
            Tracked { id: pool.id(slot), row, col, unwrapped_row, unwrapped_col, born: born[0], attributes }
        }))
    }

    fn width(&self) -> usize {
        self.state.cells.len() / self.model.grid.cells()
    }

    /// The count of each species in one cell.
    pub(super) fn counts_in(&self, cell: usize) -> &[f64] {
        &self.state.cells[cell * self.width()..][..self.model.species.len()]
    }

    /// The count of each species in some cells together.
    pub(super) fn totals(&self, cells: impl Iterator<Item = usize>) -> Vec<f64> {
        let (width, mut totals) = (self.width(), vec![0.0; self.model.species.len()]);
        for counts in cells.map(|cell| &self.state.cells[cell * width..]) {
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        totals
    }
}
