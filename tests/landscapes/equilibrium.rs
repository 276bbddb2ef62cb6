//! The start at the wild type's equilibrium.

use natal::prelude::*;

use crate::{MODES, OVERLAPPING, Study, assert_all_close, study, totals};

fn wild() -> Study {
    let competition = "competition={ law = 'beverton_holt', carrying_capacity = 1000, growth_rate = 1.8 }";
    study(&["initial=[{ equilibrium = true }]", "reproduction.eggs_per_female=30", competition])
}

fn state(simulation: &Simulation) -> Vec<f64> {
    simulation.counts().into_iter().chain(simulation.sperm().into_iter().flatten()).copied().collect()
}

#[test]
fn an_isolated_deme_stays_level_in_every_class_and_its_sperm() {
    let sex_chromosomes = [
        "chromosome.1={ name = 'X', kind = 'X', loci = [{ name = 'x', alleles = ['X'] }] }",
        "chromosome.2={ name = 'Y', kind = 'Y', loci = [{ name = 'y', alleles = ['Y'] }] }",
    ];
    let costs = ["viability", "zygote_viability", "fecundity", "adult_survival"]
        .map(|affects| format!("{{ affects = '{affects}', sex = 'female', genotype = 'WT|WT', value = 0.95 }}"));
    let costs = format!("fitness=[{}]", costs.join(", "));
    let lives: [&[&str]; 7] = [
        &[],
        &["reproduction.female_mating=0.7", "reproduction.sperm_displacement=0.3"],
        &["reproduction.sex_ratio=0.3", "life.male_survival=0.6", "competition.recruitment=thinning"],
        &["reproduction.laying=0.5", "reproduction.fertility=1.5"],
        &["reproduction.female_mating='0.5 + 0.3'", "competition.weights=0.4"],
        &sex_chromosomes,
        &[&costs],
    ];
    let by_age = ["life.female_survival=[0.8, 0.9, 0.7, 0.6]", "competition.weights=[1, 5]"];
    for ages in [&[][..], &OVERLAPPING, &[&OVERLAPPING[..], &by_age].concat()] {
        for (law, life) in
            ["fixed", "logistic", "beverton_holt", "ricker"].iter().flat_map(|law| lives.map(|life| (law, life)))
        {
            let mut simulation = wild().set(ages).set(&[&format!("competition.law={law}")]).set(life).start();
            let start = state(&simulation);
            assert!(totals(&simulation)[0] > 100.0, "{ages:?} {law} {life:?}");
            for _ in 0..12 {
                simulation.step().unwrap();
                assert_all_close(&state(&simulation), &start, 1e-10);
            }
        }
    }
}

#[test]
fn fewer_matings_lower_it_as_theory_says() {
    // N = r m N / (1 + (r - 1) m N / K), where a share m of the females mate.
    let simulation = wild().set(&["reproduction.female_mating=0.75"]).start();
    assert_all_close(&totals(&simulation), &[1000.0 * (1.8 * 0.75 - 1.0) / (0.8 * 0.75)], 1e-12);
    let simulation = wild().set(&OVERLAPPING).set(&["reproduction.female_mating=0.6"]).start();
    let mated = |age| simulation.sperm().unwrap()[[0, age, 0, 0]] / simulation.counts()[[0, 0, age, 0]];
    assert_all_close(&[2, 3, 4].map(mated), &[0.0, 0.6, 1.0 - 0.4 * 0.4], 1e-12);
}

#[test]
fn each_site_has_its_own_and_other_entries_add_to_it() {
    let sites = wild().set(&["space.sites=sites.csv", "initial.1={ genotype = 'Dr|Dr', count = 2, deme = 'B' }"]);
    let table = "name,carrying_capacity,female_mating\nA,100,1\nB,250,1\nC,0,1\nD,100,0.5\n";
    assert_all_close(&totals(&sites.file("sites.csv", table).start()), &[100.0, 254.0, 0.0, 0.0], 1e-12);
}

#[test]
fn whole_individuals_keep_the_mean() {
    let found = totals(&wild().set(&[MODES[1], "space.demes=2000", "competition.carrying_capacity=2.5"]).start());
    assert!(found.iter().all(|total| total.fract() == 0.0));
    // Each sex is 1, or 2 with chance 1/4.
    assert!((found.iter().sum::<f64>() - 5000.0).abs() < 4.5 * (4000.0 * 0.25 * 0.75_f64).sqrt());
}

#[test]
fn where_there_is_none_the_reason_is_given() {
    wild().set(&["competition={ law = 'none' }"]).is_refused(&["without competition"]);
    wild().set(&["reproduction.female_mating=0.2"]).is_refused(&["cannot replace itself"]);
    wild().set(&["initial.0.count=5"]).is_refused(&["the equilibrium settles this"]);
}
