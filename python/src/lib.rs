//! `natal_rs._native`: natal's engines, for the Python code beside this crate. Its types are in `_native.pyi`.
#![cfg(feature = "extension")]

mod deme;
mod errors;
mod hooks;
mod reactions;
mod run;
mod scenario;
mod selection;
mod simulation;
mod sweep;
mod waiting;

use natal::__host::Program;
use natal::Standard;
use pyo3::prelude::*;

/// The program with no compiled hooks.
fn stock() -> Program {
    Program::of_lifecycle::<Standard, Standard>()
}

#[pymodule]
mod _native {
    use super::*;
    #[pymodule_export]
    use crate::{
        deme::Deme,
        errors::{InputError, RunError},
        reactions::Reactions,
        run::{resume, run, write_report},
        scenario::{Scenario, toml_document, toml_value},
        selection::Selection,
        simulation::Simulation,
        sweep::{complete_sweep, merge_shards, plan_sweep, remove_shards, run_shard},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The `natal` command. It takes the process's signals for itself.
    #[pyfunction]
    fn main(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| natal::__host::main(stock(), words))
    }
}
