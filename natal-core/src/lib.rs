//! What the natal simulator computes in one deme: scenario types and their checks, expressions, genetics, the stages
//! of a tick, samplers and dispersal tables. There are no threads here and no output.
//!
//! Depend on the `natal` crate instead: it re-exports the part of this one that is stable.

pub mod catalogue;
pub mod cpu;
pub mod deme;
mod error;
pub mod expression;
pub mod genetics;
pub mod geography;
pub mod input;
pub mod limits;
pub mod memory;
pub mod migration;
pub mod model;
pub mod program;
pub mod reactions;
pub mod sampling;
pub mod scenario;
#[cfg(feature = "schema")]
pub mod schema;
pub mod stages;

pub use error::{Error, ErrorKind};
