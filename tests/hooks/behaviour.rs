//! When compiled hooks run, what they keep, and how they fail.

use natal::prelude::*;
use natal::rand::RngExt;
use natal::{Ending, ErrorKind};

use crate::{finished, pond, valley};

fn names(simulation: &mut Simulation) -> Vec<&'static str> {
    simulation.take_recorded().iter().map(|row| row.name).collect()
}

macro_rules! markers {
    ($($name:ident: $event:literal, $priority:literal;)*) => {$(
        #[hook(event = $event, priority = $priority)]
        fn $name(deme: &mut Deme, #[state] calls: &mut u32) {
            *calls += 1;
            deme.record(stringify!($name), f64::from(*calls));
        }
    )*};
}

markers! {
    a: "late", 0; b: "first", 2; c: "first", -1; d: "early", 0; e: "first", 2; f: "finish", 0; g: "late", 0;
    h: "late", 0; i: "late", 0; j: "late", 0; k: "late", 0; l: "late", 0; m: "late", -7;
}

fn census(deme: &mut Deme) {
    let young = deme.counts().slice(natal::ndarray::s![.., 0, ..]).sum();
    deme.record("census", young);
}

#[test]
fn hooks_run_by_event_kind_priority_and_listing() {
    lifecycle! { struct Marked { hooks: [a, b, c, d, e, f, g, h, i, j, k, l, m] } }
    let mut simulation = Simulation::new::<Marked>(&pond(&["run.ticks=1"])).unwrap();
    simulation.add_hook(Event::First, 5, |deme| deme.record("closure 5", 0.0));
    simulation.add_hook(Event::First, -5, |deme| deme.record("closure -5", 0.0));
    simulation.run().unwrap();
    let rows = simulation.take_recorded();
    assert_eq!(
        rows.iter().map(|row| row.name).collect::<Vec<_>>().join(","),
        "c,b,e,closure -5,closure 5,d,m,a,g,h,i,j,k,l,f"
    );
    assert!(rows.iter().all(|row| row.value <= 1.0), "each hook has a state of its own");
}

#[test]
fn a_stage_runs_where_it_is_listed_in_one_population_and_in_every_deme() {
    lifecycle! { struct Counted { hooks: [a, b, d], stages: [reproduction, census, survival, aging] } }
    lifecycle! { struct Reordered { hooks: [a, b, d], stages: [late, survival, aging, census, reproduction] } }
    for (scenario, demes) in [(pond(&["run.ticks=1"]), 1), (valley(&["run.ticks=1"]), 25)] {
        let rows = finished::<Counted>(&scenario).take_recorded();
        assert_eq!(rows.iter().map(|row| row.name).collect::<Vec<_>>(), ["b", "d", "census", "a"].repeat(demes));
        assert!(
            rows.iter()
                .filter(|row| row.name == "census")
                .enumerate()
                .all(|(deme, row)| row.deme == Some(deme) && row.value > 0.0)
        );
        let mut reordered = finished::<Reordered>(&scenario);
        assert_eq!(names(&mut reordered), ["b", "a", "census", "d"].repeat(demes));
        assert!(reordered.counts()[[0, 0, 0, 0]] > 0.0, "a tick that ends with reproduction leaves young");
    }
}

