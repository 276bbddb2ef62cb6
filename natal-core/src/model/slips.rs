//! Entries that are valid but can never do anything in the run as it is set up.

use super::formulas::Target;
use super::reach::Reach;
use super::{Current, Model, slot};
use crate::genetics::{Heredity, Names};
use crate::input::Problem;
use crate::program::{Action, Op, Test, UNDEFINED_CONDITION};
use crate::scenario::Event;

/// How many steps of `when` are evaluated for all hooks together. A hook that is undecided by then gets no warning.
const EFFORT: usize = 100_000_000;

/// How a hook's `when` turns out.
#[derive(PartialEq)]
enum Firing {
    Perhaps,
    Never,
    UndefinedAt(u64),
}

impl Model {
    /// The rules that can never act and the hooks that can never fire. Compiled hooks may bring in any genotype and set
    /// any parameter, so less can be said where there are some.
    pub fn likely_slips(&self, has_compiled_hooks: bool) -> Vec<Problem> {
        let mut ops: Vec<&Op> = self.program.ops().iter().collect();
        ops.sort_by_key(|op| op.entry);
        let mut is_set = vec![has_compiled_hooks; self.bank.width()];
        for op in &ops {
            if let Action::SetParam { slot } = op.action {
                is_set[slot] = true;
            }
        }
        let refusal = self.first_refusal().filter(|_| !is_set.contains(&true));
        for formula in self.bank.formulas() {
            if let Target::Slot(slot) = formula.target {
                is_set[slot] = true;
            }
        }
        let firings: Vec<Firing> = ops.iter().map(|op| self.firing(op, &is_set, EFFORT / ops.len())).collect();
        let firing = || ops.iter().zip(&firings).filter(|(_, firing)| **firing != Firing::Never).map(|(op, _)| *op);
        let reach = if has_compiled_hooks { Reach::of_species(self) } else { Reach::of_run(self, firing()) };

        let mut slips = self.idle_rules(&reach);
        if !reach.present.iter().flatten().any(|&is_present| is_present) {
            slips = vec![Problem::at("initial", "nobody is ever there; add an [[initial]] entry with a count above 0")];
        }
        // Aging empties age 0, so only founders and other hooks can have filled it by `first`.
        let has_young_at_first = has_compiled_hooks
            || self.founders.iter().any(|founders| founders.classes.ages == [0])
            || firing()
                .any(|op| adds(op) && op.selection.ages.contains(&0) && self.spec.hook[op.entry].event == Event::First);
        for (op, firing) in ops.iter().zip(&firings) {
            let slip = match (firing, self.spec.run.ticks) {
                (Firing::Never, 0) => Some(("", "this hook can never fire: `run.ticks` is 0".to_owned())),
                (Firing::Never, ticks) => Some((
                    ".when",
                    format!("this hook can never fire: this is false at every tick from 0 to {}", ticks - 1),
                )),
                (Firing::UndefinedAt(tick), _) => {
                    Some((".when", format!("a run that gets to tick {tick} will fail: {UNDEFINED_CONDITION}")))
                }
                (Firing::Perhaps, _) => {
                    self.futility(op, &reach, has_young_at_first).map(|(key, why)| (key, why.to_owned()))
                }
            };
            slips.extend(slip.map(|(key, message)| Problem::at(format!("hook.{}{key}", op.entry), message)));
        }
        slips.extend(refusal);
        slips
    }

    /// The first value that will be out of range, unless a hook sets a parameter or the search is too long.
    fn first_refusal(&self) -> Option<Problem> {
        if !self.bank.changes_with_time() {
            return None;
        }
        let differs = self.bank.entries() > 1 || self.bank.formulas().any(|formula| formula.reads_place());
        let (demes, mut current) = (if differs { self.space.demes() } else { 1 }, Current::default());
        let moments = (1..self.spec.run.ticks).flat_map(|tick| (0..demes).map(move |deme| (tick, deme)));
        moments.take(EFFORT / 100).find_map(|(tick, deme)| {
            let (formula, why) = self.bank.at(deme, tick, &mut current).err()?;
            let place = if differs { format!(" in {}", self.geography.describe(deme)) } else { String::new() };
            Some(Problem::at(&formula.key, format!("a run that gets to tick {tick} will fail{place}: this {why}")))
        })
    }

