//! `natal new`

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal::say;
use crate::Error;

const FILES: [(&str, &str); 4] = [
    ("Cargo.toml", include_str!("template/Cargo.toml.in")),
    ("scenario.toml", include_str!("template/scenario.toml")),
    ("src/main.rs", include_str!("template/main.rs.in")),
    (".gitignore", "/target\n/results\n"),
];

#[derive(Args)]
pub struct Arguments {
    /// The new crate's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Where the crate gets natal: a folder or a git URL [default: the source that this program was built from]
    #[arg(long, value_name = "PATH|URL")]
    natal: Option<String>,
}

pub(super) fn create(arguments: &Arguments) -> Result<(), Error> {
    let folder = &arguments.folder;
    if folder.exists() && !fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Error::input(format!("{} exists and is not an empty folder; name a new one", folder.display())));
    }
    let (name, (source, local)) = (crate_name(folder), source(arguments.natal.as_deref())?);
    fs::create_dir_all(folder.join("src")).map_err(|cause| Error::io("make the folder", folder, cause))?;
    for (file, template) in FILES {
        let (path, text) = (folder.join(file), template.replace("{{name}}", &name).replace("{{source}}", &source));
        fs::write(&path, text).map_err(|cause| Error::io("write", &path, cause))?;
    }
    // Starting from natal's own lock file gives the versions that it was tested with. Cargo does without one, too.
    if let Some(lock) = local.and_then(|natal| fs::read(natal.join("Cargo.lock")).ok()) {
        _ = fs::write(folder.join("Cargo.lock"), lock);
    }
    say(format_args!(
        "Made the crate `{name}`. Its hook is in src/main.rs. Next:\n\n    cd {}\n    cargo run --release -- run scenario.toml\n    cargo test",
        folder.display()
    ));
    Ok(())
}

/// The folder's name, made into one that cargo accepts.
fn crate_name(folder: &Path) -> String {
    const TAKEN: [&str; 12] =
        ["natal", "test", "std", "core", "alloc", "self", "crate", "super", "build", "deps", "examples", "incremental"];
    let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    let words = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = words
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-");
    let is_usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && !TAKEN.contains(&name.as_str())
        && !name.starts_with("natal-");
    if is_usable { name } else { format!("model-{name}").trim_end_matches('-').to_owned() }
}

/// The key of the dependency on natal, and its folder if it has one.
fn source(named: Option<&str>) -> Result<(String, Option<std::path::PathBuf>), Error> {
    // A JSON string is a TOML string too.
    let key = |key: &str, value: &str| format!("{key} = {}", serde_json::Value::from(value));
    if let Some(url) = named.filter(|source| source.contains("://")) {
        return Ok((key("git", url), None));
    }
    let path = Path::new(named.unwrap_or(env!("CARGO_MANIFEST_DIR")));
    match std::path::absolute(path) {
        Ok(path) if path.join("Cargo.toml").is_file() && path.join("src/macros").is_dir() => {
            Ok((key("path", &path.to_string_lossy()), Some(path)))
        }
        _ => Err(Error::input(format!(
            "natal's source is not in {}; name its folder or its git URL with --natal",
            path.display()
        ))),
    }
}
