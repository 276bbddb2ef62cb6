//! Runs scenarios through the real tick, and reads counts by the names of their genotypes alone.

use std::sync::{Arc, LazyLock, Mutex};

use natal::ndarray::{ArrayView3, Axis};
use natal::prelude::*;
use serde_json::{Value, json};

use crate::support::repository;

pub static THEORY: LazyLock<Value> = LazyLock::new(|| serde_json::from_str(include_str!("theory.json")).unwrap());

/// Adults of each sex in the examples, before any release.
pub const HALF: f64 = 5000.0;

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The entries of a table whose keys are numbers.
#[track_caller]
pub fn entries(table: &Value) -> Vec<(f64, &Value)> {
    let entries: Vec<_> = table.as_object().unwrap().iter().map(|(key, value)| (key.parse().unwrap(), value)).collect();
    assert!(!entries.is_empty());
    entries
}

#[track_caller]
pub fn cases(list: &Value) -> &[Value] {
    list.as_array().filter(|cases| !cases.is_empty()).unwrap()
}

pub fn example(name: &str) -> Scenario {
    Scenario::load(repository(&format!("examples/drives/{name}.toml"))).unwrap()
}

pub fn example_text(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("examples/drives/{name}.toml"))).unwrap()
}

/// Some genetics, in a population of constant size with discrete generations.
pub fn genetics_text(genetics: &str) -> String {
    format!(
        r#"run = {{ ticks = 10, sampling = "deterministic" }}
life = {{ generations = "discrete" }}
reproduction = {{ eggs_per_female = 1000 }}
competition = {{ law = "fixed", carrying_capacity = 10000 }}
{genetics}"#
    )
}

pub fn genetics(genetics: &str) -> Scenario {
    Scenario::parse(&genetics_text(genetics)).unwrap()
}

pub trait Changes: Sized {
    fn with(self, key: &str, value: impl serde::Serialize) -> Self;

    /// Starts from these shares of each sex.
    fn starting(self, shares: &[(&str, f64)]) -> Self {
        let entry = |(genotype, share): &(&str, f64)| json!({ "genotype": genotype, "count": share * HALF });
        self.with("initial", shares.iter().map(entry).collect::<Vec<_>>())
    }

    /// Replaces the fitness entry at `position` by a cost to viability for each copy.
    fn costing(self, position: usize, allele: &str, cost: f64) -> Self {
        let entry = json!({ "affects": "viability", "alleles": allele, "one_copy": 1.0 - cost, "two_copies": (1.0 - cost).powi(2) });
        self.with(&format!("fitness.{position}"), entry)
    }

    /// Keeps the population at full size under any load that leaves some young.
    fn at_constant_size(self) -> Self {
        self.with("competition", json!({ "law": "fixed", "carrying_capacity": 2.0 * HALF }))
            .with("reproduction.eggs_per_female", 1000)
    }
}

impl Changes for Scenario {
    #[track_caller]
    fn with(mut self, key: &str, value: impl serde::Serialize) -> Self {
        self.set(key, value).unwrap();
        self
    }
}

/// Counts by sex and genotype.
#[derive(Clone, Debug)]
pub struct Census(pub Vec<(Sex, String, f64)>);

pub fn copies(genotype: &str, allele: &str) -> f64 {
    genotype.split(['|', '/', ';', ' ']).filter(|&name| name == allele).count() as f64
}

impl Census {
    pub fn of(counts: ArrayView3<f64>, age: usize, names: &[String]) -> Self {
        let of_sex = |sex: Sex| {
            names.iter().enumerate().map(move |(g, name)| (sex, name.clone(), counts[[sex as usize, age, g]]))
        };
        Self(Sex::BOTH.into_iter().flat_map(of_sex).collect())
    }

    fn sum(&self, weight: impl Fn(&str) -> f64) -> f64 {
        self.0.iter().map(|(_, genotype, count)| weight(genotype) * count).sum()
    }

    pub fn total(&self) -> f64 {
        self.sum(|_| 1.0)
    }

    pub fn only(&self, sex: Sex) -> Self {
        Self(self.0.iter().filter(|(own, ..)| *own == sex).cloned().collect())
    }

