//! What the replicates read from a checkpoint, and add to it.

use natal_core::Error;

use super::log::Kind;
use super::sealed::{self, damaged, digest};
use super::{Checkpoint, PATIENCE, REST, Saved, Scribe, scribe};
use crate::replicates::Message;
use crate::replicates::player::Player;
use crate::stored::ensure;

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

    pub(crate) fn read_chunk(
        &self,
        replicate: u64,
        chunk: usize,
        is_sound: impl Fn(&[Message]) -> bool,
    ) -> Result<Vec<Message>, Error> {
        let bytes = self.books().log.read(self.past.replicates[&replicate].chunks[chunk])?;
        let sound =
            |all: Vec<Message>| ensure(is_sound(&all), "it has records that this run cannot give").map(|()| all);
        scribe::messages(&bytes).and_then(sound).map_err(|why| damaged(&self.folder.join("records"), why))
    }

    /// What logs a replicate's further messages, after this many chunks.
    pub(crate) fn scribe(&self, replicate: u64, chunks: usize) -> Scribe<'_> {
        Scribe::new(self, replicate, chunks)
    }

    pub(super) fn is_rested(&self, replicate: u64) -> bool {
        replicate == 0 || self.books().committed_at.elapsed() >= REST
    }

    pub(super) fn append(&self, kind: Kind, replicate: u64, sequence: usize, bytes: &[u8]) -> Result<(), Error> {
        let mut books = self.books();
        books.log.append(kind, replicate, sequence, self.length, bytes)?;
        if kind == Kind::Chunk {
            return Ok(());
        }
        books.forget(replicate);
        let patience = if self.every.is_some() { REST } else { PATIENCE };
        if books.committed_at.elapsed() >= patience { self.commit_books(&mut books, true) } else { Ok(()) }
    }

    pub(super) fn save(&self, replicate: u64, chunks: usize, state: &[u8]) -> Result<(), Error> {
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
