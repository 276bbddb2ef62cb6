//! What holds for any species and any rules, on seeded random ones.

use std::collections::BTreeMap;

use natal::prelude::*;
use natal::rand::seq::SliceRandom;
use natal::rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::harness::{Changes, genetics, simulation};
use crate::reference::{Condition, Design, Effect, Genome, Rng, Rule};

/// A design as a scenario writes it, under names and in an order of its own.
struct Written {
    names: Vec<String>,
    scenario: Scenario,
}

impl Written {
    fn new(design: &Design, rng: &mut Rng) -> Self {
        let prefix = char::from(rng.random_range(b'A'..=b'Z'));
        let mut names: Vec<String> = (0..design.alleles).map(|allele| format!("{prefix}{allele}")).collect();
        names.shuffle(rng);
        let mut chromosomes = Vec::new();
        for (position, chromosome) in design.chromosomes.iter().enumerate() {
            let mut locus = |alleles: &Vec<usize>| {
                let mut listed: Vec<&String> = alleles.iter().map(|&allele| &names[allele]).collect();
                listed.shuffle(rng);
                json!({ "name": format!("at_{}", listed[0]), "alleles": listed })
            };
            let mut loci: Vec<Value> = chromosome.loci.iter().map(&mut locus).collect();
            let mut rates: Vec<Value> = chromosome.recombination.iter().map(|&rates| by_sex(rates)).collect();
            if rng.random() {
                loci.reverse();
                rates.reverse();
            }
            chromosomes.push(json!({ "name": format!("{prefix}_{position}"), "kind": chromosome.kind, "loci": loci, "recombination": rates }));
        }
        chromosomes.shuffle(rng);
        let scenario = genetics("").with("chromosome", chromosomes).with("competition", json!({ "law": "none" }));
        let scenario = scenario.with("reproduction", json!({ "eggs_per_female": 1, "sex_ratio": design.sex_ratio }));
        let rules: Vec<Value> = design.rules.iter().map(|rule| write_rule(rule, &names)).collect();
        Self { scenario: scenario.with("inheritance", rules), names }
    }

    fn genomes(&self, simulation: &Simulation) -> Vec<Genome> {
        fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
            let mut items: Vec<T> = items.collect();
            items.sort();
            items
        }
        let allele = |name: &str| self.names.iter().position(|known| known == name.trim()).unwrap();
        let genome = |name: &String| sorted(name.split([';', '|']).map(|copy| sorted(copy.split('/').map(allele))));
        simulation.genotypes().iter().map(genome).collect()
    }
}

fn by_sex([female, male]: [f64; 2]) -> Value {
    json!({ "female": female, "male": male })
}

fn write_condition(condition: Condition, names: &[String]) -> String {
    match condition {
        Condition::Always => "1".to_owned(),
        Condition::Copies(allele) => names[allele].clone(),
        Condition::Lacks(allele) => format!("not {}", names[allele]),
        Condition::Sum(a, b) => format!("{} + {}", names[a], names[b]),
    }
}

fn write_rule(rule: &Rule, names: &[String]) -> Value {
    let ([first, father, zygote], rate) =
        (rule.conditions.map(|condition| write_condition(condition, names)), by_sex(rule.rates));
    let joined = |mut keys: Value, more: Value| {
        keys.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        keys
    };
    let in_germline = |gamete| json!({ "parent": first, "gamete": write_condition(gamete, names), "rate": rate, "per_copy": rule.per_copy });
    let in_embryo =
        json!({ "mother": first, "father": father, "zygote": zygote, "rate": rate, "per_copy": rule.per_copy });
    let change = |kind: &str, from: usize, to: usize| json!({ "kind": kind, "from": names[from], "to": names[to] });
    match rule.effect {
        Effect::Homing { drive, target, resistant, failing, embryo } => json!({
            "kind": "homing", "drive": names[drive], "target": names[target], "resistant": names[resistant],
            "conversion": rate, "germline_resistance": failing, "embryo_resistance": by_sex(embryo),
        }),
        Effect::ToxinAntidote { drive, from, to, embryo } => json!({
            "kind": "toxin_antidote", "drive": names[drive], "target": names[from], "disrupted": names[to],
            "germline_cut": rate, "embryo_cut": embryo,
        }),
        Effect::Mutation { from, to } => joined(change("mutation", from, to), json!({ "rate": rate })),
        Effect::Germline { from, to, gamete } => joined(change("germline_conversion", from, to), in_germline(gamete)),
        Effect::Removal { gamete, reduces_fertility } => {
            joined(json!({ "kind": "gamete_removal", "reduces_fertility": reduces_fertility }), in_germline(gamete))
        }
        Effect::Embryo { from, to } => joined(change("embryo_conversion", from, to), in_embryo),
        Effect::Death => joined(json!({ "kind": "zygote_death" }), in_embryo),
        Effect::Sex(to) => joined(json!({ "kind": "sex_conversion", "to": Sex::BOTH[to].name() }), in_embryo),
    }
}

type Counts = BTreeMap<(usize, Genome), f64>;

