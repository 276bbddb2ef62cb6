//! Who dies and who is born while a cell reacts.
//!
//! A death takes any of those present with equal chance, be they listed or born in this step, so turnover is kept. A
//! parent is chosen in the same way at the moment of birth, so a lineage is exact however long the step.

use natal_core::input::{Checked, Under};
use natal_core::reactions::{Model, Occasion, Witness};
use natal_core::sampling::Stream;

use super::pool::Pool;
use super::reconcile::Changes;

/// One species in the cell where it last changed.
#[derive(Clone, Debug, Default)]
pub(super) struct Company {
    cell: Option<usize>,
    /// Positions in the list of those present at the step's start who are left.
    left: Vec<u32>,
    /// Where this cell's newborn start in the band's.
    first_born: usize,
    parent: Vec<f64>,
}

/// Writes down the changes of one band. Each slice has an item for each species.
pub(super) struct Roster<'a> {
    model: &'a Model,
    pools: &'a [Option<Pool>],
    changes: &'a mut [Changes],
    companies: &'a mut [Company],
}

impl<'a> Roster<'a> {
    pub fn new(
        model: &'a Model,
        pools: &'a [Option<Pool>],
        changes: &'a mut [Changes],
        companies: &'a mut [Company],
    ) -> Self {
        changes.iter_mut().for_each(Changes::clear);
        companies.iter_mut().for_each(|company| company.cell = None);
        Self { model, pools, changes, companies }
    }
}

fn pick(stream: &mut Stream, among: usize) -> usize {
    ((stream.uniform() * among as f64) as usize).min(among - 1)
}

impl Witness for Roster<'_> {
    fn notice(&mut self, which: usize, change: f64, has_parent: bool, occasion: Occasion) -> Checked<()> {
        let species = &self.model.species[which];
        let (Some(tracking), Some(pool)) = (&species.tracking, &self.pools[which]) else { return Ok(()) };
        let (Changes { dead, born, traits }, company) = (&mut self.changes[which], &mut self.companies[which]);
        let (Occasion { grid, cell, time, stream }, width) = (occasion, tracking.width());
        if company.cell.replace(cell) != Some(cell) {
            company.left.clear();
            company.left.extend(pool.positions(cell).map(|position| position as u32));
            company.first_born = born.len();
        }
        let Company { left, first_born, parent, .. } = company;
        let present = left.len() + born.len() - *first_born;
        if change < 0.0 {
            for present in (1..=present).rev().take(-change as usize) {
                let victim = pick(stream, present);
                if victim < left.len() {
                    dead.push(left.swap_remove(victim));
                } else {
                    born.pop();
                    traits.copy_within(born.len() * width.., (*first_born + victim - left.len()) * width);
                    traits.truncate(born.len() * width);
                }
            }
            return Ok(());
        }
        let wanted = (left.len() + born.len()) as f64 + change;
        if wanted > tracking.capacity as f64 {
            return Err(species.overflow(wanted));
        }
        let has_parent = has_parent && present > 0 && !tracking.attributes.is_empty();
        if has_parent {
            parent.resize(width, 0.0);
            let chosen = pick(stream, present);
            match left.get(chosen) {
                Some(&position) => pool.store.read(pool.list[position as usize].slot, 0, parent),
                None => parent.copy_from_slice(&traits[(*first_born + chosen - left.len()) * width..][..width]),
            }
        }
        for _ in 0..change as usize {
            let start = traits.len();
            traits.resize(start + width, 0.0);
            let occasion = Occasion { grid, cell, time, stream };
            tracking.bear(&mut traits[start..], has_parent.then_some(parent), occasion).under(&species.key)?;
            born.push(cell as u32);
        }
        Ok(())
    }
}
