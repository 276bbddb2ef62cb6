//! One run from its start or its checkpoint to a whole folder of results. Nothing here talks to a terminal.

mod label;
mod recorded;
mod resume;

use std::num::NonZeroU64;
use std::sync::atomic::AtomicBool;

use natal_runtime::checkpoint::Checkpoint;
use natal_runtime::job::Job;
use natal_runtime::replicates::Replicates;
pub use resume::Resumed;

use crate::results::folder::Folder;
use crate::results::manifest::Manifest;
use crate::results::tally::Tally;
use crate::results::writer::Writer;
use crate::{Error, ErrorKind, report};

/// How to run. None of it changes a table.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub threads: usize,
    /// Ticks or records between saves. With it, the checkpoint outlasts the run.
    pub checkpoint_every: Option<NonZeroU64>,
    pub has_report: bool,
}

/// A run that has passed every check, and has its memory and its folder.
pub struct Run {
    pub job: Job,
    pub folder: Folder,
    replicates: Replicates,
    checkpoint: Checkpoint,
    manifest: Manifest,
}

impl Run {
    /// Sets a job up. Only then is `folder` called, so that bad input never costs earlier results.
    pub fn start(job: Job, options: Options, folder: impl FnOnce() -> Result<Folder, Error>) -> Result<Self, Error> {
        let replicates = Replicates::new(&job, options.threads)?;
        let folder = folder()?;
        let manifest = Manifest::create(&folder, &job)?;
        let checkpoint = Checkpoint::create(folder.checkpoint(), label::of(&job, options), &job.document().anchored())?;
        Ok(Self { job, folder, replicates, checkpoint, manifest })
    }

    /// Runs to the end, or until `interrupt` is set. `progress` hears of the steps made, on the calling thread.
    pub fn complete(self, interrupt: &AtomicBool, progress: &mut dyn FnMut(u64)) -> Result<Tally, Error> {
        let Self { job, folder, replicates, checkpoint, mut manifest } = self;
        let label = checkpoint.label();
        let outcome = folder.remove_late_files(&job).and_then(|()| {
            let mut writer = Writer::create(&job, &folder, &mut manifest, progress)?;
            let outcome = replicates.run(&checkpoint, interrupt, &mut writer);
            writer.close(outcome)
        });
        let failure = outcome.as_ref().err().map(Error::kind);
        let is_kept = label.every.is_some() || failure.is_some_and(|kind| kind != ErrorKind::Run);
        let committed = if is_kept { checkpoint.commit() } else { Ok(()) };
        let outcome = match (outcome, committed) {
            (Err(error), _) if error.kind() != ErrorKind::Interrupted => Err(error),
            (outcome, committed) => committed.and(outcome),
        };
        let closed = manifest.close(outcome.as_ref().err());
        let is_reported = label.has_report && matches!(failure, None | Some(ErrorKind::Run));
        let reported = if is_reported { report::write(folder.path()) } else { Ok(()) };
        drop(checkpoint);
        let removed = if is_kept || closed.is_err() { Ok(()) } else { Checkpoint::remove(&folder.checkpoint()) };
        outcome.and_then(|tally| closed.and(reported).and(removed).map(|()| tally))
    }
}
