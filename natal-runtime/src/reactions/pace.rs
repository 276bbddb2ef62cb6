//! The automatic step.

use natal_core::limits;
use natal_core::reactions::{Mobility, Model};

use super::react::Tally;

/// The share of a moving species that may take part in a reaction in one step.
const MOST_REACTING: f64 = 0.1;
/// Reactions shorten a step to no less than this share of what diffusion allows, or of the run. Hops are then so rare that their
/// timing hardly matters.
const SHORTEST: f64 = 0.01;
/// Where nothing moves, a step has about this many firings, and a hundred more for each cell, so that Ctrl-C is soon heeded.
const MOST_FIRINGS: f64 = 1e7;

/// The length of the next step, given the last one's (0 at the start), and the sums that it left.
pub(super) fn next_step(model: &Model, top_diffusion: f64, last: f64, tally: &Tally) -> f64 {
    let longest = Mobility::longest_step(top_diffusion, model.grid.spacing);
    let mut step = longest;
    if longest.is_finite() && model.reactions.count() > 0 {
        let mut reacting = vec![0.0; model.species.len()];
        for (reaction, propensity) in tally.propensities.iter().enumerate() {
            model.reactions.reads(reaction).iter().for_each(|&species| reacting[species] += propensity);
        }
        let moving = (0..model.species.len()).filter(|&which| model.species[which].moves() && reacting[which] > 0.0);
        let steps = moving.map(|which| MOST_REACTING * tally.counts[which].max(1.0) / reacting[which]);
        let scale = if model.until() > 0.0 { longest.min(model.until()) } else { longest };
        // Growing by doubling gives reactions that have yet to start the time to show.
        step = steps.fold(2.0 * last, f64::min).clamp(SHORTEST * scale, longest);
    } else if longest.is_infinite() {
        let rate: f64 = tally.propensities.iter().sum();
        // A higher rate either soon falls, or is refused by the cell, which must see the whole span for that.
        if rate > 0.0 && rate * model.spec.record.every <= limits::FIRINGS {
            step = (MOST_FIRINGS + 100.0 * model.grid.cells() as f64) / rate;
        }
    }
    step.min(model.spec.run.max_step.unwrap_or(f64::INFINITY))
}

/// Whether [`next_step`] depends on `run.until`.
pub(super) fn heeds_length(model: &Model, top_diffusion: f64) -> bool {
    let longest = Mobility::longest_step(top_diffusion, model.grid.spacing);
    longest.is_finite() && model.reactions.count() > 0 && model.until() < longest
}

/// How many equal parts of `duration` are each no longer than `longest`, but for rounding.
pub(super) fn parts(duration: f64, longest: f64) -> f64 {
    (duration / longest * (1.0 - 1e-9)).ceil().max(1.0)
}
