//! Migration over random spaces, against a dense matrix written straight from the model's definition.
//!
//! A tick's streams do not depend on migration, so the same scenario at rate 0 gives the state just before it.

use natal::ndarray::{Array2, Axis, concatenate};
use natal::prelude::*;
use natal::rand::rngs::Xoshiro256PlusPlus as Generator;
use natal::rand::{RngExt, SeedableRng};

use crate::support::assert_close;
use crate::{MODES, OVERLAPPING, scenario, simulation};

const AGES: usize = 4;

struct Space {
    scenario: Scenario,
    /// By source and destination: the chance to go there at a rate of 1.
    matrix: Array2<f64>,
    rates: [[f64; AGES]; 2],
}

fn one_of<T: Copy>(random: &mut Generator, options: &[T]) -> T {
    options[random.random_range(0..options.len())]
}

fn random_kernel(random: &mut Generator) -> Vec<Vec<f64>> {
    let [height, width] = [(); 2].map(|()| one_of(random, &[1, 3, 3, 5, 11]));
    (0..height).map(|_| (0..width).map(|_| one_of(random, &[0.0, 0.0, -1.0, 0.01, 1.0, 3.5])).collect()).collect()
}

fn random_grid(random: &mut Generator, scenario: &mut Scenario) -> Array2<f64> {
    let (rows, cols) = (one_of(random, &[1, 1, 2, 3, 9, 19]), one_of(random, &[1, 2, 4, 12]));
    let [wrap, centre, adjust] = [(); 3].map(|()| random.random_bool(0.5));
    let bank: Vec<_> = (0..one_of(random, &[1, 1, 3])).map(|_| random_kernel(random)).collect();
    let ids: Vec<usize> = (0..rows * cols).map(|_| random.random_range(0..bank.len())).collect();
    let keys = serde_json::json!({ "rate": 0, "kernel_bank": bank, "deme_kernel_ids": ids, "include_center": centre, "adjust_on_edge": adjust });
    scenario.set("migration", keys).unwrap();
    scenario.set("space", serde_json::json!({ "grid": "square", "rows": rows, "cols": cols, "wrap": wrap })).unwrap();
    let mut matrix = Array2::zeros((ids.len(), ids.len()));
    for (source, mut shares) in matrix.rows_mut().into_iter().enumerate() {
        let (kernel, mut whole) = (&bank[ids[source]], 0.0);
        for (i, j) in (0..kernel.len()).flat_map(|i| (0..kernel[0].len()).map(move |j| (i, j))) {
            let (down, right) = (i as i64 - kernel.len() as i64 / 2, j as i64 - kernel[0].len() as i64 / 2);
            if kernel[i][j] > 0.0 && (centre || (down, right) != (0, 0)) {
                whole += kernel[i][j];
                let (row, col) = (source as i64 / cols + down, source as i64 % cols + right);
                if wrap || ((0..rows).contains(&row) && (0..cols).contains(&col)) {
                    shares[(row.rem_euclid(rows) * cols + col.rem_euclid(cols)) as usize] += kernel[i][j];
                }
            }
        }
        let whole = if adjust { shares.sum() } else { whole };
        shares.mapv_inplace(|weight| if weight > 0.0 { weight / whole } else { 0.0 });
    }
    matrix
}

fn random_network(random: &mut Generator, scenario: &mut Scenario) -> Array2<f64> {
    let demes = one_of(random, &[1, 2, 6, 30]);
    let mut matrix = Array2::from_shape_simple_fn((demes, demes), || one_of(random, &[0.0, 0.0, 1.0, 4.0]));
    for mut row in matrix.rows_mut() {
        row /= f64::max(row.sum(), 1.0) * one_of(random, &[1.0, 1.5]);
    }
    let rows: Vec<Vec<f64>> = matrix.rows().into_iter().map(|row| row.to_vec()).collect();
    scenario.set("space.demes", demes).unwrap().set("migration.adjacency", rows).unwrap();
    matrix
}

fn random_space(random: &mut Generator, mode: &str) -> Space {
    let mut scenario = scenario(
        "",
        &[&OVERLAPPING[..], &["reproduction.female_mating=0.5", &format!("run.sampling={mode}")]].concat(),
    );
    let matrix = if random.random_bool(0.75) {
        random_grid(random, &mut scenario)
    } else {
        random_network(random, &mut scenario)
    };
    for entry in 0..5 {
        let demes: Vec<usize> = (0..matrix.nrows()).filter(|&deme| deme == 0 || random.random_bool(0.4)).collect();
        let count = [(); 3].map(|()| one_of(random, &[0, 3, 40, 700, 90_000]));
        let keys =
            serde_json::json!({ "deme": demes, "genotype": one_of(random, &["WT|WT", "WT|Dr"]), "count": count });
        scenario.set(&format!("initial.{entry}"), keys).unwrap();
    }
    Space {
        scenario,
        matrix,
        rates: [(); 2].map(|()| [(); AGES].map(|()| one_of(random, &[0.0, 1.0, 0.07, 0.5, 0.5]))),
    }
}

