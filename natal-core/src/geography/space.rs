use crate::input::{Checked, Problem, required};
use crate::limits;
use crate::scenario::{self, Tiling, from_one_to};

/// The demes of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// One population.
    Panmictic,
    /// Demes in rows and columns.
    Grid(Grid),
    /// This many demes, in no arrangement.
    Demes(usize),
}

/// Deme `d` sits at row `d / cols` and column `d % cols`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// The shape of the cells.
    pub tiling: Tiling,
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub cols: usize,
    /// Whether opposite edges meet.
    pub wrap: bool,
}

impl Space {
    /// Checks `[space]`.
    pub fn new(keys: &scenario::Space) -> Checked<Self> {
        const FORMS: &str = "give `grid`, `rows` and `cols`, or else `demes`";
        if let Some(demes) = keys.demes {
            if keys.grid.is_some() || keys.rows.is_some() || keys.cols.is_some() || keys.wrap == Some(true) {
                return Err(Problem::misplaced("demes", format!("this does not go with the keys of a grid; {FORMS}")));
            }
            return from_one_to(limits::DEMES, demes, "demes").map(Self::Demes);
        }
        let tiling = required(keys.grid, "grid", FORMS)?;
        let rows = from_one_to(limits::DEMES, required(keys.rows, "rows", FORMS)?, "rows")?;
        let cols = from_one_to(limits::DEMES, required(keys.cols, "cols", FORMS)?, "cols")?;
        if rows.saturating_mul(cols) > limits::DEMES {
            return Err(Problem::at("rows", format!("{rows} by {cols} is past the limit of {} demes", limits::DEMES)));
        }
        Ok(Self::Grid(Grid { tiling, rows, cols, wrap: keys.wrap.unwrap_or(false) }))
    }

    /// How many demes there are.
    pub fn demes(self) -> usize {
        match self {
            Self::Panmictic => 1,
            Self::Grid(grid) => grid.rows * grid.cols,
            Self::Demes(demes) => demes,
        }
    }
}

impl Grid {
    /// The deme at an offset from a cell, if it is on the grid.
    #[inline]
    pub fn deme_at(self, (row, col): (usize, usize), (down, right): (isize, isize)) -> Option<usize> {
        Some(self.step(row, down, self.rows)? * self.cols + self.step(col, right, self.cols)?)
    }

    /// A position along an axis of this `length`, if it is on the grid.
    #[inline]
    pub fn step(self, from: usize, by: isize, length: usize) -> Option<usize> {
        let to = from as isize + by;
        if (0..length as isize).contains(&to) {
            Some(to as usize)
        } else {
            self.wrap.then(|| to.rem_euclid(length as isize) as usize)
        }
    }

    /// The demes that share an edge with `deme`, each once.
    pub fn neighbours(self, deme: usize) -> Vec<usize> {
        const SIDES: [(isize, isize); 6] = [(-1, 0), (0, -1), (0, 1), (1, 0), (-1, 1), (1, -1)];
        let sides = &SIDES[..if self.tiling == Tiling::Hex { 6 } else { 4 }];
        let cell = (deme / self.cols, deme % self.cols);
        let mut demes: Vec<usize> =
            sides.iter().filter_map(|&side| self.deme_at(cell, side)).filter(|&other| other != deme).collect();
        demes.sort_unstable();
        demes.dedup();
        demes
    }
}
