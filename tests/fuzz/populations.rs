//! Generated scenarios, against what holds for every population.

use natal::ndarray::{Array4, Axis};
use natal::prelude::*;
use natal::rand::RngExt;
use serde_json::{Value, json};

use crate::support::assert_close;
use crate::{Rng, alone, assert_counts_are_sound, fuzz, on_threads, pick};

fn chance(rng: &mut Rng) -> f64 {
    let any = rng.random();
    pick(rng, &[any, any, any, any, 0.0, 1.0, 1.0, 1e-300, 1.0 - 1e-16])
}

fn some<T>(rng: &mut Rng, most: usize, make: impl Fn(&mut Rng) -> T) -> Vec<T> {
    (0..rng.random_range(0..=most)).map(|_| make(rng)).collect()
}

/// The chromosomes, and how a pattern goes on after the first. Nothing ever makes the allele `Never`.
fn species(rng: &mut Rng) -> (Vec<Value>, &'static str) {
    let one = |kind: &str, alleles: &[&str]| json!({ "name": kind, "kind": kind, "loci": [{ "name": kind, "alleles": alleles }] });
    let more = match rng.random_range(0..5) {
        0 => vec![one("X", &["X"]), one("Y", &["Y"])],
        1 => vec![one("Z", &["Z"]), one("W", &["W"])],
        2 => vec![one("cytoplasm", &["none", "Wol"])],
        _ => Vec::new(),
    };
    let rest = if more.is_empty() { "" } else { "; *" };
    ([vec![one("autosome", &["WT", "Dr", "R", "Never"])], more].concat(), rest)
}

fn rule(rng: &mut Rng) -> Value {
    let (rate, other) = (chance(rng), chance(rng));
    let rules = [
        json!({ "kind": "homing", "drive": "Dr", "target": "WT", "resistant": "R", "conversion": rate, "embryo_resistance": other }),
        json!({ "kind": "toxin_antidote", "drive": "Dr", "target": "WT", "disrupted": "R", "germline_cut": rate }),
        json!({ "kind": "mutation", "from": "R", "to": "WT", "rate": rate }),
        json!({ "kind": "gamete_removal", "gamete": "not Dr", "rate": rate, "reduces_fertility": other < 0.5 }),
        json!({ "kind": "zygote_death", "father": "Dr", "rate": { "female": rate, "male": other }, "per_copy": true }),
        json!({ "kind": "sex_conversion", "zygote": "Dr == 2", "to": "male", "rate": rate }),
    ];
    pick(rng, &rules)
}

fn hook(rng: &mut Rng, genotype: &str) -> Value {
    let (share, count) = (chance(rng), pick(rng, &[0.0, 0.5, 3.0, 1e4]));
    let ops = [
        json!({ "op": "kill", "probability": share }),
        json!({ "op": "scale", "factor": 2.0 * share, "sex": "female" }),
        json!({ "op": "clear_sperm" }),
        json!({ "op": "subtract", "count": count, "genotype": genotype }),
        json!({ "op": "sample", "count": count }),
        json!({ "op": "add", "count": count, "age": 1, "genotype": genotype }),
        json!({ "op": "set_count", "count": count, "age": "*", "genotype": genotype }),
        json!({ "op": "set_param", "param": "eggs_per_female", "value": 9.0 * share }),
    ];
    let mut hook = pick(rng, &ops);
    hook["event"] = pick(rng, &["first", "early", "late"]).into();
    hook["when"] = pick(rng, &["1", "tick % 2", "tick == 0"]).into();
    hook
}

