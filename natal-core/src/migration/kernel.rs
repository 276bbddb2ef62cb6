use std::collections::BTreeMap;

use crate::geography::Grid;
use crate::input::{Checked, Problem, TableOr, Under};
use crate::scenario::{self, Gaussian, Tiling};
use crate::{limits, memory};

/// An edge deme divides by its shares, and a count over a smaller one might not be finite.
const LEAST_SHARE: f64 = 1e-200;

/// One destination of a kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    /// Rows below the source.
    pub down: isize,
    /// Columns to its right.
    pub right: isize,
    /// Its share of the kernel's whole weight.
    pub share: f64,
}

/// A kernel as a table of offsets, fitted to one grid: on a wrapped grid offsets that meet are merged, and on another
/// those that can never land are left out.
#[derive(Clone, Debug)]
pub struct Kernel {
    /// Every destination but the source itself, by row and then column.
    pub offsets: Vec<Offset>,
    /// The share of the weight that leads back to the source.
    pub staying: f64,
    /// The share of the weight that `offsets` have together.
    pub moving: f64,
    /// The most rows and the most columns that an offset spans.
    pub reach: (usize, usize),
}

impl Kernel {
    /// Counts the weights of some kernels before any is made: a Gaussian of a few bytes may have a quarter of a million.
    pub(super) fn check_total(all: &[scenario::Kernel]) -> Checked<()> {
        let weights = |keys: &scenario::Kernel| match keys {
            TableOr::Table(gaussian) => gaussian.size.min(limits::KERNEL_SIZE as u64).pow(2) as usize,
            TableOr::Other(matrix) => matrix.iter().map(Vec::len).sum(),
        };
        match all.iter().map(weights).sum::<usize>() {
            total @ ..=limits::KERNEL_WEIGHTS => {
                memory::afford("this", 96.0 * total as f64, "use fewer or smaller kernels")
            }
            total => {
                Err(Problem::new(format!("{total} weights in all are past the limit of {}", limits::KERNEL_WEIGHTS)))
            }
        }
    }

    pub(super) fn new(keys: &scenario::Kernel, grid: Grid, include_center: bool) -> Checked<Self> {
        let matrix = match keys {
            TableOr::Table(gaussian) => &gaussian_matrix(gaussian, grid.tiling, include_center)?,
            TableOr::Other(matrix) => matrix,
        };
        let width = matrix.first().map_or(0, Vec::len);
        if let Some(row) = matrix.iter().position(|row| row.len() != width) {
            let message =
                format!("the kernel is ragged: this row has {} weights and the first has {width}", matrix[row].len());
            return Err(Problem::new(message).under(row));
        }
        check_size(matrix.len() as u64, "rows")?;
        check_size(width as u64, "columns")?;
        let (mut weights, mut staying, mut beyond) = (BTreeMap::new(), 0.0, 0.0);
        for (row, cells) in matrix.iter().enumerate() {
            for (col, &weight) in cells.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
                let offset = (row as isize - matrix.len() as isize / 2, col as isize - width as isize / 2);
                match (fit(offset.0, grid.rows, grid.wrap), fit(offset.1, grid.cols, grid.wrap)) {
                    _ if offset == (0, 0) && !include_center => {}
                    (Some(0), Some(0)) => staying += weight,
                    (Some(down), Some(right)) => *weights.entry((down, right)).or_insert(0.0) += weight,
                    _ => beyond += weight,
                }
            }
        }
        let moving = weights.values().fold(0.0, |sum, weight| sum + weight);
        let total = f64::max(moving + staying + beyond, f64::from_bits(1));
        let shares = weights.into_iter().map(|((down, right), weight)| Offset { down, right, share: weight / total });
        let offsets: Vec<Offset> = shares.filter(|offset| offset.share >= LEAST_SHARE).collect();
        let reach = offsets.iter().fold((0, 0), |(rows, cols), offset| {
            (offset.down.unsigned_abs().max(rows), offset.right.unsigned_abs().max(cols))
        });
        Ok(Self { offsets, staying: staying / total, moving: moving / total, reach })
    }

    /// How far the kernel can reach from this cell.
    #[inline(always)]
    pub fn clearance(&self, grid: Grid, (row, col): (usize, usize)) -> Clearance {
        let (rows, cols) = self.reach;
        let room = [row.min(rows), (grid.rows - 1 - row).min(rows), col.min(cols), (grid.cols - 1 - col).min(cols)];
        if grid.wrap { self.full_clearance() } else { Clearance::of(room) }
    }

    /// The clearance of a cell far from every edge.
    #[inline(always)]
    pub fn full_clearance(&self) -> Clearance {
        Clearance::of([self.reach.0, self.reach.0, self.reach.1, self.reach.1])
    }

    /// The offsets that land on the grid.
    pub fn within(&self, Clearance(packed): Clearance) -> impl Iterator<Item = &Offset> {
        let [up, down, left, right] = [48, 32, 16, 0].map(|shift| (packed >> shift) as u16 as isize);
        self.offsets
            .iter()
            .filter(move |offset| (-up..=down).contains(&offset.down) && (-left..=right).contains(&offset.right))
    }

    /// Their share of the weight.
    #[inline]
    pub fn share_within(&self, clearance: Clearance) -> f64 {
        if clearance == self.full_clearance() {
            self.moving
        } else {
            self.within(clearance).fold(0.0, |sum, offset| sum + offset.share)
        }
    }
}

/// How many cells up, down, left and right of a source are both on the grid and within its kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clearance(u64);

impl Clearance {
    #[inline(always)]
    fn of(room: [usize; 4]) -> Self {
        Self(room.into_iter().fold(0, |packed, cells| packed << 16 | cells as u64))
    }
}

/// The shortest offset that leads to the same place, or none if it always leaves the grid.
fn fit(offset: isize, length: usize, wrap: bool) -> Option<isize> {
    let length = length as isize;
    if wrap {
        Some((offset + length / 2).rem_euclid(length) - length / 2)
    } else {
        (offset.abs() < length).then_some(offset)
    }
}

fn check_size(size: u64, what: &str) -> Checked<()> {
    if size > limits::KERNEL_SIZE as u64 {
        Err(Problem::new(format!("a kernel of {size} {what} is past the limit of {}", limits::KERNEL_SIZE)))
    } else if size.is_multiple_of(2) {
        Err(Problem::new(format!(
            "a kernel needs an odd number of {what}, so that the source is its centre; {size} is even"
        )))
    } else {
        Ok(())
    }
}

fn gaussian_matrix(keys: &Gaussian, tiling: Tiling, include_center: bool) -> Checked<Vec<Vec<f64>>> {
    check_size(keys.size, "rows and columns").under("size")?;
    let (sigma, reach) = (keys.sigma.0, keys.size as i64 / 2);
    if sigma == 0.0 {
        return Err(Problem::at("sigma", "must be above 0"));
    }
    // Weights are relative to the nearest cell that counts, so that a narrow kernel does not underflow to nothing.
    let nearest = i64::from(!include_center);
    let weight = |down: i64, right: i64| {
        let squared = down * down + right * right + if tiling == Tiling::Hex { down * right } else { 0 };
        libm::exp(-((squared - nearest).max(0) as f64) / sigma / sigma / 2.0)
    };
    Ok((-reach..=reach).map(|down| (-reach..=reach).map(|right| weight(down, right)).collect()).collect())
}
