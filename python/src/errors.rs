//! natal's errors and warnings as Python's.

use natal::{Error, ErrorKind};
use pyo3::create_exception;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyRuntimeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;

create_exception!(natal_rs, InputError, PyValueError, "A scenario or an argument was refused.");
create_exception!(natal_rs, RunError, PyRuntimeError, "A run could not go on.");

pub fn raised(error: Error) -> PyErr {
    // A deme's messages name its methods in Rust.
    let message = error.to_string().replace("`sperm_mut`", "`sperm`").replace("; ask `is_habitable` first", "");
    match error.kind() {
        ErrorKind::Input => InputError::new_err(message),
        ErrorKind::Io => PyOSError::new_err(message),
        ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(()),
        _ => RunError::new_err(message),
    }
}

/// Issues warnings, which point at the caller of the Python function that called this module.
pub fn warn(py: Python, messages: &[String]) -> PyResult<()> {
    let warn = py.import("warnings")?.getattr("warn")?;
    messages.iter().try_for_each(|message| warn.call1((message, py.get_type::<PyUserWarning>(), 2)).map(drop))
}
