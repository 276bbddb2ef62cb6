//! Since when each outcome has held.

use natal_core::catalogue::Catalogue;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
enum Verdict {
    /// It has held from the start, so nothing has been reached: an allele that is yet to be released is not lost.
    Given,
    Open,
    Since(f64),
}

/// The standing of each outcome of a catalogue in one replicate.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Verdicts(Vec<Verdict>);

impl Verdicts {
    pub fn new(catalogue: &Catalogue) -> Self {
        let mut all = vec![Verdict::Given; catalogue.outcomes.len() - catalogue.criteria.len()];
        all.resize(catalogue.outcomes.len(), Verdict::Open);
        Self(all)
    }

    pub fn fits(&self, catalogue: &Catalogue) -> bool {
        self.0.len() == catalogue.outcomes.len()
    }

    #[inline]
    pub fn judge(&mut self, outcome: usize, holds: bool, time: f64) {
        match (self.0[outcome], holds) {
            (_, false) => self.0[outcome] = Verdict::Open,
            (Verdict::Open, true) => self.0[outcome] = Verdict::Since(time),
            _ => {}
        }
    }

    /// Notes that an outcome has not held all along, though it may have at each look.
    pub fn doubt(&mut self, outcome: usize) {
        if let Verdict::Given = self.0[outcome] {
            self.0[outcome] = Verdict::Open;
        }
    }

    /// Judges the user's own outcomes. One whose measure is undefined stays as it was.
    pub(crate) fn judge_criteria(&mut self, catalogue: &Catalogue, measures: &[f64], time: f64) {
        for (criterion, outcome) in catalogue.criteria.iter().zip(self.0.len() - catalogue.criteria.len()..) {
            criterion.holds(measures).into_iter().for_each(|holds| self.judge(outcome, holds, time));
        }
    }

    pub fn times(&self) -> Vec<Option<f64>> {
        self.0.iter().map(|verdict| if let Verdict::Since(time) = *verdict { Some(time) } else { None }).collect()
    }
}