fn space(rng: &mut Rng, ages: usize) -> (Value, Value) {
    let by_age: Vec<f64> = (0..ages).map(|_| chance(rng)).collect();
    let rate = pick(rng, &[json!(by_age[0]), json!(by_age), json!({ "female": by_age })]);
    if rng.random_bool(0.3) {
        let adjacency = [(); 3].map(|()| [(); 3].map(|()| chance(rng) / 3.0));
        return (
            json!({ "demes": 3 }),
            json!({ "rate": rate, "adjacency": adjacency, "normalize": rng.random_bool(0.5) }),
        );
    }
    // Threads are used from 256 demes on.
    let [rows, cols] = if rng.random_bool(0.05) { [33, 8] } else { [(); 2].map(|()| rng.random_range(1..5)) };
    let mut matrix = [(); 3].map(|()| [(); 5].map(|()| chance(rng)));
    matrix[0][1] = 1.0;
    let gaussian = json!({ "size": pick(rng, &[3, 9]), "sigma": pick(rng, &[0.2, 1.0, 1e9]) });
    let [wrap, centre, adjusts] = [(); 3].map(|()| rng.random_bool(0.5));
    let kernel = pick(rng, &[json!(matrix), gaussian]);
    (
        json!({ "grid": pick(rng, &["square", "hex"]), "rows": rows, "cols": cols, "wrap": wrap }),
        json!({ "rate": rate, "kernel": kernel, "include_center": centre, "adjust_on_edge": adjusts }),
    )
}

fn generate(rng: &mut Rng) -> Value {
    let (chromosomes, rest) = species(rng);
    let genotype = |rng: &mut Rng| format!("{}{rest}", pick(rng, &["WT|WT", "WT|Dr", "Dr|Dr", "Dr|R"]));
    let ages = rng.random_range(2..6);
    let by_age = |rng: &mut Rng| json!((0..ages).map(|_| chance(rng)).collect::<Vec<_>>());
    let life = match ages {
        2 => json!({ "generations": "discrete", "male_survival": chance(rng) }),
        _ => {
            json!({ "generations": "overlapping", "ages": ages, "adult_age": rng.random_range(1..ages), "female_survival": by_age(rng) })
        }
    };
    let affects = ["viability", "zygote_viability", "fecundity", "attractiveness", "adult_survival"];
    let founders =
        |rng: &mut Rng| json!({ "genotype": genotype(rng), "count": pick(rng, &[0.3, 1.0, 7.0, 500.0, 1e9]) });
    let mut scenario = json!({
        "run": { "ticks": 5, "seed": rng.random::<u32>(), "sampling": pick(rng, &["deterministic", "stochastic", "continuous"]) },
        "chromosome": chromosomes,
        "life": life,
        "reproduction": {
            "eggs_per_female": pick(rng, &[0.0, 0.7, 3.0, 3.0, 6.0]), "fixed_egg_count": rng.random_bool(0.3), "sex_ratio": chance(rng),
            "sperm_displacement": chance(rng), "female_mating": by_age(rng), "male_mating": by_age(rng), "laying": by_age(rng),
        },
        "inheritance": some(rng, 3, rule),
        "fitness": some(rng, 2, |rng| json!({ "affects": pick(rng, &affects), "genotype": genotype(rng), "value": chance(rng) })),
        "initial": [founders(rng), founders(rng)],
        "hook": some(rng, 3, |rng| { let genotype = genotype(rng); hook(rng, &genotype) }),
    });
    if rng.random_bool(0.7) {
        scenario["competition"] = json!({
            "law": pick(rng, &["fixed", "logistic", "beverton_holt", "ricker"]), "carrying_capacity": pick(rng, &[0.0, 1.0, 300.0, 1e8]),
            "growth_rate": pick(rng, &[1.0, 2.5, 30.0]), "recruitment": pick(rng, &["resample", "thinning"]),
        });
    }
    if rng.random_bool(0.7) {
        (scenario["space"], scenario["migration"]) = space(rng, ages);
        scenario["initial"][1]["deme"] = 0.into();
    }
    scenario
}

fn start(keys: &Value) -> Simulation {
    let scenario = Scenario::parse(&toml::to_string(keys).unwrap()).unwrap();
    Simulation::new::<Standard>(&scenario).unwrap_or_else(|error| panic!("{error}"))
}

