//! `natal report`

use super::arguments;
use super::terminal::{quoted, say};
use crate::sweep::Sweep;
use crate::{Error, report};

pub(super) fn report(arguments: &arguments::Report) -> Result<(), Error> {
    let folder = &arguments.folder;
    if folder.join("sweep.json").exists() {
        report::write_sweep(folder)?;
    } else if folder.join("run.json").exists() {
        report::write(folder)?;
    } else if Sweep::is_in(folder) {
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
