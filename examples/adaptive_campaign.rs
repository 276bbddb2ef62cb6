//! An adaptive campaign: each deme is topped up while the drive is rare there, at most every six ticks.
//!
//! `cargo run --release --example adaptive_campaign -- run examples/valley.toml`

use natal::prelude::*;

#[natal::state]
#[derive(Default)]
struct Diary {
    last_release: Option<u64>,
}

#[hook(event = "first")]
fn top_up(
    deme: &mut Deme,
    #[select(age = 2..)] adults: &Selection,
    #[select(age = 2.., genotype = "Dr|*")] carriers: &Selection,
    #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection,
    #[param] target_share: f64,
    #[param] release_size: f64,
    #[state] diary: &mut Diary,
) {
    let is_due = diary.last_release.is_none_or(|last| deme.tick() >= last + 6);
    if is_due && deme.count(carriers) < target_share * deme.count(adults) {
        deme.add(males, release_size);
        deme.record("released", release_size);
        diary.last_release = Some(deme.tick());
    }
}

lifecycle! {
    struct Campaign {
        hooks: [top_up],
    }
}

fn main() -> std::process::ExitCode {
    natal::cli::<Campaign>()
}
