//! The files in a results folder. `docs/results.md` describes them.

pub mod counts;
pub mod folder;
pub mod manifest;
pub mod reactions;
pub mod table;
