//! The stochastic systems of `theory.json`. Each mean must be within four standard errors of theory.
//!
//! natal has two sexes and families of random size, so its drift is stronger than that of the Wright-Fisher model. These
//! tests take the extra chance out with a hook that turns the adults into a huge pool; one test keeps the two sexes.

use std::sync::{Arc, Mutex};

use natal::prelude::*;
use rayon::prelude::*;
use serde_json::json;

use crate::harness::*;

const N: f64 = 50.0;
const POOL: f64 = 1e7;

fn fifty_with(drives: f64) -> Scenario {
    let initial =
        json!([{ "genotype": "WT|WT", "count": (N - drives) * POOL }, { "genotype": "WT|Dr", "count": drives * POOL }]);
    genetics(r#"chromosome = [{ name = "c", loci = [{ name = "l", alleles = ["WT", "Dr"] }] }]"#)
        .with("run", json!({ "ticks": 0, "seed": 1 }))
        .with("competition.carrying_capacity", N)
        .with("initial", initial)
}

/// A Wright-Fisher population, and each deme's frequency just after the last draw.
fn wright_fisher(scenario: &Scenario) -> (Simulation, Arc<Mutex<Vec<f64>>>) {
    let mut simulation = simulation(scenario);
    let frequencies = Arc::new(Mutex::new(vec![0.0; simulation.counts().shape()[0]]));
    let seen = Arc::clone(&frequencies);
    simulation.stay_on_one_thread();
    simulation.add_hook(Event::Late, 0, move |deme| {
        let index = deme.id().unwrap_or(0);
        // The young females are cells 0 to 2, and the young males 6 to 8.
        let cells = deme.counts_mut().into_slice().unwrap();
        let young = [cells[0] + cells[6], cells[1] + cells[7], cells[2] + cells[8]];
        assert_eq!(young[0] + young[1] + young[2], N);
        seen.lock().unwrap()[index] = (young[1] / 2.0 + young[2]) / N;
        for (genotype, count) in young.into_iter().enumerate() {
            (cells[genotype], cells[6 + genotype]) = (count * POOL, count * POOL);
        }
    });
    (simulation, frequencies)
}

#[track_caller]
fn assert_within(what: &str, found: f64, error: f64, expected: f64) {
    println!("{what}: {found:.5} +- {error:.5}, expected {expected:.5}");
    assert!((found - expected).abs() <= 4.0 * error, "{what} is {found} +- {error}, expected {expected}");
}

fn mean_and_error(sample: &[f64]) -> (f64, f64) {
    let n = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / n;
    (mean, (sample.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0) / n).sqrt())
}

#[test]
fn heterozygosity_decays() {
    let (mut simulation, frequency) = wright_fisher(&fifty_with(N));
    let mut by_tick = vec![Vec::new(); 101];
    for replicate in 0..2000 {
        simulation.restart(replicate).unwrap();
        for sample in &mut by_tick[1..] {
            simulation.step().unwrap();
            let p = frequency.lock().unwrap()[0];
            sample.push(2.0 * p * (1.0 - p));
        }
    }
    for (tick, expected) in entries(&THEORY["drift"]["heterozygosity"]["H"]).into_iter().skip(1) {
        let (mean, error) = mean_and_error(&by_tick[tick as usize]);
        assert_within(&format!("H at {tick}"), mean, error, number(expected));
    }
}

#[test]
fn unequal_sexes_drift_at_their_effective_size() {
    let (females, males) = (40.0, 10.0);
    let hooks = json!([
        { "event": "first", "op": "scale", "factor": 1000, "when": "tick > 0" },
        { "event": "late", "op": "sample", "sex": "female", "age": 0, "count": females },
        { "event": "late", "op": "sample", "sex": "male", "age": 0, "count": males },
    ]);
    let scenario = fifty_with(N).with("competition", json!({ "law": "none" })).with("reproduction.eggs_per_female", 10);
    let mut simulation = simulation(&scenario.with("initial.1.count", 1e5).with("hook", hooks));
    let hets = simulation.select(&Select::all().genotype("WT|Dr")).unwrap();
    let mut last = |replicate| {
        simulation.restart(replicate).unwrap();
        (0..40).for_each(|_| _ = simulation.step().unwrap());
        simulation.total(&hets) / (females + males)
    };
    let (mean, error) = mean_and_error(&(0..3000).map(&mut last).collect::<Vec<_>>());
    // Two genes of different individuals come from one parent with probability 1 / Ne; those of one individual never do.
    let effective = 4.0 * females * males / (females + males);
    let (within, _) = (1..40).fold((0.5, 0.5), |(within, between), _| {
        (between, between * (1.0 - 1.0 / effective) + within / 2.0 / effective)
    });
    assert_within("H of two sexes at 40", mean, error, within);
}

