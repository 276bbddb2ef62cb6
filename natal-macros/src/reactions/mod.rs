//! `reactions!`: a network, compiled into one step.

mod check;
mod emit;
mod parse;
#[cfg(test)]
mod snapshots;

use natal_core::reactions::Equation;
use proc_macro2::TokenStream;
use syn::{Attribute, Expr, Ident, Path, Visibility};

/// The `pub struct Name` of a declaration.
struct Header {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
}

/// A checked declaration.
struct Declaration {
    species: Vec<Ident>,
    parameters: Vec<Ident>,
    reactions: Vec<Reaction>,
    /// Species, and their functions.
    births: Vec<(usize, Path)>,
    moves: Vec<(usize, Path)>,
}

struct Reaction {
    /// The equation as a file would have it.
    text: String,
    equation: Equation,
    is_mass_action: bool,
    law: Expr,
}

pub(crate) fn expand(tokens: TokenStream) -> TokenStream {
    match parse::header(tokens) {
        Ok((header, body)) => match check::declaration(&header, body.clone()) {
            Ok(declaration) => emit::network(&header, &declaration, crate::fingerprint::of(body)),
            Err(error) => emit::stub(&header, error),
        },
        Err(error) => error.into_compile_error(),
    }
}
