//! `natal report`

use std::path::PathBuf;

use clap::Args;

use super::terminal::{quoted, say};
use crate::results::folder::Folder;
use crate::{Error, report};

#[derive(Args)]
pub struct Arguments {
    /// The folder of results
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn report(arguments: &Arguments) -> Result<(), Error> {
    let folder = &arguments.folder;
    let results = Folder::of_earlier_run(folder);
    if results.is_finished_sweep() {
        report::write_sweep(folder)?;
    } else if folder.join("run.json").exists() {
        report::write(folder)?;
    } else if results.has_plan() {
        return Err(Error::input(format!(
            "this sweep has no tables yet; finish it with `natal resume {0}`, or join its shards with `natal merge {0}`",
            quoted(folder)
        )));
    } else {
        let fault = match (folder.is_dir(), folder.exists()) {
            (true, _) => "has no run.json or sweep.json",
            (false, true) => "is a file",
            (false, false) => "does not exist",
        };
        return Err(Error::input(format!(
            "{} {fault}; name a folder that `natal run` or `natal sweep` wrote",
            folder.display()
        )));
    }
    say(format_args!("Wrote {}; open it in a browser.", folder.join(report::FILE).display()));
    Ok(())
}
