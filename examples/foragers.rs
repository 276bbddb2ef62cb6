//! A network compiled with `reactions!`, with functions of our own at each birth and move.
//!
//! Foragers eat, breed and starve on a lattice where food grows only in an oasis. Each counts the hops that it has made,
//! and slows down as it tires. Run it with
//!
//!     cargo run --release --example foragers -- run examples/reactions/compiled/foragers.toml

use natal::rand::RngExt;
use natal::reactions::Individual;

natal::reactions! {
    struct Foragers {
        species Food, Forager;
        parameters growth, appetite, starvation;
        reaction -> Food, rate = if x.hypot(y) < 10.0 { growth } else { 0.0 };
        reaction Food ->, rate = 0.1;
        reaction Food + Forager -> 2 Forager, propensity = appetite * Forager * saturating(Food);
        reaction Forager ->, rate = starvation;
        on_birth Forager = endow;
        on_move Forager = tire;
    }
}

fn saturating(food: f64) -> f64 {
    food / (5.0 + food)
}

/// The young take after their parent, and now and then start afresh.
fn endow(young: &mut Individual) {
    let inherited = young.parent("stamina").filter(|_| young.rng().random_bool(0.95));
    let stamina = inherited.unwrap_or_else(|| young.rng().random_range(1.0..20.0));
    young.set("stamina", stamina);
}

fn tire(forager: &mut Individual) {
    forager.set("hops", forager.get("hops") + 1.0);
}

fn main() -> std::process::ExitCode {
    natal::reactions::cli::<Foragers>()
}
