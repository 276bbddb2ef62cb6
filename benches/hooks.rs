//! What compiled hooks cost, and what a specialised tick gains: `cargo bench --bench hooks`.
//!
//! The simulations that are compared take turns, tick by tick, on one thread, so that a busy machine slows both alike.

use std::time::Instant;

use natal::prelude::*;

const TICKS: usize = 25;

macro_rules! idle_hooks {
    ($($name:ident: $event:literal, $deme:literal, $when:literal;)*) => {
        $(
            #[hook(event = $event, deme = $deme, when = $when)]
            fn $name(deme: &mut Deme, #[select(sex = "female")] females: &Selection) {
                deme.kill(females, 0.5);
            }
        )*
        lifecycle! { struct Idle { hooks: [$($name),*] } }
    };
}

idle_hooks! {
    a: "first", "*", "tick > 1000";
    b: "first", "*", "tick % 365 == 200";
    c: "first", "5..900", "tick == 400";
    d: "early", "*", "tick >= 100 and tick < 200";
    e: "early", "*", "carrying_capacity < 10";
    f: "early", "17", "tick > 50";
    g: "late", "*", "tick % 100 == 99";
    h: "late", "*", "tick > 500 or sex_ratio > 0.9";
    i: "late", "1000..", "tick == 77";
    j: "late", "*", "not tick < 3000";
}

lifecycle! { struct Stochastic { scenario: "benches/workloads/hex_501.toml" } }
lifecycle! { struct Deterministic { scenario: "benches/workloads/hex_501_deterministic.toml" } }

/// The median, over ticks, of the time that `L` takes over the time that the standard tick takes.
fn relative_time<L: Lifecycle>(workload: &str, migrates: bool) -> Result<f64, natal::Error> {
    let mut scenario = Scenario::load(format!("{}/benches/workloads/{workload}.toml", env!("CARGO_MANIFEST_DIR")))?;
    if !migrates {
        scenario.set("migration.rate", 0)?;
    }
    let mut pair = [Simulation::new::<L>(&scenario)?, Simulation::new::<Standard>(&scenario)?];
    let mut ratios = Vec::new();
    for tick in 0..TICKS {
        let mut seconds = [0.0; 2];
        for turn in [tick % 2, 1 - tick % 2] {
            let started = Instant::now();
            pair[turn].step()?;
            seconds[turn] = started.elapsed().as_secs_f64();
        }
        ratios.push(seconds[0] / seconds[1]);
    }
    assert!(pair[0].counts() == pair[1].counts(), "the two ticks must give the same bytes");
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[TICKS / 2])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    println!("\n| Against the standard tick | Whole tick | Without migration |\n| --- | --- | --- |");
    let [whole, local] =
        [true, false].map(|migrates| relative_time::<Idle>("hex_501", migrates).map(|time| 100.0 * (time - 1.0)));
    println!("| Ten hooks whose conditions are false, `hex_501` | {:+.1}% | {:+.1}% |", whole?, local?);
    let [whole, local] = [true, false].map(|migrates| relative_time::<Stochastic>("hex_501", migrates).map(f64::recip));
    println!("| Specialised, `hex_501` | {:.2}× as fast | {:.2}× |", whole?, local?);
    let [whole, local] =
        [true, false].map(|migrates| relative_time::<Deterministic>("hex_501_deterministic", migrates).map(f64::recip));
    println!("| Specialised, `hex_501_deterministic` | {:.2}× as fast | {:.2}× |", whole?, local?);
    Ok(())
}
