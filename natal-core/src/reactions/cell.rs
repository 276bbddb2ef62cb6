//! The exact simulation of one cell: the inner loop, and around it events, tracked species and the guards.

use std::ops::Range;

use super::event::settable;
use super::{Halt, Model, Occasion, PLACE, Reactor};
use crate::input::{Checked, Problem, Under};
use crate::limits;
use crate::sampling::{Purpose, Stream, StreamKey};

/// Firings between two looks at the population and the pace.
const BATCH: u32 = 1 << 16;
/// Firings in one step, beyond a few for each particle, before a hopeless pace is taken to be lasting.
const PATIENCE: f64 = 3e7;
/// Events that may fire at one moment, beyond one firing of each.
const MOST_ROUNDS: usize = 1000;

/// Hears of the births and deaths of tracked species.
pub trait Witness {
    /// The count of `species` has changed by `change`. A newborn has a parent if the species is also a reactant.
    fn notice(&mut self, species: usize, change: f64, has_parent: bool, occasion: Occasion) -> Checked<()>;
}

/// Simulates one cell after another. What lasts between steps is in the cell's state: its counts, the parameters that
/// events set, and whether each event's condition held.
#[derive(Clone, Debug)]
pub struct Cell {
    reactor: Reactor,
    assigned: Vec<f64>,
}

impl Cell {
    /// Room for any cell of `model`.
    pub fn new(model: &Model) -> Self {
        let unused = StreamKey::new(0, 0, 0, Purpose::React).stream(0);
        Self {
            reactor: Reactor::new(model.names.values.clone(), model.reactions.count(), unused),
            assigned: Vec::new(),
        }
    }

    /// The time that the last call reached, even if it failed.
    #[inline]
    pub fn time(&self) -> f64 {
        self.reactor.clock.time
    }

    /// The propensities at that time.
    #[inline]
    pub fn propensities(&self) -> &[f64] {
        self.reactor.rates()
    }

    /// Runs a cell through `span`, and says how many reactions fired. Events at the very end are left for the next
    /// span, which may be empty.
    #[inline]
    pub fn advance(
        &mut self,
        model: &Model,
        cell: usize,
        state: &mut [f64],
        span: Range<f64>,
        stream: Stream,
        witness: &mut dyn Witness,
    ) -> Checked<u64> {
        let (slots, kept) = (model.names.slots, &model.names.kept);
        let (saved, held) = state.split_at_mut(kept.len());
        let Reactor { values, clock, is_stale, .. } = &mut self.reactor;
        kept.iter().zip(&*saved).for_each(|(&slot, &value)| values[slot] = value);
        values[slots.place()..][..PLACE.len()].copy_from_slice(&model.grid.place(cell));
        (clock.time, clock.end, clock.budget, clock.stream, *is_stale) = (span.start, span.end, BATCH, stream, true);
        let (mut work, mut stops, mut batch_start) = (0, 0, span.start);
        loop {
            if !model.events.is_empty() {
                self.reactor.clock.end = self.settle(model, cell, held, witness)?.min(span.end);
            }
            match (model.step)(&mut self.reactor, &model.reactions) {
                Halt::Done if self.time() >= span.end => break,
                // Stopping for an event's time counts as work, or one that repeats without end would hang.
                Halt::Done => (self.reactor.clock.budget, stops) = (self.reactor.clock.budget - 1, stops + 1),
                Halt::Fired(reaction) => self.report(model, cell, reaction, witness)?,
                Halt::Invalid => return Err(self.diagnose(model)),
                Halt::Paused => {}
            }
            if self.reactor.clock.budget == 0 {
                work += u64::from(BATCH);
                self.guard(model, work as f64, saved[..slots.species].iter().sum(), batch_start, span.end)?;
                (self.reactor.clock.budget, batch_start) = (BATCH, self.time());
            }
        }
        kept.iter().zip(saved).for_each(|(&slot, value)| *value = self.reactor.values[slot]);
        Ok(work + u64::from(BATCH - self.reactor.clock.budget) - stops)
    }

    fn occasion<'a>(&'a mut self, model: &'a Model, cell: usize) -> Occasion<'a> {
        Occasion { grid: &model.grid, cell, time: self.reactor.clock.time, stream: &mut self.reactor.clock.stream }
    }

    fn report(&mut self, model: &Model, cell: usize, reaction: usize, witness: &mut dyn Witness) -> Checked<()> {
        let reaction = &model.reactions.list[reaction];
        for &(species, change) in reaction.changes.iter().filter(|(s, _)| model.species[*s].tracking.is_some()) {
            let has_parent = reaction.equation.reactants.iter().any(|&(reactant, _)| reactant == species);
            witness.notice(species, change, has_parent, self.occasion(model, cell))?;
        }
        Ok(())
    }

