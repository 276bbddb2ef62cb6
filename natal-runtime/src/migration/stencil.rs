//! Deterministic migration on a grid: each row of destinations gathers from a run of sources, a block of numbers at a time.

use super::bands::Run;
use super::classes::Batch;
use super::window::{SLACK, Window};
use crate::population::Slab;

/// As many numbers as half the vector registers hold.
const BLOCK: usize = SLACK;

#[derive(Debug, Default)]
pub(super) struct Stencil {
    /// What a run's sources send for each unit of share, as `[source, class]`, with zeros on either side.
    outflow: Vec<f64>,
}

impl Stencil {
    #[inline(always)]
    pub fn send(&mut self, run: &Run, batch: &Batch, slab: &mut Slab, window: &mut Window) {
        let (classes, margin) = (batch.classes.len(), window.margin);
        let (padding, sent) = (2 * margin.1 * classes, run.cols.len() * classes);
        self.outflow.resize(self.outflow.len().max(padding + sent + padding + BLOCK), 0.0);
        self.outflow[..padding].fill(0.0);
        self.outflow[padding + sent..][..padding + BLOCK].fill(0.0);
        let mut edges = run.edges();
        for (col, outflow) in run.cols.clone().zip(self.outflow[padding..].chunks_exact_mut(classes)) {
            let (mut deme, (_, leaving, factor)) = (slab.storage(run.row * run.bank.grid.cols + col), edges.at(col));
            batch.open(&mut deme);
            for (class, outflow) in batch.classes.iter().zip(outflow) {
                let count = &mut deme.cells[class.cell];
                *outflow = *count * class.rate * factor;
                *count *= 1.0 - class.rate * leaving;
            }
        }
        for offsets in run.bank.kernels[run.kernel].offsets.chunk_by(|a, b| a.down == b.down) {
            let row = run.row_in_band + margin.0.wrapping_add_signed(offsets[0].down);
            let arrivals = &mut window.numbers[(row * window.width + run.cols.start) * classes..]
                [..(sent + padding).next_multiple_of(BLOCK)];
            for (number, block) in arrivals.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
                let mut sums = *block;
                for offset in offsets {
                    let from = number * BLOCK + margin.1.wrapping_add_signed(-offset.right) * classes;
                    sums.iter_mut()
                        .zip(&self.outflow[from..from + BLOCK])
                        .for_each(|(sum, outflow)| *sum += offset.share * outflow);
                }
                *block = sums;
            }
        }
    }
}
