//! What each file of `examples/drives` says to expect, as it stands. Values are worked out by hand or by a recursion here.

use natal::prelude::*;

use crate::harness::*;
use crate::support::{repository, run, scenarios_in};

/// Defines a test for each example, which gets its scenario and the adults of each generation of its run.
macro_rules! examples {
    ($($name:ident($scenario:pat, $run:pat) $body:block)*) => {
        const TESTED: &[&str] = &[$(stringify!($name)),*];
        $(#[test]
        fn $name() {
            let scenario = example(stringify!($name));
            let ticks = simulation(&scenario).model().spec.run.ticks as usize;
            let ($scenario, $run) = (&scenario, &adults(&scenario, ticks)[..]);
            $body
        })*
    };
}

#[test]
fn every_example_is_tested_explained_listed_and_runs() {
    let manual = std::fs::read_to_string(repository("docs/genetics.md")).unwrap();
    for path in scenarios_in("examples/drives") {
        let (name, text) = (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        assert!(TESTED.contains(&name) && manual.contains(&format!("{name}.toml")), "{name}");
        assert!(text.starts_with("# ") && text.contains("# Expect: "), "{name}");
        let outcome = run(&text, &["--seed", "1", "--set", "run.sampling=stochastic"]).succeeded();
        assert_eq!(outcome.stderr, "", "{name}");
    }
}

/// Checks every generation against a recursion.
#[track_caller]
fn assert_recursion(run: &[Census], first: f64, next: impl Fn(f64) -> f64, measure: impl Fn(&Census) -> f64) {
    let mut expected = first;
    for adults in run {
        assert_exact(measure(adults), expected);
        expected = next(expected);
    }
}

/// The examples' recruits from this many larvae, both relative to an untreated population.
fn beverton_holt(larvae: f64) -> f64 {
    6.0 * larvae / (1.0 + 5.0 * larvae)
}

fn last(run: &[Census]) -> &Census {
    run.last().unwrap()
}

fn peak(run: &[Census], allele: &str) -> (usize, f64) {
    run.iter().map(|adults| adults.frequency(allele)).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

/// Follows two unlinked loci through their four kinds of gamete, from pure lines. `fitness` gets the copies at each.
#[track_caller]
fn assert_two_loci(run: &[Census], release: f64, first_allele: &str, fitness: impl Fn(i32, i32) -> f64) {
    const GAMETES: [(i32, i32); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];
    let mut pool = [1.0 - release, 0.0, 0.0, release];
    for adults in run {
        assert_exact(adults.frequency(first_allele), pool[2] + pool[3]);
        let mut next = [0.0; 4];
        for (egg, p) in GAMETES.into_iter().zip(pool) {
            for (sperm, q) in GAMETES.into_iter().zip(pool) {
                for (a, b) in [egg, sperm, (egg.0, sperm.1), (sperm.0, egg.1)] {
                    next[(2 * a + b) as usize] += p * q * fitness(egg.0 + sperm.0, egg.1 + sperm.1);
                }
            }
        }
        pool = next.map(|weight| weight / next.iter().sum::<f64>());
    }
}

examples! {
    homing_replacement(_, run) {
        assert_recursion(&run[1..], 0.019, |q| q + 0.9 * q * (1.0 - q), |adults| adults.frequency("Dr"));
        assert!(run[9].frequency("Dr") < 0.99 && run[10].frequency("Dr") > 0.99);
        assert_exact(last(run).females(), 1.0);
    }

    homing_suppression(_, run) {
        assert_exact(last(run).share("Dr|Dr"), 4.0 * 0.81 / (1.0 + 3.0 * 0.81));
        assert!(last(run).total() < 1.0);
    }

    homing_resistance(scenario, run) {
        // Her eggs are 97.5% drive, 1.25% resistant and 1.25% intact, and she cuts 5% of intact copies in the embryo.
        let young = brood(scenario, "WT|Dr", "WT|WT");
        assert_exact(young.count("WT|Dr"), 0.975 * 0.95);
        assert_exact(young.count("Dr|R1"), 0.975 * 0.05 * 0.001);
        assert_exact(young.frequency("R2"), 0.999 * (0.0125 + 0.0125 * 0.05 + 0.05) / 2.0);
        assert!(run.iter().any(|adults| adults.females() < 0.8));
        assert!(last(run).females() > 0.99 && last(run).frequency("R1") > 0.9);
        assert!(after(&scenario.clone().with("inheritance.0.functional_ratio", 0), 60).total() < 1.0);
    }

    multiplexed_guides(scenario, _) {
        let young = brood(scenario, "WT|WT", "WT|Dr");
        assert_exact(young.count("WT|Dr"), 1.0 - 0.5 * 0.19 * 0.19);
        assert_exact(young.count("WT|Rab"), 0.5 * 0.09 * 0.09);
    }

    homing_rescue(scenario, run) {
        let young = brood(scenario, "WT|Dr", "WT|WT");
        assert_exact(young.count("WT|Dr"), 0.9);
        assert_exact(young.total(), 0.95);
        assert!(run.iter().all(|adults| adults.carriers("R2") == 0.0) && last(run).frequency("Dr") > 0.999);
    }

    reversal_drive(scenario, run) {
        assert_exact(brood(scenario, "Dr|Rev", "WT|WT").carriers("Rev"), 0.95);
        assert_exact(brood(scenario, "WT|Rev", "WT|WT").carriers("Rev"), 0.5);
        assert!(run[15].frequency("Dr") > 0.99 && last(run).frequency("Rev") > 0.99);
    }

    split_drive(_, run) {
        let (generation, height) = peak(run, "Cargo");
        assert_eq!((generation, peak(run, "Cas9").0), (18, 0));
        assert_exact(height, number(&THEORY["split_and_daisy"]["cases"][1]["cargo_peak_within_60"]["q"]));
    }

    daisy_chain(_, run) {
        let (generation, height) = peak(run, "A");
        assert_eq!(generation, 28);
        assert_exact(height, number(&THEORY["split_and_daisy"]["cases"][3]["cargo_peak_within_60"]["q"]));
    }

    tare(_, run) {
        assert_column(run, &THEORY["tare"]["germ1_emb1_s0_start0.2"], "carriers", |adults| adults.carriers("Dr"));
    }

    tade(scenario, run) {
        let young = brood(scenario, "WT|Dr", "WT|WT");
        assert_exact(young.total(), 0.5);
        assert_exact(young.carriers("Dr"), 1.0);
        assert_recursion(&run[1..], 0.2, |q| q / (q + (1.0 - q) * (1.0 - q)), |adults| adults.frequency("Dr"));
    }

    cleave_and_rescue(_, run) {
        assert_column(run, &THEORY["clvr"]["germ1_emb1_s0_start0.2"], "carriers", |adults| adults.carriers("ClvR"));
        assert_exact(last(run).frequency("WT"), 0.0);
    }

    medea(scenario, run) {
        assert_exact(brood(scenario, "WT|M", "WT|WT").count("WT|WT"), 0.0);
        assert_exact(brood(scenario, "WT|WT", "WT|M").count("WT|WT"), 0.5);
        assert_column(run, &THEORY["medea"]["s0.1_start0.3"], "q", |adults| adults.frequency("M"));
    }

    killer_rescue(_, run) {
        assert_two_loci(run, 0.4, "R", |rescue, killer| f64::from(rescue > 0 || killer == 0) * 0.95f64.powi(rescue + killer));
        assert!(peak(run, "R").1 > 0.5 && last(run).frequency("R") < 0.01);
    }

    underdominance_one_locus(_, run) {
        assert_recursion(run, 0.7, |x| x * x / (x * x + 2.0 * (1.0 - x) * (1.0 - x)), |adults| adults.share("A|B"));
    }

    underdominance_two_locus(_, run) {
        assert_two_loci(run, 0.3, "A", |a, b| f64::from((a > 0) == (b > 0)));
        assert!(last(run).carriers("A") > 0.99);
    }

    translocation(_, run) {
        assert_two_loci(run, 0.55, "T1", |a, b| f64::from(a == b));
        assert!(last(run).frequency("T1") > 0.999);
    }

    meiotic_drive(scenario, run) {
        assert_exact(brood(scenario, "WT|WT", "WT|t").count("WT|t"), 0.9);
        assert_exact(brood(scenario, "WT|t", "WT|WT").count("WT|t"), 0.5);
        // A share h of heterozygous adults puts t in h / 2 of the eggs and 0.9 h of the sperm; h = 2/3 is fixed.
        let next = |h: f64| (1.4 * h - 0.9 * h * h) / (1.0 - 0.45 * h * h);
        assert_recursion(run, 0.02, next, |adults| adults.share("WT|t"));
        assert!((last(run).frequency("t") - 1.0 / 3.0).abs() < 1e-4);
    }

    x_shredder_y_linked(_, run) {
        let sons = 1.0 / 1.05;
        let next = |y: f64| sons * y / (sons * y + (1.0 - y) / 2.0);
        assert_recursion(run, 0.01, next, |adults| adults.only(Sex::Male).carriers("Shredder"));
        assert!(last(run).total() < 1.0);
    }

    x_shredder_autosomal(_, run) {
        assert_exact(run[1].only(Sex::Male).total() / run[1].total(), 0.5 / 1.05 + 0.25);
        assert!(last(run).frequency("Shredder") < 0.02 && last(run).females() > 0.95);
    }

    y_linked_editor(_, run) {
        // Half of the daughters die as eggs, which leaves 3/4 of the larvae, a third of them female.
        assert_recursion(run, 1.0, |females| beverton_holt(0.75 * females) * 2.0 / 3.0, Census::females);
        assert_recursion(run, 0.5, |same| same, |adults| adults.only(Sex::Male).carriers("Editor"));
        assert_exact(last(run).females(), 8.0 / 15.0);
    }

    sex_conversion(scenario, run) {
        let young = brood(scenario, "WT|WT; X|X", "WT|Dr; X|Y");
        assert_exact(young.only(Sex::Male).count("WT|Dr; X|X"), 0.475);
        assert_exact(young.only(Sex::Female).total(), 0.025);
        assert_exact(brood(scenario, "WT|WT; X|X", "WT|Dr; X|X").only(Sex::Male).total(), 0.95);
        assert!(last(run).total() < 1.0);
    }

    sterile_males(_, run) {
        assert_recursion(run, 1.0, |females| beverton_holt(females * females / (females + 1.5)), Census::females);
        assert!(last(run).total() < 1.0);
    }

    precision_guided_sterile_males(scenario, run) {
        let young = brood(scenario, "Cas9|Cas9; w2|w2", "w1|w1; Guides|Guides");
        assert_eq!([young.females(), young.total()], [0.0, 0.5]);
        let (mut wild, mut sterile) = (1.0, 0.0);
        for adults in run {
            assert_exact(adults.females(), wild);
            assert_exact(adults.count("w1|Cas9; w2|Guides") / HALF, sterile);
            let eggs = wild * wild / (wild + sterile);
            sterile = beverton_holt(eggs + 1.0) / (eggs + 1.0);
            wild = sterile * eggs;
        }
        assert!(wild * HALF < 1.0);
    }

    ridl(_, run) {
        assert_recursion(run, 1.0, |females| beverton_holt(females) * females / (females + 0.5), Census::females);
        assert!(last(run).total() < 1.0);
    }

    ridl_female_specific(_, run) {
        // Males that carry it are heterozygous, as their mothers cannot.
        let (mut females, mut carriers) = (1.0, 0.0);
        for (tick, adults) in run.iter().enumerate() {
            assert_exact(adults.females(), females);
            assert_exact(adults.count("WT|Lethal") / HALF, carriers);
            let released = if tick < 10 { 0.3 } else { 0.0 };
            let lethal = (carriers / 2.0 + released) / (females + carriers + released);
            (females, carriers) = (beverton_holt(females) * (1.0 - lethal), beverton_holt(females) * lethal);
        }
        assert!(run[10].females() < 0.6 && last(run).females() > 0.99);
    }

    wolbachia_replacement(_, run) {
        assert_follows(run, &THEORY["wolbachia"]["cases"][1]["p"]["0.25"], |adults| adults.carriers("Wol"));
    }

    wolbachia_suppression(scenario, run) {
        assert_recursion(run, 1.0, |females| beverton_holt(females * females / (females + 1.5)), Census::females);
        assert!(run.iter().all(|adults| adults.carriers("Wol") == 0.0));
        let leak = serde_json::json!({ "sex": "female", "genotype": "*; Wol", "count": 5 });
        let leaked = after(&scenario.clone().with("initial.1", leak), 40);
        assert_exact(leaked.carriers("Wol"), 1.0);
        assert_exact(leaked.females(), 1.0);
    }

    wolbachia_two_strains(_, run) {
        assert_recursion(run, 0.55, |p| p * p / (p * p + (1.0 - p) * (1.0 - p)), |adults| adults.carriers("wB"));
    }
}
