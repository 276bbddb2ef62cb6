//! One replicate of the population engine, step by step.

use std::sync::{Arc, Mutex};

use natal::__host::input::suggest;
use natal::__host::{Engine, Model};
use natal::ndarray::Axis;
use natal::{Ending, Event, Flow, Lifecycle, Standard};
use numpy::{IntoPyArray, PyArray4, PyReadonlyArray4};
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::deme::{Access, Deme, check_shape, write};
use crate::errors::{InputError, raised};
use crate::hooks::{Caller, interned};
use crate::run::checked;
use crate::scenario::Scenario;
use crate::selection::{self, Selection};
use crate::waiting::{pool, stepping, threads_or_all, unless_busy};

const EVENTS: [(&str, Event); 4] =
    [("first", Event::First), ("early", Event::Early), ("late", Event::Late), ("finish", Event::Finish)];

pub struct State {
    pub simulation: natal::Simulation,
    pool: Option<ThreadPool>,
}

impl State {
    /// Steps up to a tick, and says whether no hook has stopped the replicate.
    fn step_to(&mut self, py: Python, tick: u64) -> PyResult<bool> {
        let (Self { simulation, pool }, mut goes_on) = (self, true);
        stepping(py, pool.as_ref(), || {
            if simulation.tick() < tick {
                goes_on = simulation.step()? == Flow::Continue;
            }
            Ok(goes_on && simulation.tick() < tick)
        })?;
        Ok(goes_on)
    }
}

#[pyclass(frozen, module = "natal_rs._native")]
pub struct Simulation {
    state: Arc<Mutex<State>>,
    // What follows can be used in the middle of a step.
    model: Arc<Model>,
    caller: Arc<Caller>,
    #[pyo3(get)]
    seed: u64,
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, scenario: &Scenario, seed: Option<u64>, threads: Option<usize>) -> PyResult<Self> {
        let job = checked(py, scenario, seed, true)?;
        let Engine::Population(model) = job.engine else {
            let file = job.document().path().display();
            return Err(InputError::new_err(format!("{file} has reactions; step it with `ReactionSimulation`")));
        };
        let made = py.detach(|| natal::Simulation::of_model(Arc::clone(&model), Standard::compiled(), job.seed));
        let (mut simulation, threads) = (made.map_err(raised)?, threads_or_all(threads).min(model.space.demes()));
        if threads == 1 {
            simulation.stay_on_one_thread();
        }
        let state = State { simulation, pool: (threads > 1).then(|| pool(threads)).transpose()? };
        Ok(Self { state: Arc::new(Mutex::new(state)), model, caller: Arc::default(), seed: job.seed })
    }

    fn genotypes(&self) -> &[String] {
        self.model.species.genotypes()
    }

    fn demes(&self) -> usize {
        self.model.space.demes()
    }

    fn select(
        &self,
        sex: Option<&Bound<PyAny>>,
        age: Option<&Bound<PyAny>>,
        genotype: Option<&Bound<PyAny>>,
    ) -> PyResult<Selection> {
        selection::resolve(&self.model, sex, age, genotype)
    }

    fn check_param(&self, name: &str) -> PyResult<()> {
        self.model.parameters.slot(name).map(drop).map_err(InputError::new_err)
    }

    fn tick(&self) -> PyResult<u64> {
        Ok(unless_busy(&self.state)?.simulation.tick())
    }

    fn restart(&self, replicate: u64) -> PyResult<()> {
        unless_busy(&self.state)?.simulation.restart(replicate).map_err(raised)
    }

    fn step(&self, py: Python, ticks: u64, dispatch: Py<PyAny>) -> PyResult<bool> {
        let mut state = unless_busy(&self.state)?;
        let end = state.simulation.tick().saturating_add(ticks);
        self.caller.during(dispatch, || state.step_to(py, end))
    }

    fn run(&self, py: Python, dispatch: Py<PyAny>) -> PyResult<bool> {
        let mut state = unless_busy(&self.state)?;
        self.caller.during(dispatch, || {
            state.step_to(py, self.model.spec.run.ticks)?;
            Ok(state.simulation.finish().map_err(raised)? == Ending::Completed)
        })
    }

    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray4<f64>>> {
        Ok(unless_busy(&self.state)?.simulation.counts().to_owned().into_pyarray(py))
    }

    fn sperm<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray4<f64>>>> {
        Ok(unless_busy(&self.state)?.simulation.sperm().map(|sperm| sperm.to_owned().into_pyarray(py)))
    }

    fn count(&self, selection: &Selection) -> PyResult<f64> {
        Ok(unless_busy(&self.state)?.simulation.total(&selection.0))
    }

    fn set_state(&self, counts: Option<PyReadonlyArray4<f64>>, sperm: Option<PyReadonlyArray4<f64>>) -> PyResult<()> {
        let [counts, sperm] = [&counts, &sperm].map(|array| array.as_ref().map(PyReadonlyArray4::as_array));
        let simulation = &mut unless_busy(&self.state)?.simulation;
        check_shape("counts", counts.map(|new| new.raw_dim()), Some(simulation.counts().raw_dim()))?;
        check_shape("sperm", sperm.map(|new| new.raw_dim()), simulation.sperm().map(|old| old.raw_dim()))?;
        (0..self.demes()).try_for_each(|index| {
            let [counts, sperm] = [counts, sperm].map(|all| all.map(|all| all.index_axis_move(Axis(0), index)));
            simulation.in_deme(index, |deme| write(deme, counts, sperm)).map_err(raised)
        })
    }

    fn set_param(&self, name: &str, value: f64) -> PyResult<()> {
        unless_busy(&self.state)?.simulation.set_param(name, value).map_err(raised)
    }

    fn find_site(&self, name: &str) -> PyResult<usize> {
        let found = self.model.sites().ok_or_else(|| "these demes have no names; give a number".to_owned());
        found.and_then(|sites| sites.deme(name)).map_err(|why| InputError::new_err(format!("deme: {why}")))
    }

    fn deme(&self, index: usize) -> Deme {
        Deme(Access::Edit(Arc::clone(&self.state), index))
    }

    /// `position` is what the dispatcher of a step is told.
    fn add_hook(
        &self,
        position: usize,
        name: String,
        event: &str,
        demes: Option<&Bound<PyAny>>,
        priority: i32,
    ) -> PyResult<()> {
        let Some(&(_, event)) = EVENTS.iter().find(|(known, _)| suggest::same_keyword(known, event)) else {
            return Err(InputError::new_err(suggest::unknown("event", event, EVENTS.map(|(known, _)| known))));
        };
        let demes = selection::demes(&self.model, demes)?;
        let (name, caller, mut state) = (interned(name), Arc::clone(&self.caller), unless_busy(&self.state)?);
        state.simulation.add_hook(event, priority, move |deme| {
            if demes.contains(deme.index()) { caller.call(position, name, deme) } else { Ok(()) }
        });
        // Threads would only queue for the GIL, and would call the hooks in no fixed order.
        state.simulation.stay_on_one_thread();
        state.pool = None;
        Ok(())
    }
}
