//! The reactions of a model, and which propensities each one affects.

use super::direct::checked;
use super::names::{Names, Scope, Slots};
use super::{Compiled, Equation, Grid, spec};
use crate::expression::{Binary, Expression, Step};
use crate::input::{Checked, Problem, Under};

/// Lists up to this long are padded to one length, so that the loops over them are predictable.
const MOST_PADDED: usize = 8;

/// A checked network.
#[derive(Clone, Debug)]
pub struct Reactions {
    pub(super) list: Vec<Reaction>,
    pub(super) jumps: Vec<Jump>,
    /// Empty for a compiled network.
    pub(super) laws: Vec<Law>,
    /// Whether a tracked species or an event must hear of each reaction.
    pub(super) is_watched: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(super) struct Reaction {
    pub text: String,
    /// The key of its propensity, or the name of its compiled network.
    pub key: String,
    pub equation: Equation,
    pub changes: Vec<(usize, f64)>,
    /// The species that its propensity reads.
    pub reads: Vec<usize>,
}

/// What a firing does, in the form that the inner loop wants.
#[derive(Clone, Debug)]
pub(super) struct Jump {
    pub changes: Box<[(usize, f64)]>,
    pub affected: Box<[u32]>,
}

/// A propensity.
#[derive(Clone, Debug)]
pub(super) enum Law {
    /// `rate · first · (second − less)`, where a slot may be that of the number 1.
    Product {
        rate: f64,
        first: u32,
        second: u32,
        less: f64,
    },
    Free(Box<Free>),
}

#[derive(Clone, Debug)]
pub(super) struct Free {
    region: Option<Expression>,
    propensity: Expression,
    needs: Vec<(usize, f64)>,
}

impl Law {
    /// The propensity, or NaN if it is not a valid one.
    #[inline(always)]
    pub fn evaluate(&self, values: &[f64]) -> f64 {
        match *self {
            Self::Product { rate, first, second, less } => {
                rate * values[first as usize] * (values[second as usize] - less)
            }
            Self::Free(ref free) => free.evaluate(values),
        }
    }

    fn new(free: Free, slots: Slots) -> Self {
        use Step::{Number, Variable};
        const TIMES: Step = Step::Binary(Binary::Multiply);
        const MINUS: Step = Step::Binary(Binary::Subtract);
        let one = slots.one();
        let (rate, first, second, less) = match *free.propensity.steps() {
            [Number(rate)] => (rate, one, one, 0.0),
            [Number(rate), Variable(a), TIMES] | [Variable(a), Number(rate), TIMES] => (rate, a, one, 0.0),
            [Number(rate), Variable(a), TIMES, Variable(b), TIMES] => (rate, a, b, 0.0),
            [Number(rate), Variable(a), TIMES, Variable(b), Number(1.0), MINUS, TIMES] if a == b => (rate, a, a, 1.0),
            _ => return Self::Free(Box::new(free)),
        };
        // The short form has no check, so it must be one that is never negative and is 0 when a reactant is short.
        let is_safe = |&(species, n): &(usize, f64)| (species == first || species == second) && n <= 1.0 + less;
        let reads_counts = [first, second].iter().all(|&slot| slot == one || slot < slots.species);
        if free.region.is_none() && rate >= 0.0 && reads_counts && free.needs.iter().all(is_safe) {
            Self::Product { rate, first: first as u32, second: second as u32, less }
        } else {
            Self::Free(Box::new(free))
        }
    }
}

impl Free {
    #[inline(never)]
    fn evaluate(&self, values: &[f64]) -> f64 {
        if self.region.as_ref().is_some_and(|region| region.evaluate(|slot| values[slot]) == 0.0) {
            return 0.0;
        }
        let has_enough = self.needs.iter().all(|&(species, n)| values[species] >= n);
        checked(self.propensity.evaluate(|slot| values[slot]), has_enough)
    }
}

impl Reaction {
    fn new(text: &str, key: String, equation: Equation, reads: impl Iterator<Item = usize>) -> Self {
        let mut reads: Vec<usize> = reads.chain(equation.needs().iter().map(|&(species, _)| species)).collect();
        reads.sort_unstable();
        reads.dedup();
        Self { text: text.trim().to_owned(), key, changes: equation.changes(), equation, reads }
    }

