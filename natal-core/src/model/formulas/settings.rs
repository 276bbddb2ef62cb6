//! The keys that set parameters, listed so that all can be treated alike.

use std::collections::BTreeMap;

use crate::geography::RasterKey;
use crate::input::OneOrMany;
use crate::model::slot;
use crate::scenario::{ByAge, Competition, Life, Reproduction, Spec, Varying};

/// A parameter that goes by age.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum List {
    /// Of this sex.
    Survival(usize),
    FemaleMating,
    MaleMating,
    Laying,
    Fertility,
    Weights,
}

/// What a key sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parameter {
    Slot(usize),
    List(List),
}

/// A key that is given, or one age of it.
#[derive(Debug)]
pub(crate) struct Setting {
    /// From the top of the scenario.
    pub key: String,
    /// The key's own word.
    pub name: String,
    pub parameter: Parameter,
    /// Its position, if it is in a list.
    pub age: Option<usize>,
    pub value: Varying<f64>,
}

/// The settings at the top of the scenario, and then those of each habitat.
pub(crate) fn settings(spec: &Spec) -> Vec<Vec<Setting>> {
    let competition = spec.competition.clone().unwrap_or_default();
    let slots: BTreeMap<&String, usize> = spec.parameters.keys().zip(slot::OWN..).collect();
    let top = of_tables("", (&spec.life, &spec.reproduction, &competition), &spec.parameters, &slots);
    let habitats = spec.habitat.iter().enumerate().map(|(position, habitat)| {
        let tables = (&habitat.life, &habitat.reproduction, &habitat.competition);
        of_tables(&format!("habitat.{position}."), tables, &habitat.parameters, &slots)
    });
    [top].into_iter().chain(habitats).collect()
}

/// Every key that names a raster.
pub(crate) fn rasters(spec: &Spec) -> Vec<RasterKey> {
    let mask = spec.space.as_ref().and_then(|space| space.raster.clone());
    let mask = mask.map(|file| RasterKey { key: "space.raster".to_owned(), file, is_mask: true });
    let of_setting = |Setting { key, value, .. }| match value {
        Varying::Source(source) => {
            Some(RasterKey { key: key + ".raster", is_mask: source.default.is_none(), file: source.raster? })
        }
        _ => None,
    };
    mask.into_iter().chain(settings(spec).into_iter().flatten().filter_map(of_setting)).collect()
}

fn of_tables(
    prefix: &str,
    (life, reproduction, competition): (&Life, &Reproduction, &Competition),
    own: &BTreeMap<String, Varying<f64>>,
    slots: &BTreeMap<&String, usize>,
) -> Vec<Setting> {
    fn one<N: Copy + Into<f64>>(value: Option<&Varying<N>>) -> Vec<(Option<usize>, Varying<f64>)> {
        value.map(|value| (None, value.plain())).into_iter().collect()
    }
    fn list<N: Copy + Into<f64>>(value: Option<&ByAge<Varying<N>>>) -> Vec<(Option<usize>, Varying<f64>)> {
        match value {
            // An empty list still takes the place of what lies under it.
            Some(OneOrMany::Many(list)) if list.is_empty() => vec![(None, Varying::Number(0.0))],
            Some(OneOrMany::Many(list)) => {
                list.iter().enumerate().map(|(age, value)| (Some(age), value.plain())).collect()
            }
            _ => one(value.and_then(|value| value.as_slice().first())),
        }
    }
    macro_rules! key {
        ($table:ident.$name:ident, $form:ident, $parameter:expr) => {
            (stringify!($table), stringify!($name), $parameter, $form($table.$name.as_ref()))
        };
    }
    let built_in = [
        key!(life.female_survival, list, Parameter::List(List::Survival(0))),
        key!(life.male_survival, list, Parameter::List(List::Survival(1))),
        key!(reproduction.eggs_per_female, one, Parameter::Slot(slot::EGGS_PER_FEMALE)),
        key!(reproduction.sex_ratio, one, Parameter::Slot(slot::SEX_RATIO)),
        key!(reproduction.sperm_displacement, one, Parameter::Slot(slot::SPERM_DISPLACEMENT)),
        key!(reproduction.female_mating, list, Parameter::List(List::FemaleMating)),
        key!(reproduction.male_mating, list, Parameter::List(List::MaleMating)),
        key!(reproduction.laying, list, Parameter::List(List::Laying)),
        key!(reproduction.fertility, list, Parameter::List(List::Fertility)),
        key!(competition.carrying_capacity, one, Parameter::Slot(slot::CARRYING_CAPACITY)),
        key!(competition.growth_rate, one, Parameter::Slot(slot::GROWTH_RATE)),
        key!(competition.weights, list, Parameter::List(List::Weights)),
    ];
    let own = own.iter().filter_map(|(name, value)| {
        Some(("parameters", name.as_str(), Parameter::Slot(*slots.get(name)?), one(Some(value))))
    });
    let mut settings = Vec::new();
    for (table, name, parameter, values) in built_in.into_iter().chain(own) {
        settings.extend(values.into_iter().map(|(age, value)| Setting {
            key: format!("{prefix}{table}.{name}{}", age.map_or(String::new(), |age| format!(".{age}"))),
            name: name.to_owned(),
            parameter,
            age,
            value,
        }));
    }
    settings
}
