//! A deme's state as arrays, and the check of what was written through them.

use ndarray::{ArrayView3, ArrayViewMut3};

use super::{Deme, mark};
use crate::genetics::Sex;
use crate::model::Dimensions;
use crate::sampling::Sampling;

/// How far round-off may carry a count below 0, or mated females above females, relative to a count above 1.
const ROUND_OFF: f64 = 1e-10;
const SHAPED: &str = "a deme's cells have the model's dimensions";

impl Deme<'_> {
    /// The counts, as `[sex, age, genotype]`. Females are sex 0.
    pub fn counts(&self) -> ArrayView3<'_, f64> {
        let Dimensions { ages, genotypes, .. } = self.model.dimensions;
        ArrayView3::from_shape((2, ages, genotypes), self.cells).expect(SHAPED)
    }

    /// How many females of each age and genotype carry each genotype's sperm, as `[age, mother, father]`. In discrete
    /// generations there is none unless the scenario names a `mate`.
    pub fn sperm(&self) -> Option<ArrayView3<'_, f64>> {
        let dimensions @ Dimensions { ages, genotypes, stores_sperm, .. } = self.model.dimensions;
        stores_sperm.then(|| {
            ArrayView3::from_shape((ages, genotypes, genotypes), &self.cells[dimensions.counts()..]).expect(SHAPED)
        })
    }

    /// The counts, to be changed. They are checked afterwards: each must be finite and 0 or more, and whole under
    /// stochastic sampling; and there must be no fewer females than [`Self::sperm`] says are mated.
    pub fn counts_mut(&mut self) -> ArrayViewMut3<'_, f64> {
        let Dimensions { ages, genotypes, .. } = self.model.dimensions;
        ArrayViewMut3::from_shape((2, ages, genotypes), self.unchecked_cells()).expect(SHAPED)
    }

    /// The stored sperm, to be changed. It is checked like [`Self::counts_mut`].
    pub fn sperm_mut(&mut self) -> Option<ArrayViewMut3<'_, f64>> {
        let dimensions @ Dimensions { ages, genotypes, stores_sperm, .. } = self.model.dimensions;
        let sperm = &mut self.unchecked_cells()[dimensions.counts()..];
        stores_sperm.then(|| ArrayViewMut3::from_shape((ages, genotypes, genotypes), sperm).expect(SHAPED))
    }

    fn unchecked_cells(&mut self) -> &mut [f64] {
        if !self.unchecked {
            (0..self.model.dimensions.genotypes).for_each(|genotype| _ = mark(self.presence, genotype));
            self.work.list_live(self.presence);
            self.unchecked = true;
        }
        self.cells
    }

    /// Clamps round-off, and fails on anything worse.
    #[cold]
    pub(super) fn check_cells(&mut self) {
        self.unchecked = false;
        if let Err(why) = self.check_each_cell().and_then(|()| self.check_mated()) {
            self.fail(why);
        }
    }

    fn check_each_cell(&mut self) -> Result<(), String> {
        let model = self.model;
        for cell in 0..self.cells.len() {
            let count = self.cells[cell];
            let count = if (-ROUND_OFF..=0.0).contains(&count) { 0.0 } else { count };
            self.cells[cell] = count;
            if count == 0.0 {
                continue;
            }
            let refuse = |why: &str| format!("it set {}, but {why}", self.describe(cell));
            model.check_count(count).map_err(|why| refuse(&why))?;
            if model.sampling == Sampling::Stochastic && count.fract() != 0.0 {
                return Err(refuse(&format!("under stochastic sampling a count is a whole number, found {count}")));
            }
        }
        Ok(())
    }

    fn check_mated(&mut self) -> Result<(), String> {
        let dimensions = self.model.dimensions;
        for age in (0..dimensions.ages).filter(|_| dimensions.stores_sperm) {
            for mother in 0..dimensions.genotypes {
                let cell = dimensions.count_at(Sex::Female, age, mother);
                let (females, mated) =
                    (self.cells[cell], self.cells[dimensions.sperm_at(age, mother)].iter().sum::<f64>());
                if mated - females > ROUND_OFF * females.max(1.0) {
                    let advice = "change `sperm_mut` too, or use an operation such as `kill`";
                    return Err(format!(
                        "it left {females} {}, of whom {mated} are mated; {advice}",
                        self.describe(cell)
                    ));
                }
                self.cells[cell] = females.max(mated);
            }
        }
        Ok(())
    }

    fn describe(&self, cell: usize) -> String {
        let (dimensions @ Dimensions { ages, genotypes, .. }, names) = (self.model.dimensions, self.genotypes());
        let (row, name) = (cell / genotypes, &names[cell % genotypes]);
        match cell.checked_sub(dimensions.counts()).map(|offset| offset / genotypes) {
            None => format!("`{name}` {}s of age {}", Sex::BOTH[row / ages].name(), row % ages),
            Some(row) => format!("`{}` females of age {} with `{name}` sperm", names[row % genotypes], row / genotypes),
        }
    }
}
