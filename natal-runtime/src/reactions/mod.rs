//! The reaction-diffusion engine: a lattice of cells that react exactly, and particles that hop between them.
//!
//! A step reacts every cell, reconciles each list of individuals with the counts, and moves. All of it is parallel over
//! bands of cells. The bands depend on the lattice alone and every cell has its own random streams, so results do not
//! depend on threads.

mod bands;
mod hop;
mod pace;
mod player;
mod pool;
mod react;
mod reconcile;

mod roster;
mod simulation;
mod spread;
mod stored;
mod view;

#[doc(hidden)]
pub use bands::Bands;
pub(crate) use player::Player;
#[doc(hidden)]
pub use pool::{Entry, INACTIVE, Pool};
#[doc(hidden)]
pub use reconcile::Changes;
pub use simulation::Simulation;
pub use view::Tracked;

use natal_core::input::Problem;

/// Why a step could not be finished.
#[derive(Clone, Debug)]
struct Failure {
    problem: Problem,
    time: f64,
    cell: Option<usize>,
}
