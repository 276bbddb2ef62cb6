use serde::{Deserialize, Serialize};

use super::{Patterns, Sexes};
use crate::input::{Amount, Indexes, NumberOrText};

/// `[[release]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Release {
    /// Their genotype. Each genotype that matches gets the whole number.
    pub genotype: Patterns,
    /// Their sex. Without it each sex gets the whole number.
    pub sex: Option<Sexes>,
    /// Their age. Default: the first adult age.
    pub age: Option<u64>,
    /// The genotype whose sperm the females carry.
    pub mate: Option<String>,
    /// Where they are released. Default: in every deme.
    pub deme: Option<Indexes>,
    /// The tick of the first release.
    #[serde(default)]
    pub start: u64,
    /// Ticks between releases. Without it there is one.
    pub every: Option<u64>,
    /// How many releases there are. Without it they go on to the end.
    pub times: Option<u64>,
    /// How many are released in each deme. A number or an expression.
    pub count: Option<NumberOrText<Amount>>,
    /// In place of `count`: how many for each wild adult male in the deme. A number or an expression.
    pub ratio: Option<NumberOrText<Amount>>,
    /// For `ratio`: the genotypes of the males that count as wild. Default: the first allele at every locus.
    pub relative_to: Option<Patterns>,
}