    #[track_caller]
    pub fn count(&self, genotype: &str) -> f64 {
        assert!(self.0.iter().any(|(_, name, _)| name == genotype), "there is no {genotype}");
        self.sum(|name| f64::from(name == genotype))
    }

    #[track_caller]
    pub fn share(&self, genotype: &str) -> f64 {
        self.count(genotype) / self.total()
    }

    /// Of an autosomal allele.
    pub fn frequency(&self, allele: &str) -> f64 {
        self.sum(|name| copies(name, allele) / 2.0) / self.total()
    }

    pub fn carriers(&self, allele: &str) -> f64 {
        self.sum(|name| copies(name, allele).min(1.0)) / self.total()
    }

    /// Females, relative to an untreated example.
    pub fn females(&self) -> f64 {
        self.only(Sex::Female).total() / HALF
    }
}

#[track_caller]
pub fn simulation(scenario: &Scenario) -> Simulation {
    Simulation::new::<Standard>(scenario).unwrap()
}

fn census(simulation: &Simulation) -> Census {
    Census::of(simulation.counts().index_axis(Axis(0), 0), 1, simulation.genotypes())
}

/// The adults of generations 0 to `ticks`.
pub fn adults(scenario: &Scenario, ticks: usize) -> Vec<Census> {
    let mut simulation = simulation(scenario);
    let mut all = vec![census(&simulation)];
    for _ in 0..ticks {
        simulation.step().unwrap();
        all.push(census(&simulation));
    }
    all
}

/// The adults of generation `ticks`.
pub fn after(scenario: &Scenario, ticks: usize) -> Census {
    let mut simulation = simulation(scenario);
    (0..ticks).for_each(|_| _ = simulation.step().unwrap());
    census(&simulation)
}

/// The zygotes of generations 0 to `ticks`, where those of generation 0 are `first`.
pub fn zygotes(scenario: &Scenario, first: &Scenario, ticks: usize) -> Vec<Census> {
    let (mut simulation, all) = (simulation(scenario), Arc::new(Mutex::new(adults(first, 0))));
    let seen = Arc::clone(&all);
    simulation.add_hook(Event::Early, 0, move |deme| {
        seen.lock().unwrap().push(Census::of(deme.counts(), 0, deme.genotypes()))
    });
    (0..ticks).for_each(|_| _ = simulation.step().unwrap());
    all.lock().unwrap().clone()
}

/// The adults that one egg of this pair gives, with no competition.
#[track_caller]
pub fn brood(scenario: &Scenario, mother: &str, father: &str) -> Census {
    let pair =
        json!([{ "sex": "female", "genotype": mother, "count": 1 }, { "sex": "male", "genotype": father, "count": 1 }]);
    let scenario = scenario.clone().with("initial", pair).with("hook", json!([]));
    after(&scenario.with("competition", json!({ "law": "none" })).with("reproduction.eggs_per_female", 1), 1)
}

/// Agreement to 1e-9. With `--nocapture` each difference is printed.
#[track_caller]
pub fn assert_exact(found: f64, expected: f64) {
    println!("difference {:e} in {}", (found - expected).abs(), std::thread::current().name().unwrap_or_default());
    assert!((found - expected).abs() <= 1e-9, "found {found}, expected {expected}");
}

/// Checks each generation that a table of `theory.json` lists.
#[track_caller]
pub fn assert_follows(run: &[Census], table: &Value, measure: impl Fn(&Census) -> f64) {
    for (generation, expected) in entries(table) {
        assert_exact(measure(&run[generation as usize]), number(expected));
    }
}

/// The same, for one column of a table whose rows have several.
#[track_caller]
pub fn assert_column(
    run: &[Census],
    table: &Value,
    column: impl serde_json::value::Index,
    measure: impl Fn(&Census) -> f64,
) {
    for (generation, row) in entries(table) {
        assert_exact(measure(&run[generation as usize]), number(&row[&column]));
    }
}

/// Checks that a release one part in a million above `threshold` spreads, and that one as far below is lost.
#[track_caller]
pub fn assert_threshold(threshold: f64, release: impl Fn(f64) -> Scenario, allele: &str) {
    let [below, above] = [-1e-6, 1e-6].map(|offset| after(&release(threshold + offset), 2000).carriers(allele));
    assert!(below < 1e-6 && above > 0.99, "carriers end at {below} from below {threshold}, and at {above} from above");
}
