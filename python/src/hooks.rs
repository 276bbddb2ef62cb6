//! Calls Python from inside a tick, and lends it the deme for as long as the call lasts.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use natal::__host::Culprit;
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;

use crate::deme::{Access, Deme};

/// A deme with its own lifetime hidden, so that it can be stored.
trait Loan {
    /// Does `work` if `ticket` is this loan's.
    fn visit(&mut self, ticket: u64, work: &mut dyn FnMut(&mut natal::Deme));
}

impl Loan for (u64, &mut natal::Deme<'_>) {
    fn visit(&mut self, ticket: u64, work: &mut dyn FnMut(&mut natal::Deme)) {
        if self.0 == ticket {
            work(self.1);
        }
    }
}

scoped_thread_local!(static mut LENT: for<'a> &'a mut (dyn Loan + 'a));

/// Works on the deme that was lent under `ticket`. `None` if that call is over, or is on another thread.
pub fn borrow<R>(ticket: u64, work: impl FnOnce(&mut natal::Deme) -> R) -> Option<R> {
    let (mut work, mut result) = (Some(work), None);
    if LENT.is_set() {
        LENT.with(|loan| loan.visit(ticket, &mut |deme| result = work.take().map(|work| work(deme))));
    }
    result
}

/// The way from a simulation's closures to Python.
#[derive(Default)]
pub struct Caller(Mutex<Calls>);

/// Held only during a step, because Python's collector cannot see into a simulation to break a cycle.
#[derive(Default)]
struct Calls {
    /// Takes a hook's position and a deme.
    dispatch: Option<Py<PyAny>>,
    exception: Option<PyErr>,
}

impl Caller {
    fn calls(&self) -> MutexGuard<'_, Calls> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets hooks run during `steps`. A hook's own exception takes the place of the error that it causes.
    pub fn during<R>(&self, dispatch: Py<PyAny>, steps: impl FnOnce() -> PyResult<R>) -> PyResult<R> {
        self.calls().dispatch = Some(dispatch);
        let outcome = steps();
        let calls = std::mem::take(&mut *self.calls());
        calls.exception.map_or(outcome, Err)
    }

    pub fn call(&self, position: usize, name: &'static str, deme: &mut natal::Deme) -> Result<(), String> {
        static TICKETS: AtomicU64 = AtomicU64::new(0);
        let ticket = TICKETS.fetch_add(1, Ordering::Relaxed);
        deme.begin(Culprit::Hook(name));
        Python::attach(|py| {
            let Some(dispatch) = self.calls().dispatch.as_ref().map(|dispatch| dispatch.clone_ref(py)) else {
                return Ok(());
            };
            let called =
                LENT.set(&mut (ticket, &mut *deme), || dispatch.call1(py, (position, Deme(Access::Lent(ticket)))));
            // If the deme refused an operation, its own message says more than the exception that ended the hook.
            let (Err(exception), Ok(())) = (called, deme.end()) else { return Ok(()) };
            let message = format!("it raised {exception}; `restart` begins again");
            self.calls().exception = Some(exception);
            Err(message)
        })
    }
}

/// The engine keeps a hook's name for ever, so each is stored once.
pub fn interned(name: String) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(name);
    name
}
