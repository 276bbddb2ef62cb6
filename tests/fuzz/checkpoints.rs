//! Checkpoints that a disk has damaged, and ones whose checksums are right although their content is not.

use std::fs;
use std::path::Path;
use std::process::Command;

use ciborium::Value;
use natal::rand::RngExt;
use tempfile::TempDir;
use twox_hash::XxHash3_64;

use crate::support::{NATAL, Outcome, copy_folder, execute_in, run};
use crate::{Rng, damage, fuzz, pick};

const POPULATION: &str = r#"
run = { ticks = 3, seed = 1, replicates = 2 }
record = { every = 2, per_deme = true }
chromosome = [{ name = "chr1", loci = [{ name = "locus", alleles = ["WT", "Dr"] }] }]
life = { generations = "overlapping", ages = 3, adult_age = 1 }
reproduction.eggs_per_female = 4
competition = { law = "ricker", growth_rate = 2, carrying_capacity = 100 }
initial = [{ genotype = "WT|Dr", count = 50 }]
space = { grid = "square", rows = 1, cols = 2 }
migration = { rate = 0.2, kernel = [[1, 0, 1]] }
hook = [{ event = "late", op = "set_param", param = "sex_ratio", value = 0.4, when = "tick == 1" }]
"#;
const REACTIONS: &str = r#"
run = { until = 1, seed = 1, replicates = 2 }
record = { every = 0.5, individuals = true }
lattice = { rows = 2, cols = 2 }
species = [
    { name = "A", initial = 2, diffusion = "own", tracked = true, max_individuals = 99, attribute = [{ name = "own", initial = "uniform" }] },
    { name = "B", initial = 5, diffusion = 1 },
]
reaction = [{ equation = "A + B -> 2 A", rate = 0.1 }, { equation = "A -> B", rate = 0.5 }]
"#;

/// The bytes before the content of a sealed file, and before that of an entry of `records`.
const SEAL: usize = 28;
const HEAD: usize = 40;

