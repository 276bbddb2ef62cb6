//! What the test programs share: running a command line in a scratch folder, and reading what it wrote.
#![allow(dead_code, reason = "each test program uses a part")]

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const NATAL: &str = env!("CARGO_BIN_EXE_natal");

/// A path inside the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The `.toml` files of a folder inside the repository, in order.
pub fn scenarios_in(folder: &str) -> Vec<PathBuf> {
    let files = std::fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut scenarios: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "toml")).collect();
    scenarios.sort();
    assert!(!scenarios.is_empty(), "{folder} has no scenarios");
    scenarios
}

/// A finished command, and the folder that it ran in.
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
    pub folder: TempDir,
}

/// Runs `command` in a new folder that holds `scenario` as `scenario.toml`.
pub fn execute(command: &mut Command, scenario: impl AsRef<[u8]>) -> Outcome {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("scenario.toml"), scenario).unwrap();
    execute_in(command, folder)
}

pub fn execute_in(command: &mut Command, folder: TempDir) -> Outcome {
    let output = command.current_dir(folder.path()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), stdout, stderr, folder }
}

/// `natal run scenario.toml --out out`, with more arguments.
pub fn run(scenario: impl AsRef<[u8]>, arguments: &[&str]) -> Outcome {
    execute(Command::new(NATAL).args(["run", "scenario.toml", "--out", "out"]).args(arguments), scenario)
}

impl Outcome {
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    /// The folder of the results.
    pub fn out(&self) -> PathBuf {
        self.folder.path().join("out")
    }

    /// Another command of the stock program, in the same folder.
    pub fn then(self, arguments: &[&str]) -> Self {
        execute_in(Command::new(NATAL).args(arguments), self.folder)
    }

    /// Checks that the input was refused in these words.
    #[track_caller]
    pub fn refused(self, words: &str) -> Self {
        assert!(self.status == 2 && self.stderr.contains(words), "{}: {}", self.status, self.stderr);
        self
    }

    /// A file of the results.
    #[track_caller]
    pub fn file(&self, name: &str) -> String {
        let text = std::fs::read_to_string(self.folder.path().join("out").join(name));
        text.unwrap_or_else(|cause| panic!("{name}: {cause}\n{}", self.stderr))
    }

    /// `counts.csv` of a run that succeeded.
    #[track_caller]
    pub fn counts(self) -> String {
        self.succeeded().file("counts.csv")
    }

    pub fn manifest(&self) -> serde_json::Value {
        serde_json::from_str(&self.file("run.json")).unwrap()
    }
}

/// The last column of each row of a table, under the rest of the row.
pub fn by_label(table: &str) -> BTreeMap<String, f64> {
    let row =
        |line: &str| line.rsplit_once(',').map(|(label, number)| (label.to_owned(), number.parse().unwrap())).unwrap();
    table.lines().skip(1).map(row).collect()
}

/// Relative to the expected value, or absolute where that is below 1.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs().max(1.0), "found {found}, expected {expected}");
}

pub type Row = HashMap<String, String>;

pub fn table(folder: &Path, name: &str) -> Vec<Row> {
    let rows: Vec<Row> = csv::Reader::from_path(folder.join(name)).unwrap().deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty(), "{name} has no rows");
    rows
}

/// `None` for an empty field.
pub fn number(row: &Row, column: &str) -> Option<f64> {
    (!row[column].is_empty()).then(|| row[column].parse().unwrap())
}

pub fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name())),
            false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}
