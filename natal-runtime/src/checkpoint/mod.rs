//! The folder from which a run goes on: a log of all that its replicates have produced, and the state of those under way.
//!
//! Only what `index` names counts, and it is replaced at a stroke, so a kill or a full disk leaves the last checkpoint
//! good. Result files are not trusted: resuming writes them again from the log.

mod log;
mod scribe;
mod sealed;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use natal_core::Error;
use natal_core::input::Document;
pub(crate) use scribe::Scribe;
use sealed::damaged;
pub use sealed::{digest, replace};
use serde::{Deserialize, Serialize};

use crate::replicates::Message;
use crate::replicates::player::Player;
use crate::stored;
use log::{Contents, Extent, Kind, Log};

/// Ended replicates are made to count this often, even if nobody asked for checkpoints.
const PATIENCE: Duration = Duration::from_secs(2);
/// After the first replicate, a save that would follow another sooner than this is skipped. Thousands of short
/// replicates would otherwise spend their time waiting for the disk.
const REST: Duration = Duration::from_millis(50);

/// What a checkpoint is of. Its fields may only be added to.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Label {
    /// The version of natal that wrote it.
    pub version: String,
    /// A checksum of the program's file, if that could be read.
    pub build: Option<u64>,
    /// That of the hooks or the network.
    pub fingerprint: u64,
    /// A checksum of the scenario as resolved, without its length and its number of replicates.
    pub scenario: u64,
    /// The seed.
    pub seed: u64,
    /// The tick or time at which a replicate ends.
    pub length: f64,
    /// The number of replicates.
    pub replicates: u64,
    /// Stations between saves, if the user asked for them.
    pub every: Option<NonZeroU64>,
    /// Whether the run writes a report.
    pub has_report: bool,
}

#[derive(Debug, Deserialize, Serialize)]
struct Index {
    label: Label,
    log: Extent,
    states: BTreeMap<u64, Saved>,
    /// How many files of states there have been.
    files: u64,
}

/// The state of a replicate that is under way.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
struct Saved {
    file: u64,
    checksum: u64,
    /// How many chunks the replicate had logged.
    chunks: usize,
}

struct Books {
    index: Index,
    log: Log,
    /// Files of states that the index on disk may still name.
    outdated: Vec<u64>,
    committed_at: Instant,
}

/// An open checkpoint, which no other process can use meanwhile.
pub struct Checkpoint {
    folder: PathBuf,
    every: Option<NonZeroU64>,
    length: f64,
    past: Contents,
    books: Mutex<Books>,
}

impl Checkpoint {
    /// Starts one in a new folder.
    pub fn create(folder: PathBuf, label: Label, document: &Document) -> Result<Self, Error> {
        fs::create_dir_all(&folder).map_err(|cause| Error::io("make the folder", &folder, cause))?;
        let mut log = Log::open(folder.join("records"), true)?;
        let scenario = scribe::compress(|sink| stored::write(sink, document));
        log.append(Kind::Scenario, 0, 0, 0.0, &scenario.map_err(|cause| Error::io("write", &log.path, cause))?)?;
        let index = Index { label, log: Extent::default(), states: BTreeMap::new(), files: 0 };
        let checkpoint = Self::new(folder, index, log, Contents::default());
        checkpoint.commit_books(&mut checkpoint.books(), checkpoint.every.is_some()).map(|()| checkpoint)
    }

    /// Whether a folder has one.
    pub fn exists(folder: &Path) -> bool {
        fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some())
    }

    /// Opens one and checks all its files, without changing any. It also gives the scenario as it was first run.
    pub fn open(folder: PathBuf) -> Result<(Self, Document), Error> {
        let (mut log, path) = (Log::open(folder.join("records"), false)?, folder.join("index"));
        let index: Index = stored::read(&mut &sealed::read(&path)?[..]).map_err(|why| damaged(&path, why))?;
        let past = log.scan(index.log)?;
        let scenario = log.read(past.scenario.ok_or_else(|| damaged(&log.path, "it has no scenario"))?)?;
        let document = scribe::decompress(&scenario, stored::read).map_err(|why| damaged(&log.path, why))?;
        let checkpoint = Self::new(folder, index, log, past);
        for (replicate, saved) in &checkpoint.books().index.states {
            checkpoint.read_state(saved)?;
            if saved.chunks > checkpoint.past.replicates.get(replicate).map_or(0, |past| past.chunks.len()) {
                return Err(damaged(&path, "it names records that there are not"));
            }
        }
        Ok((checkpoint, document))
    }

    /// Removes the files of one, unless it is in use. Nothing else in the folder is touched.
    pub fn remove(folder: &Path) -> Result<(), Error> {
        let records = folder.join("records");
        File::open(&records).map_or(Ok(()), |file| log::refuse_if_locked(&file, &records))?;
        // The index goes first, so that what is left is never taken for a checkpoint.
        let states = Self::state_files(folder).into_iter().map(|(_, path)| path);
        for path in ["index", "index.partial", "records"].map(|name| folder.join(name)).into_iter().chain(states) {
            match fs::remove_file(&path) {
                Err(cause) if path.exists() => return Err(Error::io("remove", &path, cause)),
                _ => {}
            }
        }
        _ = fs::remove_dir(folder);
        Ok(())
    }

    fn new(folder: PathBuf, index: Index, log: Log, past: Contents) -> Self {
        let Label { every, length, .. } = index.label;
        let books = Books { index, log, outdated: Vec::new(), committed_at: Instant::now() };
        Self { folder, every, length, past, books: Mutex::new(books) }
    }

    /// What it is of.
    pub fn label(&self) -> Label {
        self.books().index.label.clone()
    }

    /// Takes the label of the run that goes on from it, which may be longer. It is stored at the next commit.
    pub fn relabel(&mut self, label: Label) {
        (self.every, self.length) = (label.every, label.length);
        let mut books = self.books();
        books.index.label = label;
        // A kill may have left states that the index never came to name.
        let named: Vec<u64> = books.index.states.values().map(|saved| saved.file).collect();
        for (_, path) in Self::state_files(&self.folder).iter().filter(|(file, _)| !named.contains(file)) {
            _ = fs::remove_file(path);
        }
    }

    /// Makes all that has been logged and saved count.
    pub fn commit(&self) -> Result<(), Error> {
        self.commit_books(&mut self.books(), true)
    }

    fn commit_books(&self, books: &mut Books, is_durable: bool) -> Result<(), Error> {
        books.index.log = books.log.flush(is_durable)?;
        let mut bytes = Vec::new();
        stored::write(&mut bytes, &books.index).expect("an index can be written to memory");
        sealed::write(&self.folder.join("index"), &bytes, is_durable)?;
        books.outdated.drain(..).for_each(|file| _ = fs::remove_file(self.state_path(file)));
        books.committed_at = Instant::now();
        Ok(())
    }

    fn books(&self) -> MutexGuard<'_, Books> {
        self.books.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn state_path(&self, file: u64) -> PathBuf {
        self.folder.join(format!("state-{file}"))
    }

    fn state_files(folder: &Path) -> Vec<(u64, PathBuf)> {
        let number = |name: &str| name.strip_prefix("state-")?.trim_end_matches(".partial").parse().ok();
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| Some((number(entry.file_name().to_str()?)?, entry.path()))).collect()
    }

    fn read_state(&self, saved: &Saved) -> Result<Vec<u8>, Error> {
        let path = self.state_path(saved.file);
        let state = sealed::read(&path)?;
        if digest(&state) == saved.checksum { Ok(state) } else { Err(damaged(&path, "it belongs to another run")) }
    }
}

