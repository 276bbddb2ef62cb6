use natal_core::expression::Expression;
use natal_core::model::slot;
use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Error, Expr, ItemFn, LitStr, Result, Signature, Token};

use super::{Demes, Hook, Role, Timing, arguments};
use crate::keys::{self, Keys, Mistakes};

const EVENTS: [(&str, Timing); 5] = [
    ("first", Timing::At("First")),
    ("early", Timing::At("Early")),
    ("late", Timing::At("Late")),
    ("finish", Timing::At("Finish")),
    ("landscape", Timing::Landscape),
];

pub(super) fn hook(role: Role, tokens: TokenStream, function: &ItemFn, markers: &[Vec<Attribute>]) -> Result<Hook> {
    let mut mistakes = Mistakes::default();
    let (known, example): (&[&str], _) = match role {
        Role::Hook => (&["event", "deme", "when", "priority"], "event = \"early\""),
        Role::Stage => (&["deme", "when"], "when = \"tick > 5\""),
    };
    let keys = Keys::parse::<Token![=]>(tokens, known, example, &mut mistakes);
    let timing = if role == Role::Stage { Some(Timing::Stage) } else { event(&keys, &mut mistakes) };
    let demes = keys.read("deme", &mut mistakes, |value| match timing {
        Some(Timing::Landscape) => {
            Err(Error::new_spanned(value, "a hook over the landscape sees every deme; remove `deme`"))
        }
        _ => Demes::parse(value),
    });
    let mut parameters = Vec::new();
    let when = keys.read("when", &mut mistakes, |value| condition(value, &mut parameters));
    let priority = keys.read("priority", &mut mistakes, keys::integer).unwrap_or(0);
    check_signature(&function.sig, &mut mistakes);
    let arguments = arguments::parse(&function.sig, markers, timing, &mut parameters, &mut mistakes);

    mistakes.or(Hook {
        function: function.clone(),
        timing: timing.unwrap_or(Timing::Stage),
        priority,
        demes: demes.unwrap_or_default(),
        when,
        parameters,
        arguments,
    })
}

fn event(keys: &Keys, mistakes: &mut Mistakes) -> Option<Timing> {
    let names = EVENTS.map(|(name, _)| name);
    if keys.get("event").is_none() && !keys.is_incomplete {
        let message = format!(
            "a hook needs an event, as in `event = \"early\"`; it is {}",
            natal_core::input::suggest::one_of(&names)
        );
        mistakes.add(Error::new(Span::call_site(), message));
    }
    keys.read("event", mistakes, |value| keys::keyword(value, "event", &names)).map(|position| EVENTS[position].1)
}

/// Any name but `tick` is taken for a parameter, which only a scenario can confirm.
fn condition(value: &Expr, parameters: &mut Vec<LitStr>) -> Result<Expression> {
    let text = keys::text(value)?;
    let mut resolve = |name: &str| {
        Ok(if name == "tick" { slot::TICK } else { arguments::parameter(parameters, LitStr::new(name, text.span())) })
    };
    Expression::parse(&text.value(), &mut resolve).map_err(|problem| Error::new_spanned(&text, problem.message))
}

fn check_signature(signature: &Signature, mistakes: &mut Mistakes) {
    if let Some(token) = &signature.asyncness {
        mistakes.at(token, "a hook runs inside the tick and cannot wait; remove `async`");
    }
    if let syn::Safety::Unsafe(token) = &signature.safety {
        mistakes.at(token, "natal cannot uphold a safety contract for a hook; remove `unsafe`, and use a block inside");
    }
    if let Some(generic) =
        signature.generics.params.iter().find(|generic| !matches!(generic, syn::GenericParam::Lifetime(_)))
    {
        mistakes.at(
            generic,
            "a hook cannot be generic, since nothing would choose its types; call a generic function from it",
        );
    }
}
