//! Words for people. Unlike `println!`, these do not panic when the reader has gone.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::Error;

/// A line of the command's result, on standard output.
pub fn say(line: impl Display) {
    _ = writeln!(std::io::stdout(), "{line}");
}

/// A file's worth of text on standard output, which is likely redirected, so that a full disk must not pass unseen.
pub fn print(text: &str) -> Result<(), Error> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Error::io("write", "the output".as_ref(), cause)),
        _ => Ok(()),
    }
}

/// A line of progress, a warning or an error, on standard error.
pub fn note(line: impl Display) {
    _ = writeln!(std::io::stderr(), "{line}");
}

/// A warning, on standard error.
pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// A path as it would be typed into a shell.
pub fn quoted(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-:".contains(letter));
    if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// "1 deme", "251,001 demes".
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(number), if number == 1 { "" } else { "s" })
}

/// A count to about six figures.
pub fn rounded(number: f64) -> String {
    match number {
        0.0 => "0".to_owned(),
        0.001..1000.0 => format!("{number:.3}").trim_end_matches('0').trim_end_matches('.').to_owned(),
        1000.0..1e15 => indicatif::HumanCount(number.round() as u64).to_string(),
        _ => format!("{number:.3e}"),
    }
}

/// Rows as indented lines of aligned columns: the first `labels` to the left, the others to the right.
pub fn say_table(rows: &[Vec<String>], labels: usize) {
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    for row in rows {
        let cell = |(column, (text, &width)): (usize, (&String, &usize))| {
            if column < labels { format!("  {text:width$}") } else { format!("  {text:>width$}") }
        };
        say(row.iter().zip(&widths).enumerate().map(cell).collect::<String>().trim_end());
    }
}
