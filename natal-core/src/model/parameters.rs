//! The numbers that expressions can read and hooks can set, each deme for itself.

use crate::expression::{self, Expression};
use crate::input::{Amount, Checked, Probability, Problem, suggest};
use crate::limits;
use crate::scenario::Spec;

/// Where each parameter is among a deme's values.
pub mod slot {
    pub(crate) const CARRYING_CAPACITY: usize = 0;
    pub(crate) const GROWTH_RATE: usize = 1;
    pub(crate) const EGGS_PER_FEMALE: usize = 2;
    pub(crate) const SEX_RATIO: usize = 3;
    pub(crate) const SPERM_DISPLACEMENT: usize = 4;
    /// Derived: `C*`, the crowding at equilibrium.
    pub(crate) const CROWDING: usize = 5;
    /// Derived: `s*`, the share of the young that goes on at equilibrium.
    pub(crate) const RECRUITED: usize = 6;
    /// The first of the `[parameters]` table, whose names are in alphabetical order.
    pub(crate) const OWN: usize = 7;
    /// In an expression only: the tick.
    pub const TICK: usize = usize::MAX;
}

const BUILT_IN: [&str; 5] = ["carrying_capacity", "growth_rate", "eggs_per_female", "sex_ratio", "sperm_displacement"];

/// The names of a model's parameters.
#[derive(Clone, Debug)]
pub struct ParameterNames {
    slots: Vec<(String, usize)>,
}

impl ParameterNames {
    pub(super) fn new(spec: &Spec) -> Checked<Self> {
        let tables = || spec.competition.iter().chain(spec.habitat.iter().map(|habitat| &habitat.competition));
        let is_given = |&(slot, _): &(usize, &str)| match slot {
            slot::CARRYING_CAPACITY => tables().any(|keys| keys.carrying_capacity.is_some()),
            slot::GROWTH_RATE => tables().any(|keys| keys.growth_rate.is_some()),
            _ => true,
        };
        let mut slots: Vec<_> =
            BUILT_IN.into_iter().enumerate().filter(is_given).map(|(slot, name)| (name.to_owned(), slot)).collect();
        for (name, slot) in spec.parameters.keys().zip(slot::OWN..) {
            let refuse = |why: String| Problem::misplaced(format!("parameters.{name}"), why);
            expression::check_name(name).map_err(|problem| refuse(problem.message))?;
            if name == "tick" || BUILT_IN.contains(&name.as_str()) {
                return Err(refuse(format!("`{name}` is built in; choose another name")));
            }
            slots.push((name.clone(), slot));
        }
        Ok(Self { slots })
    }

    /// The names.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.slots.iter().map(|(name, _)| name.as_str())
    }

    /// The slot of a parameter, or why there is none.
    #[inline]
    pub fn slot(&self, name: &str) -> Result<usize, String> {
        match self.slots.iter().find(|(known, _)| known == name) {
            Some(&(_, slot)) => Ok(slot),
            None if BUILT_IN.contains(&name) => Err(format!("this scenario has no `{name}`; give it in [competition]")),
            None => Err(suggest::unknown("parameter", name, self.iter()) + " (declare your own in [parameters])"),
        }
    }

    /// The slot of the tick or of a parameter, or why there is none.
    pub fn variable(&self, name: &str) -> Result<usize, String> {
        match name {
            "tick" => Ok(slot::TICK),
            _ if suggest::nearest(name, self.iter().chain(["tick"])) == Some("tick") && self.slot(name).is_err() => {
                Err(suggest::unknown("name", name, ["tick"]))
            }
            _ => self.slot(name),
        }
    }

    /// Parses an expression of the tick and the parameters.
    pub fn expression(&self, text: &str) -> Checked<Expression> {
        Expression::parse(text, &mut |name| self.variable(name))
    }

    /// Says why the parameter in `slot` cannot have this value, if it cannot.
    #[inline]
    pub fn check(slot: usize, value: f64) -> Result<(), String> {
        match slot {
            slot::SEX_RATIO | slot::SPERM_DISPLACEMENT => Probability::try_from(value).map(drop),
            slot::GROWTH_RATE if value < 1.0 => {
                Err(format!("must be 1 or more, found {value}; it is the factor by which a sparse population grows"))
            }
            ..slot::OWN => Amount::try_from(value).map(drop),
            _ if value.abs() <= limits::NUMBER => Ok(()),
            _ => Err(format!("must be a number within ±{:e}, found {value:e}", limits::NUMBER)),
        }
    }

    /// The name of the parameter in `slot`.
    pub fn name(&self, slot: usize) -> &str {
        self.slots.iter().find(|&&(_, known)| known == slot).map_or("tick", |(name, _)| name)
    }
}
