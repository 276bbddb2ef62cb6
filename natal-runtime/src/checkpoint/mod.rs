//! The folder from which a run goes on: a log of all that its replicates have produced, and the state of those under way.
//!
//! Only what `index` names counts, and it is replaced at a stroke, so a kill or a full disk leaves the last checkpoint
//! good. Result files are not trusted: resuming writes them again from the log.

mod log;
mod replay;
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

use crate::stored;
use log::{Contents, Extent, Kind, Log};

/// An empty file that is there while the others are made or removed, so that a kill then leaves nothing "damaged".
const VOID: &str = "void";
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
    /// Starts one, in place of any that the folder has.
    pub fn create(folder: PathBuf, label: Label, document: &Document) -> Result<Self, Error> {
        Self::remove(&folder)?;
        let void = folder.join(VOID);
        let made = fs::create_dir_all(&folder).and_then(|()| fs::write(&void, []));
        made.map_err(|cause| Error::io("make the folder", &folder, cause))?;
        let mut log = Log::open(folder.join("records"), true)?;
        let scenario = scribe::compress(|sink| stored::write(sink, document));
        log.append(Kind::Scenario, 0, 0, 0.0, &scenario.map_err(|cause| Error::io("write", &log.path, cause))?)?;
        let index = Index { label, log: Extent::default(), states: BTreeMap::new(), files: 0 };
        let checkpoint = Self::new(folder, index, log, Contents::default());
        checkpoint.commit_books(&mut checkpoint.books(), checkpoint.every.is_some())?;
        fs::remove_file(&void).map_err(|cause| Error::io("remove", &void, cause))?;
        Ok(checkpoint)
    }

    /// Whether a folder has one.
    pub fn exists(folder: &Path) -> bool {
        fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) && !folder.join(VOID).exists()
    }

    /// Opens one and checks all its files, without changing any. It also gives the scenario as it was first run.
    pub fn open(folder: PathBuf) -> Result<(Self, Document), Error> {
        let (mut log, path) = (Log::open(folder.join("records"), false)?, folder.join("index"));
        let index: Index = stored::read(&mut &sealed::read(&path)?[..]).map_err(|why| damaged(&path, why))?;
        stored::ensure(index.files < u64::MAX / 2, "it counts too many files").map_err(|why| damaged(&path, why))?;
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
        _ = fs::write(folder.join(VOID), []);
        let states = Self::state_files(folder).into_iter().map(|(_, path)| path);
        for path in states.chain(["index", "index.partial", "records", VOID].map(|name| folder.join(name))) {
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

impl Books {
    fn forget(&mut self, replicate: u64) {
        self.outdated.extend(self.index.states.remove(&replicate).map(|saved| saved.file));
    }
}
