use serde::{Deserialize, Serialize};

use super::ByAge;
use crate::input::{Amount, BySex, NumberOrText, OneOrMany, Probability, TableOr};

/// `[space]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Space {
    /// The shape of a grid's cells.
    pub grid: Option<Tiling>,
    /// The grid's rows.
    pub rows: Option<u64>,
    /// The grid's columns.
    pub cols: Option<u64>,
    /// Whether opposite edges of the grid meet. Default false.
    pub wrap: Option<bool>,
    /// The number of demes, where they form no grid.
    pub demes: Option<u64>,
    /// A table with a row for each deme.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sites: Option<String>,
    /// The unit of the sites' `x` and `y`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// The headers of the sites' names and coordinates, where they are not the usual ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<SiteColumns>,
    /// Columns of the sites' table that are not meant for natal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ignore_columns: Option<OneOrMany<String>>,
    /// A raster that gives the grid's size, and whose no-data cells are uninhabitable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raster: Option<String>,
}

/// `space.columns`
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SiteColumns {
    /// The header of the names.
    pub name: Option<String>,
    /// The header of the degrees east.
    pub longitude: Option<String>,
    /// The header of the degrees north.
    pub latitude: Option<String>,
    /// The header of the distances east.
    pub x: Option<String>,
    /// The header of the distances north.
    pub y: Option<String>,
}

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub enum Unit {
    /// Metres.
    #[serde(rename = "m")]
    Metres,
    /// Kilometres.
    #[serde(rename = "km")]
    Kilometres,
}

/// The shape of a grid's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Tiling {
    /// Squares.
    Square,
    /// Hexagons, in axial coordinates.
    Hex,
}

/// `[migration]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Migration {
    /// The chance to leave in a tick: one number for adults, a list by age, or `{ female, male }` of either.
    pub rate: BySex<ByAge<Probability>>,
    /// Weights of the destinations around a source: a matrix, or `{ size, sigma }`.
    pub kernel: Option<Kernel>,
    /// Several kernels, from which `deme_kernel_ids` picks.
    pub kernel_bank: Option<Vec<Kernel>>,
    /// For each deme, its kernel's position in `kernel_bank`.
    pub deme_kernel_ids: Option<Vec<u64>>,
    /// For each source, the share of its migrants that go to each deme: a matrix, or a file that has one.
    pub adjacency: Option<NumberOrText<Vec<Vec<Amount>>>>,
    /// A table with a row for each link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<String>,
    /// Weights of the sites around a source, by their distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dispersal: Option<Dispersal>,
    /// Whether `edges` or `adjacency` has weights, to be divided by each source's sum.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub normalize: bool,
    /// Whether each of `edges` also leads back.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub both_ways: bool,
    /// Whether a kernel's centre counts, as a weight for staying.
    #[serde(default)]
    pub include_center: bool,
    /// Whether demes at an edge send as many migrants as the others.
    #[serde(default)]
    pub adjust_on_edge: bool,
}

/// A matrix of weights whose centre is the source, or a Gaussian.
pub type Kernel = TableOr<Gaussian, Vec<Vec<f64>>>;

/// A Gaussian kernel.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Gaussian {
    /// Its rows and its columns, an odd number.
    pub size: u64,
    /// Its standard deviation, in cells.
    pub sigma: Amount,
}

/// `migration.dispersal`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Dispersal {
    /// The curve of weight against distance.
    pub kind: DispersalKind,
    /// The unit of the lengths here.
    pub unit: Unit,
    /// The longest distance that anyone goes in one move.
    pub cutoff: Amount,
    /// For "exponential" and "gamma": a length.
    pub scale: Option<Amount>,
    /// For "gaussian": a length.
    pub sigma: Option<Amount>,
    /// For "log_normal": a length.
    pub median: Option<Amount>,
    /// For "gamma", its shape; for "log_normal", the standard deviation of the logarithm.
    pub shape: Option<Amount>,
}

/// A curve of weight against distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its distribution")]
pub enum DispersalKind {
    Exponential,
    Gaussian,
    #[serde(alias = "lognormal")]
    LogNormal,
    Gamma,
}
