//! Long work without the GIL, which Ctrl-C can stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use natal::Error;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{RunError, raised};

/// How long a signal may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);
/// That of a main thread, on which the command line does the same work.
const STACK_BYTES: usize = 8 << 20;

pub fn threads_or_all(threads: Option<usize>) -> usize {
    threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Does `work` on another thread while this one looks out for signals.
///
/// The first exception from a signal's handler sets the flag, and is raised once the work has saved itself. A second
/// is raised at once, and leaves the work to end on its own.
pub fn supervised<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&AtomicBool) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let flag = Arc::clone(&interrupt);
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || _ = sender.send(work(&flag)))?;
    py.detach(move || {
        let mut signal = None;
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(outcome) => return signal.map_or_else(|| outcome.map_err(raised), Err),
                Err(RecvTimeoutError::Disconnected) => return Err(RunError::new_err("natal panicked, which is a bug")),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // A daemon thread may find the interpreter gone.
            if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
                if interrupt.swap(true, Ordering::Relaxed) {
                    return Err(exception);
                }
                signal = Some(exception);
            }
        }
    })
}

/// Calls `step` until it gives `false`, in `pool` or else on this thread. A signal is raised between two steps.
pub fn stepping(
    py: Python,
    pool: Option<&ThreadPool>,
    mut step: impl FnMut() -> Result<bool, Error> + Send,
) -> PyResult<()> {
    loop {
        let mut for_a_while = || {
            let started = Instant::now();
            while step()? {
                if started.elapsed() > PATIENCE {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        let goes_on = py.detach(|| match pool {
            Some(pool) => pool.install(for_a_while),
            None => for_a_while(),
        });
        if !goes_on.map_err(raised)? {
            return Ok(());
        }
        py.check_signals()?;
    }
}

/// A simulation's own threads. Those of rayon's global pool would be missing in a process made by `fork`.
pub fn pool(threads: usize) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| RunError::new_err(format!("cannot start threads ({cause}); try a lower `threads`")))
}

/// Takes a simulation. To wait for it would deadlock a hook that asks for its own.
pub fn unless_busy<T>(simulation: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    simulation.try_lock().map_err(|why| match why {
        TryLockError::WouldBlock => RunError::new_err(
            "the simulation is in the middle of a step; a hook can use only the deme that it is given",
        ),
        TryLockError::Poisoned(_) => RunError::new_err("natal panicked in this simulation, which is a bug"),
    })
}
