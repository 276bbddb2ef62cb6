//! Driving a simulation from Rust, with no command line.
//!
//! `cargo run --release --example library`

use natal::ndarray::Axis;
use natal::prelude::*;

fn main() -> Result<(), natal::Error> {
    let mut scenario = Scenario::parse(include_str!("pond.toml"))?;
    scenario.set("run.sampling", "deterministic")?;
    let mut simulation = Simulation::new::<Standard>(&scenario)?;

    let males = simulation.select(&Select::all().sex(Sex::Male).ages([2]).genotype("Dr|Dr"))?;
    simulation.add_hook(Event::First, 0, move |deme| {
        if deme.tick() == 5 {
            deme.add(&males, 200.0);
        }
    });

    while simulation.tick() < 40 {
        if simulation.tick() == 20 {
            simulation.set_param("carrying_capacity", 500.0)?;
        }
        simulation.step()?;
    }
    for (genotype, counts) in simulation.genotypes().iter().zip(simulation.counts().axis_iter(Axis(3))) {
        println!("{genotype} {:.1}", counts.sum());
    }
    Ok(())
}
