//! Migration on a grid, in fixed bands of rows.
//!
//! A worker sends a band's migrants into its window, and adds each row of arrivals to the band as soon as no more can
//! come. Those that land outside the band wait in its halo, and the halos are added afterwards in a fixed order.

use std::ops::Range;

use natal_core::cpu::Cpu;
use natal_core::migration::{Clearance, KernelBank};
use natal_core::sampling::{Sampling, StreamKey};

use super::classes::Batch;
use super::scatter::{Scatter, Tables};
use super::stencil::Stencil;
use super::window::Window;
use crate::population::{Population, Slab, is_empty};
use crate::workers::{hire, share};

#[derive(Debug)]
pub(super) struct Bands {
    /// The row at which each band starts, and then the number of rows.
    edges: Vec<usize>,
    margin: (usize, usize),
    /// For each band, the rows above it and then those below.
    halos: Vec<Vec<HaloRow>>,
    /// For each band, the halo rows that land in it: their band, their position, and the row of the grid.
    incoming: Vec<Vec<(usize, usize, usize)>>,
    tables: Tables,
    workers: Vec<Worker>,
}

#[derive(Clone, Debug, Default)]
struct HaloRow {
    first_col: usize,
    arrivals: Vec<f64>,
}

#[derive(Debug, Default)]
#[repr(align(128))]
struct Worker {
    window: Window,
    stencil: Stencil,
    scatter: Scatter,
}

/// Sources side by side in one row, none of them empty, that share a kernel.
pub(super) struct Run<'a> {
    pub bank: &'a KernelBank,
    pub kernel: usize,
    pub row: usize,
    pub row_in_band: usize,
    pub cols: Range<usize>,
}

impl Run<'_> {
    pub fn edges(&self) -> Edges<'_> {
        Edges { run: self, last: None, is_coastal: false }
    }
}

/// How the grid's edges affect each source of a run. Neighbours are mostly affected alike.
pub(super) struct Edges<'a> {
    run: &'a Run<'a>,
    last: Option<(Clearance, f64, f64)>,
    /// Whether the last source asked about has an uninhabitable cell in reach.
    pub is_coastal: bool,
}

impl Edges<'_> {
    /// How far the kernel reaches from a source, the share of its rate that leaves, and the factor on the kernel's shares.
    #[inline(always)]
    pub fn at(&mut self, col: usize) -> (Clearance, f64, f64) {
        let (bank, kernel) = (self.run.bank, &self.run.bank.kernels[self.run.kernel]);
        let clearance = kernel.clearance(bank.grid, (self.run.row, col));
        let ashore = bank.coast.as_ref().and_then(|coast| coast.reachable(self.run.row * bank.grid.cols + col));
        let was_coastal = std::mem::replace(&mut self.is_coastal, ashore.is_some());
        if let Some(same) = self.last.filter(|last| last.0 == clearance && !was_coastal && ashore.is_none()) {
            return same;
        }
        let reachable = ashore.unwrap_or_else(|| kernel.share_within(clearance));
        *self.last.insert(if reachable == 0.0 {
            (clearance, 0.0, 0.0)
        } else if bank.adjust_on_edge {
            (clearance, reachable / (reachable + kernel.staying), 1.0 / (reachable + kernel.staying))
        } else {
            (clearance, reachable.min(1.0), 1.0)
        })
    }
}

impl Bands {
    /// The margin of a band, and how many bands there are.
    fn plan(bank: &KernelBank) -> ((usize, usize), usize) {
        let margin = bank
            .kernels
            .iter()
            .fold((0, 0), |(rows, cols), kernel| (kernel.reach.0.max(rows), kernel.reach.1.max(cols)));
        // Bands of four margins keep the halos to half the state; an even number of them shares out well.
        let count = (bank.grid.rows / (4 * margin.0).max(1)).clamp(1, 128);
        (margin, if count > 1 { count & !1 } else { 1 })
    }

    /// The most cells that all windows and halos can have together.
    pub fn cells(bank: &KernelBank) -> usize {
        let (margin, count) = Self::plan(bank);
        (bank.grid.rows + 4 * margin.0 * count) * (bank.grid.cols + 2 * margin.1)
    }

