//! Driving a simulation from Rust.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use natal::prelude::*;

use crate::{finished, valley};

#[test]
fn a_scenario_can_be_built_from_nothing() -> Result<(), natal::Error> {
    let mut scenario = Scenario::parse("")?;
    scenario.set("run.ticks", 2)?.set("run.sampling", "deterministic")?.set("life.generations", "discrete")?;
    scenario
        .set("chromosome.0.name", "chr1")?
        .set("chromosome.0.loci.0.name", "locus")?
        .set("chromosome.0.loci.0.alleles", ["A", "a"])?;
    scenario.set("reproduction.eggs_per_female", 2)?.set("initial.0.genotype", "A|a")?.set("initial.0.count", 40)?;
    let mut simulation = Simulation::new::<Standard>(&scenario)?;
    simulation.step()?;
    simulation.set_param("eggs_per_female", 4.0)?;
    simulation.step()?;
    assert_eq!(simulation.genotypes(), ["A|A", "A|a", "a|a"]);
    assert_eq!(simulation.counts().slice(natal::ndarray::s![0, 0, 1, ..]).to_vec(), [20.0, 40.0, 20.0]);
    assert!(simulation.set_param("sex_ratio", 2.0).is_err() && simulation.in_deme(1, |_| ()).is_err());
    simulation.step().map(drop)
}

#[test]
fn closures_run_in_parallel_and_give_the_bytes_of_their_twin() {
    let scenario = valley(&["space.rows=60", "run.ticks=2"]);
    let mut simulation = Simulation::new::<Standard>(&scenario).unwrap();
    let (larvae, threads) =
        (simulation.select(&Select::all().ages([1])).unwrap(), Arc::new(Mutex::new(HashSet::new())));
    let seen = Arc::clone(&threads);
    simulation.add_hook(Event::Late, 0, move |deme| {
        seen.lock().unwrap().insert(std::thread::current().id());
        // The first deme holds its thread until another has taken a deme.
        for _ in (0..5000).take_while(|_| deme.id() == Some(0) && seen.lock().unwrap().len() < 2) {
            std::thread::sleep(Duration::from_millis(1));
        }
        deme.kill(&larvae, 0.2);
    });
    rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(|| simulation.run()).unwrap();
    assert_eq!(threads.lock().unwrap().len(), 2);
    let twin =
        valley(&["space.rows=60", "run.ticks=2", "hook.0={ event = 'late', op = 'kill', age = 1, probability = 0.2 }"]);
    assert_eq!(simulation.counts(), finished::<Standard>(&twin).counts());
}
