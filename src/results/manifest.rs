//! `run.json`: what was run, and how each replicate ended.
//!
//! It is valid JSON at every moment. Endings are streamed into a second file, which replaces it when the run is over.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Value, json};

use super::folder::Folder;
use crate::Error;

/// The version of a results folder's format.
const FORMAT: u64 = 1;

#[derive(Debug)]
pub struct Manifest {
    path: PathBuf,
    partial_path: PathBuf,
    partial: BufWriter<File>,
    is_empty: bool,
}

impl Manifest {
    /// Writes `run.json` for a run that is under way. `scenario` is as resolved, with its seed.
    pub fn create(folder: &Folder, seed: u64, fingerprint: u64, scenario: &impl Serialize) -> Result<Self, Error> {
        let (path, partial_path) = (folder.file("run.json"), folder.file("run.json.partial"));
        let mut scenario = serde_json::to_value(scenario).map_err(|cause| Error::io("write", &path, cause))?;
        drop_nulls(&mut scenario);
        let fingerprint = format!("{fingerprint:016x}");
        let head = json!({ "format": FORMAT, "version": env!("CARGO_PKG_VERSION"), "seed": seed, "fingerprint": fingerprint, "scenario": scenario });
        let head = format!("{head:#}");
        let head = format!("{},\n  \"replicates\": [", head[..head.len() - 1].trim_end());
        fs::write(&path, format!("{head}],\n  \"status\": \"unfinished\"\n}}\n"))
            .map_err(|cause| Error::io("write", &path, cause))?;
        let partial = File::create(&partial_path)
            .and_then(|mut file| file.write_all(head.as_bytes()).map(|()| BufWriter::new(file)));
        Ok(Self {
            partial: partial.map_err(|cause| Error::io("write", &partial_path, cause))?,
            path,
            partial_path,
            is_empty: true,
        })
    }

    /// Adds how one replicate ended.
    pub fn add(&mut self, ending: &impl Serialize) -> Result<(), Error> {
        let separator = if std::mem::take(&mut self.is_empty) { "\n    " } else { ",\n    " };
        let written = self
            .partial
            .write_all(separator.as_bytes())
            .and_then(|()| Ok(serde_json::to_writer(&mut self.partial, ending)?));
        written.map_err(|cause| Error::io("write", &self.partial_path, cause))
    }

    /// Replaces `run.json` by its final form.
    pub fn close(mut self, failure: Option<&Error>) -> Result<(), Error> {
        let status = match failure {
            None => "\"finished\"".to_owned(),
            Some(error) => format!("\"failed\",\n  \"error\": {}", json!(error.to_string())),
        };
        let written = write!(self.partial, "\n  ],\n  \"status\": {status}\n}}\n").and_then(|()| self.partial.flush());
        drop(self.partial);
        written
            .and_then(|()| fs::rename(&self.partial_path, &self.path))
            .map_err(|cause| Error::io("write", &self.path, cause))
    }
}

/// TOML has no null, so without them the scenario can be read again.
fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(entries) => {
            entries.retain(|_, value| !value.is_null());
            entries.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}
