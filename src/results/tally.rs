//! What a run came to, in the few numbers that its closing lines give.

use natal_runtime::job::Job;
use natal_runtime::replicates::End;

/// Sums over the replicates that have ended.
#[derive(Clone, Debug)]
pub struct Tally {
    /// Their ticks, or their times.
    pub time: f64,
    pub firings: u64,
    /// Their last measures, in the order of the catalogue.
    pub measures: Vec<f64>,
    /// How many reached each outcome.
    pub reached: Vec<u64>,
    pub stopped: u64,
    /// The hook and the tick of the first that was stopped.
    pub first_stop: Option<(String, f64)>,
}

impl Tally {
    pub(super) fn new(job: &Job) -> Self {
        let catalogue = job.catalogue();
        let (measures, reached) = (vec![0.0; catalogue.measures.len()], vec![0; catalogue.outcomes.len()]);
        Self { time: 0.0, firings: 0, measures, reached, stopped: 0, first_stop: None }
    }

    pub(super) fn add(&mut self, time: f64, end: &End, measures: &[f64]) {
        self.time += time;
        self.firings += end.firings;
        self.measures.iter_mut().zip(measures).for_each(|(sum, value)| *sum += value);
        self.reached.iter_mut().zip(&end.outcomes).for_each(|(count, time)| *count += u64::from(time.is_some()));
        if let Some((hook, _)) = &end.stop {
            self.stopped += 1;
            self.first_stop.get_or_insert_with(|| (hook.clone(), time));
        }
    }
}
