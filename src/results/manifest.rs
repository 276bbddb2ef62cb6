//! `run.json`: what was run, and how each replicate ended.
//!
//! It is valid JSON at every moment. Endings are streamed into a second file, which replaces it when the run is over.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{self, Path, PathBuf};

use natal_core::input::Document;
use natal_runtime::checkpoint::{digest, replace};
use natal_runtime::job::{Engine, Job};
use natal_runtime::replicates::{End, MapPlan};
use serde_json::{Map, Value, json};

use super::folder::Folder;
use super::format::FORMAT;
use crate::{Error, ErrorKind};

#[derive(Debug)]
pub struct Manifest {
    path: PathBuf,
    partial_path: PathBuf,
    partial: BufWriter<File>,
    is_empty: bool,
}

impl Manifest {
    /// Writes `run.json` for a run that is under way.
    pub fn create(folder: &Folder, job: &Job) -> Result<Self, Error> {
        let (path, partial_path) = (folder.file("run.json"), folder.file("run.json.partial"));
        let head = begin(folder, job)?;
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
    pub(super) fn add(&mut self, job: &Job, replicate: u64, time: f64, end: &End) -> Result<(), Error> {
        let ended = if end.stop.is_some() { "stopped" } else { "completed" };
        let (by, deme) = end.stop.as_ref().map(|(by, deme)| (by, deme)).unzip();
        let entry = without_nulls(match job.engine {
            Engine::Population(_) => {
                json!({ "replicate": replicate, "ticks": time as u64, "ended": ended, "by": by, "deme": deme })
            }
            Engine::Reactions(_) => json!({
                "replicate": replicate, "time": time, "ended": ended, "steps": end.steps, "firings": end.firings
            }),
        });
        let separator = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        write!(self.partial, "{separator}\n    {entry}").map_err(|cause| Error::io("write", &self.partial_path, cause))
    }

    /// Replaces `run.json` by its final form.
    pub fn close(mut self, failure: Option<&Error>) -> Result<(), Error> {
        let status = match failure {
            None => "\"finished\"".to_owned(),
            Some(error) if error.kind() == ErrorKind::Interrupted => "\"interrupted\"".to_owned(),
            Some(error) => format!("\"failed\",\n  \"error\": {}", json!(error.to_string())),
        };
        let written = write!(self.partial, "\n  ],\n  \"status\": {status}\n}}\n").and_then(|()| self.partial.flush());
        drop(self.partial);
        written.and_then(|()| fs::rename(&self.partial_path, &self.path)).map_err(|cause| {
            _ = fs::remove_file(&self.partial_path);
            Error::io("write", &self.path, cause)
        })
    }
}

/// Writes the form that has no replicates, and returns its text up to where they go.
fn begin(folder: &Folder, job: &Job) -> Result<String, Error> {
    let map = MapPlan::of(job).map(|MapPlan { tiling, rows, cols, block, .. }| match tiling {
        Some(shape) => json!({ "shape": shape, "rows": rows, "cols": cols, "block": block }),
        None => json!({ "shape": "sites" }),
    });
    let head = without_nulls(json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "engine": job.words().engine,
        "seed": job.seed,
        "fingerprint": format!("{:016x}", job.program.fingerprint),
        "scenario": resolved(job),
        "data": data(job.document()),
        "map": map,
    }));
    let head = format!("{head:#}");
    let head = format!("{},\n  \"replicates\": [", head[..head.len() - 1].trim_end());
    replace(&folder.file("run.json"), &[head.as_bytes(), b"],\n  \"status\": \"unfinished\"\n}\n"], false)?;
    Ok(head)
}

/// The scenario with its defaults, its seed and every change.
pub fn resolved(job: &Job) -> Value {
    without_nulls(match &job.engine {
        Engine::Population(model) => json!(model.spec),
        Engine::Reactions(model) => json!(model.spec),
    })
}

/// Where the data files that a scenario has read are, and a checksum of each.
pub fn data(document: &Document) -> Option<Value> {
    let checksum = |bytes: &[u8]| json!(format!("{:016x}", digest(bytes)));
    let files: Map<_, _> = document.data_read().into_iter().map(|(name, file)| (name, checksum(&file.bytes))).collect();
    let scenario = path::absolute(document.path()).unwrap_or_default();
    let folder = scenario.parent().unwrap_or(Path::new("")).to_string_lossy();
    (!files.is_empty()).then(|| json!({ "folder": folder, "files": files }))
}

/// TOML has no null, so without them the scenario can be read again.
fn without_nulls(value: Value) -> Value {
    match value {
        Value::Object(entries) => {
            let kept = entries.into_iter().filter(|(_, value)| !value.is_null());
            kept.map(|(key, value)| (key, without_nulls(value))).collect()
        }
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        other => other,
    }
}
