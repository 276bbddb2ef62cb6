//! What the drivers of many runs ask of an engine.

use std::io::{self, Read, Write};
use std::sync::Arc;

use natal_core::Error;

use super::{Content, End};
use crate::job::{Engine, Job};
use crate::{reactions, simulation};

/// Takes what a replicate produces, with the tick or time that it has reached.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(f64, Content);

/// A point at which a replicate is looked at: each tick of a population, each record of reactions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    /// From 0.
    pub number: u64,
    /// Whether a longer run parts from this one here.
    pub is_fork: bool,
    pub is_last: bool,
}

/// Plays one replicate after another: `look` at each station, `advance` between them, and `finish` after the last.
pub(crate) trait Player: Send {
    /// Goes to station 0.
    fn restart(&mut self, seed: u64, replicate: u64) -> Result<(), Error>;

    /// Where it is, unless it is between stations.
    fn station(&self) -> Option<Station>;

    /// Judges the outcomes, and sends a record if one is due and there is a sink.
    fn look(&mut self, sink: Option<Sink>);

    /// Makes a step that is short enough for a user to wait for.
    fn advance(&mut self, sink: Sink) -> Result<(), Error>;

    fn finish(&mut self, sink: Sink) -> Result<End, Error>;

    /// The tick or time that it has reached.
    fn time(&self) -> f64;

    /// How many of [`Job::steps`] it has made.
    fn progress(&self) -> u64;

    /// In the order of the catalogue.
    fn measures(&self) -> Vec<f64>;

    /// Writes all that is needed to go on. At a station, call it before `look`.
    fn save(&self, sink: &mut dyn Write) -> io::Result<()>;

    /// Goes on from what `save` wrote for this replicate, after a restart. `false` means that the state is not on this
    /// job's path, and that the replicate stays at its start.
    fn load(&mut self, source: &mut dyn Read) -> io::Result<bool>;
}

/// A player at the start of replicate 0. One that `is_serial` keeps to the calling thread.
pub(crate) fn new(job: &Job, is_serial: bool) -> Result<Box<dyn Player>, Error> {
    Ok(match &job.engine {
        Engine::Population(model) => Box::new(simulation::Player::new(job, Arc::clone(model), is_serial)?),
        Engine::Reactions(model) => Box::new(reactions::Player::new(job, Arc::clone(model), is_serial)?),
    })
}
