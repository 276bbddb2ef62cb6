//! Random migration on a grid: a draw for how many of a class leave, and then where each goes.

use std::sync::OnceLock;

use natal_core::migration::{Kernel, KernelBank};
use natal_core::sampling::{Lottery, QuickTable, Sampling, StreamKey};

use super::bands::Run;
use super::classes::Batch;
use super::window::Window;
use crate::population::Slab;

/// Below this many migrants for each offset, picking one by one beats a binomial draw for each offset.
const MOST_PICKS_PER_OFFSET: f64 = 32.0;

/// For each kernel, a table of its offsets as window labels, made when first needed.
#[derive(Debug)]
pub(super) struct Tables {
    quick: Vec<OnceLock<QuickTable>>,
    width: usize,
    margin: (usize, usize),
}

impl Tables {
    pub fn new(bank: &KernelBank, margin: (usize, usize)) -> Self {
        Self { quick: vec![OnceLock::new(); bank.kernels.len()], width: bank.grid.cols + 2 * margin.1, margin }
    }

    fn label(&self, down: isize, right: isize) -> usize {
        Window::label(self.width, self.margin, down, right)
    }

    /// The source's own cell is no destination, so it serves as the spare label.
    fn quick(&self, id: usize, kernel: &Kernel) -> &QuickTable {
        self.quick[id].get_or_init(|| {
            let outcomes = kernel
                .offsets
                .iter()
                .map(|offset| (self.label(offset.down, offset.right) as u32, offset.share / kernel.moving));
            QuickTable::new(&outcomes.collect::<Vec<_>>(), self.label(0, 0) as u32)
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Scatter {
    /// The destinations of one source.
    lottery: Lottery,
    /// Whose whole kernel is in `lottery`.
    kernel_in_hand: Option<usize>,
    /// The classes of one source that have migrants: their position, their count before, and how many leave.
    leavers: Vec<(usize, f64, f64)>,
}

impl Scatter {
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "a struct of them would only be taken apart again")]
    pub fn send(
        &mut self,
        sampling: Sampling,
        run: &Run,
        tables: &Tables,
        batch: &Batch,
        slab: &mut Slab,
        window: &mut Window,
        key: StreamKey,
    ) {
        let (grid, kernel, classes) = (run.bank.grid, &run.bank.kernels[run.kernel], batch.classes.len());
        let quick =
            (sampling == Sampling::Stochastic && !kernel.offsets.is_empty()).then(|| tables.quick(run.kernel, kernel));
        let (centre, most_picks) = (tables.label(0, 0) * classes, MOST_PICKS_PER_OFFSET * kernel.offsets.len() as f64);
        self.leavers.resize(self.leavers.len().max(classes), (0, 0.0, 0.0));
        for col in run.cols.clone() {
            let index = run.row * grid.cols + col;
            let (mut deme, (leaving, _), mut stream) = (slab.storage(index), run.edge_effect(col), key.stream(index));
            batch.open(&mut deme);
            let mut moving = 0;
            for (position, class) in batch.classes.iter().enumerate() {
                let before = deme.cells[class.cell];
                let leavers = sampling.binomial(&mut stream, before, class.rate * leaving);
                deme.cells[class.cell] = before - leavers;
                self.leavers[moving] = (position, before, leavers);
                moving += usize::from(leavers > 0.0);
            }
            let is_clear = kernel.is_clear_of_edges(grid, (run.row, col));
            let mut is_filled = is_clear && self.kernel_in_hand == Some(run.kernel);
            for &(position, before, leavers) in &self.leavers[..moving] {
                let arrivals = &mut window.numbers[(run.row_in_band * window.width + col) * classes + position..];
                if let Some(quick) = quick.filter(|_| is_clear && leavers <= most_picks) {
                    let at_home = arrivals[centre];
                    quick.pick(
                        &mut stream,
                        leavers as u32,
                        #[inline(always)]
                        |label| arrivals[label as usize * classes] += 1.0,
                    );
                    let spare = std::mem::replace(&mut arrivals[centre], at_home) - at_home;
                    quick.pick_again(
                        &mut stream,
                        spare as u32,
                        #[inline(always)]
                        |label| arrivals[label as usize * classes] += 1.0,
                    );
                    continue;
                }
                if !std::mem::replace(&mut is_filled, true) {
                    let on_grid = kernel
                        .offsets
                        .iter()
                        .filter(|offset| grid.deme_at((run.row, col), (offset.down, offset.right)).is_some());
                    self.lottery.refill(on_grid.map(|offset| (tables.label(offset.down, offset.right), offset.share)));
                    self.kernel_in_hand = is_clear.then_some(run.kernel);
                }
                let concentration = (before - 1.0) * batch.classes[position].rate * leaving;
                self.lottery.split_part(
                    sampling,
                    &mut stream,
                    leavers,
                    concentration,
                    #[inline(always)]
                    |label, count| arrivals[label * classes] += count,
                );
            }
        }
    }
}
