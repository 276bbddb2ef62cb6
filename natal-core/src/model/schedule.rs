//! The parameters that go by age, and the competition law's scale that follows from them.

use std::ops::Range;

use super::formulas::List;
use super::{Dimensions, ParameterNames, slot};
use crate::input::{Checked, Problem, Under, required};
use crate::sampling::{Chance, Chances};
use crate::scenario::{ByAge, Competition, Generations, Law, Life, Recruitment, Reproduction, Varying, by_age_with};

/// A key's number: 0 if it is not given, and 1 to stand in for a formula.
fn number<N: Copy + Into<f64>>(value: Option<&Varying<N>>) -> f64 {
    value.map_or(0.0, |value| value.number().unwrap_or(1.0))
}

/// The parameters of a deme that no hook can set by name.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// By sex and age.
    pub survival: [Vec<Chance>; 2],
    /// By age.
    pub female_mating: Vec<f64>,
    /// By age.
    pub male_mating: Vec<f64>,
    /// By age: the chance that a mated female mates again, unless a hook has set `sperm_displacement`.
    pub remating: Vec<Chance>,
    /// The adult ages at which eggs are laid, with neighbours of equal rates pooled.
    pub layers: Vec<Layers>,
    /// By juvenile age.
    pub weights: Vec<f64>,
    /// Whether layers give exactly their mean.
    pub fixed_egg_count: bool,
    /// The law of competition.
    pub law: Law,
    /// How recruits are drawn.
    pub recruitment: Recruitment,
    /// By age.
    pub(super) laying: Vec<f64>,
    /// By age.
    pub(super) fertility: Vec<f64>,
    has_sex_chromosomes: bool,
    /// For one female at age 1 and those older: how many lay, weighted by fertility.
    laying_per_female: f64,
    /// By sex, for one individual at age 1 and the juveniles older: how much they crowd.
    crowding_per_recruit: [f64; 2],
}

/// Females of some ages, who lay alike.
#[derive(Clone, Debug, PartialEq)]
pub struct Layers {
    /// Their ages.
    pub ages: Range<usize>,
    /// The chance that each lays.
    pub laying: Chance,
    /// The factor on her eggs.
    pub fertility: f64,
}

/// The three tables of one habitat, with their defaults filled in.
#[derive(Clone, Debug)]
pub(super) struct Tables {
    pub life: Life,
    pub reproduction: Reproduction,
    pub competition: Competition,
}

impl Tables {
    /// The values of the built-in parameters, with room for the derived ones.
    pub fn values(&self) -> Checked<[f64; slot::OWN]> {
        let Self { reproduction, competition, .. } = self;
        let law = self.law()?;
        if law != Law::None {
            required(competition.carrying_capacity.as_ref(), "carrying_capacity", "this law needs it")
                .under("competition")?;
        }
        if law.is_scaled() {
            let rate =
                required(competition.growth_rate.as_ref(), "growth_rate", "this law needs it").under("competition")?;
            ParameterNames::check(slot::GROWTH_RATE, number(Some(rate)))
                .map_err(|why| Problem::at("competition.growth_rate", why))?;
        }
        let eggs = required(reproduction.eggs_per_female.as_ref(), "eggs_per_female", "it has no default")
            .under("reproduction")?;
        let mut values = [0.0; slot::OWN];
        values[slot::CARRYING_CAPACITY] = number(competition.carrying_capacity.as_ref());
        values[slot::GROWTH_RATE] = number(competition.growth_rate.as_ref());
        values[slot::EGGS_PER_FEMALE] = number(Some(eggs));
        values[slot::SEX_RATIO] = number(reproduction.sex_ratio.as_ref());
        values[slot::SPERM_DISPLACEMENT] = number(reproduction.sperm_displacement.as_ref());
        Ok(values)
    }

    fn law(&self) -> Checked<Law> {
        let why = "it is \"none\", \"fixed\", \"logistic\", \"beverton_holt\" or \"ricker\"";
        required(self.competition.law, "law", why).under("competition")
    }

