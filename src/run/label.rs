//! What a checkpoint says that it is of.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use natal_runtime::checkpoint::{Label, digest};
use natal_runtime::job::Job;
use serde_json::Value;

use super::Options;
use crate::results::manifest;

pub fn of(job: &Job, options: Options) -> Label {
    static BUILD: LazyLock<Option<u64>> = LazyLock::new(|| build().ok());
    Label {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        build: *BUILD,
        fingerprint: job.program.fingerprint,
        scenario: checksum(manifest::resolved(job)),
        seed: job.seed,
        length: job.length(),
        replicates: job.replicates(),
        every: options.checkpoint_every,
        has_report: options.has_report,
    }
}

/// A resolved scenario without the keys that may grow when a run is extended.
pub fn essence(mut scenario: Value) -> Value {
    if let Some(run) = scenario.get_mut("run").and_then(Value::as_object_mut) {
        run.retain(|key, _| !["ticks", "until", "replicates"].contains(&key.as_str()));
    }
    scenario.sort_all_objects();
    scenario
}

pub fn checksum(scenario: Value) -> u64 {
    digest(essence(scenario).to_string().as_bytes())
}

/// A checksum of the program's size and of samples of its file. The first has the linker's hash, where there is one.
fn build() -> io::Result<u64> {
    const SAMPLES: u64 = 16;
    let mut file = File::open(std::env::current_exe()?)?;
    let size = file.metadata()?.len();
    let mut bytes = size.to_le_bytes().to_vec();
    for sample in 0..SAMPLES {
        file.seek(SeekFrom::Start(size / SAMPLES * sample))?;
        (&mut file).take(4096).read_to_end(&mut bytes)?;
    }
    Ok(digest(&bytes))
}
