//! Moves a species that is only counted, along one axis. Each cell draws who leaves, and then gathers who arrives.

use natal_core::reactions::spec::Boundary;
use natal_core::reactions::{Grid, Motion};
use natal_core::sampling::{Stream, StreamKey};

use super::bands::Bands;

/// Up to this many particles draw one by one.
const MOST_SINGLY: f64 = 8.0;

/// One species' hops along one axis.
pub(super) struct Spread<'a> {
    pub grid: &'a Grid,
    pub motion: &'a Motion,
    pub species: usize,
    pub axis: usize,
    pub step: f64,
    pub key: StreamKey,
}

impl Spread<'_> {
    /// `leavers` is room for how many hop back and forward from each cell.
    pub fn run(&self, bands: Bands, cells: &mut [f64], leavers: &mut Vec<[f64; 2]>) {
        let width = cells.len() / bands.cells;
        leavers.resize(bands.cells, [0.0; 2]);
        let items = bands.ranges().zip(cells.chunks(bands.length * width)).zip(leavers.chunks_mut(bands.length));
        bands.each(items, |((range, states), leavers)| {
            for ((cell, state), leavers) in range.zip(states.chunks_exact(width)).zip(leavers) {
                let count = state[self.species];
                *leavers = if count > 0.0 { self.draw(cell, count) } else { [0.0; 2] };
            }
        });
        bands.each(bands.ranges().zip(cells.chunks_mut(bands.length * width)), |(range, states)| {
            self.gather(range.start, states, width, leavers);
        });
    }

    fn draw(&self, cell: usize, count: f64) -> [f64; 2] {
        let hops = self.motion.in_cell(cell).map(|mobility| mobility.hops(self.axis, self.step, self.grid.spacing));
        split(&mut self.key.stream(cell), count, hops.unwrap_or_default())
    }

    fn gather(&self, first: usize, states: &mut [f64], width: usize, leavers: &[[f64; 2]]) {
        let cols = self.grid.size[0];
        let (stride, last) = ([1, cols as usize][self.axis], self.grid.size[self.axis] - 1);
        let [mut col, mut row] = self.grid.indexes(first);
        let from_outside = |returning: f64, opposite: &[f64; 2], direction: usize| match self.grid.boundary[self.axis] {
            Boundary::Reflecting => returning,
            Boundary::Periodic => opposite[direction],
            Boundary::Absorbing => 0.0,
        };
        for (cell, state) in (first..).zip(states.chunks_exact_mut(width)) {
            let (index, [back, forward]) = (if self.axis == 0 { col } else { row }, leavers[cell]);
            let from_behind = match index {
                0 => from_outside(back, &leavers[cell + last as usize * stride], 1),
                _ => leavers[cell - stride][1],
            };
            let from_ahead = match last - index {
                0 => from_outside(forward, &leavers[cell - last as usize * stride], 0),
                _ => leavers[cell + stride][0],
            };
            state[self.species] += (from_behind + from_ahead) - (back + forward);
            (col, row) = if col + 1 == cols { (0, row + 1) } else { (col + 1, row) };
        }
    }
}

/// How many of `count` hop back, and how many forward.
fn split(stream: &mut Stream, count: f64, [back, forward]: [f64; 2]) -> [f64; 2] {
    let either = back + forward;
    if count <= MOST_SINGLY {
        let draws = (0..count as u32).map(|_| stream.uniform());
        let (backs, movers) = draws.fold((0, 0), |(b, m), u| (b + u32::from(u < back), m + u32::from(u < either)));
        return [backs.min(movers), movers.saturating_sub(backs)].map(f64::from);
    }
    let movers = stream.binomial(count, either);
    let backs = if movers > 0.0 { stream.binomial(movers, back / either) } else { 0.0 };
    [backs, movers - backs]
}
