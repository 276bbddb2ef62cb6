use crate::genetics::Sex;
use crate::input::{Checked, Problem, required};
use crate::limits;
use crate::scenario::{Generations, Spec, from_one_to};

/// The shape of a deme's state: `counts[sex, age, genotype]`, followed by `sperm[age, mother, father]` if any is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimensions {
    /// The number of age classes.
    pub ages: usize,
    /// The first adult age.
    pub adult_age: usize,
    /// The number of genotypes.
    pub genotypes: usize,
    /// Whether sperm outlives the reproduction stage. In discrete generations it does only if the scenario names a `mate`.
    pub stores_sperm: bool,
}

impl Dimensions {
    pub(super) fn new(spec: &Spec, genotypes: usize) -> Checked<Self> {
        let life = &spec.life;
        if required(life.generations, "generations", "it is \"discrete\" or \"overlapping\"")? == Generations::Discrete
        {
            for (key, value, fixed) in [("ages", life.ages, 2), ("adult_age", life.adult_age, 1)] {
                if value.is_some_and(|value| value != fixed) {
                    let message =
                        "discrete generations have only the young and the adults; remove this, or use \"overlapping\"";
                    return Err(Problem::at(key, message));
                }
            }
            let names_mate = spec.initial.iter().any(|entry| entry.mate.is_some())
                || spec.release.iter().any(|release| release.mate.is_some())
                || spec.hook.iter().any(|hook| hook.mate.is_some());
            return Ok(Self { ages: 2, adult_age: 1, genotypes, stores_sperm: names_mate });
        }
        let why = "overlapping generations need it";
        let ages = from_one_to(limits::AGES, required(life.ages, "ages", why)?, "ages")?;
        if ages < 2 {
            return Err(Problem::at("ages", "must be 2 or more: age 0 for the young, and an adult age"));
        }
        match required(life.adult_age, "adult_age", why)? {
            adult_age if (1..ages as u64).contains(&adult_age) => {
                Ok(Self { ages, adult_age: adult_age as usize, genotypes, stores_sperm: true })
            }
            found => Err(Problem::at(
                "adult_age",
                format!("with {ages} ages this must be from 1 to {}, found {found}", ages - 1),
            )),
        }
    }

    /// How many counts a deme has.
    #[inline(always)]
    pub const fn counts(self) -> usize {
        2 * self.ages * self.genotypes
    }

    /// How many numbers a deme has, sperm included.
    #[inline(always)]
    pub const fn cells(self) -> usize {
        self.counts() + if self.stores_sperm { self.ages * self.genotypes * self.genotypes } else { 0 }
    }

    /// How many words a deme's set of present genotypes has.
    #[inline(always)]
    pub const fn presence_words(self) -> usize {
        self.genotypes.div_ceil(64)
    }

    /// Where a count is among the cells.
    #[inline(always)]
    pub const fn count_at(self, sex: Sex, age: usize, genotype: usize) -> usize {
        (sex as usize * self.ages + age) * self.genotypes + genotype
    }

    /// Where the sperm of these females is among the cells, one for each father.
    #[inline(always)]
    pub const fn sperm_at(self, age: usize, mother: usize) -> std::ops::Range<usize> {
        let start = self.counts() + (age * self.genotypes + mother) * self.genotypes;
        start..start + self.genotypes
    }
}
