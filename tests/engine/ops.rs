//! Each declarative op against what it is defined to do.

use natal::Ending;
use natal::prelude::*;

use crate::support::assert_close;
use crate::{OVERLAPPING, assert_moments, simulation};

/// 60 virgin and 40 mated `WT|WT` females and 50 `WT|Dr` males, of age 1, who then neither mate, lay nor die.
const STILL: &str = "
    [[initial]]\nsex = 'female'\ngenotype = 'WT|WT'\ncount = 60
    [[initial]]\nsex = 'female'\ngenotype = 'WT|WT'\ncount = 40\nmate = 'Dr|Dr'
    [[initial]]\nsex = 'male'\ngenotype = 'WT|Dr'\ncount = 50\n";

fn with_hook(keys: &str, mode: &str) -> Simulation {
    let changes = [
        "reproduction.female_mating=0",
        "reproduction.laying=0",
        &format!("run.sampling={mode}"),
        &format!("hook.0={{ event = 'first', {keys} }}"),
    ];
    simulation(STILL, &[&OVERLAPPING[..], &changes].concat())
}

/// `WT|WT` females, the mated among them, `WT|Dr` males, and mated `Dr|Dr` females.
fn census(simulation: &mut Simulation) -> [f64; 4] {
    simulation.run().unwrap();
    let (counts, sperm) = (simulation.counts(), simulation.sperm().unwrap());
    [counts[[0, 0, 2, 0]], sperm[[0, 2, 0, 2]], counts[[0, 1, 2, 1]], sperm[[0, 2, 2, 2]]]
}

/// An op, the expected census, and its variances under stochastic sampling.
const OPS: [(&str, [f64; 4], [f64; 4]); 14] = [
    ("op = 'add', age = 1, genotype = 'WT|*', count = 7.25", [107.25, 40.0, 57.25, 0.0], [0.1875, 0.0, 0.1875, 0.0]),
    ("op = 'add', age = 1, genotype = 'WT|WT', count = '2 * 5', mate = 'Dr|Dr'", [110.0, 50.0, 50.0, 0.0], [0.0; 4]),
    ("op = 'set_count', age = 1, genotype = 'WT|WT', count = 130", [130.0, 40.0, 50.0, 0.0], [0.0; 4]),
    ("op = 'set_count', age = 1, genotype = 'WT|WT', count = 130, mate = 'Dr|Dr'", [130.0, 70.0, 50.0, 0.0], [0.0; 4]),
    (
        "op = 'set_count', age = 1, genotype = 'WT|WT', count = 30",
        [30.0, 12.0, 50.0, 0.0],
        [0.0, 7.2 * 70.0 / 99.0, 0.0, 0.0],
    ),
    ("op = 'subtract', count = 70", [30.0, 12.0, 0.0, 0.0], [0.0, 7.2 * 70.0 / 99.0, 0.0, 0.0]),
    ("op = 'scale', factor = 0.3", [30.0, 12.0, 15.0, 0.0], [21.0, 8.4, 10.5, 0.0]),
    ("op = 'scale', factor = 1.5", [150.0, 40.0, 75.0, 0.0], [0.0; 4]),
    ("op = 'kill', sex = 'female', probability = 0.25", [75.0, 30.0, 50.0, 0.0], [18.75, 7.5, 0.0, 0.0]),
    ("op = 'kill', age = [0, 2], probability = 1", [100.0, 40.0, 50.0, 0.0], [0.0; 4]),
    ("op = 'sample', count = 75", [50.0, 20.0, 25.0, 0.0], [1250.0 / 149.0, 1100.0 / 149.0, 1250.0 / 149.0, 0.0]),
    ("op = 'sample', count = 500", [100.0, 40.0, 50.0, 0.0], [0.0; 4]),
    (
        "op = 'convert', genotype = 'WT|WT', to = 'Dr|Dr', probability = 0.25",
        [75.0, 30.0, 50.0, 10.0],
        [18.75, 7.5, 0.0, 7.5],
    ),
    ("op = 'clear_sperm'", [100.0, 0.0, 50.0, 0.0], [0.0; 4]),
];

#[test]
fn ops_give_their_expected_values() {
    for (keys, expected, _) in OPS {
        census(&mut with_hook(keys, "deterministic"))
            .into_iter()
            .zip(expected)
            .for_each(|(found, expected)| assert_close(found, expected, 1e-12));
    }
}

