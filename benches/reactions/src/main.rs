//! Measures the reaction-diffusion engine beside its peers, and prints a Markdown table.
//!
//!     cargo run --release --manifest-path benches/reactions/Cargo.toml -- [PYTHON]
//!
//! `PYTHON` is an interpreter that has `smoldyn`. Every figure is the best of several runs, and the two sides of a
//! comparison take turns, so that a busy machine treats them alike.

mod individuals;
mod well_mixed;

use std::time::Instant;

use cpu_time::ProcessTime;

fn main() -> Result<(), natal::Error> {
    println!("| Measure | natal | Beside | Ratio | Target |\n|---|---|---|---|---|");
    well_mixed::report()?;
    individuals::report(std::env::args().nth(1).as_deref())
}

/// What `work` gives, and how many seconds it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (std::hint::black_box(work()), started.elapsed().as_secs_f64())
}

/// The same in seconds of processor time, over all threads, which other programs hardly disturb.
fn cpu_timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = ProcessTime::now();
    (std::hint::black_box(work()), started.elapsed().as_secs_f64())
}

fn row(measure: &str, natal: &str, beside: &str, ratio: Option<f64>, target: &str) {
    let ratio = ratio.map_or(String::new(), |ratio| format!("{ratio:.2}"));
    println!("| {measure} | {natal} | {beside} | {ratio} | {target} |");
}
