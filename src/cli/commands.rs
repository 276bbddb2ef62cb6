//! The commands, and the examples in their help.

use clap::{Parser, Subcommand};

use super::arguments::{Input, Resume};
use super::{cross, editors, example, merge, new, report, run, sweep, threshold};

/// A forward-time simulator of populations and gene drives.
#[derive(Parser)]
#[command(name = "natal", version)]
#[command(after_help = "To begin:
  natal example homing_suppression      writes homing_suppression.toml
  natal check homing_suppression.toml   says what it would run
  natal run homing_suppression.toml     writes tables and report.html under results/

`natal COMMAND --help` has examples of each command.")]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a scenario, and write its tables and its report
    #[command(after_help = "Examples:
  natal run drive.toml
  natal run drive.toml --out results/high --seed 7 --set inheritance.0.conversion=0.99")]
    Run(run::Arguments),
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
    Cross(cross::Arguments),
    /// Write report.html again, from the files of a run or a sweep
    #[command(after_help = "Example:
  natal report results/drive")]
    Report(report::Arguments),
    /// List the built-in scenarios, or write one out
    #[command(after_help = "Examples:
  natal example
  natal example homing_suppression --out drive.toml")]
    Example(example::Arguments),
    /// Start a Rust crate with a scenario, a hook and the hook's test
    #[command(after_help = "Example:
  natal new my-model")]
    New(new::Arguments),
    /// Print a JSON Schema, from which an editor completes keys and explains them
    #[command(after_help = "Example:
  natal schema > natal.schema.json
  and then, as a scenario's first line:  #:schema ./natal.schema.json")]
    Schema(editors::Schema),
    /// Print a script with which a shell completes commands and flags
    #[command(after_help = "Examples:
  source <(natal completions bash)
  natal completions fish > ~/.config/fish/completions/natal.fish")]
    Completions(editors::Completions),
}
