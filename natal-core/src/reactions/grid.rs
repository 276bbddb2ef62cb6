//! The geometry of the lattice. Cells are numbered row by row; axis 0 is x, along a row, and axis 1 is y.

use super::spec::{Boundary, Lattice};
use crate::input::{Checked, OneOrMany, Problem};
use crate::limits;
use crate::scenario::from_one_to;

/// Where a hop over an absorbing edge leads.
pub const OUTSIDE: u32 = u32::MAX;

/// A checked lattice.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The numbers of columns and of rows.
    pub size: [u32; 2],
    /// The side of a cell.
    pub spacing: f64,
    /// What the edges of each axis do.
    pub boundary: [Boundary; 2],
    origin: [f64; 2],
}

/// The two items of a list that has one for each axis.
pub(super) fn pair<T>(list: &[T]) -> Checked<[&T; 2]> {
    match list {
        [x, y] => Ok([x, y]),
        _ => Err(Problem::new(format!("expected two values, [along x, along y], found {}", list.len()))),
    }
}

/// The same, where one value may stand for both.
pub(super) fn one_or_pair<T>(value: &OneOrMany<T>) -> Checked<[&T; 2]> {
    match value {
        OneOrMany::One(both) => Ok([both, both]),
        OneOrMany::Many(list) => pair(list),
    }
}

impl Grid {
    pub(super) const ONE_CELL: Self =
        Self { size: [1, 1], spacing: 1.0, boundary: [Boundary::Reflecting; 2], origin: [0.0; 2] };

    pub(super) fn new(lattice: &Lattice) -> Checked<Self> {
        let cols = from_one_to(limits::CELLS, lattice.cols, "cols")?;
        let rows = from_one_to(limits::CELLS, lattice.rows, "rows")?;
        if rows.saturating_mul(cols) > limits::CELLS {
            return Err(Problem::at("rows", format!("{rows} × {cols} cells is past the limit of {}", limits::CELLS)));
        }
        let spacing = lattice.spacing.unwrap_or(1.0);
        if spacing < 1.0 / limits::NUMBER {
            return Err(Problem::at("spacing", format!("must be more than 0 (1e-100 at least), found {spacing:?}")));
        }
        let mut grid = Self { size: [cols as u32, rows as u32], spacing, ..Self::ONE_CELL };
        if let Some(boundary) = &lattice.boundary {
            grid.boundary = one_or_pair(boundary).map_err(|problem| problem.under("boundary"))?.map(|edge| *edge);
        }
        if let Some(origin) = &lattice.origin {
            grid.origin = pair(origin).map_err(|problem| problem.under("origin"))?.map(|value| *value);
        }
        Ok(grid)
    }

    /// How many cells there are.
    #[inline]
    pub fn cells(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// The column and the row of a cell.
    #[inline]
    pub fn indexes(&self, cell: usize) -> [u32; 2] {
        [cell as u32 % self.size[0], cell as u32 / self.size[0]]
    }

    /// The values of [`super::PLACE`] in a cell.
    #[inline]
    pub fn place(&self, cell: usize) -> [f64; 4] {
        let [col, row] = self.indexes(cell);
        let (col, row) = (f64::from(col), f64::from(row));
        [self.origin[0] + col * self.spacing, self.origin[1] + row * self.spacing, row, col]
    }

    /// Where a hop back, no hop and a hop forward lead from `index` along an axis.
    #[inline]
    pub fn destinations(&self, axis: usize, index: u32) -> [u32; 3] {
        let last = self.size[axis] - 1;
        let over_edge = |opposite| match self.boundary[axis] {
            Boundary::Reflecting => index,
            Boundary::Periodic => opposite,
            Boundary::Absorbing => OUTSIDE,
        };
        [
            if index > 0 { index - 1 } else { over_edge(last) },
            index,
            if index < last { index + 1 } else { over_edge(0) },
        ]
    }

    /// " in row 3, col 4", or nothing if there is one cell.
    pub fn mention(&self, cell: usize) -> String {
        let [col, row] = self.indexes(cell);
        if self.cells() == 1 { String::new() } else { format!(" in row {row}, col {col}") }
    }
}
