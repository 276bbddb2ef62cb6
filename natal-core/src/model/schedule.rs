//! The parameters that go by age, and the competition law's scale that follows from them.

use std::ops::Range;

use super::{Dimensions, ParameterNames, slot};
use crate::input::{Checked, OneOrMany, Problem, Under, required};
use crate::sampling::{Chance, Chances};
use crate::scenario::{ByAge, Competition, Generations, Law, Life, Recruitment, Reproduction};

/// A by-age value for each of `ages`.
pub fn by_age<T: Copy + Into<f64>>(value: &ByAge<T>, ages: usize) -> Checked<Vec<f64>> {
    match value {
        OneOrMany::One(all) => Ok(vec![(*all).into(); ages]),
        OneOrMany::Many(list) if list.len() > ages => {
            Err(Problem::new(format!("found {} values for {ages} ages, which go from 0 to {}", list.len(), ages - 1)))
        }
        OneOrMany::Many(list) => Ok((0..ages).map(|age| list.get(age).map_or(0.0, |&value| value.into())).collect()),
    }
}

/// The parameters of a deme that no hook can change.
#[derive(Clone, Debug, PartialEq)]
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
            required(competition.carrying_capacity, "carrying_capacity", "this law needs it").under("competition")?;
        }
        if !matches!(law, Law::None | Law::Fixed) {
            let rate = required(competition.growth_rate, "growth_rate", "this law needs it").under("competition")?;
            ParameterNames::check(slot::GROWTH_RATE, rate.0)
                .map_err(|why| Problem::at("competition.growth_rate", why))?;
        }
        let eggs =
            required(reproduction.eggs_per_female, "eggs_per_female", "it has no default").under("reproduction")?;
        let mut values = [0.0; slot::OWN];
        values[slot::CARRYING_CAPACITY] = competition.carrying_capacity.unwrap_or_default().0;
        values[slot::GROWTH_RATE] = competition.growth_rate.unwrap_or_default().0;
        values[slot::EGGS_PER_FEMALE] = eggs.0;
        values[slot::SEX_RATIO] = reproduction.sex_ratio.unwrap_or_default().0;
        values[slot::SPERM_DISPLACEMENT] = reproduction.sperm_displacement.unwrap_or_default().0;
        Ok(values)
    }

    fn law(&self) -> Checked<Law> {
        let why = "it is \"none\", \"fixed\", \"logistic\", \"beverton_holt\" or \"ricker\"";
        required(self.competition.law, "law", why).under("competition")
    }

    pub fn schedule(
        &self,
        dimensions: Dimensions,
        has_sex_chromosomes: bool,
        chances: &mut Chances,
    ) -> Checked<Schedule> {
        let (Self { life, reproduction, competition }, Dimensions { ages, adult_age, .. }) = (self, dimensions);
        fn list<T: Copy + Into<f64>>(value: Option<&ByAge<T>>, ages: usize, key: &str) -> Checked<Vec<f64>> {
            value.map_or(Ok(vec![1.0; ages]), |value| by_age(value, ages)).under(key)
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
        if !matches!(law, Law::None | Law::Fixed) && weights.iter().all(|&weight| weight == 0.0) {
            return Err(Problem::at(
                "competition.weights",
                "this law needs some juvenile age to have a weight above 0",
            ));
        }
        let alive_at = |sex: usize, age: usize| survival[sex][1..age].iter().product::<f64>();
        let female_mating = list(reproduction.female_mating.as_ref(), ages, "reproduction.female_mating")?;
        let displacement =
            if dimensions.stores_sperm { reproduction.sperm_displacement.unwrap_or_default().0 } else { 0.0 };
        Ok(Schedule {
            remating: female_mating.iter().map(|mating| chances.of(mating * displacement)).collect(),
            female_mating,
            male_mating: list(reproduction.male_mating.as_ref(), ages, "reproduction.male_mating")?,
            layers: pool_layers(adult_age..ages, &laying, &fertility, chances),
            fixed_egg_count: reproduction.fixed_egg_count == Some(true),
            recruitment: competition.recruitment.unwrap_or(Recruitment::Resample),
            laying_per_female: (adult_age..ages).map(|age| alive_at(0, age) * laying[age] * fertility[age]).sum(),
            crowding_per_recruit: [0, 1].map(|sex| (1..adult_age).map(|age| alive_at(sex, age) * weights[age]).sum()),
            has_sex_chromosomes,
            law,
            weights,
            survival: survival.map(|by_age| by_age.into_iter().map(|p| chances.of(p)).collect()),
        })
    }
}

fn pool_layers(adult_ages: Range<usize>, laying: &[f64], fertility: &[f64], chances: &mut Chances) -> Vec<Layers> {
    let each =
        adult_ages.map(|age| Layers { ages: age..age + 1, laying: chances.of(laying[age]), fertility: fertility[age] });
    let mut layers: Vec<Layers> = each.collect();
    layers.dedup_by(|next, kept| {
        let alike = (&next.laying, next.fertility) == (&kept.laying, kept.fertility);
        kept.ages.end = if alike { next.ages.end } else { kept.ages.end };
        alike
    });
    layers.retain(|layers| layers.laying.p() * layers.fertility > 0.0);
    layers
}

impl Schedule {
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
    pub fn recruits_per_young(&self, values: &[f64], young: f64, crowding: f64) -> f64 {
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
