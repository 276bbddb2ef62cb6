//! The data files that a document names: tables and rasters.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::text::read_bytes;
use super::{Checked, Problem};
use crate::limits;

/// The bytes of a file that a document names.
#[derive(Clone, Debug)]
pub struct DataFile {
    /// Where it is, for messages.
    pub path: PathBuf,
    /// All of it.
    pub bytes: Arc<ByteBuf>,
}

/// Each file is read once and kept under its name as written, so that all who share a document see the same bytes.
#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct DataFiles(Mutex<BTreeMap<String, Arc<ByteBuf>>>);

impl DataFiles {
    pub fn read(&self, document: &Path, name: &str) -> Checked<DataFile> {
        let path = document.parent().unwrap_or(Path::new("")).join(name);
        let mut known = self.all();
        if let Some(bytes) = known.get(name) {
            return Ok(DataFile { path, bytes: Arc::clone(bytes) });
        }
        let advice = if path.exists() { "" } else { "; a path is relative to the scenario's folder" };
        let bytes = read_bytes(&path, limits::DATA_BYTES).map_err(|error| Problem::new(format!("{error}{advice}")))?;
        let bytes = Arc::new(ByteBuf::from(bytes));
        known.insert(name.to_owned(), Arc::clone(&bytes));
        Ok(DataFile { path, bytes })
    }

    pub fn copy(&self) -> Self {
        Self(Mutex::new(self.all().clone()))
    }

    pub fn all(&self) -> MutexGuard<'_, BTreeMap<String, Arc<ByteBuf>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
