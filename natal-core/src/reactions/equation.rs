//! `"A + 2 B -> C"`

use crate::input::{Checked, Problem};
use crate::limits;

/// What a reaction takes and makes, as species with their numbers. A species is named once on each side.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    /// The left side.
    pub reactants: Vec<(usize, u32)>,
    /// The right side.
    pub products: Vec<(usize, u32)>,
}

type Resolve<'a> = &'a dyn Fn(&str) -> Result<usize, String>;

impl Equation {
    /// Parses `text`. `species` gives the number of a name, or says why it has none.
    pub fn parse(text: &str, species: Resolve) -> Checked<Self> {
        if text.contains("<-") || text.contains("<=") {
            return Err(Problem::new("a reaction goes from left to right; write a reversible one as two reactions"));
        }
        let Some((left, right)) = text.split_once("->").filter(|(_, right)| !right.contains("->")) else {
            return Err(Problem::new("an equation has one arrow, `->`, as in `A + B -> C`, `-> A` or `A ->`"));
        };
        let equation = Self {
            reactants: side(left, 0, limits::REACTANTS, species)?,
            products: side(right, left.len() + "->".len(), limits::PRODUCTS, species)?,
        };
        if equation.changes().is_empty() {
            return Err(Problem::new("this reaction changes nothing, since its two sides are the same; remove it"));
        }
        Ok(equation)
    }

    /// The net change of each species that has one.
    pub fn changes(&self) -> Vec<(usize, f64)> {
        let mut changes: Vec<_> = self.reactants.iter().map(|&(species, n)| (species, -f64::from(n))).collect();
        for &(species, n) in &self.products {
            match changes.iter_mut().find(|(known, _)| *known == species) {
                Some((_, change)) => *change += f64::from(n),
                None => changes.push((species, f64::from(n))),
            }
        }
        changes.retain(|&(_, change)| change != 0.0);
        changes
    }

    /// How many of each species a cell must have for no count to fall below 0.
    pub fn needs(&self) -> Vec<(usize, f64)> {
        self.changes().into_iter().filter(|&(_, change)| change < 0.0).map(|(species, n)| (species, -n)).collect()
    }

    /// The factors of mass action: each is the count of a species, less a number.
    pub fn factors(&self) -> impl Iterator<Item = (usize, f64)> {
        self.reactants.iter().flat_map(|&(species, n)| (0..n).map(move |less| (species, f64::from(less))))
    }
}

fn side(text: &str, mut offset: usize, most: u32, species: Resolve) -> Checked<Vec<(usize, u32)>> {
    let mut terms: Vec<(usize, u32)> = Vec::new();
    if text.trim().is_empty() {
        return Ok(terms);
    }
    for padded in text.split('+') {
        let term = padded.trim();
        let start = offset + padded.len() - padded.trim_start().len();
        offset += padded.len() + 1;
        let refuse = |message: String| Problem::in_part(start..start + term.len(), message);
        let (digits, name) = term.split_at(term.find(|c: char| !c.is_ascii_digit()).unwrap_or(term.len()));
        let name = name.trim_start();
        if name.is_empty() || name.contains(|c: char| !c.is_alphanumeric() && c != '_') {
            return Err(refuse(
                "expected a species, perhaps after a whole number, as in `2 A`; for nothing, leave the side empty"
                    .to_owned(),
            ));
        }
        let species = species(name).map_err(refuse)?;
        let number = if digits.is_empty() { 1 } else { digits.parse().unwrap_or(u32::MAX) };
        let position = terms.iter().position(|&(known, _)| known == species).unwrap_or_else(|| {
            terms.push((species, 0));
            terms.len() - 1
        });
        terms[position].1 = terms[position].1.saturating_add(number);
        if number == 0 || terms[position].1 > most {
            return Err(refuse(format!("the number of `{name}` on this side must be from 1 to {most}")));
        }
    }
    Ok(terms)
}
