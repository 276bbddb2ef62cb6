//! A checked `[[species]]`.

use super::names::{Names, Scope};
use super::{Grid, Motion, Tracking, spec};
use crate::expression::Expression;
use crate::input::{Checked, Problem, Under};
use crate::limits;

/// A species, ready to run.
#[derive(Clone, Debug)]
pub struct Species {
    /// Its name.
    pub name: String,
    /// Its key in the file, such as `species.0`.
    pub key: String,
    /// How it moves.
    pub motion: Motion,
    /// What its individuals carry, if it is tracked.
    pub tracking: Option<Tracking>,
    /// The expected number at time 0, in all cells.
    pub(super) expected: f64,
    initial: Expression,
    first_place: usize,
}

impl Species {
    pub(super) fn new(spec: &spec::Species, key: String, names: &Names, grid: &Grid) -> Checked<Self> {
        let idle = [("max_individuals", spec.max_individuals.is_some()), ("attribute", !spec.attribute.is_empty())];
        if let Some((key, _)) = idle.into_iter().find(|&(_, is_given)| is_given && !spec.tracked) {
            return Err(Problem::misplaced(key, "only a tracked species has this key; add `tracked = true`"));
        }
        let mut tracking = spec.tracked.then(|| Tracking::new(spec, names)).transpose()?;
        let motion = Motion::new(spec, names, tracking.as_ref().map_or(&[], |tracking| &tracking.attributes), grid)?;
        tracking.iter_mut().for_each(|tracking| tracking.adopt(&motion));
        let initial = spec.initial.as_ref().map(|initial| names.formula(initial, Scope::Fixed));
        let initial = initial.transpose().under("initial")?.unwrap_or_else(|| Expression::constant(0.0));
        let distinct = if initial.as_constant().is_some() { 1 } else { grid.cells() };
        let first_place = names.slots.place();
        let mut species = Self { name: spec.name.clone(), key, motion, tracking, expected: 0.0, initial, first_place };
        for cell in 0..distinct {
            let count = species.initial(grid, cell);
            if !(0.0..=limits::WHOLE_COUNT).contains(&count) {
                let place = if distinct > 1 { grid.mention(cell) } else { String::new() };
                let message = format!("must be from 0 to {:e}, but is {count:?}{place}", limits::WHOLE_COUNT);
                return Err(Problem::at("initial", message));
            }
            species.expected += count * (grid.cells() / distinct) as f64;
        }
        Ok(species)
    }

    /// The value of `initial` in a cell.
    pub fn initial(&self, grid: &Grid, cell: usize) -> f64 {
        self.initial.evaluate(|slot| grid.place(cell)[slot - self.first_place])
    }

    /// Whether it ever changes cell.
    pub fn moves(&self) -> bool {
        !matches!(self.motion, Motion::Still)
    }

    /// What to say when there are more individuals than slots.
    pub fn overflow(&self, wanted: f64) -> Problem {
        let capacity = self.tracking.as_ref().map_or(0, |tracking| tracking.capacity);
        let message = format!(
            "the pool of `{}` is full: it has {capacity} slots, and at least {wanted:.0} are needed; raise this key",
            self.name
        );
        Problem::at(format!("{}.max_individuals", self.key), message)
    }
}
