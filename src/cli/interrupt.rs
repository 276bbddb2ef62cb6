//! Ctrl-C, and the signal with which a cluster ends a job.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The exit status after either.
pub const STATUS: u8 = 130;

/// `timeout` and some schedulers send one signal twice, which must not count as two.
const ECHO: Duration = Duration::from_millis(200);

/// A flag that either sets. A second Ctrl-C ends the process at once.
pub fn flag() -> Arc<AtomicBool> {
    let [is_set, is_armed] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    // Where a handler is refused, the signal kills the process, which a checkpoint survives too.
    _ = flag::register_conditional_shutdown(SIGINT, STATUS.into(), Arc::clone(&is_armed));
    for signal in [SIGINT, SIGTERM] {
        _ = flag::register(signal, Arc::clone(&is_set));
    }
    let watched = Arc::clone(&is_set);
    _ = thread::Builder::new().spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            thread::sleep(ECHO);
        }
        thread::sleep(ECHO);
        is_armed.store(true, Ordering::Relaxed);
    });
    is_set
}
