use super::Deme;
use crate::genetics::Sex;
use crate::model::{Founders, Headcount};

impl Deme<'_> {
    /// Adds the founders of one `[[initial]]` entry.
    #[doc(hidden)]
    pub fn add_founders(&mut self, founders: &Founders) {
        let wild = match &founders.count {
            Headcount::Each(count) => return self.add_with(&founders.classes, *count, founders.mate),
            Headcount::Equilibrium(wild) => wild,
        };
        let (dimensions, sampling, [female, male]) = (self.model.dimensions, self.model.sampling, wild.genotypes);
        // The model has refused any deme for which this fails.
        let recruits = wild.recruits(dimensions, &self.schedule, self.values.get()).unwrap_or(0.0);
        let mut cohort = wild.youngest(self.values.get(), recruits);
        while let Some(older) = wild.older(cohort, dimensions, &self.schedule).filter(|_| recruits > 0.0) {
            cohort = older;
            let parts = [
                (Sex::Female, female, (cohort.all[0] - cohort.mated).max(0.0), None),
                (Sex::Female, female, cohort.mated, Some(male)),
                (Sex::Male, male, cohort.all[1], None),
            ];
            for (sex, genotype, count, father) in parts {
                let count = sampling.count(&mut self.stream, count);
                self.grow((sex, cohort.age, genotype), count, father);
            }
        }
    }
}
