//! The file of one shard. Each run is added as it ends, so a kill costs only those under way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::Shard;
use super::store::{Frames, damaged, frame, preamble};
use crate::Error;

/// The first frame: the identity of the plan, and the shard's number and count.
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
pub struct Head(u64, u64, u64);

impl Head {
    pub fn new(identity: u64, shard: Shard) -> Self {
        Self(identity, shard.number(), shard.count())
    }

    fn check(self, found: Self, path: &Path) -> Result<(), Error> {
        let fault = match found {
            _ if found == self => return Ok(()),
            Self(identity, ..) if identity != self.0 => "is from another sweep than the plan beside it".to_owned(),
            Self(_, number, count) => format!("holds shard {number}/{count}, which is not what its name says"),
        };
        Err(Error::input(format!("{} {fault}; remove it, and run shard {}/{} again", path.display(), self.1, self.2)))
    }
}

/// Every later frame: the number of a run, and its end or why it failed.
pub type Entry = (u64, Result<Ended, String>);

/// It is stored, so its fields may only be added to.
#[derive(Debug, Deserialize, Serialize)]
pub struct Ended {
    pub time: f64,
    /// The hook that stopped it.
    pub stop: Option<String>,
    /// For each of the plan's outcomes: when it was reached, infinity if never, and NaN if the point has none such.
    pub outcomes: Vec<f64>,
    /// For each of the plan's measures: its last value, or NaN.
    pub measures: Vec<f64>,
}

/// The runs that a file has: all before `next`, and the few that ended out of turn.
pub struct Done {
    pub next: u64,
    later: BTreeSet<u64>,
}

impl Done {
    pub fn contains(&self, run: u64) -> bool {
        run < self.next || self.later.contains(&run)
    }

    pub fn count_from(&self, first: u64) -> u64 {
        self.next - first + self.later.len() as u64
    }
}

/// A shard under way, which no other process can write meanwhile.
pub struct Journal {
    path: PathBuf,
    file: File,
    turn: Mutex<()>,
}

impl Journal {
    /// Opens or makes one, and drops whatever a kill has left half written.
    pub fn open(path: PathBuf, head: Head, first: u64) -> Result<(Self, Done), Error> {
        let cannot_write = |cause: io::Error| Error::io("write", &path, cause);
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(&path).map_err(cannot_write)?;
        // A file system without locks is let pass: many of those on clusters have none.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(crate::results::folder::in_use(&path));
        }
        let (mut frames, mut done) = (Frames::new(&file, &path)?, Done { next: first, later: BTreeSet::new() });
        let found = frames.next::<Head>()?;
        if let Some(found) = found {
            head.check(found, &path)?;
            while let Some((run, _)) = frames.next::<Entry>()? {
                done.later.extend((run >= done.next).then_some(run));
                while done.later.remove(&done.next) {
                    done.next += 1;
                }
            }
        }
        let length = found.map_or(0, |_| frames.length);
        file.set_len(length).and_then(|()| file.seek(SeekFrom::Start(length))).map_err(cannot_write)?;
        if found.is_none() {
            frame(&head).and_then(|head| file.write_all(&[preamble(), head].concat())).map_err(cannot_write)?;
        }
        Ok((Self { path, file, turn: Mutex::new(()) }, done))
    }

    pub fn add(&self, entry: &Entry) -> Result<(), Error> {
        let written = frame(entry).and_then(|bytes| {
            let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
            (&self.file).write_all(&bytes)
        });
        written.map_err(|cause| Error::io("write", &self.path, cause))
    }

    /// Makes the runs so far outlast a loss of power.
    pub fn sync(&self) -> Result<(), Error> {
        self.file.sync_data().map_err(|cause| Error::io("write", &self.path, cause))
    }

    /// Gives it the name of a finished shard.
    pub fn finish(self, path: &Path) -> Result<(), Error> {
        self.sync()?;
        fs::rename(&self.path, path).map_err(|cause| Error::io("write", path, cause))
    }
}

/// Hands over each run of a finished shard, in order.
pub fn replay(
    path: &Path,
    head: Head,
    mut runs: Range<u64>,
    mut take: impl FnMut(Entry) -> Result<(), Error>,
) -> Result<(), Error> {
    let damaged = || damaged(path, &format!("remove it, and run shard {}/{} again", head.1, head.2));
    let (mut frames, mut early) = (Frames::open(path)?, BTreeMap::new());
    head.check(frames.next()?.ok_or_else(damaged)?, path)?;
    while !runs.is_empty() {
        let (run, result) = frames.next::<Entry>()?.ok_or_else(damaged)?;
        early.insert(run, result);
        while let Some(result) = early.remove(&runs.start).filter(|_| !runs.is_empty()) {
            take((runs.start, result))?;
            runs.start += 1;
        }
    }
    Ok(())
}
