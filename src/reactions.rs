//! The reaction-diffusion engine: species react by Gillespie's exact method in the cells of a lattice, and hop between
//! them. A tracked species has individuals, each with an id and attributes. `docs/reactions.md` describes the file.
//!
//! ```
//! use natal::Scenario;
//! use natal::reactions::Simulation;
//!
//! let scenario = Scenario::parse(
//!     r#"
//!     run = { until = 5, seed = 1 }
//!     lattice = { rows = 9, cols = 9 }
//!     species = [{ name = "Larva", diffusion = 0.5, tracked = true, max_individuals = 100 }, { name = "Pupa" }]
//!     place = [{ species = "Larva", count = 100, row = 4, col = 4 }]
//!     reaction = [{ equation = "Larva -> Pupa", rate = 0.2 }]
//!     "#,
//! )?;
//! let mut simulation = Simulation::new(&scenario)?;
//! simulation.advance_to(2.5)?;
//! let larvae = simulation.individuals("Larva")?.count();
//! assert_eq!(larvae as f64 + simulation.total("Pupa")?, 100.0);
//! assert_eq!(simulation.counts("Pupa")?.dim(), (9, 9));
//! # Ok::<(), natal::Error>(())
//! ```
//!
//! To write the reactions in Rust, and to run your own functions at births and moves, see [`reactions!`](crate::reactions!).

#[cfg(feature = "cli")]
pub use crate::cli::network_cli as cli;
pub use natal_core::reactions::{Individual, Network};
pub use natal_runtime::reactions::{Simulation, Tracked};
