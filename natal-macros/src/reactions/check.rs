//! Names and equations, checked by the code that checks a file's.

use natal_core::input::suggest;
use natal_core::reactions::{Equation, check_name};
use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::{Error, Ident, Result};

use super::parse::{self, Statement};
use super::{Declaration, Header, Reaction};
use crate::keys::Mistakes;

pub(super) fn declaration(header: &Header, body: TokenStream) -> Result<Declaration> {
    let (statements, mut mistakes) = (parse::statements(body)?, Mistakes::default());
    let (mut species, mut parameters, mut seen) = (Vec::new(), Vec::new(), Vec::new());
    for statement in &statements {
        let (list, names) = match statement {
            Statement::Species(names) => (&mut species, names),
            Statement::Parameters(names) => (&mut parameters, names),
            _ => continue,
        };
        for name in names {
            if let Err(problem) = check_name(&name.unraw().to_string()) {
                mistakes.at(name, problem.message);
            } else if seen.contains(&name.unraw()) {
                mistakes.at(name, format!("`{name}` already names a species or a parameter; choose another"));
            }
            seen.push(name.unraw());
            list.push(name.clone());
        }
    }
    if species.is_empty() {
        return Err(Error::new_spanned(&header.name, "this network has no species; list them, as in `species A, B;`"));
    }
    let (mut reactions, mut births, mut moves) = (Vec::new(), Vec::new(), Vec::new());
    for statement in statements {
        match statement {
            Statement::Reaction { equation, is_mass_action, law } => {
                let checked = mistakes.take(self::equation(&equation, &species));
                reactions.extend(checked.map(|(text, equation)| Reaction {
                    text,
                    equation,
                    is_mass_action,
                    law: *law,
                }));
            }
            Statement::Hook { is_birth, species: name, function } => {
                let hooks: &mut Vec<_> = if is_birth { &mut births } else { &mut moves };
                match find(&name.unraw().to_string(), &species) {
                    Ok(which) if hooks.iter().all(|(known, _)| *known != which) => hooks.push((which, function)),
                    Ok(_) => mistakes.at(&name, format!("`{name}` has such a function already; call both from one")),
                    Err(unknown) => mistakes.at(&name, unknown),
                }
            }
            Statement::Species(_) | Statement::Parameters(_) => {}
        }
    }
    mistakes.or(Declaration { species, parameters, reactions, births, moves })
}

fn find(name: &str, species: &[Ident]) -> std::result::Result<usize, String> {
    let names: Vec<String> = species.iter().map(|species| species.unraw().to_string()).collect();
    let position = names.iter().position(|known| known == name);
    position.ok_or_else(|| suggest::unknown("species", name, names.iter().map(String::as_str)))
}

/// The equation as text, and what it says. A mistake underlines the tokens that its bytes came from.
fn equation(tokens: &[TokenTree], species: &[Ident]) -> Result<(String, Equation)> {
    let (mut text, mut starts) = (String::new(), Vec::new());
    for token in tokens {
        starts.push(text.len());
        text += token.to_string().trim_start_matches("r#");
        if !matches!(token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint) {
            text.push(' ');
        }
    }
    let equation = Equation::parse(&text, &|name| find(name, species)).map_err(|problem| {
        let part = problem.part.filter(|part| starts.iter().any(|start| part.contains(start))).unwrap_or(0..text.len());
        let at_fault = tokens.iter().zip(&starts).filter(|(_, start)| part.contains(start));
        Error::new_spanned(at_fault.map(|(token, _)| token.clone()).collect::<TokenStream>(), problem.message)
    })?;
    Ok((text.trim_end().to_owned(), equation))
}
