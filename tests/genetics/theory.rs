//! The deterministic systems of `theory.json`.

use natal::prelude::*;
use serde_json::{Value, json};

use crate::harness::*;

fn hardy_weinberg(q: f64, [het, hom]: [f64; 2]) -> [(&'static str, f64); 3] {
    [("WT|WT", (1.0 - q) * (1.0 - q)), ("WT|Dr", 2.0 * q * (1.0 - q) * het), ("Dr|Dr", q * q * hom)]
}

fn with_viabilities(scenario: Scenario, [het, hom]: [f64; 2]) -> Scenario {
    scenario.with("fitness", json!([{ "affects": "viability", "alleles": "Dr", "one_copy": het, "two_copies": hom }]))
}

fn viabilities(case: &Value) -> [f64; 2] {
    let (s, h) = (number(&case["s"]), case["h"].as_f64().unwrap_or(0.0));
    [1.0 - h * s, 1.0 - s]
}

#[test]
fn germline_homing() {
    let theory = &THEORY["homing_germline"];
    let homing = |case: &Value| {
        let scenario = example("homing_replacement").at_constant_size().with("inheritance.0.conversion", &case["e"]);
        with_viabilities(scenario, viabilities(case))
    };
    for case in ["no_cost", "recessive_lethal", "partial"].map(|name| &theory[name]) {
        let [survivors, conceived] =
            [viabilities(case), [1.0; 2]].map(|w| homing(case).starting(&hardy_weinberg(0.01, w)));
        let run = zygotes(&survivors, &conceived, 300);
        assert_follows(&run, &case["q"], |young| young.frequency("Dr"));
        assert_exact(run[300].frequency("Dr"), case["q_eq"].as_f64().unwrap_or(1.0));
    }
    let lethal = &theory["recessive_lethal"];
    let (scenario, table) = (homing(lethal), &theory["recessive_lethal_from_2pct_heterozygous_adults"]["adult_q"]);
    assert_follows(&adults(&scenario, 20), table, |adults| adults.frequency("Dr"));
    assert_exact(after(&scenario, 300).frequency("Dr"), number(&lethal["adult_q_eq"]));
    assert_exact(zygotes(&scenario, &scenario, 300)[300].share("Dr|Dr"), number(&lethal["load"]));
}

#[test]
fn homing_with_sterile_females() {
    let theory = &THEORY["homing_female_sterile"];
    let scenario = example("homing_suppression").at_constant_size().starting(&hardy_weinberg(0.01, [1.0; 2]));
    let check = |adults: &Census, row: &Value| {
        assert_exact(adults.frequency("Dr"), number(&row["q"]));
        assert_exact(adults.only(Sex::Female).share("Dr|Dr"), number(&row["load"]));
        assert_exact(adults.share("WT|WT"), (1.0 - number(&row["eggs"])) * (1.0 - number(&row["sperm"])));
    };
    let run = adults(&scenario, 20);
    entries(&theory["trajectory_e0.9"]).into_iter().for_each(|(generation, row)| check(&run[generation as usize], row));
    for case in cases(&theory["equilibria"]) {
        let rates = json!({ "female": case["ef"], "male": case["em"] });
        check(&after(&scenario.clone().with("inheritance.0.conversion", rates), 500), case);
    }
    let critical = 1.0 / (1.0 - number(&theory["equilibria"][0]["load"]));
    let left =
        |growth: f64| after(&example("homing_suppression").with("competition.growth_rate", growth), 3000).females();
    assert!(left(0.99 * critical) < 1e-12);
    assert_exact(left(1.01 * critical), (1.01 - 1.0) / ((1.01 * critical - 1.0) / critical));
}

fn zygotic_conversion(rate: f64) -> Scenario {
    let rule = json!([{ "kind": "embryo_conversion", "zygote": "Dr", "from": "WT", "to": "Dr", "rate": rate }]);
    example("homing_replacement").at_constant_size().with("inheritance", rule)
}

#[test]
fn conversion_in_the_zygote() {
    for case in cases(&THEORY["unckless_zygotic_conversion"]["cases"]) {
        let scenario = with_viabilities(zygotic_conversion(number(&case["c"])), viabilities(case));
        let from = |q| scenario.clone().starting(&hardy_weinberg(q, [1.0; 2]));
        let equilibrium = number(&case["q_eq"]);
        for (q, table) in entries(&case["q"]) {
            assert_follows(&adults(&from(q), 20), table, |adults| adults.frequency("Dr"));
            if case["stable"] == true {
                assert_exact(after(&from(q), 2000).frequency("Dr"), equilibrium);
            }
        }
        assert_exact(after(&from(equilibrium), 10).frequency("Dr"), equilibrium);
        if case["stable"] == false {
            assert_threshold(equilibrium, from, "Dr");
        }
    }
}

#[test]
fn wolbachia() {
    for case in cases(&THEORY["wolbachia"]["cases"]) {
        let scenario = example("wolbachia_replacement")
            .with("inheritance.0.rate.female", &case["mu"])
            .with("inheritance.1.rate", &case["sh"])
            .with("fitness.0.value", 1.0 - number(&case["sf"]));
        let from = |p: f64| scenario.clone().starting(&[("*; None", 1.0 - p), ("*; Wol", p)]);
        for (p, table) in entries(&case["p"]) {
            assert_follows(&adults(&from(p), 20), table, |adults| adults.carriers("Wol"));
        }
        assert_threshold(number(&case["unstable"]), from, "Wol");
        assert_exact(after(&from(0.5), 200).carriers("Wol"), number(&case["stable"]));
    }
}

#[test]
fn medea() {
    let theory = &THEORY["medea"];
    let from = |cost, x: f64| example("medea").costing(0, "M", cost).starting(&[("WT|WT", 1.0 - x), ("M|M", x)]);
    for (name, cost, start) in [("s0_start0.2", 0.0, 0.2), ("s0.1_start0.3", 0.1, 0.3)] {
        let run = adults(&from(cost, start), 20);
        assert_column(&run, &theory[name], "q", |adults| adults.frequency("M"));
        assert_column(&run, &theory[name], "carriers", |adults| adults.carriers("M"));
    }
    assert_exact(after(&from(0.1, 0.3), 500).frequency("M"), number(&theory["s0.1_q_eq"]));
    assert_threshold(number(&theory["s0.1_release_threshold"]), |x| from(0.1, x), "M");
}

/// Checks what TARE and ClvR have in common, and gives the costly drive's last frequency.
fn toxin_antidote(theory: &Value, name: &str, drive: &str, [wild, released]: [&str; 2]) -> f64 {
    let from = |[germline, embryo, cost]: [f64; 3], x: f64| {
        let scenario =
            example(name).with("inheritance.0.germline_cut", germline).with("inheritance.0.embryo_cut", embryo);
        scenario.costing(1, drive, cost).starting(&[(wild, 1.0 - x), (released, x)])
    };
    for (key, rates) in
        [("germ1_emb1_s0_start0.2", [1.0, 1.0, 0.0]), ("germ0.9_emb0.8_s0.05_start0.2", [0.9, 0.8, 0.05])]
    {
        let run = adults(&from(rates, 0.2), 20);
        assert_column(&run, &theory[key], "drive", |adults| adults.frequency(drive));
        assert_column(&run, &theory[key], "disrupted", |adults| adults.frequency("Cut"));
        assert_column(&run, &theory[key], "carriers", |adults| adults.carriers(drive));
    }
    assert_threshold(number(&theory["germ1_emb1_s0.1_release_threshold"]), |x| from([1.0, 1.0, 0.1], x), drive);
    after(&from([1.0, 1.0, 0.1], 0.3), 500).frequency(drive)
}

#[test]
fn tare() {
    let last = toxin_antidote(&THEORY["tare"], "tare", "Dr", ["WT|WT", "Dr|Dr"]);
    assert_exact(last, number(&THEORY["tare"]["germ1_emb1_s0.1_q_eq"]));
}

#[test]
fn cleave_and_rescue() {
    toxin_antidote(&THEORY["clvr"], "cleave_and_rescue", "ClvR", ["Empty|Empty; WT|WT", "ClvR|ClvR; Cut|Cut"]);
}

#[test]
fn underdominance_at_one_locus() {
    let theory = &THEORY["underdominance"]["one_locus"];
    let scenario = example("homing_replacement").with("inheritance", json!([]));
    let scenario = with_viabilities(scenario, [1, 2].map(|copies| number(&theory["w_WW_WD_DD"][copies])));
    let from = |x: f64| scenario.clone().starting(&[("WT|WT", 1.0 - x), ("Dr|Dr", x)]);
    for (x, table) in entries(&theory["q"]) {
        assert_follows(&adults(&from(x), 20), table, |adults| adults.frequency("Dr"));
    }
    assert_threshold(number(&theory["threshold"]), from, "Dr");

    let theory = &THEORY["underdominance"]["one_locus_two_constructs"];
    let from = |x: f64| example("underdominance_one_locus").starting(&[("WT|WT", 1.0 - x), ("A|B", x)]);
    for (x, table) in entries(&theory["AB_share"]) {
        assert_follows(&adults(&from(x), 20), table, |adults| adults.share("A|B"));
    }
    assert_threshold(number(&theory["threshold"]), from, "A");
}

#[test]
fn underdominance_at_two_loci() {
    let theory = &THEORY["underdominance"]["two_locus"];
    let from = |cost, x: f64| {
        let scenario = example("underdominance_two_locus").costing(1, "A", cost).costing(2, "B", cost);
        scenario.starting(&[("a|a; b|b", 1.0 - x), ("A|A; B|B", x)])
    };
    for (x, table) in entries(&theory["qA_s0"]) {
        assert_follows(&adults(&from(0.0, x), 20), table, |adults| adults.frequency("A"));
    }
    assert_threshold(number(&theory["threshold_s0"]), |x| from(0.0, x), "A");
    assert_threshold(number(&theory["threshold_s0.05"]), |x| from(0.05, x), "A");
}

#[test]
fn reciprocal_translocation() {
    let (theory, wild, het) = (&THEORY["reciprocal_translocation"], "N1|N1; N2|N2", "N1|T1; N2|T2");
    let from = |cost, x: f64| {
        example("translocation").costing(1, "T1", cost).starting(&[(wild, 1.0 - x), ("T1|T1; T2|T2", x)])
    };
    for (cross, father) in [("het x wild", wild), ("het x het", het)] {
        assert_exact(brood(&example("translocation"), het, father).total(), number(&theory["cross_survival"][cross]));
    }
    for (x, table) in entries(&theory["q_s0"]) {
        assert_follows(&adults(&from(0.0, x), 20), table, |adults| adults.frequency("T1"));
    }
    assert_threshold(number(&theory["threshold_s0"]), |x| from(0.0, x), "T1");
    assert_threshold(number(&theory["threshold_s0.05"]), |x| from(0.05, x), "T1");
    // With no cost the two arrangements are interchangeable, so the threshold is exactly a half: the table's is 2e-8 high.
    assert!(after(&from(0.0, 0.5 + 1e-9), 300).frequency("T1") > 0.99);
    assert!(after(&from(0.0, 0.5 - 1e-9), 300).frequency("T1") < 0.01);
}

#[test]
fn x_shredders() {
    let theory = &THEORY["x_shredder"];
    let with_sons = |name, sons: f64| example(name).with("inheritance.0.rate.male", 2.0 - 1.0 / sons);
    let (driving, y_linked) = (&theory["driving_y"], |sons| with_sons("x_shredder_y_linked", sons));
    let run = adults(&y_linked(0.95), 20);
    assert_column(&run, &driving["m0.95"], "y", |adults| adults.only(Sex::Male).carriers("Shredder"));
    assert_column(&run, &driving["m0.95"], "F", Census::females);
    assert_exact(after(&y_linked(0.8), 300).females(), number(&driving["F_eq_m0.8"]));
    let critical = number(&driving["m_crit"]);
    assert!(after(&y_linked(critical + 0.001), 3000).females() < 1e-12);
    assert_exact(after(&y_linked(critical - 0.001), 3000).females(), 12.0 * 0.001 / 5.0);

    let (table, run) =
        (&theory["autosomal_m0.95_half_of_males_homozygous"], adults(&with_sons("x_shredder_autosomal", 0.95), 21));
    assert_column(&run, table, "q_females", |adults| adults.only(Sex::Female).frequency("Shredder"));
    assert_column(&run, table, "q_males", |adults| adults.only(Sex::Male).frequency("Shredder"));
    assert_column(&run[1..], table, "sons_sired", |young| young.only(Sex::Male).total() / young.total());
}

#[test]
fn split_and_daisy_drives() {
    for case in cases(&THEORY["split_and_daisy"]["cases"]) {
        let (name, elements, wild, released) = match cases(&case["cost_per_copy"]).len() {
            2 => ("split_drive", &["Cas9", "Cargo"][..], "w1|w1; w2|w2", "Cas9|Cas9; Cargo|Cargo"),
            _ => ("daisy_chain", &["C", "B", "A"][..], "c|c; b|b; a|a", "C|C; B|B; A|A"),
        };
        let x = number(&case["release"]);
        let mut scenario = example(name).starting(&[(wild, 1.0 - x), (released, x)]);
        for (position, element) in elements.iter().enumerate() {
            scenario = scenario.costing(position, element, number(&case["cost_per_copy"][position]));
        }
        let run = adults(&scenario, 60);
        for (position, element) in elements.iter().enumerate() {
            assert_column(&run, &case["q_base_to_cargo"], position, |adults| adults.frequency(element));
        }
        let cargo = run.iter().map(|adults| adults.frequency(elements[elements.len() - 1]));
        let (generation, peak) = cargo.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert_eq!(case["cargo_peak_within_60"]["generation"], generation);
        assert_exact(peak, number(&case["cargo_peak_within_60"]["q"]));
    }
}

#[test]
fn sterile_and_lethal_males() {
    for (key, name) in [("death_before_competition", "sterile_males"), ("death_after_competition", "ridl")] {
        let (theory, releasing) = (&THEORY["sit"][key], |ratio: f64| example(name).with("hook.0.count", ratio * HALF));
        for (ratio, table) in entries(&theory["F"]) {
            assert_follows(&adults(&releasing(ratio), 20), table, Census::females);
        }
        let [below, above] =
            [0.999, 1.001].map(|factor| after(&releasing(factor * number(&theory["S_crit"])), 2000).females());
        assert!(below > 0.25 && above < 1e-12, "{below} and {above} are left");
    }
    // With no competition and R = 6, the population declines if there are more than 5 sterile males to each wild one.
    let free =
        example("sterile_males").with("competition", json!({ "law": "none" })).with("reproduction.eggs_per_female", 12);
    let [below, above] =
        [4.999, 5.001].map(|ratio| after(&free.clone().with("hook.0.count", ratio * HALF), 50).females());
    assert!(below > 1.0 && above < 1e-12, "{below} and {above} are left");
}

#[test]
fn linkage_decays_at_the_mean_rate_of_the_sexes() {
    let random_union = [("A/B|A/B", 0.25), ("A/B|a/b", 0.5), ("a/b|a/b", 0.25)];
    let pure_lines = [("A/B|A/B", 0.5), ("a/b|a/b", 0.5)];
    let loci = r#"chromosome = [{ name = "c", loci = [{ name = "1", alleles = ["A", "a"] }, { name = "2", alleles = ["B", "b"] }] }]"#;
    let disequilibrium = |adults: &Census| {
        let coupled = adults.0.iter().map(|(_, name, count)| name.matches("A/B").count() as f64 * count / 2.0);
        coupled.sum::<f64>() / adults.total() - adults.frequency("A") * adults.frequency("B")
    };
    for rates in [json!([0.1]), json!([{ "female": 0.2, "male": 0 }]), json!({ "female": [0.05], "male": [0.15] })] {
        for (key, start) in [("r0.1_random_union_start", &random_union[..]), ("r0.1_two_pure_lines_start", &pure_lines)]
        {
            let scenario = genetics(loci).with("chromosome.0.recombination", &rates).starting(start);
            assert_follows(&adults(&scenario, 20), &THEORY["ld_decay"][key], disequilibrium);
        }
    }
}

/// The sum of the drive's frequency over a row of demes, at ticks 0 to 400.
fn wave(scenario: Scenario, migration: &Value) -> Vec<f64> {
    let start = json!([{ "deme": "0..10", "genotype": "Dr|Dr", "count": HALF }, { "deme": "10..", "genotype": "WT|WT", "count": HALF }]);
    let scenario = scenario.with("space", json!({ "grid": "square", "rows": 1, "cols": 400 })).with("initial", start);
    let mut simulation = simulation(&scenario.with("migration", json!({ "rate": migration, "kernel": [[1, 0, 1]] })));
    let [hets, homs] = ["WT|Dr", "Dr|Dr"].map(|genotype| simulation.select(&Select::all().genotype(genotype)).unwrap());
    let mut sum_then_step = || {
        let sum = (simulation.total(&hets) / 2.0 + simulation.total(&homs)) / (2.0 * HALF);
        simulation.step().unwrap();
        sum
    };
    (0..=400).map(|_| sum_then_step()).collect()
}

#[test]
fn a_wave_travels_at_the_lattice_speed() {
    for case in cases(&THEORY["fisher_wave"]["cases"]) {
        let (e, m) = (number(&case["e"]), number(&case["m"]));
        // Conversion in the zygote is the table's model exactly, since zygotes are in Hardy-Weinberg proportions.
        let exact = wave(zygotic_conversion(e), &case["m"]);
        for (tick, expected) in entries(&case["sum_q"]) {
            assert_exact(exact[tick as usize], number(expected));
        }
        assert_exact((exact[400] - exact[200]) / 200.0, number(&case["measured_gen_200_to_400"]));

        // Germline homing acts on mixed adults, but has the same leading edge, which sets the speed. A front is slower
        // than its limit by 3 / (2 k t) at first, where k is the edge's steepness.
        let speed_at = |k: f64| ((1.0 + e) * (1.0 - m + m * k.cosh())).ln() / k;
        let k = (1..5000)
            .map(|step| f64::from(step) / 1000.0)
            .min_by(|a, b| speed_at(*a).total_cmp(&speed_at(*b)))
            .unwrap();
        let expected = number(&case["lattice_speed"]) - 1.5 / k * 2f64.ln() / 200.0;
        let germline = wave(example("homing_replacement").with("inheritance.0.conversion", e), &case["m"]);
        let speed = (germline[400] - germline[200]) / 200.0;
        println!("wave speed {speed}, expected {expected}");
        assert!((speed / expected - 1.0).abs() < 0.005, "the speed is {speed}, not {expected}");
    }
}
