//! Equations of reactions, against the changes that they were written from.

use natal::rand::RngExt;
use natal_core::input::Checked;
use natal_core::reactions::Equation;

use crate::{Rng, assert_placed, damage, fuzz, gap, pick};

const SPECIES: [&str; 4] = ["A", "e2", "_b", "Größe"];

fn equation(rng: &mut Rng) -> (String, [f64; 4]) {
    let mut changes = [0.0; 4];
    let [left, right] = [-1.0, 1.0].map(|sign| {
        let terms = rng.random_range(0..4);
        let term = |_| {
            let (species, (digits, number)) =
                (rng.random_range(0..4), pick(rng, &[("", 1.0), ("1", 1.0), ("2", 2.0), ("05", 5.0)]));
            changes[species] += sign * number;
            format!("{}{digits}{}{}{}", gap(rng), gap(rng), SPECIES[species], gap(rng))
        };
        (0..terms).map(term).collect::<Vec<_>>().join("+")
    });
    (format!("{left}->{right}"), changes)
}

fn changes(text: &str) -> Checked<[f64; 4]> {
    let species = |name: &str| SPECIES.iter().position(|known| *known == name).ok_or("unknown".to_owned());
    let mut changes = [0.0; 4];
    Equation::parse(text, &species)?.changes().into_iter().for_each(|(species, change)| changes[species] = change);
    Ok(changes)
}

#[test]
fn generated_ones_make_their_changes() {
    fuzz(2000, equation, |(text, expected)| {
        assert_eq!(changes(text).ok(), Some(*expected).filter(|changes| *changes != [0.0; 4]));
    });
}

#[test]
fn damaged_ones_are_read_or_marked() {
    let make = |rng: &mut Rng| {
        let text = equation(rng).0;
        damage::text(rng, &text)
    };
    fuzz(5000, make, |text| _ = changes(text).inspect_err(|problem| assert_placed(problem, text)));
}
