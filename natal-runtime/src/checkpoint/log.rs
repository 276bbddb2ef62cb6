//! The file `records`, which is only ever appended to. The index says how much of it counts.
//!
//! An entry is five little-endian words (kind, replicate, sequence, run length and size) and then that many bytes. The
//! messages of a replicate come in chunks, numbered from 0; a chunk overrules those of its number and later ones.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::hash::Hasher;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use natal_core::Error;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_64;

use super::sealed::damaged;
use crate::stored::ensure;

const BUFFER_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The scenario with its data files. It comes first.
    Scenario,
    Chunk,
    /// A chunk with which the replicate ended, in a run of the entry's length.
    LastChunk,
    /// The state from which a longer run goes on, after as many chunks as its sequence says.
    Fork,
}

/// Where an entry's bytes are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    start: u64,
    size: u64,
}

/// How much of the file counts.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(super) struct Extent {
    bytes: u64,
    checksum: u64,
}

/// What the file has of one replicate.
#[derive(Debug, Default)]
pub(super) struct Past {
    pub chunks: Vec<Place>,
    /// The length of the run in which it ended.
    pub ended_at: Option<f64>,
    pub fork: Option<(usize, Place)>,
}

/// All that the file has.
#[derive(Debug, Default)]
pub(super) struct Contents {
    pub scenario: Option<Place>,
    pub replicates: HashMap<u64, Past>,
}

pub(super) struct Log {
    pub path: PathBuf,
    file: File,
    buffer: Vec<u8>,
    /// Of all entries, those in the buffer too.
    bytes: u64,
    hasher: XxHash3_64,
    /// After one failed write the file's end is unknown, so nothing more is written.
    failure: Option<Error>,
}

impl Log {
    /// Opens or makes the file, and locks it until this is dropped or the process ends.
    pub fn open(path: PathBuf, is_new: bool) -> Result<Self, Error> {
        let file = File::options().read(true).write(true).create(is_new).truncate(false).open(&path);
        let file = file.map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound if !is_new => damaged(&path, "the file is missing"),
            _ => Error::io("write", &path, cause),
        })?;
        refuse_if_locked(&file, &path)?;
        Ok(Self { path, file, buffer: Vec::new(), bytes: 0, hasher: XxHash3_64::new(), failure: None })
    }

    /// Reads and checks the part that counts. What is appended later overwrites the rest.
    pub fn scan(&mut self, extent: Extent) -> Result<Contents, Error> {
        let (mut source, mut contents) = (BufReader::with_capacity(BUFFER_BYTES, &self.file), Contents::default());
        let mut buffer = vec![0; BUFFER_BYTES];
        let mut scan = || -> io::Result<()> {
            while self.bytes < extent.bytes {
                let mut head = [[0; 8]; 5];
                source.read_exact(head.as_flattened_mut())?;
                self.hasher.write(head.as_flattened());
                let [kind, replicate, sequence, length, size] = head.map(u64::from_le_bytes);
                let place = Place { start: self.bytes + size_of_val(&head) as u64, size };
                self.bytes = place.start.saturating_add(size);
                ensure(self.bytes <= extent.bytes, "an entry has a wrong size")?;
                for start in (0..size).step_by(BUFFER_BYTES) {
                    let part = &mut buffer[..(size - start).min(BUFFER_BYTES as u64) as usize];
                    source.read_exact(part).map(|()| self.hasher.write(part))?;
                }
                contents.enter(kind, replicate, sequence as usize, f64::from_bits(length), place)?;
            }
            ensure(self.hasher.finish() == extent.checksum, "its checksum is wrong")
        };
        match scan() {
            Ok(()) => Ok(contents),
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Err(damaged(&self.path, "it is cut short")),
            Err(cause) => Err(damaged(&self.path, cause)),
        }
    }

    pub fn read(&mut self, place: Place) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; place.size as usize];
        let read = self.file.seek(SeekFrom::Start(place.start)).and_then(|_| self.file.read_exact(&mut bytes));
        read.map(|()| bytes).map_err(|cause| Error::io("read", &self.path, cause))
    }

    pub fn append(
        &mut self,
        kind: Kind,
        replicate: u64,
        sequence: usize,
        length: f64,
        bytes: &[u8],
    ) -> Result<(), Error> {
        let head =
            [kind as u64, replicate, sequence as u64, length.to_bits(), bytes.len() as u64].map(u64::to_le_bytes);
        for part in [head.as_flattened(), bytes] {
            self.hasher.write(part);
            self.buffer.extend_from_slice(part);
            self.bytes += part.len() as u64;
        }
        if self.buffer.len() >= BUFFER_BYTES { self.flush(false).map(drop) } else { Ok(()) }
    }

    /// Writes what is waiting, and says how much there now is.
    pub fn flush(&mut self, is_durable: bool) -> Result<Extent, Error> {
        let buffer = std::mem::take(&mut self.buffer);
        self.failure.clone().map_or(Ok(()), Err)?;
        let mut write = || {
            self.file.seek(SeekFrom::Start(self.bytes - buffer.len() as u64))?;
            self.file.write_all(&buffer)?;
            if is_durable { self.file.sync_data() } else { Ok(()) }
        };
        match write() {
            Ok(()) => Ok(Extent { bytes: self.bytes, checksum: self.hasher.finish() }),
            Err(cause) => Err(self.failure.insert(Error::io("write", &self.path, cause)).clone()),
        }
    }
}

/// A file system without locks is let pass: many of those on clusters have none.
pub(super) fn refuse_if_locked(file: &File, path: &Path) -> Result<(), Error> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::input(format!(
            "{} is in use by a run that is still going; wait for it or end it",
            path.display()
        ))),
        _ => Ok(()),
    }
}

impl Contents {
    fn enter(&mut self, kind: u64, replicate: u64, sequence: usize, length: f64, place: Place) -> io::Result<()> {
        if kind == Kind::Scenario as u64 {
            self.scenario = Some(place);
            return Ok(());
        }
        let past = self.replicates.entry(replicate).or_default();
        ensure(kind <= Kind::Fork as u64 && sequence <= past.chunks.len(), "an entry is out of order")?;
        past.chunks.truncate(sequence);
        past.ended_at = (kind == Kind::LastChunk as u64).then_some(length);
        if kind == Kind::Fork as u64 {
            past.fork = Some((sequence, place));
        } else {
            past.chunks.push(place);
            past.fork.take_if(|(chunks, _)| *chunks > sequence);
        }
        Ok(())
    }
}