#[test]
fn fixation_probabilities() {
    cases(&THEORY["drift"]["fixation"]["cases"]).par_iter().for_each(|case| {
        let (s, p, expected) = (number(&case["s"]), number(&case["p"]), number(&case["exact_markov_chain"]));
        let best = (1.0 + 2.0 * s).max(1.0);
        let entry = |(copies, genotype): (usize, &str)| {
            json!({ "affects": "zygote_viability", "genotype": genotype, "value": (1.0 + copies as f64 * s) / best })
        };
        let fitness: Vec<_> = ["WT|WT", "WT|Dr", "Dr|Dr"].into_iter().enumerate().map(entry).collect();
        let (mut simulation, frequency) = wright_fisher(&fifty_with((2.0 * N * p).round()).with("fitness", fitness));
        let mut fate = |replicate| {
            simulation.restart(replicate).unwrap();
            loop {
                simulation.step().unwrap();
                if let p @ (0.0 | 1.0) = frequency.lock().unwrap()[0] {
                    return p;
                }
            }
        };
        let replicates = if p < 0.05 { 12_000 } else { 3_000 };
        let fixed = (0..replicates).map(&mut fate).sum::<f64>() / replicates as f64;
        let error = (expected * (1.0 - expected) / replicates as f64).sqrt();
        assert_within(&format!("fixation at s = {s}, p = {p}"), fixed, error, expected);
    });
}

#[test]
fn islands_differ_by_their_fst() {
    let theory = &THEORY["island_fst"];
    cases(&theory["finite"]).par_iter().for_each(|case| {
        let demes = number(&case["demes"]);
        let others =
            |source| (0..demes as usize).map(|deme| f64::from(deme != source) / (demes - 1.0)).collect::<Vec<_>>();
        let migration =
            json!({ "rate": theory["m"], "adjacency": (0..demes as usize).map(others).collect::<Vec<_>>() });
        let (mut simulation, frequencies) =
            wright_fisher(&fifty_with(N).with("space.demes", demes as u64).with("migration", migration));
        // By replicate: heterozygosity within demes and in their sum, added up once their ratio has settled.
        let mut sums = Vec::new();
        for replicate in 0..(1200.0 / demes) as u64 {
            simulation.restart(replicate).unwrap();
            let (mut within, mut total) = (0.0, 0.0);
            for tick in 0..300 {
                simulation.step().unwrap();
                if tick >= 180 {
                    let p = frequencies.lock().unwrap();
                    let mean = p.iter().sum::<f64>() / demes;
                    within += p.iter().map(|p| 2.0 * p * (1.0 - p)).sum::<f64>() / demes;
                    total += 2.0 * mean * (1.0 - mean);
                }
            }
            sums.push((within, total));
        }
        let check = |name: &str, expected: f64, below: &dyn Fn(f64, f64) -> f64| {
            let (denominator, _) = mean_and_error(&sums.iter().map(|&(w, t)| below(w, t)).collect::<Vec<_>>());
            let ratio = sums.iter().map(|(w, _)| w).sum::<f64>() / sums.len() as f64 / denominator;
            let (_, error) = mean_and_error(&sums.iter().map(|&(w, t)| w - ratio * below(w, t)).collect::<Vec<_>>());
            assert_within(&format!("{name} of {demes} demes"), 1.0 - ratio, error / denominator, expected);
        };
        let between = |within: f64, total: f64| (demes * total - within) / (demes - 1.0);
        check("G_ST", number(&case["nei_Gst"]), &|_, total| total);
        check("F_ST", number(&case["hudson_1_minus_Hw_over_Hb"]), &between);
        if demes == 100.0 {
            check("F_ST, against infinitely many,", number(&theory["infinite_after_drift"]["value"]), &between);
        }
    });
}
