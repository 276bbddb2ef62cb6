//! A first hook: one release of drive males.
//!
//! `cargo run --release --example first_hook -- run examples/pond.toml`

use natal::prelude::*;

#[hook(event = "first", when = "tick == 5")]
fn release(deme: &mut Deme, #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection) {
    deme.add(males, 200.0);
}

lifecycle! {
    struct Campaign {
        hooks: [release],
    }
}

fn main() -> std::process::ExitCode {
    natal::cli::<Campaign>()
}
