//! The steps of a sweep. Each finds what the one before left in the folder.

use std::path::PathBuf;

use natal::__host::{self, Folder, Shard, Sweep, SweepRequest, Work};
use natal::Error;
use pyo3::prelude::*;

use crate::scenario::Scenario;
use crate::stock;
use crate::waiting::{supervised, threads_or_all};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    scenario: Py<Scenario>,
    vary: Vec<String>,
    table: Option<PathBuf>,
    hypercube: Option<u64>,
    replicates: Option<u64>,
    seed: Option<u64>,
    out: PathBuf,
    overwrite: bool,
}

fn working<T: Send + 'static>(
    py: Python,
    threads: Option<usize>,
    task: impl FnOnce(&mut Work) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let threads = threads_or_all(threads);
    supervised(py, move |interrupt| task(&mut Work { program: stock(), threads, interrupt, progress: &mut |_| {} }))
}

/// Gives the number of runs, that of the shards if any has been begun, and the warnings.
#[pyfunction]
pub fn plan_sweep(py: Python, request: Request, threads: Option<usize>) -> PyResult<(u64, Option<u64>, Vec<String>)> {
    let Request { scenario, vary, table, hypercube, replicates, seed, out, overwrite } = request;
    let request = SweepRequest { scenario: scenario.get().0.clone(), vary, table, hypercube, replicates, seed };
    working(py, threads, move |work| {
        let sweep = Sweep::start(&request, Some(&out), overwrite, work)?;
        Ok((sweep.runs(), sweep.shards()?, sweep.warnings().to_vec()))
    })
}

#[pyfunction]
pub fn complete_sweep(py: Python, folder: PathBuf, threads: Option<usize>) -> PyResult<()> {
    working(py, threads, move |work| Sweep::open(&folder)?.complete(true, work).map(drop))
}

#[pyfunction]
pub fn run_shard(py: Python, folder: PathBuf, number: u64, count: u64, threads: usize) -> PyResult<()> {
    working(py, Some(threads), move |work| Sweep::open(&folder)?.run_shard(Shard::new(number, count)?, work).map(drop))
}

#[pyfunction]
pub fn merge_shards(py: Python, folder: PathBuf) -> PyResult<()> {
    supervised(py, move |_| __host::merge_shards(&[folder], None, false, true).map(drop))
}

#[pyfunction]
pub fn remove_shards(py: Python, folder: PathBuf) -> PyResult<()> {
    supervised(py, move |_| Folder::of_earlier_run(&folder).remove_shards())
}