fn without(keys: &Value, tables: &[&str]) -> Value {
    let mut keys = keys.clone();
    keys.as_object_mut().unwrap().retain(|name, _| !tables.contains(&name.as_str()));
    keys
}

/// Whether it went on. A law whose reference population hardly breeds may make one explode.
fn step(simulation: &mut Simulation) -> bool {
    simulation.step().inspect_err(|error| assert!(error.to_string().contains("past the limit"), "{error}")).is_ok()
}

fn after(keys: &Value, ticks: usize) -> Option<Array4<f64>> {
    let mut simulation = start(keys);
    (0..ticks).all(|_| step(&mut simulation)).then(|| simulation.counts().to_owned())
}

fn fuzz_scenarios(cases: u64, check: impl Fn(&Value)) {
    fuzz(cases, |rng| generate(rng).to_string(), |text| check(&text.parse().unwrap()));
}

#[test]
fn counts_stay_possible() {
    fuzz_scenarios(300, |keys| {
        let mut simulation = start(keys);
        while simulation.tick() < 5 && step(&mut simulation) {
            assert_counts_are_sound(&simulation);
            let counts = simulation.counts();
            assert!(keys["run"]["sampling"] != "stochastic" || counts.iter().all(|count| count.fract() == 0.0));
            assert_eq!(counts.index_axis(Axis(2), 0).sum(), 0.0, "aging empties age 0");
            for (name, counts) in simulation.genotypes().iter().zip(counts.axis_iter(Axis(3))) {
                assert!(!name.contains("Never") || counts.sum() == 0.0, "{name} came from nowhere");
            }
            if let Some(sperm) = simulation.sperm() {
                for (mated, females) in sperm.sum_axis(Axis(3)).iter().zip(counts.index_axis(Axis(1), 0)) {
                    assert!(*mated <= females * (1.0 + 1e-9) + 1e-290, "{mated} of {females} are mated");
                }
            }
        }
    });
}

/// Each deme has its own stream, so the first tick is the same up to migration.
#[test]
fn migration_keeps_every_class() {
    fuzz_scenarios(200, |keys| {
        let (Some(moved), Some(still)) = (after(keys, 1), after(&without(keys, &["migration"]), 1)) else { return };
        moved.sum_axis(Axis(0)).iter().zip(&still.sum_axis(Axis(0))).for_each(|(&a, &b)| assert_close(a, b, 1e-12));
    });
}

#[test]
fn without_crowding_or_chance_four_times_the_founders_leave_four_times_as_many() {
    fuzz_scenarios(100, |keys| {
        // Products below 1e-308 have lost digits, and so do not scale exactly.
        let keys = without(keys, &["competition", "hook"]).to_string().replace("1e-300", "1e-30");
        let mut keys: serde_json::Value = serde_json::from_str(&keys).unwrap();
        keys["run"]["sampling"] = "deterministic".into();
        let few = after(&keys, 3).unwrap();
        for founders in keys["initial"].as_array_mut().unwrap() {
            founders["count"] = (4.0 * founders["count"].as_f64().unwrap()).into();
        }
        after(&keys, 3).unwrap().iter().zip(&few).for_each(|(&many, &few)| assert_close(many, 4.0 * few, 1e-12));
    });
}

#[test]
fn neither_threads_nor_an_earlier_replicate_change_a_result() {
    fuzz_scenarios(100, |keys| {
        let again = on_threads(|| {
            let mut simulation = start(keys);
            simulation.restart(1).unwrap();
            (0..2).for_each(|_| _ = step(&mut simulation));
            simulation.restart(0).unwrap();
            (0..3).all(|_| step(&mut simulation)).then(|| simulation.counts().to_owned())
        });
        assert!(again == alone(|| after(keys, 3)));
    });
}