/// After one tick: virgins, males and mated females, as `[deme, class]`. Checks that none is negative or NaN.
fn classes(scenario: &Scenario) -> Array2<f64> {
    let mut simulation = Simulation::new::<Standard>(scenario).unwrap();
    simulation.step().unwrap();
    let (mut counts, sperm) = (simulation.counts().to_owned(), simulation.sperm().unwrap());
    assert!(counts.iter().chain(&sperm).all(|&count| count >= 0.0 && count.is_finite()));
    counts.index_axis_mut(Axis(1), 0).zip_mut_with(&sperm.sum_axis(Axis(3)), |females, mated| {
        assert!(mated - *females <= 1e-12 * *females, "{mated} mated of {females}");
        *females = (*females - mated).max(0.0);
    });
    let demes = counts.len_of(Axis(0));
    concatenate![Axis(1), counts.to_shape((demes, 2 * AGES * 3)).unwrap(), sperm.to_shape((demes, AGES * 9)).unwrap()]
}

#[test]
fn random_spaces_conserve_every_class_and_move_it_as_defined() {
    for mode in MODES {
        let (mut random, mut scores) = (Generator::seed_from_u64(1), Vec::new());
        for seed in 0..150 {
            let Space { mut scenario, matrix, rates } = random_space(&mut random, mode);
            let before = classes(scenario.set("run.seed", seed).unwrap().set("migration.rate", 0).unwrap());
            let after = classes(
                scenario.set("migration.rate", serde_json::json!({ "female": rates[0], "male": rates[1] })).unwrap(),
            );
            for (class, (before, after)) in before.columns().into_iter().zip(after.columns()).enumerate() {
                let rate = if class < 2 * AGES * 3 {
                    rates.as_flattened()[class / 3]
                } else {
                    rates[0][(class - 2 * AGES * 3) / 9]
                };
                assert_close(after.sum(), before.sum(), if mode == "stochastic" { 0.0 } else { 1e-8 });
                if before.sum() == 0.0 {
                    continue;
                }
                let chances = &matrix * rate + Array2::from_diag(&(1.0 - matrix.sum_axis(Axis(1)) * rate));
                let noisy = before.mapv(|count| {
                    if mode == "stochastic" || (mode == "continuous" && count > 1.0) { count } else { 0.0 }
                });
                let (means, variances) = (before.dot(&chances), noisy.dot(&chances.mapv(|p| p * (1.0 - p))));
                for ((&found, mean), variance) in after.iter().zip(means).zip(variances) {
                    match variance {
                        5.0.. => scores.push((found - mean) / variance.sqrt()),
                        ..1e-12 => assert_close(found, mean, 1e-8),
                        _ => {}
                    }
                }
            }
        }
        if mode != "deterministic" {
            assert!(scores.len() > 10_000 && scores.iter().all(|score| score.abs() < 7.0));
            crate::assert_moments(&scores, 0.0, 1.0);
        }
    }
}

#[test]
fn a_corner_sends_half_the_rate_unless_adjusted() {
    let grid = "[space]\ngrid = 'square'\nrows = 3\ncols = 3\n[migration]\nrate = 0.2\nkernel = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
        [[initial]]\ndeme = 0\ngenotype = 'WT|WT'\ncount = 500";
    for (adjust, sent) in [(false, 100.0), (true, 200.0)] {
        let mut simulation = simulation(grid, &[&format!("migration.adjust_on_edge={adjust}")]);
        simulation.run().unwrap();
        let totals: Vec<f64> = simulation.counts().outer_iter().map(|deme| deme.sum()).collect();
        assert_eq!(totals, [1000.0 - sent, sent / 2.0, 0.0, sent / 2.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    }
}

#[test]
fn an_adjacency_of_zeros_runs_and_nobody_moves() {
    for mode in MODES {
        let islands = "[space]\ndemes = 2\n[migration]\nrate = 1\nadjacency = [[0, 0], [0, 0]]\n[[initial]]\ndeme = 0\ngenotype = 'WT|WT'\ncount = 500";
        let mut simulation = simulation(islands, &[&format!("run.sampling={mode}"), "run.ticks=3"]);
        simulation.run().unwrap();
        let totals: Vec<f64> = simulation.counts().outer_iter().map(|deme| deme.sum()).collect();
        assert!(totals[0] > 0.0 && totals[1] == 0.0);
    }
}

/// Enough classes and demes that they move in several batches.
#[test]
fn batches_of_classes_keep_females_with_their_sperm() {
    let space = "[space]\ngrid = 'hex'\nrows = 60\ncols = 60\n[migration]\nrate = 0.4\nkernel = { size = 3, sigma = 1 }\n[[initial]]\ngenotype = '*'\ndeme = '0..900'\ncount = [0, 9, 9]";
    let mut scenario = scenario(
        space,
        &[&OVERLAPPING[..], &["run.sampling=stochastic", "chromosome.0.loci.0.alleles=['A','B','C','D','E']"]].concat(),
    );
    let [moved, still] = [0.4, 0.0].map(|rate| {
        let mut simulation = Simulation::new::<Standard>(scenario.set("migration.rate", rate).unwrap()).unwrap();
        simulation.step().unwrap();
        let (counts, sperm) = (simulation.counts(), simulation.sperm().unwrap());
        assert!(
            counts.index_axis(Axis(1), 0).iter().zip(&sperm.sum_axis(Axis(3))).all(|(females, mated)| mated <= females)
        );
        (counts.sum_axis(Axis(0)), sperm.sum_axis(Axis(0)), sperm.index_axis(Axis(0), 930).sum())
    });
    assert!(moved.0 == still.0 && moved.1 == still.1 && moved.2 > 0.0 && still.2 == 0.0);
}
