//! A deme's parameters as they stand: the bank's, those that formulas give at this tick, or those that hooks have set.

use std::ops::Deref;

use super::{Culprit, Deme, Report};
use crate::model::{Bank, Current, ParameterNames, Refusal, Schedule, slot};

/// The parameters that go by age: the bank's, or a copy that formulas fill in.
#[derive(Debug)]
pub(crate) enum Rates<'a> {
    Shared(&'a Schedule),
    Own(&'a mut Schedule),
}

impl Deref for Rates<'_> {
    type Target = Schedule;

    #[inline(always)]
    fn deref(&self) -> &Schedule {
        match self {
            Self::Shared(schedule) => schedule,
            Self::Own(schedule) => schedule,
        }
    }
}

/// The other parameters, copied to the deme's own memory when a hook first sets one.
#[derive(Debug)]
pub(crate) struct Values<'a> {
    pub(super) shared: &'a [f64],
    pub(super) own: &'a mut [f64],
}

impl Values<'_> {
    #[inline(always)]
    pub fn get(&self) -> &[f64] {
        if self.own[0] == 0.0 { self.shared } else { &self.own[1..] }
    }

    /// The values, and the flags of those that hooks have set.
    fn get_mut(&mut self) -> (&mut [f64], &mut [f64]) {
        let is_first = std::mem::replace(&mut self.own[0], 1.0) == 0.0;
        let (values, pinned) = self.own[1..].split_at_mut(self.shared.len());
        if is_first {
            values.copy_from_slice(self.shared);
        }
        (values, pinned)
    }
}

/// Brings the formulas of a deme up to this tick. Gives its schedule, and its values unless it has its `own`.
#[inline(never)]
pub(super) fn follow<'a>(
    bank: &'a Bank,
    (deme, tick): (usize, u64),
    own: &mut [f64],
    current: &'a mut Current,
    report: &mut Report,
) -> (Rates<'a>, &'a [f64]) {
    let ((number, plan), shared, Current { values, schedule }) = (bank.plan(deme), bank.of_deme(deme).1, current);
    let mut copy = schedule.of(number, plan);
    let (outcome, shared) = if own[0] != 0.0 {
        let (values, pinned) = own[1..].split_at_mut(shared.len());
        (plan.apply(&plan.formulas, (deme, tick), (values, pinned), copy.as_deref_mut()), shared)
    } else if plan.live.is_empty() {
        (Ok(()), shared)
    } else {
        shared.clone_into(values);
        (plan.apply(&plan.live, (deme, tick), (values, &[]), copy.as_deref_mut()), &values[..])
    };
    if let Err(refusal) = outcome {
        report.running = Culprit::Parameter;
        report.fail(Some(deme), explain(refusal));
    }
    (copy.map_or(Rates::Shared(&plan.schedule), Rates::Own), shared)
}

#[cold]
fn explain((formula, why): Refusal) -> String {
    format!("`{}` {why}", formula.key)
}

impl Deme<'_> {
    /// The value in this deme of a built-in parameter, such as `"carrying_capacity"`, or of one from `[parameters]`.
    ///
    /// # Panics
    ///
    /// If there is no such parameter, which ends the run with an error. A `#[param]` argument finds that out before the
    /// run starts.
    pub fn param(&self, name: &str) -> f64 {
        match self.model.parameters.slot(name) {
            Ok(slot) => self.values.get()[slot],
            Err(why) => panic!("{why}"),
        }
    }

    /// Sets a parameter in this deme, for the rest of the replicate. It no longer follows its expression or series, and
    /// the parameters whose expressions read it change at once.
    pub fn set_param(&mut self, name: &str, value: f64) {
        match self.model.parameters.slot(name) {
            Ok(slot) => self.set_slot(slot, value),
            Err(why) => self.fail(why),
        }
    }

    pub(crate) fn set_slot(&mut self, slot: usize, value: f64) {
        if let Err(why) = ParameterNames::check(slot, value) {
            return self.fail(format!("`{}` {why}", self.model.parameters.name(slot)));
        }
        let (values, pinned) = self.values.get_mut();
        values[slot] = value + 0.0;
        if let Some(flag) = pinned.get_mut(slot) {
            *flag = 1.0;
            let (_, plan) = self.model.bank.plan(self.index);
            let copy = if let Rates::Own(copy) = &mut self.schedule { Some(&mut **copy) } else { None };
            if let Err(refusal) = plan.apply(&plan.formulas, (self.index, self.moment.tick), (values, pinned), copy) {
                self.fail(explain(refusal));
            }
        } else if slot < slot::OWN {
            self.schedule.derive(values);
        }
    }
}
