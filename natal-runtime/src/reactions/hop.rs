//! Moves a tracked species. Each individual draws its next cell, and a counting pass over the neighbouring cells puts the
//! list back in order.

use std::ops::Range;

use natal_core::input::Under;
use natal_core::reactions::spec::Boundary;
use natal_core::reactions::{Grid, Mobility, Occasion, Species, Tracking};
use natal_core::sampling::StreamKey;
use rand::Rng;

use super::Failure;
use super::bands::{Bands, carve, offsets, scan};
use super::pool::{Entry, INACTIVE, Pool, Spare, Store};

/// One species' hops in one step, or in one part of it.
pub(super) struct Hop<'a> {
    pub grid: &'a Grid,
    pub species: &'a Species,
    pub tracking: &'a Tracking,
    pub step: f64,
    /// When the hops end.
    pub time: f64,
    pub key: StreamKey,
}

/// What one band leaves behind.
#[derive(Clone, Debug, Default)]
struct Report {
    absorbed: Vec<u32>,
    top_diffusion: f64,
    failure: Option<Failure>,
}

impl Hop<'_> {
    pub fn run(&self, bands: Bands, pool: &mut Pool) -> Result<(), Failure> {
        pool.prepare_spare();
        let mut reports = vec![Report::default(); bands.count()];
        let Pool { list, starts, store, .. } = pool;
        let listed = bands.ranges().map(|cells| (starts[cells.end] - starts[cells.start]) as usize);
        bands.each(bands.ranges().zip(carve(list, listed)).zip(&mut reports), |((cells, entries), report)| {
            report.failure = self.draw(cells, entries, starts, store, report).err();
        });
        reports.iter_mut().try_for_each(|report| report.failure.take().map_or(Ok(()), Err))?;
        pool.top_diffusion = reports.iter().map(|report| report.top_diffusion).fold(0.0, f64::max);
        pool.spare.vacant.clear();
        pool.spare.vacant.extend(reports.iter().flat_map(|report| &report.absorbed));
        regroup(self.grid, bands, pool);
        Ok(())
    }

    /// For each axis, the 32-bit words from which a particle does not hop back, and from which it hops forward.
    #[inline]
    fn thresholds(&self, mobility: &Mobility) -> [[i64; 2]; 2] {
        const WORDS: f64 = (1u64 << 32) as f64;
        [0, 1].map(|axis| {
            let [back, forward] = mobility.hops(axis, self.step, self.grid.spacing);
            [(back * WORDS + 0.5) as i64, (1 << 32) - (forward * WORDS + 0.5) as i64]
        })
    }

    /// Gives each individual of a band the key of its next cell.
    fn draw(
        &self,
        cells: Range<usize>,
        mut entries: &mut [Entry],
        starts: &[u32],
        store: &Store,
        report: &mut Report,
    ) -> Result<(), Failure> {
        let (grid, own) = (self.grid, self.tracking.mobility_at());
        let (mut traits, hops_matter) = (vec![0.0; store.width], self.tracking.hops_matter());
        let (mut shared, mut thresholds) = (None::<&Mobility>, [[0; 2]; 2]);
        let mobility_of = |slot, first| {
            let mut values = [0.0; 4];
            store.read(slot, first, &mut values);
            Mobility::of(values)
        };
        for cell in cells.filter(|&cell| starts[cell] < starts[cell + 1]) {
            let here = entries.split_off_mut(..(starts[cell + 1] - starts[cell]) as usize).unwrap_or_default();
            let indexes = grid.indexes(cell);
            let cols = grid.destinations(0, indexes[0]);
            let mut rows = grid.destinations(1, indexes[1]);
            rows.iter_mut().for_each(|row| *row = row.saturating_mul(grid.size[0]));
            let key_of = |[along_x, along_y]: [usize; 2]| rows[along_y].saturating_add(cols[along_x]);
            let is_at_edge = (0..2).any(|axis| indexes[axis] == 0 || indexes[axis] + 1 == grid.size[axis]);
            let mobility = self.species.motion.in_cell(cell);
            if let Some(mobility) =
                mobility.filter(|&mobility| !shared.is_some_and(|last| std::ptr::eq(last, mobility)))
            {
                (shared, thresholds) = (Some(mobility), self.thresholds(mobility));
            }
            if own.is_none() && !hops_matter && !is_at_edge {
                // The common case has a loop, and a stream, that stay in registers.
                let mut stream = self.key.stream(cell);
                here.iter_mut().for_each(|entry| entry.key = key_of(choose(stream.next_u64(), &thresholds)));
                continue;
            }
            let mut stream = self.key.stream(cell);
            for entry in here {
                if let Some(first) = own {
                    let mobility = mobility_of(entry.slot, first);
                    thresholds = self.thresholds(&mobility);
                    report.top_diffusion = report.top_diffusion.max(mobility.top_diffusion());
                }
                let choices = choose(stream.next_u64(), &thresholds);
                entry.key = key_of(choices);
                if is_at_edge {
                    self.cross_edge(*entry, indexes, choices, store, report);
                }
                if hops_matter && entry.key != INACTIVE && entry.key as usize != cell {
                    let (cell, time) = (entry.key as usize, self.time);
                    store.read(entry.slot, 0, &mut traits);
                    let landed = self.tracking.land(&mut traits, Occasion { grid, cell, time, stream: &mut stream });
                    landed.under(&self.species.key).map_err(|problem| Failure { problem, time, cell: Some(cell) })?;
                    store.write(entry.slot, &traits);
                    let diffusion = own.map_or(0.0, |first| mobility_of(entry.slot, first).top_diffusion());
                    report.top_diffusion = report.top_diffusion.max(diffusion);
                }
            }
        }
        Ok(())
    }

    fn cross_edge(&self, entry: Entry, indexes: [u32; 2], choices: [usize; 2], store: &Store, report: &mut Report) {
        let laps = [0, 1].map(|axis| match (self.grid.boundary[axis], choices[axis]) {
            (Boundary::Periodic, 0) if indexes[axis] == 0 => -1,
            (Boundary::Periodic, 2) if indexes[axis] + 1 == self.grid.size[axis] => 1,
            _ => 0,
        });
        if entry.key == INACTIVE {
            report.absorbed.push(entry.slot);
        } else if laps != [0, 0] {
            store.add_laps(entry.slot, laps);
        }
    }
}

