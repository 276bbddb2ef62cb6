//! The first two parts of a step: every cell reacts, and the lists of individuals follow.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use natal_core::input::Checked;
use natal_core::reactions::{Cell, Mobility, Model, Occasion, Witness};
use natal_core::sampling::{Sampling, Stream, StreamKey};

use super::Failure;
use super::bands::Bands;
use super::pool::Pool;
use super::reconcile::Changes;
use super::roster::{Company, Roster};
use crate::workers::{hire, share};

/// Sums over cells, as they stand after reacting.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub counts: Vec<f64>,
    pub propensities: Vec<f64>,
    pub fired: u64,
}

impl Tally {
    fn reset(&mut self, model: &Model) {
        for (sums, length) in
            [(&mut self.counts, model.species.len()), (&mut self.propensities, model.reactions.count())]
        {
            sums.clear();
            sums.resize(length, 0.0);
        }
        self.fired = 0;
    }

    #[inline]
    fn add(&mut self, counts: &[f64], propensities: &[f64], fired: u64) {
        self.counts.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        self.propensities.iter_mut().zip(propensities).for_each(|(sum, propensity)| *sum += propensity);
        self.fired += fired;
    }

    pub fn population(&self) -> f64 {
        self.counts.iter().sum()
    }
}

/// What one band leaves behind.
#[derive(Debug, Default)]
#[repr(align(128))]
struct Report {
    changes: Vec<Changes>,
    tally: Tally,
    failure: Option<Failure>,
}

#[derive(Debug)]
#[repr(align(128))]
struct Worker {
    cell: Cell,
    companies: Vec<Company>,
}

/// One pass over the lattice.
pub(super) struct Pass<'a> {
    pub model: &'a Model,
    pub bands: Bands,
    pub key: StreamKey,
    pub span: Range<f64>,
    /// Whether the cells are blank, and get their first particles now.
    pub is_start: bool,
}

/// Room to react in, kept from step to step.
#[derive(Debug, Default)]
pub(super) struct Reactors {
    workers: Vec<Worker>,
    reports: Vec<Report>,
    /// Of the last pass.
    pub tally: Tally,
}

impl Reactors {
    pub fn react(&mut self, pass: &Pass, cells: &mut [f64], pools: &mut [Option<Pool>]) -> Result<(), Failure> {
        let Pass { model, bands, .. } = *pass;
        let (width, species) = (cells.len() / bands.cells, model.species.len());
        let worker = || Worker { cell: Cell::new(model), companies: vec![Company::default(); species] };
        let report = || Report { changes: vec![Changes::default(); species], ..Report::default() };
        let reports = hire(&mut self.reports, bands.count(), report);
        // No band is begun once those before it have doomed the step, so an explosion is not paid for in every band.
        let population = AtomicU64::new(0);
        let items = bands.ranges().zip(cells.chunks_mut(bands.length * width)).zip(reports.iter_mut());
        let items = items.take_while(|_| population.load(Relaxed) as f64 <= model.max_population);
        share(hire(&mut self.workers, bands.workers, worker), items, |worker, ((range, cells), report)| {
            report.failure = worker.react(pass, range, cells, pools, report).err();
            let size = if report.failure.is_some() { model.max_population + 1.0 } else { report.tally.population() };
            population.fetch_add(size as u64, Relaxed);
        });
        let at_end = |problem| Failure { problem, time: pass.span.end, cell: None };
        self.tally.reset(model);
        for Report { tally, failure, .. } in reports.iter_mut() {
            failure.take().map_or(Ok(()), Err)?;
            self.tally.add(&tally.counts, &tally.propensities, tally.fired);
            if self.tally.population() > model.max_population {
                return Err(at_end(model.explosion()));
            }
        }
        for (which, (species, pool)) in model.species.iter().zip(pools).enumerate() {
            let (Some(tracking), Some(pool)) = (&species.tracking, pool) else { continue };
            let changes: Vec<&Changes> = reports.iter().map(|report| &report.changes[which]).collect();
            pool.reconcile(bands, &changes).map_err(|wanted| at_end(species.overflow(wanted as f64)))?;
            if let Some(first) = tracking.mobility_at() {
                let newborn = changes.iter().flat_map(|band| band.traits.chunks_exact(tracking.width()));
                let diffusions = newborn.filter_map(|traits| Some(Mobility::of(*traits[first..].first_chunk()?)));
                pool.top_diffusion = diffusions.map(|own| own.top_diffusion()).fold(pool.top_diffusion, f64::max);
            }
        }
        Ok(())
    }
}

impl Worker {
    fn react(
        &mut self,
        pass: &Pass,
        range: Range<usize>,
        states: &mut [f64],
        pools: &[Option<Pool>],
        Report { changes, tally, .. }: &mut Report,
    ) -> Result<(), Failure> {
        let (model, width) = (pass.model, states.len() / range.len());
        let mut roster = Roster::new(model, pools, changes, &mut self.companies);
        tally.reset(model);
        for (cell, state) in range.zip(states.chunks_exact_mut(width)) {
            let (mut stream, failure) =
                (pass.key.stream(cell), |problem, time| Failure { problem, time, cell: Some(cell) });
            if pass.is_start {
                populate(model, cell, state, &mut stream, &mut roster).map_err(|problem| failure(problem, 0.0))?;
            }
            let fired = self.cell.advance(model, cell, state, pass.span.clone(), stream, &mut roster);
            let fired = fired.map_err(|problem| failure(problem, self.cell.time()))?;
            tally.add(state, self.cell.propensities(), fired);
            if fired > 0 && tally.population() > model.max_population {
                return Err(Failure { problem: model.explosion(), time: pass.span.end, cell: None });
            }
        }
        Ok(())
    }
}

fn populate(model: &Model, cell: usize, state: &mut [f64], stream: &mut Stream, roster: &mut Roster) -> Checked<()> {
    for (which, species) in model.species.iter().enumerate() {
        let spread = Sampling::Stochastic.count(stream, species.initial(&model.grid, cell));
        state[which] = spread + model.placed.get(&(cell, which)).unwrap_or(&0.0);
        roster.notice(which, state[which], false, Occasion { grid: &model.grid, cell, time: 0.0, stream })?;
    }
    Ok(())
}
