//! `report.html`, as the program writes it and as a browser shows it.
#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod checks;
mod folders;
mod runs;
mod sweeps;

use std::path::PathBuf;
use std::process::Command;

use support::{Outcome, Row, number, table};
use tempfile::TempDir;

/// Text that would end a script, run one, or fetch something, if it were taken for HTML.
const MARKUP: &str = "</script><img src=x onerror=console.error(1)><!--&amp;";

fn results(outcome: &Outcome) -> PathBuf {
    outcome.folder.path().join("out")
}

/// `natal report out`
fn report_again(folder: TempDir) -> Outcome {
    support::execute_in(Command::new(support::NATAL).args(["report", "out"]), folder)
}

/// `natal report` on a folder of these files.
fn report_of(files: &[(&str, String)]) -> Outcome {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir(folder.path().join("out")).unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join("out").join(name), text).unwrap();
    }
    report_again(folder)
}
