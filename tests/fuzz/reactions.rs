//! Generated networks that neither make nor destroy particles, on every kind of lattice.

use std::collections::HashSet;

use natal::Scenario;
use natal::ndarray::Array2;
use natal::rand::RngExt;
use natal::reactions::Simulation;
use serde_json::{Value, json};

use crate::{Rng, alone, fuzz, on_threads, pick};

const SPECIES: [&str; 3] = ["A", "B", "C"];

fn species(rng: &mut Rng, name: &str, cells: usize) -> Value {
    let diffusion = pick(rng, &[json!(0), json!(1), json!([2, 0]), json!("1 + (row + col) % 2")]);
    let drift = if diffusion == 1 { pick(rng, &[[0.0, 0.0], [2.0, -0.5]]) } else { [0.0; 2] };
    let initial = pick(rng, &["0", "0.3", "2", "9 * (col == 0)"]);
    let mut species = json!({ "name": name, "initial": initial, "diffusion": diffusion, "drift": drift });
    if rng.random() {
        (species["tracked"], species["max_individuals"]) = (true.into(), (60 * cells).into());
        species["attribute"] = json!([{ "name": "pace", "initial": "uniform", "inherit": "(pace + uniform) / 2" }]);
        if rng.random() {
            (species["diffusion"], species["drift"]) = ("3 * pace".into(), json!([0, 0]));
        }
    }
    species
}

fn reaction(rng: &mut Rng) -> Value {
    let [a, b, c] = [0, 1, 2].map({
        let first = rng.random_range(0..3);
        move |offset| SPECIES[(first + offset) % 3]
    });
    let equations = [format!("{a} -> {b}"), format!("{a} + {b} -> 2 {a}"), format!("2 {a} -> {b} + {c}")];
    let rate = pick(rng, &[0.0, 1e-300, 0.1, 2.0]);
    json!({ "equation": pick(rng, &equations), "rate": rate, "where": pick(rng, &["1", "row == 0"]) })
}

fn generate(rng: &mut Rng) -> String {
    // Only a large lattice is shared among threads.
    let [rows, cols] = if rng.random_bool(0.03) { [90, 95] } else { [(); 2].map(|()| rng.random_range(1..6)) };
    let boundary = [(); 2].map(|()| pick(rng, &["reflecting", "reflecting", "periodic", "periodic", "absorbing"]));
    let keys = json!({
        "run": { "until": 0.5, "seed": rng.random::<u32>() },
        "lattice": { "rows": rows, "cols": cols, "boundary": boundary },
        "species": SPECIES.map(|name| species(rng, name, rows * cols)),
        "reaction": (0..rng.random_range(0..5)).map(|_| reaction(rng)).collect::<Vec<_>>(),
    });
    toml::to_string(&keys).unwrap()
}

fn start(text: &str) -> Simulation {
    Simulation::new(&Scenario::parse(text).unwrap()).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn particles_are_kept_and_individuals_agree_with_the_counts() {
    fuzz(200, generate, |text| {
        let total = |simulation: &Simulation| SPECIES.iter().map(|name| simulation.total(name).unwrap()).sum::<f64>();
        let mut simulation = start(text);
        for time in [0.01, 0.5] {
            let before = total(&simulation);
            simulation.advance_to(time).unwrap();
            assert!(total(&simulation) == before || (text.contains("absorbing") && total(&simulation) < before));
            for name in SPECIES {
                let counts = simulation.counts(name).unwrap();
                assert!(counts.iter().all(|&count| count >= 0.0 && count.fract() == 0.0));
                let Ok(individuals) = simulation.individuals(name) else { continue };
                let (mut found, mut ids) = (Array2::<f64>::zeros(counts.dim()), HashSet::new());
                for one in individuals {
                    found[[one.row, one.col]] += 1.0;
                    assert!(ids.insert(one.id) && (0.0..=time).contains(&one.born));
                    assert!((0.0..=1.0).contains(&one.attributes[0]));
                }
                assert_eq!(found, counts);
            }
        }
    });
}

#[test]
fn neither_threads_nor_an_earlier_replicate_change_a_result() {
    fuzz(100, generate, |text| {
        let end = |replicates: &[u64]| {
            let mut simulation = start(text);
            replicates.iter().for_each(|&one| simulation.restart(one).and_then(|()| simulation.run()).unwrap());
            SPECIES.map(|name| simulation.counts(name).unwrap().to_owned())
        };
        assert!(on_threads(|| end(&[1, 0])) == alone(|| end(&[0])));
    });
}
