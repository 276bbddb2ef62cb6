//! Random migration on a grid: a draw for how many of a class leave, and then where each goes.

use std::sync::OnceLock;

use natal_core::migration::{Clearance, Kernel, KernelBank};
use natal_core::sampling::{Lottery, QuickTable, Sampling, Slots, StreamKey, small_whole};

use super::bands::Run;
use super::classes::Batch;
use super::window::Window;
use crate::population::Slab;

/// Below this many migrants for each offset, picking one by one beats a binomial draw for each offset.
const MOST_PICKS_PER_OFFSET: f64 = 32.0;

/// A class with no more migrants than this has them listed one by one.
const MOST_SINGLES: usize = 8;

const NEAR: usize = 1 << u16::BITS;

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

    /// Fills `lottery` with the habitable destinations of one source.
    #[inline(never)]
    fn refill_ashore(&self, lottery: &mut Lottery, run: &Run, col: usize) {
        let KernelBank { grid, kernels, coast, .. } = run.bank;
        let is_habitable = |deme| coast.as_ref().is_none_or(|coast| coast.is_habitable(deme));
        let offsets = kernels[run.kernel].offsets.iter();
        let landing = offsets
            .filter(|offset| grid.deme_at((run.row, col), (offset.down, offset.right)).is_some_and(is_habitable));
        lottery.refill(landing.map(|offset| (self.label(offset.down, offset.right), offset.share)));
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
    /// The kernel, and the part of it, that is in `lottery`.
    in_hand: Option<(usize, Clearance)>,
    /// The classes of one source that have many migrants: their position, their count before, and how many leave.
    crowds: Vec<(usize, f64, f64)>,
    /// The class of each of its other migrants. One loop over these mispredicts less than a short one for each class.
    singles: Vec<u32>,
    /// For this many classes, the only kernel's slots as positions in the window, if those fit in 16 bits. A pick then
    /// needs no multiplication and no check of bounds.
    near: (usize, Slots<u16>),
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
        let Self { lottery, in_hand, crowds, singles, near } = self;
        let is_near = tables.quick.len() == 1 && 2 * centre < NEAR;
        let near = quick.filter(|_| is_near).map(|quick| {
            window.reserve_beyond(NEAR);
            if std::mem::replace(&mut near.0, classes) != classes {
                near.1.copy_from(quick, |label| (label as usize * classes) as u16);
            }
            &near.1
        });
        let mut edges = run.edges();
        crowds.reserve(classes);
        singles.resize(singles.len().max(MOST_SINGLES * classes), 0);
        for col in run.cols.clone() {
            let index = run.row * grid.cols + col;
            let (mut deme, (clearance, leaving, _), mut stream) =
                (slab.storage(index), edges.at(col), key.stream(index));
            batch.open(&mut deme);
            let (singles, mut listed) = (&mut singles[..], 0);
            batch.draw_leavers(
                sampling,
                deme.cells,
                leaving,
                &mut stream,
                #[inline(always)]
                |position, before, leavers| {
                    if sampling == Sampling::Stochastic && leavers <= MOST_SINGLES as f64 {
                        singles[listed..listed + MOST_SINGLES].fill(position as u32);
                        listed += small_whole(leavers);
                    } else if leavers > 0.0 {
                        crowds.push((position, before, leavers));
                    }
                },
            );
            let is_clear = clearance == kernel.full_clearance() && !edges.is_coastal;
            if edges.is_coastal {
                *in_hand = None;
                if listed > 0 || !crowds.is_empty() {
                    tables.refill_ashore(lottery, run, col);
                }
            } else if (listed > 0 || !crowds.is_empty())
                && in_hand.replace((run.kernel, clearance)) != Some((run.kernel, clearance))
            {
                lottery.refill(
                    kernel.within(clearance).map(|offset| (tables.label(offset.down, offset.right), offset.share)),
                );
            }
            let arrivals = &mut window.numbers[(run.row_in_band * window.width + col) * classes..];
            if listed > 0 {
                lottery.pick_each(
                    &mut stream,
                    singles[..listed].iter(),
                    #[inline(always)]
                    |&class, label| arrivals[label * classes + class as usize] += 1.0,
                );
            }
            let mut spares = 0;
            for (position, before, leavers) in crowds.drain(..) {
                let arrivals = &mut arrivals[position..];
                if let Some(quick) = quick.filter(|_| is_clear && leavers <= most_picks) {
                    let at_home = arrivals[centre];
                    match near.zip(arrivals.first_chunk_mut::<NEAR>()) {
                        Some((near, arrivals)) => near.pick(
                            &mut stream,
                            small_whole(leavers),
                            #[inline(always)]
                            |at, count| arrivals[usize::from(at)] += count,
                        ),
                        None => quick.slots.pick(
                            &mut stream,
                            small_whole(leavers),
                            #[inline(always)]
                            |label, count| arrivals[label as usize * classes] += count,
                        ),
                    }
                    let spare = small_whole(std::mem::replace(&mut arrivals[centre], at_home) - at_home);
                    if spare <= MOST_SINGLES {
                        singles[spares..spares + MOST_SINGLES].fill(position as u32);
                        spares += spare;
                    } else {
                        (0..spare).for_each(|_| arrivals[quick.pick_again(&mut stream) as usize * classes] += 1.0);
                    }
                } else {
                    let concentration = (before - 1.0) * batch.classes[position].rate * leaving;
                    lottery.split_part(
                        sampling,
                        &mut stream,
                        leavers,
                        concentration,
                        #[inline(always)]
                        |label, count| arrivals[label * classes] += count,
                    );
                }
            }
            if let Some(quick) = quick {
                singles[..spares].iter().for_each(|&class| {
                    arrivals[quick.pick_again(&mut stream) as usize * classes + class as usize] += 1.0
                });
            }
        }
    }
}
