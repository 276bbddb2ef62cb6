use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::Error;

/// Every file that a run may write. Nothing else in a folder is ever touched.
const RESULT_FILES: [&str; 5] = ["counts.csv", "values.csv", "individuals.csv", "run.json", "run.json.partial"];

/// A folder that is ready for a run's files.
#[derive(Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// The folder that the user named. Earlier results in it are removed only with `overwrite`.
    pub fn at(path: &Path, overwrite: bool) -> Result<Self, Error> {
        if let Some(file) = path.ancestors().find(|part| part.exists() && !part.is_dir()) {
            return Err(Error::input(format!("--out: {} is a file; name a folder", file.display())));
        }
        let earlier: Vec<PathBuf> =
            RESULT_FILES.iter().map(|name| path.join(name)).filter(|file| file.symlink_metadata().is_ok()).collect();
        if !earlier.is_empty() && !overwrite {
            return Err(Error::input(format!(
                "{} has results already; name another folder, or replace them with --overwrite",
                path.display()
            )));
        }
        earlier.iter().try_for_each(|file| fs::remove_file(file).map_err(|cause| Error::io("replace", file, cause)))?;
        fs::create_dir_all(path).map_err(|cause| Error::io("make the folder", path, cause))?;
        Ok(Self(path.to_owned()))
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

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The path of one of the result files.
    pub fn file(&self, name: &str) -> PathBuf {
        debug_assert!(RESULT_FILES.contains(&name), "--overwrite would leave {name} behind");
        self.0.join(name)
    }

    /// The names of the result files that are there.
    pub fn contents(&self) -> Vec<&'static str> {
        RESULT_FILES.into_iter().filter(|name| self.0.join(name).exists()).collect()
    }
}
