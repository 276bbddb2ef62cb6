//! What the code from `#[hook]` and `lifecycle!` implements and calls.

mod compiled;
mod constants;
mod hooks;
mod state;

use std::fmt::Display;

use natal_core::deme::{Deme, Outcome};
use natal_core::model::{Dimensions, Select};
use natal_core::sampling::Sampling;
use natal_core::scenario::Event;

pub use compiled::Compiled;
pub(crate) use compiled::Ticker;
pub use constants::{Complaint, Facts, combine_fingerprints, in_order_of_priority};
pub use hooks::{Bound, Hooks};
pub use state::{Keeper, Keepers, State};

use crate::Landscape;

/// Whether a replicate goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// It goes on.
    Continue,
    /// It ends once this tick has finished in every deme, migration included.
    Stop,
}

/// A tick with its hooks compiled in. `lifecycle!` implements this; do not implement it by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a lifecycle",
    note = "declare it with `lifecycle! {{ struct Name {{ hooks: [] }} }}`"
)]
pub trait Lifecycle: 'static {
    /// A hash of the declaration and of each hook's own tokens, without spacing and comments. It cannot see the functions
    /// that a hook calls. Results record it.
    const FINGERPRINT: u64;

    #[doc(hidden)]
    fn compiled() -> Compiled;
}

/// What a hook or a stage may return: `()`, [`Flow`], or a `Result` of either.
#[diagnostic::on_unimplemented(
    message = "a hook or stage cannot return `{Self}`",
    label = "return `()`, `Flow`, or a `Result` of either whose error can be printed"
)]
pub trait HookResult {
    #[doc(hidden)]
    fn into_flow(self) -> Result<Flow, String>;
}

impl HookResult for () {
    #[inline(always)]
    fn into_flow(self) -> Result<Flow, String> {
        Ok(Flow::Continue)
    }
}

impl HookResult for Flow {
    #[inline(always)]
    fn into_flow(self) -> Result<Flow, String> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: HookResult, E: Display> HookResult for Result<T, E> {
    #[inline(always)]
    fn into_flow(self) -> Result<Flow, String> {
        self.map_err(|error| error.to_string())?.into_flow()
    }
}

/// Acts on what a hook returned.
#[inline(always)]
pub fn conclude(deme: &mut Deme, result: Result<Flow, String>) -> Outcome {
    match result {
        Ok(Flow::Continue) => {}
        Ok(Flow::Stop) => deme.stop(),
        Err(message) => deme.fail(message),
    }
    deme.end()
}

/// When a compiled function runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// In each deme, at an event.
    At(Event),
    /// Once a tick, after migration.
    Landscape,
    /// In each deme, where the list of stages has it.
    Stage,
    /// Never: it is a function with no attribute.
    Plain,
}

/// An argument's name, and what it selects.
pub type NamedSelect = (&'static str, fn() -> Select);

/// What `#[hook]` or `#[stage]` found out about a function.
#[derive(Clone, Copy, Debug)]
pub struct HookInfo {
    /// The function's name.
    pub name: &'static str,
    /// Where it is written, as `file:line`.
    pub place: &'static str,
    /// When it runs.
    pub timing: Timing,
    /// Lower goes first.
    pub priority: i32,
    /// A hash of its tokens.
    pub fingerprint: u64,
    /// The highest deme that it names.
    pub last_deme: Option<usize>,
    /// The demes that it names by a bare number.
    pub single_demes: &'static [usize],
    /// The sites that it names.
    pub sites: &'static [&'static str],
    /// The name and meaning of each `#[select]` argument.
    pub selections: &'static [NamedSelect],
    /// The parameters that it reads, as arguments or in `when`.
    pub parameters: &'static [&'static str],
}

impl HookInfo {
    /// Whether the function has no attribute.
    pub const fn is_plain(&self) -> bool {
        matches!(self.timing, Timing::Plain)
    }

    /// Whether the function is marked `#[stage]`.
    pub const fn is_stage(&self) -> bool {
        matches!(self.timing, Timing::Stage)
    }
}

