//! `report.html`: one page, made from the files of a results folder and from nothing else. See `docs/report.md`.
//!
//! Rust reads and checks the files, and words the outcome. The scripts in `page/` draw what it hands them as JSON.

mod counts;
mod manifest;
mod map;
mod outcomes;
mod page;
mod points;
mod rows;
mod run;
mod scenario;
mod sentence;
mod series;
mod sites;
mod summary;
mod sweep;

use std::path::Path;

use crate::Error;

/// The report's name inside a results folder.
pub const FILE: &str = "report.html";

/// Writes the report of a run. The same files give the same bytes.
pub fn write(folder: &Path) -> Result<(), Error> {
    run::read(folder)?.write(folder)
}

/// Writes the report of a sweep. The same files give the same bytes.
pub fn write_sweep(folder: &Path) -> Result<(), Error> {
    sweep::read(folder)?.write(folder)
}
