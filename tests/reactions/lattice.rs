//! Edges, regions and the step.

use std::f64::consts::PI;

use crate::*;

#[test]
fn reflecting_and_periodic_edges_keep_everyone_and_even_them_out() {
    for (kind, boundary) in BOTH_KINDS.into_iter().flat_map(|kind| [(kind, "reflecting"), (kind, "periodic")]) {
        let end = finished(&format!(
            r#"
            run.until = 30
            lattice = {{ rows = 3, cols = 4, boundary = "{boundary}" }}
            species = [{{ name = "X", diffusion = 1, {kind} }}]
            place = [{{ species = "X", count = 24000, row = 0, col = 3 }}]
            "#
        ));
        assert_eq!(end.total("X").unwrap(), 24_000.0);
        end.counts("X").unwrap().iter().for_each(|&count| assert_binomial(count, 24_000.0, 1.0 / 12.0));
    }
}

/// The lowest mode between walls one cell beyond each end decays as `exp(-D π² t / L²)`.
#[test]
fn absorbing_edges_drain_the_lowest_mode_at_its_rate() {
    let shapes = [
        (r#"rows = 1, cols = 39, boundary = "absorbing""#, "col"),
        (r#"rows = 39, cols = 1, boundary = "absorbing""#, "row"),
        (r#"rows = 39, cols = 2, boundary = ["periodic", "absorbing"]"#, "row"),
    ];
    for (kind, (shape, index)) in BOTH_KINDS.into_iter().flat_map(|kind| shapes.map(|shape| (kind, shape))) {
        let mut simulation = start(&format!(
            r#"
            run.until = 100
            lattice = {{ {shape} }}
            species = [{{ name = "X", initial = "1000 * sin(pi * ({index} + 1) / 40)", diffusion = 1, {kind} }}]
            "#
        ));
        let before = simulation.total("X").unwrap();
        simulation.run().unwrap();
        assert_binomial(simulation.total("X").unwrap(), before, (-PI * PI * 100.0 / 1600.0).exp());
    }
}

/// With hops set by the cell that is left, the stationary density is proportional to 1 / D.
#[test]
fn particles_gather_where_diffusion_is_slow() {
    let own = r#"diffusion = "a * (1 + 2 * col)", tracked = true, max_individuals = 20000, attribute = [{ name = "a", initial = 1 }]"#;
    let shared = BOTH_KINDS.map(|kind| format!(r#"diffusion = "1 + 2 * col", {kind}"#));
    for keys in [&shared[0], &shared[1], own] {
        let end = finished(&format!(
            "run.until = 5\nlattice = {{ rows = 1, cols = 2 }}\nspecies = [{{ name = 'X', initial = 10000, {keys} }}]"
        ));
        assert_binomial(end.counts("X").unwrap()[[0, 0]], 20_000.0, 0.75);
    }
}

#[test]
fn a_reaction_keeps_to_its_region() {
    let end = finished(
        r#"
        run.until = 2
        lattice = { rows = 4, cols = 6, spacing = 0.5, origin = [-1, 10] }
        species = [{ name = "X", initial = 1000 }]
        reaction = [{ equation = "X ->", rate = 0.5, where = "x < 0 and y >= 11" }]
        "#,
    );
    for ((row, col), &count) in end.counts("X").unwrap().indexed_iter() {
        assert_binomial(count, 1000.0, if col < 2 && row >= 2 { (-1f64).exp() } else { 1.0 });
    }
}

#[test]
fn a_lattice_runs_on_past_extinction() {
    for kind in BOTH_KINDS {
        let end = finished(&format!(
            r#"
            run.until = 500
            lattice = {{ rows = 4, cols = 4 }}
            species = [{{ name = "A", diffusion = 1, {kind} }}, {{ name = "B", diffusion = 1 }}]
            place = [{{ species = "A", count = 50, row = 0, col = 0 }}, {{ species = "B", count = 50, row = 3, col = 3 }}]
            reaction = [{{ equation = "A + B ->", rate = 0.7 }}]
            "#
        ));
        assert_eq!(
            (end.total("A").unwrap(), end.total("B").unwrap(), end.firings(), end.time()),
            (0.0, 0.0, 50, 500.0)
        );
    }
}

#[test]
fn the_step_follows_diffusion_reactions_and_the_cap() {
    let steps = |run: &str, diffusion: f64, rate: f64| {
        let file = format!(
            r#"
            run = {{ until = 10, {run} }}
            record.every = 10
            lattice = {{ rows = 2, cols = 2 }}
            species = [{{ name = "X", initial = 10, diffusion = {diffusion} }}, {{ name = "Y" }}]
            reaction = [{{ equation = "X -> X + Y", rate = {rate} }}]
            "#
        );
        finished(&file).steps()
    };
    assert_eq!(steps("", 0.0, 5.0), 1);
    assert_eq!(steps("max_step = 0.001", 1.0, 0.0), 10_000);
    // Up to seven more, as the first steps double.
    assert!((40..=47).contains(&steps("", 1.0, 0.0)));
    assert!((500..=507).contains(&steps("", 1.0, 5.0)));
}

#[test]
fn an_event_acts_in_each_cell_and_after_the_move() {
    for kind in BOTH_KINDS {
        let end = finished(&format!(
            r#"
            run.until = 2
            lattice = {{ rows = 2, cols = 3 }}
            species = [{{ name = "X", initial = 20, diffusion = 1, {kind} }}]
            event = [{{ when = "t >= 2", set = {{ X = "30 * row + col" }} }}]
            "#
        ));
        assert_eq!(end.counts("X").unwrap(), natal::ndarray::array![[0.0, 1.0, 2.0], [30.0, 31.0, 32.0]]);
    }
}
