//! What `run.json` says of a run that is to go on.

use std::fs;
use std::path::{Path, PathBuf};

use natal_core::input::Document;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::Error;
use crate::results::manifest::{self, FORMAT};

#[derive(Deserialize)]
pub struct Recorded {
    #[serde(skip)]
    pub path: PathBuf,
    format: u64,
    pub version: String,
    pub seed: u64,
    pub fingerprint: String,
    pub scenario: Value,
    data: Option<Data>,
    pub status: String,
}

#[derive(Deserialize)]
struct Data {
    folder: PathBuf,
    files: Map<String, Value>,
}

impl Recorded {
    /// `None` if there is no such file.
    pub fn read(path: PathBuf) -> Result<Option<Self>, Error> {
        if !path.exists() {
            return Ok(None);
        }
        let bytes = fs::read(&path).map_err(|cause| Error::io("read", &path, cause))?;
        let recorded: Self = serde_json::from_slice(&bytes).map_err(|why| damaged(&path, why))?;
        if recorded.format > FORMAT {
            return Err(Error::input(format!(
                "{} has format {}, and this natal reads format {FORMAT}; use a later natal",
                path.display(),
                recorded.format
            )));
        }
        Ok(Some(Self { path, ..recorded }))
    }

    /// The scenario, which reads its data files from where they were.
    pub fn document(&self) -> Result<Document, Error> {
        let mut scenario = self.scenario.clone();
        // A seed from the command line can be too large for TOML.
        scenario.get_mut("run").and_then(Value::as_object_mut).map(|run| run.remove("seed"));
        let text = toml::to_string(&scenario).map_err(|why| damaged(&self.path, why))?;
        let path = self.data.as_ref().map_or(self.path.clone(), |data| data.folder.join("(the scenario in run.json)"));
        Document::parse(text, &path)
    }

    /// Checks that the data files that a document has read are as they were.
    pub fn check_data(&self, document: &Document) -> Result<(), Error> {
        let (Some(data), Some(now)) = (&self.data, manifest::data(document)) else { return Ok(()) };
        let changed = data.files.iter().find(|&(name, checksum)| now["files"][name] != *checksum);
        changed.map_or(Ok(()), |(name, _)| {
            Err(Error::input(format!(
                "{} has changed since the run; put it back as it was, or start anew with `natal run`",
                data.folder.join(name).display()
            )))
        })
    }
}

fn damaged(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::input(format!("{} is damaged: {why}; restore it, or remove it if the run has a checkpoint", path.display()))
}
