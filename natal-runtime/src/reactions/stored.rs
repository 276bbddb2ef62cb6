//! A simulation between two steps, as a checkpoint holds it. No result depends on slots, so only the living are stored.

use std::io::{self, Read, Write};
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use super::Simulation;
use super::pool::Pool;
use super::simulation::State;
use crate::stored::{self, ensure};

/// Then come the cells, and each pool.
#[derive(Deserialize, Serialize)]
struct Head {
    time: f64,
    steps: u64,
    firings: u64,
    passes: u64,
    next_step: f64,
    is_paced_by_length: bool,
    until: f64,
    cells: usize,
}

impl Simulation {
    pub(super) fn save(&self, sink: &mut dyn Write) -> io::Result<()> {
        let State { time, steps, firings, passes, next_step, is_paced_by_length, ref cells, ref pools, .. } =
            self.state;
        let until = self.model.until();
        let head = Head { time, steps, firings, passes, next_step, is_paced_by_length, until, cells: cells.len() };
        stored::write(sink, &head)?;
        stored::write_numbers(sink, cells)?;
        pools.iter().flatten().try_for_each(|pool| pool.save(sink))
    }

    /// `false`, with nothing changed, if a run of this length would not have come to that state. One that
    /// `is_past_fork` was on its way to an end between two regular records.
    pub(super) fn load(&mut self, source: &mut dyn Read, is_past_fork: bool) -> io::Result<bool> {
        let Head { time, steps, firings, passes, next_step, is_paced_by_length, until, cells } = stored::read(source)?;
        if cells != self.state.cells.len() || (until != self.model.until() && (is_paced_by_length || is_past_fork)) {
            return Ok(false);
        }
        ensure((0.0..=self.model.until()).contains(&time) && next_step > 0.0, "its clock is out of range")?;
        let State { replicate, mut cells, mut pools, .. } = std::mem::take(&mut self.state);
        let read = stored::read_numbers(source, &mut cells);
        let read = read.and_then(|()| pools.iter_mut().flatten().try_for_each(|pool| pool.load(source)));
        self.state = State { replicate, time, steps, firings, passes, next_step, is_paced_by_length, cells, pools };
        read?;
        let is_sound = |cell| {
            self.counts_in(cell).iter().zip(&self.state.pools).all(|(&count, pool)| match pool {
                Some(pool) => count == pool.positions(cell).len() as f64,
                None => count >= 0.0 && count.fract() == 0.0,
            })
        };
        ensure((0..self.model.grid.cells()).all(is_sound), "it has counts that no run gives").map(|()| true)
    }
}

impl Pool {
    fn save(&self, sink: &mut dyn Write) -> io::Result<()> {
        stored::write(sink, &(self.next_id, self.top_diffusion))?;
        stored::write_words(sink, self.starts.iter().map(|&start| start.into()))?;
        let rows = self.list[..self.active()].iter().flat_map(|entry| self.store.row(entry.slot));
        stored::write_words(sink, rows.map(|word| word.load(Relaxed)))
    }

    fn load(&mut self, source: &mut dyn Read) -> io::Result<()> {
        self.clear();
        (self.next_id, self.top_diffusion) = stored::read(source)?;
        let mut starts = self.starts.clone();
        stored::read_words(source, starts.len(), |cell, start| starts[cell] = start as u32)?;
        let fits = starts[0] == 0 && starts.is_sorted() && starts[starts.len() - 1] as usize <= self.list.len();
        ensure(fits, "its individuals do not fit their pool")?;
        self.starts = starts;
        for cell in 0..self.starts.len() - 1 {
            self.positions(cell).for_each(|position| self.list[position].key = cell as u32);
        }
        let width = if self.active() > 0 { self.store.row(0).len() } else { 1 };
        stored::read_words(source, self.active() * width, |position, word| {
            self.store.row(self.list[position / width].slot)[position % width].store(word, Relaxed)
        })
    }
}