fn adults(simulation: &Simulation, genomes: &[Genome]) -> Counts {
    let counts = simulation.counts();
    let all =
        (0..2).flat_map(|sex| (0..genomes.len()).map(move |genotype| (sex, genotype, counts[[0, sex, 1, genotype]])));
    all.filter(|(.., count)| *count != 0.0)
        .map(|(sex, genotype, count)| ((sex, genomes[genotype].clone()), count))
        .collect()
}

#[track_caller]
fn assert_same(found: &Counts, expected: &Counts, seed: u64) {
    for class in found.keys().chain(expected.keys()) {
        let [found, expected] = [found, expected].map(|counts| counts.get(class).copied().unwrap_or(0.0));
        assert!(
            (found - expected).abs() <= 1e-12 * expected.max(1.0),
            "seed {seed}, {class:?}: {found}, not {expected}"
        );
    }
}

/// Runs some crosses of a random design through the tick, and compares them with the reference.
fn compare_crosses(seed: u64, rules: usize) {
    let rng = &mut Rng::seed_from_u64(seed);
    let design = Design::random(rng, rules);
    let written = Written::new(&design, rng);
    let mut simulation = simulation(&written.scenario);
    let genomes = written.genomes(&simulation);
    for _ in 0..5 {
        let [mother, father] = [0, 1].map(|sex| {
            let mut drawn = std::iter::repeat_with(|| rng.random_range(0..genomes.len()));
            drawn.find(|&genotype| design.sex_of(&genomes[genotype]).is_none_or(|own| own == sex)).unwrap()
        });
        simulation.restart(0).unwrap();
        simulation
            .in_deme(0, |deme| [[0, 1, mother], [1, 1, father]].map(|class| deme.counts_mut()[class] = 1.0))
            .unwrap();
        simulation.step().unwrap();
        let young = adults(&simulation, &genomes);
        assert_same(&young, &design.young(&genomes[mother], &genomes[father]), seed);

        // The living come from the tick, and the dead from what `natal cross` prints.
        let cross = simulation.model().cross(&simulation.genotypes()[mother], &simulation.genotypes()[father]).unwrap();
        let made = cross.gametes.each_ref().map(|gametes| gametes.iter().map(|(_, share)| share).sum::<f64>());
        let dead = cross
            .young
            .iter()
            .map(|(_, fates)| fates.conceived.iter().sum::<f64>() - fates.hatched.iter().sum::<f64>());
        let (living, dead, lost) = (young.values().sum::<f64>(), dead.sum::<f64>(), 1.0 - made[0] * made[1]);
        assert!((living + dead + lost - 1.0).abs() < 1e-12, "seed {seed}: {living} + {dead} + {lost}");
        let any = |test: fn(&Effect) -> bool| design.rules.iter().any(|rule| test(&rule.effect));
        assert!(dead.abs() < 1e-12 || any(|effect| matches!(effect, Effect::Death)), "seed {seed}");
        assert!(lost.abs() < 1e-12 || any(|effect| matches!(effect, Effect::Removal { .. })), "seed {seed}");
    }
}

#[test]
fn with_no_rules_inheritance_is_mendelian() {
    (0..100).for_each(|seed| compare_crosses(seed, 0));
}

#[test]
fn with_any_rules_the_young_match_the_reference_and_sum_to_one_with_the_dead() {
    (0..400).for_each(|seed| compare_crosses(seed, 1 + seed as usize % 5));
}

#[test]
fn renaming_and_reordering_alleles_loci_and_chromosomes_changes_no_count() {
    for seed in 0..60 {
        let rng = &mut Rng::seed_from_u64(seed);
        let design = Design::random(rng, 3);
        let costs = ["viability", "zygote_viability", "fecundity", "attractiveness"]
            .map(|affects| (affects, design.random_condition(rng), rng.random_range(0.1..1.0)));
        let chooser = design.random_condition(rng);
        let [first, second] = [0, 1].map(|_| {
            let written = Written::new(&design, rng);
            let write = |condition| write_condition(condition, &written.names);
            let fitness = costs
                .map(|(affects, who, value)| json!({ "affects": affects, "carrying": write(who), "value": value }));
            let mut simulation = simulation(
                &written.scenario.clone().with("fitness", fitness).with("fitness.3.chooser", write(chooser)),
            );
            let genomes = written.genomes(&simulation);
            let populate = |deme: &mut Deme| {
                for (genotype, genome) in genomes.iter().enumerate() {
                    let count = genome.iter().flatten().fold(7, |mixed, allele| (31 * mixed + allele) % 1009);
                    for sex in (0..2).filter(|&sex| design.sex_of(genome).is_none_or(|own| own == sex)) {
                        deme.counts_mut()[[sex, 1, genotype]] = count as f64;
                    }
                }
            };
            simulation.in_deme(0, populate).unwrap();
            (0..3).for_each(|_| _ = simulation.step().unwrap());
            adults(&simulation, &genomes)
        });
        assert_same(&first, &second, seed);
    }
}
