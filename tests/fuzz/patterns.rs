//! Genotypes, patterns and conditions, against a matcher that works on the genotypes' names.

use natal::rand::RngExt;
use natal_core::genetics::Species;
use natal_core::input::{OneOrMany, decode};
use natal_core::scenario::Chromosome;

use crate::{Rng, assert_placed, damage, fuzz, gap, pick};

fn species() -> Species {
    let text = r#"[
        { name = "2", loci = [{ name = "a", alleles = ["A", "a"] }, { name = "b", alleles = ["+", "R-2"] }], recombination = [0.1] },
        { name = "x", kind = "X", loci = [{ name = "x", alleles = ["X", "Xé"] }] },
        { name = "y", kind = "Y", loci = [{ name = "y", alleles = ["Y"] }] },
        { name = "c", kind = "cytoplasm", loci = [{ name = "c", alleles = ["none", "Wol"] }] },
    ]"#;
    Species::new(&decode::<Vec<Chromosome>>(&text.parse().unwrap()).unwrap()).unwrap()
}

/// A genotype with some parts left open, its homologues in any order, and spaces anywhere.
fn pattern(rng: &mut Rng, species: &Species) -> String {
    fn blur(rng: &mut Rng, text: &str, separators: &[&str]) -> String {
        let Some((&separator, finer)) = separators.split_first() else { return text.trim().to_owned() };
        let part = |part| {
            let blurred = if rng.random_bool(0.15) { "*".to_owned() } else { blur(rng, part, finer) };
            format!("{}{blurred}{}", gap(rng), gap(rng))
        };
        let mut parts: Vec<String> = text.split(separator).map(part).collect();
        if separator == "|" && rng.random() {
            parts.reverse();
        }
        parts.join(if separator == "|" { pick(rng, &["|", "::"]) } else { separator })
    }
    let genotype = pick(rng, species.genotypes());
    blur(rng, &genotype, &[";", "|", "/"])
}

fn fits(pattern: &str, name: &str, separators: &[char]) -> bool {
    let Some((&separator, finer)) = separators.split_first().filter(|_| pattern.trim() != "*") else {
        return ["*", name.trim()].contains(&pattern.trim());
    };
    let [wanted, own] = [pattern, name].map(|text| text.split(separator).collect::<Vec<_>>());
    let all_fit = |own: Vec<&str>| wanted.len() == own.len() && wanted.iter().zip(own).all(|(a, b)| fits(a, b, finer));
    all_fit(own.clone()) || (separator == '|' && all_fit(own.into_iter().rev().collect()))
}

fn expected(species: &Species, pattern: &str) -> Vec<bool> {
    species.genotypes().iter().map(|name| fits(&pattern.replace("::", "|"), name, &[';', '|', '/'])).collect()
}

#[test]
fn generated_ones_match_the_genotypes_that_they_spell() {
    let species = species();
    fuzz(
        500,
        |rng| pattern(rng, &species),
        |text| {
            let expected = expected(&species, text);
            let found: Vec<usize> = (0..expected.len()).filter(|&genotype| expected[genotype]).collect();
            assert_eq!(species.matching(&OneOrMany::One(text.clone())), Ok(expected));
            assert_eq!(species.genotype(text).ok(), Some(found[0]).filter(|_| found.len() == 1));
        },
    );
}

#[test]
fn damaged_ones_match_what_they_still_spell_or_are_marked() {
    let species = species();
    let make = |rng: &mut Rng| {
        let text = pattern(rng, &species);
        damage::text(rng, &text)
    };
    fuzz(5000, make, |text| match species.matching(&OneOrMany::One(text.clone())) {
        Ok(found) => assert!(found.contains(&true) && found == expected(&species, text)),
        Err(problem) => assert_placed(&problem, text),
    });
}

#[test]
fn damaged_conditions_count_something_or_are_marked() {
    let species = species();
    let make = |rng: &mut Rng| {
        let text = pick(rng, &["R-2", "+", "A == 2 and not (Wol or Y)", "Xé * (a > 0)", "A/*|*; X|Y; *"]);
        damage::text(rng, text)
    };
    fuzz(3000, make, |text| match species.doses(&OneOrMany::One(text.clone())) {
        Ok(doses) => assert!(doses.iter().all(|dose| (0.0..=f64::MAX).contains(dose)), "{doses:?}"),
        Err(problem) => assert_placed(&problem, text),
    });
}
