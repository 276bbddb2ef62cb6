//! Seeded fuzzing: damaged input is refused in words, and generated input gives what a plain second implementation does.
//!
//! `NATAL_FUZZ=100` runs a hundred times as many cases, of which the usual ones are the first.

#[path = "../support/mod.rs"]
mod support;

mod checkpoints;
mod damage;
mod equations;
mod expressions;
mod files;
mod patterns;
mod populations;
mod rasters;
mod reactions;
mod sweeps;
mod tables;

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use natal::prelude::*;
use natal::rand::{RngExt, SeedableRng};
use natal_core::input::Problem;

type Rng = natal::rand::rngs::Xoshiro256PlusPlus;

const MOST_FAILURES: usize = 5;

/// Makes and checks some cases, each from the seed of its number, and shows those that fail.
fn fuzz<T: Debug>(cases: u64, make: impl Fn(&mut Rng) -> T, check: impl Fn(&T)) {
    let times = std::env::var("NATAL_FUZZ").map_or(1, |times| times.parse().expect("NATAL_FUZZ is a whole number"));
    let failure = |number: u64| {
        let case = make(&mut Rng::seed_from_u64(number));
        catch_unwind(AssertUnwindSafe(|| check(&case))).is_err().then(|| println!("case {number} is {case:?}"))
    };
    assert_eq!((0..cases * times).filter_map(failure).take(MOST_FAILURES).count(), 0, "some cases failed");
}

fn pick<T: Clone>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.random_range(0..options.len())].clone()
}

/// Sometimes a space, where people may type one.
fn gap(rng: &mut Rng) -> &'static str {
    pick(rng, &["", "", " ", "  "])
}

/// A problem has words, and marks whole characters of the text.
fn assert_placed(problem: &Problem, text: &str) {
    assert!(!problem.message.is_empty());
    assert!(problem.part.clone().is_none_or(|part| text.get(part).is_some()), "{problem:?}");
}

/// The tick turns a panic into an error, which must not pass for a refusal.
fn assert_in_words(error: &natal::Error) {
    let message = error.to_string();
    assert!(!message.contains("panicked") && (10..4000).contains(&message.len()), "{message}");
}

fn assert_counts_are_sound(simulation: &Simulation) {
    let all = simulation.counts().into_iter().chain(simulation.sperm().into_iter().flatten());
    all.for_each(|count| assert!((0.0..=f64::MAX).contains(count), "a count is {count}"));
}

/// Does some work on three threads.
fn on_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(work)
}

/// Does some work on one.
fn alone<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}