    pub(crate) fn schedule(
        &self,
        dimensions: Dimensions,
        has_sex_chromosomes: bool,
        chances: &mut Chances,
    ) -> Checked<Schedule> {
        let (Self { life, reproduction, competition }, Dimensions { ages, adult_age, .. }) = (self, dimensions);
        fn list<N: Copy + Into<f64>>(value: Option<&ByAge<Varying<N>>>, ages: usize, key: &str) -> Checked<Vec<f64>> {
            // No fitness can take a survival of 0 past 1, and a formula's own values are checked as they come.
            let stand_in = if key.ends_with("survival") { 0.0 } else { 1.0 };
            let by_age = |value| by_age_with(value, ages, |value: &Varying<N>| value.number().unwrap_or(stand_in));
            value.map_or(Ok(vec![1.0; ages]), by_age).under(key)
        }
        let mut survival = [
            list(life.female_survival.as_ref(), ages, "life.female_survival")?,
            list(life.male_survival.as_ref(), ages, "life.male_survival")?,
        ];
        if life.generations == Some(Generations::Discrete) {
            survival.iter_mut().for_each(|by_age| by_age[1] = 1.0);
        }
        let laying = list(reproduction.laying.as_ref(), ages, "reproduction.laying")?;
        let fertility = list(reproduction.fertility.as_ref(), ages, "reproduction.fertility")?;
        let mut weights = list(competition.weights.as_ref(), ages, "competition.weights")?;
        weights.truncate(adult_age);
        let law = self.law()?;
        let female_mating = list(reproduction.female_mating.as_ref(), ages, "reproduction.female_mating")?;
        let displacement = if dimensions.stores_sperm { number(reproduction.sperm_displacement.as_ref()) } else { 0.0 };
        let remating = female_mating.iter().map(|mating| chances.of(mating * displacement)).collect();
        let mut layers = Vec::new();
        pool_layers(&mut layers, adult_age, &laying, &fertility, |p| chances.of(p));
        let mut schedule = Schedule {
            male_mating: list(reproduction.male_mating.as_ref(), ages, "reproduction.male_mating")?,
            fixed_egg_count: reproduction.fixed_egg_count == Some(true),
            recruitment: competition.recruitment.unwrap_or(Recruitment::Resample),
            survival: survival.map(|by_age| by_age.into_iter().map(|p| chances.of(p)).collect()),
            laying_per_female: 0.0,
            crowding_per_recruit: [0.0; 2],
            remating,
            female_mating,
            layers,
            laying,
            fertility,
            has_sex_chromosomes,
            law,
            weights,
        };
        if schedule.lacks_weights() {
            return Err(Problem::at(
                "competition.weights",
                "this law needs some juvenile age to have a weight above 0",
            ));
        }
        schedule.settle(false);
        Ok(schedule)
    }
}

fn pool_layers(
    layers: &mut Vec<Layers>,
    adult_age: usize,
    laying: &[f64],
    fertility: &[f64],
    mut chance: impl FnMut(f64) -> Chance,
) {
    let each = |age: usize| Layers { ages: age..age + 1, laying: chance(laying[age]), fertility: fertility[age] };
    layers.clear();
    layers.extend((adult_age..laying.len()).map(each));
    layers.dedup_by(|next, kept| {
        let alike = (&next.laying, next.fertility) == (&kept.laying, kept.fertility);
        kept.ages.end = if alike { next.ages.end } else { kept.ages.end };
        alike
    });
    layers.retain(|layers| layers.laying.p() * layers.fertility > 0.0);
}

impl Schedule {
    /// Gives some ages of a list a value. Call [`Self::settle`] after the last.
    #[inline]
    pub(super) fn set(&mut self, list: List, ages: Range<usize>, value: f64) {
        match list {
            List::Survival(sex) => self.survival[sex][ages].fill(Chance::untabulated(value)),
            List::FemaleMating => self.female_mating[ages].fill(value),
            List::MaleMating => self.male_mating[ages].fill(value),
            List::Laying => self.laying[ages].fill(value),
            List::Fertility => self.fertility[ages].fill(value),
            List::Weights => self.weights[ages].fill(value),
        }
    }

