//! Tables in every style that programs save, and damaged tables of each kind that a scenario names.

use std::sync::Arc;

use natal::prelude::*;
use natal::rand::RngExt;
use natal_core::input::{DataFile, Sheet};
use tempfile::TempDir;

use crate::{Rng, assert_counts_are_sound, assert_in_words, damage, fuzz, pick};

const NAMES: [&str; 6] = ["Kome", "São Tomé", "Bay, north", "a;b|c", "The \"Rock\"", "two\nlines"];

/// The rows, and a file that has them.
fn table(rng: &mut Rng) -> (Vec<(&'static str, f64)>, Vec<u8>) {
    let separator = pick(rng, &[",", ";", "\t", "|"]);
    let (mark, quotes_all) = (pick(rng, &[".", ","]), rng.random_bool(0.2));
    let cell = |text: &str| match quotes_all || text.contains(['"', '\n']) || text.contains(separator) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
    };
    let rows: Vec<_> = (0..rng.random_range(1..6))
        .map(|_| (pick(rng, &NAMES), f64::from(rng.random_range(-999_999..999_999)) / pick(rng, &[1.0, 100.0, 1e4])))
        .collect();
    let written = |number: f64| format!("{number:.*}", if number.fract() == 0.0 { 0 } else { 4 }).replace('.', mark);
    let end = pick(rng, &["", "", separator]);
    let mut lines = vec![format!("{}{separator}{}{end}", cell("name"), cell("size"))];
    lines.extend(rows.iter().map(|&(name, size)| format!("{}{separator}{}{end}", cell(name), cell(&written(size)))));
    if rng.random_bool(0.3) {
        lines.insert(rng.random_range(0..=lines.len()), pick(rng, &["", separator]).to_owned());
    }
    let title = pick(rng, &["", "", "Sites of the study\n"]);
    let text =
        (title.to_owned() + &lines.join("\n") + pick(rng, &["", "\n"])).replace('\n', pick(rng, &["\n", "\r\n", "\r"]));
    let bytes = match rng.random_range(0..5) {
        0 => format!("\u{feff}{text}").into_bytes(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => text.chars().map(|letter| letter as u8).collect(),
        _ => text.into_bytes(),
    };
    (rows, bytes)
}

#[test]
fn every_style_gives_the_same_cells() {
    fuzz(2000, table, |(rows, bytes)| {
        let file = DataFile { path: "sites.csv".into(), bytes: Arc::new(bytes.clone().into()) };
        let sheet = Sheet::with_any_of(&file, &["name"])
            .unwrap_or_else(|problem| panic!("{problem} in {:?}", String::from_utf8_lossy(bytes)));
        assert_eq!(sheet.headers(), ["name", "size"]);
        let found: Vec<_> = (0..sheet.rows()).map(|row| (sheet.text(row, 0), sheet.number(row, 1).unwrap())).collect();
        assert_eq!(&found, rows);
    });
}

const SCENARIO: &str = r#"
run = { ticks = 3, seed = 1 }
chromosome = [{ name = "chr1", loci = [{ name = "locus", alleles = ["WT"] }] }]
life.generations = "discrete"
reproduction.eggs_per_female = 4
competition = { law = "ricker", growth_rate = 2, carrying_capacity = 100 }
initial = [{ genotype = "WT|WT", count = 50 }]
"#;
const SITES: &str = "name,x,y\nKome,0,0\nNsadzi,1,2\nBufumira,3,1\n";
const NEAR: &str =
    "migration={ rate = 0.5, dispersal = { kind = 'gamma', scale = 2, shape = 2, cutoff = 900, unit = 'km' } }";
const SERIES: &str = "competition.carrying_capacity={ series = 'data', repeat = 4, interpolate = true }";
const KINDS: [(&[&str], &str); 7] = [
    (&["space.sites=data", NEAR], "name,x,y,carrying_capacity,female_survival\nKome,0,0,1200,0.5\nNsadzi,1.5,2,,50%\n"),
    (&["space={ sites = 'data' }", NEAR], "site;lon;lat\nKome;32,75;-0,1\nNsadzi;32,6;-0,09\n"),
    (&["migration={ rate = 1, edges = 'data' }"], "from,to,share\nKome,Nsadzi,0.3\nKome,Bufumira,0.7\nNsadzi,Kome,1\n"),
    (&["migration={ rate = 1, adjacency = 'data', normalize = true }"], "0,1,2\n1,0,1\n5,,0\n"),
    (
        &["migration={ rate = 1, adjacency = 'data' }"],
        ",Nsadzi,Kome,Bufumira\nKome,1,0,0\nNsadzi,0,0.5,0.5\nBufumira,0,0,0\n",
    ),
    (&[SERIES], "tick,Kome,Nsadzi,Bufumira\n0,10,20,30\n2,1e3,0,5\n"),
    (&[SERIES], "site,tick,rain\nKome,0,1\nKome,3,2\nNsadzi,1,50\nBufumira,0,9\n"),
];

/// Runs a scenario that reads `bytes` from the file `data` in this folder.
pub fn run_with(folder: &TempDir, changes: &[&str], bytes: &[u8]) -> Result<Simulation, natal::Error> {
    std::fs::write(folder.path().join("data"), bytes).unwrap();
    let document = natal_core::input::Document::parse(SCENARIO.to_owned(), &folder.path().join("scenario.toml"))?;
    let mut scenario = Scenario::from_document(document);
    changes.iter().try_for_each(|change| scenario.document_mut().assign(change))?;
    let mut simulation = Simulation::new::<Standard>(&scenario)?;
    simulation.run().map(|_| assert_counts_are_sound(&simulation))?;
    Ok(simulation)
}

#[test]
fn damaged_ones_run_or_are_refused() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("sites"), SITES).unwrap();
    let run = |changes: &[&str], bytes: &[u8]| {
        run_with(&folder, &[&["space={ sites = 'sites', unit = 'km' }"][..], changes].concat(), bytes)
    };
    KINDS.iter().for_each(|(changes, text)| _ = run(changes, text.as_bytes()).unwrap());
    let make = |rng: &mut Rng| {
        let (changes, text) = pick(rng, &KINDS);
        (
            changes,
            if rng.random_bool(0.9) { damage::text(rng, text).into() } else { damage::bytes(rng, text.as_bytes()) },
        )
    };
    fuzz(2000, make, |(changes, bytes)| _ = run(changes, bytes).inspect_err(assert_in_words));
}