/// A finished run of each engine, with the flags that make it longer.
pub fn runs() -> [(Outcome, [&'static str; 2]); 2] {
    [(POPULATION, ["--ticks", "5"]), (REACTIONS, ["--until", "2"])]
        .map(|(scenario, longer)| (run(scenario, &["--checkpoint-every", "1", "--no-report"]).succeeded(), longer))
}

/// Goes on with a copy of a run, after a change to its checkpoint.
pub fn resume((earlier, longer): &(Outcome, [&str; 2]), change: impl FnOnce(&Path)) -> Outcome {
    let folder = TempDir::new().unwrap();
    copy_folder(&earlier.out(), &folder.path().join("out"));
    change(&folder.path().join("out/checkpoint"));
    execute_in(Command::new(NATAL).args(["resume", "out", "--threads", "1"]).args(longer), folder)
}

/// The index, and each entry of `records` as its first four words and its unpacked content.
pub struct Opened {
    pub index: Value,
    pub entries: Vec<([u64; 4], Vec<u8>)>,
}

impl Opened {
    pub const STATE: u64 = 3;

    /// Changes a checkpoint and gives it the right checksums again.
    pub fn change(folder: &Path, change: impl FnOnce(&mut Self)) {
        let [sealed, records] = ["index", "records"].map(|name| fs::read(folder.join(name)).unwrap());
        let mut opened = Self { index: ciborium::from_reader(&sealed[SEAL..]).unwrap(), entries: Vec::new() };
        let mut rest = &records[..];
        while let Some((head, tail)) = rest.split_first_chunk::<HEAD>() {
            let word = |at: usize| u64::from_le_bytes(head.as_chunks().0[at]);
            let packed;
            (packed, rest) = tail.split_at(word(4) as usize);
            opened.entries.push((std::array::from_fn(word), unpack(word(0), packed)));
        }
        let kinds: Vec<u64> = opened.entries.iter().map(|(head, _)| head[0]).collect();
        change(&mut opened);
        let mut records = Vec::new();
        for ((head, content), kind) in opened.entries.iter().zip(kinds) {
            let packed = pack(kind, content);
            records.extend(head.iter().chain(&[packed.len() as u64]).flat_map(|word| word.to_le_bytes()));
            records.extend(packed);
        }
        let extent = [("bytes", records.len() as u64), ("checksum", XxHash3_64::oneshot(&records))];
        for (_, log) in opened.index.as_map_mut().into_iter().flatten().filter(|(key, _)| key.as_text() == Some("log"))
        {
            *log = Value::Map(extent.map(|(key, number)| (key.into(), number.into())).into());
        }
        let index = cbor(&[opened.index]);
        let checksum = XxHash3_64::oneshot(&index).to_le_bytes();
        fs::write(folder.join("index"), [&sealed[..SEAL - 8], &checksum, &index].concat()).unwrap();
        fs::write(folder.join("records"), records).unwrap();
    }
}

fn is_chunk(kind: u64) -> bool {
    matches!(kind, 1 | 2)
}

fn unpack(kind: u64, packed: &[u8]) -> Vec<u8> {
    if is_chunk(kind) {
        return lz4_flex::decompress_size_prepended(packed).unwrap();
    }
    let mut content = Vec::new();
    std::io::copy(&mut lz4_flex::frame::FrameDecoder::new(packed), &mut content).unwrap();
    content
}

fn pack(kind: u64, mut content: &[u8]) -> Vec<u8> {
    if is_chunk(kind) {
        return lz4_flex::compress_prepend_size(content);
    }
    let mut encoder = lz4_flex::frame::FrameEncoder::new(Vec::new());
    std::io::copy(&mut content, &mut encoder).unwrap();
    encoder.finish().unwrap()
}

fn cbor(values: &[Value]) -> Vec<u8> {
    let mut bytes = Vec::new();
    values.iter().for_each(|value| ciborium::into_writer(value, &mut bytes).unwrap());
    bytes
}

const FLOATS: [f64; 8] = [0.0, 0.5, 1.0, -1.0, 1e-300, 1e300, f64::INFINITY, f64::NAN];

/// Changes one value somewhere inside, and keeps its type.
fn alter(rng: &mut Rng, value: &mut Value) {
    match value {
        Value::Map(entries) if !entries.is_empty() => {
            let at = rng.random_range(0..entries.len());
            alter(rng, &mut entries[at].1)
        }
        Value::Array(items) if !items.is_empty() && rng.random_bool(0.8) => {
            let at = rng.random_range(0..items.len());
            alter(rng, &mut items[at])
        }
        Value::Array(items) => drop(items.pop()),
        Value::Bytes(bytes) if rng.random() => bytes.truncate(bytes.len().saturating_sub(8)),
        Value::Bytes(bytes) => alter_word(rng, bytes),
        Value::Float(number) => *number = pick(rng, &FLOATS),
        Value::Text(text) => *text = damage::text(rng, text),
        _ => *value = pick(rng, &[0, 1, 2, 7, u64::MAX]).into(),
    }
}

/// Words are counted from the end, since a head of any length comes before them.
fn alter_word(rng: &mut Rng, bytes: &mut [u8]) {
    let (words, float) = (bytes.as_rchunks_mut().1, pick(rng, &FLOATS).to_bits());
    if !words.is_empty() {
        words[rng.random_range(0..words.len())] = pick(rng, &[float, float, float, 1, u64::MAX]).to_le_bytes();
    }
}

fn falsify(rng: &mut Rng, opened: &mut Opened) {
    let at = rng.random_range(0..opened.entries.len());
    let (head, content) = &mut opened.entries[at];
    match rng.random_range(0..10) {
        0 => alter(rng, &mut opened.index),
        1 => head[rng.random_range(0..4)] = pick(rng, &[0, 1, 2, 3, u64::MAX]),
        3.. if head[0] == Opened::STATE && rng.random_bool(0.7) => alter_word(rng, content),
        _ => {
            let (mut rest, mut values) = (&content[..], Vec::<Value>::new());
            while !rest.is_empty() && (values.is_empty() || is_chunk(head[0])) {
                values.push(ciborium::from_reader(&mut rest).unwrap());
            }
            let at = rng.random_range(0..values.len());
            match rng.random_range(0..8) {
                0 => drop(values.remove(at)),
                1 => values.insert(rng.random_range(0..values.len()), values[at].clone()),
                _ => alter(rng, &mut values[at]),
            }
            *content = [&cbor(&values), rest].concat();
        }
    }
}

#[test]
fn a_damaged_one_is_refused_or_gives_the_same_results() {
    let runs = runs();
    let expected = runs.each_ref().map(|run| resume(run, |_| {}).counts());
    let make = |rng: &mut Rng| (rng.random_range(0..2), pick(rng, &["index", "records"]), rng.clone());
    fuzz(60, make, |(engine, name, rng)| {
        let outcome = resume(&runs[*engine], |folder| {
            let path = folder.join(name);
            fs::write(&path, damage::bytes(&mut rng.clone(), &fs::read(&path).unwrap())).unwrap();
        });
        match outcome.status {
            0 => assert_eq!(outcome.counts(), expected[*engine]),
            _ => drop(outcome.refused("checkpoint")),
        }
    });
}

#[test]
fn a_false_one_never_panics_or_gives_counts_that_are_not_numbers() {
    let runs = runs();
    for run in &runs {
        assert_eq!(resume(run, |folder| Opened::change(folder, |_| {})).counts(), resume(run, |_| {}).counts());
    }
    fuzz(
        120,
        |rng| (rng.random_range(0..2), rng.clone()),
        |(engine, rng)| {
            let change = |folder: &Path| Opened::change(folder, |opened| falsify(&mut rng.clone(), opened));
            let outcome = resume(&runs[*engine], change);
            assert!(outcome.status <= 2 && !outcome.stderr.contains("panicked"), "{}", outcome.stderr);
            assert!(!["NaN", "inf", ",-"].iter().any(|word| outcome.file("counts.csv").contains(word)));
        },
    );
}

#[test]
fn an_index_that_has_run_out_of_numbers_for_files_is_refused() {
    let exhaust = |opened: &mut Opened| {
        let entries = opened.index.as_map_mut().unwrap();
        entries.iter_mut().find(|(key, _)| key.as_text() == Some("files")).unwrap().1 = u64::MAX.into();
    };
    resume(&runs()[0], |folder| Opened::change(folder, exhaust)).refused("too many files");
}
