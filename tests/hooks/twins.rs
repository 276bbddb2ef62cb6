//! A compiled hook gives the bytes of its declarative twin, and a specialised tick those of the general one.

use natal::prelude::*;

use crate::{MODES, changed, finished, valley};

const DECLARED: &str = "hook=[
    { event = 'late', op = 'kill', sex = 'female', age = [2, 3], probability = 0.3, when = 'tick % 3 == 1', deme = '2..20', priority = 1 },
    { event = 'late', op = 'convert', genotype = 'WT|WT', age = '3..', to = 'WT|Dr', probability = 0.1 },
    { event = 'early', op = 'add', sex = 'male', age = 2, genotype = 'Dr|Dr', count = 'release_size + 0.5', deme = 3, when = 'tick < 3' },
    { event = 'first', op = 'add', age = 3, genotype = 'WT|WT', count = 9, mate = 'Dr|Dr' },
    { event = 'first', op = 'set_count', age = 3, genotype = 'WT|WT', count = 200 },
    { event = 'first', op = 'subtract', age = 3, genotype = 'WT|WT', count = 20.5 },
    { event = 'first', op = 'scale', age = 3, genotype = 'WT|WT', factor = 1.3 },
    { event = 'first', op = 'sample', age = '2..', count = 1500 },
    { event = 'first', op = 'clear_sperm', age = 4 },
    { event = 'early', op = 'set_param', param = 'carrying_capacity', value = 'carrying_capacity * 0.9', when = 'sqrt(carrying_capacity) > 28 and not 1 < tick < 4' },
    { event = 'late', op = 'stop_if_below', threshold = 1e6, when = 'tick == 6' },
]";

#[hook(event = "late", deme = 2..20, when = "tick % 3 == 1", priority = 1)]
fn spray(deme: &mut Deme, #[select(sex = "female", age = [2, 3])] biting: &Selection) {
    deme.kill(biting, 0.3);
}

#[hook(event = "late")]
fn infect(
    deme: &mut Deme,
    #[select(genotype = "WT|WT", age = 3..)] old: &Selection,
    #[select(genotype = "WT|Dr")] to: &Selection,
) {
    deme.convert(old, to, 0.1);
}

#[hook(event = "early", deme = 3, when = "tick < 3")]
fn release(
    deme: &mut Deme,
    #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection,
    #[param] release_size: f64,
) {
    deme.add(males, release_size + 0.5);
}

#[hook(event = "first")]
fn meddle(
    deme: &mut Deme,
    #[select(age = 3, genotype = "WT|WT")] wild: &Selection,
    #[select(genotype = "Dr|Dr")] mate: &Selection,
    #[select(age = "2..")] adults: &Selection,
    #[select(age = 4..=4)] old: &Selection,
) {
    deme.add_mated(wild, 9.0, mate);
    deme.set_count(wild, 200.0);
    deme.subtract(wild, 20.5);
    deme.scale(wild, 1.3);
    deme.sample(adults, 1500.0);
    deme.clear_sperm(old);
}

#[hook(event = "early", when = "sqrt(carrying_capacity) > 28 and not 1 < tick < 4")]
fn drought(deme: &mut Deme, #[param] carrying_capacity: f64) {
    deme.set_param("carrying_capacity", carrying_capacity * 0.9);
}

#[hook(event = "late", when = "tick == 6")]
fn halt(deme: &mut Deme, #[select] everyone: &Selection) {
    deme.stop_if_below(everyone, 1e6);
}

lifecycle! { pub struct General { hooks: [spray, infect, release, meddle, drought, halt] } }
lifecycle! { struct Valley { hooks: [spray, infect, release, meddle, drought, halt], scenario: "examples/valley.toml" } }
lifecycle! { struct Discrete { scenario: "tests/engine/cases/grid_edges_default.toml" } }
lifecycle! { struct Noisy { scenario: "tests/engine/cases/random/grid_noise.toml" } }
lifecycle! { struct Larger { scenario: "tests/engine/cases/mosquito_homing.toml" } }

#[track_caller]
fn assert_same(a: &Simulation, b: &Simulation) {
    assert!(a.tick() == b.tick() && a.counts() == b.counts() && a.sperm() == b.sperm());
    assert!(a.counts().sum() > 0.0);
}

#[test]
fn compiled_hooks_equal_their_declarative_twins() {
    for mode in MODES.map(|mode| format!("run.sampling={mode}")) {
        let compiled = finished::<General>(&valley(&[&mode]));
        assert_same(&compiled, &finished::<Standard>(&valley(&[&mode, DECLARED])));
        assert_eq!(compiled.tick(), 7);
    }
}

#[test]
fn a_specialised_tick_equals_the_general_one() {
    fn check<L: Lifecycle>(text: &str) {
        assert_same(&finished::<L>(&changed(text, &[])), &finished::<Standard>(&changed(text, &[])));
    }
    assert_same(&finished::<Valley>(&valley(&[])), &finished::<General>(&valley(&[])));
    check::<Discrete>(include_str!("../engine/cases/grid_edges_default.toml"));
    check::<Noisy>(include_str!("../engine/cases/random/grid_noise.toml"));
    check::<Larger>(include_str!("../engine/cases/mosquito_homing.toml"));
}

#[test]
fn a_specialised_tick_takes_other_numbers_and_refuses_another_shape() {
    assert!(Simulation::new::<Valley>(&valley(&["space.rows=9", "parameters.release_size=1"])).is_ok());
    for change in ["life.ages=7", "life.adult_age=1", "run.sampling=continuous", "chromosome.0.loci.0.alleles.2=R"] {
        let error = Simulation::new::<Valley>(&valley(&[change])).unwrap_err();
        assert!(
            error.kind() == natal::ErrorKind::Input
                && error.to_string().contains("compiled for the shape of examples/valley.toml")
        );
    }
}
