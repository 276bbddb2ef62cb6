//! Monthly releases into chosen demes, with a tick that is specialised to its scenario.
//!
//! `cargo run --release --example chosen_demes -- run examples/valley.toml`

use natal::prelude::*;

#[hook(event = "first", deme = [0..5, 12], when = "tick % 4 == 0 and tick < 12")]
fn release(
    deme: &mut Deme,
    #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection,
    #[param] release_size: f64,
) {
    deme.add(males, release_size);
}

lifecycle! {
    struct Campaign {
        hooks: [release],
        scenario: "examples/valley.toml",
    }
}

fn main() -> std::process::ExitCode {
    natal::cli::<Campaign>()
}
