use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use natal_core::scenario::TableFormat;
use natal_runtime::checkpoint::Checkpoint;

use crate::Error;

/// Every file that a run may write. Nothing else in a folder is ever touched.
const RESULT_FILES: [&str; 19] = [
    "report.html",
    "summary.csv",
    "probabilities.csv",
    "outcomes.csv",
    "counts.csv",
    "counts.parquet",
    "frequencies.csv",
    "frequencies.parquet",
    "groups.csv",
    "groups.parquet",
    "values.csv",
    "values.parquet",
    "individuals.csv",
    "individuals.parquet",
    "demes.csv",
    "map.csv",
    "report.html.partial",
    "run.json.partial",
    "run.json",
];

/// A folder that is ready for a run's files.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// The folder that the user named. Earlier results in it are removed only with `overwrite`.
    pub fn at(path: &Path, overwrite: bool) -> Result<Self, Error> {
        if let Some(file) = path.ancestors().find(|part| part.exists() && !part.is_dir()) {
            return Err(Error::input(format!("--out: {} is a file; name a folder", file.display())));
        }
        let folder = Self::of_earlier_run(path);
        let earlier = folder.contents().first().copied();
        if let Some(name) = earlier.or(Checkpoint::exists(&folder.checkpoint()).then_some("checkpoint")) {
            if !overwrite {
                return Err(Error::input(format!(
                    "{} has results already ({name}); name another folder, or replace them with --overwrite",
                    path.display()
                )));
            }
            Checkpoint::remove(&folder.checkpoint())?;
            folder.clear(&[])?;
        }
        fs::create_dir_all(path).map_err(|cause| Error::io("make the folder", path, cause))?;
        Ok(folder)
    }

    /// The folder of a run that is to go on.
    pub fn of_earlier_run(path: &Path) -> Self {
        Self(path.to_owned())
    }

    /// A new folder under `results`, named after the scenario's file.
    pub fn named_after(scenario: &Path) -> Result<Self, Error> {
        let (parent, stem) = (Path::new("results"), scenario.file_stem().unwrap_or_default().to_string_lossy());
        fs::create_dir_all(parent).map_err(|cause| Error::io("make the folder", parent, cause))?;
        let mut path = parent.join(&*stem);
        for number in 2_u64.. {
            match fs::create_dir(&path) {
                Ok(()) => break,
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {
                    path = parent.join(format!("{stem}-{number}"))
                }
                Err(cause) => return Err(Error::io("make the folder", &path, cause)),
            }
        }
        Ok(Self(path))
    }

    /// Removes the result files, but for some.
    pub fn clear(&self, kept: &[&str]) -> Result<(), Error> {
        let mut files = self.contents().into_iter().filter(|name| !kept.contains(name)).map(|name| self.0.join(name));
        files.try_for_each(|file| fs::remove_file(&file).map_err(|cause| Error::io("replace", &file, cause)))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn checkpoint(&self) -> PathBuf {
        self.0.join("checkpoint")
    }

    /// The path of one of the result files.
    pub fn file(&self, name: &str) -> PathBuf {
        debug_assert!(RESULT_FILES.contains(&name), "--overwrite would leave {name} behind");
        self.0.join(name)
    }

    /// The path of one of the large tables, which can be of either format.
    pub fn table(&self, name: &str, format: TableFormat) -> PathBuf {
        self.file(&format!("{name}.{}", if format == TableFormat::Parquet { "parquet" } else { "csv" }))
    }

    /// The names of the result files that are there.
    pub fn contents(&self) -> Vec<&'static str> {
        RESULT_FILES.into_iter().filter(|name| self.0.join(name).symlink_metadata().is_ok()).collect()
    }
}
