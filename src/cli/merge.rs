//! `natal merge`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::terminal::{counted, say};
use crate::Error;
use crate::results::folder::Folder;
use crate::sweep::{self, Summary};

#[derive(Args)]
pub struct Arguments {
    /// The folders that the shards were written to
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder for the tables [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier results in that folder
    #[arg(long, requires = "out")]
    overwrite: bool,
    /// Write no report.html
    #[arg(long)]
    no_report: bool,
}

pub(super) fn merge(arguments: &Arguments) -> Result<(), Error> {
    let (started, Arguments { folders, out, overwrite, no_report }) = (Instant::now(), arguments);
    tell("Merged", &sweep::merge(folders, out.as_deref(), *overwrite, !no_report)?, started)
}

/// The lines with which a sweep closes. Failed points are an error, so that a script notices them.
pub(super) fn tell(verb: &str, summary: &Summary, started: Instant) -> Result<(), Error> {
    let Summary { folder, points, replicates, seed, failed, failures } = summary;
    let (size, seconds) = (counted(*replicates, "replicate"), started.elapsed().as_secs_f64());
    say(format_args!("{verb} {} of {size} in {seconds:.2} s, with seed {seed}.", counted(*points, "point")));
    say(format_args!("Results are in {}: {}.", folder.display(), Folder::of_earlier_run(folder).contents().join(", ")));
    if *failed == 0 {
        return Ok(());
    }
    Err(Error::run(format!(
        "{failed} of {} failed; the column `error` of points.csv has them all\n  {}",
        counted(*points, "point"),
        failures.join("\n  ")
    )))
}
