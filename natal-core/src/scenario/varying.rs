//! The value of a parameter, which may differ from deme to deme and from tick to tick.

use serde::de::{DeserializeOwned, Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize};

use crate::input::{NumberOrText, TableOr};

/// A number, an expression, or data from a file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Varying<N> {
    /// The same everywhere and always.
    Number(N),
    /// Of the tick, the parameters and the sites' columns.
    Expression(String),
    /// From a file.
    Source(Box<Source>),
}

/// `{ column = ... }`, `{ raster = ... }` or `{ series = ... }`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Source {
    /// A column of the series, or else of the sites' table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// A file with a value for each cell of the grid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raster: Option<String>,
    /// A table with values from some ticks on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series: Option<String>,
    /// A column of the sites' table that names each site's column of the series.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column_by: Option<String>,
    /// The number of ticks after which the series starts again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repeat: Option<u64>,
    /// Whether the series goes in straight lines between its rows, and not in steps. Default false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interpolate: Option<bool>,
    /// The value where the file has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default: Option<f64>,
}

impl<N: Copy + Into<f64>> Varying<N> {
    /// The value, if it is written as a number.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some((*number).into()) } else { None }
    }

    /// The same, without the type that says its range.
    pub(crate) fn plain(&self) -> Varying<f64> {
        match self {
            Self::Number(number) => Varying::Number((*number).into()),
            Self::Expression(text) => Varying::Expression(text.clone()),
            Self::Source(source) => Varying::Source(source.clone()),
        }
    }
}

impl<'de, N: DeserializeOwned> Deserialize<'de> for Varying<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match TableOr::<Source, NumberOrText<N>>::deserialize(deserializer)? {
            TableOr::Table(source) => Ok(Self::Source(Box::new(source))),
            TableOr::Other(NumberOrText::Number(number)) => Ok(Self::Number(number)),
            TableOr::Other(NumberOrText::Text(text)) if text.trim().parse::<f64>().is_ok_and(f64::is_finite) => {
                Err(D::Error::invalid_type(Unexpected::Str(&text), &"a number"))
            }
            TableOr::Other(NumberOrText::Text(text)) => Ok(Self::Expression(text)),
        }
    }
}
