//! The files in a results folder. `docs/results.md` describes them.

pub mod folder;
pub mod format;
pub mod manifest;
mod map;
mod outcomes;
mod population;
mod reactions;
mod summary;
pub mod table;
pub mod tally;
pub mod writer;
