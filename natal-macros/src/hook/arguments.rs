//! A hook's arguments: the deme, and then those marked `#[select]`, `#[param]` or `#[state]`.

use natal_core::genetics::alleles_in_pattern;
use natal_core::input::suggest;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, FnArg, Ident, ItemFn, LitStr, Meta, Pat, PatType, Result, Signature, Token, Type};

use super::{Argument, Select, Timing};
use crate::keys::{self, Indexes, Keys, Mistakes};

const MARKERS: [&str; 3] = ["select", "param", "state"];
/// What the compiler itself allows on an argument.
const BUILT_IN: [&str; 7] = ["cfg", "cfg_attr", "allow", "expect", "warn", "deny", "forbid"];

/// Takes the attributes that the compiler would refuse off each argument.
pub(super) fn take_markers(function: &mut ItemFn) -> Vec<Vec<Attribute>> {
    let is_marker = |attribute: &mut Attribute| !BUILT_IN.iter().any(|name| attribute.path().is_ident(name));
    let take = |argument: &mut FnArg| match argument {
        FnArg::Typed(argument) => argument.attrs.extract_if(.., is_marker).collect(),
        FnArg::Receiver(_) => Vec::new(),
    };
    function.sig.inputs.iter_mut().map(take).collect()
}

/// The position of a parameter, which is added if it is new.
pub(super) fn parameter(parameters: &mut Vec<LitStr>, name: LitStr) -> usize {
    parameters.iter().position(|known| known.value() == name.value()).unwrap_or_else(|| {
        parameters.push(name);
        parameters.len() - 1
    })
}

pub(super) fn parse(
    signature: &Signature,
    markers: &[Vec<Attribute>],
    timing: Option<Timing>,
    parameters: &mut Vec<LitStr>,
    mistakes: &mut Mistakes,
) -> Vec<Argument> {
    mistakes.take(check_first(signature, markers, timing));
    let mut arguments = Vec::new();
    for (argument, markers) in signature.inputs.iter().zip(markers).skip(1) {
        let FnArg::Typed(argument) = argument else { continue };
        let parsed = match &markers[..] {
            [marker] if marker.path().is_ident("select") => select(argument, marker, mistakes),
            [marker] if marker.path().is_ident("param") => {
                param(argument, marker).map(|name| Argument::Param(parameter(parameters, name)))
            }
            [marker] if marker.path().is_ident("state") => state(argument, marker, &arguments),
            [marker] => Err(Error::new_spanned(
                marker.path(),
                suggest::unknown("attribute", &marker.path().to_token_stream().to_string(), MARKERS),
            )),
            [_, second, ..] => Err(Error::new_spanned(
                second,
                "an argument takes one attribute; put all the keys of a selection in one `#[select]`",
            )),
            [] => Err(Error::new_spanned(
                argument,
                "natal cannot tell what to pass here; mark it `#[select(...)]`, `#[param]` or `#[state]`",
            )),
        };
        arguments.extend(mistakes.take(parsed));
    }
    arguments
}

fn check_first(signature: &Signature, markers: &[Vec<Attribute>], timing: Option<Timing>) -> Result<()> {
    let (wanted, other) = if timing == Some(Timing::Landscape) { ("Landscape", "Deme") } else { ("Deme", "Landscape") };
    let rule = format!("the first argument must be `{}: &mut {wanted}`", wanted.to_lowercase());
    match signature.inputs.first() {
        None => Err(Error::new(signature.paren_token.span.join(), rule)),
        Some(FnArg::Receiver(receiver)) => {
            Err(Error::new_spanned(receiver, format!("a hook is a free function, not a method; {rule}")))
        }
        Some(FnArg::Typed(_)) if !markers[0].is_empty() => {
            Err(Error::new_spanned(&markers[0][0], format!("{rule}, with no attribute")))
        }
        Some(FnArg::Typed(first)) => match referent(&first.ty, true).and_then(last_name) {
            Some(name) if name == other && timing.is_some() => Err(Error::new_spanned(
                &first.ty,
                format!("{rule}; a `Landscape` goes with `event = \"landscape\"`, and only with that"),
            )),
            Some(_) => Ok(()),
            None => Err(Error::new_spanned(&first.ty, rule)),
        },
    }
}

