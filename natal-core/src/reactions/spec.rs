//! The reactions file, key by key. These types say what can be written; [`super::Model`] checks that it makes sense.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::input::{Amount, NumberOrText, OneOrMany};
use crate::scenario::{Format, TableFormat, one};

/// A number, or an expression in quotes.
pub type Formula = NumberOrText<f64>;

/// A model of the reaction-diffusion engine.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Spec {
    /// The version of the file format.
    #[serde(default)]
    pub format: Format,
    /// A title for messages and reports.
    pub name: Option<String>,
    /// How long and how often to run.
    pub run: Run,
    /// What goes into the result files.
    #[serde(default)]
    pub record: Record,
    /// Numbers of your own, for expressions and compiled networks.
    #[serde(default)]
    pub parameters: BTreeMap<String, f64>,
    /// The cells. Without it there is one, well mixed.
    pub lattice: Option<Lattice>,
    /// What reacts and moves.
    pub species: Vec<Species>,
    /// Particles put into single cells at time 0, on top of `initial`.
    #[serde(default)]
    pub place: Vec<Place>,
    /// What happens at random within a cell.
    #[serde(default)]
    pub reaction: Vec<Reaction>,
    /// What happens when a condition turns true within a cell.
    #[serde(default)]
    pub event: Vec<Event>,
    /// Outcomes of your own, beside the loss of each species.
    #[serde(default)]
    pub outcome: Vec<Outcome>,
}

/// `[[outcome]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Outcome {
    /// Its name in the results.
    pub name: String,
    /// The species whose count in all cells is judged, at each record.
    pub species: String,
    /// It holds while the count is above this.
    pub above: Option<Amount>,
    /// It holds while the count is below this.
    pub below: Option<Amount>,
}

/// `[run]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Run {
    /// The time at which each replicate ends.
    pub until: Amount,
    /// The seed of all random streams. Without it one is drawn, printed and recorded.
    pub seed: Option<u64>,
    /// How many independent runs to make.
    #[serde(default = "one")]
    pub replicates: u64,
    /// A cap on the automatic step.
    pub max_step: Option<f64>,
    /// The number of particles, of all species in all cells, past which the run fails as an explosion.
    pub max_population: Option<u64>,
}

/// `[record]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct Record {
    /// The time between records. Time 0 and `run.until` are always recorded.
    pub every: f64,
    /// The axes of `counts.csv`.
    pub by: OneOrMany<Axis>,
    /// Whether to write `individuals.csv`.
    pub individuals: bool,
    /// Whether its rows and columns count on past a periodic edge.
    pub unwrap: bool,
    /// How the large tables are written.
    pub format: TableFormat,
}

impl Default for Record {
    fn default() -> Self {
        Self {
            every: 1.0,
            by: OneOrMany::Many(vec![Axis::Species]),
            individuals: false,
            unwrap: false,
            format: TableFormat::Csv,
        }
    }
}

/// An axis of the counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Axis {
    /// The species' name.
    Species,
    /// The cell's row and column.
    Cell,
}

/// `[lattice]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Lattice {
    /// Cells along y.
    pub rows: u64,
    /// Cells along x.
    pub cols: u64,
    /// The side of a cell; 1 if left out.
    pub spacing: Option<f64>,
    /// What the edges do: one word, or `[along x, along y]`. They reflect if it is left out.
    pub boundary: Option<OneOrMany<Boundary>>,
    /// `[x, y]` of the centre of the cell in row 0 and column 0; `[0, 0]` if left out.
    pub origin: Option<Vec<f64>>,
}

/// What happens to a particle that hops over an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Boundary {
    /// It stays where it was.
    Reflecting,
    /// It comes in at the opposite edge.
    Periodic,
    /// It is lost.
    Absorbing,
}

/// `[[species]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Species {
    /// Its name in equations, expressions and results.
    pub name: String,
    /// The count in every cell at time 0. A fraction is rounded at random, keeping the mean.
    pub initial: Option<Formula>,
    /// The diffusion coefficient: one value, or `[along x, along y]`.
    pub diffusion: Option<OneOrMany<Formula>>,
    /// The velocity, `[along x, along y]`.
    pub drift: Option<Vec<Formula>>,
    /// Whether each particle is an individual, with an identity and attributes.
    #[serde(default)]
    pub tracked: bool,
    /// The size of the pool of a tracked species.
    pub max_individuals: Option<u64>,
    /// Numbers that each individual carries.
    #[serde(default)]
    pub attribute: Vec<Attribute>,
}

/// `[[species.attribute]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Attribute {
    /// Its name in expressions, and its column in `individuals.csv`.
    pub name: String,
    /// Its value at birth. It may read the attributes listed before it.
    pub initial: Formula,
    /// Its value, in place of `initial`, for one born to a parent. Attributes here are the parent's.
    pub inherit: Option<Formula>,
}

/// `[[place]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Place {
    /// The species' name.
    pub species: String,
    /// How many to add.
    pub count: u64,
    /// The cell's row, from 0. It may be left out if there is only one.
    pub row: Option<u64>,
    /// The cell's column, from 0. It may be left out if there is only one.
    pub col: Option<u64>,
}

/// `[[reaction]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Reaction {
    /// What it takes and makes: `"A + B -> C"`, `"-> A"`, `"2 A ->"`.
    pub equation: String,
    /// The constant of mass action: `k·A·B`, or `k·A·(A−1)`.
    pub rate: Option<Formula>,
    /// Firings per unit of time in a cell, in place of `rate`.
    pub propensity: Option<Formula>,
    /// A condition on the cell's place. The reaction happens only where it holds.
    #[serde(rename = "where")]
    pub region: Option<String>,
}

/// `[[event]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Event {
    /// The event fires in a cell each time that this turns true there.
    pub when: String,
    /// New values of species and parameters in that cell, all worked out before any is set.
    pub set: BTreeMap<String, Formula>,
}
