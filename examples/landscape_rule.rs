//! Rules that see every deme: release wherever the neighbours have too few carriers, and stop once nearly all carry.
//!
//! `cargo run --release --example landscape_rule -- run examples/valley.toml`

use natal::prelude::*;

#[hook(event = "landscape", when = "tick % 4 == 0")]
fn reinforce(
    landscape: &mut Landscape,
    #[select] everyone: &Selection,
    #[select(genotype = "Dr|*")] carriers: &Selection,
    #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection,
    #[param] target_share: f64,
    #[param] release_size: f64,
) {
    let around = |deme: usize, selection: &Selection| -> f64 {
        landscape.neighbours(deme).into_iter().map(|other| landscape.count(other, selection)).sum()
    };
    // Decide first, so that one release does not change the verdict on the next deme.
    let lagging: Vec<usize> =
        landscape.demes().filter(|&deme| around(deme, carriers) < target_share * around(deme, everyone)).collect();
    for deme in lagging {
        landscape.in_deme(deme, |deme| deme.add(males, release_size));
    }
}

#[hook(event = "landscape", priority = 1)]
fn stop_when_done(
    landscape: &mut Landscape,
    #[select] everyone: &Selection,
    #[select(genotype = "Dr|*")] carriers: &Selection,
) -> Flow {
    let share = landscape.total(carriers) / landscape.total(everyone).max(1.0);
    landscape.record("carrier_share", share);
    if share > 0.95 { Flow::Stop } else { Flow::Continue }
}

lifecycle! {
    struct Campaign {
        hooks: [reinforce, stop_when_done],
    }
}

fn main() -> std::process::ExitCode {
    natal::cli::<Campaign>()
}
