//! `natal run` and `natal resume`

use std::path::Path;
use std::time::Instant;

use clap::Args;
use natal_runtime::job::{Engine, Job, Program};

use super::arguments::{Input, Manner, Output, Resume, Size};
use super::terminal::{note, quoted, say, warn};
use super::{interrupt, progress, story};
use crate::run::{Resumed, Run};
use crate::{Error, ErrorKind};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    size: Size,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The format of the large tables, in place of record.format
    #[arg(long, value_parser = ["csv", "parquet"], ignore_case = true)]
    format: Option<String>,
    #[command(flatten)]
    manner: Manner,
}

pub(super) fn run(arguments: &Arguments, program: Program) -> Result<(), Error> {
    let started = Instant::now();
    let mut scenario = arguments.input.load_with(arguments.size.changes())?;
    if let Some(format) = &arguments.format {
        scenario.set("record.format", format.to_lowercase())?;
    }
    let job = Job::new(&scenario, program, arguments.seed)?;
    let run = Run::start(job, arguments.manner.options(), || arguments.output.folder(scenario.document()))?;
    run.job.warnings().iter().for_each(warn);
    if run.job.is_seed_drawn {
        note(format_args!("Drew the seed {0}; repeat this run with --seed {0}.", run.job.seed));
    }
    complete(run, started)
}

pub(super) fn resume(arguments: &Resume, program: Program) -> Result<(), Error> {
    let (started, folder) = (Instant::now(), arguments.folder.display());
    let outcome = match Resumed::open(&arguments.folder, program, &arguments.changes(), arguments.manner.options())? {
        Resumed::GoesOn(run, warnings) => {
            warnings.iter().for_each(warn);
            complete(run, started)
        }
        Resumed::Repeats(run) => {
            note(format_args!(
                "{folder} has no checkpoint to go on from, so the run starts again, with the same seed."
            ));
            complete(run, started)
        }
        Resumed::Finished => {
            say(format_args!("The run in {folder} has finished. To extend it, give --ticks, --until or --replicates."));
            Ok(())
        }
    };
    if !arguments.changes().is_empty() && outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Run) {
        note("To have the smaller run back, resume with the --ticks, --until or --replicates that it had.");
    }
    outcome
}

fn complete(run: Run, started: Instant) -> Result<(), Error> {
    let (job, folder) = (run.job.clone(), run.folder.clone());
    let unit = if matches!(job.engine, Engine::Population(_)) { "ticks" } else { "parts" };
    let bar = progress::bar(job.steps().saturating_mul(job.replicates()), unit);
    let outcome = run.complete(&interrupt::flag(), &mut |steps| bar.set_position(steps));
    bar.finish_and_clear();
    let tally = outcome.inspect_err(|error| advise(error, folder.path()))?;
    story::tell(&job, &tally, started.elapsed().as_secs_f64());
    say(format_args!("Results are in {}: {}.", folder.path().display(), folder.contents().join(", ")));
    Ok(())
}

/// Says what is left of work that did not finish, and how to go on with it.
pub(super) fn advise(error: &Error, folder: &Path) {
    let command = format!("natal resume {}", quoted(folder));
    match error.kind() {
        ErrorKind::Interrupted => note(format_args!("Interrupted, and saved. To go on: {command}")),
        ErrorKind::Io => note(format_args!("The last checkpoint is good. Once that is mended: {command}")),
        _ => note(format_args!("The records so far are in {}.", folder.display())),
    }
}
