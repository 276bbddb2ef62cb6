//! `natal example`

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use natal_core::input::suggest;

use super::terminal::{print, quoted, say, say_table};
use crate::Error;

#[derive(Args)]
pub struct Arguments {
    /// The example to write out [default: list them all]
    name: Option<String>,
    /// The file to write, or the folder for an example that has data; - for standard output [default: its name]
    #[arg(long, value_name = "PATH", requires = "name")]
    out: Option<PathBuf>,
}

struct Example {
    name: &'static str,
    scenario: &'static str,
    /// The name and the text of each data file.
    data: &'static [(&'static str, &'static str)],
}

macro_rules! text {
    ($($part:literal),*) => { include_str!(concat!("../../examples/", $($part),*)) };
}

macro_rules! examples {
    ($folder:literal: $($name:literal),*) => {
        &[$(Example { name: $name, scenario: text!($folder, $name, ".toml"), data: &[] }),*]
    };
}

const ISLAND: Example = Example {
    name: "island_study",
    scenario: text!("island_study/island_study.toml"),
    data: &[("villages.csv", text!("island_study/villages.csv")), ("rainfall.csv", text!("island_study/rainfall.csv"))],
};

const SHELVES: [(&str, &[Example]); 4] = [
    ("A whole study", &[ISLAND]),
    ("Populations", examples!("": "spread", "pond", "valley")),
    (
        "Drives and releases",
        examples!("drives/":
            "cleave_and_rescue", "daisy_chain", "homing_replacement", "homing_rescue", "homing_resistance",
            "homing_suppression", "killer_rescue", "medea", "meiotic_drive", "multiplexed_guides",
            "precision_guided_sterile_males", "reversal_drive", "ridl", "ridl_female_specific", "sex_conversion",
            "split_drive", "sterile_males", "tade", "tare", "translocation", "underdominance_one_locus",
            "underdominance_two_locus", "wolbachia_replacement", "wolbachia_suppression", "wolbachia_two_strains",
            "x_shredder_autosomal", "x_shredder_y_linked", "y_linked_editor"
        ),
    ),
    (
        "Reactions and diffusion",
        examples!("reactions/": "evolving_dispersal", "fisher_front", "gene_circuit", "predator_prey"),
    ),
];

pub(super) fn example(arguments: &Arguments) -> Result<(), Error> {
    let Some(name) = &arguments.name else {
        list();
        return Ok(());
    };
    let all = || SHELVES.iter().flat_map(|(_, examples)| *examples);
    let example =
        all().find(|one| suggest::same_keyword(one.name, name.trim_end_matches(".toml"))).ok_or_else(|| {
            let unknown = suggest::unknown("example", name, all().map(|one| one.name));
            Error::input(format!("{unknown}\n`natal example` lists them all."))
        })?;
    let own = if example.data.is_empty() { format!("{}.toml", example.name) } else { example.name.to_owned() };
    let out = arguments.out.clone().unwrap_or(own.into());
    if out == Path::new("-") {
        return print(example.scenario);
    }
    let scenario = example.write(&out)?;
    say(format_args!("Wrote {}. Next:\n\n    natal run {}", out.display(), quoted(&scenario)));
    Ok(())
}

fn list() {
    for (shelf, examples) in SHELVES {
        say(shelf);
        say_table(&examples.iter().map(|one| vec![one.name.to_owned(), one.title()]).collect::<Vec<_>>(), 2);
    }
    say("\n`natal example NAME` writes one out.");
}

impl Example {
    fn title(&self) -> String {
        let table = self.scenario.parse::<toml::Table>().unwrap_or_default();
        table.get("name").and_then(toml::Value::as_str).unwrap_or_default().to_owned()
    }

    /// Returns the path of the scenario.
    fn write(&self, out: &Path) -> Result<PathBuf, Error> {
        let scenario = if self.data.is_empty() && !out.is_dir() {
            out.to_owned()
        } else {
            out.join(format!("{}.toml", self.name))
        };
        let mut files: Vec<_> = self.data.iter().map(|&(name, text)| (out.join(name), text)).collect();
        files.push((scenario.clone(), self.scenario));
        if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            return Err(Error::input(format!("{} exists already; name another place with --out", path.display())));
        }
        for (path, text) in files {
            let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, text));
            written.map_err(|cause| Error::io("write", &path, cause))?;
        }
        Ok(scenario)
    }
}
