//! Takes one replicate from wherever the checkpoint has it to its end.

use std::sync::atomic::{AtomicBool, Ordering};

use natal_core::Error;

use super::audit::Audit;
use super::player::Player;
use super::{Content, Message};
use crate::checkpoint::{Checkpoint, Scribe};
use crate::ordered::Outlet;

pub(super) struct Lane<'a> {
    pub player: Box<dyn Player>,
    pub checkpoint: &'a Checkpoint,
    pub audit: &'a Audit,
    pub interrupt: &'a AtomicBool,
    pub seed: u64,
    /// The steps of progress in a whole replicate.
    pub steps: u64,
}

impl Lane<'_> {
    pub fn run(&mut self, replicate: u64, outlet: &mut Outlet<Message>) -> Result<(), Error> {
        let (checkpoint, player) = (self.checkpoint, &mut *self.player);
        let ended = checkpoint.chunks_if_ended(replicate);
        let chunks = match ended {
            Some(chunks) => chunks,
            None => player.restart(self.seed, replicate).and_then(|()| checkpoint.load(replicate, player))?,
        };
        for chunk in 0..chunks {
            let is_sound = |all: &[Message]| self.audit.passes(all, replicate, chunk == 0, ended == Some(chunk + 1));
            for message in checkpoint.read_chunk(replicate, chunk, is_sound)? {
                let bytes = message.content.bytes();
                outlet.send(message, bytes);
            }
            if self.interrupt.load(Ordering::Relaxed) {
                return Err(Error::interrupted("interrupted"));
            } else if !outlet.advance(0) {
                return Ok(());
            }
        }
        let made = if ended.is_some() { 0 } else { self.play(&mut checkpoint.scribe(replicate, chunks), outlet)? };
        outlet.advance(self.steps - made);
        Ok(())
    }

    /// Returns the steps of progress that it has counted.
    fn play(&mut self, scribe: &mut Scribe, outlet: &mut Outlet<Message>) -> Result<u64, Error> {
        let (player, replicate, mut made) = (&mut *self.player, scribe.replicate(), 0);
        let send = |scribe: &mut Scribe, outlet: &mut Outlet<Message>, time, content: Content| {
            let (bytes, message) = (content.bytes(), Message { replicate, time, content });
            scribe.note(&message);
            outlet.send(message, bytes);
        };
        let mut is_first = true;
        loop {
            let goes_on = outlet.advance(player.progress() - std::mem::replace(&mut made, player.progress()));
            if self.interrupt.load(Ordering::Relaxed) {
                return scribe.save(player).and(Err(Error::interrupted("interrupted")));
            } else if !goes_on {
                return Ok(made);
            }
            if let Some(station) = player.station() {
                scribe.arrive(station, is_first, player)?;
                player.look(Some(&mut |time, content| send(scribe, outlet, time, content)));
                if station.is_last {
                    let end = player.finish(&mut |time, content| send(scribe, outlet, time, content))?;
                    send(scribe, outlet, player.time(), Content::Ended(end));
                    return scribe.end().map(|()| made);
                } else if is_first && replicate == 0 {
                    // The next record may be long in coming.
                    outlet.flush();
                }
            }
            is_first = false;
            player.advance(&mut |time, content| send(scribe, outlet, time, content))?;
            scribe.check()?;
        }
    }
}
