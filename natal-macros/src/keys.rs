//! `key = value` lists, and the values that natal's macros take.

use natal_core::input::{IndexSet, NumberOrText, suggest};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, ExprLit, Ident, Lit, LitStr, Result, Token};

/// All the mistakes found so far.
#[derive(Default)]
pub(crate) struct Mistakes(Option<Error>);

impl Mistakes {
    pub fn add(&mut self, error: Error) {
        match &mut self.0 {
            Some(earlier) => earlier.combine(error),
            None => self.0 = Some(error),
        }
    }

    pub fn at(&mut self, tokens: impl ToTokens, message: impl std::fmt::Display) {
        self.add(Error::new_spanned(tokens, message));
    }

    /// The value, or nothing once its error is noted.
    pub fn take<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    pub fn or<T>(self, value: T) -> Result<T> {
        self.0.map_or(Ok(value), Err)
    }
}

/// The keys of an attribute or a declaration.
pub(crate) struct Keys {
    given: Vec<(Ident, Expr)>,
    /// Whether some could not be read, so that one which seems missing may only be misspelt.
    pub is_incomplete: bool,
}

impl Keys {
    /// Reads `key = value, ...`, where `Separator` stands for the `=`.
    pub fn parse<Separator: syn::parse::Parse>(
        tokens: TokenStream,
        known: &[&str],
        example: &str,
        mistakes: &mut Mistakes,
    ) -> Self {
        let pair = |input: ParseStream| -> Result<_> {
            let hint =
                |error: Error| Error::new(error.span(), format!("expected a key and its value, as in `{example}`"));
            let key: Ident = input.parse().map_err(hint)?;
            input.parse::<Separator>().map_err(|_| hint(Error::new(key.span(), "")))?;
            Ok((key, input.parse::<Expr>()?))
        };
        let list = |input: ParseStream| {
            let mut pairs = Vec::new();
            while !input.is_empty() {
                pairs.push(pair(input)?);
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(pairs)
        };
        let pairs = mistakes.take(list.parse2(tokens));
        let mut keys = Self { given: Vec::new(), is_incomplete: pairs.is_none() };
        for (key, value) in pairs.into_iter().flatten() {
            if !known.iter().any(|known| key == known) {
                mistakes.at(&key, suggest::unknown("key", &key.to_string(), known.iter().copied()));
                keys.is_incomplete = true;
            } else if keys.get(&key.to_string()).is_some() {
                mistakes.at(&key, format!("`{key}` is given twice; keep one"));
            } else {
                keys.given.push((key, value));
            }
        }
        keys
    }

    pub fn get(&self, key: &str) -> Option<&Expr> {
        self.given.iter().find(|(given, _)| given == key).map(|(_, value)| ungrouped(value))
    }

    /// Reads the value of a key, if it is given and valid.
    pub fn read<T>(&self, key: &str, mistakes: &mut Mistakes, read: impl FnOnce(&Expr) -> Result<T>) -> Option<T> {
        mistakes.take(read(self.get(key)?))
    }
}

/// A value that came through `macro_rules!` has invisible brackets round it.
fn ungrouped(value: &Expr) -> &Expr {
    if let Expr::Group(group) = value { ungrouped(&group.expr) } else { value }
}

/// The items of a list, or the value itself.
pub(crate) fn items(value: &Expr) -> Result<Vec<&Expr>> {
    match value {
        Expr::Array(list) if list.elems.is_empty() => {
            Err(Error::new_spanned(list, "an empty list names nothing; leave the key out for all"))
        }
        Expr::Array(list) => Ok(list.elems.iter().map(ungrouped).collect()),
        one => Ok(vec![one]),
    }
}

/// The paths in a list, which may be empty.
pub(crate) fn paths(value: &Expr) -> Result<Vec<syn::Path>> {
    let Expr::Array(list) = value else {
        return Err(Error::new_spanned(value, "expected a list of functions, as in `[release, spray]`"));
    };
    let path = |item: &Expr| match ungrouped(item) {
        Expr::Path(path)
            if path.qself.is_none() && path.path.segments.iter().all(|segment| segment.arguments.is_none()) =>
        {
            Ok(path.path.clone())
        }
        other => Err(Error::new_spanned(other, "expected the name of a function, without quotes or arguments")),
    };
    list.elems.iter().map(path).collect()
}

pub(crate) fn text(value: &Expr) -> Result<LitStr> {
    match value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Ok(text.clone()),
        other => Err(Error::new_spanned(other, format!("expected text in quotes: \"{}\"", other.to_token_stream()))),
    }
}

/// The position among `words` of the one that `value` is.
pub(crate) fn keyword(value: &Expr, what: &str, words: &[&str]) -> Result<usize> {
    let word = text(value)?.value();
    let position = words.iter().position(|known| suggest::same_keyword(known, &word));
    position.ok_or_else(|| Error::new_spanned(value, suggest::unknown(what, &word, words.iter().copied())))
}

pub(crate) fn integer(value: &Expr) -> Result<i32> {
    let digits = value.to_token_stream().to_string().replace([' ', '_'], "");
    digits.parse().map_err(|_| Error::new_spanned(value, "expected a whole number, such as `1` or `-5`"))
}

/// Some demes or ages, and the tokens that name them.
pub(crate) struct Indexes {
    pub first: usize,
    /// None for a range with no end.
    pub last: Option<usize>,
    pub tokens: Expr,
}

impl Indexes {
    /// Reads what a scenario would take, and the same without quotes.
    pub fn parse(value: &Expr, what: &str) -> Result<Vec<Self>> {
        let one = |item: &Expr| {
            let written = text(item)
                .map_or_else(|_| item.to_token_stream().to_string().replace([' ', '_'], ""), |text| text.value());
            let (first, last) = IndexSet::bounds(&NumberOrText::Text(written), what)
                .map_err(|problem| Error::new_spanned(item, problem.message))?;
            Ok(Self { first: first as usize, last: last.map(|last| last as usize), tokens: item.clone() })
        };
        items(value)?.into_iter().map(one).collect()
    }

    /// The highest that must exist.
    pub fn highest(&self) -> usize {
        self.last.unwrap_or(self.first)
    }
}
