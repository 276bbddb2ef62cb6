//! Parameters that are more than a number: expressions, columns, rasters and series.
//!
//! A formula's value depends on the deme, the tick and the deme's other parameters alone, so no state need be kept for it.

mod columns;
mod compile;
mod series;
mod settings;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use columns::Columns;
pub(crate) use compile::Compiler;
pub(crate) use settings::{List, Parameter, Setting, rasters, settings};

use super::{ParameterNames, slot};
use crate::expression::Expression;
use crate::geography::Geography;
use crate::input::{Amount, Probability, Problem, Raster};
use series::Series;

/// In a formula's expression, the slot of its first input.
const FIRST_INPUT: usize = usize::MAX / 2;

/// How one key gets its value.
#[derive(Debug)]
pub(crate) struct Formula {
    pub key: String,
    pub target: Target,
    expression: Expression,
    inputs: Vec<Input>,
}

/// Where a formula's value goes.
#[derive(Debug)]
pub(crate) enum Target {
    Slot(usize),
    /// `gain` is the most that fitness multiplies it by.
    Ages {
        list: List,
        ages: Range<usize>,
        gain: f64,
    },
}

#[derive(Debug)]
struct Input {
    data: Data,
    default: Option<f64>,
}

/// NaN stands for a missing value.
#[derive(Debug)]
enum Data {
    Column(usize, Arc<[f64]>),
    Raster(Raster),
    Series(PathBuf, Series),
}

impl Target {
    pub fn parameter(&self) -> Parameter {
        match *self {
            Self::Slot(slot) => Parameter::Slot(slot),
            Self::Ages { list, .. } => Parameter::List(list),
        }
    }

    /// Says why a value is out of range, if it is.
    #[inline]
    fn check(&self, value: f64) -> Result<(), String> {
        match *self {
            _ if value.is_nan() => Err("is undefined, as 0/0 and the root or log of a negative number are".to_owned()),
            Self::Slot(slot) => ParameterNames::check(slot, value),
            Self::Ages { list: List::MaleMating | List::Fertility | List::Weights, .. } => {
                Amount::try_from(value).map(drop)
            }
            Self::Ages { gain, .. } if value <= 1.0 && value * gain > 1.0 + 1e-12 => {
                Err(format!("is {value}, which a fitness of {gain} takes past 1; give the fittest genotype 1"))
            }
            Self::Ages { .. } => Probability::try_from(value).map(drop),
        }
    }
}

impl Input {
    #[inline]
    fn at(&self, deme: usize, tick: u64) -> f64 {
        let value = match &self.data {
            Data::Column(_, values) | Data::Raster(Raster { values, .. }) => values[deme],
            Data::Series(_, series) => series.at(deme, tick),
        };
        if value.is_nan() { self.default.unwrap_or(value) } else { value }
    }

    /// A problem with its value for a deme.
    fn problem(&self, geography: &Geography, deme: usize, why: &str) -> Problem {
        Problem::new(match (&self.data, &geography.sites) {
            (Data::Column(column, _), Some(sites)) => return sites.sheet.cell_problem(deme, *column, why),
            (Data::Raster(Raster { path, cols, .. }), _) => {
                format!("{}, row {}, column {} (from 0): {why}", path.display(), deme / cols, deme % cols)
            }
            (Data::Series(path, _), _) => format!("{}, for {}: {why}", path.display(), geography.describe(deme)),
            (Data::Column(..), None) => why.to_owned(),
        })
    }
}

impl Formula {
    /// Its value, given the deme's parameters, or why that is out of range.
    #[inline]
    pub fn evaluate(&self, deme: usize, tick: u64, values: &[f64]) -> Result<f64, String> {
        let value = self.expression.evaluate(|slot| match slot {
            slot::TICK => tick as f64,
            FIRST_INPUT.. => self.inputs[slot - FIRST_INPUT].at(deme, tick),
            _ => values[slot],
        });
        self.target.check(value).map(|()| value + 0.0)
    }

    /// The slots of the parameters that it reads.
    pub fn reads(&self) -> impl Iterator<Item = usize> {
        self.expression.variables().filter(|&slot| slot < FIRST_INPUT)
    }

    /// Whether it reads the tick or a series.
    pub(crate) fn reads_time(&self) -> bool {
        self.expression.variables().any(|slot| slot == slot::TICK)
            || self.inputs.iter().any(|input| matches!(input.data, Data::Series(..)))
    }

    /// Whether it reads data that differ from deme to deme.
    pub(crate) fn reads_place(&self) -> bool {
        self.inputs.iter().any(|input| !matches!(&input.data, Data::Series(_, series) if !series.differs_by_deme()))
    }

    /// The last tick that its series speaks for, if it has one that does not repeat.
    pub fn end(&self) -> Option<f64> {
        self.inputs.iter().find_map(|input| if let Data::Series(_, series) = &input.data { series.end() } else { None })
    }

    /// The problem with a value that was refused at tick 0, at the cell of the file that is to blame if one is.
    pub fn problem(&self, geography: &Geography, deme: usize, why: &str) -> Problem {
        let problem = match (self.inputs.iter().find(|input| input.at(deme, 0).is_nan()), &self.inputs[..]) {
            (Some(missing), _) => {
                missing.problem(geography, deme, "a number is missing; fill it in, or give a default")
            }
            (None, [only]) if self.expression.steps().len() == 1 => only.problem(geography, deme, why),
            _ if geography.space.demes() > 1 => {
                Problem::new(format!("in {} at tick 0 this {why}", geography.describe(deme)))
            }
            _ => Problem::new(format!("at tick 0 this {why}")),
        };
        problem.under(&self.key)
    }
}
