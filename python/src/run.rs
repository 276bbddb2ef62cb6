//! Whole runs, into a folder.

use std::path::PathBuf;

use natal::__host::{self, Folder, Job, Options, Resumed, Run};
use pyo3::prelude::*;

use crate::errors::warn;
use crate::scenario::Scenario;
use crate::stock;
use crate::waiting::{supervised, threads_or_all};

fn options(threads: Option<usize>, has_report: bool) -> Options {
    Options { threads: threads_or_all(threads), checkpoint_every: None, has_report }
}

/// Checks a scenario, and warns of the keys that have no effect. One that `takes_hooks` may have parameters for them.
pub fn checked(py: Python, scenario: &Scenario, seed: Option<u64>, takes_hooks: bool) -> PyResult<Job> {
    let scenario = scenario.0.clone();
    let job = supervised(py, move |_| Job::new(&scenario, stock(), seed))?;
    warn(py, &job.warnings_given(takes_hooks)).map(|()| job)
}

#[pyfunction]
pub fn run(
    py: Python,
    scenario: &Scenario,
    seed: Option<u64>,
    out: PathBuf,
    overwrite: bool,
    threads: Option<usize>,
    has_report: bool,
) -> PyResult<()> {
    let job = checked(py, scenario, seed, false)?;
    supervised(py, move |interrupt| {
        let inputs = job.document().data_paths();
        let run = Run::start(job, options(threads, has_report), || Folder::at(&out, overwrite, &inputs))?;
        run.complete(interrupt, &mut |_| {}).map(drop)
    })
}

#[pyfunction]
pub fn resume(py: Python, folder: PathBuf, changes: Vec<String>, threads: Option<usize>) -> PyResult<()> {
    let run = match supervised(py, move |_| Resumed::open(&folder, stock(), &changes, options(threads, true)))? {
        Resumed::GoesOn(run, warnings) => warn(py, &warnings).map(|()| run)?,
        Resumed::Repeats(run) => run,
        Resumed::Finished => return Ok(()),
    };
    supervised(py, move |interrupt| run.complete(interrupt, &mut |_| {}).map(drop))
}

#[pyfunction]
pub fn write_report(py: Python, folder: PathBuf, is_sweep: bool) -> PyResult<()> {
    supervised(py, move |_| if is_sweep { __host::write_sweep_report(&folder) } else { __host::write_report(&folder) })
}
