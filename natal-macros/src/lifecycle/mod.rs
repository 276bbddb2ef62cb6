//! `lifecycle!`: one tick, with the listed hooks compiled in.

mod emit;
mod order;
mod parse;
mod scenario;

use proc_macro2::TokenStream;
use syn::{Attribute, Ident, Path, Visibility};

/// The `pub struct Name` of a declaration.
struct Header {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
}

/// A checked declaration.
struct Declaration {
    hooks: Vec<Path>,
    steps: Vec<order::Step>,
    scenario: Option<scenario::Specialisation>,
}

pub(crate) fn expand(tokens: TokenStream) -> TokenStream {
    match parse::header(tokens) {
        Ok((header, body)) => match parse::declaration(body) {
            Ok(declaration) => emit::lifecycle(&header, &declaration),
            Err(error) => emit::stub(&header, error),
        },
        Err(error) => error.into_compile_error(),
    }
}