/// What the replicates do with it.
impl Checkpoint {
    /// How many chunks a replicate has, if it has ended in a run of this length.
    pub(crate) fn chunks_if_ended(&self, replicate: u64) -> Option<usize> {
        self.past
            .replicates
            .get(&replicate)
            .filter(|past| past.ended_at == Some(self.length))
            .map(|past| past.chunks.len())
    }

    /// The first replicate that would go on from a state.
    pub(crate) fn first_to_load(&self) -> Option<u64> {
        let forks = self.past.replicates.iter().filter(|(_, past)| past.fork.is_some()).map(|(replicate, _)| replicate);
        let books = self.books();
        books.index.states.keys().chain(forks).copied().filter(|&one| self.chunks_if_ended(one).is_none()).min()
    }

    /// Puts a restarted player into the replicate's latest state, and says how many chunks lead up to it.
    pub(crate) fn load(&self, replicate: u64, player: &mut dyn Player) -> Result<usize, Error> {
        let saved = self.books().index.states.get(&replicate).copied();
        let (chunks, state) = match (saved, self.past.replicates.get(&replicate).and_then(|past| past.fork)) {
            (Some(saved), _) => (saved.chunks, self.read_state(&saved)?),
            (None, Some((chunks, place))) => (chunks, self.books().log.read(place)?),
            (None, None) => return Ok(0),
        };
        let is_loaded = scribe::decompress(&state, |source| player.load(source)).map_err(|why| {
            Error::input(format!(
                "this program cannot read replicate {replicate} of the checkpoint {}: {why}; resume with the program \
                 that wrote it",
                self.folder.display()
            ))
        })?;
        if !is_loaded {
            self.books().forget(replicate);
        }
        Ok(if is_loaded { chunks } else { 0 })
    }

    pub(crate) fn read_chunk(&self, replicate: u64, chunk: usize) -> Result<Vec<Message>, Error> {
        let bytes = self.books().log.read(self.past.replicates[&replicate].chunks[chunk])?;
        scribe::messages(&bytes).map_err(|why| damaged(&self.folder.join("records"), why))
    }

    /// What logs a replicate's further messages, after this many chunks.
    pub(crate) fn scribe(&self, replicate: u64, chunks: usize) -> Scribe<'_> {
        Scribe::new(self, replicate, chunks)
    }

    fn is_rested(&self, replicate: u64) -> bool {
        replicate == 0 || self.books().committed_at.elapsed() >= REST
    }

    fn append(&self, kind: Kind, replicate: u64, sequence: usize, bytes: &[u8]) -> Result<(), Error> {
        let mut books = self.books();
        books.log.append(kind, replicate, sequence, self.length, bytes)?;
        if kind == Kind::Chunk {
            return Ok(());
        }
        books.forget(replicate);
        let patience = if self.every.is_some() { REST } else { PATIENCE };
        if books.committed_at.elapsed() >= patience { self.commit_books(&mut books, true) } else { Ok(()) }
    }

    fn save(&self, replicate: u64, chunks: usize, state: &[u8]) -> Result<(), Error> {
        let file = {
            let mut books = self.books();
            books.index.files += 1;
            books.index.files
        };
        sealed::write(&self.state_path(file), state, true)?;
        let (checksum, mut books) = (digest(state), self.books());
        books.forget(replicate);
        books.index.states.insert(replicate, Saved { file, checksum, chunks });
        self.commit_books(&mut books, true)
    }
}

impl Books {
    fn forget(&mut self, replicate: u64) {
        self.outdated.extend(self.index.states.remove(&replicate).map(|saved| saved.file));
    }
}
