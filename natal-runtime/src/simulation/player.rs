//! A simulation as the drivers of many runs see it: with its records and its outcomes.

use std::io::{self, Read, Write};
use std::sync::Arc;

use natal_core::Error;
use natal_core::input::IndexSet;
use natal_core::model::Model;
use natal_core::scenario::Axis;

use super::Simulation;
use super::survey::Survey;
use crate::job::Job;
use crate::records::{Layout, classes_of};
use crate::replicates::player::{self, Sink, Station};
use crate::replicates::verdicts::Verdicts;
use crate::replicates::{Content, End, MapPlan};
use crate::stored;
use crate::workers::share;

pub(crate) struct Player {
    simulation: Simulation,
    map: Option<MapPlan>,
    survey: Survey,
    verdicts: Verdicts,
    /// Whether nothing has happened since the restart, which then need not be repeated.
    is_fresh: bool,
}

impl Player {
    pub fn new(job: &Job, model: Arc<Model>, is_serial: bool) -> Result<Self, Error> {
        let mut simulation = Simulation::of_model(model, (job.program.lifecycle)(), job.seed)?;
        if is_serial {
            simulation.stay_on_one_thread();
        }
        let (survey, verdicts) = (Survey::new(&simulation.model), Verdicts::new(job.catalogue()));
        Ok(Self { simulation, map: MapPlan::of(job), survey, verdicts, is_fresh: true })
    }

    fn is_last(&self) -> bool {
        self.simulation.stop.is_some() || self.simulation.tick == self.simulation.model.spec.run.ticks
    }

    /// The counts of all demes together, by sex, age and genotype.
    fn classes(&self) -> Vec<f64> {
        let Simulation { model, population, .. } = &self.simulation;
        Layout::new(model, |axis| axis != Axis::Deme).sum(model, population, self.simulation.threads())
    }

    fn measures_of(&self, classes: &[f64]) -> Vec<f64> {
        let Simulation { model, population, .. } = &self.simulation;
        model.census.measure(model, classes, |demes| classes_of(model, population, demes.iter()))
    }

    /// The measures of each of some places, which are sets of demes. `keep` copies those that are wanted.
    fn measure_places<D: Iterator<Item = usize> + Clone>(
        &self,
        [places, width]: [usize; 2],
        demes: impl Fn(usize) -> D + Sync,
        keep: impl Fn(D, &[f64], &mut [f64]) + Sync,
    ) -> Vec<f64> {
        const AT_ONCE: usize = 256;
        let (model, population) = (&*self.simulation.model, &self.simulation.population);
        let mut values = vec![0.0; places * width];
        let parts = values.chunks_mut(AT_ONCE * width).zip((0..).step_by(AT_ONCE));
        share(&mut vec![(); self.simulation.threads()], parts, |(), (values, first)| {
            for (values, place) in values.chunks_mut(width).zip(first..) {
                let own =
                    |among: &IndexSet| classes_of(model, population, demes(place).filter(|&deme| among.contains(deme)));
                keep(
                    demes(place),
                    &model.census.measure(model, &classes_of(model, population, demes(place)), own),
                    values,
                );
            }
        });
        values
    }

    /// A block's count is that of its mean habitable cell, and NaN if it has none.
    fn frame(&self, plan: &MapPlan) -> Vec<f64> {
        let model = &*self.simulation.model;
        self.measure_places(
            [plan.blocks(), plan.layers.len()],
            |block| plan.cells(block),
            |cells, measures, layers| {
                layers.iter_mut().zip(&plan.layers).for_each(|(value, &measure)| *value = measures[measure]);
                layers[0] /= cells.filter(|&deme| model.is_habitable(deme)).count() as f64;
            },
        )
    }

