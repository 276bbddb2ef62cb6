//! The scenario's `[[release]]` and `[[hook]]` entries, compiled once into a flat program indexed by event.

mod compile;
mod release;

use self::release::Release;
use crate::deme::{Culprit, Deme, Outcome, Tally};
use crate::expression::Expression;
use crate::input::{Amount, IndexSet};
use crate::model::{Selection, slot};
use crate::scenario::Event;

/// The events that a `[[hook]]` can have.
const EVENTS: usize = 3;

/// The ops of all events, in the order in which they run.
#[derive(Clone, Debug, Default)]
pub struct Program {
    ops: Vec<Op>,
    /// Where each event's ops start, and where the last end.
    starts: [usize; EVENTS + 1],
    /// For each tally, the position of its op.
    tallied: Vec<usize>,
    releases: Vec<Release>,
    /// By event: whether it has any op or release.
    is_busy: [bool; EVENTS],
}

/// One `[[hook]]` entry.
#[derive(Clone, Debug)]
pub struct Op {
    /// Its position in the file.
    pub entry: usize,
    /// Its condition.
    pub when: Option<Expression>,
    /// Where it runs.
    pub demes: IndexSet,
    /// Whom it acts on.
    pub selection: Selection,
    /// What it does.
    pub action: Action,
    /// Its count, factor, probability, value or threshold.
    pub amount: Expression,
}

/// What an op does; see [`crate::scenario::OpKind`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its op")]
pub enum Action {
    Add { father: Option<usize> },
    SetCount { father: Option<usize> },
    Subtract,
    Scale,
    Kill,
    Sample,
    Convert { to: usize },
    ClearSperm,
    SetParam { slot: usize },
    Stop { test: Test, tally: Option<usize> },
}

/// What a stop asks of a total.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named after its op")]
pub enum Test {
    Zero,
    Below,
    Above,
}

impl Test {
    fn is_met(self, Tally { total, threshold }: Tally) -> bool {
        match self {
            Self::Zero => total == 0.0,
            Self::Below => total < threshold,
            Self::Above => total > threshold,
        }
    }
}

/// The ops that may run in one tick. A condition on the tick alone is evaluated once here, not once in each deme.
#[derive(Debug)]
pub(crate) struct Agenda {
    tick: Option<u64>,
    /// By event: an op's position, and whether its condition is still open.
    due: [Vec<(usize, bool)>; EVENTS],
    /// By event: a release's position, and its count in the deme in hand.
    releases: [Vec<(usize, f64)>; EVENTS],
}

impl Agenda {
    pub fn new(program: &Program) -> Self {
        Self {
            tick: None,
            due: std::array::from_fn(|_| Vec::with_capacity(program.ops.len())),
            releases: std::array::from_fn(|_| Vec::with_capacity(program.releases.len())),
        }
    }

    fn prepare(&mut self, program: &Program, tick: u64) {
        self.tick = Some(tick);
        for (event, due) in self.due.iter_mut().enumerate() {
            let releases = (0..program.releases.len()).filter(|&entry| program.releases[entry].is_due_at(tick, event));
            self.releases[event].clear();
            self.releases[event].extend(releases.map(|entry| (entry, 0.0)));
            due.clear();
            for position in program.starts[event]..program.starts[event + 1] {
                let truth = program.ops[position].truth_at(tick);
                due.extend((truth != Some(false)).then_some((position, truth.is_none())));
            }
        }
    }
}

impl Op {
    /// Whether the condition holds, if the tick alone settles that.
    pub(crate) fn truth_at(&self, tick: u64) -> Option<bool> {
        let Some(when) = &self.when else { return Some(true) };
        let value = when.variables().all(|slot| slot == slot::TICK).then(|| when.evaluate(|_| tick as f64));
        value.filter(|value| !value.is_nan()).map(|value| value != 0.0)
    }

    fn apply(&self, deme: &mut Deme) {
        let (selection, amount) = (&self.selection, self.amount.evaluate(|slot| deme.variable(slot)));
        match self.action {
            Action::Add { father } => deme.add_with(selection, amount, father),
            Action::SetCount { father } => deme.set_count_with(selection, amount, father),
            Action::Subtract => deme.subtract(selection, amount),
            Action::Scale => deme.scale(selection, amount),
            Action::Kill => deme.kill(selection, amount),
            Action::Sample => deme.sample(selection, amount),
            Action::Convert { to } => deme.convert_to(selection, to, amount),
            Action::ClearSperm => deme.clear_sperm(selection),
            Action::SetParam { slot } => deme.set_slot(slot, amount),
            Action::Stop { test: Test::Zero, tally: None } => deme.stop_if_zero(selection),
            Action::Stop { test: Test::Below, tally: None } => deme.stop_if_below(selection, amount),
            Action::Stop { test: Test::Above, tally: None } => deme.stop_if_above(selection, amount),
            Action::Stop { tally: Some(tally), .. } => {
                if let Err(why) = Amount::try_from(amount) {
                    return deme.fail(format!("the threshold is refused: {why}"));
                }
                let count = deme.count(selection);
                deme.work.report.tallies[tally].get_or_insert(Tally { total: 0.0, threshold: amount }).total += count;
            }
        }
    }
}

impl Program {
    /// The ops, in the order in which they run.
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    pub(crate) fn releases(&self) -> &[Release] {
        &self.releases
    }

    /// Whether anything may happen in an empty deme at this tick.
    pub fn visits_empty(&self, tick: u64) -> bool {
        !self.ops.is_empty() || self.releases.iter().any(|release| release.is_due(tick))
    }

    /// How many stops look at all demes.
    pub fn tallies(&self) -> usize {
        self.tallied.len()
    }

    /// The entry that stops the replicate, if a finished tally meets its test.
    pub fn verdict(&self, number: usize, tally: Tally) -> Option<Culprit> {
        let op = &self.ops[self.tallied[number]];
        matches!(op.action, Action::Stop { test, .. } if test.is_met(tally)).then_some(Culprit::Entry(op.entry))
    }
}

/// Runs the scenario's releases and hooks of one event in one deme.
#[inline(always)]
pub fn run(deme: &mut Deme, event: Event) -> Outcome {
    let (is_busy, event) = (&deme.model.program.is_busy, event as usize);
    if event >= EVENTS || !is_busy[event] { Ok(()) } else { run_due(deme, event) }
}

fn run_due(deme: &mut Deme, event: usize) -> Outcome {
    let program = &deme.model.program;
    if deme.work.agenda.tick != Some(deme.tick()) {
        deme.work.agenda.prepare(program, deme.moment.tick);
    }
    if !deme.work.agenda.releases[event].is_empty() {
        release::run(deme, event)?;
    }
    for turn in 0..deme.work.agenda.due[event].len() {
        let (position, is_open) = deme.work.agenda.due[event][turn];
        let op = &program.ops[position];
        if !op.demes.contains(deme.index) {
            continue;
        }
        deme.begin(Culprit::Entry(op.entry));
        match op.when.as_ref().filter(|_| is_open).map_or(1.0, |when| when.evaluate(|slot| deme.variable(slot))) {
            0.0 => continue,
            value if value.is_nan() => deme.fail(UNDEFINED_CONDITION.to_owned()),
            _ => op.apply(deme),
        }
        deme.end()?;
    }
    Ok(())
}

/// What is said of a `when` that is neither true nor false.
pub const UNDEFINED_CONDITION: &str =
    "`when` is undefined here, as 0/0, x % 0 and the root or log of a negative number are";
