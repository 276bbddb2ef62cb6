//! The tables that say what a run is to find out.

use serde::{Deserialize, Serialize};

use super::{Patterns, Sexes};
use crate::input::{Amount, Indexes, OneOrMany};

/// `[record]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct Record {
    /// Ticks between records. Tick 0 and the last tick are always recorded.
    pub every: u64,
    /// The axes of the counts to keep; the others are summed over.
    pub by: OneOrMany<Axis>,
    /// The group among whom frequencies are taken. Default "all".
    pub among: Option<String>,
    /// Whether frequencies and groups are written for each deme, and not for all together.
    pub per_deme: bool,
    /// How the large tables are written.
    pub format: TableFormat,
}

impl Default for Record {
    fn default() -> Self {
        let by = OneOrMany::Many(vec![Axis::Sex, Axis::Genotype]);
        Self { every: 1, by, among: None, per_deme: false, format: TableFormat::Csv }
    }
}

/// An axis of the counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Axis {
    /// The deme's number, and its name if it is a site.
    #[serde(alias = "site")]
    Deme,
    /// Female or male.
    Sex,
    /// The age class.
    Age,
    /// The genotype.
    Genotype,
}

/// A format of tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TableFormat {
    /// Text, which anything opens.
    #[default]
    Csv,
    /// Compressed columns, for large runs.
    Parquet,
}

/// `[[group]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Group {
    /// Its name in the results.
    pub name: String,
    /// The sex counted. Default: both.
    pub sex: Option<Sexes>,
    /// The ages counted. Default: all.
    pub age: Option<Indexes>,
    /// The genotypes counted. Default: all.
    pub genotype: Option<Patterns>,
    /// Where they are counted. Default: in every deme.
    pub deme: Option<Indexes>,
}

/// `[[outcome]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Outcome {
    /// Its name in the results.
    pub name: String,
    /// The group whose count is judged.
    pub group: Option<String>,
    /// The allele whose frequency is judged.
    pub allele: Option<String>,
    /// It holds while the value is above this.
    pub above: Option<Amount>,
    /// It holds while the value is below this.
    pub below: Option<Amount>,
}
