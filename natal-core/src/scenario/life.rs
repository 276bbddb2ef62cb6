//! The tables that a `[[habitat]]` can change. Every key is optional here, so that one table can overlay another.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Patterns, Sex, Varying};
use crate::input::{Amount, Checked, Indexes, OneOrMany, Probability, Problem};

/// One number for every age, or a list from age 0 that is filled with zeros.
pub type ByAge<T> = OneOrMany<T>;

macro_rules! overlay {
    ($table:ident: $($key:ident),*) => {
        impl $table {
            /// This table, with every key that `top` gives taken from there.
            pub(crate) fn overlaid(&self, top: &Self) -> Self {
                Self { $($key: top.$key.as_ref().or(self.$key.as_ref()).cloned()),* }
            }
        }
    };
}

/// `[life]`
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Life {
    /// Whether adults live for one tick or for several.
    pub generations: Option<Generations>,
    /// The number of age classes, for overlapping generations.
    pub ages: Option<u64>,
    /// The first adult age, for overlapping generations.
    pub adult_age: Option<u64>,
    /// A female's chance to survive a tick, by age; in discrete generations, that of the young. Default 1.
    pub female_survival: Option<ByAge<Varying<Probability>>>,
    /// The same for males. Default 1.
    pub male_survival: Option<ByAge<Varying<Probability>>>,
}

overlay!(Life: generations, ages, adult_age, female_survival, male_survival);

impl Life {
    pub(crate) fn defaults() -> Self {
        let all = Some(ByAge::One(Varying::Number(Probability(1.0))));
        Self { female_survival: all.clone(), male_survival: all, ..Self::default() }
    }
}

/// How long adults live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Generations {
    /// Adults breed once and are replaced by their young.
    Discrete,
    /// There are age classes, and females store sperm.
    Overlapping,
}

/// `[reproduction]`
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Reproduction {
    /// The mean number of eggs from a female who lays in a tick.
    pub eggs_per_female: Option<Varying<Amount>>,
    /// The share of eggs that are female, unless sex chromosomes decide. Default 0.5.
    pub sex_ratio: Option<Varying<Probability>>,
    /// Whether females lay exactly the mean, and not a Poisson number. Default false.
    pub fixed_egg_count: Option<bool>,
    /// A mated female's chance to mate again, relative to a virgin's. Default 0.
    pub sperm_displacement: Option<Varying<Probability>>,
    /// A virgin's chance to mate in a tick, by age. Default 1.
    pub female_mating: Option<ByAge<Varying<Probability>>>,
    /// A male's weight among those on offer, by age. Default 1.
    pub male_mating: Option<ByAge<Varying<Amount>>>,
    /// A mated female's chance to lay in a tick, by age. Default 1.
    pub laying: Option<ByAge<Varying<Probability>>>,
    /// A factor on the number of eggs, by age. Default 1.
    pub fertility: Option<ByAge<Varying<Amount>>>,
}

overlay!(Reproduction: eggs_per_female, sex_ratio, fixed_egg_count, sperm_displacement, female_mating, male_mating, laying, fertility);

impl Reproduction {
    pub(crate) fn defaults() -> Self {
        Self {
            eggs_per_female: None,
            sex_ratio: Some(Varying::Number(Probability(0.5))),
            fixed_egg_count: Some(false),
            sperm_displacement: Some(Varying::Number(Probability(0.0))),
            female_mating: Some(ByAge::One(Varying::Number(Probability(1.0)))),
            male_mating: Some(ByAge::One(Varying::Number(Amount(1.0)))),
            laying: Some(ByAge::One(Varying::Number(Probability(1.0)))),
            fertility: Some(ByAge::One(Varying::Number(Amount(1.0)))),
        }
    }
}

