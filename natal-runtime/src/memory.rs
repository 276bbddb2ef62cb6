//! Refuses a run that cannot fit, before anything of its size is allocated.

use natal_core::Error;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Asking the system takes longer than a small run, and any machine has this much.
const ALWAYS_FITS: f64 = 128e6;

/// Checks that this process can have `bytes`. `advice` says how to need less.
pub fn check(bytes: f64, advice: impl FnOnce() -> String) -> Result<(), Error> {
    if bytes < ALWAYS_FITS {
        return Ok(());
    }
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()));
    let installed = system
        .map_or(0, |system| system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory))
        as f64;
    let obstacle = if installed > 0.0 && bytes > installed {
        format!("this machine has {}", size(installed))
    } else if std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes as usize).is_err() {
        "this process may not have that much".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::input(format!("this run needs about {} of memory, and {obstacle}; {}", size(bytes), advice())))
}

/// A number of bytes, as a person would say it.
pub fn size(bytes: f64) -> String {
    let (unit, name) =
        [(1e12, "TB"), (1e9, "GB"), (1e6, "MB")].into_iter().find(|&(unit, _)| bytes >= unit).unwrap_or((1e3, "kB"));
    format!("{:.*} {name}", usize::from(bytes < 10.0 * unit), bytes / unit)
}