    fn record(&self, classes: &[f64], measures: Vec<f64>) -> Content {
        let Simulation { model, population, .. } = &self.simulation;
        let layout = Layout::of(model);
        let counts = if model.records_by(Axis::Deme) {
            layout.sum(model, population, self.simulation.threads())
        } else {
            layout.pool(model.dimensions, classes)
        };
        let by_deme = if model.spec.record.per_deme {
            let shape = [model.space.demes(), measures.len()];
            self.measure_places(shape, std::iter::once, |_, measures, values| values.copy_from_slice(measures))
        } else {
            Vec::new()
        };
        Content::Record { counts, measures, by_deme }
    }

    fn send_values(&mut self, sink: Sink) {
        if !self.simulation.recorded.is_empty() {
            sink(self.simulation.tick as f64, Content::values(&self.simulation.take_recorded()));
        }
    }
}

impl player::Player for Player {
    fn restart(&mut self, seed: u64, replicate: u64) -> Result<(), Error> {
        if !(self.is_fresh && (self.simulation.seed, self.simulation.replicate) == (seed, replicate)) {
            (self.simulation.seed, self.is_fresh) = (seed, false);
            self.simulation.restart(replicate)?;
        }
        self.simulation.crew.take_arrivals(drop);
        self.survey.restart(&self.simulation.model, &self.simulation.population);
        (self.verdicts, self.is_fresh) = (Verdicts::new(&self.simulation.model.census.catalogue), true);
        Ok(())
    }

    fn station(&self) -> Option<Station> {
        Some(Station { number: self.simulation.tick, is_fork: self.is_last(), is_last: self.is_last() })
    }

    fn look(&mut self, sink: Option<Sink>) {
        let Simulation { model, population, tick, .. } = &self.simulation;
        let (time, every, catalogue) = (*tick as f64, model.spec.record.every, &model.census.catalogue);
        self.survey.judge(model, population, &mut self.verdicts, time);
        let sink = sink.filter(|_| self.is_last() || tick.is_multiple_of(every));
        if sink.is_none() && catalogue.criteria.is_empty() {
            return;
        }
        let classes = self.classes();
        let measures = self.measures_of(&classes);
        self.verdicts.judge_criteria(catalogue, &measures, time);
        let Some(sink) = sink else { return };
        sink(time, self.record(&classes, measures));
        let (record, is_first) = (tick.div_ceil(every), self.simulation.replicate == 0);
        if let Some(plan) = self.map.as_ref().filter(|plan| is_first && (self.is_last() || plan.keeps(record, record)))
        {
            sink(time, Content::Map(record, self.frame(plan)));
        }
    }

    fn advance(&mut self, sink: Sink) -> Result<(), Error> {
        self.is_fresh = false;
        self.simulation.step()?;
        let Simulation { model, crew, .. } = &mut self.simulation;
        crew.take_arrivals(|genotype| Survey::note_arrival(model, genotype, &mut self.verdicts));
        self.send_values(sink);
        Ok(())
    }

    fn finish(&mut self, sink: Sink) -> Result<End, Error> {
        self.is_fresh = false;
        self.simulation.finish().map(|_| self.send_values(sink))?;
        Ok(End { stop: self.simulation.stop.clone(), outcomes: self.verdicts.times(), ..End::default() })
    }

    fn time(&self) -> f64 {
        self.simulation.tick as f64
    }

    fn progress(&self) -> u64 {
        self.simulation.tick
    }

    fn measures(&self) -> Vec<f64> {
        self.measures_of(&self.classes())
    }

    fn save(&self, sink: &mut dyn Write) -> io::Result<()> {
        stored::write(sink, &self.verdicts)?;
        self.simulation.save(sink)
    }

    fn load(&mut self, source: &mut dyn Read) -> io::Result<bool> {
        let verdicts: Verdicts = stored::read(source)?;
        self.is_fresh = false;
        let is_loaded = verdicts.fits(&self.simulation.model.census.catalogue) && self.simulation.load(source)?;
        if is_loaded {
            self.verdicts = verdicts;
        }
        Ok(is_loaded)
    }
}
