//! `reactions!`

use natal::reactions::{Individual, Network};

use crate::*;

natal::reactions! {
    struct Hunt {
        species Prey, Predator;
        parameters birth, attack;
        reaction Prey -> 2 Prey, rate = if x < 6.0 { birth } else { 0.0 };
        reaction 2 Prey -> Prey, rate = 0.01;
        reaction Prey + Predator -> 2 Predator, propensity = attack * Prey * Predator / (5.0 + Prey);
        reaction Predator ->, rate = 0.4;
        reaction -> Prey, rate = 0.5;
    }
}

const HUNT: &str = r#"
    run.until = 8
    parameters = { attack = 0.8, birth = 1, other = 3 }
    event = [{ when = "t >= 4", set = { birth = "2 * birth" } }]
    species = [
        { name = "Prey", initial = 30, diffusion = 0.2 },
        { name = "Predator", initial = 5, diffusion = 0.5, tracked = true, max_individuals = 100000 },
    ]
"#;

const HUNT_REACTIONS: &str = r#"
    reaction = [
        { equation = "Prey -> 2 Prey", rate = "birth", where = "x < 6" },
        { equation = "2 Prey -> Prey", rate = 0.01 },
        { equation = "Prey + Predator -> 2 Predator", propensity = "attack * Prey * Predator / (5 + Prey)" },
        { equation = "Predator ->", rate = 0.4 },
        { equation = "-> Prey", rate = 0.5 },
    ]
"#;

fn compiled<N: Network>(file: &str) -> Result<Simulation, natal::Error> {
    let mut simulation = Simulation::compiled::<N>(&seeded(file))?;
    simulation.run().map(|()| simulation)
}

#[test]
fn a_compiled_network_repeats_its_file_firing_for_firing() {
    for lattice in ["", "lattice = { rows = 5, cols = 9 }"] {
        let from_macro = compiled::<Hunt>(&format!("{HUNT}\n{lattice}")).unwrap();
        let from_file = finished(&format!("{HUNT}{HUNT_REACTIONS}\n{lattice}"));
        assert!(from_macro.firings() > 200 && from_macro.firings() == from_file.firings());
        assert_eq!(from_macro.counts("Prey").unwrap(), from_file.counts("Prey").unwrap());
        assert!(from_macro.individuals("Predator").unwrap().eq(from_file.individuals("Predator").unwrap()));
    }
}

#[test]
fn a_file_may_list_the_species_in_any_order() {
    let file = "run.until = 0\nparameters = { attack = 1, birth = 1 }\n\
                species = [{ name = 'Predator', initial = 2 }, { name = 'Prey', initial = 7 }]";
    let end = compiled::<Hunt>(file).unwrap();
    assert_eq!(["Prey", "Predator"].map(|name| end.total(name).unwrap()), [7.0, 2.0]);
}

macro_rules! inflows {
    ($($size:literal)*) => {
        natal::reactions! {
            struct Bursts {
                species X;
                $(reaction -> $size X, rate = 0.1;)*
                reaction X ->, propensity = X;
            }
        }
    };
}
inflows!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20);

/// Bursts of size b at rate k give a stationary mean of Σkb and a variance of Σkb(b + 1) / 2.
#[test]
fn a_large_compiled_network_has_its_stationary_moments() {
    let simulation = compiled::<Bursts>("run.until = 12\nspecies = [{ name = 'X' }]").unwrap();
    assert_moments(&replicated(simulation, 3000, |end| end.total("X").unwrap()), 21.0, 154.0);
}

natal::reactions! {
    struct Walk {
        species X;
        reaction X -> 2 X, rate = 0.2;
        on_birth X = begin;
        on_move X = follow;
    }
}

fn begin(young: &mut Individual) {
    young.set("seen_at", young.position()[0]);
    young.set("had_parent", f64::from(young.parent("seen_at") == Some(young.position()[0])));
}

fn follow(walker: &mut Individual) {
    assert!((walker.get("seen_at") - walker.position()[0]).abs() == 1.0 && walker.time() > walker.born());
    walker.set("seen_at", walker.position()[0]);
}

const WALK: &str = r#"
    run.until = 5
    lattice = { rows = 1, cols = 8 }
    [[species]]
    name = "X"
    initial = "200 * (col == 0)"
    diffusion = "seen_at != 3"
    tracked = true
    max_individuals = 2000
    attribute = [{ name = "seen_at", initial = -1 }, { name = "had_parent", initial = -1 }]
"#;

#[test]
fn functions_run_at_every_birth_and_move_and_steer_it() {
    let end = compiled::<Walk>(WALK).unwrap();
    for one in end.individuals("X").unwrap() {
        assert_eq!(one.attributes, [one.col as f64, f64::from(one.born > 0.0)]);
    }
    let counts = end.counts("X").unwrap();
    assert!(counts[[0, 3]] > 100.0 && counts.iter().skip(4).all(|&count| count == 0.0));
}

#[test]
fn a_file_must_fit_its_network() {
    let cases = [
        (compiled::<Hunt>(&format!("{HUNT}{HUNT_REACTIONS}")), "has the reactions of Hunt compiled in"),
        (compiled::<Hunt>(&HUNT.replace("attack", "atack")), "Hunt needs `attack`"),
        (compiled::<Hunt>(&HUNT.replace("\"Prey\"", "\"Pray\"")), "did you mean `Prey`?"),
        (compiled::<Hunt>(&HUNT.replace("birth = 1,", "birth = -1,")), "`Prey -> 2 Prey` is negative or undefined"),
        (compiled::<Walk>("run.until = 1\nspecies = [{ name = 'X' }]"), "add `tracked = true`"),
        (compiled::<Walk>(&WALK.replace("had_parent", "has_parent")), "did you mean `has_parent`?"),
    ];
    for (outcome, advice) in cases {
        let message = outcome.err().unwrap().to_string();
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn mistakes_in_a_declaration_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/reactions/ui/*.rs");
}
