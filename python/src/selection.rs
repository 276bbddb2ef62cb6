//! `sex`, `age`, `genotype` and `deme`, read as a scenario reads them.

use natal::__host::input::{Problem, Under, decode};
use natal::__host::{IndexSet, Indexes, Model, Patterns, Sexes};
use natal::{Select, Sex};
use pyo3::prelude::*;

use crate::errors::InputError;
use crate::scenario::value_of;

/// Some classes of one simulation.
#[pyclass(frozen, module = "natal_rs._native")]
pub struct Selection(pub natal::Selection);

type Argument<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

fn refused(problem: Problem) -> PyErr {
    InputError::new_err(problem.to_string())
}

fn indexes(argument: Argument, key: &'static str) -> PyResult<Option<Indexes>> {
    let value = argument.map(|argument| value_of(argument, key)).transpose()?;
    value.map(|value| decode(&value)).transpose().under(key).map_err(refused)
}

pub fn demes(model: &Model, demes: Argument) -> PyResult<IndexSet> {
    model.demes(indexes(demes, "deme")?.as_ref()).under("deme").map_err(refused)
}

pub fn resolve(model: &Model, sex: Argument, age: Argument, genotype: Argument) -> PyResult<Selection> {
    let ages = IndexSet::new(indexes(age, "age")?.as_ref(), "age", model.dimensions.ages);
    let mut select = Select::all().ages(ages.under("age").map_err(refused)?.iter());
    if let Some(sex) = sex {
        select = match decode(&value_of(sex, "sex")?).under("sex").map_err(refused)? {
            Sexes::Female => select.sex(Sex::Female),
            Sexes::Male => select.sex(Sex::Male),
            Sexes::Both => select,
        };
    }
    if let Some(genotype) = genotype {
        let patterns: Patterns = decode(&value_of(genotype, "genotype")?).under("genotype").map_err(refused)?;
        if patterns.as_slice().is_empty() {
            return Err(InputError::new_err("genotype: an empty list selects nobody; leave it out for all"));
        }
        select = patterns.as_slice().iter().fold(select, |select, pattern| select.genotype(pattern));
    }
    model.select(&select).map(Selection).map_err(refused)
}
