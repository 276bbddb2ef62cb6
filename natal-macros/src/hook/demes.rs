//! A hook's `deme`: numbers and ranges, which become a pattern, and sites' names, which only a scenario can resolve.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::{Expr, Ident, LitStr, Result};

use crate::keys::{self, Indexes};

/// Both lists are empty for all demes.
#[derive(Default)]
pub(super) struct Demes {
    pub numbered: Vec<Indexes>,
    /// A number in quotes is among these, since a site may have it for a name.
    pub named: Vec<LitStr>,
}

impl Demes {
    pub fn parse(value: &Expr) -> Result<Self> {
        let mut demes = Self::default();
        for item in keys::items(value)? {
            match keys::text(item) {
                Ok(name) if is_name(&name.value()) => demes.named.push(name),
                _ => demes.numbered.extend(Indexes::parse(item, "deme")?),
            }
        }
        let has_all = demes.numbered.iter().any(|demes| (demes.first, demes.last) == (0, None));
        Ok(if has_all { Self::default() } else { demes })
    }

    /// Those that are given one by one.
    pub fn single(&self) -> impl Iterator<Item = usize> {
        self.numbered.iter().filter(|demes| demes.last == Some(demes.first)).map(|demes| demes.first)
    }

    /// Whether `deme` is none of them, unless they are all.
    pub fn exclude(&self, deme: &Ident, bound: &Ident) -> Option<TokenStream> {
        let patterns = self.numbered.iter().map(pattern);
        let by_number = (!self.numbered.is_empty()).then(|| quote!(!::core::matches!(#deme.index(), #(#patterns)|*)));
        let by_name = (!self.named.is_empty()).then(|| quote!(!#bound.sites.contains(&#deme.index())));
        by_number.into_iter().chain(by_name).reduce(|first, second| quote!(#first && #second))
    }
}

fn is_name(text: &str) -> bool {
    let is_range = text.contains("..") && !text.contains(char::is_alphabetic);
    !(is_range || matches!(text.trim(), "" | "*"))
}

fn pattern(indexes: &Indexes) -> TokenStream {
    let first = Literal::usize_unsuffixed(indexes.first);
    match indexes.last.map(|last| (last == indexes.first, Literal::usize_unsuffixed(last))) {
        Some((true, _)) => quote!(#first),
        Some((false, last)) => quote!(#first..=#last),
        None => quote!(#first..),
    }
}
