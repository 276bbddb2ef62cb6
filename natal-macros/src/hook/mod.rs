//! `#[hook]` and `#[stage]`: the function as written, and beside it a type of the same name that says when to call it.

mod arguments;
mod condition;
mod demes;
mod emit;
mod parse;

use natal_core::expression::Expression;
use proc_macro2::TokenStream;
use syn::{Ident, ItemFn, LitStr, Type};

use self::demes::Demes;
use crate::keys::Indexes;

/// Which attribute is being expanded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Hook,
    Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    /// The name of a variant of `Event`.
    At(&'static str),
    Landscape,
    Stage,
}

/// A checked hook or stage. Its parts keep their tokens, so that later errors can point at them.
struct Hook {
    /// Without the attributes on its arguments.
    function: ItemFn,
    timing: Timing,
    priority: i32,
    demes: Demes,
    /// Its slots are positions in `parameters`, or the tick's.
    when: Option<Expression>,
    /// The parameters that it reads, each with the tokens that first name it.
    parameters: Vec<LitStr>,
    /// Those after the first.
    arguments: Vec<Argument>,
}

enum Argument {
    Select(Box<Select>),
    /// A position in `parameters`.
    Param(usize),
    State(Box<Type>),
}

struct Select {
    name: String,
    /// The name of a variant of `Sex`.
    sex: Option<Ident>,
    ages: Vec<Indexes>,
    patterns: Vec<LitStr>,
}

pub(crate) fn expand(role: Role, keys: TokenStream, item: TokenStream) -> TokenStream {
    let mut function = match syn::parse2::<ItemFn>(item.clone()) {
        Ok(function) => function,
        Err(error) => {
            let message = if syn::parse2::<syn::Item>(item.clone()).is_ok() {
                "this attribute goes on a function".to_owned()
            } else {
                error.to_string()
            };
            return [syn::Error::new(error.span(), message).into_compile_error(), item].into_iter().collect();
        }
    };
    let markers = arguments::take_markers(&mut function);
    match parse::hook(role, keys, &function, &markers) {
        Ok(hook) => emit::hook(&hook),
        Err(error) => emit::stub(role, &function, error),
    }
}
