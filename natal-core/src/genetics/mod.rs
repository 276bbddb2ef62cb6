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

pub use crosses::{Crosses, Offspring};
pub(crate) use declared::rules_of;
pub use fitness::Fitness;
pub use genome::{Gamete, Individual, Names};
pub use pattern::alleles_in_pattern;
pub use rule::{Heredity, Rule};
pub use species::Species;

pub use crate::scenario::Sex;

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