    fn idle_rules(&self, reach: &Reach) -> Vec<Problem> {
        let names = Names::new(&self.species);
        // The rules have been evaluated for every cross already, and cannot fail now.
        let at_work = |reach: &Reach| {
            let acts = Heredity { names: &names, rules: &self.rules }.rules_at_work(&reach.parents());
            acts.unwrap_or_else(|_| vec![true; self.rules.len()])
        };
        let in_run = at_work(reach);
        let in_species = if in_run.contains(&false) { at_work(&Reach::of_species(self)) } else { Vec::new() };
        let slip = |position: usize| {
            let why = if in_species[position] {
                "no founder, release or descendant of theirs sets it off; check [[initial]] and the releases"
            } else {
                "it changes nothing in any cross; check its rates and conditions, and the rules before it"
            };
            Problem::at(format!("inheritance.{position}"), format!("this rule can never act: {why}"))
        };
        (0..self.spec.inheritance.len()).filter(|&position| !in_run[position]).map(slip).collect()
    }

    fn firing(&self, op: &Op, is_set: &[bool], mut effort: usize) -> Firing {
        let ticks = self.spec.run.ticks;
        let Some(when) = op.when.as_ref().filter(|_| ticks > 0) else {
            return if ticks == 0 { Firing::Never } else { Firing::Perhaps };
        };
        if when.variables().any(|slot| slot != slot::TICK && is_set[slot]) {
            return Firing::Perhaps;
        }
        let differs_by_deme = self.bank.entries() > 1 && when.variables().any(|slot| slot != slot::TICK);
        let ticks = if when.variables().any(|slot| slot == slot::TICK) { ticks } else { 1 };
        for tick in 0..ticks {
            for deme in op.demes.iter().take(if differs_by_deme { usize::MAX } else { 1 }) {
                let Some(left) = effort.checked_sub(when.steps().len() + 4) else { return Firing::Perhaps };
                effort = left;
                let values = self.bank.of_deme(deme).1;
                match when.evaluate(|slot| if slot == slot::TICK { tick as f64 } else { values[slot] }) {
                    0.0 => {}
                    value if value.is_nan() => return Firing::UndefinedAt(tick),
                    _ => return Firing::Perhaps,
                }
            }
        }
        Firing::Never
    }

    /// Why a hook that fires comes to nothing, with the key at fault.
    fn futility(&self, op: &Op, reach: &Reach, has_young_at_first: bool) -> Option<(&'static str, &'static str)> {
        let (event, ages) = (self.spec.hook[op.entry].event, &op.selection.ages[..]);
        let is_zero = op.amount.variables().next().is_none() && op.amount.evaluate(|_| 0.0) == 0.0;
        let is_present = |sex: usize| op.selection.genotypes[sex].iter().any(|&genotype| reach.present[sex][genotype]);
        Some(match op.action {
            Action::SetParam { .. } => return None,
            Action::Stop { test: Test::Below, .. } if is_zero => {
                (".threshold", "this hook can never fire: no count is below 0; use \"stop_if_zero\"")
            }
            _ if adds(op) && event == Event::First && ages == [0] => (
                ".age",
                "reproduction replaces age 0 straight after `first`; add the young at \"early\", or add adults",
            ),
            Action::Add { .. } if event != Event::First && ages == [self.dimensions.ages - 1] => {
                (".age", "the last age is dropped before it can breed again; release it at \"first\"")
            }
            _ if event == Event::First && ages == [0] && !has_young_at_first => {
                (".age", "age 0 is always empty at `first`; the young are there at \"early\" and \"late\"")
            }
            _ if self.spec.hook[op.entry].genotype.is_some() && !is_present(0) && !is_present(1) => {
                (".genotype", "this never selects anyone: no founder, release or descendant of theirs matches")
            }
            _ => return None,
        })
    }
}

fn adds(op: &Op) -> bool {
    matches!(op.action, Action::Add { .. } | Action::SetCount { .. })
}
