use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Path, Result, Token};

use super::scenario::Specialisation;
use super::{Declaration, Header, order};
use crate::keys::{self, Keys, Mistakes};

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
        Error::new(error.span(), "expected one declaration, as in `pub struct Campaign { hooks: [release] }`")
    })
}

pub(super) fn declaration(body: TokenStream) -> Result<Declaration> {
    let mut mistakes = Mistakes::default();
    let keys = Keys::parse::<Token![:]>(body, &["hooks", "stages", "scenario"], "hooks: [release]", &mut mistakes);
    let hooks = keys.read("hooks", &mut mistakes, keys::paths).unwrap_or_default();
    refuse_repeats(&hooks, "hook", &mut mistakes);
    let steps = match keys.get("stages").zip(keys.read("stages", &mut mistakes, keys::paths)) {
        Some((list, stages)) => {
            refuse_repeats(&stages, "stage", &mut mistakes);
            order::custom(list, &stages, &mut mistakes)
        }
        None => order::standard(),
    };
    let scenario = keys.read("scenario", &mut mistakes, |value| Specialisation::load(keys::text(value)?));
    mistakes.or(Declaration { hooks, steps, scenario })
}

fn refuse_repeats(paths: &[Path], what: &str, mistakes: &mut Mistakes) {
    let names: Vec<String> = paths.iter().map(|path| path.to_token_stream().to_string().replace(' ', "")).collect();
    for (position, name) in names.iter().enumerate().filter(|&(position, name)| names[..position].contains(name)) {
        mistakes.at(&paths[position], format!("the {what} `{name}` is listed twice; keep one"));
    }
}
