//! `[[release]]`

use natal::prelude::*;

use crate::{MODES, OVERLAPPING, Study, study};

/// Males alone, who are adult at ages 2 to 4 and then die.
fn males(releases: &str) -> Study {
    study(&OVERLAPPING).set(&[&format!("release=[{}]", releases.replace('{', "{ genotype = 'Dr|Dr', sex = 'male',"))])
}

/// How many were released in each of some ticks, which leaves them at age 3.
fn released(study: &Study, ticks: usize) -> Vec<f64> {
    let mut simulation = study.start();
    let fresh = simulation.select(&Select::all().genotype("Dr|Dr").ages(3..4)).unwrap();
    (0..ticks).map(|_| simulation.step().map(|_| simulation.total(&fresh)).unwrap()).collect()
}

#[test]
fn they_come_from_the_start_so_often_and_so_many_times_even_to_empty_demes() {
    let cases = [
        ("{ count = 5 }", [5, 0, 0, 0, 0, 0, 0]),
        ("{ count = 5, start = 2 }", [0, 0, 5, 0, 0, 0, 0]),
        ("{ count = 5, start = 1, every = 2 }", [0, 5, 0, 5, 0, 5, 0]),
        ("{ count = 5, start = 1, every = 2, times = 2 }", [0, 5, 0, 5, 0, 0, 0]),
        ("{ count = '10 * tick', every = 3 }, { count = 1, start = 3 }", [0, 0, 0, 31, 0, 0, 60]),
    ];
    for (release, expected) in cases {
        assert_eq!(released(&males(release), 7), expected.map(f64::from), "{release}");
    }
    let chosen = males("{ count = 5, deme = [1, 299] }").set(&["space.demes=300"]).after_a_tick();
    assert_eq!((chosen[1], chosen[299], chosen.iter().sum::<f64>()), (5.0, 5.0, 10.0));
}

#[test]
fn a_ratio_is_to_the_wild_adult_males_of_each_deme_before_any_release() {
    let start = [
        "space.demes=2",
        "initial.0={ genotype = 'WT|WT', count = [0, 1000, 30, 10], deme = 0 }",
        "initial.1={ genotype = 'WT|Dr', count = 7 }",
    ];
    assert_eq!(released(&males("{ ratio = 2 }").set(&start), 1), [80.0]);
    assert_eq!(released(&males("{ ratio = 2, deme = 1 }").set(&start), 1), [0.0]);
    let of_all = males("{ ratio = 1, relative_to = '*' }, { ratio = 2, relative_to = '*' }");
    assert_eq!(released(&of_all.set(&start), 1), [3.0 * 54.0]);
}

#[test]
fn a_release_gives_the_bytes_of_the_hook_that_it_stands_for() {
    let what = "genotype = 'Dr|Dr', sex = 'female', mate = 'WT|Dr', count = 12.5";
    let release = format!("release=[{{ {what}, start = 1, every = 2, times = 2 }}]");
    let hook = format!("hook=[{{ {what}, event = 'first', op = 'add', age = 2, when = 'tick == 1 or tick == 3' }}]");
    for mode in MODES {
        let base = study(&OVERLAPPING).set(&[mode, "run.ticks=7", "initial=[{ genotype = 'WT|WT', count = 40 }]"]);
        let [mut released, mut hooked] = [&release, &hook].map(|entry| base.set(&[entry]).start());
        assert_eq!(released.run(), hooked.run());
        assert_eq!((released.counts(), released.sperm()), (hooked.counts(), hooked.sperm()));
    }
}

#[test]
fn released_eggs_outlast_the_reproduction_of_their_tick() {
    assert_eq!(males("{ count = 5, age = 0 }").after_a_tick(), [5.0]);
}

#[test]
fn mistakes_are_refused() {
    males("{ start = 1 }").is_refused(&["`count`", "`ratio`"]);
    males("{ count = 1, ratio = 1 }").is_refused(&["not both"]);
    males("{ count = 1, times = 3 }").is_refused(&["`every`"]);
    males("{ count = 1, every = 0 }").is_refused(&["1 or more"]);
    males("{ count = '1 - 2' }").is_refused(&["0 or more"]);
    males("{ count = 1, age = 5 }").is_refused(&["no age 5"]);
    males("{ count = 1, mate = 'WT|WT' }").is_refused(&["mate"]);
    males("{ count = 1, start = 1 }").warns("no effect");
    males("{ count = 1, every = 1, times = 0 }").warns("no effect");
}
