//! `natal check` on a reactions file.

use natal_core::reactions::{Mobility, Model};
use natal_runtime::job::Job;
use natal_runtime::replicates;

use super::story::{lattice, title};
use super::terminal::{rounded, say, warn};
use crate::words::counted;

pub(super) fn describe(job: &Job, model: &Model) {
    job.warnings().iter().for_each(warn);
    let tracked = model.species.iter().filter(|species| species.tracking.is_some()).count();
    say(format_args!("{} is a valid reactions file.", title(job)));
    say(format_args!(
        "It has {} species ({tracked} tracked), {} and {}, in {}.",
        model.species.len(),
        counted(model.reactions.count() as u64, "reaction"),
        counted(model.events() as u64, "event"),
        lattice(model)
    ));
    say(format_args!(
        "It runs {} to time {}, with {} each, and needs about {} of memory.",
        counted(model.spec.run.replicates, "replicate"),
        model.until(),
        counted(model.times.last() + 1, "record"),
        natal_runtime::memory::size(replicates::bytes(job).max(1e3))
    ));
    let cap = model.spec.run.max_step.unwrap_or(f64::INFINITY);
    let longest = Mobility::longest_step(model.top_diffusion, model.grid.spacing).min(cap);
    if !model.species.iter().any(|species| species.moves()) {
        say("Nothing moves, so the simulation is exact.");
    } else if longest.is_finite() {
        say(format_args!("No step is longer than {}.", rounded(longest)));
    }
}