    /// Fires the events whose conditions have turned true, and gives the next time at which one might.
    fn settle(&mut self, model: &Model, cell: usize, held: &mut [f64], witness: &mut dyn Witness) -> Checked<f64> {
        let (now, time) = (self.time(), model.names.slots.time());
        let mut last_fired = 0;
        for _ in 0..model.events.len() + MOST_ROUNDS {
            // Every condition is looked at after every event, so that none turns false and true again unseen.
            let mut due = None;
            for (position, (event, held)) in model.events.iter().zip(&mut *held).enumerate() {
                // Looking just after now makes `t > 25` fire at 25, as `t >= 25` does.
                let values = &self.reactor.values;
                let holds = event.when.evaluate(|slot| if slot == time { now.next_up() } else { values[slot] });
                if holds.is_nan() {
                    let counts = self.counts(model, event.when.variables());
                    let message = format!("this condition is undefined with {counts}");
                    return Err(Problem::at(format!("event.{position}.when"), message));
                } else if holds == 0.0 {
                    *held = 0.0;
                } else if *held == 0.0 {
                    due = due.or(Some(position));
                }
            }
            let Some(position) = due else {
                let times = model.events.iter().flat_map(|event| &event.times);
                let times = times.map(|bound| bound.evaluate(|slot| self.reactor.values[slot]));
                return Ok(times.filter(|&bound| bound > now).fold(f64::INFINITY, f64::min));
            };
            (held[position], last_fired) = (1.0, position);
            self.assign(model, cell, position, witness)?;
        }
        Err(Problem::at(format!("event.{last_fired}"), "events set each other off without end; break the circle"))
    }

    fn assign(&mut self, model: &Model, cell: usize, event: usize, witness: &mut dyn Witness) -> Checked<()> {
        let set = &model.events[event].set;
        self.reactor.values[model.names.slots.time()] = self.time();
        self.assigned.clear();
        self.assigned.extend(set.iter().map(|(_, value)| value.evaluate(|slot| self.reactor.values[slot])));
        for (position, &(slot, _)) in set.iter().enumerate() {
            let value =
                settable(&model.names, slot, self.assigned[position]).under(format_args!("event.{event}.set"))?;
            let change = value - std::mem::replace(&mut self.reactor.values[slot], value);
            if model.species.get(slot).is_some_and(|species| species.tracking.is_some()) {
                witness.notice(slot, change, false, self.occasion(model, cell))?;
            }
        }
        self.reactor.is_stale = true;
        Ok(())
    }

    #[cold]
    fn guard(&self, model: &Model, fired: f64, at_start: f64, batch_start: f64, end: f64) -> Checked<()> {
        if self.reactor.values[..model.species.len()].iter().sum::<f64>() > model.max_population {
            return Err(model.explosion());
        }
        let still_to_fire = f64::from(BATCH) * (end.max(model.until()) - self.time()) / (self.time() - batch_start);
        if fired < PATIENCE + 4.0 * at_start.min(PATIENCE) || still_to_fire <= limits::FIRINGS {
            return Ok(());
        }
        let rates = model.reactions.list.iter().zip(self.propensities());
        let advice = format!("the run would need more than {:e} of them; lower", limits::FIRINGS);
        let batch = self.time() - batch_start + f64::EPSILON * end;
        Err(match rates.max_by(|a, b| a.1.total_cmp(b.1)).filter(|(_, rate)| **rate * batch > 1.0) {
            Some((fastest, rate)) => Problem::at(
                &fastest.key,
                format!(
                    "`{}` has {rate:.1e} firings per unit of time, and {advice} its rate or run.until",
                    fastest.text
                ),
            ),
            None => Problem::at("event", format!("events come so often that {advice} run.until, or space them out")),
        })
    }

    #[cold]
    fn diagnose(&self, model: &Model) -> Problem {
        let Some((reaction, rate)) = model.reactions.list.iter().zip(self.propensities()).find(|(_, r)| !r.is_finite())
        else {
            return Problem::new("the propensities add up to infinity; lower the rates");
        };
        let lacking = reaction.equation.needs().into_iter().find(|&(species, n)| self.reactor.values[species] < n);
        let fault = match lacking {
            Some((species, n)) => {
                let name = &model.species[species].name;
                format!("is not 0, though there is too little `{name}` to take; multiply it by `({name} >= {n})`")
            }
            None if rate.is_nan() => "is negative or undefined; it must be 0 or more, as `max(0, ...)` is".to_owned(),
            None => "is infinite; look for a division by 0".to_owned(),
        };
        let counts = self.counts(model, reaction.reads.iter().copied());
        Problem::at(&reaction.key, format!("with {counts}, the propensity of `{}` {fault}", reaction.text))
    }

    /// "A = 3, B = 0"
    fn counts(&self, model: &Model, slots: impl Iterator<Item = usize>) -> String {
        let species: std::collections::BTreeSet<usize> = slots.filter(|&slot| slot < model.species.len()).collect();
        let count = |&species: &usize| format!("{} = {}", model.species[species].name, self.reactor.values[species]);
        if species.is_empty() {
            "any counts".to_owned()
        } else {
            species.iter().map(count).collect::<Vec<_>>().join(", ")
        }
    }
}
