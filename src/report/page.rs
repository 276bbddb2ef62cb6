//! Puts the page together and writes it.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::Error;

pub fn write(folder: &Path, manifest: &Value) -> Result<(), Error> {
    let scenario = format!("{:#}", manifest["scenario"]).replace('&', "&amp;").replace('<', "&lt;");
    let page = format!("<!doctype html><meta charset=utf-8><title>natal</title><pre>{scenario}</pre>\n");
    let (path, partial) = (folder.join(super::FILE), folder.join("report.html.partial"));
    fs::write(&partial, page)
        .and_then(|()| fs::rename(&partial, &path))
        .map_err(|cause| Error::io("write", &path, cause))
}
