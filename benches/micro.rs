//! Samplers beside `rand_distr`'s, each stage, migration, and the machine's own limits: `cargo bench --bench micro`.

use std::hint::black_box;

use divan::Bencher;
use natal::prelude::*;
use natal::rand::Rng;
use natal_core::sampling::{Chances, Lottery, Purpose, Sampling, Stream, StreamKey};

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("nothing has used rayon yet");
    divan::main();
}

fn stream() -> Stream {
    StreamKey::new(1, 0, 0, Purpose::Tick).stream(0)
}

/// Times a draw whose parameter is slightly different each time, as in a tick.
fn fresh<R>(bencher: Bencher, mut draw: impl FnMut(&mut Stream, f64) -> R) {
    let mut stream = stream();
    bencher.bench_local(|| {
        let jitter = 0.9 + 0.2 * stream.uniform();
        draw(&mut stream, jitter)
    });
}

fn workload(name: &str) -> Scenario {
    Scenario::load(format!("{}/benches/workloads/{name}.toml", env!("CARGO_MANIFEST_DIR")))
        .expect("the workloads are valid")
}

#[divan::bench_group(sample_size = 2000)]
mod samplers {
    use rand_distr::Distribution;

    use super::*;

    const SIZES: [u64; 6] = [0, 5, 50, 500, 5000, 500_000];
    const MEANS: [f64; 4] = [0.01, 5.0, 50.0, 5000.0];

    #[divan::bench(args = SIZES)]
    fn binomial(bencher: Bencher, n: u64) {
        fresh(bencher, |stream, jitter| stream.binomial(black_box(n) as f64, 0.3 * jitter));
    }

    #[divan::bench(args = SIZES)]
    fn binomial_at_a_prepared_rate(bencher: Bencher, n: u64) {
        let chance = Chances::new(Sampling::Stochastic).of(0.3);
        fresh(bencher, |stream, _| chance.dice(0.3, Sampling::Stochastic, stream).roll(stream, 0, black_box(n) as f64));
    }

    #[divan::bench(args = SIZES)]
    fn binomial_of_rand_distr(bencher: Bencher, n: u64) {
        fresh(bencher, |stream, jitter| {
            rand_distr::Binomial::new(black_box(n), 0.3 * jitter).map(|law| law.sample(stream))
        });
    }

    #[divan::bench(args = MEANS)]
    fn poisson(bencher: Bencher, mean: f64) {
        fresh(bencher, |stream, jitter| stream.poisson(mean * jitter));
    }

    #[divan::bench(args = MEANS)]
    fn poisson_of_rand_distr(bencher: Bencher, mean: f64) {
        fresh(bencher, |stream, jitter| rand_distr::Poisson::new(mean * jitter).map(|law| law.sample(stream)));
    }

    #[divan::bench(args = [5.0, 50.0, 5000.0])]
    fn multinomial_of_ten(bencher: Bencher, n: f64) {
        let (mut lottery, mut counts) = (Lottery::with_capacity(10), [0.0; 10]);
        fresh(bencher, |stream, jitter| {
            lottery.refill((0..10).map(|label| (label, jitter + label as f64)));
            lottery.split(Sampling::Stochastic, stream, n, |label, count| counts[label] += count);
            black_box(&counts);
        });
    }

    #[divan::bench(args = [10.0, 100.0, 10_000.0])]
    fn hypergeometric(bencher: Bencher, drawn: f64) {
        fresh(bencher, |stream, jitter| stream.hypergeometric(20.0 * drawn, (5.0 * drawn * jitter).floor(), drawn));
    }
}

mod stages {
    use natal_core::deme::Outcome;
    use natal_core::stages::{self, AnyShape};

    use super::*;

    const STAGES: [fn(&mut Deme) -> Outcome; 3] =
        [stages::reproduction::<AnyShape>, stages::survival::<AnyShape>, stages::aging::<AnyShape>];
    const WORKLOADS: [&str; 2] = ["mosquito_panmictic", "many_genotypes"];

    /// Times one stage of a population that keeps cycling through all three.
    fn time(bencher: Bencher, name: &str, stage: usize) {
        let mut simulation = Simulation::new::<Standard>(&workload(name)).expect("the workloads are valid");
        (0..9).try_for_each(|_| simulation.step().map(drop)).expect("the workloads run");
        let timed = simulation.in_deme(0, |deme| {
            STAGES[..stage].iter().try_for_each(|earlier| earlier(deme))?;
            STAGES[stage](deme)?;
            let deme = std::cell::RefCell::new(deme);
            let others = || (1..3).try_for_each(|later| STAGES[(stage + later) % 3](&mut deme.borrow_mut()));
            bencher.with_inputs(others).bench_local_values(|_| STAGES[stage](&mut deme.borrow_mut()));
            Outcome::Ok(())
        });
        assert!(matches!(timed, Ok(Ok(()))));
    }

    #[divan::bench(args = WORKLOADS, sample_size = 1)]
    fn reproduction(bencher: Bencher, name: &str) {
        time(bencher, name, 0);
    }

    #[divan::bench(args = WORKLOADS, sample_size = 1)]
    fn survival(bencher: Bencher, name: &str) {
        time(bencher, name, 1);
    }

    #[divan::bench(args = WORKLOADS, sample_size = 1)]
    fn aging(bencher: Bencher, name: &str) {
        time(bencher, name, 2);
    }
}

/// Migration takes the difference between the two.
#[divan::bench_group(sample_count = 7, sample_size = 1)]
mod migration {
    use super::*;

    const GRIDS: [&str; 3] = ["hex_501", "hex_501_deterministic", "mosquito_grid"];

    fn time(bencher: Bencher, scenario: &Scenario) {
        let mut simulation = Simulation::new::<Standard>(scenario).expect("the workloads are valid");
        (0..6).try_for_each(|_| simulation.step().map(drop)).expect("the workloads run");
        bencher.bench_local(|| simulation.step());
    }

    #[divan::bench(args = GRIDS)]
    fn tick_with(bencher: Bencher, name: &str) {
        time(bencher, &workload(name));
    }

    #[divan::bench(args = GRIDS)]
    fn tick_without(bencher: Bencher, name: &str) {
        time(bencher, workload(name).set("migration.rate", 0).expect("the key exists"));
    }
}

mod machine {
    use super::*;

    #[divan::bench]
    fn thousand_random_words(bencher: Bencher) {
        let mut stream = stream();
        bencher.bench_local(|| (0..1000).fold(0, |all, _| all ^ stream.next_u64()));
    }

    /// As much as the state of `hex_501`.
    #[divan::bench]
    fn read_and_write_24_megabytes(bencher: Bencher) {
        let mut numbers = vec![1.0_f64; 3_000_000];
        bencher.bench_local(|| black_box(&mut numbers).iter_mut().for_each(|number| *number += 1.0));
    }
}
