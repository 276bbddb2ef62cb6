//! A checked `[[event]]`.

use super::names::{Names, Scope};
use super::spec;
use crate::expression::Expression;
use crate::input::{Checked, Problem, Under, suggest};
use crate::limits;

#[derive(Clone, Debug)]
pub(super) struct Event {
    pub when: Expression,
    /// The times at which `when` can change while no reaction fires.
    pub times: Vec<Expression>,
    /// Slots, and their new values.
    pub set: Vec<(usize, Expression)>,
}

impl Event {
    pub fn new(event: &spec::Event, names: &Names) -> Checked<Self> {
        let when = names.text(&event.when, Scope::Timed).under("when")?;
        let times = when.bounds_of(names.slots.time()).ok_or_else(|| {
            let message = "`t` must stand alone on one side of `<`, `<=`, `>` or `>=`, as in `t >= 25`, so that the \
                           moment can be found exactly; to repeat an event, write `t >= next` and let it set `next`";
            Problem::at("when", message)
        })?;
        if when.as_constant().is_some_and(f64::is_nan) {
            return Err(Problem::at("when", "this condition is undefined; look for 0 / 0 or the root of a negative"));
        }
        if event.set.is_empty() {
            return Err(Problem::at("set", "this event sets nothing; write, say, `set = { X = 50 }`"));
        }
        let is_target = |slot: &usize| *slot < names.slots.species || *slot >= names.slots.parameter(0);
        let assignment = |(name, formula): (&String, _)| {
            let slot = names.find(name).filter(is_target).ok_or_else(|| {
                let targets = (0..names.names.len()).filter(is_target).map(|slot| names.names[slot].as_str());
                Problem::misplaced(name, suggest::unknown("species or parameter", name, targets))
            })?;
            let value = names.formula(formula, Scope::Timed).under(name)?;
            value.as_constant().map(|value| settable(names, slot, value)).transpose()?;
            Ok((slot, value))
        };
        Ok(Self { when, times, set: event.set.iter().map(assignment).collect::<Checked<_>>().under("set")? })
    }

    /// Whether `when` reads only the time, and is false from 0 to `until`.
    pub fn never_holds(&self, names: &Names, until: f64) -> bool {
        let bounds = self.times.iter().map(|time| time.evaluate(|_| 0.0));
        let mut moments = bounds.flat_map(|time| [time, time.next_up()]).chain([0.0]);
        self.when.variables().all(|slot| slot == names.slots.time())
            && moments.all(|time| !(0.0..=until).contains(&time) || self.when.evaluate(|_| time) == 0.0)
    }
}

/// The value that a slot takes when it is set to `value`: a count is rounded to the nearest whole number.
pub(super) fn settable(names: &Names, slot: usize, value: f64) -> Checked<f64> {
    let name = &names.names[slot];
    match slot < names.slots.species {
        true if (0.0..=limits::WHOLE_COUNT).contains(&value) => Ok(value.round() + 0.0),
        true => Err(Problem::at(name, format!("a count must be from 0 to {:e}, not {value:?}", limits::WHOLE_COUNT))),
        false if value.is_finite() => Ok(value),
        false => Err(Problem::at(name, format!("a parameter must be a finite number, not {value}"))),
    }
}
