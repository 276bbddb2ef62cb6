//! A forward-time simulator of populations and gene drives.
//!
//! A [`Scenario`] describes the species, its life and its landscape. Functions marked [`#[hook]`](hook) add rules of your
//! own, and [`lifecycle!`] compiles them into one tick, which runs a single population or every deme of a landscape. Give
//! that lifecycle to [`cli`] for the whole command line, or to a [`Simulation`] to drive it yourself:
//!
//! ```
//! use natal::prelude::*;
//!
//! #[hook(event = "first", when = "tick == 0")]
//! fn release(deme: &mut Deme, #[select(sex = "male", age = 1, genotype = "Dr|Dr")] males: &Selection) {
//!     deme.add(males, 500.0);
//! }
//!
//! lifecycle! {
//!     struct Campaign {
//!         hooks: [release],
//!     }
//! }
//!
//! # fn main() -> Result<(), natal::Error> {
//! let scenario = Scenario::parse(
//!     r#"
//!     run = { ticks = 1, sampling = "deterministic" }
//!     chromosome = [{ name = "chr1", loci = [{ name = "locus", alleles = ["WT", "Dr"] }] }]
//!     life.generations = "discrete"
//!     reproduction.eggs_per_female = 2
//!     initial = [{ genotype = "WT|WT", count = 500 }]
//!     "#,
//! )?;
//! let mut simulation = Simulation::new::<Campaign>(&scenario)?;
//! simulation.run()?;
//! let carriers = simulation.select(&Select::all().genotype("Dr|*"))?;
//! assert_eq!(simulation.total(&carriers), 500.0); // half of the 1,000 young have a released father
//! # Ok(())
//! # }
//! ```
//!
//! Models in continuous time, in which species react and diffuse, have an engine of their own: see [`mod@reactions`].
//!
//! The default feature `cli` brings the command line. A crate that only uses the library can turn it off.

// Generated code names this crate, and the standard lifecycle is generated here.
extern crate self as natal;

#[cfg(feature = "cli")]
mod cli;
pub mod reactions;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "only `__host` shows it")]
mod results;
#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "only `__host` shows it")]
mod run;
#[cfg(feature = "cli")]
mod sweep;
#[cfg(feature = "cli")]
mod words;

#[cfg(feature = "cli")]
pub use cli::cli;
pub use natal_core::deme::{Deme, Recorded};
pub use natal_core::genetics::{Gamete, Individual, Rule, Sex};
pub use natal_core::model::{Select, Selection};
pub use natal_core::sampling::Stream;
pub use natal_core::scenario::{Event, Scenario};
pub use natal_core::{Error, ErrorKind};
#[doc = include_str!("macros/hook.md")]
pub use natal_macros::hook;
#[doc = include_str!("macros/lifecycle.md")]
pub use natal_macros::lifecycle;
#[doc = include_str!("macros/reactions.md")]
pub use natal_macros::reactions;
#[doc = include_str!("macros/stage.md")]
pub use natal_macros::stage;
#[doc = include_str!("macros/state.md")]
pub use natal_macros::state;
pub use natal_runtime::lifecycle::{Flow, HookResult, Lifecycle};
pub use natal_runtime::{Ending, Landscape, Simulation};
pub use {ndarray, rand};

/// What a model's source file needs: `use natal::prelude::*;`.
pub mod prelude {
    pub use crate::{Deme, Event, Flow, Landscape, Lifecycle, Scenario, Select, Selection, Sex, Simulation, Standard};
    pub use crate::{hook, lifecycle, stage};
}

lifecycle! {
    /// The standard tick, with no compiled hooks. The stock `natal` program runs it.
    pub struct Standard {}
}

/// What generated code uses. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    // A user's own item of one of these names must not reach generated code.
    pub use std::option::Option::{self, None, Some};
    pub use std::result::Result::Ok;

    pub use natal_core::deme::{Culprit, Deme, Outcome};
    pub use natal_core::expression::{Binary, Unary};
    pub use natal_core::model::Dimensions;
    pub use natal_core::program::run as run_scenario_hooks;
    pub use natal_core::reactions;
    pub use natal_core::sampling::Sampling;
    pub use natal_core::scenario::Event;
    pub use natal_core::stages::{self, AnyShape, Shape};
    pub use natal_runtime::Landscape;
    pub use natal_runtime::lifecycle::*;
    pub use serde;
}

/// What other front ends use, such as the Python package. Nothing here is stable.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod __host {
    pub use natal_core::deme::Culprit;
    pub use natal_core::input::{self, Document, IndexSet, Indexes};
    pub use natal_core::model::Model;
    pub use natal_core::reactions::Model as ReactionModel;
    pub use natal_core::scenario::{Patterns, Sexes};
    pub use natal_runtime::job::{Engine, Job, Program};

    pub use crate::cli::main;
    pub use crate::report::{write as write_report, write_sweep as write_sweep_report};
    pub use crate::results::folder::Folder;
    pub use crate::run::{Options, Resumed, Run};
    pub use crate::sweep::{Request as SweepRequest, Shard, Sweep, Work, merge as merge_shards};
}
