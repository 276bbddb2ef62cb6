//! The command line.

mod arguments;
mod check;
mod cross;
mod editors;
mod example;
mod interrupt;
mod merge;
mod new;
mod progress;
mod reactions;
mod report;
mod run;
mod story;
mod sweep;
mod terminal;
mod threshold;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use natal_runtime::job::Program;

use crate::{Error, ErrorKind, Lifecycle, Standard};
use arguments::{Arguments, Command};

/// The whole `natal` command line, with the hooks of `L` compiled in. Return its value from `main`.
///
/// The exit status is 0 on success, 2 for bad input, 130 after Ctrl-C and 1 for any other failure.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     natal::cli::<natal::Standard>()
/// }
/// ```
pub fn cli<L: Lifecycle>() -> ExitCode {
    main(Program::of_lifecycle::<L, Standard>(), std::env::args_os().collect()).into()
}

/// The whole `natal` command line, with the reactions of `N` compiled in. Return its value from `main`.
///
/// [`reactions!`](crate::reactions!) has an example.
pub fn network_cli<N: crate::reactions::Network>() -> ExitCode {
    main(Program::of_network::<N, Standard>(), std::env::args_os().collect()).into()
}

/// Carries out a command line, whose first word is the program's name, and returns the exit status.
pub fn main(program: Program, words: Vec<OsString>) -> u8 {
    let outcome: Result<(), Error> = match Arguments::parse_from(words).command {
        Command::Resume(arguments) if sweep::is_in(&arguments.folder) => sweep::resume(&arguments, program),
        Command::Resume(arguments) => run::resume(&arguments, program),
        Command::Run(arguments) => run::run(&arguments, program),
        Command::Sweep(arguments) => sweep::sweep(&arguments, program),
        Command::Shard(arguments) => sweep::shard(&arguments, program),
        Command::Merge(arguments) => merge::merge(&arguments),
        Command::Threshold(arguments) => threshold::threshold(&arguments, program),
        Command::Check(input) => check::check(&input, program),
        Command::Cross(arguments) => cross::cross(&arguments),
        Command::Report(arguments) => report::report(&arguments),
        Command::Example(arguments) => example::example(&arguments),
        Command::New(arguments) => new::create(&arguments),
        Command::Schema(arguments) => editors::schema(&arguments),
        Command::Completions(arguments) => editors::completions(&arguments),
    };
    let Err(error) = outcome else { return 0 };
    if error.kind() == ErrorKind::Interrupted {
        return interrupt::STATUS;
    }
    terminal::note(format_args!("error: {error}"));
    if error.kind() == ErrorKind::Input { 2 } else { 1 }
}
