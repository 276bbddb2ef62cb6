//! Sweeps, their shards, and thresholds.

#[path = "../support/mod.rs"]
mod support;

mod compiled;
mod designs;
mod refusals;
mod resuming;
mod shards;
mod tables;
mod thresholds;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use support::NATAL;
use tempfile::TempDir;

/// A small population whose numbers differ from seed to seed, and which a large release eliminates.
const RELEASE: &str = r#"run = { ticks = 12, seed = 5 }
chromosome = [{ name = "chr1", loci = [{ name = "site", alleles = ["WT", "Sterile"] }] }]
life = { generations = "discrete" }
reproduction = { eggs_per_female = 12 }
competition = { law = "beverton_holt", carrying_capacity = 200, growth_rate = 3 }
inheritance = [{ kind = "zygote_death", father = "Sterile", rate = 1 }]
initial = [{ genotype = "WT|WT", count = 100 }]
hook = [{ event = "first", op = "add", sex = "male", age = 1, genotype = "Sterile|Sterile", count = 50 }]
"#;

/// Each of `n` particles decays at the rate `k`, so all are gone by time 1 with probability (1 − e^−k)^n.
const DECAY: &str = r#"run = { until = 1.0, seed = 5 }
parameters = { k = 2.0 }
species = [{ name = "A", initial = 5 }]
reaction = [{ equation = "A ->", rate = "k" }]
"#;

/// Six points of `RELEASE`, and 30 runs.
const GRID: &str = "sweep s.toml --vary hook.0.count=0:120,n=3 --vary inheritance.0.rate=0.9,1 --replicates 5";

/// A scratch folder that has a scenario as `s.toml`.
struct Lab(TempDir);

/// A finished command.
struct Said {
    status: i32,
    stdout: String,
    stderr: String,
}

type Row = BTreeMap<String, String>;

impl Lab {
    fn new(scenario: &str) -> Self {
        let lab = Self(TempDir::new().unwrap());
        lab.write("s.toml", scenario);
        lab
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    #[track_caller]
    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Words are split at spaces.
    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(NATAL);
        command.current_dir(self.0.path()).args(words.split_whitespace());
        command
    }

    fn natal(&self, words: &str) -> Said {
        let output = self.command(words).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Said { status: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    fn ok(&self, words: &str) -> Said {
        let said = self.natal(words);
        assert_eq!(said.status, 0, "{words}: {}", said.stderr);
        said
    }

    #[track_caller]
    fn refuses(&self, words: &str, message: &str) {
        let Said { status, stderr, .. } = self.natal(words);
        assert!(status == 2 && stderr.contains(message), "{words} gave {status}: {stderr}");
    }

    #[track_caller]
    fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    #[track_caller]
    fn column(&self, name: &str, column: &str) -> Vec<String> {
        self.rows(name).iter().map(|row| row[column].clone()).collect()
    }

    /// All that a finished sweep has written.
    #[track_caller]
    fn results(&self, folder: &str) -> [String; 4] {
        ["runs.csv", "points.csv", "sweep.json", "report.html"]
            .map(|name| String::from_utf8(self.bytes(&format!("{folder}/{name}"))).unwrap())
    }

    #[track_caller]
    fn assert_same(&self, folder: &str, other: &str) {
        assert!(self.results(folder) == self.results(other), "{folder} and {other} differ");
    }
}

#[track_caller]
fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}