/// What a hook comes to when its `when` is neither true nor false.
#[cold]
pub fn undefined_condition() -> Result<Flow, String> {
    Err(natal_core::program::UNDEFINED_CONDITION.to_owned())
}

/// Implemented by the type that `#[hook]` or `#[stage]` declares beside a function, under the same name.
pub trait Hook {
    /// What is known of it before it runs.
    const INFO: HookInfo;
    /// What it keeps for each deme.
    type DemeState;
    /// What it keeps for the landscape.
    type LandscapeState;
    /// Makes and stores each. Only this asks for [`State`], so that a type which is not one gives one error.
    const KEEPERS: Keepers<Self::DemeState, Self::LandscapeState>;

    /// Tests its conditions and calls it.
    #[inline(always)]
    fn in_deme(_: &mut Deme, _: &Bound, _: &mut Self::DemeState) -> Outcome {
        Ok(())
    }

    /// The same, for a hook over the landscape.
    #[inline(always)]
    fn over_landscape(_: &mut Landscape, _: &Bound, _: &mut Self::LandscapeState) -> Outcome {
        Ok(())
    }
}

/// Implemented beside [`Hook`]: fails to compile if the hook names something that the scenario `F` lacks.
pub trait Fits<F: Facts> {
    /// Evaluating this makes the checks.
    const CHECKED: () = ();
}

/// Stands in for the type of a function that has no attribute.
#[derive(Debug)]
pub struct Plain;

impl Hook for Plain {
    const INFO: HookInfo = HookInfo {
        name: "",
        place: "",
        timing: Timing::Plain,
        priority: 0,
        fingerprint: 0,
        last_deme: None,
        single_demes: &[],
        sites: &[],
        selections: &[],
        parameters: &[],
    };
    type DemeState = ();
    type LandscapeState = ();
    const KEEPERS: Keepers<(), ()> = (State::KEEPER, State::KEEPER);
}

impl<F: Facts> Fits<F> for Plain {}

/// Runs an entry of `stages: [...]`, whose function is an `F`.
#[diagnostic::on_unimplemented(
    message = "this function cannot be a stage",
    label = "a plain stage is a `fn(&mut Deme)` that returns `()`, `Flow`, or a `Result` of either",
    note = "put `#[stage]` above it to give it `#[select]`, `#[param]` or `#[state]` arguments"
)]
pub trait Stage<F>: Hook {
    /// Calls the function.
    #[inline(always)]
    fn run(_: F, _name: &'static str, deme: &mut Deme, bound: &Bound, state: &mut Self::DemeState) -> Outcome {
        Self::in_deme(deme, bound, state)
    }
}

#[diagnostic::do_not_recommend]
impl<F: FnOnce(&mut Deme) -> R, R: HookResult> Stage<F> for Plain {
    #[inline(always)]
    fn run(function: F, name: &'static str, deme: &mut Deme, _: &Bound, (): &mut ()) -> Outcome {
        deme.begin(natal_core::deme::Culprit::Stage(name));
        let result = function(deme).into_flow();
        conclude(deme, result)
    }
}

/// Runs a hook if `event` is its own. Both are constants, so nothing is left of the test.
#[inline(always)]
pub fn run_at<H: Hook>(event: Event, deme: &mut Deme, bound: &Bound, state: &mut H::DemeState) -> Outcome {
    if matches!(H::INFO.timing, Timing::At(own) if own == event) { H::in_deme(deme, bound, state) } else { Ok(()) }
}

/// What `lifecycle!` found out about a declaration.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// The type's name.
    pub name: &'static str,
    /// See [`Lifecycle::FINGERPRINT`].
    pub fingerprint: u64,
    /// Its hooks and then its own stages, as declared.
    pub hooks: &'static [HookInfo],
    /// The scenario that it is specialised to, with that scenario's shape.
    pub scenario: Option<(&'static str, Dimensions, Sampling)>,
}
