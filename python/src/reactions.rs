//! One replicate of the reaction-diffusion engine, step by step.

use std::sync::{Arc, Mutex};

use natal::__host::{Engine, ReactionModel};
use natal::ndarray::{Array2, Axis, stack};
use numpy::{IntoPyArray, PyArray2, PyArray3};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::errors::{InputError, raised};
use crate::run::checked;
use crate::scenario::Scenario;
use crate::waiting::{pool, stepping, threads_or_all, unless_busy};

struct State {
    simulation: natal::reactions::Simulation,
    /// The first record that has not been reached.
    record: u64,
}

#[pyclass(frozen, module = "natal_rs._native")]
pub struct Reactions {
    state: Mutex<State>,
    model: Arc<ReactionModel>,
    pool: ThreadPool,
    #[pyo3(get)]
    seed: u64,
}

#[pymethods]
impl Reactions {
    #[new]
    fn new(py: Python, scenario: &Scenario, seed: Option<u64>, threads: Option<usize>) -> PyResult<Self> {
        let job = checked(py, scenario, seed, false)?;
        let Engine::Reactions(model) = job.engine else {
            let file = job.document().path().display();
            return Err(InputError::new_err(format!("{file} has no reactions; step it with `Simulation`")));
        };
        let (mut scenario, pool) = (scenario.0.clone(), pool(threads_or_all(threads).min(model.grid.cells()))?);
        scenario.set("run.seed", job.seed).map_err(raised)?;
        let simulation = py.detach(|| pool.install(|| natal::reactions::Simulation::new(&scenario))).map_err(raised)?;
        Ok(Self { state: Mutex::new(State { simulation, record: 0 }), model, pool, seed: job.seed })
    }

    fn species(&self) -> Vec<&str> {
        self.model.species.iter().map(|species| species.name.as_str()).collect()
    }

    fn until(&self) -> f64 {
        self.model.until()
    }

    fn time(&self) -> PyResult<f64> {
        Ok(unless_busy(&self.state)?.simulation.time())
    }

    fn restart(&self, py: Python, replicate: u64) -> PyResult<()> {
        let State { simulation, record } = &mut *unless_busy(&self.state)?;
        *record = 0;
        py.detach(|| self.pool.install(|| simulation.restart(replicate))).map_err(raised)
    }

    /// Steps end at each record's time on the way, as those of a whole run do, and so draw the same numbers.
    fn advance_to(&self, py: Python, time: f64) -> PyResult<()> {
        let (State { simulation, record }, times) = (&mut *unless_busy(&self.state)?, self.model.times);
        stepping(py, Some(&self.pool), || {
            if time.is_finite() && *record <= times.last() && times.at(*record) <= time {
                *record += u64::from(!simulation.step_towards(times.at(*record))?);
                return Ok(true);
            }
            simulation.step_towards(time)
        })
    }

    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<f64>>> {
        let simulation = &unless_busy(&self.state)?.simulation;
        let layers: Result<Vec<_>, _> = self.species().into_iter().map(|species| simulation.counts(species)).collect();
        Ok(stack(Axis(0), &layers.map_err(raised)?).expect("all species share one lattice").into_pyarray(py))
    }

    /// The names of the columns, and a row for each individual.
    fn individuals<'py>(&self, py: Python<'py>, species: &str) -> PyResult<(Vec<&str>, Bound<'py, PyArray2<f64>>)> {
        let (simulation, mut numbers) = (&unless_busy(&self.state)?.simulation, Vec::new());
        for one in simulation.individuals(species).map_err(raised)? {
            let place = match self.model.spec.record.unwrap {
                true => [one.unwrapped_row as f64, one.unwrapped_col as f64],
                false => [one.row as f64, one.col as f64],
            };
            numbers.extend([one.id as f64, place[0], place[1], one.born].into_iter().chain(one.attributes));
        }
        let tracking = &self.model.species[self.model.find_species(species).map_err(InputError::new_err)?].tracking;
        let attributes = tracking.iter().flat_map(|tracking| &tracking.attributes).map(String::as_str);
        let columns: Vec<&str> = ["id", "row", "col", "born"].into_iter().chain(attributes).collect();
        let rows = Array2::from_shape_vec((numbers.len() / columns.len(), columns.len()), numbers);
        Ok((columns, rows.expect("each individual has every attribute").into_pyarray(py)))
    }
}
