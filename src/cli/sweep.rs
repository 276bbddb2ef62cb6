//! `natal sweep`, and `natal resume` on a sweep's folder

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::Args;
use indicatif::ProgressBar;
use natal_runtime::job::Program;
use serde_json::json;

use super::arguments::{Input, Length, Output, Resume, Threads};
use super::terminal::{note, quoted, say, warn};
use super::{interrupt, merge, progress};
use crate::sweep::{Progress, Request, Shard, Stage, Sweep, Work};
use crate::words::counted;
use crate::{Error, ErrorKind};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A key and its values: a list (0.5,0.9), or a range with both its ends (0:1,n=21 or 0:1,step=0.05 or
    /// 1:1e4,n=5,log). Several make a grid
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
    /// Take N points of a Latin hypercube in place of the grid; a range then needs only its ends
    #[arg(long, value_name = "N")]
    hypercube: Option<u64>,
    /// Take the points from a table, with a column for each key
    #[arg(long, value_name = "FILE.csv")]
    table: Option<PathBuf>,
    #[command(flatten)]
    length: Length,
    /// Runs at each point, in place of run.replicates
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    replicates: Option<u64>,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    output: Output,
    /// Make only the Ith of N parts of the runs, counted from 1, for `natal merge`
    #[arg(long, value_name = "I/N", requires = "out", conflicts_with_all = ["overwrite", "no_report"])]
    shard: Option<Shard>,
    #[command(flatten)]
    threads: Threads,
    /// Write no report.html
    #[arg(long)]
    no_report: bool,
    /// Check every point, write the plan for `natal shard`, and describe it as JSON
    #[arg(long, hide = true, conflicts_with = "shard")]
    plan_only: bool,
}

#[derive(Args)]
pub struct OfPlan {
    /// A folder that has shards/plan
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[arg(value_name = "I/N")]
    shard: Shard,
    #[command(flatten)]
    threads: Threads,
}

pub(super) fn sweep(arguments: &Arguments, program: Program) -> Result<(), Error> {
    let started = Instant::now();
    let Arguments { input, vary, table, hypercube, replicates, seed, output, .. } = arguments;
    let scenario = input.load_with(arguments.length.changes())?;
    if arguments.shard.is_some() && seed.is_none() && scenario.document().get("run.seed").is_none() {
        return Err(Error::input("--shard: all shards need the same seed; give --seed, or set run.seed"));
    }
    let request = Request {
        scenario,
        vary: vary.clone(),
        table: table.clone(),
        hypercube: *hypercube,
        replicates: *replicates,
        seed: *seed,
    };
    let desk = Desk::new(program, arguments.threads.count());
    let sweep = desk.work(|work| Sweep::start(&request, output.out.as_deref(), output.overwrite, work))?;
    sweep.warnings().iter().for_each(warn);
    if arguments.plan_only {
        let (points, replicates, runs, seed) = (sweep.points(), sweep.replicates(), sweep.runs(), sweep.seed());
        say(
            json!({ "points": points, "replicates": replicates, "runs": runs, "seed": seed, "shards": sweep.shards()? }),
        );
        return Ok(());
    } else if let Some(shard) = arguments.shard {
        return run_shards(&sweep, &[shard], &desk);
    }
    if sweep.is_continued() {
        note(format_args!("Going on with this sweep in {}.", sweep.folder().display()));
    }
    if sweep.is_seed_drawn() {
        note(format_args!("Drew the seed {0}; repeat this sweep with --seed {0}.", sweep.seed()));
    }
    complete(sweep, !arguments.no_report, &desk, started)
}

pub(super) fn shard(arguments: &OfPlan, program: Program) -> Result<(), Error> {
    let desk = Desk::new(program, arguments.threads.count());
    run_shards(&Sweep::open(&arguments.folder)?, &[arguments.shard], &desk)
}

pub(super) fn resume(arguments: &Resume, program: Program) -> Result<(), Error> {
    let (started, folder, options) = (Instant::now(), &arguments.folder, arguments.manner.options());
    if !arguments.changes().is_empty() || options.checkpoint_every.is_some() {
        return Err(Error::input(format!(
            "{} is a sweep, which can only go on as it was, and saves each run as it ends; give no flag but --threads \
             and --no-report",
            folder.display()
        )));
    } else if !arguments.folder().has_plan() {
        say(format_args!("The sweep in {} has finished.", folder.display()));
        return Ok(());
    }
    let (sweep, desk) = (Sweep::open(folder)?, Desk::new(program, options.threads));
    match sweep.begun()? {
        // The others are, or will be, somewhere else.
        shards if !arguments.all_shards && shards.first().is_some_and(|shard| shard.count() > shards.len() as u64) => {
            run_shards(&sweep, &shards, &desk)
        }
        _ => complete(sweep, options.has_report, &desk, started),
    }
}

fn complete(sweep: Sweep, has_report: bool, desk: &Desk, started: Instant) -> Result<(), Error> {
    let folder = sweep.folder().to_owned();
    let summary = desk.work(|work| sweep.complete(has_report, work)).inspect_err(|error| advise(error, &folder))?;
    merge::tell("Swept", &summary, started)
}

fn run_shards(sweep: &Sweep, shards: &[Shard], desk: &Desk) -> Result<(), Error> {
    for &shard in shards {
        let file = desk.work(|work| sweep.run_shard(shard, work)).inspect_err(|error| advise(error, sweep.folder()))?;
        let runs = shard.runs(sweep.runs());
        say(format_args!(
            "Shard {shard} has finished: {} in {}.",
            counted(runs.end - runs.start, "run"),
            file.display()
        ));
    }
    say(format_args!(
        "Once all shards have finished: natal merge {} (and any other folders that have some)",
        quoted(sweep.folder())
    ));
    Ok(())
}

fn advise(error: &Error, folder: &Path) {
    let advice = format!("give the same command again, or: natal resume {}", quoted(folder));
    match error.kind() {
        ErrorKind::Interrupted => note(format_args!("Interrupted; the finished runs are saved. To go on, {advice}")),
        ErrorKind::Io => note(format_args!("The finished runs are saved. Once files can be written, {advice}")),
        _ => {}
    }
}

/// The means of running at a terminal: Ctrl-C, and a progress bar.
struct Desk {
    program: Program,
    threads: usize,
    interrupt: Arc<AtomicBool>,
}

impl Desk {
    fn new(program: Program, threads: usize) -> Self {
        Self { program, threads, interrupt: interrupt::flag() }
    }

    fn work<T>(&self, task: impl FnOnce(&mut Work) -> T) -> T {
        let mut shown: Option<ProgressBar> = None;
        let progress = &mut |Progress { stage, done, total }| {
            let unit = if stage == Stage::Checking { "points checked" } else { "runs" };
            let bar = shown.get_or_insert_with(|| {
                let bar = progress::bar(total, unit).with_position(done);
                // Runs from an earlier sitting would make the rest seem quick.
                bar.reset_eta();
                bar
            });
            bar.set_position(done);
        };
        let result =
            task(&mut Work { program: self.program, threads: self.threads, interrupt: &self.interrupt, progress });
        shown.inspect(|bar| bar.finish_and_clear());
        result
    }
}
