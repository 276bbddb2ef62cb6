//! What hooks keep from tick to tick.

use std::io::{Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::stored;

/// What a hook can keep from tick to tick. It starts each replicate as its default, and a checkpoint can hold it.
#[diagnostic::on_unimplemented(
    message = "a hook cannot keep a `{Self}` as its state",
    label = "it needs a default and must be serialisable",
    note = "put `#[natal::state]` and `#[derive(Default)]` above the type"
)]
pub trait State: Sized {
    /// How to make and store it.
    const KEEPER: Keeper<Self>;
}

/// The functions that make and store a state.
#[derive(Debug)]
pub struct Keeper<T> {
    /// Gives the value at the start of a replicate.
    pub fresh: fn() -> T,
    /// Writes a value.
    pub save: fn(&T, &mut dyn Write) -> std::io::Result<()>,
    /// Reads one back.
    pub load: fn(&mut dyn Read) -> std::io::Result<T>,
}

/// The keepers of a deme's state and of the landscape's.
pub type Keepers<D, L> = (Keeper<D>, Keeper<L>);

#[diagnostic::do_not_recommend]
impl<T: Default + Send + Serialize + DeserializeOwned + 'static> State for T {
    const KEEPER: Keeper<Self> = Keeper {
        fresh: T::default,
        save: |state, sink| if const { size_of::<T>() == 0 } { Ok(()) } else { stored::write(sink, state) },
        load: |source| if const { size_of::<T>() == 0 } { Ok(T::default()) } else { stored::read(source) },
    };
}
