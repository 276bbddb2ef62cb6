//! A stage of your own: fish eat the older larvae, and are sated when there are many.
//!
//! `cargo run --release --example custom_stage -- run examples/pond.toml`

use natal::prelude::*;

#[stage]
fn predation(deme: &mut Deme, #[select(age = 1)] larvae: &Selection, #[param] fish: f64) {
    let before = deme.count(larvae);
    let appetite = 50.0 * fish;
    if before > 0.0 {
        deme.kill(larvae, appetite / (appetite + before));
    }
    deme.record("eaten", before - deme.count(larvae));
}

lifecycle! {
    struct Pond {
        stages: [reproduction, predation, survival, aging],
    }
}

fn main() -> std::process::ExitCode {
    natal::cli::<Pond>()
}
