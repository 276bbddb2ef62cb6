//! The coarse film of replicate 0 that a report shows: its blocks, its layers, and which records become frames.

use natal_core::geography::Space;
use natal_core::scenario::Tiling;

use crate::job::{Engine, Job};

const MOST_ACROSS: usize = 101;
const MOST_VALUES: usize = 500_000;
const MOST_FRAMES: usize = 128;
const MOST_ALLELES: usize = 6;
const MOST_SPECIES: usize = 8;

/// How a space is cut into blocks. Demes in no arrangement are one row of blocks of one.
#[derive(Clone, Debug)]
pub struct MapPlan {
    /// The shape of the cells, if they are a grid.
    pub tiling: Option<Tiling>,
    /// The rows of cells.
    pub rows: usize,
    /// The columns of cells.
    pub cols: usize,
    /// Cells along each side of a block.
    pub block: usize,
    /// The position in the catalogue of each layer's measure.
    pub layers: Vec<usize>,
}

impl MapPlan {
    /// `None` if there is one deme or cell, or if the demes are too many and in no arrangement to be pooled by.
    pub fn of(job: &Job) -> Option<Self> {
        let (tiling, [rows, cols], layers): (_, _, Vec<usize>) = match &job.engine {
            Engine::Population(model) => {
                let (alleles, first) = (&model.census.alleles, model.census.groups.len());
                // A locus's first allele is its wild type, which the others imply.
                let shown = (0..alleles.len()).filter(|&allele| allele != alleles[allele].rivals.start);
                let layers = [0].into_iter().chain(shown.take(MOST_ALLELES).map(|allele| first + allele)).collect();
                match model.space {
                    Space::Grid(grid) => (Some(grid.tiling), [grid.rows, grid.cols], layers),
                    space => (None, [1, space.demes()], layers),
                }
            }
            Engine::Reactions(model) => {
                let [cols, rows] = model.grid.size.map(|size| size as usize);
                (Some(Tiling::Square), [rows, cols], (0..model.species.len().min(MOST_SPECIES)).collect())
            }
        };
        let block = if tiling.is_some() { rows.max(cols).div_ceil(MOST_ACROSS) } else { 1 };
        let plan = Self { tiling, rows, cols, block, layers };
        (rows * cols > 1 && plan.blocks() <= MOST_VALUES / 4).then_some(plan)
    }

    /// How many blocks there are.
    pub fn blocks(&self) -> usize {
        self.rows.div_ceil(self.block) * self.cols.div_ceil(self.block)
    }

    /// The row and the column of a block's first cell.
    pub fn corner(&self, block: usize) -> [usize; 2] {
        let across = self.cols.div_ceil(self.block);
        [block / across * self.block, block % across * self.block]
    }

    /// The cells of a block.
    pub(crate) fn cells(&self, block: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let ([row, col], &Self { rows, cols, block, .. }) = (self.corner(block), self);
        (row..rows.min(row + block)).flat_map(move |row| row * cols + col..row * cols + cols.min(col + block))
    }

    /// Whether a film that has got to the record `latest` keeps the frame of `record`.
    ///
    /// A film that is full drops every other frame. Nothing depends on how long it will get, so a run can be extended.
    pub fn keeps(&self, record: u64, latest: u64) -> bool {
        let frames = (MOST_VALUES / (self.blocks() * self.layers.len())).clamp(2, MOST_FRAMES) as u64;
        // A frame of pooled cells costs a pass over all of them, and there would be too many soon anyway.
        let least = if self.block > 1 { 2 } else { 1 };
        record.is_multiple_of((latest / frames + 1).next_power_of_two().max(least))
    }
}
