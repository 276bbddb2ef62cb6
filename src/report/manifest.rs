//! What the report needs of `run.json`.

use std::fmt;

use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::rows::Writing;
use super::scenario::Scenario;

/// `run.json`
#[derive(Deserialize)]
pub struct Run {
    pub version: String,
    /// Absent in a folder from before there were summaries.
    pub engine: Option<Engine>,
    pub seed: u64,
    pub fingerprint: String,
    pub scenario: Scenario,
    pub map: Option<Shape>,
    #[serde(rename = "replicates")]
    pub endings: Endings,
    pub status: Status,
    pub error: Option<String>,
}

impl Run {
    pub fn engine(&self) -> Engine {
        self.engine.unwrap_or(if self.scenario.has_species() { Engine::Reactions } else { Engine::Population })
    }

    pub fn writing(&self) -> Writing {
        if self.status == Status::Finished { Writing::Finished } else { Writing::Cut }
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Engine {
    Population,
    Reactions,
}

impl Engine {
    /// The column that says when.
    pub fn clock(self) -> &'static str {
        match self {
            Self::Population => "tick",
            Self::Reactions => "time",
        }
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Finished,
    Failed,
    Interrupted,
    Unfinished,
}

/// What the map is a map of.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(tag = "shape", rename_all = "snake_case")]
pub enum Shape {
    Square(Grid),
    Hex(Grid),
    Sites,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Grid {
    pub rows: std::num::NonZeroU32,
    pub cols: std::num::NonZeroU32,
    pub block: std::num::NonZeroU32,
}

/// How the replicates ended, counted as they are read: there may be millions.
#[derive(Default)]
pub struct Endings {
    pub count: u64,
    pub stopped: u64,
    /// The first replicate that was stopped: by what, and after how many ticks.
    pub first_stop: Option<(String, u64)>,
    pub has_several_stoppers: bool,
}

#[derive(Deserialize)]
struct Ending {
    #[serde(default)]
    ticks: u64,
    by: Option<String>,
}

impl<'de> Deserialize<'de> for Endings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Endings {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list of replicates")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(Ending { ticks, by }) = list.next_element()? {
            self.count += 1;
            let Some(by) = by else { continue };
            self.stopped += 1;
            self.has_several_stoppers |= self.first_stop.as_ref().is_some_and(|(first, _)| *first != by);
            self.first_stop.get_or_insert((by, ticks));
        }
        Ok(self)
    }
}
