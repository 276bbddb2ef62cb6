//! What the report needs of a resolved scenario. It asks only for a few keys, so it reads any version's.

use serde::Deserialize;
use serde_json::Value;

/// The most bytes of a scenario that the page shows. One with a value for each deme can have millions.
const MOST_SHOWN: usize = 100_000;

#[derive(Deserialize)]
pub struct Scenario(Value);

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Scenario {
    pub fn name(&self) -> Option<&str> {
        self.0["name"].as_str().filter(|name| !name.trim().is_empty())
    }

    pub fn has_species(&self) -> bool {
        self.0.get("species").is_some()
    }

    pub fn sampling(&self) -> Option<&str> {
        self.0["run"]["sampling"].as_str()
    }

    pub fn ticks(&self) -> Option<u64> {
        self.0["run"]["ticks"].as_u64()
    }

    pub fn replicates(&self) -> u64 {
        self.0["run"]["replicates"].as_u64().unwrap_or(1)
    }

    /// Whether an allele is the first of its locus.
    pub fn is_wild(&self, allele: &str) -> bool {
        let mut loci = items(&self.0["chromosome"]).flat_map(|chromosome| items(&chromosome["loci"]));
        loci.any(|locus| locus["alleles"][0] == allele)
    }

    pub fn defines_outcome(&self, name: &str) -> bool {
        items(&self.0["outcome"]).any(|outcome| outcome["name"] == name)
    }

    /// As TOML, the form in which it was written.
    pub fn text(&self) -> String {
        let mut text = toml::to_string(&self.0).unwrap_or_else(|_| format!("{:#}", self.0));
        if text.len() > MOST_SHOWN {
            text.truncate(text.floor_char_boundary(MOST_SHOWN));
            text.push_str("\n\n… The rest is too long to show. The folder's JSON file has all of it.");
        }
        text
    }
}