/// For each axis, 0 to hop back, 1 to stay and 2 to hop forward, from one half of a random word.
#[inline(always)]
fn choose(word: u64, thresholds: &[[i64; 2]; 2]) -> [usize; 2] {
    let along = |half: u32, [stay, forward]: [i64; 2]| {
        usize::from(i64::from(half) >= stay) + usize::from(i64::from(half) >= forward)
    };
    [along(word as u32, thresholds[0]), along((word >> 32) as u32, thresholds[1])]
}

/// Puts the list in the order of its new keys. Those who land in one cell keep their order, so the result does not
/// depend on how the lattice is cut, and the cut can follow the number of workers.
fn regroup(grid: &Grid, bands: Bands, pool: &mut Pool) {
    // A hop changes a cell's number by less than this, counting round the end of the lattice.
    let reach = if grid.size[1] == 1 { 1 } else { 2 * grid.size[0] as usize };
    let bands = Bands { length: bands.cells.div_ceil(4 * bands.workers).max(8 * reach), ..bands };
    let Pool { list, starts, spare: Spare { list: next_list, starts: next_starts, .. }, .. } = pool;
    let sources = |cells: &Range<usize>| {
        let (from, to, all) = (cells.start, cells.end + reach, bands.cells);
        let near = from.saturating_sub(reach)..to.min(all);
        let low = 0..to.saturating_sub(all).min(near.start);
        let high = (all + from).saturating_sub(reach).clamp(near.end, all)..all;
        [low, near, high].map(|cells| &list[starts[cells.start] as usize..starts[cells.end] as usize])
    };
    let mut totals = vec![0; bands.count()];
    bands.each(
        bands.ranges().zip(next_starts.chunks_mut(bands.length)).zip(&mut totals),
        |((cells, counts), total)| {
            let counts = &mut counts[..cells.len()];
            counts.fill(0);
            for entries in sources(&cells) {
                for entry in entries {
                    if let Some(count) = counts.get_mut((entry.key as usize).wrapping_sub(cells.start)) {
                        *count += 1;
                    }
                }
            }
            *total = counts.iter().sum::<u32>() as usize;
        },
    );
    let items = bands.ranges().zip(next_starts.chunks_mut(bands.length)).zip(carve(next_list, totals.iter().copied()));
    bands.each(items.zip(offsets(totals.iter().copied())), |(((cells, cursors), placed), first)| {
        let cursors = &mut cursors[..cells.len()];
        scan(cursors, first);
        for entries in sources(&cells) {
            for entry in entries {
                if let Some(cursor) = cursors.get_mut((entry.key as usize).wrapping_sub(cells.start)) {
                    placed[*cursor as usize - first] = *entry;
                    *cursor += 1;
                }
            }
        }
        // Each cursor has come to the start of the next cell.
        cursors.rotate_right(1);
        cursors[0] = first as u32;
    });
    pool.turn_over(totals.iter().sum(), 0);
}
