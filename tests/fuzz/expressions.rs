//! Expressions, against trees that are evaluated as they are written out.

use natal::rand::RngExt;
use natal_core::expression::Expression;
use natal_core::input::Checked;

use crate::{Rng, assert_placed, damage, fuzz, gap, pick};

const VARIABLES: [(&str, f64); 2] = [("tick", 7.0), ("größe_2", -2.5)];

/// Text, its value, and how tightly its outermost operator binds.
#[derive(Debug)]
struct Term(String, f64, u8);

impl Term {
    /// With no more parentheses than it needs, mostly.
    fn within(self, rng: &mut Rng, level: u8) -> (String, f64) {
        let (open, close) = if self.2 < level || rng.random_bool(0.05) { ("(", ")") } else { ("", "") };
        (format!("{}{open}{}{close}{}", gap(rng), self.0, gap(rng)), self.1)
    }
}

/// The operator, its level, the levels that its two sides need, and its meaning.
type Operator = (&'static str, u8, [u8; 2], fn(f64, f64) -> f64);
const OPERATORS: [Operator; 11] = [
    (" or ", 0, [0, 1], |a, b| f64::from(a != 0.0 || b != 0.0)),
    (" and ", 1, [1, 2], |a, b| f64::from(a != 0.0 && b != 0.0)),
    ("<", 3, [4, 4], |a, b| f64::from(a < b)),
    (">=", 3, [4, 4], |a, b| f64::from(a >= b)),
    ("==", 3, [4, 4], |a, b| f64::from(a == b)),
    ("!=", 3, [4, 4], |a, b| f64::from(a != b)),
    ("+", 4, [4, 5], |a, b| a + b),
    ("-", 4, [4, 5], |a, b| a - b),
    ("*", 5, [5, 6], |a, b| a * b),
    ("/", 5, [5, 6], |a, b| a / b),
    ("%", 5, [5, 6], |a, b| a % b + if a % b * b < 0.0 { b } else { 0.0 }),
];

/// Every part has a finite value, as the rules for undefined ones have tests of their own.
fn term(rng: &mut Rng, depth: u32) -> Term {
    let part = |rng: &mut Rng, level| term(rng, depth - 1).within(rng, level);
    let made = match if depth == 0 { 0 } else { rng.random_range(0..12) } {
        0 => {
            let numbers = [("0", 0.0), ("3", 3.0), (".5", 0.5), ("2.", 2.0), ("1e1", 10.0), ("25E-2", 0.25)];
            let (text, value) = pick(rng, &[&numbers[..], &VARIABLES].concat());
            Term(text.to_owned(), value, 8)
        }
        1 => {
            let (text, value) = part(rng, 6);
            Term(format!("-{text}"), -value, 6)
        }
        2 => {
            let (text, value) = part(rng, 2);
            Term(format!("not {text}"), f64::from(value == 0.0), 2)
        }
        3 => {
            let (text, value) = part(rng, 8);
            Term(format!("{text}^2"), value * value, 7)
        }
        4 => {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| part(rng, 0));
            Term(format!("max({a},floor({b}),abs({c}))"), x.max(y.floor()).max(z.abs()), 8)
        }
        5 => {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| part(rng, 4));
            Term(format!("{a}<={b}>{c}"), f64::from(x <= y && y > z), 3)
        }
        _ => {
            let (symbol, level, sides, apply) = pick(rng, &OPERATORS);
            let [(a, x), (b, y)] = sides.map(|level| part(rng, level));
            Term(format!("{a}{symbol}{b}"), apply(x, y), level)
        }
    };
    if made.1.is_finite() { made } else { term(rng, 0) }
}

fn value(text: &str) -> Checked<f64> {
    let mut slot = |name: &str| VARIABLES.iter().position(|known| known.0 == name).ok_or("unknown".to_owned());
    Ok(Expression::parse(text, &mut slot)?.evaluate(|slot| VARIABLES[slot].1))
}

#[test]
fn generated_ones_have_the_value_of_their_tree() {
    fuzz(3000, |rng| term(rng, 4), |term| assert_eq!(value(&term.0), Ok(term.1)));
}

#[test]
fn damaged_ones_are_read_or_marked() {
    let make = |rng: &mut Rng| {
        let text = term(rng, 3).0;
        damage::text(rng, &text)
    };
    fuzz(5000, make, |text| _ = value(text).inspect_err(|problem| assert_placed(problem, text)));
}
