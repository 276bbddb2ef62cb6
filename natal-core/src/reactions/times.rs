//! When records are taken.

use crate::input::{Checked, Problem};
use crate::limits;

/// The multiples of `record.every` before `run.until`, and then `run.until`.
#[derive(Clone, Copy, Debug)]
pub struct RecordTimes {
    /// `every` as a decimal fraction, so that three times 0.7 is the 2.1 that an event names.
    numerator: f64,
    denominator: f64,
    until: f64,
    last: u64,
}

impl RecordTimes {
    pub(super) fn new(every: f64, until: f64) -> Checked<Self> {
        if every <= 0.0 {
            return Err(Problem::at("record.every", format!("must be more than 0, found {every}")));
        }
        let intervals = (until / every * (1.0 - 1e-13)).ceil();
        if intervals > limits::STEPS {
            let message = format!("this takes more than {:e} records; raise record.every", limits::STEPS);
            return Err(Problem::at("run.until", message));
        }
        let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(20);
        let mut fractions = powers.map(|power: f64| ((every * power).round(), power));
        let (numerator, denominator) = fractions.find(|(above, below)| above / below == every).unwrap_or((every, 1.0));
        Ok(Self { numerator, denominator, until, last: intervals as u64 })
    }

    /// The number of the last record; the first is 0.
    pub fn last(&self) -> u64 {
        self.last
    }

    /// The last record that a longer run takes too.
    pub fn last_shared(&self) -> u64 {
        self.last - u64::from(self.last as f64 * self.numerator / self.denominator != self.until)
    }

    /// The time of a record.
    pub fn at(&self, record: u64) -> f64 {
        if record < self.last { record as f64 * self.numerator / self.denominator } else { self.until }
    }
}
