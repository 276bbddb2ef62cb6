//! A schedule with the formulas that fill it in, and the scratch memory in which they do.

use std::sync::Arc;

use super::formulas::{Formula, List, Target};
use super::{Schedule, slot};
use crate::input::{Checked, Problem};

/// How the parameters of some demes are worked out.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// With stand-ins where formulas go.
    pub schedule: Schedule,
    /// Each comes after those that it reads.
    pub formulas: Vec<Arc<Formula>>,
    /// Those whose values the bank does not hold: all that go by age, and all that change with time.
    pub live: Vec<Arc<Formula>>,
    /// Whether any formula goes by age.
    pub changes_schedule: bool,
    changes_layers: bool,
}

/// A formula whose value is out of range, and why.
pub(crate) type Refusal<'a> = (&'a Formula, String);

impl Plan {
    pub fn new(schedule: Schedule, mut waiting: Vec<Arc<Formula>>) -> Checked<Self> {
        let sets = |formulas: &[Arc<Formula>], read: usize| {
            formulas.iter().position(|formula| matches!(formula.target, Target::Slot(slot) if slot == read))
        };
        let (mut formulas, mut live) = (Vec::new(), Vec::new());
        while !waiting.is_empty() {
            let needs = |position: usize| waiting[position].reads().find_map(|slot| sets(&waiting, slot));
            let Some(ready) = (0..waiting.len()).find(|&position| needs(position).is_none()) else {
                // So many steps along what each needs must end inside the circle.
                let inside = (0..waiting.len()).fold(0, |position, _| needs(position).unwrap_or(position));
                let other = &waiting[needs(inside).unwrap_or(inside)].key;
                let message = format!("this is made from `{other}`, which depends on this in turn; break the circle");
                return Err(Problem::at(&waiting[inside].key, message));
            };
            let formula = waiting.remove(ready);
            if formula.reads_time()
                || matches!(formula.target, Target::Ages { .. })
                || formula.reads().any(|slot| sets(&live, slot).is_some())
            {
                live.push(Arc::clone(&formula));
            }
            formulas.push(formula);
        }
        let lists = || {
            formulas
                .iter()
                .filter_map(|formula| if let Target::Ages { list, .. } = formula.target { Some(list) } else { None })
        };
        Ok(Self {
            changes_schedule: lists().next().is_some(),
            changes_layers: lists().any(|list| matches!(list, List::Laying | List::Fertility)),
            schedule,
            formulas,
            live,
        })
    }

    /// Evaluates some of the formulas into `values`, except where `pinned` is not 0, and into a copy of the schedule if
    /// the plan changes it.
    #[inline]
    pub fn apply<'a>(
        &'a self,
        formulas: &'a [Arc<Formula>],
        (deme, tick): (usize, u64),
        (values, pinned): (&mut [f64], &[f64]),
        mut copy: Option<&mut Schedule>,
    ) -> Result<(), Refusal<'a>> {
        for formula in formulas {
            let value = |values: &[f64]| formula.evaluate(deme, tick, values).map_err(|why| (&**formula, why));
            match (&formula.target, &mut copy) {
                (&Target::Slot(slot), _) if pinned.get(slot).is_none_or(|&flag| flag == 0.0) => {
                    values[slot] = value(values)?
                }
                (Target::Ages { list, ages, .. }, Some(schedule)) => schedule.set(*list, ages.clone(), value(values)?),
                _ => {}
            }
        }
        if let Some(schedule) = &mut copy {
            schedule.settle(self.changes_layers);
            let is_weights =
                |formula: &&Arc<Formula>| matches!(formula.target, Target::Ages { list: List::Weights, .. });
            if let Some(weights) = schedule.lacks_weights().then(|| formulas.iter().find(is_weights)).flatten() {
                return Err((weights, "leaves no juvenile age a weight above 0, which this law needs".to_owned()));
            }
        }
        copy.as_deref().unwrap_or(&self.schedule).derive(&mut values[..slot::OWN]);
        Ok(())
    }
}

/// The parameters of the deme in hand, where they are not the bank's.
#[derive(Debug, Default)]
pub(crate) struct Current {
    pub values: Vec<f64>,
    pub schedule: ScheduleCopy,
}

/// A copy of the schedule that was last needed. A plan's formulas write over all that they wrote before.
#[derive(Debug, Default)]
pub(crate) struct ScheduleCopy(Option<(usize, Schedule)>);

impl ScheduleCopy {
    /// A copy for the plan with this number, if its formulas need one.
    #[inline]
    pub fn of(&mut self, number: usize, plan: &Plan) -> Option<&mut Schedule> {
        plan.changes_schedule.then(|| {
            let (held, schedule) = self.0.get_or_insert_with(|| (number, plan.schedule.clone()));
            if std::mem::replace(held, number) != number {
                schedule.copy_from(&plan.schedule);
            }
            schedule
        })
    }
}
