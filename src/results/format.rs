//! The version of a results folder's format, and reading the files that state it.

use std::fmt::Display;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Error;

/// The version that this release writes, and the newest that it reads.
pub const FORMAT: u64 = 1;

/// Reads `run.json` or `sweep.json`, unless it is of a later format.
pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u64,
    }
    let bytes = std::fs::read(path).map_err(|cause| unreadable(path, cause))?;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let explain = |cause: serde_json::Error| {
        let text = cause.to_string();
        damaged(path, cause.line().max(1) as u64, text.rsplit_once(" at line ").map_or(&*text, |(fault, _)| fault))
    };
    let Versioned { format } = serde_json::from_slice(bytes).map_err(explain)?;
    if format > FORMAT {
        return Err(Error::input(format!(
            "{} has format {format}, but this natal reads only up to format {FORMAT}; use a later natal",
            path.display()
        )));
    }
    serde_json::from_slice(bytes).map_err(explain)
}

pub fn unreadable(path: &Path, cause: impl Display) -> Error {
    Error::input(format!("cannot read {}: {cause}", path.display()))
}

pub fn damaged(path: &Path, line: u64, fault: impl Display) -> Error {
    Error::input(format!(
        "{}, line {line}: {fault}; restore the file as natal wrote it, or run the scenario again",
        path.display()
    ))
}
