//! Many runs over many values of some keys. Nothing here talks to a terminal. See `docs/sweeps.md`.
//!
//! A sweep is a plan, shards that each run a stretch of its runs into a file, and a merge of those files into tables.
//! One that runs in a single process is the shard 1/1, so there is one way to every table.

mod batch;
mod check;
mod design;
mod execute;
mod journal;
mod merge;
mod plan;
mod range;
mod shard;
mod store;
mod tables;
pub mod threshold;
mod values;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

pub use merge::{Summary, merge};
use natal_runtime::job::Program;
pub use shard::Shard;

use crate::results::folder::Folder;
use crate::{Error, Scenario};
use plan::Plan;
use store::Store;

/// What to sweep.
#[derive(Clone, Debug)]
pub struct Request {
    /// The scenario, with the changes that all points share.
    pub scenario: Scenario,
    /// Each is `KEY=VALUES`, as given to `--vary`.
    pub vary: Vec<String>,
    /// A table with a column for each key and a row for each point.
    pub table: Option<PathBuf>,
    /// How many points a Latin hypercube is to have, in place of a grid.
    pub hypercube: Option<u64>,
    /// In place of `run.replicates`.
    pub replicates: Option<u64>,
    /// In place of `run.seed`.
    pub seed: Option<u64>,
}

/// The means of running. Only the program changes a table.
pub struct Work<'a> {
    /// What is compiled in.
    pub program: Program,
    /// How many threads to use.
    pub threads: usize,
    /// Once it is set, the work ends with an error of the kind `Interrupted`.
    pub interrupt: &'a AtomicBool,
    /// Called on the calling thread, several times a second.
    pub progress: &'a mut dyn FnMut(Progress),
}

/// How far the work is.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// What is counted.
    pub stage: Stage,
    /// How many are done, now or earlier.
    pub done: u64,
    /// How many there are.
    pub total: u64,
}

/// A part of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Points are checked.
    Checking,
    /// Runs are made.
    Running,
}

/// A sweep whose every point has passed its checks, and its folder.
#[derive(Debug)]
pub struct Sweep {
    plan: Plan,
    folder: Folder,
    is_continued: bool,
}

impl Sweep {
    /// Takes up the plan in `out` if it is of this request. Otherwise it checks every point, and only then touches the
    /// folder. Without `out`, the folder is under `results`.
    pub fn start(request: &Request, out: Option<&Path>, overwrite: bool, work: &mut Work) -> Result<Self, Error> {
        let draft = check::Draft::new(request, work.program)?;
        let scenario = request.scenario.document().path();
        let is_unfinished = |path: &PathBuf| !Folder::of_earlier_run(path).is_finished_sweep();
        let candidates = match out {
            _ if overwrite => Vec::new(),
            Some(path) => vec![path.to_owned()],
            None => Folder::all_named_after(scenario).into_iter().filter(is_unfinished).collect(),
        };
        let earlier = |path: &Path| Self::open(path).ok().filter(|sweep| draft.is_answered_by(&sweep.plan));
        if let Some(sweep) = candidates.iter().find_map(|path| earlier(path)) {
            return Ok(sweep);
        }
        let plan = draft.check(work)?;
        let inputs: Vec<PathBuf> = plan.document.data_paths().into_iter().chain(request.table.clone()).collect();
        let folder =
            out.map_or_else(|| Folder::named_after(scenario), |path| Folder::for_sweep(path, overwrite, &inputs));
        let started = folder.and_then(|folder| Store::of(&folder).put_plan(&plan).map(|()| folder));
        match (started, out) {
            (Ok(folder), _) => Ok(Self { plan, folder, is_continued: false }),
            // The shards of a job array start together, and another may have been quicker with the same plan.
            (Err(error), Some(path)) if !overwrite => earlier(path).ok_or_else(|| Self::explain(path, &draft, error)),
            (Err(error), _) => Err(error),
        }
    }

    fn explain(path: &Path, draft: &check::Draft, error: Error) -> Error {
        match Self::open(path) {
            Ok(other) => Error::input(format!(
                "{} has another sweep already, which differs in {}; name another folder, or remove that one (a sweep \
                 without --shard can take --overwrite)",
                path.display(),
                draft.difference(&other.plan).unwrap_or("its plan")
            )),
            Err(_) => error,
        }
    }

    /// Reads the plan in a folder, and no other file.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        let folder = Folder::of_earlier_run(folder);
        Ok(Self { plan: Store::of(&folder).plan()?, folder, is_continued: true })
    }

    /// How many points it has.
    pub fn points(&self) -> u64 {
        self.plan.design.points()
    }

    /// How many runs each point has.
    pub fn replicates(&self) -> u64 {
        self.plan.replicates
    }

    /// How many runs it has in all.
    pub fn runs(&self) -> u64 {
        self.plan.runs()
    }

    /// The seed from which those of its runs follow.
    pub fn seed(&self) -> u64 {
        self.plan.seed
    }

    /// Whether nobody gave that seed.
    pub fn is_seed_drawn(&self) -> bool {
        self.plan.is_seed_drawn
    }

    /// Whether its plan was in the folder already.
    pub fn is_continued(&self) -> bool {
        self.is_continued
    }

    /// What the checks found that is no error.
    pub fn warnings(&self) -> &[String] {
        &self.plan.warnings
    }

    /// Where its files are.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The shards that have been begun in its folder, in order.
    pub fn begun(&self) -> Result<Vec<Shard>, Error> {
        Ok(Store::of(&self.folder).shards()?.into_iter().map(|file| file.shard).collect())
    }

    /// Into how many shards it is split, if one has been begun.
    pub fn shards(&self) -> Result<Option<u64>, Error> {
        Ok(self.begun()?.first().map(|shard| shard.count()))
    }

    /// Makes those runs of a shard that its file lacks, and returns the file.
    pub fn run_shard(&self, shard: Shard, work: &mut Work) -> Result<PathBuf, Error> {
        if let Some(count) = self.shards()?.filter(|&count| count != shard.count()) {
            return Err(Error::input(format!(
                "--shard {shard}: the sweep in {} was begun as {count} of them; give I/{count}, or name another folder",
                self.folder().display()
            )));
        }
        execute::run(&self.plan, &Store::of(&self.folder), shard, work)
    }

    /// Makes all the runs that are left, and writes the tables.
    pub fn complete(self, has_report: bool, work: &mut Work) -> Result<Summary, Error> {
        let count = self.shards()?.unwrap_or(1);
        for shard in Shard::all(count) {
            let (before, total) = (shard.runs(self.runs()).start, self.runs());
            let progress = &mut |own: Progress| (work.progress)(Progress { done: before + own.done, total, ..own });
            self.run_shard(shard, &mut Work { progress, ..*work })?;
        }
        let summary = merge(&[self.folder().to_owned()], None, false, has_report)?;
        if count == 1 {
            self.folder.remove_shards()?;
        }
        Ok(summary)
    }
}
