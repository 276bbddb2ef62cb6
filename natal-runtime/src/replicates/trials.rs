//! Single runs whose end alone is wanted.

use std::sync::atomic::{AtomicBool, Ordering};

use natal_core::Error;

use super::End;
use super::player::{self, Player};
use crate::job::Job;

/// Runs one job again and again, with any seeds and without records.
pub struct Trials(Box<dyn Player>);

/// The end of one run.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    /// The tick or time that it reached.
    pub time: f64,
    /// Its stop and its outcomes.
    pub end: End,
    /// Its last measures, in the order of the catalogue.
    pub measures: Vec<f64>,
}

impl Trials {
    /// Checks that the hooks fit and takes the memory. Unless `is_serial`, a large space uses the current `rayon` pool.
    pub fn new(job: &Job, is_serial: bool) -> Result<Self, Error> {
        player::new(job, is_serial).map(Self)
    }

    /// Runs what replicate 0 would be with this seed. Once `interrupt` is set it gives up with an error of that kind.
    pub fn run(&mut self, seed: u64, interrupt: &AtomicBool) -> Result<Trial, Error> {
        let player = &mut *self.0;
        player.restart(seed, 0)?;
        loop {
            if let Some(station) = player.station() {
                player.look(None);
                if station.is_last {
                    let measures = player.measures();
                    return Ok(Trial { end: player.finish(&mut |_, _| {})?, time: player.time(), measures });
                }
            }
            if interrupt.load(Ordering::Relaxed) {
                return Err(Error::interrupted("interrupted"));
            }
            player.advance(&mut |_, _| {})?;
        }
    }
}
