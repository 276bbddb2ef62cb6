//! Species, genotype patterns, rules of inheritance and fitness, and the tables that they are evaluated into.

mod condition;
mod crosses;
mod declared;
mod fitness;
mod genome;
mod meiosis;
mod pattern;
mod rule;
mod species;

use serde::{Deserialize, Serialize};

pub use crosses::{Crosses, Offspring};
pub use declared::rules_of;
pub use fitness::Fitness;
pub use genome::{Gamete, Individual, Names};
pub use pattern::alleles_in_pattern;
pub use rule::{Heredity, Rule};
pub use species::Species;

/// A sex. As an index into counts, females are 0 and males 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Sex {
    /// Lays the eggs.
    Female,
    /// Gives the sperm.
    Male,
}

impl Sex {
    /// Both, in the order of the counts.
    pub const BOTH: [Self; 2] = [Self::Female, Self::Male];

    /// `"female"` or `"male"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Female => "female",
            Self::Male => "male",
        }
    }
}

/// Sorts outcomes, adds up the probabilities of equal ones and drops those that cannot happen.
fn gather<T: Ord>(outcomes: &mut Vec<(T, f64)>) {
    outcomes.retain(|&(_, probability)| probability > 0.0);
    outcomes.sort_by(|a, b| a.0.cmp(&b.0));
    outcomes.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        kept.1 += if same { next.1 } else { 0.0 };
        same
    });
}
