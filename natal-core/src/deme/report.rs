//! What demes tell the loop that runs them: stops, faults, and values to record.

use std::fmt;

/// The tick cannot go on. The reason is in the [`Report`].
#[derive(Clone, Copy, Debug)]
pub struct Halt;

/// The result of a stage or a hook.
pub type Outcome = Result<(), Halt>;

/// What was running when something happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Culprit {
    /// The `[[initial]]` entries.
    #[default]
    Start,
    /// A stage, built in or the user's.
    Stage(&'static str),
    /// A compiled hook.
    Hook(&'static str),
    /// The `[[hook]]` entry at this position.
    Entry(usize),
    /// The closure that was added at this position.
    Closure(usize),
    /// A change made between ticks.
    Edit,
    /// The `[[release]]` entry at this position.
    Release(usize),
    /// The expression or series of a parameter.
    Parameter,
}

impl fmt::Display for Culprit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Start => write!(f, "the initial state"),
            Self::Stage(name) => write!(f, "stage `{name}`"),
            Self::Hook(name) => write!(f, "hook `{name}`"),
            Self::Entry(position) => write!(f, "hook.{position}"),
            Self::Closure(position) => write!(f, "closure {position}"),
            Self::Edit => write!(f, "an edit"),
            Self::Release(position) => write!(f, "release.{position}"),
            Self::Parameter => write!(f, "a parameter"),
        }
    }
}

/// A request to end the replicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    /// Who asked.
    pub culprit: Culprit,
    /// In which deme; none for the landscape as a whole.
    pub deme: Option<usize>,
}

/// Why the run cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What failed.
    pub culprit: Culprit,
    /// In which deme; none for the landscape as a whole.
    pub deme: Option<usize>,
    /// What it found.
    pub message: String,
}

/// A value that a hook recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recorded {
    /// The tick in which the hook ran.
    pub tick: u64,
    /// The deme, or `None` for a hook over the landscape. A panmictic population is deme 0.
    pub deme: Option<usize>,
    /// The name that the hook gave.
    pub name: &'static str,
    /// The value.
    pub value: f64,
}

/// The sum so far for a stop whose scope is all demes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tally {
    /// The selection's total.
    pub total: f64,
    /// The threshold, as the first deme to report evaluated it.
    pub threshold: f64,
}

/// What has happened in the demes that one worker has run in this tick.
#[derive(Debug, Default)]
pub struct Report {
    /// What runs now.
    pub running: Culprit,
    /// The first stop.
    pub stop: Option<Stop>,
    /// The first fault.
    pub fault: Option<Fault>,
    /// The values recorded, in order.
    pub recorded: Vec<Recorded>,
    /// For each stop whose scope is all demes, its sum.
    pub tallies: Vec<Option<Tally>>,
}

impl Report {
    /// Notes a stop by what is running.
    pub fn stop(&mut self, deme: Option<usize>) {
        self.stop.get_or_insert(Stop { culprit: self.running, deme });
    }

    /// Notes a fault in what is running.
    pub fn fail(&mut self, deme: Option<usize>, message: String) {
        self.fault.get_or_insert(Fault { culprit: self.running, deme, message });
    }

    /// Notes a value of the landscape as a whole.
    pub fn record_overall(&mut self, tick: u64, name: &'static str, value: f64) {
        if let Err(why) = self.record(Recorded { tick, deme: None, name, value }) {
            self.fail(None, why);
        }
    }

    pub(super) fn record(&mut self, row: Recorded) -> Result<(), String> {
        if !row.value.is_finite() {
            return Err(format!("the value to record as `{}` is {}; it must be a finite number", row.name, row.value));
        }
        self.recorded.push(row);
        Ok(())
    }
}
