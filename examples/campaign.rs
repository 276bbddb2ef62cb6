//! A release, a spraying rule and a stop, compiled into one tick.
//!
//! `cargo run --release --example campaign -- run examples/valley.toml`

#![allow(missing_docs, clippy::manual_is_multiple_of)]

use natal::prelude::*;

#[hook(event = "early", deme = 3, when = "tick < 3")]
fn release(deme: &mut Deme, #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection) {
    deme.add(males, 500.0);
}

#[hook(event = "late", deme = [0, 2, 4], priority = 1)]
fn spray(deme: &mut Deme, #[select(sex = "female", age = [2, 3])] biting: &Selection) {
    if deme.tick() % 7 == 0 && deme.count(biting) > 800.0 {
        deme.kill(biting, 0.3);
    }
}

#[hook(event = "late")]
fn stop_when_gone(deme: &mut Deme, #[select(sex = "female")] females: &Selection) -> Flow {
    if deme.count(females) == 0.0 { Flow::Stop } else { Flow::Continue }
}

lifecycle! {
    pub struct Campaign {
        hooks: [release, spray, stop_when_gone],
    }
}

fn main() -> std::process::ExitCode {
    natal::cli::<Campaign>() // the whole command line, with these hooks compiled in
}
