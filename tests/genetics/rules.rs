//! Single rules and fitness entries, in the file and in Rust, and faults that users of other simulators have reported.

use natal::Rule;
use natal::prelude::*;
use serde_json::json;

use crate::harness::*;

fn one_locus() -> Scenario {
    genetics(r#"chromosome = [{ name = "c", loci = [{ name = "l", alleles = ["WT", "Dr", "R"] }] }]"#)
}

fn with_rule(mut scenario: Scenario, rule: Rule) -> Scenario {
    scenario.add_rule(rule);
    scenario
}

#[test]
fn maternal_cutting_depends_on_dose_only_when_asked() {
    let homing = json!({ "kind": "homing", "drive": "Dr", "target": "WT", "conversion": 0.9 });
    let cutting = json!({ "kind": "embryo_conversion", "mother": "Dr", "from": "WT", "to": "R", "rate": 0.2 });
    let composed = one_locus().with("inheritance", [&homing, &cutting]);
    let per_copy = composed.clone().with("inheritance.1.per_copy", true);
    let built_in = one_locus()
        .with("inheritance", [&homing])
        .with("inheritance.0.embryo_resistance", 0.2)
        .with("inheritance.0.resistant", "R");
    for (scenario, cut_by_two_copies) in [(built_in, 0.2), (composed, 0.2), (per_copy, 0.36)] {
        let young = brood(&scenario, "WT|Dr", "WT|WT");
        for (genotype, share) in [("WT|Dr", 0.76), ("Dr|R", 0.19), ("WT|WT", 0.032), ("WT|R", 0.016), ("R|R", 0.002)] {
            assert_exact(young.count(genotype), share);
        }
        assert_exact(brood(&scenario, "Dr|Dr", "WT|WT").count("Dr|R"), cut_by_two_copies);
        assert_exact(brood(&scenario, "WT|WT", "Dr|Dr").count("Dr|R"), 0.0);
    }
}

#[test]
fn recombinants_come_only_from_the_sex_that_recombines() {
    let loci = r#"chromosome = [{ name = "c", loci = [{ name = "1", alleles = ["A", "a"] }, { name = "2", alleles = ["B", "b"] }] }]"#;
    for rates in
        [json!([{ "female": 0, "male": 0.5 }]), json!({ "female": [0], "male": [0.5] }), json!({ "male": 0.5 })]
    {
        let scenario = genetics(loci).with("chromosome.0.recombination", rates);
        let recombinants = |young: Census| young.count("A/b|a/b") + young.count("a/B|a/b");
        assert_exact(recombinants(brood(&scenario, "a/b|a/b", "A/B|a/b")), 0.5);
        assert_exact(recombinants(brood(&scenario, "A/B|a/b", "a/b|a/b")), 0.0);
    }
}

#[test]
fn demes_with_no_male_to_pick_give_no_nan_and_stored_sperm_still_gives_young() {
    let initial = json!([
        { "deme": 0, "sex": "female", "genotype": "WT|WT", "count": 100 },
        { "deme": 1, "sex": "male", "genotype": "WT|WT", "count": 100 },
        { "deme": 3, "genotype": "WT|WT", "count": 100 },
        { "deme": 4, "sex": "female", "genotype": "WT|WT", "count": 100, "mate": "Dr|Dr" },
    ]);
    let scenario = one_locus()
        .with("life", json!({ "generations": "overlapping", "ages": 3, "adult_age": 1 }))
        .with("reproduction", json!({ "eggs_per_female": 10, "fixed_egg_count": true, "sperm_displacement": 1 }))
        .with("fitness", json!([{ "affects": "attractiveness", "genotype": "*", "value": 0 }]))
        .with("space.demes", 5)
        .with("run.seed", 1)
        .with("initial", initial);
    for sampling in ["deterministic", "stochastic", "continuous"] {
        let mut simulation = simulation(&scenario.clone().with("run.sampling", sampling));
        simulation.step().unwrap();
        let young = |deme| simulation.counts().slice(natal::ndarray::s![deme, .., 1, ..]).sum();
        (0..5usize).for_each(|deme| assert_exact(young(deme), if deme == 4 { 1000.0 } else { 0.0 }));
        simulation.run().unwrap();
        assert!(simulation.counts().iter().all(|&count| count == 0.0), "{sampling}");
    }
}

#[test]
fn removed_gametes_cost_fertility_only_when_asked() {
    let shredder = example("x_shredder_y_linked");
    assert_exact(brood(&shredder, "X|X", "X|Shredder").total(), 1.0);
    let young = brood(&shredder.with("inheritance.0.reduces_fertility", true), "X|X", "X|Shredder");
    assert_exact(young.count("X|Shredder"), 0.5);
    assert_exact(young.count("X|X"), 0.025);
    // Where no gamete is left, none can make up the loss.
    let total = one_locus().with("inheritance", json!([{ "kind": "gamete_removal", "gamete": "WT", "rate": 1 }]));
    assert_eq!(brood(&total, "WT|WT", "Dr|Dr").total(), 0.0);
}

#[test]
fn a_condition_may_be_a_pattern_or_a_list() {
    let death =
        json!([{ "kind": "zygote_death", "mother": ["Dr|Dr", "R == 2"], "zygote": "WT|*", "rate": { "male": 0.5 } }]);
    let scenario = one_locus().with("inheritance", death);
    for (mother, father, sons) in [("Dr|Dr", "WT|WT", 0.25), ("R|R", "WT|R", 0.375), ("Dr|R", "WT|WT", 0.5)] {
        let young = brood(&scenario, mother, father);
        assert_exact(young.only(Sex::Male).total(), sons);
        assert_exact(young.only(Sex::Female).total(), 0.5);
    }
}

#[test]
fn a_converted_mother_has_yy_young_that_die() {
    let scenario = example("sex_conversion").with("inheritance.0.conversion", 0).with("inheritance.1.to", "female");
    let young = brood(&scenario, "WT|Dr; X|Y", "WT|WT; X|Y");
    assert_exact(young.total(), 0.75);
    assert_exact(young.only(Sex::Male).total(), 0.25);
    assert_exact(young.only(Sex::Female).count("WT|Dr; X|Y"), 0.25);
}

#[test]
fn a_doubly_infected_mother_is_compatible_with_both_strains() {
    let loci = json!([{ "name": "a", "alleles": ["noA", "wA"] }, { "name": "b", "alleles": ["noB", "wB"] }]);
    let scenario = example("wolbachia_two_strains").with("chromosome.1.loci", loci);
    for (mother, father, hatching) in
        [("wA/wB", "wA/noB", 1.0), ("wA/wB", "noA/wB", 1.0), ("wA/noB", "wA/wB", 0.0), ("wA/noB", "noA/noB", 1.0)]
    {
        let young = brood(&scenario, &format!("*; {mother}"), &format!("*; {father}"));
        assert_exact(young.count(&format!("WT|WT; {mother}")), hatching);
        assert_exact(young.total(), hatching);
    }
}

#[test]
fn adult_survival_acts_at_every_adult_tick_and_takes_the_sperm_along() {
    let scenario = one_locus()
        .with("life", json!({ "generations": "overlapping", "ages": 6, "adult_age": 2, "female_survival": 0.9 }))
        .with("reproduction.eggs_per_female", 0)
        .with(
            "fitness",
            json!([{ "affects": "adult_survival", "sex": "female", "carrying": "Dr and not R", "value": 0.5 }]),
        )
        .with("initial", json!([{ "genotype": ["WT|Dr", "Dr|R"], "count": [0, 100] }]));
    let mut simulation = simulation(&scenario);
    (0..4).for_each(|_| _ = simulation.step().unwrap());
    let left = Census::of(simulation.counts().index_axis_move(natal::ndarray::Axis(0), 0), 5, simulation.genotypes());
    let [costly, rescued] = [100.0 * 0.9 * 0.45f64.powi(3), 100.0 * 0.9f64.powi(4)];
    assert_exact(left.only(Sex::Female).count("WT|Dr"), costly);
    assert_exact(left.only(Sex::Female).count("Dr|R"), rescued);
    assert_exact(left.only(Sex::Male).total(), 200.0);
    assert_exact(simulation.sperm().unwrap().sum(), costly + rescued);
}

#[test]
fn a_toxin_kills_unless_either_antidote_is_there() {
    let scenario = example("daisy_chain").with("inheritance", json!([]));
    let scenario =
        scenario.with("fitness", json!([{ "affects": "viability", "carrying": "C and not (A or B)", "value": 0 }]));
    let young = brood(&scenario, "c|C; b|B; a|A", "c|c; b|b; a|a");
    assert_exact(young.total(), 7.0 / 8.0);
    assert_exact(young.count("c|C; b|b; a|a"), 0.0);
}

#[test]
fn rules_in_rust_follow_the_same_theory() {
    let homing =
        Rule::germline(|parent, gamete| vec![(gamete.converted("WT", "Dr"), if parent.has("Dr") { 0.9 } else { 0.0 })]);
    let scenario = with_rule(one_locus(), homing).starting(&[("WT|WT", 0.9801), ("WT|Dr", 0.0198), ("Dr|Dr", 0.0001)]);
    assert_follows(&adults(&scenario, 20), &THEORY["homing_germline"]["no_cost"]["q"], |adults| adults.frequency("Dr"));

    let medea = Rule::embryo(
        |parent| f64::from(parent.has("M")),
        |from_mother, _, zygote| if zygote.has("M") { vec![] } else { vec![(zygote.dead(), from_mother)] },
    );
    let run = adults(&with_rule(example("medea").with("inheritance", json!([])), medea), 20);
    assert_column(&run, &THEORY["medea"]["s0.1_start0.3"], "q", |adults| adults.frequency("M"));
}

#[test]
fn rules_in_rust_act_after_those_of_the_file() {
    let homing = example("homing_rescue").with("fitness", json!([]));
    let losing =
        Rule::germline(
            |_, gamete| if gamete.has("R2") { vec![(gamete.lost(), 0.5), (gamete.replaced(), 0.5)] } else { vec![] },
        );
    // Of 5% R2, half is lost and half is replaced by the others, the lost ones included.
    assert_exact(brood(&with_rule(homing.clone(), losing), "WT|Dr", "WT|WT").total(), 0.95 / 0.975);

    let paternal = Rule::embryo(
        |parent| f64::from(parent.copies("Dr")),
        |_, from_father, zygote| vec![(zygote.converted("WT", "R2").developed_as(Sex::Male), from_father / 4.0)],
    );
    let young = brood(&with_rule(homing, paternal), "WT|WT", "Dr|Dr");
    assert_exact(young.only(Sex::Male).count("Dr|R2"), 0.5);
    assert_exact(young.only(Sex::Female).total(), 0.25);
}

#[test]
fn a_rule_in_rust_is_never_called_during_a_run() {
    use std::sync::atomic::{AtomicUsize, Ordering};
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let counting = Rule::germline(|_, _| {
        CALLS.fetch_add(1, Ordering::Relaxed);
        vec![]
    });
    let mut simulation = simulation(&with_rule(example("tare"), counting));
    let before = CALLS.load(Ordering::Relaxed);
    simulation.run().unwrap();
    assert!(before > 0 && CALLS.load(Ordering::Relaxed) == before);
}

#[test]
fn mistakes_in_a_rule_in_rust_are_errors() {
    let cases = [
        (Rule::germline(|_, gamete| vec![(gamete.converted("w2", "Cargoo"), 0.5)]), "did you mean `Cargo`"),
        (Rule::germline(|_, gamete| vec![(gamete.converted("w2", "Cas9"), 0.5)]), "another locus"),
        (Rule::germline(|_, gamete| vec![(gamete.lost(), 0.7), (gamete.replaced(), 0.7)]), "sum to at most 1"),
        (Rule::germline(|_, gamete| vec![(gamete.lost(), -0.1)]), "0 or more"),
        (Rule::embryo(|_| f64::NAN, |mother, _, zygote| vec![(zygote.dead(), mother)]), "NaN"),
        (Rule::embryo(|parent| f64::from(parent.has("cas9")), |_, _, _| vec![]), "did you mean `Cas9`"),
    ];
    for (rule, advice) in cases {
        let error = Simulation::new::<Standard>(&with_rule(example("split_drive"), rule)).unwrap_err().to_string();
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn a_start_at_equilibrium_is_refused_if_a_rule_in_rust_changes_wild_alleles() {
    let level = one_locus()
        .with("competition", json!({ "law": "fixed", "carrying_capacity": 100 }))
        .with("reproduction.eggs_per_female", 8)
        .with("initial", json!([{ "equilibrium": true }]));
    simulation(&level);
    let mutating = with_rule(level, Rule::germline(|_, gamete| vec![(gamete.converted("WT", "R"), 0.1)]));
    let error = Simulation::new::<Standard>(&mutating).unwrap_err().to_string();
    assert!(error.contains("changes the alleles of wild-type young"), "{error}");
}
