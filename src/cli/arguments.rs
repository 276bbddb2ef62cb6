use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::results::folder::Folder;
use crate::{Error, Scenario};

/// A forward-time simulator of populations and gene drives.
#[derive(Parser)]
#[command(name = "natal", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a scenario and write its counts
    #[command(after_help = "Examples:
  natal run drive.toml
  natal run drive.toml --out results/high --seed 7 --set inheritance.0.conversion=0.99")]
    Run(Run),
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
    /// Start a Rust crate with a scenario, a hook and the hook's test
    New(New),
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

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    /// The folder for the results [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace earlier results in that folder
    #[arg(long)]
    pub overwrite: bool,
    /// The seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// How many threads to use; the results are the same at any number [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Run {
    pub fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    /// Makes the results folder. Call it only once the input has passed every check.
    pub fn folder(&self) -> Result<Folder, Error> {
        match &self.out {
            Some(path) => Folder::at(path, self.overwrite),
            None => Folder::named_after(&self.input.scenario),
        }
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
