//! The command line.

mod arguments;
mod check;
mod cross;
mod new;
mod progress;
mod reactions;
mod report;
mod run;
mod terminal;

use std::process::ExitCode;

use clap::Parser;
use natal_runtime::lifecycle::Compiled;

use crate::{Error, ErrorKind, Lifecycle};
use arguments::{Arguments, Command};

/// The whole `natal` command line, with the hooks of `L` compiled in. Return its value from `main`.
///
/// The exit status is 0 on success, 2 for bad input and 1 for any other failure.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     natal::cli::<natal::Standard>()
/// }
/// ```
pub fn cli<L: Lifecycle>() -> ExitCode {
    main(Program { lifecycle: L::compiled, fingerprint: L::FINGERPRINT, network: None })
}

/// The whole `natal` command line, with the reactions of `N` compiled in. Return its value from `main`.
///
/// [`reactions!`](crate::reactions!) has an example.
pub fn network_cli<N: crate::reactions::Network>() -> ExitCode {
    main(Program {
        lifecycle: crate::Standard::compiled,
        fingerprint: N::COMPILED.fingerprint,
        network: Some(N::COMPILED),
    })
}

/// The lifecycle that this program was built with.
#[derive(Clone, Copy)]
struct Program {
    lifecycle: fn() -> Compiled,
    fingerprint: u64,
    network: Option<&'static natal_core::reactions::Compiled>,
}

fn main(program: Program) -> ExitCode {
    let outcome: Result<(), Error> = match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments, program),
        Command::Check(input) => check::check(&input, program),
        Command::Cross(arguments) => cross::cross(&arguments),
        Command::Report(arguments) => report::report(&arguments),
        Command::New(arguments) => new::create(&arguments),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    terminal::note(format_args!("error: {error}"));
    ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
}
