//! Refuses what cannot fit, before anything of its size is allocated.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, RefreshKind, System};

use crate::Error;
use crate::input::{Checked, Problem};

/// Asking the system takes longer than a small run.
const ALWAYS_FITS: f64 = 16e6;
/// A cap on address space also counts what the allocator sets aside for each thread and never uses.
const THREADS_ROOM: f64 = 256e6;

/// Checks that a run can have `bytes` more than the process has now. `advice` says how to need less.
pub fn check(bytes: f64, advice: impl FnOnce() -> String) -> Result<(), Error> {
    let Some(obstacle) = obstacle(bytes, THREADS_ROOM.min(4.0 * bytes)) else { return Ok(()) };
    Err(Error::input(format!("this run needs about {} of memory, and {obstacle}; {}", size(bytes), advice())))
}

/// The same for what is read or built before a run, at the key that asks for it.
pub(crate) fn afford(what: &str, bytes: f64, advice: &str) -> Checked<()> {
    let Some(obstacle) = obstacle(bytes, 0.0) else { return Ok(()) };
    Err(Problem::new(format!("{what} needs about {} of memory, and {obstacle}; {advice}", size(bytes))))
}

fn obstacle(bytes: f64, address_space: f64) -> Option<String> {
    if bytes < ALWAYS_FITS {
        return None;
    }
    match supply().and_then(|supply| supply.obstacle(bytes)) {
        None if std::hint::black_box(&mut Vec::<u8>::new())
            .try_reserve_exact((bytes + address_space) as usize)
            .is_err() =>
        {
            Some("this process may not have that much".to_owned())
        }
        obstacle => obstacle,
    }
}

struct Supply {
    installed: f64,
    /// The limit of the process's control group, as a container or a cluster's scheduler sets it.
    allowed: f64,
    used: f64,
}

fn supply() -> Option<Supply> {
    let ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
    let (mut system, own) = (System::new_with_specifics(ram).ok()?, sysinfo::get_current_pid().ok()?);
    let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, wanted);
    let (process, installed) = (system.process(own), system.total_memory());
    // The system's own answer is for the root group alone, which misses a job's limit on a cluster.
    let group = process.and_then(|process| process.cgroup_limits()).or_else(|| system.cgroup_limits());
    (installed > 0).then(|| Supply {
        installed: installed as f64,
        allowed: group.map_or(installed, |limits| limits.total_memory) as f64,
        used: process.map_or(0, |process| process.memory()) as f64,
    })
}

impl Supply {
    fn obstacle(&self, bytes: f64) -> Option<String> {
        let most = self.allowed.min(self.installed);
        let whose = if most < self.installed { "this job or container" } else { "this machine" };
        let used =
            if bytes <= most { format!(", of which natal already uses {}", size(self.used)) } else { String::new() };
        (bytes + self.used > most).then(|| format!("{whose} has {}{used}", size(most)))
    }
}

/// A number of bytes, as a person would say it.
pub fn size(bytes: f64) -> String {
    let (unit, name) =
        [(1e12, "TB"), (1e9, "GB"), (1e6, "MB")].into_iter().find(|&(unit, _)| bytes >= unit).unwrap_or((1e3, "kB"));
    format!("{:.*} {name}", usize::from(bytes < 10.0 * unit), bytes / unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lower_limit_counts_less_what_is_in_use() {
        let job = Supply { installed: 64e9, allowed: 2e9, used: 0.5e9 };
        assert_eq!(job.obstacle(1.4e9), None);
        assert_eq!(
            job.obstacle(1.6e9).unwrap(),
            "this job or container has 2.0 GB, of which natal already uses 500 MB"
        );
        assert_eq!(Supply { allowed: 9e18, ..job }.obstacle(65e9).unwrap(), "this machine has 64 GB");
    }
}
