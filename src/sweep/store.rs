//! The folder `shards`: the plan, and a file for each shard that has been begun.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use natal_runtime::checkpoint::digest;
use natal_runtime::stored;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Shard;
use super::plan::Plan;
use crate::Error;
use crate::results::folder::Folder;

/// The version of the plan's and the shards' format that this release writes, and the newest that it reads.
const FORMAT: u32 = 1;
const MAGIC: &[u8; 12] = b"natal sweep\n";

pub struct Store(PathBuf);

pub struct ShardFile {
    pub shard: Shard,
    pub path: PathBuf,
    pub is_finished: bool,
}

impl Store {
    pub fn of(folder: &Folder) -> Self {
        Self(folder.shards())
    }

    pub fn has_plan(&self) -> bool {
        self.0.join("plan").exists()
    }

    /// Writes it at a stroke, unless there is one.
    pub fn put_plan(&self, plan: &Plan) -> Result<(), Error> {
        let path = self.0.join("plan");
        let write = || {
            fs::create_dir_all(&self.0)?;
            // Its name is unique, as other shards may be at the same; and it has a usual file's permissions.
            let mut draft = tempfile::Builder::new().prefix("plan.").make_in(&self.0, |path| File::create_new(path))?;
            draft.write_all(&[preamble(), frame(plan)?].concat())?;
            draft.as_file().sync_data()?;
            draft.persist_noclobber(&path).map(drop).map_err(|refusal| refusal.error)
        };
        write().map_err(|cause| Error::io("write", &path, cause))
    }

    pub fn plan(&self) -> Result<Plan, Error> {
        let path = self.0.join("plan");
        if !path.exists() {
            return Err(Error::input(format!(
                "there is no {}; name a folder that `natal sweep --shard` wrote",
                path.display()
            )));
        }
        Frames::open(&path)?.next()?.ok_or_else(|| damaged(&path, "restore it, or start anew with --overwrite"))
    }

    pub fn path(&self, shard: Shard, is_finished: bool) -> PathBuf {
        let ending = if is_finished { "runs" } else { "partial" };
        self.0.join(format!("{}-of-{}.{ending}", shard.number(), shard.count()))
    }

    /// In order. A shard that has both files counts as finished.
    pub fn shards(&self) -> Result<Vec<ShardFile>, Error> {
        let file = |path: PathBuf| {
            let (stem, ending) = path.file_name()?.to_str()?.split_once('.')?;
            let (shard, is_finished) = (stem.replace("-of-", "/").parse().ok()?, ending == "runs");
            (path == self.path(shard, is_finished)).then_some(ShardFile { shard, path, is_finished })
        };
        let entries = fs::read_dir(&self.0).map_err(|cause| Error::io("read", &self.0, cause))?;
        let mut files: Vec<ShardFile> = entries.flatten().filter_map(|entry| file(entry.path())).collect();
        files.sort_by_key(|file| (file.shard, !file.is_finished));
        files.dedup_by_key(|file| file.shard);
        Ok(files)
    }
}

/// How both kinds of file begin. Frames follow.
pub fn preamble() -> Vec<u8> {
    [&MAGIC[..], &FORMAT.to_le_bytes()].concat()
}

/// A value as CBOR, after its length and its checksum.
pub fn frame(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; 16];
    stored::write(&mut bytes, value)?;
    let head = [bytes.len() as u64 - 16, digest(&bytes[16..])].map(u64::to_le_bytes);
    bytes[..16].copy_from_slice(head.as_flattened());
    Ok(bytes)
}

pub fn damaged(path: &Path, advice: &str) -> Error {
    Error::input(format!("{} is damaged or cut short; {advice}", path.display()))
}

/// Reads the frames of a file, up to the first that is not whole.
pub struct Frames<R = File> {
    path: PathBuf,
    source: BufReader<R>,
    /// The bytes that have been found good.
    pub length: u64,
}

impl Frames {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::new(File::open(path).map_err(|cause| Error::io("read", path, cause))?, path)
    }
}

impl<R: Read> Frames<R> {
    pub fn new(source: R, path: &Path) -> Result<Self, Error> {
        let mut frames = Self { path: path.to_owned(), source: BufReader::new(source), length: 0 };
        let start = frames.bytes(preamble().len() as u64)?;
        let format = start.strip_prefix(MAGIC).and_then(|rest| rest.try_into().ok()).map(u32::from_le_bytes);
        if let Some(format) = format.filter(|&format| format > FORMAT) {
            return Err(Error::input(format!(
                "{} has sweep format {format}, and this natal reads format {FORMAT}; use a later natal",
                path.display()
            )));
        }
        frames.length = if format == Some(FORMAT) { start.len() as u64 } else { 0 };
        Ok(frames)
    }

    /// After `None`, it must not be called again.
    pub fn next<T: DeserializeOwned>(&mut self) -> Result<Option<T>, Error> {
        let head = self.bytes(16)?;
        let (&[length, checksum], 1..) = (head.as_chunks().0, self.length) else { return Ok(None) };
        let content = self.bytes(u64::from_le_bytes(length))?;
        let is_whole = [content.len() as u64, digest(&content)].map(u64::to_le_bytes) == [length, checksum];
        let value = is_whole.then(|| stored::read(&mut &content[..]).ok()).flatten();
        self.length += value.as_ref().map_or(0, |_| 16 + content.len() as u64);
        Ok(value)
    }

    /// Fewer at the end of the file.
    fn bytes(&mut self, count: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::with_capacity(count.min(4096) as usize);
        let read = (&mut self.source).take(count).read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|cause| Error::io("read", &self.path, cause))
    }
}
