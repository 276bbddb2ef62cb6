//! The names that expressions read, and the slots that hold their values in a cell.

use super::spec::Formula;
use crate::expression::{self, Expression};
use crate::input::{Checked, NumberOrText, Problem, suggest};

/// The names of a cell's place, in the order of their slots.
pub const PLACE: [&str; 4] = ["x", "y", "row", "col"];

/// Where things are among a cell's values: the species, the place, the time, the number 1, and then the parameters.
#[derive(Clone, Copy, Debug)]
pub struct Slots {
    /// How many species there are.
    pub species: usize,
}

impl Slots {
    /// The first slot of [`PLACE`].
    #[inline]
    pub const fn place(self) -> usize {
        self.species
    }

    #[inline]
    pub(super) const fn time(self) -> usize {
        self.place() + PLACE.len()
    }

    pub(super) const fn one(self) -> usize {
        self.time() + 1
    }

    /// The slot of the nth parameter.
    pub const fn parameter(self, position: usize) -> usize {
        self.one() + 1 + position
    }
}

/// Checks that `name` is free for a species, a parameter or an attribute.
pub fn check_name(name: &str) -> Checked<()> {
    expression::check_name(name)?;
    let meaning = match name {
        "t" => "the time",
        "normal" | "uniform" => "a random draw",
        _ if PLACE.contains(&name) => "a cell's place",
        _ => return Ok(()),
    };
    Err(Problem::new(format!("`{name}` means {meaning} in expressions; choose another name")))
}

/// How much an expression may read. Each takes in those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Scope {
    /// The place, and parameters that no event sets.
    Fixed,
    /// Counts and all parameters.
    State,
    /// The time too.
    Timed,
}

/// Every name of a model, by slot.
#[derive(Clone, Debug)]
pub(super) struct Names {
    pub slots: Slots,
    pub names: Vec<String>,
    /// What a cell starts with.
    pub values: Vec<f64>,
    /// The slots of the parameters that events set.
    pub changing: Vec<usize>,
    /// The slots that a cell keeps between steps: the counts, and then `changing`.
    pub kept: Vec<usize>,
}

impl Names {
    pub fn new(species: &[&str], parameters: &[(&str, f64)], is_set: impl Fn(&str) -> bool) -> Self {
        let slots = Slots { species: species.len() };
        let fixed = species.iter().chain(&PLACE).chain(&["t"]).map(|&name| (name, 0.0)).chain([("1", 1.0)]);
        let (names, values): (Vec<String>, _) =
            fixed.chain(parameters.iter().copied()).map(|(name, value)| (name.to_owned(), value)).unzip();
        let changing: Vec<usize> = (slots.parameter(0)..names.len()).filter(|&slot| is_set(&names[slot])).collect();
        let kept = (0..slots.species).chain(changing.iter().copied()).collect();
        Self { slots, names, values, changing, kept }
    }

    pub fn species(&self, name: &str) -> Result<usize, String> {
        let species = &self.names[..self.slots.species];
        let position = species.iter().position(|known| known == name);
        position.ok_or_else(|| suggest::unknown("species", name, species.iter().map(String::as_str)))
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// The slot of `name`. `others` are further names that the caller knows, to suggest.
    pub fn resolve(&self, name: &str, scope: Scope, others: &[String]) -> Result<usize, String> {
        let Some(slot) = self.find(name) else {
            let known = self.names.iter().chain(others).map(String::as_str).filter(|&known| known != "1");
            return Err(suggest::unknown("name", name, known));
        };
        if slot == self.slots.time() && scope < Scope::Timed {
            Err("`t` cannot be read here; to change a rate with time, let an [[event]] set a parameter".to_owned())
        } else if slot < self.slots.species && scope < Scope::State {
            Err(format!("the count of `{name}` cannot be read here; only reactions and events can read counts"))
        } else if self.changing.contains(&slot) && scope < Scope::State {
            Err(format!("an event sets `{name}`, so only reactions and events can read it; use another parameter here"))
        } else {
            Ok(slot)
        }
    }

    pub fn text(&self, text: &str, scope: Scope) -> Checked<Expression> {
        Expression::parse(text, &mut |name| self.resolve(name, scope, &[])).map(|parsed| self.fold(&parsed))
    }

    pub fn formula(&self, formula: &Formula, scope: Scope) -> Checked<Expression> {
        self.formula_with(formula, &mut |name| self.resolve(name, scope, &[]))
    }

    pub(crate) fn formula_with(
        &self,
        formula: &Formula,
        resolve: &mut dyn FnMut(&str) -> Result<usize, String>,
    ) -> Checked<Expression> {
        match formula {
            NumberOrText::Number(value) => Ok(Expression::constant(*value)),
            NumberOrText::Text(text) => Expression::parse(text, resolve).map(|parsed| self.fold(&parsed)),
        }
    }

    fn fold(&self, expression: &Expression) -> Expression {
        let is_constant = |slot| slot >= self.slots.parameter(0) && !self.changing.contains(&slot);
        expression.folded(|slot| self.values.get(slot).copied().filter(|_| is_constant(slot)))
    }
}
