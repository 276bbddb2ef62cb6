//! The scenario file, key by key. These types say what can be written; [`crate::model`] checks that it makes sense.

mod genetics;
mod hooks;
mod life;
mod release;
mod results;
mod sex;
mod space;
mod varying;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub use genetics::*;
pub use hooks::*;
pub use life::*;
pub use release::*;
pub use results::*;
pub use sex::Sex;
pub use space::*;
pub use varying::*;

use crate::Error;
use crate::genetics::Rule;
use crate::input::{Checked, Document, Problem};
use crate::sampling::Sampling;

/// The version of the scenario format that this release writes, and the newest that it reads.
pub const FORMAT: u64 = 1;

/// A model as its user wrote it. Nothing but its TOML syntax is checked until a simulation is made from it.
///
/// ```
/// # use natal_core::scenario::Scenario;
/// let mut scenario = Scenario::parse("[run]\nticks = 10")?;
/// scenario.set("run.ticks", 50)?.set("initial.0.genotype", "WT|WT")?.set("initial.0.count", [0, 500])?;
/// # Ok::<(), natal_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    document: Document,
    rules: Vec<Rule>,
}

impl Scenario {
    /// Reads a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Document::load(path.as_ref()).map(Self::from_document)
    }

    /// Reads a scenario from TOML text. To build one with [`Self::set`] alone, start from `""`.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Document::parse(text.to_owned(), Path::new("scenario")).map(Self::from_document)
    }

    /// Sets the value of a dotted key, as `--set` does. The position just past a list's end adds an entry.
    pub fn set(&mut self, key: &str, value: impl Serialize) -> Result<&mut Self, Error> {
        let value = toml::Value::try_from(value).map_err(|why| Error::input(format!("{key}: {why}")))?;
        self.document.set(key, value)?;
        Ok(self)
    }

    /// Adds a rule of inheritance, which acts after those of the file.
    pub fn add_rule(&mut self, rule: Rule) -> &mut Self {
        self.rules.push(rule);
        self
    }

    #[doc(hidden)]
    pub fn from_document(document: Document) -> Self {
        Self { document, rules: Vec::new() }
    }

    #[doc(hidden)]
    pub fn document(&self) -> &Document {
        &self.document
    }

    #[doc(hidden)]
    pub fn document_mut(&mut self) -> &mut Document {
        &mut self.document
    }

    pub(crate) fn rules(&self) -> &[Rule] {
        &self.rules
    }
}

/// A scenario of the population engine.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Spec {
    /// The version of the scenario format.
    #[serde(default)]
    pub format: Format,
    /// A title for messages and reports.
    pub name: Option<String>,
    /// How long and how often to run.
    pub run: Run,
    /// What goes into the result tables.
    #[serde(default)]
    pub record: Record,
    /// Selections whose counts are recorded under a name.
    #[serde(default)]
    pub group: Vec<Group>,
    /// Outcomes of your own, beside elimination, fixation and loss.
    #[serde(default)]
    pub outcome: Vec<Outcome>,
    /// Numbers of your own, for expressions and compiled hooks.
    #[serde(default)]
    pub parameters: BTreeMap<String, Varying<f64>>,
    /// The species' chromosomes.
    pub chromosome: Vec<Chromosome>,
    /// Ages and survival.
    pub life: Life,
    /// Mating and laying.
    pub reproduction: Reproduction,
    /// Competition among the young.
    pub competition: Option<Competition>,
    /// Departures from Mendelian inheritance, which act in the order written.
    #[serde(default)]
    pub inheritance: Vec<Inheritance>,
    /// Costs and benefits of genotypes, which multiply.
    #[serde(default)]
    pub fitness: Vec<Fitness>,
    /// Who is there at tick 0. Entries add up.
    #[serde(default)]
    pub initial: Vec<Initial>,
    /// The demes. Without it there is one panmictic population.
    pub space: Option<Space>,
    /// Movement between demes.
    pub migration: Option<Migration>,
    /// Parameters that differ in some demes. Later entries win.
    #[serde(default)]
    pub habitat: Vec<Habitat>,
    /// Who is let go, where and when.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub release: Vec<Release>,
    /// Releases, kills, changes of parameter and stops.
    #[serde(default)]
    pub hook: Vec<Hook>,
}

/// A version of the scenario format that this release can read. A file without one is of version 1.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(try_from = "u64")]
pub struct Format(u64);

impl Default for Format {
    fn default() -> Self {
        Self(1)
    }
}

impl TryFrom<u64> for Format {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        if (1..=FORMAT).contains(&version) {
            Ok(Self(version))
        } else {
            Err(format!(
                "this release of natal reads format {FORMAT}, not {version}; a later format needs a newer natal"
            ))
        }
    }
}

/// `[run]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Run {
    /// How many ticks each replicate lasts, unless a hook stops it.
    pub ticks: u64,
    /// How draws are made.
    #[serde(default)]
    pub sampling: Sampling,
    /// The seed of all random streams. Without it one is drawn, printed and recorded.
    pub seed: Option<u64>,
    /// How many independent runs to make.
    #[serde(default = "one")]
    pub replicates: u64,
}

pub(crate) fn one() -> u64 {
    1
}

/// Checks a number of things of which there must be at least one.
pub(crate) fn from_one_to(most: usize, value: u64, key: &str) -> Checked<usize> {
    match usize::try_from(value) {
        Ok(0) => Err(Problem::at(key, "must be 1 or more")),
        Ok(value) if value <= most => Ok(value),
        _ => Err(Problem::at(key, format!("{value} is past the limit of {most}"))),
    }
}
