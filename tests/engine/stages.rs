//! The corners of the model that the reference cases leave out.

use natal::prelude::*;

use crate::support::assert_close;
use crate::{MODES, OVERLAPPING, assert_moments, simulation};

const HUNDRED_PAIRS: &str = "[[initial]]\ngenotype = 'WT|WT'\ncount = 100\n";

fn totals(mut simulation: Simulation) -> Vec<f64> {
    let total = |replicate| {
        simulation.restart(replicate).and_then(|()| simulation.run()).map(|_| simulation.counts().sum()).unwrap()
    };
    (0..4000).map(total).collect()
}

#[test]
fn each_law_has_its_formula() {
    // 100 females lay 1,000 eggs. At K = 400 the equilibrium has 2,000, so x = 0.5 and s* = 0.2.
    let laws = [
        ("none", 1000.0),
        ("fixed", 400.0),
        ("logistic", 400.0),
        ("beverton_holt", 300.0),
        ("ricker", 200.0 * 3f64.sqrt()),
    ];
    for (law, expected) in laws {
        for (capacity, expected) in [(400, expected), (0, if law == "none" { 1000.0 } else { 0.0 })] {
            let competition =
                format!("competition={{ law = '{law}', carrying_capacity = {capacity}, growth_rate = 3 }}");
            let mut simulation = simulation(HUNDRED_PAIRS, &["reproduction.eggs_per_female=10", &competition]);
            simulation.run().unwrap();
            assert_close(simulation.counts().sum(), expected, 1e-12);
        }
    }
}

#[test]
fn eggs_and_recruits_have_their_variances() {
    let fixed = "reproduction.fixed_egg_count=true";
    let thinning = "competition={ law = 'fixed', carrying_capacity = 50, recruitment = 'thinning' }";
    // Here x = 0.2 and s* = 1, so that φ = 3 / 1.4.
    let growing =
        "competition={ law = 'beverton_holt', carrying_capacity = 1000, growth_rate = 3, recruitment = 'thinning' }";
    let cases: [(&[&str], f64, f64); 6] = [
        (&[], 200.0, 200.0),
        (&[fixed], 200.0, 0.0),
        (&[fixed, "fitness.0={ affects = 'zygote_viability', genotype = '*', value = 0.3 }"], 60.0, 42.0),
        (&[fixed, "competition={ law = 'fixed', carrying_capacity = 50 }"], 50.0, 0.0),
        (&[fixed, "reproduction.sex_ratio=1", thinning], 50.0, 37.5),
        (&[fixed, growing], 600.0 / 1.4, 600.0 / 1.4),
    ];
    for mode in ["run.sampling=stochastic", "run.sampling=continuous"] {
        for (changes, mean, variance) in cases {
            assert_moments(&totals(simulation(HUNDRED_PAIRS, &[changes, &[mode]].concat())), mean, variance);
        }
    }
}

#[test]
fn a_fixed_egg_count_is_rounded_for_each_class_of_layers() {
    let changes = [
        &OVERLAPPING[..],
        &["run.sampling=stochastic", "reproduction.fixed_egg_count=true", "reproduction.eggs_per_female=1.4"],
    ]
    .concat();
    let mut simulation = simulation("[[initial]]\ngenotype = 'WT|WT'\ncount = [0, 1, 1, 1]", &changes);
    simulation.run().unwrap();
    assert_eq!(simulation.total(&simulation.select(&Select::all().ages([1])).unwrap()), 3.0);
}

#[test]
fn demes_without_mates_give_no_nan_and_stored_sperm_still_gives_young() {
    let demes = "[space]\ndemes = 5\n[competition]\nlaw = 'beverton_holt'\ncarrying_capacity = 500\ngrowth_rate = 6
        [[fitness]]\naffects = 'attractiveness'\ngenotype = '*'\nvalue = 0
        [[initial]]\ndeme = [0, 3]\nsex = 'female'\ngenotype = 'WT|WT'\ncount = 100
        [[initial]]\ndeme = [1, 3]\nsex = 'male'\ngenotype = 'WT|WT'\ncount = 100
        [[initial]]\ndeme = 4\nsex = 'female'\ngenotype = 'WT|WT'\ncount = 100\nmate = 'Dr|Dr'";
    for (mode, life) in MODES.into_iter().flat_map(|mode| [(mode, &OVERLAPPING[..]), (mode, &[])]) {
        let mut simulation = simulation(demes, &[life, &[&format!("run.sampling={mode}")]].concat());
        simulation.run().unwrap();
        let counts = simulation.counts();
        assert!(counts.iter().all(|count| count.is_finite()));
        for deme in 0..5 {
            let young = counts.slice(natal::ndarray::s![deme, .., 1, ..]);
            assert_eq!(young.sum() > 0.0, deme == 4, "{mode}, deme {deme}");
            assert_eq!(young.sum(), young.column(1).sum());
        }
    }
}

