//! What `run.json` says of a run that is to go on.

use std::path::PathBuf;

use natal_core::input::Document;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::Error;
use crate::results::{format, manifest};

#[derive(Deserialize)]
pub struct Recorded {
    #[serde(skip)]
    pub path: PathBuf,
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
        let recorded: Self = format::read(&path)?;
        Ok(Some(Self { path, ..recorded }))
    }

    /// The scenario, which reads its data files from where they were.
    pub fn document(&self) -> Result<Document, Error> {
        let mut scenario = self.scenario.clone();
        // A seed from the command line can be too large for TOML.
        scenario.get_mut("run").and_then(Value::as_object_mut).map(|run| run.remove("seed"));
        let text = toml::to_string(&scenario).map_err(|why| format::damaged(&self.path, 1, why))?;
        let path = self.data.as_ref().map_or(self.path.clone(), |data| data.folder.join("(the scenario in run.json)"));
        Document::parse(text, &path)
    }

    /// An extension that failed has replaced the smaller run, which must be within reach again.
    pub fn may_shrink(&self) -> bool {
        self.status == "failed"
    }

    /// Checks that the data files are where they were.
    pub fn check_data_is_there(&self) -> Result<(), Error> {
        let mut paths = self.data.iter().flat_map(|data| data.files.keys().map(|name| data.folder.join(name)));
        paths.find(|path| !path.exists()).map_or(Ok(()), |path| {
            Err(Error::input(format!(
                "the run read {}, which is gone; put it back, or if its folder has moved, correct `data.folder` in {}",
                path.display(),
                self.path.display()
            )))
        })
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
