//! One deme, inside a hook or between ticks.

use std::sync::{Arc, Mutex};

use natal::ndarray::{ArrayView3, Dimension};
use natal::rand::Rng;
use numpy::{IntoPyArray, PyArray3, PyReadonlyArray3};
use pyo3::prelude::*;

use crate::errors::{InputError, RunError, raised};
use crate::hooks;
use crate::selection::Selection;
use crate::simulation::State;
use crate::waiting::unless_busy;

pub enum Access {
    /// Inside a hook, under this ticket.
    Lent(u64),
    /// Between ticks, by its number.
    Edit(Arc<Mutex<State>>, usize),
}

#[pyclass(frozen, module = "natal_rs._native")]
pub struct Deme(pub Access);

impl Deme {
    /// `work` must not call Python, which could come back for the same deme.
    fn with<R>(&self, work: impl FnOnce(&mut natal::Deme) -> R) -> PyResult<R> {
        match &self.0 {
            Access::Edit(state, index) => unless_busy(state)?.simulation.in_deme(*index, work).map_err(raised),
            Access::Lent(ticket) => {
                match hooks::borrow(*ticket, |deme| deme.end().map(|()| (work(deme), deme.end()))) {
                    Some(Ok((result, Ok(())))) => Ok(result),
                    Some(_) => Err(RunError::new_err("the deme has refused an operation, so the tick has failed")),
                    None => Err(RunError::new_err(
                        "a hook's deme lasts only for that call, on that thread; between ticks, use `Simulation.deme`",
                    )),
                }
            }
        }
    }
}

#[pymethods]
impl Deme {
    fn id(&self) -> PyResult<Option<usize>> {
        self.with(|deme| deme.id())
    }

    fn name(&self) -> PyResult<Option<String>> {
        self.with(|deme| deme.name().map(str::to_owned))
    }

    fn tick(&self) -> PyResult<u64> {
        self.with(|deme| deme.tick())
    }

    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<f64>>> {
        Ok(self.with(|deme| deme.counts().to_owned())?.into_pyarray(py))
    }

    fn sperm<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray3<f64>>>> {
        Ok(self.with(|deme| deme.sperm().map(|sperm| sperm.to_owned()))?.map(|sperm| sperm.into_pyarray(py)))
    }

    fn set_state(&self, counts: Option<PyReadonlyArray3<f64>>, sperm: Option<PyReadonlyArray3<f64>>) -> PyResult<()> {
        let [counts, sperm] = [&counts, &sperm].map(|array| array.as_ref().map(PyReadonlyArray3::as_array));
        self.with(|deme| {
            check_shape("counts", counts.map(|new| new.raw_dim()), Some(deme.counts().raw_dim()))?;
            check_shape("sperm", sperm.map(|new| new.raw_dim()), deme.sperm().map(|old| old.raw_dim()))?;
            write(deme, counts, sperm);
            Ok(())
        })?
    }

    fn count(&self, selection: &Selection) -> PyResult<f64> {
        self.with(|deme| deme.count(&selection.0))
    }

    fn add(&self, selection: &Selection, count: f64, mate: Option<&Selection>) -> PyResult<()> {
        self.with(|deme| match mate {
            Some(mate) => deme.add_mated(&selection.0, count, &mate.0),
            None => deme.add(&selection.0, count),
        })
    }

    fn set_count(&self, selection: &Selection, count: f64, mate: Option<&Selection>) -> PyResult<()> {
        self.with(|deme| match mate {
            Some(mate) => deme.set_count_mated(&selection.0, count, &mate.0),
            None => deme.set_count(&selection.0, count),
        })
    }

    fn subtract(&self, selection: &Selection, count: f64) -> PyResult<()> {
        self.with(|deme| deme.subtract(&selection.0, count))
    }

    fn scale(&self, selection: &Selection, factor: f64) -> PyResult<()> {
        self.with(|deme| deme.scale(&selection.0, factor))
    }

    fn kill(&self, selection: &Selection, probability: f64) -> PyResult<()> {
        self.with(|deme| deme.kill(&selection.0, probability))
    }

    fn sample(&self, selection: &Selection, count: f64) -> PyResult<()> {
        self.with(|deme| deme.sample(&selection.0, count))
    }

    fn convert(&self, selection: &Selection, to: &Selection, probability: f64) -> PyResult<()> {
        self.with(|deme| deme.convert(&selection.0, &to.0, probability))
    }

    fn clear_sperm(&self, selection: &Selection) -> PyResult<()> {
        self.with(|deme| deme.clear_sperm(&selection.0))
    }

    /// The name has been through `Simulation::check_param`, as for `set_param`.
    fn param(&self, name: &str) -> PyResult<f64> {
        self.with(|deme| deme.param(name))
    }

    fn set_param(&self, name: &str, value: f64) -> PyResult<()> {
        self.with(|deme| deme.set_param(name, value))
    }

    fn stop(&self) -> PyResult<()> {
        self.with(|deme| deme.stop())
    }

    /// Two words of the deme's random stream.
    fn entropy(&self) -> PyResult<[u64; 2]> {
        self.with(|deme| [(); 2].map(|()| deme.rng().next_u64()))
    }
}

/// Checks an array that may be given against the one that the model may have.
pub fn check_shape<D: Dimension>(name: &str, new: Option<D>, old: Option<D>) -> PyResult<()> {
    match (new, old) {
        (Some(_), None) => Err(InputError::new_err(format!("{name}: this model stores none; leave it out"))),
        (Some(new), Some(old)) if new != old => Err(InputError::new_err(format!(
            "{name}: expected an array of shape {:?}, found {:?}",
            old.into_pattern(),
            new.into_pattern()
        ))),
        _ => Ok(()),
    }
}

/// Writes arrays of the right shapes. The deme checks their values when its visit ends.
pub fn write(deme: &mut natal::Deme, counts: Option<ArrayView3<f64>>, sperm: Option<ArrayView3<f64>>) {
    if let Some(counts) = counts {
        deme.counts_mut().assign(&counts);
    }
    if let (Some(new), Some(mut old)) = (sperm, deme.sperm_mut()) {
        old.assign(&new);
    }
}
