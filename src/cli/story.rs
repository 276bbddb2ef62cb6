//! The lines with which a run closes.

use natal_core::{model, reactions};
use natal_runtime::job::{Engine, Job};
use natal_runtime::statistics::interval;

use super::terminal::{rounded, say};
use crate::results::tally::Tally;
use crate::words::counted;

/// The most species whose final counts are given, and the most outcomes.
const MOST_LISTED: usize = 10;

pub(super) fn tell(job: &Job, tally: &Tally, seconds: f64) {
    let closing = format!("in {seconds:.2} s, with seed {}", job.seed);
    match &job.engine {
        Engine::Population(model) => tell_population(model, &title(job), tally, &closing),
        Engine::Reactions(model) => tell_reactions(model, &title(job), tally, &closing),
    }
    let (catalogue, all) = (job.catalogue(), job.replicates());
    let built_in = catalogue.outcomes.len() - catalogue.criteria.len();
    for (name, &reached) in catalogue.outcomes.iter().zip(&tally.reached).skip(built_in).take(MOST_LISTED) {
        let [low, high] = interval(reached, all).map(|bound| 100.0 * bound);
        match (all, reached) {
            (1, 0) => say(format_args!("\"{name}\" was not reached.")),
            (1, _) => say(format_args!("\"{name}\" was reached.")),
            _ => say(format_args!(
                "\"{name}\" was reached in {reached} of {all} (95% interval {low:.0}% to {high:.0}%)."
            )),
        }
    }
}

/// The scenario's name, or else its file.
pub(super) fn title(job: &Job) -> String {
    let name = match &job.engine {
        Engine::Population(model) => &model.spec.name,
        Engine::Reactions(model) => &model.spec.name,
    };
    name.as_ref().map_or_else(|| job.document().path().display().to_string(), |name| format!("\"{name}\""))
}

pub(super) fn lattice(model: &reactions::Model) -> String {
    match model.grid.size {
        [1, 1] => "one well-mixed cell".to_owned(),
        [cols, rows] => format!("{rows} × {cols} cells"),
    }
}

fn tell_population(model: &model::Model, title: &str, tally: &Tally, closing: &str) {
    let (replicates, demes) = (model.spec.run.replicates, model.space.demes() as u64);
    let place = if demes == 1 { "one population".to_owned() } else { counted(demes, "deme") };
    let (length, mean) = (counted(tally.time as u64, "tick"), rounded(tally.measures[0] / replicates as f64));
    let stop = tally.first_stop.as_ref();
    if replicates == 1 {
        say(format_args!("Ran {title}: {length} of {place} {closing}."));
        let stop = stop.map_or("It ended".to_owned(), |(hook, _)| format!("It was stopped by {hook}, and ended"));
        return say(format_args!("{stop} with {mean} individuals."));
    }
    say(format_args!("Ran {title}: {} of {place}, {length} in all, {closing}.", counted(replicates, "replicate")));
    let first = stop.map(|(hook, tick)| format!(" (the first by {hook}, after {})", counted(*tick as u64, "tick")));
    say(format_args!(
        "They ended with {mean} individuals on average; {} reached elimination, and hooks stopped {}{}.",
        tally.reached[0],
        tally.stopped,
        first.unwrap_or_default()
    ));
}

fn tell_reactions(model: &reactions::Model, title: &str, tally: &Tally, closing: &str) {
    let replicates = model.spec.run.replicates;
    say(format_args!(
        "Ran {title}: {} of {} to time {}, {} in all, {closing}.",
        counted(replicates, "replicate"),
        lattice(model),
        model.until(),
        counted(tally.firings, "firing")
    ));
    let ends = model.species.iter().zip(&tally.measures).take(MOST_LISTED);
    let ends = ends.map(|(species, total)| format!("{} = {}", species.name, rounded(total / replicates as f64)));
    let ends = ends.chain((model.species.len() > MOST_LISTED).then(|| "and others".to_owned()));
    let subject = if replicates == 1 { "It ended" } else { "On average they ended" };
    say(format_args!("{subject} with {}.", ends.collect::<Vec<_>>().join(", ")));
}
