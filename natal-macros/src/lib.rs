//! The procedural macros of the natal simulator. Use them through the `natal` crate, which documents them.
//!
//! Each macro parses and checks its input, reporting every mistake at once, and then emits code, which cannot fail. After
//! a mistake it emits a stub, so that one mistake gives one message. Generated code only orders calls.

mod fingerprint;
mod hook;
mod keys;
mod lifecycle;
mod reactions;
#[cfg(test)]
mod snapshots;

use proc_macro::TokenStream;
use quote::quote;

/// This macro comes from `natal-macros`.
#[proc_macro_attribute]
pub fn hook(keys: TokenStream, function: TokenStream) -> TokenStream {
    hook::expand(hook::Role::Hook, keys.into(), function.into()).into()
}

/// This macro comes from `natal-macros`.
#[proc_macro_attribute]
pub fn stage(keys: TokenStream, function: TokenStream) -> TokenStream {
    hook::expand(hook::Role::Stage, keys.into(), function.into()).into()
}

/// This macro comes from `natal-macros`.
#[proc_macro]
pub fn lifecycle(declaration: TokenStream) -> TokenStream {
    lifecycle::expand(declaration.into()).into()
}

/// This macro comes from `natal-macros`.
#[proc_macro]
pub fn reactions(declaration: TokenStream) -> TokenStream {
    reactions::expand(declaration.into()).into()
}

/// This macro comes from `natal-macros`.
#[proc_macro_attribute]
pub fn state(keys: TokenStream, item: TokenStream) -> TokenStream {
    let (keys, item) = (proc_macro2::TokenStream::from(keys), proc_macro2::TokenStream::from(item));
    let mistake =
        (!keys.is_empty()).then(|| syn::Error::new_spanned(keys, "`#[state]` takes no keys").into_compile_error());
    quote! {
        #mistake
        #[derive(::natal::__private::serde::Serialize, ::natal::__private::serde::Deserialize)]
        #[serde(crate = "::natal::__private::serde")]
        #item
    }
    .into()
}

/// A span that points at the user's tokens in an error, while lints still see generated code.
fn pointing_at(tokens: &impl syn::spanned::Spanned) -> proc_macro2::Span {
    proc_macro2::Span::call_site().located_at(tokens.span())
}

/// A local variable that no name of the user's can meet.
fn local(name: &str) -> syn::Ident {
    syn::Ident::new(name, proc_macro2::Span::mixed_site())
}
