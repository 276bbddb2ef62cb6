//! Ctrl-C, and the signal with which a cluster ends a job.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The exit status after either.
pub const STATUS: u8 = 130;

/// A flag that either sets. A second Ctrl-C ends the process at once.
pub fn flag() -> Arc<AtomicBool> {
    let is_set = Arc::new(AtomicBool::new(false));
    // Where a handler is refused, the signal kills the process, which a checkpoint survives too.
    _ = flag::register_conditional_shutdown(SIGINT, STATUS.into(), Arc::clone(&is_set));
    for signal in [SIGINT, SIGTERM] {
        _ = flag::register(signal, Arc::clone(&is_set));
    }
    is_set
}
