//! What `reactions!` generates.

use super::{Halt, Individual, Reactions, Reactor};

/// A function that runs at an individual's birth, or after its move.
pub type Hook = fn(&mut Individual<'_>);

/// A network of reactions that is compiled into the program. Declare one with `reactions!`.
pub trait Network {
    #[doc(hidden)]
    const COMPILED: &'static Compiled;
}

/// A declaration, as data, and its step.
#[derive(Debug)]
pub struct Compiled {
    /// The type's name.
    pub name: &'static str,
    /// A hash of the declaration.
    pub fingerprint: u64,
    /// The species, in the order of their slots.
    pub species: &'static [&'static str],
    /// The parameters, in the order of their slots.
    pub parameters: &'static [&'static str],
    /// The reactions.
    pub reactions: &'static [CompiledReaction],
    /// Fires reactions in one cell.
    pub step: fn(&mut Reactor, &Reactions) -> Halt,
    /// Species, and the functions for their births.
    pub births: &'static [(usize, Hook)],
    /// Species, and the functions for their moves.
    pub moves: &'static [(usize, Hook)],
}

/// One reaction of a declaration.
#[derive(Debug)]
pub struct CompiledReaction {
    /// Its equation, as a file would have it.
    pub equation: &'static str,
    /// The species that its propensity reads.
    pub reads: &'static [usize],
}
