//! Brings a list up to date with a step's births and deaths, by prefix scans and compaction.

use super::bands::{Bands, carve, offsets, scan};
use super::pool::{Entry, INACTIVE, Pool, Spare};

/// What happened to one species in one band.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// Positions in the list of those who died, in any order.
    pub dead: Vec<u32>,
    /// The cell of each newborn that is still alive, in the order of the cells.
    pub born: Vec<u32>,
    /// Their traits, one after another.
    pub traits: Vec<f64>,
}

impl Changes {
    pub(super) fn clear(&mut self) {
        self.dead.clear();
        self.born.clear();
        self.traits.clear();
    }
}

impl Pool {
    /// Applies the changes of each band. Survivors keep their order, and the newborn follow those of their cell.
    ///
    /// If there are too few slots nothing changes, and the error is the number needed.
    pub fn reconcile(&mut self, bands: Bands, changes: &[&Changes]) -> Result<(), usize> {
        let deaths = || changes.iter().map(|band| band.dead.len());
        let births = || changes.iter().map(|band| band.born.len());
        let (before, dead, born) = (self.active(), deaths().sum::<usize>(), births().sum::<usize>());
        let after = before - dead + born;
        if after > self.list.len() {
            return Err(after);
        } else if dead + born == 0 {
            return Ok(());
        }
        self.prepare_spare();
        let Self {
            list, starts, store, next_id, spare: Spare { list: next_list, starts: next_starts, vacant }, ..
        } = self;
        let (starts, store, first_id) = (&*starts, &*store, *next_id);
        let listed = || bands.ranges().map(|cells| (starts[cells.end] - starts[cells.start]) as usize);
        let staying = || listed().zip(changes).map(|(listed, band)| listed - band.dead.len() + band.born.len());
        vacant.resize(dead, 0);

        // Strike out the dead, and find where each cell will start.
        let items = bands.ranges().zip(changes).zip(carve(list, listed())).zip(carve(vacant, deaths()));
        let items = items.zip(next_starts.chunks_mut(bands.length)).zip(offsets(staying()));
        bands.each(items, |(((((cells, band), entries), vacant), counts), first)| {
            let counts = &mut counts[..cells.len()];
            let bounds = starts[cells.start..=cells.end].windows(2);
            counts.iter_mut().zip(bounds).for_each(|(count, bounds)| *count = bounds[1] - bounds[0]);
            for (&position, slot) in band.dead.iter().zip(vacant) {
                let entry = &mut entries[(position - starts[cells.start]) as usize];
                counts[entry.key as usize - cells.start] -= 1;
                (entry.key, *slot) = (INACTIVE, entry.slot);
            }
            band.born.iter().for_each(|&cell| counts[cell as usize - cells.start] += 1);
            scan(counts, first);
        });

        // Close up the survivors, and fill the gaps with the slots of the dead and then with inactive ones.
        let (list, vacant) = (&*list, &*vacant);
        let items = bands.ranges().zip(changes).zip(carve(next_list, staying())).zip(offsets(births()));
        bands.each(items, |(((cells, band), entries), earlier_births)| {
            let (mut read, mut filled) = (starts[cells.start] as usize, 0);
            let mut newborn = band.born.iter().zip(band.traits.chunks_exact(store.width)).zip(earlier_births..);
            loop {
                let next = newborn.next();
                let until = starts[next.map_or(cells.end, |((&cell, _), _)| cell as usize + 1)] as usize;
                for entry in &list[read..until] {
                    // Writing the dead too, to be overwritten, saves a branch that cannot be predicted.
                    if let Some(place) = entries.get_mut(filled) {
                        *place = *entry;
                    }
                    filled += usize::from(entry.key != INACTIVE);
                }
                read = until;
                let Some(((&key, traits), birth)) = next else { break };
                let slot = vacant.get(birth).copied().unwrap_or_else(|| list[before + birth - dead].slot);
                store.admit(slot, first_id + birth as u64, traits);
                entries[filled] = Entry { key, slot };
                filled += 1;
            }
        });
        self.next_id += born as u64;
        self.turn_over(after, born);
        Ok(())
    }
}
