//! `natal threshold`

use clap::Args;
use natal_runtime::job::Program;
use serde_json::json;

use super::arguments::{Input, Length, Threads};
use super::terminal::{note, print, say, warn};
use super::{interrupt, progress};
use crate::Error;
use crate::sweep::threshold::{Found, Probe, Question, Threshold, number_text};
use crate::sweep::{Progress, Work};
use crate::words::counted;

/// The version of what `--json` prints.
const FORMAT: u64 = 1;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The key and the range to search, as in hook.0.count=0:5000 or hook.0.count=1:1e6,log
    #[arg(long, value_name = "KEY=LOW:HIGH")]
    vary: String,
    /// elimination, fixation_ALLELE, loss_ALLELE, loss_SPECIES, or the name of an [[outcome]]
    #[arg(long, value_name = "NAME")]
    outcome: String,
    /// The probability that the outcome is to have
    #[arg(long, value_name = "P", default_value_t = 0.5)]
    probability: f64,
    #[command(flatten)]
    length: Length,
    /// Runs at each value that is tried; four times as many halve the interval [default: 200 or more]
    #[arg(long, value_name = "N")]
    replicates: Option<u64>,
    /// Stop at values this close together [default: a thousandth of the range; a millionth if deterministic]
    #[arg(long, value_name = "WIDTH")]
    tolerance: Option<f64>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    threads: Threads,
    /// Print the answer, and every value that was tried, as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn threshold(arguments: &Arguments, program: Program) -> Result<(), Error> {
    let &Arguments { ref input, ref vary, ref outcome, probability, replicates, tolerance, seed, .. } = arguments;
    let scenario = &input.load_with(arguments.length.changes())?;
    let question = Question { scenario, vary, outcome, probability, replicates, tolerance, seed };
    let threshold = Threshold::new(&question, program)?;
    threshold.warnings.iter().for_each(warn);
    if threshold.job.is_seed_drawn && !threshold.is_exact() {
        note(format_args!("Drew the seed {0}; repeat this search with --seed {0}.", threshold.job.seed));
    }
    let (bar, interrupt) = (progress::bar(threshold.replicates, "runs at this value"), interrupt::flag());
    let progress = &mut |progress: Progress| bar.set_position(progress.done);
    let mut work = Work { program, threads: arguments.threads.count(), interrupt: &interrupt, progress };
    let found = threshold.find(&mut work, &mut |&Probe { value, runs, reached }| {
        let seen = match (threshold.is_exact(), reached) {
            (true, 0) => "not reached".to_owned(),
            (true, _) => "reached".to_owned(),
            (false, _) => format!("reached in {reached} of {runs}"),
        };
        bar.suspend(|| note(format_args!("{} = {}: {seen}", threshold.key, number_text(value))));
        bar.reset();
    });
    bar.finish_and_clear();
    let found = found?;
    if found.is_inconsistent {
        warn("the probability crosses the target more than once; look at the whole curve with `natal sweep`");
    }
    if found.interval.contains(&None) {
        warn("an end of the range is too near the threshold to bound it; widen the range, or raise --replicates");
    }
    if arguments.json {
        return print_json(&question, &threshold, &found);
    }
    say_words(&question, &threshold, &found);
    Ok(())
}

fn print_json(question: &Question, threshold: &Threshold, found: &Found) -> Result<(), Error> {
    let answer = json!({
        "format": FORMAT,
        "key": threshold.key,
        "outcome": question.outcome,
        "probability": (!threshold.is_exact()).then_some(question.probability),
        "threshold": found.estimate,
        "low": found.interval[0],
        "high": found.interval[1],
        "direction": if found.is_rising { "rising" } else { "falling" },
        "seed": threshold.job.seed,
        "tried": found.probes,
    });
    print(&format!("{answer:#}\n"))
}

fn say_words(question: &Question, threshold: &Threshold, found: &Found) {
    let (Question { outcome, probability, .. }, key) = (question, threshold.key);
    let (estimate, side) = (number_text(found.estimate), if found.is_rising { "more" } else { "less" });
    let [low, high] = [(0, "below the range"), (1, "above the range")]
        .map(|(end, open)| found.interval[end].map_or(open.to_owned(), number_text));
    let runs = counted(found.probes.iter().map(|probe| probe.runs).sum(), "run");
    if !threshold.is_exact() {
        say(format_args!(
            "\"{outcome}\" has a probability of at least {probability} where {key} is {estimate} or {side}."
        ));
        let (values, seed) = (found.probes.len(), threshold.job.seed);
        return say(format_args!("95% interval: {low} to {high}, from {runs} at {values} values, with seed {seed}."));
    }
    say(format_args!("\"{outcome}\" is reached where {key} is {estimate} or {side}."));
    match low == high {
        true => say(format_args!("That is exact, from {runs} of a deterministic model.")),
        false => {
            say(format_args!("The threshold lies between {low} and {high}, from {runs} of a deterministic model."))
        }
    }
}
