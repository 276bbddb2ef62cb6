//! Reaction-diffusion models: their file, its checks, and the exact simulation of one cell.
//!
//! `docs/reactions.md` describes the method and every key.

mod cell;
mod compiled;
mod direct;
mod equation;
mod event;
mod grid;
mod individual;
mod model;
mod motion;
mod names;
mod network;
pub mod spec;
mod species;
mod times;
mod warnings;

pub use cell::{Cell, Witness};
pub use compiled::{Compiled, CompiledReaction, Hook, Network};
pub use direct::{Halt, MOST_UNROLLED, Reactor, checked};
pub use equation::Equation;
pub use grid::{Grid, OUTSIDE};
pub use individual::{Individual, Occasion, Tracking};
pub use model::{Model, is_reactions_file};
pub use motion::{Mobility, Motion};
pub use names::{PLACE, Slots, check_name};
pub use network::Reactions;
pub use species::Species;
pub use times::RecordTimes;
