use serde::{Deserialize, Serialize};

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
