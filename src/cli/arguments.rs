use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};

use super::{merge, sweep, threshold};
use crate::results::folder::Folder;
use crate::run::Options;
use crate::{Error, Scenario};

/// A forward-time simulator of populations and gene drives.
#[derive(Parser)]
#[command(name = "natal", version)]
#[command(after_help = "To begin:
  natal example homing_suppression      writes homing_suppression.toml
  natal check homing_suppression.toml   says what it would run
  natal run homing_suppression.toml     writes tables and report.html under results/

`natal COMMAND --help` has examples of each command.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a scenario, and write its tables and its report
    #[command(after_help = "Examples:
  natal run drive.toml
  natal run drive.toml --out results/high --seed 7 --set inheritance.0.conversion=0.99")]
    Run(Run),
    /// Go on with a run or a sweep that was interrupted or killed, or extend a run that has finished
    #[command(after_help = "Examples:
  natal resume results/drive
  natal resume results/drive --ticks 2000")]
    Resume(Resume),
    /// Run a scenario at many values of some keys, and write tables and a report of the outcomes
    #[command(after_help = "Examples:
  natal sweep drive.toml --vary inheritance.0.conversion=0.5:1,n=21 --vary hook.0.count=100,200,500 --replicates 20
  natal sweep drive.toml --vary inheritance.0.conversion=0.5:1 --vary hook.0.count=10:1e4,log --hypercube 500
  natal sweep drive.toml --table rows.csv --seed 1 --out results/drive --shard 3/10")]
    Sweep(sweep::Arguments),
    /// Run one shard of a sweep from its plan
    #[command(hide = true)]
    Shard(sweep::OfPlan),
    /// Join the shards of a sweep into its tables and its report
    #[command(after_help = "Examples:
  natal merge results/drive
  natal merge part-* --out results/drive")]
    Merge(merge::Arguments),
    /// Find the value of one key at which an outcome reaches a probability
    #[command(after_help = "Examples:
  natal threshold release.toml --vary hook.0.count=0:5000 --outcome elimination --probability 0.9
  natal threshold drive.toml --vary initial.1.count=1:1000 --outcome fixation_Dr")]
    Threshold(threshold::Arguments),
    /// Check a scenario without running it: its genotypes, equilibrium, size and likely slips
    #[command(after_help = "Examples:
  natal check drive.toml
  natal check drive.toml --set space.rows=501 --set space.cols=501")]
    Check(Input),
    /// Show the gametes and the offspring of one cross
    #[command(after_help = "Examples:
  natal cross drive.toml 'WT|Dr' 'WT|WT'
  natal cross shredder.toml 'X|X' 'X|Shredder' --set inheritance.0.rate=0.8")]
    Cross(Cross),
    /// Write report.html again, from the files of a run or a sweep
    #[command(after_help = "Example:
  natal report results/drive")]
    Report(Report),
    /// List the built-in scenarios, or write one out
    #[command(after_help = "Examples:
  natal example
  natal example homing_suppression --out drive.toml")]
    Example(super::example::Arguments),
    /// Start a Rust crate with a scenario, a hook and the hook's test
    #[command(after_help = "Example:
  natal new my-model")]
    New(New),
    /// Print a JSON Schema, from which an editor completes keys and explains them
    #[command(after_help = "Example:
  natal schema > natal.schema.json
  and then, as a scenario's first line:  #:schema ./natal.schema.json")]
    Schema(super::editors::Schema),
    /// Print a script with which a shell completes commands and flags
    #[command(after_help = "Examples:
  source <(natal completions bash)
  natal completions fish > ~/.config/fish/completions/natal.fish")]
    Completions(super::editors::Completions),
}

/// A scenario file, and changes to it.
#[derive(Args)]
pub struct Input {
    /// The scenario file
    #[arg(value_name = "SCENARIO.toml")]
    pub scenario: PathBuf,
    /// Change a key, as in run.ticks=5 or inheritance.0.conversion=0.9; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

impl Input {
    pub fn load(&self) -> Result<Scenario, Error> {
        let mut scenario = Scenario::load(&self.scenario)?;
        self.set.iter().try_for_each(|assignment| scenario.document_mut().assign(assignment))?;
        Ok(scenario)
    }
}

/// Where results go.
#[derive(Args)]
pub struct Output {
    /// The folder for the results [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace earlier results in that folder
    #[arg(long)]
    pub overwrite: bool,
}

impl Output {
    /// Makes the results folder. Call it only once the input has passed every check.
    pub fn folder(&self, scenario: &Path) -> Result<Folder, Error> {
        match &self.out {
            Some(path) => Folder::at(path, self.overwrite),
            None => Folder::named_after(scenario),
        }
    }
}

#[derive(Args)]
pub struct Threads {
    /// How many threads to use; the results are the same at any number [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

/// How to run, in ways that change no table.
#[derive(Args)]
pub struct Manner {
    #[command(flatten)]
    threads: Threads,
    /// Save into DIR/checkpoint every N ticks, or N records of reactions, and keep it when the run ends
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    checkpoint_every: Option<u64>,
    /// Write no report.html
    #[arg(long)]
    no_report: bool,
}

impl Manner {
    pub fn options(&self) -> Options {
        let checkpoint_every = self.checkpoint_every.and_then(NonZeroU64::new);
        Options { threads: self.threads.count(), checkpoint_every, has_report: !self.no_report }
    }
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub output: Output,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The format of the large tables, in place of record.format
    #[arg(long, value_parser = ["csv", "parquet"], ignore_case = true)]
    pub format: Option<String>,
    #[command(flatten)]
    pub manner: Manner,
}

#[derive(Args)]
pub struct Resume {
    /// The folder of the run or the sweep
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Go on to this many ticks in all
    #[arg(long, value_name = "N")]
    ticks: Option<u64>,
    /// Go on to this time, for reactions
    #[arg(long, value_name = "TIME")]
    until: Option<f64>,
    /// Go on to this many replicates in all
    #[arg(long, value_name = "N")]
    replicates: Option<u64>,
    /// The same, as in run.ticks=500; no other key can change
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    pub manner: Manner,
}

impl Resume {
    /// All that is to change, as for `--set`.
    pub fn changes(&self) -> Vec<String> {
        let flags = [
            self.ticks.map(|ticks| format!("run.ticks={ticks}")),
            self.until.map(|until| format!("run.until={until:?}")),
            self.replicates.map(|replicates| format!("run.replicates={replicates}")),
        ];
        self.set.iter().cloned().chain(flags.into_iter().flatten()).collect()
    }
}

#[derive(Args)]
pub struct Cross {
    #[command(flatten)]
    pub input: Input,
    /// The mother's genotype, in quotes
    pub mother: String,
    /// The father's genotype, in quotes
    pub father: String,
}

#[derive(Args)]
pub struct Report {
    /// The folder of results
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
}

#[derive(Args)]
pub struct New {
    /// The new crate's folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Where the crate gets natal: a folder or a git URL [default: the source that this program was built from]
    #[arg(long, value_name = "PATH|URL")]
    pub natal: Option<String>,
}
