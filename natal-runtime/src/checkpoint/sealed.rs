//! Small files that are replaced at a stroke and carry their kind, a format version and a checksum.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use natal_core::Error;
use twox_hash::XxHash3_64;

/// The version of the checkpoint format that this release writes, and the newest that it reads.
const FORMAT: u32 = 1;
const MAGIC: &[u8; 16] = b"natal checkpoint";

/// A checksum.
pub fn digest(bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot(bytes)
}

/// Replaces a file, or leaves it as it was. One that `is_durable` also outlasts a loss of power.
pub fn replace(path: &Path, parts: &[&[u8]], is_durable: bool) -> Result<(), Error> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(".partial");
    let write = || -> io::Result<()> {
        let mut file = File::create(&draft)?;
        parts.iter().try_for_each(|part| file.write_all(part))?;
        if is_durable {
            file.sync_data()?;
        }
        drop(file);
        fs::rename(&draft, path)?;
        if let Some(folder) = path.parent().filter(|_| is_durable) {
            // Not every system can open a folder, and those that cannot need no more.
            _ = File::open(folder).and_then(|folder| folder.sync_all());
        }
        Ok(())
    };
    write().map_err(|cause| {
        _ = fs::remove_file(&draft);
        Error::io("write", path, cause)
    })
}

pub(super) fn write(path: &Path, content: &[u8], is_durable: bool) -> Result<(), Error> {
    replace(path, &[MAGIC, &FORMAT.to_le_bytes(), &digest(content).to_le_bytes(), content], is_durable)
}

/// The content of a file that [`write`] wrote.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = fs::read(path).map_err(|cause| damaged(path, cause))?;
    let head = bytes.strip_prefix(MAGIC).and_then(|rest| {
        let (format, rest) = rest.split_first_chunk()?;
        let (checksum, content) = rest.split_first_chunk()?;
        Some((u32::from_le_bytes(*format), u64::from_le_bytes(*checksum) == digest(content), content.len()))
    });
    match head {
        None => Err(damaged(path, "it does not start as a checkpoint does")),
        Some((format, ..)) if format > FORMAT => Err(Error::input(format!(
            "{} has checkpoint format {format}, and this natal reads format {FORMAT}; use a later natal, unless the \
             file is damaged",
            path.display()
        ))),
        Some((FORMAT, true, length)) => Ok(bytes.split_off(bytes.len() - length)),
        Some(_) => Err(damaged(path, "its checksum is wrong")),
    }
}

pub(super) fn damaged(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "the checkpoint {} is damaged: {why}; restore it from a copy, or run the scenario again with its seed",
        path.display()
    ))
}
