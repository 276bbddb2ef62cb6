//! Identities, attributes and lineages.

use std::collections::{BTreeMap, BTreeSet};

use natal::reactions::Tracked;

use crate::*;

#[test]
fn unwrapped_displacement_grows_past_the_size_of_a_periodic_box() {
    let file = r#"
        run.until = 50
        lattice = { rows = 5, cols = 4, boundary = "periodic" }
        species = [{ name = "X", diffusion = 2, tracked = true, max_individuals = 100 }]
        place = [{ species = "X", count = 100, row = 0, col = 0 }]
    "#;
    let square = |one: Tracked| (one.unwrapped_row.pow(2) + one.unwrapped_col.pow(2)) as f64;
    let squares = replicated(start(file), 100, |end| end.individuals("X").unwrap().map(square).collect::<Vec<_>>());
    assert_mean(&squares.concat(), 4.0 * 2.0 * 50.0);
}

#[test]
fn through_every_step_individuals_keep_themselves_and_agree_with_the_counts() {
    let shapes = [(1, 90), (90, 1), (2, 2), (70, 3), (40, 9)];
    for ((rows, cols), edge) in shapes.into_iter().flat_map(|s| ["reflecting", "periodic", "absorbing"].map(|e| (s, e)))
    {
        let mut simulation = start(&format!(
            r#"
            run.until = 4
            lattice = {{ rows = {rows}, cols = {cols}, boundary = "{edge}" }}
            reaction = [{{ equation = "X -> 2 X", rate = 0.3 }}, {{ equation = "X ->", rate = 0.4 }}, {{ equation = "-> X", rate = 0.2 }}]
            [[species]]
            name = "X"
            initial = 2
            diffusion = 1
            tracked = true
            max_individuals = 2000
            attribute = [{{ name = "mark", initial = "uniform" }}]
            "#
        ));
        let census = |simulation: &Simulation| -> BTreeMap<u64, Tracked> {
            simulation.individuals("X").unwrap().map(|one| (one.id, one)).collect()
        };
        let (mut before, mut time) = (census(&simulation), 0.0);
        let mut seen: BTreeSet<u64> = before.keys().copied().collect();
        while simulation.step_towards(4.0).unwrap() {
            let (now, mut counts) = (census(&simulation), simulation.counts("X").unwrap().to_owned());
            for one in now.values() {
                counts[[one.row, one.col]] -= 1.0;
                assert_eq!(
                    [one.unwrapped_row.rem_euclid(rows), one.unwrapped_col.rem_euclid(cols)],
                    [one.row, one.col].map(|n| n as i64)
                );
                let Some(was) = before.get(&one.id) else {
                    assert!(seen.insert(one.id) && time < one.born && one.born < simulation.time());
                    continue;
                };
                assert_eq!((one.born, &one.attributes), (was.born, &was.attributes));
                assert!(
                    (one.unwrapped_row - was.unwrapped_row).abs().max((one.unwrapped_col - was.unwrapped_col).abs())
                        <= 1
                );
            }
            assert!(counts.iter().all(|&left| left == 0.0), "{rows} × {cols}, {edge}");
            (before, time) = (now, simulation.time());
        }
    }
}

#[test]
fn the_dead_are_chosen_uniformly() {
    // Three of ten die at once, in each of 4,000 cells. Ids follow the list, so an id's last digit is its position.
    let end = finished(
        r#"
        run.until = 1
        lattice = { rows = 40, cols = 100 }
        species = [{ name = "X", initial = 10, tracked = true, max_individuals = 40000 }, { name = "Trap", initial = 1 }]
        reaction = [{ equation = "3 X + Trap ->", rate = 1 }]
        "#,
    );
    let mut survivors = vec![[false; 10]; 4000];
    end.individuals("X").unwrap().for_each(|one| survivors[one.id as usize / 10][one.id as usize % 10] = true);
    let both = |a: usize, b: usize| survivors.iter().filter(|cell| cell[a] && cell[b]).count() as f64;
    for position in 0..10 {
        assert_binomial(both(position, position), 4000.0, 0.7);
        assert_binomial(both(position, (position + 1) % 10), 4000.0, 0.7 * 6.0 / 9.0);
    }
}

/// With births at λ and deaths at μ, the generations of all who are alive add up to `λt·exp((λ − μ)t)` for each founder.
/// The run is one step, so every line of descent lies within it.
#[test]
fn a_lineage_is_exact_within_one_step() {
    let file = r#"
        run.until = 3
        record.every = 3
        reaction = [{ equation = "X -> 2 X", rate = 1 }, { equation = "X ->", rate = 0.5 }]
        [[species]]
        name = "X"
        initial = 5
        tracked = true
        max_individuals = 1000
        attribute = [{ name = "generation", initial = 0, inherit = "generation + 1" }]
    "#;
    let sums = replicated(start(file), 5000, |end| end.individuals("X").unwrap().map(|one| one.attributes[0]).sum());
    assert_mean(&sums, 5.0 * 3.0 * 1.5f64.exp());
}

#[test]
fn immigrants_draw_their_attributes_and_have_exponential_ages() {
    let end = finished(
        r#"
        run.until = 12
        record.every = 12
        reaction = [{ equation = "-> X", rate = 20000 }, { equation = "X ->", rate = 2 }]
        [[species]]
        name = "X"
        tracked = true
        max_individuals = 11000
        attribute = [
            { name = "a", initial = "3 + normal - 2 * normal", inherit = 0 },
            { name = "b", initial = "a + (0.2 < uniform < 0.5)" },
        ]
        "#,
    );
    let each = |read: fn(Tracked) -> f64| end.individuals("X").unwrap().map(read).collect::<Vec<_>>();
    assert_moments(&each(|one| 12.0 - one.born), 0.5, 0.25);
    assert_moments(&each(|one| one.attributes[0]), 3.0, 5.0);
    assert_mean(&each(|one| one.attributes[1] - one.attributes[0]), 0.3);
}

#[test]
fn one_born_faster_than_the_step_allows_still_has_its_variance() {
    // Nobody is there to set the step, so the first is the whole run.
    let mut simulation = start(
        r#"
        run.until = 1
        lattice = { rows = 1, cols = 7, boundary = "periodic" }
        event = [{ when = "t >= 1e-9 and col == 0", set = { X = 20000 } }]
        species = [{ name = "X", diffusion = "D", tracked = true, max_individuals = 20000, attribute = [{ name = "D", initial = 9 }] }]
        "#,
    );
    simulation.run().unwrap();
    assert_eq!(simulation.steps(), 1);
    assert_moments(
        &simulation.individuals("X").unwrap().map(|one| one.unwrapped_col as f64).collect::<Vec<_>>(),
        0.0,
        18.0,
    );
}