fn plain(ty: &Type) -> &Type {
    if let Type::Group(group) = ty { plain(&group.elem) } else { ty }
}

/// The `T` of `&T`, or of `&mut T`.
fn referent(ty: &Type, mutable: bool) -> Option<&Type> {
    match plain(ty) {
        Type::Reference(reference) if reference.mutability.is_some() == mutable => Some(plain(&reference.elem)),
        _ => None,
    }
}

fn last_name(ty: &Type) -> Option<&Ident> {
    if let Type::Path(path) = plain(ty) { path.path.segments.last().map(|segment| &segment.ident) } else { None }
}

fn keys_of(marker: &Attribute) -> Result<proc_macro2::TokenStream> {
    if let Meta::Path(_) = marker.meta {
        Ok(proc_macro2::TokenStream::new())
    } else {
        Ok(marker.meta.require_list()?.tokens.clone())
    }
}

fn select(argument: &PatType, marker: &Attribute, mistakes: &mut Mistakes) -> Result<Argument> {
    let keys = Keys::parse::<Token![=]>(keys_of(marker)?, &["sex", "age", "genotype"], "sex = \"female\"", mistakes);
    let sex = keys.read("sex", mistakes, |value| keys::keyword(value, "sex", &["female", "male", "both", "*"]));
    let select = Select {
        name: argument.pat.to_token_stream().to_string(),
        sex: sex
            .and_then(|position| ["Female", "Male"].get(position))
            .map(|name| Ident::new(name, proc_macro2::Span::call_site())),
        ages: keys.read("age", mistakes, |value| Indexes::parse(value, "age")).unwrap_or_default(),
        patterns: keys
            .read("genotype", mistakes, |value| keys::items(value)?.into_iter().map(pattern).collect())
            .unwrap_or_default(),
    };
    match referent(&argument.ty, false).and_then(last_name) {
        Some(_) => Ok(Argument::Select(Box::new(select))),
        None => Err(Error::new_spanned(&argument.ty, "a `#[select]` argument is a `&Selection`")),
    }
}

fn pattern(value: &Expr) -> Result<LitStr> {
    let text = keys::text(value)?;
    alleles_in_pattern(&text.value()).map_err(|problem| Error::new_spanned(&text, problem.message))?;
    Ok(text)
}

fn param(argument: &PatType, marker: &Attribute) -> Result<LitStr> {
    if last_name(&argument.ty).is_none_or(|name| name != "f64") {
        return Err(Error::new_spanned(&argument.ty, "a `#[param]` argument is an `f64`"));
    }
    match &*argument.pat {
        Pat::Ident(name) if keys_of(marker)?.is_empty() => {
            Ok(LitStr::new(&name.ident.unraw().to_string(), name.span()))
        }
        _ => Err(Error::new_spanned(marker, "`#[param]` takes no keys: give the argument the parameter's name")),
    }
}

fn state(argument: &PatType, marker: &Attribute, earlier: &[Argument]) -> Result<Argument> {
    if !keys_of(marker)?.is_empty() {
        return Err(Error::new_spanned(marker, "`#[state]` takes no keys"));
    }
    if earlier.iter().any(|argument| matches!(argument, Argument::State(_))) {
        return Err(Error::new_spanned(
            marker,
            "a hook has one `#[state]`; keep several values in a tuple or a struct",
        ));
    }
    match referent(&argument.ty, true) {
        Some(kept) => Ok(Argument::State(Box::new(kept.clone()))),
        None => {
            Err(Error::new_spanned(&argument.ty, "a `#[state]` argument is a `&mut T`, so that the hook can change it"))
        }
    }
}
