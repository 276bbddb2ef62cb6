//! Writes one replicate into the checkpoint as it runs.

use std::io::{self, Read, Write};

use lz4_flex::frame::{FrameDecoder, FrameEncoder};
use natal_core::Error;

use super::Checkpoint;
use super::log::Kind;
use crate::replicates::Message;
use crate::replicates::player::{Player, Station};
use crate::stored;

/// Messages are compressed and logged in chunks of about this size.
const CHUNK_BYTES: usize = 1 << 18;

pub(crate) struct Scribe<'a> {
    checkpoint: &'a Checkpoint,
    replicate: u64,
    /// How many chunks the replicate has.
    chunks: usize,
    waiting: Vec<u8>,
    failure: Option<Error>,
}

impl<'a> Scribe<'a> {
    pub(super) fn new(checkpoint: &'a Checkpoint, replicate: u64, chunks: usize) -> Self {
        Self { checkpoint, replicate, chunks, waiting: Vec::new(), failure: None }
    }

    pub fn replicate(&self) -> u64 {
        self.replicate
    }

    /// Takes a message down. A failure comes out at the next [`Self::check`].
    pub fn note(&mut self, message: &Message) {
        // First, so that the message that ends a replicate is always in the chunk that says so.
        if self.waiting.len() >= CHUNK_BYTES {
            self.failure = self.log(Kind::Chunk).err();
        }
        stored::write(&mut self.waiting, message).expect("a message can be written to memory");
    }

    pub fn check(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Saves the state if that is due at this station.
    pub fn arrive(&mut self, station: Station, is_first: bool, player: &dyn Player) -> Result<(), Error> {
        let Some(every) = self.checkpoint.every else { return Ok(()) };
        if station.is_fork {
            let state = self.state(player)?;
            self.checkpoint.append(Kind::Fork, self.replicate, self.chunks, &state)
        } else if !is_first && station.number.is_multiple_of(every.get()) && self.checkpoint.is_rested(self.replicate) {
            self.save(player)
        } else {
            Ok(())
        }
    }

    /// Saves the state, and makes all that is logged count.
    pub fn save(&mut self, player: &dyn Player) -> Result<(), Error> {
        let state = self.state(player)?;
        self.checkpoint.save(self.replicate, self.chunks, &state)
    }

    pub fn end(&mut self) -> Result<(), Error> {
        self.log(Kind::LastChunk)
    }

    fn state(&mut self, player: &dyn Player) -> Result<Vec<u8>, Error> {
        if !self.waiting.is_empty() {
            self.log(Kind::Chunk)?;
        }
        let replicate = self.replicate;
        compress(|sink| player.save(sink))
            .map_err(|why| Error::system(format!("cannot save replicate {replicate}: {why}")))
    }

    fn log(&mut self, kind: Kind) -> Result<(), Error> {
        self.check()?;
        let chunk = lz4_flex::compress_prepend_size(&self.waiting);
        self.waiting.clear();
        self.chunks += 1;
        self.checkpoint.append(kind, self.replicate, self.chunks - 1, &chunk)
    }
}

pub(super) fn messages(chunk: &[u8]) -> io::Result<Vec<Message>> {
    let (size, block) = lz4_flex::block::uncompressed_size(chunk).map_err(io::Error::other)?;
    stored::ensure(size / 256 <= block.len(), "a chunk has a wrong size")?;
    let bytes = lz4_flex::decompress(block, size).map_err(io::Error::other)?;
    let mut rest = &bytes[..];
    std::iter::from_fn(|| (!rest.is_empty()).then(|| stored::read(&mut rest))).collect()
}

pub(super) fn compress(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<Vec<u8>> {
    let mut encoder = FrameEncoder::new(Vec::new());
    write(&mut encoder)?;
    Ok(encoder.finish()?)
}

pub(super) fn decompress<T>(bytes: &[u8], read: impl FnOnce(&mut dyn Read) -> io::Result<T>) -> io::Result<T> {
    read(&mut FrameDecoder::new(bytes))
}
