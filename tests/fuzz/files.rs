//! The examples of both engines, with damaged text and with wild values from `--set`.

use std::path::{Path, PathBuf};

use natal::prelude::*;
use natal::rand::RngExt;
use natal::{Error, reactions};
use natal_core::input::Document;
use natal_core::model::Model;
use toml::Value;

use crate::support::scenarios_in;
use crate::{Rng, assert_counts_are_sound, assert_in_words, damage, fuzz, pick};

const VALUES: [&str; 26] = [
    "[]",
    "[[]]",
    "[0]",
    "[1, 1e100]",
    "[[0]]",
    "{}",
    "{ female = 1 }",
    "true",
    "''",
    "*",
    "*|*",
    "0..0",
    "1..",
    "..=1e30",
    "0/0",
    "1/0",
    "-tick",
    "1e100 * 1e100 * 1e100 * 1e100",
    "1979-05-27",
    "male",
    "hex",
    "periodic",
    "overlapping",
    "stochastic",
    "continuous",
    "{ column = 'name' }",
];

/// A file, and each key in it with its value.
struct Example {
    path: PathBuf,
    text: String,
    keys: Vec<(String, Value)>,
}

fn examples() -> Vec<Example> {
    fn list(key: &str, value: &Value, keys: &mut Vec<(String, Value)>) {
        let parts: Vec<(String, &Value)> = match value {
            Value::Table(table) => table.iter().map(|(name, part)| (name.clone(), part)).collect(),
            Value::Array(items) => items.iter().take(3).zip(0..).map(|(item, at)| (at.to_string(), item)).collect(),
            _ => Vec::new(),
        };
        for (name, part) in parts {
            keys.push((format!("{key}{name}"), part.clone()));
            list(&format!("{key}{name}."), part, keys);
        }
    }
    // Those in which most keys are found come more often.
    let folders = ["examples/drives", "tests/engine/cases"].into_iter().chain(["examples/reactions"; 4]);
    let paths = folders.chain(["examples/island_study"; 8]).chain(["tests/manual/bases"; 2]).flat_map(scenarios_in);
    let read = |path: PathBuf| {
        let (text, mut keys) = (std::fs::read_to_string(&path).unwrap(), Vec::new());
        list("", &text.parse::<toml::Table>().unwrap().into(), &mut keys);
        Example { path, text, keys }
    };
    paths.map(read).collect()
}

/// Runs the start of whatever is accepted, unless damage has made it large.
fn try_out(path: &Path, text: &str, changes: &[String]) -> Result<(), Error> {
    let mut document = Document::parse(text.to_owned(), path)?;
    changes.iter().try_for_each(|change| document.assign(change))?;
    let scenario = Scenario::from_document(document);
    if natal_core::reactions::is_reactions_file(scenario.document()) {
        let model = natal_core::reactions::Model::new(scenario.document(), None)?;
        model.idle_keys(false).iter().for_each(|problem| assert_in_words(&scenario.document().refuse(problem)));
        let slots: usize = model.species.iter().flat_map(|one| &one.tracking).map(|pool| pool.capacity).sum();
        if model.grid.cells() < 20_000 && slots <= 1_000_000 {
            reactions::Simulation::new(&scenario)?.step_towards(1e-9)?;
        }
        return Ok(());
    }
    let model = Model::new(&scenario)?;
    model.idle_keys(false).iter().for_each(|problem| assert_in_words(&scenario.document().refuse(problem)));
    if model.space.demes() * model.dimensions.cells() < 1_000_000 {
        let mut simulation = Simulation::new::<Standard>(&scenario)?;
        (0..3).try_for_each(|_| simulation.step().map(|_| assert_counts_are_sound(&simulation)))?;
    }
    Ok(())
}

#[test]
fn damaged_text_runs_or_is_refused_with_its_file() {
    let examples = examples();
    let make = |rng: &mut Rng| {
        let example = &examples[rng.random_range(0..examples.len())];
        let lines: Vec<&str> = example.text.lines().filter(|line| !line.starts_with('#')).collect();
        (&example.path, damage::text(rng, &lines.join("\n")))
    };
    fuzz(1500, make, |(path, text)| {
        let Err(error) = try_out(path, text, &[]) else { return };
        assert_in_words(&error);
        let names_file = error.to_string().contains(path.to_str().unwrap());
        assert!(names_file || error.kind() == natal::ErrorKind::Run, "{error}");
    });
}

#[test]
fn any_change_runs_or_is_refused() {
    let examples = examples();
    let make = |rng: &mut Rng| {
        let example = &examples[rng.random_range(0..examples.len())];
        let changes = rng.random_range(1..=2);
        let change = |_| {
            let other = &examples[rng.random_range(0..examples.len())];
            let ((key, own), (foreign_key, foreign)) = (pick(rng, &example.keys), pick(rng, &other.keys));
            match rng.random_range(0..12) {
                0 => damage::text(rng, &format!("{key}={own}")),
                1 => format!("{key}={foreign}"),
                2 | 3 => format!("{foreign_key}={foreign}"),
                4 | 5 => format!("{key}={}", pick(rng, &VALUES)),
                _ if own.is_float() || own.is_integer() => format!("{key}={}", pick(rng, &damage::NUMBERS)),
                _ => format!("{key}={}", damage::text(rng, own.to_string().trim_matches('"'))),
            }
        };
        (&example.path, (0..changes).map(change).collect::<Vec<_>>())
    };
    fuzz(2500, make, |(path, changes)| {
        _ = try_out(path, &std::fs::read_to_string(path).unwrap(), changes).inspect_err(assert_in_words);
    });
}
