//! Python's values as TOML, and scenarios from either.

use std::path::{Path, PathBuf};

use natal::__host::Document;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyMapping, PyRange, PyString, PyTuple};
use toml::{Table, Value};

use crate::errors::{InputError, raised};

/// Deeper than any scenario. It stops a list that contains itself.
const MOST_LEVELS: usize = 32;

/// A scenario with its changes, not yet checked.
#[pyclass(frozen, module = "natal_rs._native")]
pub struct Scenario(pub natal::Scenario);

#[pymethods]
impl Scenario {
    /// `text`, if given, takes the place of the file's. `changes` are as for `--set`.
    #[new]
    fn new(path: PathBuf, text: Option<String>, changes: Vec<String>) -> PyResult<Self> {
        let path = Path::new(&path);
        let mut document =
            text.map_or_else(|| Document::load(path), |text| Document::parse(text, path)).map_err(raised)?;
        changes.iter().try_for_each(|change| document.assign(change)).map_err(raised)?;
        Ok(Self(natal::Scenario::from_document(document)))
    }
}

/// A mapping as the text of a file.
#[pyfunction]
pub fn toml_document(scenario: &Bound<PyAny>) -> PyResult<String> {
    toml::to_string(&value_of(scenario, "")?).map_err(|why| InputError::new_err(why.to_string()))
}

/// A value as it is written after `key =`.
#[pyfunction]
pub fn toml_value(key: &str, value: &Bound<PyAny>) -> PyResult<String> {
    Ok(value_of(value, key)?.to_string())
}

/// `key` is where the value goes, for messages.
pub fn value_of(object: &Bound<PyAny>, key: &str) -> PyResult<Value> {
    convert(object, key, 0)
}

fn convert(object: &Bound<PyAny>, key: &str, level: usize) -> PyResult<Value> {
    let refuse = |why: String| InputError::new_err(if key.is_empty() { why } else { format!("{key}: {why}") });
    let below = |part: &str, item: &Bound<PyAny>| {
        convert(item, &if key.is_empty() { part.to_owned() } else { format!("{key}.{part}") }, level + 1)
    };
    if level > MOST_LEVELS {
        Err(refuse("this is nested too deeply; does it contain itself?".to_owned()))
    } else if object.is_instance_of::<PyBool>() {
        object.extract().map(Value::Boolean)
    } else if object.is_instance_of::<PyInt>() {
        object.extract().map(Value::Integer).map_err(|_| refuse(format!("{object} is too large a whole number")))
    } else if object.is_instance_of::<PyFloat>() {
        object.extract().map(Value::Float)
    } else if object.is_instance_of::<PyString>() {
        object.extract().map(Value::String)
    } else if let Ok(mapping) = object.cast::<PyMapping>() {
        let entry = |entry: Bound<PyAny>| {
            let (name, item): (Bound<PyAny>, Bound<PyAny>) = entry.extract()?;
            let name: String = name.extract().map_err(|_| refuse(format!("the key {name} must be a string")))?;
            below(&name, &item).map(|value| (name, value))
        };
        mapping.items()?.iter().map(entry).collect::<PyResult<Table>>().map(Value::Table)
    } else if object.is_instance_of::<PyList>()
        || object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyRange>()
    {
        let items = object.try_iter()?.enumerate().map(|(position, item)| below(&position.to_string(), &item?));
        items.collect::<PyResult<_>>().map(Value::Array)
    } else if let Some(plain) = ["tolist", "__fspath__"].into_iter().find_map(|name| object.getattr(name).ok()) {
        // NumPy's arrays and numbers, pandas' columns, and paths.
        convert(&plain.call0()?, key, level + 1)
    } else if object.is_none() {
        Err(refuse("a scenario has no None; leave the key out".to_owned()))
    } else {
        let kind = object.get_type().name()?;
        Err(refuse(format!("found a {kind}; give a number, a string, a bool, a path, a list, an array or a dict")))
    }
}