    fn written(spec: &spec::Reaction, key: &str, names: &Names, grid: &Grid) -> Checked<(Self, Law)> {
        let equation = Equation::parse(&spec.equation, &|name| names.species(name)).under("equation")?;
        let (law, formula) = match (&spec.rate, &spec.propensity) {
            (Some(rate), None) => ("rate", rate),
            (None, Some(propensity)) => ("propensity", propensity),
            (Some(_), Some(_)) => return Err(Problem::misplaced("rate", "give `rate` or `propensity`, not both")),
            (None, None) => return Err(Problem::new("give `rate`, for mass action, or `propensity`")),
        };
        let mut propensity = names.formula(formula, Scope::State).under(law)?;
        if let Some(bad) = propensity.as_constant().filter(|value| !(value.is_finite() && *value >= 0.0)) {
            return Err(Problem::at(law, format!("must be a finite number, 0 or more, but is {bad}")));
        }
        for (species, less) in equation.factors().filter(|_| spec.rate.is_some()) {
            let count = Expression::variable(species);
            let factor = if less > 0.0 { count.joined(Binary::Subtract, &Expression::constant(less)) } else { count };
            propensity = propensity.joined(Binary::Multiply, &factor);
        }
        let region = spec.region.as_ref().map(|text| region(text, names, grid)).transpose().under("where")?;
        let (needs, reads) = (equation.needs(), propensity.variables().filter(|&slot| slot < names.slots.species));
        let reaction = Self::new(&spec.equation, format!("{key}.{law}"), equation, reads);
        Ok((reaction, Law::new(Free { region, propensity, needs }, names.slots)))
    }
}

fn region(text: &str, names: &Names, grid: &Grid) -> Checked<Expression> {
    let region = names.text(text, Scope::Fixed)?;
    let holds = |cell| region.evaluate(|slot| grid.place(cell)[slot - names.slots.place()]);
    if let Some(cell) = (0..grid.cells()).find(|&cell| holds(cell).is_nan()) {
        return Err(Problem::new(format!("this condition is undefined{}; guard it with `and`", grid.mention(cell))));
    }
    Ok(region)
}

impl Reactions {
    pub(super) fn written(specs: &[spec::Reaction], names: &Names, grid: &Grid) -> Checked<Self> {
        let check = |(position, spec)| {
            let key = format!("reaction.{position}");
            Reaction::written(spec, &key, names, grid).under(&key)
        };
        let (list, laws) = specs.iter().enumerate().map(check).collect::<Checked<_>>()?;
        Ok(Self::linked(list, laws, names))
    }

    pub(super) fn compiled(compiled: &Compiled, names: &Names) -> Checked<Self> {
        let list = compiled.reactions.iter().map(|reaction| {
            let equation = Equation::parse(reaction.equation, &|name| names.species(name))?;
            Ok(Reaction::new(reaction.equation, compiled.name.to_owned(), equation, reaction.reads.iter().copied()))
        });
        Ok(Self::linked(list.collect::<Checked<_>>()?, Vec::new(), names))
    }

    fn linked(list: Vec<Reaction>, laws: Vec<Law>, names: &Names) -> Self {
        let mut readers = vec![Vec::new(); names.slots.species];
        for (position, reaction) in list.iter().enumerate() {
            reaction.reads.iter().for_each(|&species| readers[species].push(position as u32));
        }
        let affected_by = |reaction: &Reaction| {
            let mut affected: Vec<u32> = reaction.changes.iter().flat_map(|&(s, _)| &readers[s]).copied().collect();
            affected.sort_unstable();
            affected.dedup();
            affected
        };
        let mut affected: Vec<Vec<u32>> = list.iter().map(affected_by).collect();
        let mut changes: Vec<_> = list.iter().map(|reaction| reaction.changes.clone()).collect();
        // Adding 0 to the time is harmless, and so is working out a short propensity again.
        pad(&mut changes, (names.slots.time(), 0.0));
        if let Some(short) = laws.iter().position(|law| matches!(law, Law::Product { .. })) {
            pad(&mut affected, short as u32);
        }
        let jump = |(changes, affected): (Vec<_>, Vec<_>)| Jump { changes: changes.into(), affected: affected.into() };
        let jumps = changes.into_iter().zip(affected).map(jump).collect();
        Self { is_watched: vec![false; list.len()], list, jumps, laws }
    }

    /// Watches the reactions that change any of these species.
    pub(super) fn watch(&mut self, is_of_interest: &[bool]) {
        for (is_watched, reaction) in self.is_watched.iter_mut().zip(&self.list) {
            *is_watched = reaction.changes.iter().any(|&(species, _)| is_of_interest[species]);
        }
    }

    /// The reactions whose region holds no cell.
    pub(super) fn nowhere(&self, names: &Names, grid: &Grid) -> Vec<usize> {
        let is_nowhere = |law: &Law| {
            let Law::Free(free) = law else { return false };
            free.region.as_ref().is_some_and(|region| {
                (0..grid.cells())
                    .all(|cell| region.evaluate(|slot| grid.place(cell)[slot - names.slots.place()]) == 0.0)
            })
        };
        (0..self.laws.len()).filter(|&reaction| is_nowhere(&self.laws[reaction])).collect()
    }

    /// How many reactions there are.
    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// The species whose counts a reaction's propensity reads.
    pub fn reads(&self, reaction: usize) -> &[usize] {
        &self.list[reaction].reads
    }
}

fn pad<T: Copy>(lists: &mut [Vec<T>], filler: T) {
    if let Some(longest) = lists.iter().map(Vec::len).max().filter(|&longest| longest <= MOST_PADDED) {
        lists.iter_mut().for_each(|list| list.resize(longest, filler));
    }
}
