use natal_core::deme::{Culprit, Deme, Halt, Moment, Outcome, Workspace};
use natal_core::geography::Space;
use natal_core::migration::Routes;
use natal_core::model::{Model, Selection, slot};
use natal_core::sampling::{Purpose, Stream, StreamKey};
use ndarray::ArrayView4;

use crate::lifecycle::Flow;
use crate::population::Population;
use crate::records;

/// All demes at once, as a hook with `event = "landscape"` sees them: once a tick, after migration and before the record.
///
/// A panmictic population is a landscape of one deme. A method that is given a deme which does not exist panics, which
/// ends the run with an error that names the hook.
#[derive(Debug)]
pub struct Landscape<'a> {
    moment: Moment<'a>,
    seed: u64,
    population: &'a mut Population,
    work: &'a mut Workspace,
    /// How many streams have been handed out in this tick.
    visits: &'a mut u64,
    stream: Option<Stream>,
}

impl<'a> Landscape<'a> {
    pub(crate) fn new(
        moment: Moment<'a>,
        seed: u64,
        population: &'a mut Population,
        work: &'a mut Workspace,
        visits: &'a mut u64,
    ) -> Self {
        Self { moment, seed, population, work, visits, stream: None }
    }

    /// The number of the tick that is ending. The first is 0.
    pub fn tick(&self) -> u64 {
        self.moment.tick
    }

    /// The number of the replicate that is running. The first is 0.
    pub fn replicate(&self) -> u64 {
        self.moment.replicate
    }

    /// The numbers of all demes.
    pub fn demes(&self) -> std::ops::Range<usize> {
        0..self.moment.model.space.demes()
    }

    /// The deme of the site with this name, if there is one.
    pub fn site(&self, name: &str) -> Option<usize> {
        self.moment.model.sites()?.find(name)
    }

    /// A deme's name, if the demes are sites.
    pub fn name(&self, deme: usize) -> Option<&'a str> {
        self.checked(deme).sites().map(|sites| sites.names()[deme].as_str())
    }

    /// Whether anyone can be in a deme. All can but the no-data cells of a raster, and to add anyone there is an error.
    pub fn is_habitable(&self, deme: usize) -> bool {
        self.checked(deme).is_habitable(deme)
    }

    /// The demes next to one: on a grid the habitable ones that share an edge with it, and otherwise those that it sends migrants to.
    pub fn neighbours(&self, deme: usize) -> Vec<usize> {
        let model = self.checked(deme);
        match (model.space, model.migration.as_ref().map(|migration| &migration.routes)) {
            (Space::Grid(grid), _) => {
                grid.neighbours(deme).into_iter().filter(|&other| model.is_habitable(other)).collect()
            }
            (_, Some(Routes::Network(network))) => network.links(deme).map(|(other, _)| other as usize).collect(),
            _ => Vec::new(),
        }
    }

    /// How many individuals of one deme are selected.
    pub fn count(&self, deme: usize, selection: &Selection) -> f64 {
        records::count(self.checked(deme), self.population, deme, selection)
    }

    /// How many individuals are selected in all demes together.
    pub fn total(&self, selection: &Selection) -> f64 {
        self.demes().map(|deme| self.count(deme, selection)).sum()
    }

    /// The counts, as `[deme, sex, age, genotype]`.
    pub fn counts(&self) -> ArrayView4<'_, f64> {
        records::counts(self.moment.model, self.population)
    }

    /// Works on one deme, with all that a hook in that deme can do.
    pub fn in_deme<R>(&mut self, deme: usize, work: impl FnOnce(&mut Deme) -> R) -> R {
        self.checked(deme);
        let moment = Moment { key: self.next_key(), ..self.moment };
        let mut deme = Deme::new(&moment, deme, self.population.all().into_storage(deme), self.work);
        let result = work(&mut deme);
        _ = deme.end();
        if !moment.model.is_habitable(deme.index()) {
            if deme.counts().iter().any(|&count| count > 0.0) {
                deme.fail(
                    "nobody can live there, since a raster has no data for it; ask `is_habitable` first".to_owned(),
                );
            }
            let index = deme.index();
            let storage = self.population.all().into_storage(index);
            storage.cells.fill(0.0);
            storage.presence.fill(0);
        }
        result
    }

    /// A random stream of the landscape's own.
    pub fn rng(&mut self) -> &mut Stream {
        let stream = self.stream.take().unwrap_or_else(|| self.next_key().stream(0));
        self.stream.insert(stream)
    }

    /// Writes a row with this name and value to `values.csv`, under this tick and no deme.
    pub fn record(&mut self, name: &'static str, value: f64) {
        self.work.report.record_overall(self.moment.tick, name, value);
    }

    /// Ends the replicate with this tick.
    pub fn stop(&mut self) {
        self.work.report.stop(None);
    }

    fn next_key(&mut self) -> StreamKey {
        *self.visits += 1;
        StreamKey::new(self.seed, self.moment.replicate, self.moment.tick, Purpose::Landscape(*self.visits))
    }

    fn checked(&self, deme: usize) -> &'a Model {
        assert!(self.demes().contains(&deme), "there is no deme {deme}; they go from 0 to {}", self.demes().end - 1);
        self.moment.model
    }
}

/// For generated code.
#[doc(hidden)]
impl Landscape<'_> {
    /// The value of a slot of an expression; a parameter is read in the first habitable deme.
    pub fn variable(&mut self, slot: usize) -> f64 {
        if slot == slot::TICK {
            return self.moment.tick as f64;
        }
        let first = self.moment.model.geography.first_habitable();
        Deme::new(&self.moment, first, self.population.all().into_storage(first), self.work).variable(slot)
    }

    pub fn begin(&mut self, culprit: Culprit) {
        self.work.report.running = culprit;
    }

    /// Acts on what a hook returned.
    pub fn conclude(&mut self, result: Result<Flow, String>) -> Outcome {
        match result {
            Ok(Flow::Continue) => {}
            Ok(Flow::Stop) => self.stop(),
            Err(message) => self.work.report.fail(None, message),
        }
        if self.work.report.fault.is_some() { Err(Halt) } else { Ok(()) }
    }
}
