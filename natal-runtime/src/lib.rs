//! Many demes, ticks and replicates for the natal simulator: the parallel loop, migration and records.
//!
//! Depend on the `natal` crate instead: it re-exports the part of this one that is stable.

pub mod checkpoint;
pub mod job;
mod landscape;
pub mod lifecycle;
mod migration;
pub mod ordered;
mod population;
pub mod reactions;
pub mod records;
pub mod replicates;
mod simulation;
pub mod statistics;
pub mod stored;
mod ticking;
mod workers;

pub use landscape::Landscape;
pub use natal_core::memory;
pub use simulation::{Ending, Simulation};