/// `[competition]`
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Competition {
    /// How the number of young that go on depends on crowding.
    pub law: Option<Law>,
    /// The number of individuals at age 1 in the wild-type equilibrium.
    pub carrying_capacity: Option<Varying<Amount>>,
    /// The factor by which a sparse population outgrows its replacement; 1 or more.
    pub growth_rate: Option<Varying<Amount>>,
    /// How much each juvenile age adds to crowding. Default 1.
    pub weights: Option<ByAge<Varying<Amount>>>,
    /// How the recruits are drawn. Default "resample".
    pub recruitment: Option<Recruitment>,
}

overlay!(Competition: law, carrying_capacity, growth_rate, weights, recruitment);

impl Competition {
    pub(crate) fn defaults(law: Option<Law>) -> Self {
        Self {
            law,
            weights: Some(ByAge::One(Varying::Number(Amount(1.0)))),
            recruitment: Some(Recruitment::Resample),
            ..Self::default()
        }
    }
}

/// A law of competition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Law {
    /// All the young go on.
    None,
    /// At most `carrying_capacity` go on.
    Fixed,
    /// Growth falls in a straight line with crowding.
    Logistic,
    /// Recruits level off with crowding.
    BevertonHolt,
    /// Growth falls exponentially with crowding.
    Ricker,
}

impl Law {
    /// Whether it measures crowding against a reference population.
    pub(crate) fn is_scaled(self) -> bool {
        !matches!(self, Self::None | Self::Fixed)
    }
}

/// How the recruits are drawn from the young.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Recruitment {
    /// Their expected number is drawn with replacement.
    Resample,
    /// Each of the young survives on its own.
    Thinning,
}

/// `[[habitat]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Habitat {
    /// The demes that differ.
    pub deme: Indexes,
    /// Keys of `[life]` that differ there.
    #[serde(default)]
    pub life: Life,
    /// Keys of `[reproduction]` that differ there.
    #[serde(default)]
    pub reproduction: Reproduction,
    /// Keys of `[competition]` that differ there.
    #[serde(default)]
    pub competition: Competition,
    /// Keys of `[parameters]` that differ there.
    #[serde(default)]
    pub parameters: BTreeMap<String, Varying<f64>>,
}

/// `[[initial]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Initial {
    /// Their genotype. Each genotype that matches gets `count`.
    pub genotype: Option<Patterns>,
    /// One number, for the first adult age, or a list by age.
    pub count: Option<ByAge<Amount>>,
    /// In place of all keys but `deme`: whether they are the wild type at its equilibrium.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub equilibrium: bool,
    /// Their sex. Without it each sex gets `count`.
    pub sex: Option<Sexes>,
    /// Where they are. Default: in every deme.
    pub deme: Option<Indexes>,
    /// The genotype whose sperm these females carry.
    pub mate: Option<String>,
}

/// One sex, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Sexes {
    /// Females only.
    Female,
    /// Males only.
    Male,
    /// Females and males.
    #[default]
    #[serde(alias = "*")]
    Both,
}

impl Sexes {
    /// Whether `sex` is meant.
    pub fn contains(self, sex: Sex) -> bool {
        matches!((self, sex), (Self::Both, _) | (Self::Female, Sex::Female) | (Self::Male, Sex::Male))
    }
}

/// A by-age value for each of `ages`.
pub(crate) fn by_age<T: Copy + Into<f64>>(value: &ByAge<T>, ages: usize) -> Checked<Vec<f64>> {
    by_age_with(value, ages, |&value| value.into())
}

pub(crate) fn by_age_with<T>(value: &ByAge<T>, ages: usize, number: impl Fn(&T) -> f64) -> Checked<Vec<f64>> {
    match value {
        OneOrMany::One(all) => Ok(vec![number(all); ages]),
        OneOrMany::Many(list) if list.len() > ages => {
            Err(Problem::new(format!("found {} values for {ages} ages, which go from 0 to {}", list.len(), ages - 1)))
        }
        OneOrMany::Many(list) => Ok((0..ages).map(|age| list.get(age).map_or(0.0, &number)).collect()),
    }
}