#[test]
fn mated_young_keep_their_sperm_through_competition_and_aging() {
    let more = "[competition]\nlaw = 'fixed'\ncarrying_capacity = 50
        [[hook]]\nevent = 'early'\nop = 'add'\nsex = 'female'\nage = 0\ngenotype = 'WT|WT'\ncount = 100\nmate = 'Dr|Dr'";
    for mode in MODES {
        let mut simulation = simulation(more, &[&format!("run.sampling={mode}")]);
        simulation.run().unwrap();
        assert_eq!((simulation.counts()[[0, 0, 1, 0]], simulation.sperm().unwrap()[[0, 1, 0, 2]]), (50.0, 50.0));
    }
}

#[test]
fn under_zw_the_daughters_get_their_fathers_z() {
    let chromosomes = "chromosome=[{ name = 'w', kind = 'W', loci = [{ name = 'w', alleles = ['W'] }] }, { name = 'z', kind = 'Z', loci = [{ name = 'z', alleles = ['A', 'a'] }] }]";
    let mut simulation = simulation("[[initial]]\ngenotype = ['W|A', 'a|a']\ncount = 100", &[chromosomes]);
    simulation.run().unwrap();
    let count = |sex, pattern| simulation.total(&simulation.select(&Select::all().sex(sex).genotype(pattern)).unwrap());
    assert_eq!([count(Sex::Female, "a|W"), count(Sex::Male, "A|a"), simulation.counts().sum()], [100.0, 100.0, 200.0]);
}

#[test]
fn absent_genotypes_change_nothing_but_the_rows() {
    let more = "[[initial]]\ngenotype = 'WT|Dr'\ncount = 300\n[competition]\nlaw = 'ricker'\ncarrying_capacity = 500\ngrowth_rate = 2";
    let unused: Vec<String> = (0..43).map(|number| format!("'U{number}'")).collect();
    let many = format!("chromosome.0.loci.0.alleles=['WT', {}, 'Dr']", unused.join(", "));
    let [few, many] = ["run.seed=1", &many].map(|change| {
        let mut simulation = simulation(more, &[&OVERLAPPING[..], &["run.ticks=6", change]].concat());
        simulation.run().unwrap();
        (simulation.genotypes().len(), simulation.total(&simulation.select(&Select::all().genotype("Dr|Dr")).unwrap()))
    });
    assert_eq!((few.0, many.0), (3, 1035));
    assert_close(many.1, few.1, 1e-12);
}

#[test]
fn demes_with_equal_parameters_share_an_entry_and_later_habitats_win() {
    let habitats = "[space]\ndemes = 5\n[[habitat]]\ndeme = '1..4'\nreproduction.eggs_per_female = 4\n[[habitat]]\ndeme = 2\nreproduction.eggs_per_female = 2
        [[habitat]]\ndeme = 3\nlife.male_survival = 0\n[[habitat]]\ndeme = 4\nreproduction.eggs_per_female = 4\n";
    let mut simulation = simulation(&format!("{habitats}{HUNDRED_PAIRS}"), &[]);
    simulation.run().unwrap();
    assert_eq!(
        simulation.counts().outer_iter().map(|deme| deme.sum()).collect::<Vec<_>>(),
        [200.0, 400.0, 200.0, 200.0, 400.0]
    );
    assert_eq!(simulation.model().bank.entries(), 3);
}

#[test]
fn a_capacity_may_be_given_in_habitats_alone() {
    let more = "[space]\ndemes = 2\n[competition]\nlaw = 'fixed'\n[[habitat]]\ndeme = '*'\ncompetition.carrying_capacity = 10
        [[hook]]\nevent = 'first'\nop = 'set_param'\ndeme = 1\nparam = 'carrying_capacity'\nvalue = '3 * carrying_capacity'\n";
    let mut simulation = simulation(&format!("{more}{HUNDRED_PAIRS}"), &[]);
    simulation.run().unwrap();
    assert_eq!(simulation.counts().outer_iter().map(|deme| deme.sum()).collect::<Vec<_>>(), [10.0, 30.0]);
}
