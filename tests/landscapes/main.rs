//! Real landscapes: sites, rasters, parameters that vary, releases, and the files that they come from.

#[path = "../support/mod.rs"]
mod support;

mod equilibrium;
mod example;
mod links;
mod names;
mod rasters;
mod releases;
mod results;
mod sites;
mod tables;
mod varying;

use std::process::Command;

use natal::ndarray::Axis;
use natal::prelude::*;
use support::{NATAL, Outcome, assert_close, execute_in};
use tempfile::TempDir;

/// Each pair leaves two young and nobody competes, so only migration and releases change a number.
const LEVEL: &str = r#"
run = { ticks = 1, sampling = "deterministic", seed = 1 }
record.by = ["deme"]
chromosome = [{ name = "chr1", loci = [{ name = "locus", alleles = ["WT", "Dr"] }] }]
life.generations = "discrete"
reproduction.eggs_per_female = 2
"#;

/// With these, a deme has exactly its `carrying_capacity` after every tick.
const CAPPED: [&str; 4] =
    ["reproduction.eggs_per_female=1e6", "competition.law=fixed", "initial.0.genotype=WT|WT", "initial.0.count=50"];
const OVERLAPPING: [&str; 3] = ["life.generations=overlapping", "life.ages=5", "life.adult_age=2"];
const MODES: [&str; 3] = ["run.sampling=deterministic", "run.sampling=stochastic", "run.sampling=continuous"];

/// `LEVEL` with changes as for `--set`, and data files beside it.
#[derive(Clone, Default)]
struct Study {
    files: Vec<(String, Vec<u8>)>,
    changes: Vec<String>,
}

fn study(changes: &[&str]) -> Study {
    Study::default().set(changes)
}

impl Study {
    fn set(&self, changes: &[&str]) -> Self {
        let mut changed = self.clone();
        changed.changes.extend(changes.iter().map(|&change| change.to_owned()));
        changed
    }

    fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let mut changed = self.clone();
        changed.files.push((name.to_owned(), bytes.as_ref().to_vec()));
        changed
    }

    /// The files are in a folder below this one, so that no path can be taken from the working directory.
    fn written(&self) -> TempDir {
        let folder = TempDir::new().unwrap();
        let inner = folder.path().join("study");
        std::fs::create_dir(&inner).unwrap();
        std::fs::write(inner.join("scenario.toml"), LEVEL).unwrap();
        self.files.iter().for_each(|(name, bytes)| std::fs::write(inner.join(name), bytes).unwrap());
        folder
    }

    fn with<L: Lifecycle>(&self) -> Result<Simulation, natal::Error> {
        let folder = self.written();
        let mut scenario = Scenario::load(folder.path().join("study/scenario.toml"))?;
        self.changes.iter().try_for_each(|change| scenario.document_mut().assign(change))?;
        Simulation::new::<L>(&scenario)
    }

    #[track_caller]
    fn start(&self) -> Simulation {
        self.with::<Standard>().unwrap_or_else(|error| panic!("{error}"))
    }

    /// Each deme's total after each of some ticks.
    #[track_caller]
    fn history(&self, ticks: usize) -> Vec<Vec<f64>> {
        let mut simulation = self.start();
        (0..ticks).map(|_| simulation.step().map(|_| totals(&simulation)).unwrap()).collect()
    }

    #[track_caller]
    fn after_a_tick(&self) -> Vec<f64> {
        self.history(1).remove(0)
    }

    fn command(&self, verb: &str, more: &[&str]) -> Outcome {
        let changes = self.changes.iter().flat_map(|change| ["--set", change]);
        execute_in(Command::new(NATAL).args([verb, "study/scenario.toml"]).args(changes).args(more), self.written())
    }

    /// `natal check` and `natal run` both refuse it, with these words.
    #[track_caller]
    fn is_refused(&self, words: &[&str]) {
        for outcome in [self.command("check", &[]), self.command("run", &["--out", "out"])] {
            assert_eq!(outcome.status, 2, "{}", outcome.stderr);
            assert!(words.iter().all(|word| outcome.stderr.contains(word)), "{words:?} in {}", outcome.stderr);
            assert!(!outcome.folder.path().join("out").exists());
        }
    }

    #[track_caller]
    fn warns(&self, words: &str) {
        let outcome = self.command("check", &[]).succeeded();
        assert!(outcome.stderr.contains(words), "{words:?} in {}", outcome.stderr);
    }

    #[track_caller]
    fn is_the_same_at_any_threads(&self) {
        let counts = |threads| self.command("run", &["--out", "out", "--threads", threads]).counts();
        assert_eq!(counts("1"), counts("3"));
    }
}

fn totals(simulation: &Simulation) -> Vec<f64> {
    simulation.counts().axis_iter(Axis(0)).map(|deme| deme.sum()).collect()
}

#[track_caller]
fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "{found:?} against {expected:?}");
    found.iter().zip(expected).for_each(|(&found, &expected)| assert_close(found, expected, tolerance));
}
