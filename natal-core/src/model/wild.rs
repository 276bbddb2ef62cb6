//! The wild-type equilibrium of a deme in closed form, which is as quick to find as one tick is to run.
//!
//! At a fixed point every age is a fixed multiple of the recruits. That gives the young for each recruit, and so the
//! share of them that must go on; the law of competition then says at what crowding that share does.

use super::{Dimensions, Model, Schedule, slot};
use crate::genetics::Sex;
use crate::input::{Checked, Problem};
use crate::scenario::Law;

/// How near to 1 a population's growth must be for it just to replace itself.
const LEVEL: f64 = 1e-9;

/// What the wild type's equilibrium needs to know of genetics.
#[derive(Clone, Debug)]
pub struct WildType {
    /// Of females and of males.
    pub(crate) genotypes: [usize; 2],
    /// The living females and males for each egg, at a sex ratio of 0 and of 1.
    young: [[f64; 2]; 2],
    viability: [f64; 2],
    adult_survival: [f64; 2],
    fecundity: f64,
    is_attractive: bool,
}

/// Those of one age, between ticks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cohort {
    pub age: usize,
    /// By sex.
    pub all: [f64; 2],
    pub mated: f64,
}

impl WildType {
    pub(super) fn new(model: &Model) -> Checked<Self> {
        let (members, crosses, fitness) = (model.species.wild_type(), model.wild_crosses()?, &model.fitness);
        if crosses.leaves_young_out {
            return Err(Problem::new("a rule in Rust changes the alleles of wild-type young; give the counts instead"));
        }
        let is_of = |sex: Sex, genotype: usize| model.species.chromosomal_sex(genotype).is_none_or(|own| own == sex);
        let parents = Sex::BOTH.map(|sex| members.iter().position(|&genotype| is_of(sex, genotype)).unwrap_or(0));
        let mut young = [[0.0; 2]; 2];
        for &(egg, of_eggs) in crosses.gametes(Sex::Female, parents[0]) {
            for &(sperm, of_sperm) in crosses.gametes(Sex::Male, parents[1]) {
                for (offspring, ratio) in crosses.offspring(egg, sperm).iter().flat_map(|kind| [(kind, 0), (kind, 1)]) {
                    for (sex, chance) in offspring.by_sex(ratio as f64).into_iter().enumerate() {
                        if chance > 0.0 && offspring.genotype != parents[sex] {
                            return Err(Problem::new(
                                "a rule changes the sex of wild-type young; give the counts instead",
                            ));
                        }
                        young[ratio][sex] += of_eggs * of_sperm * chance;
                    }
                }
            }
        }
        let genotypes @ [mother, father] = parents.map(|member| members[member]);
        let own = |factors: &[Vec<f64>; 2]| [factors[0][mother], factors[1][father]];
        Ok(Self {
            genotypes,
            young,
            viability: own(&fitness.viability),
            adult_survival: own(&fitness.adult_survival),
            fecundity: own(&fitness.fecundity).iter().product(),
            is_attractive: fitness.attractiveness[fitness.taste_of[mother]][father] > 0.0,
        })
    }

    fn young_per_egg(&self, values: &[f64]) -> [f64; 2] {
        let ratio = values[slot::SEX_RATIO];
        [0, 1].map(|sex| (1.0 - ratio) * self.young[0][sex] + ratio * self.young[1][sex])
    }

    /// Age 0 of the equilibrium, after competition, with this many `recruits`. [`Self::older`] gives the rest.
    pub(crate) fn youngest(&self, values: &[f64], recruits: f64) -> Cohort {
        let young = self.young_per_egg(values);
        Cohort { age: 0, all: young.map(|own| recruits * own / (young[0] + young[1])), mated: 0.0 }
    }

    /// A cohort one tick later, unless it is the oldest.
    pub(crate) fn older(&self, cohort: Cohort, dimensions: Dimensions, schedule: &Schedule) -> Option<Cohort> {
        let age = cohort.age + 1;
        let factors = match age.cmp(&dimensions.adult_age) {
            std::cmp::Ordering::Less => [1.0; 2],
            std::cmp::Ordering::Equal => self.viability,
            std::cmp::Ordering::Greater => self.adult_survival,
        };
        let survival = [0, 1].map(|sex| (schedule.survival[sex][cohort.age].p() * factors[sex]).min(1.0));
        let mated = after_mating(cohort, dimensions, schedule) * survival[0];
        (age < dimensions.ages).then(|| Cohort { age, all: [0, 1].map(|sex| cohort.all[sex] * survival[sex]), mated })
    }

    /// How many go on from competition in each tick of the equilibrium: 0 where the wild type cannot replace itself.
    pub(crate) fn recruits(
        &self,
        dimensions: Dimensions,
        schedule: &Schedule,
        values: &[f64],
    ) -> Result<f64, &'static str> {
        let (mut layers, mut males, mut crowding, mut at_age_1) = (0.0, 0.0, 0.0, 0.0);
        let next = |&cohort: &Cohort| self.older(cohort, dimensions, schedule);
        for cohort @ Cohort { age, all, .. } in std::iter::successors(Some(self.youngest(values, 1.0)), next).skip(1) {
            at_age_1 += if age == 1 { all[0] + all[1] } else { 0.0 };
            crowding += schedule.weights.get(age).map_or(0.0, |weight| weight * (all[0] + all[1]));
            males += if age < dimensions.adult_age { 0.0 } else { schedule.male_mating[age] * all[1] };
            layers += after_mating(cohort, dimensions, schedule) * schedule.laying[age] * schedule.fertility[age];
        }
        let young =
            layers * values[slot::EGGS_PER_FEMALE] * self.fecundity * self.young_per_egg(values).iter().sum::<f64>();
        let (capacity, rate, recruited) =
            (values[slot::CARRYING_CAPACITY], values[slot::GROWTH_RATE], values[slot::RECRUITED]);
        if !(young > 0.0 && males > 0.0 && self.is_attractive) {
            return Ok(0.0);
        }
        let is_scaled = schedule.law.is_scaled() && recruited > 0.0;
        // How many times a sparse population outgrows its replacement.
        let growth = if is_scaled { young * recruited * rate } else { young };
        let crowded = match schedule.law {
            _ if growth < 1.0 - LEVEL => return Ok(0.0),
            Law::None => return Err("without competition no number is the equilibrium; add [competition]"),
            _ if !is_scaled => return Ok(capacity),
            _ if rate == 1.0 && growth <= 1.0 + LEVEL => return Ok(capacity / at_age_1),
            _ if rate == 1.0 => return Err("the wild type grows without limit; give a `growth_rate` above 1"),
            Law::Logistic => (rate - rate / growth) / (rate - 1.0),
            Law::Ricker => libm::log(growth) / libm::log(rate),
            _ => (growth - 1.0) / (rate - 1.0),
        };
        Ok((crowded * values[slot::CROWDING] / (crowding + schedule.weights[0] * young)).max(0.0))
    }
}

/// How many of a cohort's females carry sperm once they have had this tick's chance to mate.
fn after_mating(Cohort { age, all, mated }: Cohort, dimensions: Dimensions, schedule: &Schedule) -> f64 {
    if age < dimensions.adult_age { 0.0 } else { (mated + (all[0] - mated) * schedule.female_mating[age]).min(all[0]) }
}