#[test]
fn ops_draw_from_their_distributions() {
    for (keys, means, variances) in OPS {
        let mut simulation = with_hook(keys, "stochastic");
        let replicate = |number| simulation.restart(number).map(|()| census(&mut simulation)).unwrap();
        let samples: Vec<[f64; 4]> = (0..3000).map(replicate).collect();
        assert!(samples.as_flattened().iter().all(|count| count.fract() == 0.0), "{keys}");
        (0..4).for_each(|part| {
            assert_moments(&samples.iter().map(|sample| sample[part]).collect::<Vec<_>>(), means[part], variances[part])
        });
    }
}

#[test]
fn priority_and_then_the_file_give_the_order() {
    let hook = |keys: &str| format!("[[hook]]\nevent = 'late'\nsex = 'male'\nage = 0\ngenotype = 'WT|WT'\n{keys}\n");
    let hooks = [
        hook("op = 'scale'\nfactor = 10"),
        hook("op = 'add'\ncount = 3"),
        hook("op = 'add'\ncount = 2\npriority = -1"),
    ];
    let mut simulation = simulation(&hooks.concat(), &[]);
    simulation.run().unwrap();
    assert_eq!(simulation.counts().sum(), 23.0);
}

#[test]
fn a_parameter_is_set_in_its_deme_alone_and_from_then_on() {
    let more = "[parameters]\nboost = 3\n[space]\ndemes = 3\n[[initial]]\ngenotype = 'WT|WT'\ncount = 5\n[[habitat]]\ndeme = 2\nparameters.boost = 5
        [[hook]]\nevent = 'first'\nop = 'set_param'\ndeme = '1..'\nwhen = 'eggs_per_female < 3 and tick >= 1'\nparam = 'eggs_per_female'\nvalue = 'eggs_per_female * boost'";
    let mut simulation = simulation(more, &["run.ticks=3"]);
    for replicate in 0..2 {
        simulation.restart(replicate).unwrap();
        simulation.run().unwrap();
        assert_eq!(simulation.counts().outer_iter().map(|deme| deme.sum()).collect::<Vec<_>>(), [10.0, 90.0, 250.0]);
    }
}

#[test]
fn stops_judge_each_deme_or_their_sum() {
    // Deme 0 is empty; demes 1 and 2 have 10 adults each at tick 0, and double in each tick.
    let space = "[space]\ndemes = 3\n[[initial]]\ndeme = [1, 2]\ngenotype = 'WT|WT'\ncount = 5";
    let cases = [
        ("op = 'stop_if_zero'", Some((1, Some(0)))),
        ("op = 'stop_if_zero', scope = 'all'", None),
        ("op = 'stop_if_zero', scope = 'all', genotype = 'Dr|*', when = 'tick > 1'", Some((3, None))),
        ("op = 'stop_if_above', threshold = 40", Some((4, Some(1)))),
        ("op = 'stop_if_above', threshold = 40, scope = 'all'", Some((3, None))),
        ("op = 'stop_if_below', threshold = 10, deme = 2", None),
        ("op = 'stop_if_below', threshold = 11, deme = [0, 2], scope = 'all'", Some((1, None))),
    ];
    for (keys, expected) in cases {
        let mut simulation = simulation(
            space,
            &["run.ticks=6", "reproduction.eggs_per_female=4", &format!("hook.0={{ event = 'first', {keys} }}")],
        );
        let found = if let Ending::Stopped { deme, .. } = simulation.run().unwrap() {
            Some((simulation.tick(), deme))
        } else {
            None
        };
        assert_eq!(found, expected, "{keys}");
        assert_eq!(
            simulation.counts().sum(),
            20.0 * 2f64.powi(simulation.tick() as i32),
            "a stop lets the tick finish"
        );
    }
}

#[test]
fn rust_cannot_give_females_a_mate_who_could_not_be_male() {
    let sex_chromosomes = ["X", "Y"].map(|kind| {
        format!(
            "[[chromosome]]\nname = '{kind}'\nkind = '{kind}'\nloci = [{{ name = '{kind}', alleles = ['{kind}'] }}]\n"
        )
    });
    for (mate, is_male) in [("WT|WT; X|Y", true), ("WT|WT; X|X", false)] {
        let mut simulation = simulation(&sex_chromosomes.concat(), &OVERLAPPING);
        let [females, mate] =
            [Select::all().sex(Sex::Female).ages([1]).genotype("WT|WT; X|X"), Select::all().genotype(mate)]
                .map(|select| simulation.select(&select).unwrap());
        assert_eq!(simulation.in_deme(0, |deme| deme.add_mated(&females, 5.0, &mate)).is_ok(), is_male);
    }
}
