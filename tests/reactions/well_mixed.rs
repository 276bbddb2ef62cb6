//! The exact simulation of one cell.

use crate::*;

#[test]
fn a_record_shows_the_state_before_the_next_firing() {
    let file = r#"
        run.until = 20
        species = [{ name = "Off", initial = 1 }, { name = "On" }]
        reaction = [{ equation = "Off -> On", rate = 0.1 }, { equation = "On -> Off", rate = 1 }]
    "#;
    assert_binomial(final_totals(file, "On", 20_000).iter().sum(), 20_000.0, 1.0 / 11.0);
}

#[test]
fn a_linear_birth_and_death_process_has_its_mean_and_variance() {
    let file = r#"
        run.until = 10
        species = [{ name = "X", initial = 100 }]
        reaction = [{ equation = "X -> 2 X", propensity = "0.2 * (X / 2)" }, { equation = "X ->", rate = 0.15 }]
    "#;
    let growth = (-0.05 * 10f64).exp();
    assert_moments(&final_totals(file, "X", 10_000), 100.0 * growth, 100.0 * 0.25 / 0.05 * growth * (1.0 - growth));
}

#[test]
fn mass_action_counts_ordered_choices_of_reactants() {
    for (equation, initial, ways) in [("2 X -> Y", 2, 2.0), ("X + X + X -> Y", 3, 6.0), ("3 X + Z -> Y", 4, 48.0)] {
        let file = format!(
            r#"
            run.until = 1
            species = [{{ name = "X", initial = {initial} }}, {{ name = "Y" }}, {{ name = "Z", initial = 2 }}]
            reaction = [{{ equation = "{equation}", rate = 0.05 }}]
            "#
        );
        assert_binomial(final_totals(&file, "Y", 5000).iter().sum(), 5000.0, 1.0 - f64::exp(-0.05 * ways));
    }
}

#[test]
fn a_pair_that_cannot_form_never_reacts() {
    for (initial, law) in
        [0, 1].into_iter().flat_map(|n| ["rate = 5", r#"propensity = "X * (X - 1)""#].map(|law| (n, law)))
    {
        let end = finished(&format!(
            "run.until = 5\nspecies = [{{ name = 'X', initial = {initial} }}]\nreaction = [{{ equation = '2 X ->', {law} }}]"
        ));
        assert_eq!((end.total("X").unwrap(), end.firings(), end.time()), (f64::from(initial), 0, 5.0));
    }
}

/// Each particle makes a Poisson number of moves along the chain. The lengths reach every way of summing propensities.
#[test]
fn chains_of_any_length_give_poisson_progress() {
    for length in [1, 3, 7, 16, 17, 70] {
        let species = (1..=length).map(|n| format!("[[species]]\nname = 'S{n}'\n"));
        let steps = (0..length).map(|n| format!("[[reaction]]\nequation = 'S{n} -> S{}'\nrate = 1\n", n + 1));
        let (time, rest) = (0.6 * f64::from(length), species.chain(steps).collect::<String>());
        let end = finished(&format!("run.until = {time}\n[[species]]\nname = 'S0'\ninitial = 20000\n{rest}"));
        let masses =
            (0..length).scan((-time).exp(), |mass, n| Some(std::mem::replace(mass, *mass * time / f64::from(n + 1))));
        for (n, mass) in masses.enumerate().filter(|&(_, mass)| mass > 0.01) {
            assert_binomial(end.total(&format!("S{n}")).unwrap(), 20_000.0, mass);
        }
    }
}

#[test]
fn an_event_between_records_changes_a_rate_at_its_exact_time() {
    let file = r#"
        run.until = 1
        parameters.inflow = 0
        species = [{ name = "X" }]
        reaction = [{ equation = "-> X", rate = "inflow" }]
        event = [{ when = "0.25 < t", set = { inflow = 40 } }, { when = "t >= 0.75", set = { inflow = 0 } }]
    "#;
    assert_moments(&final_totals(file, "X", 10_000), 20.0, 20.0);
}

#[test]
fn an_event_on_a_count_fires_at_once_and_every_time() {
    let end = finished(
        r#"
        run.until = 100
        species = [{ name = "X" }, { name = "Resets" }]
        reaction = [{ equation = "-> X", rate = 50 }]
        event = [{ when = "X >= 7", set = { X = 0, Resets = "Resets + 1" } }]
        "#,
    );
    assert!(end.firings() > 4000);
    assert_eq!(
        [end.total("Resets").unwrap(), end.total("X").unwrap()],
        [end.firings() / 7, end.firings() % 7].map(|n| n as f64)
    );
}

#[test]
fn events_repeat_swap_and_set_each_other_off() {
    let end = finished(
        r#"
        run.until = 10
        parameters.next = 0
        species = [{ name = "Ticks" }, { name = "A", initial = 1 }, { name = "B", initial = 2 }]
        event = [
            { when = "Ticks == 5", set = { A = "B", B = "A" } },
            { when = "t >= next", set = { Ticks = "Ticks + 1", next = "next + 2.5" } },
        ]
        "#,
    );
    assert_eq!(["Ticks", "A", "B"].map(|name| end.total(name).unwrap()), [5.0, 2.0, 1.0]);
    assert_eq!(end.firings(), 0);
}

#[test]
fn a_failure_lasts_until_a_restart() {
    let mut simulation = start(
        "run.until = 1\nspecies = [{ name = 'X', initial = 1 }]\nevent = [{ when = 't >= 2', set = { X = '-X' } }]",
    );
    let error = simulation.advance_to(3.0).unwrap_err();
    assert_eq!(simulation.advance_to(4.0), Err(error));
    simulation.restart(1).and_then(|()| simulation.run()).unwrap();
    assert!(simulation.advance_to(f64::NAN).is_err() && simulation.total("Y").is_err());
}

#[test]
fn a_long_wait_for_a_record_is_cut_into_steps_that_can_be_interrupted() {
    let file = "run.until = 1e9\nrecord.every = 1e9\nspecies = [{ name = 'A' }]\nreaction = [{ equation = '-> A', rate = 100 }]";
    let mut simulation = crate::start(file);
    assert!(simulation.step_towards(1e9).unwrap());
    let expected = 100.0 * simulation.time();
    assert!(expected < 2e7 && (simulation.total("A").unwrap() - expected).abs() < crate::ERRORS * expected.sqrt());
}
