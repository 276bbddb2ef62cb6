//! The stock `natal` program: the command line, with no compiled hooks.

fn main() -> std::process::ExitCode {
    natal::cli::<natal::Standard>()
}
