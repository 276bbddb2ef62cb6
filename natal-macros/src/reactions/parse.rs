//! The statements of a declaration. Each is read on its own, so a mistake in one does not hide those in the others.

use natal_core::input::suggest;
use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, Ident, Path, Result, Token};

use super::Header;
use crate::keys::{Keys, Mistakes};

const STATEMENTS: [&str; 5] = ["species", "parameters", "reaction", "on_birth", "on_move"];

pub(super) enum Statement {
    Species(Vec<Ident>),
    Parameters(Vec<Ident>),
    Reaction { equation: Vec<TokenTree>, is_mass_action: bool, law: Box<Expr> },
    Hook { is_birth: bool, species: Ident, function: Path },
}

/// The header, and the tokens between the braces.
pub(super) fn header(tokens: TokenStream) -> Result<(Header, TokenStream)> {
    let parse = |input: ParseStream| {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![struct]>()?;
        let (name, body);
        name = input.parse()?;
        syn::braced!(body in input);
        Ok((Header { attributes, visibility, name }, body.parse()?))
    };
    parse.parse2(tokens).map_err(|error| {
        let example = "struct Decay { species A; reaction A ->, rate = 0.1; }";
        Error::new(error.span(), format!("expected one declaration, as in `{example}`"))
    })
}

pub(super) fn statements(body: TokenStream) -> Result<Vec<Statement>> {
    let (tokens, mut mistakes) = (body.into_iter().collect::<Vec<_>>(), Mistakes::default());
    let pieces = tokens.split(|token| is_punct(token, ';')).filter_map(<[TokenTree]>::split_first);
    let statements = pieces.filter_map(|(keyword, rest)| mistakes.take(statement(keyword, rest))).collect();
    mistakes.or(statements)
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn statement(keyword: &TokenTree, rest: &[TokenTree]) -> Result<Statement> {
    let (word, tokens) = (keyword.to_string(), rest.iter().cloned().collect::<TokenStream>());
    let expected =
        |example: &str| Error::new_spanned(keyword, format!("expected a statement such as `{word} {example};`"));
    let names = |example| {
        let names = |input: ParseStream| Punctuated::<Ident, Token![,]>::parse_terminated(input);
        let names = names.parse2(tokens.clone()).map_err(|_| expected(example))?;
        Ok::<_, Error>(names.into_iter().collect())
    };
    match word.as_str() {
        "species" => names("Prey, Predator").map(Statement::Species),
        "parameters" => names("birth, death").map(Statement::Parameters),
        "reaction" => {
            let comma = rest.iter().position(|token| is_punct(token, ',')).filter(|&comma| comma > 0);
            let (equation, keys) = rest.split_at(comma.ok_or_else(|| expected("A + B -> C, rate = k"))?);
            reaction(equation, keys[1..].iter().cloned().collect())
        }
        "on_birth" | "on_move" => {
            let hook = |input: ParseStream| {
                let (species, _, function) = (Ident::parse_any(input)?, input.parse::<Token![=]>()?, input.parse()?);
                Ok(Statement::Hook { is_birth: word == "on_birth", species, function })
            };
            hook.parse2(tokens).map_err(|_| expected("Predator = my_function"))
        }
        _ => Err(Error::new_spanned(keyword, suggest::unknown("statement", &word, STATEMENTS))),
    }
}

fn reaction(equation: &[TokenTree], keys: TokenStream) -> Result<Statement> {
    let mut mistakes = Mistakes::default();
    let keys = Keys::parse::<Token![=]>(keys, &["rate", "propensity"], "rate = k", &mut mistakes);
    mistakes.or(())?;
    let (is_mass_action, law) = match (keys.get("rate"), keys.get("propensity")) {
        (Some(rate), None) => (true, rate),
        (None, Some(propensity)) => (false, propensity),
        (Some(rate), Some(_)) => return Err(Error::new_spanned(rate, "give `rate` or `propensity`, not both")),
        (None, None) => {
            let equation: TokenStream = equation.iter().cloned().collect();
            return Err(Error::new_spanned(equation, "give `rate`, for mass action, or `propensity`"));
        }
    };
    Ok(Statement::Reaction { equation: equation.to_vec(), is_mass_action, law: Box::new(law.clone()) })
}
