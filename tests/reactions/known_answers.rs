//! Problems with answers in closed form. Unless a test says otherwise, its error is four standard errors.

use crate::*;

#[test]
fn diffusion_spreads_at_twice_its_coefficient() {
    for kind in BOTH_KINDS {
        let simulation = finished(&format!(
            r#"
            run.until = 40
            lattice = {{ rows = 128, cols = 128, spacing = 0.78125 }}
            species = [{{ name = "X", diffusion = 1, {kind} }}]
            place = [{{ species = "X", count = 100000, row = 64, col = 64 }}]
            "#
        ));
        let [xs, ys] = displacements(&simulation, "X", [64, 64], 100.0 / 128.0);
        assert_eq!(xs.len(), 100_000);
        assert_moments(&xs, 0.0, 80.0);
        assert_moments(&ys, 0.0, 80.0);
        assert_covariance(&xs, &ys, 0.0);
    }
}

#[test]
fn drift_and_diffusion_differ_by_axis() {
    let simulation = finished(
        r#"
        run.until = 5
        lattice = { rows = 512, cols = 512, spacing = 0.0625 }
        species = [{ name = "X", diffusion = [0.6, 0.8], drift = [0.8, 0.4] }]
        place = [{ species = "X", count = 10000, row = 224, col = 192 }]
        "#,
    );
    let [xs, ys] = displacements(&simulation, "X", [224, 192], 0.0625);
    assert_moments(&xs, 4.0, 6.0);
    assert_moments(&ys, 2.0, 8.0);
    assert_covariance(&xs, &ys, 0.0);
}

#[test]
fn a_network_of_two_species_settles_to_its_stationary_distribution() {
    let file = r#"
        run.until = 800
        record.every = 800
        species = [{ name = "A" }, { name = "B" }]
        reaction = [
            { equation = "2 A ->", rate = 0.001 },
            { equation = "A + B ->", rate = 0.01 },
            { equation = "-> A", rate = 1.2 },
            { equation = "-> B", rate = 1 },
        ]
    "#;
    let ends = replicated(start(file), 10_000, |end| (end.total("A").unwrap(), end.total("B").unwrap()));
    let (a, b): (Vec<f64>, Vec<f64>) = ends.into_iter().unzip();
    assert_moments(&a, 9.5870, 4.2043f64.powi(2));
    assert_moments(&b, 12.1238, 6.3020f64.powi(2));
}

/// A column's mean has a noise of at most 0.0035 K, so 0.02 K is four times that and 0.006 K for the lattice. The speed
/// may be 1% off.
#[test]
fn a_fisher_front_keeps_its_shape_and_speed() {
    let mut simulation = start(
        r#"
        run.until = 5
        parameters.K = 10000
        lattice = { rows = 8, cols = 120, spacing = 0.5, origin = [-40, 0] }
        species = [{ name = "A", initial = "K / (1 + exp(-x / sqrt(6))) ^ 2", diffusion = 1 }]
        reaction = [{ equation = "A -> 2 A", rate = 1 }, { equation = "2 A -> A", propensity = "A * (A - 1) / K" }]
        "#,
    );
    let (speed, before) = (5.0 / 6f64.sqrt(), simulation.total("A").unwrap());
    simulation.run().unwrap();
    for (col, column) in simulation.counts("A").unwrap().columns().into_iter().enumerate() {
        let x = -40.0 + 0.5 * col as f64;
        let (found, expected) = (column.sum() / 8e4, (1.0 + (-(x + speed * 5.0) / 6f64.sqrt()).exp()).powi(-2));
        assert!((found - expected).abs() < 0.02, "at x = {x}: {found} for {expected}");
    }
    support::assert_close((simulation.total("A").unwrap() - before) / 8e4 * 0.5 / 5.0, speed, 0.01);
}

/// The drift is capped in the far corners, which nobody visits, so that they do not dictate the spacing.
#[test]
fn an_ornstein_uhlenbeck_process_has_its_mean_and_covariance() {
    let simulation = finished(
        r#"
        run.until = 10
        lattice = { rows = 201, cols = 201, spacing = 0.16, origin = [-16, -16] }
        place = [{ species = "X", count = 20000, row = 50, col = 50 }]
        [[species]]
        name = "X"
        diffusion = 1
        drift = ["max(-12.5, min(12.5, -0.5 * x - 0.6 * y))", "max(-12.5, min(12.5, -0.7 * x - 0.8 * y))"]
        "#,
    );
    let [xs, ys] = displacements(&simulation, "X", [100, 100], 0.16);
    assert_moments(&xs, -1.5066, 13.903);
    assert_moments(&ys, 1.2937, 10.351);
    assert_covariance(&xs, &ys, -11.227);
}

#[test]
fn each_individual_drifts_at_its_own_velocity() {
    let simulation = finished(
        r#"
        run.until = 2
        lattice = { rows = 16, cols = 16, spacing = 0.15, boundary = "periodic" }
        place = [{ species = "X", count = 20000, row = 0, col = 0 }]
        [[species]]
        name = "X"
        diffusion = [1, 0.5]
        drift = ["vx", "vy"]
        tracked = true
        max_individuals = 20000
        attribute = [{ name = "vx", initial = "2 * normal" }, { name = "vy", initial = "normal" }]
        "#,
    );
    let all: Vec<_> = simulation.individuals("X").unwrap().collect();
    let xs: Vec<f64> = all.iter().map(|one| one.unwrapped_col as f64 * 0.15).collect();
    let ys: Vec<f64> = all.iter().map(|one| one.unwrapped_row as f64 * 0.15).collect();
    assert_moments(&xs, 0.0, 20.0);
    assert_moments(&ys, 0.0, 6.0);
    assert_covariance(&xs, &all.iter().map(|one| one.attributes[0]).collect::<Vec<_>>(), 4.0 * 2.0);
}

#[test]
fn founders_die_at_the_death_rate_though_births_replace_them() {
    for diffusion in [0.0, 0.25] {
        let mut simulation = start(&format!(
            r#"
            run.until = 10
            lattice = {{ rows = 20, cols = 20 }}
            species = [{{ name = "X", initial = 100, diffusion = {diffusion}, tracked = true, max_individuals = 60000 }}]
            reaction = [{{ equation = "X -> 2 X", rate = 0.1 }}, {{ equation = "X ->", rate = 0.1 }}]
            "#
        ));
        for time in [1.0, 10.0] {
            simulation.advance_to(time).unwrap();
            let founders = simulation.individuals("X").unwrap().filter(|one| one.id < 40_000).count();
            assert_binomial(founders as f64, 40_000.0, (-0.1 * time).exp());
        }
    }
}
