//! Tracked individuals on two threads: whole steps, the reconciliation alone, and ten times the size.

use std::process::Command;

use natal::reactions::Simulation;
use natal::{Error, Scenario};
use natal_runtime::reactions::{Bands, Changes, Entry, INACTIVE, Pool};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::{cpu_timed, row, timed};

const THREADS: usize = 2;
const PER_CELL: usize = 4;
/// Of individuals in a step, both born and dead.
const TURNOVER: f64 = 0.025;

pub fn report(python: Option<&str>) -> Result<(), Error> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(THREADS).build().expect("two threads can start");
    let ([million, million_cpu], [ten_million, ten_million_cpu]) =
        threads.install(|| Ok::<_, Error>((steps(500, 12)?, steps(1581, 2)?)))?;
    let speed = |rate: f64| format!("{:.1} M individual-steps/s", rate / 1e6);
    let peer = python.map(smoldyn);
    let beside = match &peer {
        Some(Ok(rate)) => format!("Smoldyn (one thread, off-lattice, so the work is not equal): {}", speed(*rate)),
        Some(Err(why)) => format!("Smoldyn did not run: {why}"),
        None => "Smoldyn: name a Python that has it".to_owned(),
    };
    let ratio = peer.and_then(Result::ok).map(|peer| million / peer);
    row("10⁶ individuals that move, breed and die, two threads", &speed(million), &beside, ratio, "50 M/s");
    row("The same, for each second of processor time", &speed(million_cpu), "", None, "");
    let scalings = [
        ("10⁷ individuals on ten times the cells", ten_million, million),
        ("The same, for each second of processor time", ten_million_cpu, million_cpu),
    ];
    for (measure, large, small) in scalings {
        row(measure, &speed(large), &format!("10⁶: {}", speed(small)), Some(large / small), "about 1");
    }

    let [ours, unstable, stable] = threads.install(reconciliation).map(|seconds| seconds * 1e3);
    for (sort, took) in [("par_sort_unstable_by_key", unstable), ("par_sort_by_key", stable)] {
        let beside = format!("rayon's `{sort}` of the same list: {took:.2} ms");
        row("Reconciling 10⁶ individuals, two threads", &format!("{ours:.2} ms"), &beside, Some(took / ours), "");
    }
    Ok(())
}

/// Individual-steps on a square lattice, for each second by the clock and of processor time.
fn steps(side: usize, rounds: u32) -> Result<[f64; 2], Error> {
    let (pool, rate) = (side * side * PER_CELL * 5 / 4, TURNOVER / 0.25);
    let mut simulation = Simulation::new(&Scenario::parse(&format!(
        r#"
        run = {{ until = 100, seed = 1 }}
        lattice = {{ rows = {side}, cols = {side}, boundary = "periodic" }}
        species = [{{ name = "X", initial = {PER_CELL}, diffusion = 1, tracked = true, max_individuals = {pool} }}]
        reaction = [{{ equation = "X -> 2 X", rate = {rate} }}, {{ equation = "X ->", rate = {rate} }}]
        "#
    ))?)?;
    // The first steps are short and the cells evenly filled, which would flatter the rate.
    simulation.advance_to(2.0)?;
    let mut best = [0.0_f64; 2];
    for round in 1..=rounds {
        let (steps, individuals) = (simulation.steps(), simulation.total("X")?);
        let ((outcome, clock), processor) = cpu_timed(|| timed(|| simulation.advance_to(f64::from(2 + round))));
        let work = outcome.map(|()| (simulation.steps() - steps) as f64 * individuals)?;
        best = [best[0].max(work / clock), best[1].max(work / processor)];
    }
    Ok(best)
}

/// Seconds to reconcile a step's changes, and to sort the list with the dead struck out and the newborn at its end.
fn reconciliation() -> [f64; 3] {
    let (bands, mut random) = (Bands::new(250_000, THREADS), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut pool = Pool::new(bands.cells * PER_CELL * 5 / 4, bands.cells, 1);
    let mut best = [f64::INFINITY; 3];
    for round in 0..20 {
        let births = if round == 0 { 1.0 } else { TURNOVER };
        let mut changes = vec![Changes::default(); bands.count()];
        for (cells, band) in bands.ranges().zip(&mut changes) {
            for cell in cells {
                band.dead.extend(pool.positions(cell).filter(|_| random.random_bool(TURNOVER)).map(|at| at as u32));
                band.born.extend((0..PER_CELL).filter(|_| random.random_bool(births)).map(|_| cell as u32));
            }
            band.traits = vec![0.0; band.born.len()];
        }
        let mut list: Vec<Entry> = pool.list().to_vec();
        changes.iter().flat_map(|band| &band.dead).for_each(|&position| list[position as usize].key = INACTIVE);
        let born: Vec<u32> = changes.iter().flat_map(|band| &band.born).copied().collect();
        list.truncate(pool.active() + born.len());
        list[pool.active()..].iter_mut().zip(born).for_each(|(entry, cell)| entry.key = cell);
        let (mut copy, changes) = (list.clone(), changes.iter().collect::<Vec<_>>());
        let took = [
            timed(|| pool.reconcile(bands, &changes).expect("the pool has room")).1,
            timed(|| list.par_sort_unstable_by_key(|entry| entry.key)).1,
            timed(|| copy.par_sort_by_key(|entry| entry.key)).1,
        ];
        assert!(list.iter().zip(&pool.list()[..pool.active()]).all(|(sorted, ours)| sorted.key == ours.key));
        if round > 0 {
            best = [0, 1, 2].map(|side| best[side].min(took[side]));
        }
    }
    best
}

fn smoldyn(python: &str) -> Result<f64, String> {
    let output = Command::new(python).args(["-c", include_str!("smoldyn_rate.py")]).output();
    let output = output.map_err(|cause| format!("{python}: {cause}"))?;
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let rate = out.lines().find_map(|line| line.split_once("particle-steps/s ")?.1.trim().parse().ok());
    rate.ok_or_else(|| err.lines().last().unwrap_or("it printed no rate").to_owned())
}
