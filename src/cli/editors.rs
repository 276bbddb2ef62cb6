//! `natal schema` and `natal completions`: help while typing.

use clap::{Args, CommandFactory, ValueEnum};
use clap_complete::Shell;
use natal_core::schema;

use super::arguments::Arguments;
use super::terminal::print;
use crate::Error;

#[derive(Args)]
pub struct Schema {
    /// The kind of file
    #[arg(value_enum, default_value_t, ignore_case = true)]
    kind: Kind,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Kind {
    #[default]
    Population,
    Reactions,
}

#[derive(Args)]
pub struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub(super) fn schema(arguments: &Schema) -> Result<(), Error> {
    let schema = match arguments.kind {
        Kind::Population => schema::of_population(),
        Kind::Reactions => schema::of_reactions(),
    };
    print(&format!("{:#}\n", schema.as_value()))
}

pub(super) fn completions(arguments: &Completions) -> Result<(), Error> {
    // Written to standard output directly, it would panic if the reader had gone.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Arguments::command(), "natal", &mut script);
    print(&String::from_utf8_lossy(&script))
}
