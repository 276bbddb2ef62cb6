//! A simulation as the drivers of many runs see it: with its records and its outcomes.

use std::io::{self, Read, Write};
use std::sync::Arc;

use natal_core::Error;
use natal_core::reactions::Model;
use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::job::Job;
use crate::replicates::player::{self, Sink, Station};
use crate::replicates::verdicts::Verdicts;
use crate::replicates::{Content, End, MapPlan};
use crate::stored;

/// Numbers in one message of individuals, so that a record of millions never waits in memory.
const CHUNK: usize = 1 << 15;

pub(crate) struct Player {
    simulation: Simulation,
    map: Option<MapPlan>,
    steps: u64,
    course: Course,
}

#[derive(Deserialize, Serialize)]
struct Course {
    /// The record that it is at, or on its way to.
    record: u64,
    has_arrived: bool,
    /// Whether that is an end between two regular records, to which a longer run never comes.
    is_past_fork: bool,
    verdicts: Verdicts,
}

impl Course {
    fn start(model: &Model) -> Self {
        Self { record: 0, has_arrived: true, is_past_fork: false, verdicts: Verdicts::new(&model.catalogue) }
    }
}

impl Player {
    pub fn new(job: &Job, model: Arc<Model>, is_serial: bool) -> Result<Self, Error> {
        Simulation::check_memory(&model)?;
        let course = Course::start(&model);
        Ok(Self {
            simulation: Simulation::blank(model, job.seed, is_serial),
            map: MapPlan::of(job),
            steps: job.steps(),
            course,
        })
    }

    /// A block's counts are those of its mean cell.
    fn frame(&self, plan: &MapPlan) -> Vec<f64> {
        let block = |block| {
            let (totals, cells) = (self.simulation.totals(plan.cells(block)), plan.cells(block).count() as f64);
            plan.layers.iter().map(move |&species| totals[species] / cells)
        };
        (0..plan.blocks()).flat_map(block).collect()
    }

    fn send_individuals(&self, sink: Sink) {
        let Simulation { model, state, .. } = &self.simulation;
        for species in 0..model.species.len() {
            let mut rows = Vec::new();
            for one in self.simulation.members(species).into_iter().flatten() {
                let [row, col] = match model.spec.record.unwrap {
                    true => [one.unwrapped_row as f64, one.unwrapped_col as f64],
                    false => [one.row as f64, one.col as f64],
                };
                rows.extend([one.id as f64, row, col, one.born].iter().chain(&one.attributes));
                if rows.len() >= CHUNK {
                    sink(state.time, Content::Individuals(species, std::mem::take(&mut rows)));
                }
            }
            if !rows.is_empty() {
                sink(state.time, Content::Individuals(species, rows));
            }
        }
    }
}

impl player::Player for Player {
    fn restart(&mut self, seed: u64, replicate: u64) -> Result<(), Error> {
        (self.simulation.seed, self.course) = (seed, Course::start(&self.simulation.model));
        self.simulation.restart(replicate)
    }

    fn station(&self) -> Option<Station> {
        let (number, times) = (self.course.record, &self.simulation.model.times);
        let station = Station { number, is_fork: number == times.last_shared(), is_last: number == times.last() };
        self.course.has_arrived.then_some(station)
    }

    fn look(&mut self, sink: Option<Sink>) {
        let (measures, model, time) = (self.measures(), &*self.simulation.model, self.time());
        let Course { record, ref mut verdicts, .. } = self.course;
        measures.iter().enumerate().for_each(|(species, &count)| verdicts.judge(species, count == 0.0, time));
        verdicts.judge_criteria(&model.catalogue, &measures, time);
        let Some(sink) = sink else { return };
        let counts = match model.records_cells() {
            true => (0..model.grid.cells()).flat_map(|cell| self.simulation.counts_in(cell)).copied().collect(),
            false => measures.clone(),
        };
        sink(time, Content::Record { counts, measures, by_deme: Vec::new() });
        if model.spec.record.individuals {
            self.send_individuals(sink);
        }
        let (is_first, is_last) = (self.simulation.state.replicate == 0, record == model.times.last());
        if let Some(plan) = self.map.as_ref().filter(|plan| is_first && (is_last || plan.keeps(record, record))) {
            sink(time, Content::Map(record, self.frame(plan)));
        }
    }

    fn advance(&mut self, _: Sink) -> Result<(), Error> {
        let (course, times) = (&mut self.course, self.simulation.model.times);
        course.record += u64::from(course.has_arrived);
        course.is_past_fork = course.record > times.last_shared();
        course.has_arrived = !self.simulation.step_towards(times.at(course.record))?;
        Ok(())
    }

    fn finish(&mut self, _: Sink) -> Result<End, Error> {
        let (steps, firings) = (self.simulation.steps(), self.simulation.firings());
        Ok(End { stop: None, outcomes: self.course.verdicts.times(), steps, firings })
    }

    fn time(&self) -> f64 {
        self.simulation.time()
    }

    fn progress(&self) -> u64 {
        (self.time() / self.simulation.model.until() * self.steps as f64) as u64
    }

    fn measures(&self) -> Vec<f64> {
        self.simulation.totals(0..self.simulation.model.grid.cells())
    }

    fn save(&self, sink: &mut dyn Write) -> io::Result<()> {
        stored::write(sink, &self.course)?;
        self.simulation.save(sink)
    }

    fn load(&mut self, source: &mut dyn Read) -> io::Result<bool> {
        let (course, model): (Course, _) = (stored::read(source)?, &self.simulation.model);
        let fits = course.verdicts.fits(&model.catalogue) && course.record <= model.times.last();
        let is_loaded = fits && self.simulation.load(source, course.is_past_fork)?;
        if is_loaded {
            self.course = course;
        }
        Ok(is_loaded)
    }
}
