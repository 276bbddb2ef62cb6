//! A simulation between two ticks, as a checkpoint holds it. Streams are keyed by the tick, so there is no generator.

use std::io::{self, Read, Write};

use natal_core::deme::{Storage, for_each_marked};
use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::population::is_empty;
use crate::stored::{self, ensure};

/// Then come the marks and the parameters of all demes, the cells of those that have marks, and the hooks' state.
#[derive(Deserialize, Serialize)]
struct Head {
    tick: u64,
    stop: Option<(String, Option<usize>)>,
    /// The lengths of the population's three arrays.
    lengths: [usize; 3],
}

impl Simulation {
    fn lengths(&self) -> [usize; 3] {
        [self.population.presence.len(), self.population.own_values.len(), self.population.cells.len()]
    }

    pub(super) fn save(&self, sink: &mut dyn Write) -> io::Result<()> {
        stored::write(sink, &Head { tick: self.tick, stop: self.stop.clone(), lengths: self.lengths() })?;
        stored::write_words(sink, self.population.presence.iter().copied())?;
        stored::write_numbers(sink, &self.population.own_values)?;
        let demes = (0..self.model.space.demes()).map(|deme| self.population.read(deme));
        demes.filter(|(_, marks)| !is_empty(marks)).try_for_each(|(cells, _)| stored::write_numbers(sink, cells))?;
        self.compiled.ticker.save(self.model.space.demes(), sink)
    }

    /// `false`, with nothing changed, if the state is laid out in another way or lies past the run's end.
    pub(super) fn load(&mut self, source: &mut dyn Read) -> io::Result<bool> {
        let Head { tick, stop, lengths } = stored::read(source)?;
        if lengths != self.lengths() || tick > self.model.spec.run.ticks {
            return Ok(false);
        }
        (self.tick, self.stop) = (tick, stop);
        let (population, dimensions) = (&mut self.population, self.model.dimensions);
        population.clear(dimensions);
        stored::read_words(source, lengths[0], |position, word| population.presence[position] = word)?;
        stored::read_numbers(source, &mut population.own_values)?;
        let mut all = population.all();
        for deme in all.demes.clone() {
            let Storage { cells, presence, .. } = all.storage(deme);
            if !is_empty(presence) {
                stored::read_numbers(source, cells)?;
                let mut is_sound = cells.iter().all(|count| (0.0..=f64::MAX).contains(count));
                for_each_marked(presence, |genotype| is_sound &= genotype < dimensions.genotypes);
                ensure(is_sound, "it has counts that no run gives")?;
            }
        }
        let loaded = self.compiled.ticker.load(self.model.space.demes(), source);
        loaded.map_err(|cause| stored::invalid(format!("the hooks' state is of another type ({cause})")))?;
        ensure(source.read(&mut [0])? == 0, "the hooks' state is of another type")?;
        Ok(true)
    }
}
