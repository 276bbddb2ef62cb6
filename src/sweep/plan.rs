//! All that is needed to make any run of a sweep, on any machine.

use natal_core::input::Document;
use natal_runtime::checkpoint::digest;
use natal_runtime::job::{Job, Program};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::design::Design;
use crate::Error;

/// It is stored, so its fields may only be added to.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Plan {
    pub origin: Origin,
    /// The scenario that the points change, with every data file that any of them reads.
    pub document: Document,
    pub design: Design,
    pub replicates: u64,
    pub seed: u64,
    pub is_seed_drawn: bool,
    pub columns: Columns,
    /// The point that needs the most memory.
    pub heaviest: u64,
    pub warnings: Vec<String>,
    /// What `sweep.json` says of the scenario.
    pub engine: String,
    pub clock: String,
    pub resolved: Value,
    pub data: Option<Value>,
}

/// The program and the scenario, wherever their files are.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Origin {
    pub version: String,
    pub fingerprint: u64,
    /// A checksum of the scenario's keys and values.
    pub scenario: u64,
}

/// The outcomes and the measures that any point has.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct Columns {
    pub outcomes: Vec<String>,
    pub measures: Vec<String>,
}

impl Columns {
    pub fn of(job: &Job) -> Self {
        let catalogue = job.catalogue();
        let measures = catalogue.measures.iter().map(|measure| format!("{}_{}", measure.kind.name(), measure.name));
        Self { outcomes: catalogue.outcomes.clone(), measures: measures.collect() }
    }

    /// Adds those that it lacks.
    pub fn include(&mut self, other: Self) {
        for (own, others) in [(&mut self.outcomes, other.outcomes), (&mut self.measures, other.measures)] {
            if *own != others {
                let new: Vec<String> = others.into_iter().filter(|name| !own.contains(name)).collect();
                own.extend(new);
            }
        }
    }

    /// Where each outcome, and each measure, is among those of one point.
    pub fn places_in(&self, point: &Self) -> [Vec<Option<usize>>; 2] {
        [(&self.outcomes, &point.outcomes), (&self.measures, &point.measures)]
            .map(|(all, own)| all.iter().map(|name| own.iter().position(|other| other == name)).collect())
    }
}

/// The seed of one run. It has at most 15 digits, which is all that a spreadsheet keeps.
pub fn run_seed(seed: u64, point: u64, replicate: u64) -> u64 {
    digest([seed, point, replicate].map(u64::to_le_bytes).as_flattened()) >> 16
}

impl Plan {
    /// They are numbered through the replicates of one point after another.
    pub fn runs(&self) -> u64 {
        self.design.points() * self.replicates
    }

    /// A checksum of all that decides the tables.
    pub fn identity(&self) -> u64 {
        let files = self.data.as_ref().map(|data| &data["files"]);
        let Origin { version, fingerprint, scenario } = &self.origin;
        let design = self.design.checksum();
        digest(
            json!([version, fingerprint, scenario, files, design, self.replicates, self.seed]).to_string().as_bytes(),
        )
    }

    pub fn job(&self, point: u64, program: Program) -> Result<Job, Error> {
        Job::new(&self.design.scenario(&self.document, point)?, program, Some(self.seed))
    }

    /// Checks that this program will give the numbers of the one that made the plan.
    pub fn check_program(&self, program: Program) -> Result<(), Error> {
        let Origin { version, fingerprint, .. } = &self.origin;
        if version != env!("CARGO_PKG_VERSION") {
            Err(Error::input(format!(
                "natal {version} began this sweep, and natal {} may not give the same numbers; go on with that \
                 version, or start anew with --overwrite",
                env!("CARGO_PKG_VERSION")
            )))
        } else if *fingerprint != program.fingerprint {
            Err(Error::input(format!(
                "this sweep was begun with other compiled hooks or reactions (fingerprint {fingerprint:016x}, and this \
                 program has {:016x}); go on with the program that began it",
                program.fingerprint
            )))
        } else {
            Ok(())
        }
    }
}
