use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use natal_core::scenario::TableFormat;
use natal_runtime::checkpoint::Checkpoint;
use natal_runtime::job::{Engine, Job};
use natal_runtime::replicates::MapPlan;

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

/// What a sweep writes. Its tables have names that a user's own files may have, so they count only beside its manifest
/// or its plan.
const SWEEP_TABLES: [&str; 2] = ["points.csv", "runs.csv"];
const SWEEP_FILES: [&str; 4] = ["points.csv.partial", "runs.csv.partial", "sweep.json.partial", "sweep.json"];

/// A folder that is ready for a run's files.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// The folder that the user named. Earlier results in it are removed only with `overwrite`, and `inputs` never.
    pub fn at(path: &Path, overwrite: bool, inputs: &[PathBuf]) -> Result<Self, Error> {
        if let Some(file) = path.ancestors().find(|part| part.exists() && !part.is_dir()) {
            return Err(Error::input(format!("--out: {} is a file; name a folder", file.display())));
        }
        let folder = Self::of_earlier_run(path);
        let inputs: Vec<PathBuf> = inputs.iter().flat_map(|input| input.canonicalize()).collect();
        let is_input = |file: &PathBuf| file.canonicalize().is_ok_and(|file| inputs.contains(&file));
        if let Some(file) = folder.contents().into_iter().map(|name| path.join(name)).find(is_input) {
            return Err(Error::input(format!(
                "{} is an input, and has the name of a result; name another folder, or rename that file",
                file.display()
            )));
        }
        let earlier = folder.contents().first().copied();
        let earlier = earlier.or(folder.has_plan().then_some("shards"));
        if let Some(name) = earlier.or(Checkpoint::exists(&folder.checkpoint()).then_some("checkpoint")) {
            if !overwrite {
                return Err(Error::input(format!(
                    "{} has results already ({name}); name another folder, or replace them with --overwrite",
                    path.display()
                )));
            }
            Checkpoint::remove(&folder.checkpoint())?;
            folder.shard_files()?;
            remove_all(folder.contents().into_iter().map(|name| path.join(name)))?;
            folder.remove_shards()?;
        }
        fs::create_dir_all(path).map_err(|cause| Error::io("make the folder", path, cause))?;
        Ok(folder)
    }

    /// Like [`Self::at`], but it refuses a folder in which a sweep's tables would replace files of the user's own.
    pub fn for_sweep(path: &Path, overwrite: bool, inputs: &[PathBuf]) -> Result<Self, Error> {
        let own = Self::of_earlier_run(path).contents();
        match SWEEP_TABLES.into_iter().find(|name| path.join(name).exists() && !own.contains(name)) {
            Some(name) => Err(Error::input(format!(
                "a sweep would replace {}, which is not from a sweep; name another folder, or move that file",
                path.join(name).display()
            ))),
            None => Self::at(path, overwrite, inputs),
        }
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

    /// The folders that [`Self::named_after`] may have made, in order.
    pub fn all_named_after(scenario: &Path) -> Vec<PathBuf> {
        let stem = scenario.file_stem().unwrap_or_default().to_string_lossy();
        let number = |name: &str| match name.strip_prefix(&*stem)? {
            "" => Some(1),
            rest => rest.strip_prefix('-')?.parse::<u64>().ok(),
        };
        let entries = fs::read_dir("results").into_iter().flatten().flatten();
        let found = entries.filter_map(|entry| Some((number(entry.file_name().to_str()?)?, entry.path())));
        found.collect::<BTreeMap<_, _>>().into_values().collect()
    }

    /// Where a sweep keeps its plan and its runs.
    pub fn shards(&self) -> PathBuf {
        self.0.join("shards")
    }

    /// Whether it has the plan of a sweep, from which the sweep can go on.
    pub fn has_plan(&self) -> bool {
        self.shards().join("plan").exists()
    }

    /// Whether it has the tables of a sweep.
    pub fn is_finished_sweep(&self) -> bool {
        self.0.join("sweep.json").exists()
    }

    /// Whether it is a sweep's, finished or not.
    pub fn is_sweep(&self) -> bool {
        self.is_finished_sweep() || self.has_plan()
    }

    /// Removes a sweep's plan, and then its runs, unless a process is adding to them.
    pub fn remove_shards(&self) -> Result<(), Error> {
        for file in self.shard_files()? {
            fs::remove_file(&file).map_err(|cause| Error::io("remove", &file, cause))?;
        }
        _ = fs::remove_dir(self.shards());
        Ok(())
    }

    /// The plan comes first. A file that is in use is an error.
    fn shard_files(&self) -> Result<Vec<PathBuf>, Error> {
        let is_own = |name: &str| {
            let (stem, ending) = name.split_once('.').unwrap_or((name, ""));
            stem == "plan" || (stem.contains("-of-") && ["runs", "partial"].contains(&ending))
        };
        let entries = fs::read_dir(self.shards()).into_iter().flatten().flatten();
        let own = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_own));
        let mut files: Vec<PathBuf> = own.map(|entry| entry.path()).collect();
        files.sort_by_key(|file| !file.ends_with("plan"));
        let is_locked = |file: File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        files.iter().find(|path| File::open(path).is_ok_and(is_locked)).map(|path| in_use(path)).map_or(Ok(files), Err)
    }

    /// Removes the files that a run may end without writing. The others are replaced as it starts.
    pub fn remove_late_files(&self, job: &Job) -> Result<(), Error> {
        let values = match &job.engine {
            Engine::Population(model) if job.program.has_hooks => Some(self.table("values", model.spec.record.format)),
            _ => None,
        };
        let sums = ["report.html", "report.html.partial", "summary.csv", "probabilities.csv"].into_iter();
        let files = sums.chain(MapPlan::of(job).map(|_| "map.csv")).map(|name| self.file(name)).chain(values);
        remove_all(files.filter(|file| file.symlink_metadata().is_ok()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn checkpoint(&self) -> PathBuf {
        self.0.join("checkpoint")
    }

    /// The path of one of the result files.
    pub fn file(&self, name: &str) -> PathBuf {
        debug_assert!(
            [&RESULT_FILES[..], &SWEEP_TABLES, &SWEEP_FILES].concat().contains(&name),
            "--overwrite would leave {name} behind"
        );
        self.0.join(name)
    }

    /// The path of one of the large tables, which can be of either format.
    pub fn table(&self, name: &str, format: TableFormat) -> PathBuf {
        self.file(&format!("{name}.{}", if format == TableFormat::Parquet { "parquet" } else { "csv" }))
    }

    /// The names of the result files that are there.
    pub fn contents(&self) -> Vec<&'static str> {
        let names =
            RESULT_FILES.into_iter().chain(SWEEP_TABLES.into_iter().filter(|_| self.is_sweep())).chain(SWEEP_FILES);
        names.filter(|name| self.0.join(name).symlink_metadata().is_ok()).collect()
    }
}

fn remove_all(mut files: impl Iterator<Item = PathBuf>) -> Result<(), Error> {
    files.try_for_each(|file| fs::remove_file(&file).map_err(|cause| Error::io("replace", &file, cause)))
}

/// The error for a shard's file that another process has locked.
pub fn in_use(path: &Path) -> Error {
    Error::input(format!("{} is in use by a sweep that is still going; wait for it or end it", path.display()))
}
