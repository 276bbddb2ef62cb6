//! The spatial wrapper: the same tick in every deme, in parallel, with what the demes report collected after the loop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use natal_core::deme::{Fault, Moment, Recorded, Report, Stop, Tally, Workspace, for_each_marked};
use natal_core::model::Model;
use natal_core::scenario::Event;

use crate::lifecycle::{Hooks, Ticker, Timing};
use crate::population::{Population, Slab, is_empty, slab_size};
use crate::workers::{hire, share};

/// The workers of the loop over demes.
#[derive(Debug, Default)]
pub(crate) struct Crew {
    workers: Vec<Worker>,
    /// The first deme of a slab, the number of a tally, and the slab's part of it.
    tallies: Vec<(usize, usize, Tally)>,
}

#[derive(Debug)]
struct Worker {
    work: Workspace,
    tallies: Vec<(usize, usize, Tally)>,
}

impl Worker {
    fn new(model: &Model) -> Self {
        let slabs = model.space.demes().div_ceil(slab_size(model.space.demes()));
        Self { work: Workspace::new(model), tallies: Vec::with_capacity(slabs * model.program.tallies()) }
    }
}

impl Crew {
    /// A workspace for work outside the parallel loop.
    pub fn workspace(&mut self, model: &Model) -> &mut Workspace {
        &mut hire(&mut self.workers, 1, || Worker::new(model))[0].work
    }

    /// Ticks every deme.
    pub fn tick(
        &mut self,
        threads: usize,
        moment: &Moment,
        ticker: &dyn Ticker,
        hooks: &Hooks,
        population: &mut Population,
    ) {
        let model = moment.model;
        // Only releases and hooks can bring an empty deme to life.
        let visits_empty = model.program.visits_empty(moment.tick)
            || hooks.any(|timing| !matches!(timing, Timing::Landscape | Timing::At(Event::Finish)));
        let failed = AtomicBool::new(false);
        // Slabs are taken in order and never abandoned, so the lowest deme that fails is always found.
        let slabs = population.slabs(slab_size(model.space.demes())).take_while(|_| !failed.load(Ordering::Relaxed));
        share(hire(&mut self.workers, threads, || Worker::new(model)), slabs, |Worker { work, tallies }, mut slab| {
            let mut current = slab.demes.start;
            let demes = if visits_empty { slab.demes.clone() } else { occupied_span(&mut slab) };
            let mut tick = |demes| ticker.tick(moment, hooks, &mut slab, demes, work, &mut current);
            let outcome = caught(|| match &model.geography.habitable {
                Some(habitable) => habitable.runs_within(demes).for_each(tick),
                None => tick(demes),
            });
            if let Err(message) = outcome {
                work.report.fail(Some(current), message);
            }
            let parts = work.report.tallies.iter_mut().enumerate();
            tallies.extend(parts.filter_map(|(number, part)| Some((slab.demes.start, number, part.take()?))));
            if work.report.fault.is_some() {
                failed.store(true, Ordering::Relaxed);
            }
        });
    }

    /// Takes what has been reported, as it would be had one worker run the demes in order.
    pub fn collect(&mut self, model: &Model, recorded: &mut Vec<Recorded>) -> Result<Option<Stop>, Fault> {
        let (before, mut stop, mut fault) = (recorded.len(), None::<Stop>, None::<Fault>);
        let mut sources = 0;
        for Worker { work, tallies } in &mut self.workers {
            let Report { stop: own_stop, fault: own_fault, recorded: rows, .. } = &mut work.report;
            stop = stop.into_iter().chain(own_stop.take()).min_by_key(|stop| stop.deme);
            if own_fault.is_some() {
                fault = fault.into_iter().chain(own_fault.take()).min_by_key(|fault| fault.deme);
            }
            sources += usize::from(!rows.is_empty());
            recorded.append(rows);
            self.tallies.append(tallies);
        }
        if sources > 1 {
            recorded[before..].sort_by_key(|row| row.deme);
        }
        let overall = self.judge_tallies(model);
        match fault {
            Some(fault) => {
                // How far other demes got before the failure was noticed depends on the threads.
                recorded.truncate(before);
                Err(fault)
            }
            None => Ok(stop.or(overall)),
        }
    }

    /// Visits each genotype that has been brought into a deme since the last call.
    pub(crate) fn take_arrivals(&mut self, mut visit: impl FnMut(usize)) {
        for Worker { work, .. } in &mut self.workers {
            for_each_marked(&work.arrivals, &mut visit);
            work.arrivals.fill(0);
        }
    }

    fn judge_tallies(&mut self, model: &Model) -> Option<Stop> {
        self.tallies.sort_unstable_by_key(|&(slab, number, _)| (number, slab));
        let culprit = self.tallies.chunk_by(|a, b| a.1 == b.1).find_map(|parts| {
            let (_, number, first) = parts[0];
            model.program.verdict(number, Tally { total: parts.iter().map(|(.., part)| part.total).sum(), ..first })
        });
        self.tallies.clear();
        culprit.map(|culprit| Stop { culprit, deme: None })
    }
}

/// From a slab's first deme that has anyone in it to its last.
fn occupied_span(slab: &mut Slab) -> std::ops::Range<usize> {
    let first = slab.next_occupied(slab.demes.start, slab.demes.end);
    let last = (first..slab.demes.end).rfind(|&deme| !is_empty(slab.storage(deme).presence));
    first..last.map_or(first, |last| last + 1)
}

/// Runs users' code, and turns its panic into a message.
pub(crate) fn caught<R>(work: impl FnOnce() -> R) -> Result<R, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text =
            payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref::<&str>().copied());
        format!("it panicked: {}", text.unwrap_or("no message"))
    })
}
