//! `report.html`: one page, made from the files of a results folder and from nothing else. See `docs/report.md`.

mod page;

use std::path::Path;

use serde_json::Value;

use crate::Error;

/// The report's name inside a results folder.
pub const FILE: &str = "report.html";

/// Writes the report of a run. The same files give the same bytes.
pub fn write(folder: &Path) -> Result<(), Error> {
    page::write(folder, &manifest(&folder.join("run.json"))?)
}

/// Writes the report of a sweep. The same files give the same bytes.
pub fn write_sweep(folder: &Path) -> Result<(), Error> {
    page::write(folder, &manifest(&folder.join("sweep.json"))?)
}

fn manifest(path: &Path) -> Result<Value, Error> {
    let bytes =
        std::fs::read(path).map_err(|cause| Error::input(format!("cannot read {}: {cause}", path.display())))?;
    serde_json::from_slice(&bytes).map_err(|cause| Error::input(format!("{} is damaged: {cause}", path.display())))
}