    pub fn new(bank: &KernelBank) -> Self {
        let (grid, (margin, count)) = (bank.grid, Self::plan(bank));
        let edges: Vec<usize> = (0..=count).map(|band| band * grid.rows / count).collect();
        let mut incoming = vec![Vec::new(); count];
        for band in 0..count {
            for position in 0..2 * margin.0 {
                let from = if position < margin.0 { edges[band] } else { edges[band + 1] };
                let offset = if position < margin.0 {
                    position as isize - margin.0 as isize
                } else {
                    (position - margin.0) as isize
                };
                if let Some(row) = grid.step(from, offset, grid.rows) {
                    incoming[edges.partition_point(|&edge| edge <= row) - 1].push((band, position, row));
                }
            }
        }
        let halos = vec![vec![HaloRow::default(); 2 * margin.0]; count];
        Self { edges, margin, halos, incoming, tables: Tables::new(bank, margin), workers: Vec::new() }
    }

    pub fn run(
        &mut self,
        threads: usize,
        bank: &KernelBank,
        batch: &Batch,
        population: &mut Population,
        key: StreamKey,
    ) {
        let Self { edges, margin, halos, incoming, tables, workers } = self;
        let (grid, cpu) = (bank.grid, Cpu::detect());
        let workers = hire(workers, threads.min(halos.len()), Worker::default);
        let ends = || edges[1..].iter().map(|row| row * grid.cols);
        share(workers, population.slabs_ending_at(ends()).zip(halos.iter_mut()), |worker, (mut slab, halo)| {
            let rows = slab.demes.start / grid.cols..slab.demes.end / grid.cols;
            worker.window.reshape(rows.len(), grid.cols, *margin, batch.classes.len());
            for passed in 0..rows.len() + 2 * margin.0 {
                if passed < rows.len() {
                    worker.send_row(cpu, bank, tables, batch, &mut slab, (rows.start + passed, passed), key);
                }
                // No later source reaches back to this row of the window.
                worker.window.drain_row(passed, grid, |first_col, arrivals| match passed.checked_sub(margin.0) {
                    Some(inside) if inside < rows.len() => {
                        admit_row(bank, batch, &mut slab, (rows.start + inside, first_col), arrivals)
                    }
                    outside => {
                        let row = &mut halo[if outside.is_some() { passed - rows.len() } else { passed }];
                        row.first_col = first_col;
                        row.arrivals.clear();
                        row.arrivals.extend_from_slice(arrivals);
                    }
                });
            }
        });
        share(workers, population.slabs_ending_at(ends()).zip(incoming.iter()), |_, (mut slab, incoming)| {
            for &(band, position, row) in incoming {
                let HaloRow { first_col, arrivals } = &halos[band][position];
                admit_row(bank, batch, &mut slab, (row, *first_col), arrivals);
            }
            slab.demes
                .clone()
                .take_while(|_| batch.needs_closing())
                .for_each(|deme| batch.close(&mut slab.storage(deme)));
        });
    }
}

impl Worker {
    #[expect(clippy::too_many_arguments, reason = "they are the borrowed halves of `Bands`")]
    fn send_row(
        &mut self,
        cpu: Cpu,
        bank: &KernelBank,
        tables: &Tables,
        batch: &Batch,
        slab: &mut Slab,
        (row, row_in_band): (usize, usize),
        key: StreamKey,
    ) {
        let (first, end) = (row * bank.grid.cols, (row + 1) * bank.grid.cols);
        let mut start = slab.next_occupied(first, end);
        while start < end {
            let kernel = bank.kernel_of(start);
            let stop = (start..end)
                .find(|&deme| bank.kernel_of(deme) != kernel || is_empty(slab.storage(deme).presence))
                .unwrap_or(end);
            let run = Run { bank, kernel, row, row_in_band, cols: start - first..stop - first };
            self.window.touch(row_in_band, &run.cols);
            let (window, slab) = (&mut self.window, &mut *slab);
            match batch.model.sampling {
                Sampling::Deterministic => cpu.run(
                    #[inline(always)]
                    || self.stencil.send(&run, batch, slab, window),
                ),
                Sampling::Stochastic => cpu.run(
                    #[inline(always)]
                    || self.scatter.send(Sampling::Stochastic, &run, tables, batch, slab, window, key),
                ),
                sampling => self.scatter.send(sampling, &run, tables, batch, slab, window, key),
            }
            start = slab.next_occupied(stop, end);
        }
    }
}

/// Like those who land off the grid, nobody was taken from a source for the arrivals in uninhabitable cells.
fn admit_row(bank: &KernelBank, batch: &Batch, slab: &mut Slab, (row, first_col): (usize, usize), arrivals: &[f64]) {
    for (deme, arrivals) in (row * bank.grid.cols + first_col..).zip(arrivals.chunks_exact(batch.classes.len())) {
        if bank.coast.as_ref().is_none_or(|coast| coast.is_habitable(deme)) {
            batch.admit_all(&mut slab.storage(deme), arrivals);
        }
    }
}