    /// Works out what follows from the lists.
    pub(super) fn settle(&mut self, layers_too: bool) {
        let adult_age = self.weights.len();
        if layers_too {
            pool_layers(&mut self.layers, adult_age, &self.laying, &self.fertility, Chance::untabulated);
        }
        let mut alive = [1.0; 2];
        (self.laying_per_female, self.crowding_per_recruit) = (0.0, [0.0; 2]);
        for age in 1..self.laying.len() {
            match self.weights.get(age) {
                Some(weight) => (0..2).for_each(|sex| self.crowding_per_recruit[sex] += alive[sex] * weight),
                None => self.laying_per_female += alive[0] * self.laying[age] * self.fertility[age],
            }
            alive = [0, 1].map(|sex| alive[sex] * self.survival[sex][age].p());
        }
    }

    pub(super) fn lacks_weights(&self) -> bool {
        self.law.is_scaled() && self.weights.iter().all(|&weight| weight == 0.0)
    }

    /// Becomes a copy of another schedule of the same model, in the memory that it has.
    pub(super) fn copy_from(&mut self, other: &Self) {
        macro_rules! copy {
            ($($field:ident),*) => {
                let Self { $($field),* } = other;
                $(self.$field.clone_from($field);)*
            };
        }
        copy!(
            survival,
            female_mating,
            male_mating,
            remating,
            layers,
            weights,
            fixed_egg_count,
            law,
            recruitment,
            laying,
            fertility,
            has_sex_chromosomes,
            laying_per_female,
            crowding_per_recruit
        );
    }

    /// What tells it from the other schedules of its model.
    pub(super) fn bits(&self) -> impl Iterator<Item = u64> {
        let chances = self.survival.iter().flatten().chain(&self.remating).map(Chance::p);
        let lists = [&self.female_mating, &self.male_mating, &self.laying, &self.fertility, &self.weights];
        let words = [self.law as u64, self.recruitment as u64, u64::from(self.fixed_egg_count)];
        chances.chain(lists.into_iter().flatten().copied()).map(f64::to_bits).chain(words)
    }

    /// Works out `C*` and `s*` from the other values. Both are 0 where the wild type has no equilibrium to give a scale.
    #[inline]
    pub fn derive(&self, values: &mut [f64]) {
        let female_share = if self.has_sex_chromosomes { 0.5 } else { values[slot::SEX_RATIO] };
        let surviving = [female_share * self.survival[0][0].p(), (1.0 - female_share) * self.survival[1][0].p()];
        let first_survival = surviving[0] + surviving[1];
        let capacity = values[slot::CARRYING_CAPACITY];
        let [females, males] = surviving.map(|share| capacity * share / first_survival);
        let eggs = values[slot::EGGS_PER_FEMALE] * females * self.laying_per_female;
        let crowding =
            self.weights[0] * eggs + females * self.crowding_per_recruit[0] + males * self.crowding_per_recruit[1];
        let recruited = capacity / (eggs * first_survival);
        let has_scale = crowding.is_normal() && recruited.is_normal();
        (values[slot::CROWDING], values[slot::RECRUITED]) = if has_scale { (crowding, recruited) } else { (0.0, 0.0) };
    }

    /// `φ`, the number of recruits for each of the `young`, at this much crowding.
    #[inline(always)]
    pub(crate) fn recruits_per_young(&self, values: &[f64], young: f64, crowding: f64) -> f64 {
        let (growth, recruited) = (values[slot::GROWTH_RATE], values[slot::RECRUITED]);
        let x = (crowding / values[slot::CROWDING]).min(f64::MAX);
        match self.law {
            Law::None => 1.0,
            Law::Logistic if recruited > 0.0 => recruited * (growth - (growth - 1.0) * x).max(0.0),
            Law::BevertonHolt if recruited > 0.0 => recruited * growth / (1.0 + (growth - 1.0) * x),
            Law::Ricker if recruited > 0.0 => recruited * libm::pow(growth, 1.0 - x),
            _ => (values[slot::CARRYING_CAPACITY] / young).min(1.0),
        }
    }
}