#[test]
fn state_is_kept_for_each_deme_and_reset_for_each_replicate() {
    lifecycle! { struct Counting { hooks: [a] } }
    let mut simulation = Simulation::new::<Counting>(&valley(&["space.rows=60", "run.ticks=3"])).unwrap();
    for replicate in 0..2 {
        simulation.restart(replicate).unwrap();
        simulation.run().unwrap();
        let rows: Vec<_> = simulation.take_recorded().iter().map(|row| (row.tick, row.deme, row.value)).collect();
        assert_eq!(
            rows,
            (0..3_u32)
                .flat_map(|tick| (0..300).map(move |deme| (tick.into(), Some(deme), f64::from(tick + 1))))
                .collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_panmictic_deme_has_no_id_and_answers_to_0() {
    #[hook(event = "first", deme = 0, when = "tick == 0")]
    fn identify(deme: &mut Deme) {
        deme.record(
            if deme.id() == Some(0) && deme.position() == Some((0, 0)) { "spatial" } else { "panmictic" },
            f64::from(deme.id().is_none()),
        );
    }
    lifecycle! { struct Asking { hooks: [identify] } }
    assert_eq!(names(&mut finished::<Asking>(&valley(&[]))), ["spatial"]);
    assert_eq!(finished::<Asking>(&pond(&[])).take_recorded()[0].value, 1.0);
}

#[test]
fn nothing_that_a_finish_hook_changes_is_kept() {
    #[hook(event = "finish")]
    fn wreck(deme: &mut Deme, #[select] everyone: &Selection) -> Flow {
        deme.record("left", deme.count(everyone));
        deme.kill(everyone, 1.0);
        Flow::Stop
    }
    lifecycle! { struct Wrecking { hooks: [wreck] } }
    let mut simulation = finished::<Wrecking>(&valley(&[]));
    assert_eq!(simulation.finish(), Ok(Ending::Completed));
    assert_eq!(simulation.take_recorded().iter().map(|row| row.value).sum::<f64>(), simulation.counts().sum());
    assert_eq!(simulation.counts(), finished::<Standard>(&valley(&[])).counts());
}

#[test]
fn a_failure_names_the_hook_the_lowest_deme_and_the_tick() {
    #[hook(event = "early", deme = [7, 200..], when = "tick == 2")]
    fn fragile(
        deme: &mut Deme,
        #[select(sex = "female")] females: &Selection,
        #[param] release_size: f64,
    ) -> Result<Flow, String> {
        match release_size {
            0.0 => return Err("the truck broke down".to_owned()),
            1.0 => panic!("out of {}", "fuel"),
            2.0 => deme.kill(females, 1.5),
            3.0 => deme.add(females, f64::NAN),
            4.0 => deme.counts_mut()[[1, 2, 0]] = -1.0,
            5.0 => deme.counts_mut()[[1, 2, 0]] = 0.5,
            6.0 => deme.counts_mut().fill(0.0),
            7.0 => deme.set_param("carying_capacity", 1.0),
            _ => deme.record("share", f64::INFINITY),
        }
        Ok(Flow::Continue)
    }
    lifecycle! { struct Fragile { hooks: [fragile] } }
    let causes = [
        "truck broke",
        "panicked: out of fuel",
        "from 0 to 1",
        "found NaN",
        "`WT|WT` males of age 2",
        "whole number",
        "are mated",
        "`carrying_capacity`?",
        "finite",
    ];
    for (fault, cause) in causes.into_iter().enumerate() {
        let mut simulation =
            Simulation::new::<Fragile>(&valley(&["space.rows=60", &format!("parameters.release_size={fault}")]))
                .unwrap();
        let error = simulation.run().unwrap_err();
        let message = error.to_string();
        assert!(
            message.starts_with("hook `fragile` failed in deme 7 at tick 2") && message.contains(cause),
            "{message}"
        );
        assert_eq!((error.kind(), simulation.step()), (ErrorKind::Run, Err(error)));
        simulation.restart(0).and_then(|()| simulation.step()).unwrap();
    }
}

#[test]
fn views_can_bring_in_a_genotype_and_round_off_is_clamped() {
    let mut simulation = Simulation::new::<Standard>(&pond(&[])).unwrap();
    let edit = |deme: &mut Deme| {
        deme.counts_mut()[[1, 3, 1]] = -1e-12;
        deme.sperm_mut().unwrap()[[2, 0, 2]] = 400.0;
    };
    simulation.in_deme(0, edit).and_then(|()| simulation.step()).unwrap();
    assert!(simulation.counts()[[0, 0, 1, 1]] > 0.0 && simulation.counts().iter().all(|&count| count >= 0.0));
}

#[test]
fn a_hook_that_does_not_fit_its_scenario_is_refused_before_the_run() {
    let cases = [
        ("space.rows=1", "`spray` does not fit scenario: there is no deme 19"),
        ("parameters={}", "unknown parameter `release_size`"),
    ];
    for (change, expected) in cases {
        let message = Simulation::new::<crate::twins::General>(&valley(&[change])).unwrap_err().to_string();
        assert!(message.contains(expected) && message.contains("twins.rs:"), "{message}");
    }
}

#[test]
fn a_hook_over_the_landscape_runs_once_after_migration_with_fresh_streams() {
    #[hook(event = "landscape")]
    fn survey(
        landscape: &mut Landscape,
        #[select(genotype = "Dr|Dr")] released: &Selection,
        #[state] draws: &mut Vec<u64>,
    ) -> Flow {
        landscape
            .record("next door", landscape.neighbours(0).into_iter().map(|deme| landscape.count(deme, released)).sum());
        draws.extend([(); 2].map(|()| landscape.in_deme(3, |deme| deme.rng().random::<u64>())));
        draws.extend([(); 2].map(|()| landscape.rng().random::<u64>()));
        assert!((1..draws.len()).all(|draw| !draws[..draw].contains(&draws[draw])));
        if draws.len() == 8 { Flow::Stop } else { Flow::Continue }
    }
    lifecycle! { struct Surveyed { hooks: [survey] } }
    let scenario = valley(&[
        "run.sampling=deterministic",
        "initial.1={ deme = 0, sex = 'male', genotype = 'Dr|Dr', count = 1000 }",
    ]);
    let mut simulation = finished::<Surveyed>(&scenario);
    let rows = simulation.take_recorded();
    assert_eq!((simulation.tick(), rows.len(), rows[0].deme), (2, 2, None));
    // 60% survive, and a corner sends half of the rate of 2%.
    crate::support::assert_close(rows[0].value, 6.0, 1e-12);
}

#[test]
fn the_fingerprint_follows_a_hooks_tokens_and_nothing_else() {
    macro_rules! fingerprint {
        ($($hook:tt)*) => {{
            $($hook)*
            lifecycle! { struct Printed { hooks: [rule] } }
            Printed::FINGERPRINT
        }};
    }
    let plain = fingerprint!(
        #[hook(event = "late", when = "tick<3")]
        fn rule(deme: &mut Deme) {
            deme.record("a", 1.0);
        }
    );
    let respaced = fingerprint! {
        /// Documented.
        #[hook(when = "tick < 3", event = "late",)]
        fn rule(deme: &mut Deme,) { /* Noted. */ deme . record("a" , 1.0) ; }
    };
    let others = [
        fingerprint!(
            #[hook(event = "late", when = "tick<3")]
            fn rule(deme: &mut Deme) {
                deme.record("a", 2.0);
            }
        ),
        fingerprint!(
            #[hook(event = "late", when = "tick<4")]
            fn rule(deme: &mut Deme) {
                deme.record("a", 1.0);
            }
        ),
        fingerprint!(
            #[hook(event = "early", when = "tick<3")]
            fn rule(deme: &mut Deme) {
                deme.record("a", 1.0);
            }
        ),
        Standard::FINGERPRINT,
    ];
    assert!(plain == respaced && !others.contains(&plain));
}
