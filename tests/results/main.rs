//! The results folder: its tables, and the checkpoints from which it is made again.

#[path = "../support/mod.rs"]
mod support;

#[cfg(unix)]
mod endings;
mod formats;
mod resume;
mod stored;
mod tables;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use support::copy_folder;

/// A suppression drive in two small demes. Some replicates are eliminated and stop; others lose the drive.
const DRIVE: &str = r#"
run = { ticks = 30, replicates = 12, seed = 5 }
record = { every = 4, by = ["deme", "sex", "genotype"] }
chromosome = [{ name = "chr1", loci = [{ name = "dsx", alleles = ["WT", "Dr"] }] }]
life.generations = "discrete"
reproduction.eggs_per_female = 8
competition = { law = "beverton_holt", carrying_capacity = 40, growth_rate = 2 }
inheritance = [{ kind = "homing", drive = "Dr", target = "WT", conversion = 0.99 }]
fitness = [{ affects = "fecundity", sex = "female", genotype = "Dr|Dr", value = 0 }]
initial = [{ genotype = "WT|WT", count = 20 }]
space.demes = 2
migration = { rate = 0.2, adjacency = [[0, 1], [1, 0]] }
group = [{ name = "=east, females", sex = "female", deme = 1 }]
outcome = [{ name = "sparse", group = "all", below = 10 }]
hook = [
    { event = "first", op = "add", when = "tick == 2", deme = 0, sex = "male", age = 1, genotype = "WT|Dr", count = 1 },
    { event = "first", op = "stop_if_zero", scope = "all" },
]
"#;

/// Tracked individuals with an inherited attribute, and an event that moves its own time.
const TOADS: &str = r#"
run = { until = 4.0, replicates = 3, seed = 5 }
record = { every = 0.5, by = ["species", "cell"], individuals = true }
parameters.next = 0.7
lattice = { rows = 3, cols = 4 }
reaction = [{ equation = "Toad -> 2 Toad", rate = 1.2 }, { equation = "Toad ->", propensity = "Toad * Toad / 6" }]
event = [{ when = "t >= next", set = { Fly = "Fly + 2", next = "next + 0.7" } }]

[[species]]
name = "Toad"
initial = 4
diffusion = "pace"
tracked = true
max_individuals = 2000
attribute = [{ name = "pace", initial = 0.25, inherit = "min(1, pace * exp(0.1 * normal))" }]

[[species]]
name = "Fly"
diffusion = 0.5
"#;

/// The files of a folder, without its checkpoint.
fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read(path).unwrap())).collect()
}

#[track_caller]
fn assert_same_files(found: &Path, expected: &Path) {
    let (found, expected) = (files(found), files(expected));
    assert_eq!(found.keys().collect::<Vec<_>>(), expected.keys().collect::<Vec<_>>());
    found.iter().for_each(|(name, bytes)| assert!(*bytes == expected[name], "{name} differs"));
}
