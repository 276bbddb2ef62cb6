//! The flags that several commands share.

use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::Args;
use natal_core::input::Document;

use super::terminal::warn;
use crate::results::folder::Folder;
use crate::run::Options;
use crate::{Error, Scenario};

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
        self.load_with([])
    }

    /// With the further changes that other flags stand for.
    pub fn load_with(&self, changes: impl IntoIterator<Item = String>) -> Result<Scenario, Error> {
        let mut scenario = Scenario::load(&self.scenario)?;
        self.set.iter().cloned().chain(changes).try_for_each(|change| scenario.document_mut().assign(&change))?;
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
    pub fn folder(&self, scenario: &Document) -> Result<Folder, Error> {
        match &self.out {
            Some(path) => Folder::at(path, self.overwrite, &scenario.data_paths()),
            None => {
                if self.overwrite {
                    warn("--overwrite has no effect without --out: the results go into a new folder");
                }
                Folder::named_after(scenario.path())
            }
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

/// How long to run.
#[derive(Args)]
pub struct Length {
    /// Run this many ticks in all, in place of run.ticks
    #[arg(long, value_name = "N")]
    ticks: Option<u64>,
    /// Run reactions to this time, in place of run.until
    #[arg(long, value_name = "TIME")]
    until: Option<f64>,
}

impl Length {
    /// As for `--set`.
    pub fn changes(&self) -> impl Iterator<Item = String> {
        let until = self.until.map(|until| format!("run.until={until:?}"));
        self.ticks.map(|ticks| format!("run.ticks={ticks}")).into_iter().chain(until)
    }
}

/// How much to run.
#[derive(Args)]
pub struct Size {
    #[command(flatten)]
    length: Length,
    /// Run this many replicates in all, in place of run.replicates
    #[arg(long, value_name = "N")]
    replicates: Option<u64>,
}

impl Size {
    /// As for `--set`.
    pub fn changes(&self) -> impl Iterator<Item = String> {
        self.length.changes().chain(self.replicates.map(|replicates| format!("run.replicates={replicates}")))
    }
}

#[derive(Args)]
pub struct Resume {
    /// The folder of the run or the sweep
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    #[command(flatten)]
    size: Size,
    /// The same, as in run.ticks=500; no other key can change
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// For the Python package: run the shards that have not been begun here, too
    #[arg(long, hide = true)]
    pub all_shards: bool,
    #[command(flatten)]
    pub manner: Manner,
}

impl Resume {
    pub fn folder(&self) -> Folder {
        Folder::of_earlier_run(&self.folder)
    }

    /// All that is to change, as for `--set`.
    pub fn changes(&self) -> Vec<String> {
        self.set.iter().cloned().chain(self.size.changes()).collect()
    }
}
