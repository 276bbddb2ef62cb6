use natal_core::genetics::alleles_in_pattern;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{FnArg, Ident, ItemFn};

use super::condition::{self, Condition};
use super::{Argument, Hook, Role, Select, Timing};
use crate::keys::Indexes;
use crate::{fingerprint, local, pointing_at};

pub(super) fn hook(hook: &Hook) -> TokenStream {
    let Hook { function, priority, parameters, .. } = hook;
    let (ident, name) = (&function.sig.ident, function.sig.ident.unraw().to_string());
    let timing = match hook.timing {
        Timing::At(event) => {
            let event = format_ident!("{event}");
            quote!(At(::natal::Event::#event))
        }
        Timing::Landscape => quote!(Landscape),
        Timing::Stage => quote!(Stage),
    };
    let last_deme = match hook.demes.numbered.iter().map(Indexes::highest).max() {
        Some(deme) => quote!(Some(#deme)),
        None => quote!(None),
    };
    let (single_demes, sites) = (hook.demes.single(), &hook.demes.named);
    let selections: Vec<TokenStream> = hook.selections().map(selection).collect();
    let (states, call, checks) = (states(hook), call(hook), checks(hook));
    let fingerprint =
        fingerprint::of(quote!(#function #timing #priority #(#selections)* #(#parameters)* #(#sites)* #call));
    let place = quote_spanned!(pointing_at(ident)=> ::core::concat!(::core::file!(), ":", ::core::line!()));
    let marker = marker(function);
    quote! {
        #function

        #marker

        impl ::natal::__private::Hook for #ident {
            const INFO: ::natal::__private::HookInfo = ::natal::__private::HookInfo {
                name: #name,
                place: #place,
                timing: ::natal::__private::Timing::#timing,
                priority: #priority,
                fingerprint: #fingerprint,
                last_deme: ::core::option::Option::#last_deme,
                single_demes: &[#(#single_demes),*],
                sites: &[#(#sites),*],
                selections: &[#(#selections),*],
                parameters: &[#(#parameters),*],
            };
            #states
            #call
        }

        impl<Scenario: ::natal::__private::Facts> ::natal::__private::Fits<Scenario> for #ident {
            const CHECKED: () = { #(#checks)* };
        }
    }
}

/// The mistakes, with just enough beside them that a lifecycle which lists the function has no complaint of its own.
pub(super) fn stub(role: Role, function: &ItemFn, error: syn::Error) -> TokenStream {
    let (ident, error, marker) = (&function.sig.ident, error.into_compile_error(), marker(function));
    if function.sig.receiver().is_some() {
        return quote!(#error);
    }
    let mut function = function.clone();
    if function.sig.asyncness.take().is_some() {
        // Its body would complain of each `.await` too.
        function.block = syn::parse_quote!({ ::core::unreachable!() });
    }
    let timing = if role == Role::Stage { quote!(Stage) } else { quote!(Landscape) };
    quote! {
        #error
        #function
        #marker
        impl ::natal::__private::Hook for #ident {
            const INFO: ::natal::__private::HookInfo = ::natal::__private::HookInfo {
                timing: ::natal::__private::Timing::#timing,
                ..<::natal::__private::Plain as ::natal::__private::Hook>::INFO
            };
            type DemeState = ();
            type LandscapeState = ();
            const KEEPERS: ::natal::__private::Keepers<(), ()> =
                <::natal::__private::Plain as ::natal::__private::Hook>::KEEPERS;
        }
        impl<Scenario: ::natal::__private::Facts> ::natal::__private::Fits<Scenario> for #ident {}
    }
}

/// A braced struct is a type only, so it can share the function's name, and one `use` imports both. A hook is made a
/// `Stage` too, so that listing it as one draws natal's message and no other.
fn marker(function: &ItemFn) -> TokenStream {
    let (visibility, mut ident) = (&function.vis, function.sig.ident.clone());
    ident.set_span(pointing_at(&ident));
    quote! {
        #[doc(hidden)]
        #[allow(non_camel_case_types)]
        #[derive(Debug)]
        #visibility struct #ident {}

        impl<Function> ::natal::__private::Stage<Function> for #ident {}
    }
}

impl Hook {
    fn selections(&self) -> impl Iterator<Item = &Select> {
        self.arguments
            .iter()
            .filter_map(|argument| if let Argument::Select(select) = argument { Some(&**select) } else { None })
    }
}

fn selection(Select { name, sex, ages, patterns }: &Select) -> TokenStream {
    let sex = sex.iter();
    let ranges = ages
        .iter()
        .map(|ages| ages.last.map_or(format!("{}..", ages.first), |last| format!("{}..={last}", ages.first)));
    let ages = (!ages.is_empty()).then(|| quote!(.age_ranges(&[#(#ranges),*])));
    let patterns = patterns.iter().map(|pattern| pattern.value().replace(' ', ""));
    quote!((#name, || ::natal::Select::all() #(.sex(::natal::Sex::#sex))* #ages #(.genotype(#patterns))*))
}

fn states(hook: &Hook) -> TokenStream {
    let kept = hook
        .arguments
        .iter()
        .find_map(|argument| if let Argument::State(kept) = argument { Some(quote!(#kept)) } else { None });
    let (kept, nothing) = (kept.unwrap_or(quote!(())), quote!(()));
    let (in_deme, overall) = if hook.timing == Timing::Landscape { (nothing, kept) } else { (kept, nothing) };
    quote! {
        type DemeState = #in_deme;
        type LandscapeState = #overall;
        const KEEPERS: ::natal::__private::Keepers<#in_deme, #overall> =
            (<#in_deme as ::natal::__private::State>::KEEPER, <#overall as ::natal::__private::State>::KEEPER);
    }
}

/// The method that tests the conditions and calls the user's function.
fn call(hook: &Hook) -> TokenStream {
    let signature = &hook.function.sig;
    let (ident, name, is_landscape) =
        (&signature.ident, signature.ident.unraw().to_string(), hook.timing == Timing::Landscape);
    let (place, bound, state, result) =
        (local(if is_landscape { "landscape" } else { "deme" }), local("bound"), local("state"), local("result"));
    let culprit = if hook.timing == Timing::Stage { quote!(Stage) } else { quote!(Hook) };
    let begin = quote!(#place.begin(::natal::__private::Culprit::#culprit(#name)););
    let conclude = |result: TokenStream| {
        if is_landscape {
            quote!(#place.conclude(#result))
        } else {
            quote!(::natal::__private::conclude(#place, #result))
        }
    };
    let skip = quote!(return ::core::result::Result::Ok(()););

    let deme_test = hook.demes.exclude(&place, &bound).map(|is_elsewhere| quote!(if #is_elsewhere { #skip }));
    let when_test = hook.when.as_ref().map(|when| match condition::translate(when, &place, &bound) {
        Condition::Plain(holds) => quote!(if !#holds { #skip }),
        Condition::Partial(value) => {
            let (truth, fail) = (local("truth"), conclude(quote!(::natal::__private::undefined_condition())));
            quote! {
                let #truth = #value;
                if #truth == 0.0 { #skip }
                if #truth.is_nan() {
                    #begin
                    return #fail;
                }
            }
        }
    });

    // Each argument points at the user's type for it, so that a wrong one is underlined there.
    let at_type = |ident: &Ident, input: &FnArg| {
        let span = if let FnArg::Typed(typed) = input { typed.ty.span() } else { input.span() };
        Ident::new(&ident.to_string(), ident.span().located_at(span))
    };
    let (mut values, mut arguments, mut selected) = (Vec::new(), vec![at_type(&place, &signature.inputs[0])], 0..);
    for (position, (argument, input)) in hook.arguments.iter().zip(signature.inputs.iter().skip(1)).enumerate() {
        let value = local(&format!("argument_{position}"));
        values.push(match argument {
            Argument::Select(_) => {
                let position = selected.next().map(Literal::usize_unsuffixed);
                quote!(let #value = &#bound.selections[#position];)
            }
            Argument::Param(position) => {
                let position = Literal::usize_unsuffixed(*position);
                quote!(let #value = #place.variable(#bound.slots[#position]);)
            }
            Argument::State(_) => quote!(let #value = #state;),
        });
        arguments.push(at_type(&value, input));
    }
    let returned = if let syn::ReturnType::Type(_, returned) = &signature.output {
        pointing_at(returned)
    } else {
        pointing_at(ident)
    };
    let returned_value = Ident::new("result", result.span().located_at(returned));
    let concluded = conclude(quote_spanned!(returned=> ::natal::HookResult::into_flow(#returned_value)));
    let header = match is_landscape {
        true => {
            quote!(over_landscape(#place: &mut ::natal::Landscape<'_>, #bound: &::natal::__private::Bound, #state: &mut Self::LandscapeState))
        }
        false => {
            quote!(in_deme(#place: &mut ::natal::Deme<'_>, #bound: &::natal::__private::Bound, #state: &mut Self::DemeState))
        }
    };
    quote! {
        #[inline(always)]
        fn #header -> ::natal::__private::Outcome {
            #deme_test
            #when_test
            #begin
            #(#values)*
            let #result = #ident(#(#arguments),*);
            #concluded
        }
    }
}

/// Statements that fail to compile, at the user's own tokens, if the lifecycle's scenario lacks something.
fn checks(hook: &Hook) -> Vec<TokenStream> {
    let check = |span, method: TokenStream| {
        let complaint = local("complaint");
        quote_spanned! {span=>
            if let ::core::option::Option::Some(#complaint) = ::natal::__private::Complaint::#method {
                ::core::panic!("{}", #complaint.text());
            }
        }
    };
    let below = |what: &str, count: TokenStream, indexes: &Indexes| {
        let highest = indexes.highest();
        check(indexes.tokens.span(), quote!(unless_below(#what, #highest, Scenario::#count, Scenario::FILE)))
    };
    let mut checks: Vec<TokenStream> =
        hook.demes.numbered.iter().map(|demes| below("deme", quote!(DEMES), demes)).collect();
    checks.extend(hook.demes.named.iter().map(|name| match name.value().trim().parse::<usize>() {
        Ok(number) => check(name.span(), quote!(unless_site_or_deme::<Scenario>(#name, #number))),
        Err(_) => check(name.span(), quote!(unless_site(#name, Scenario::SITES, Scenario::FILE))),
    }));
    for select in hook.selections() {
        checks.extend(select.ages.iter().map(|ages| below("age", quote!(AGES), ages)));
        for pattern in &select.patterns {
            let text = pattern.value();
            let mut alleles = alleles_in_pattern(&text).unwrap_or_default();
            alleles.dedup();
            checks.extend(alleles.iter().map(|allele| {
                check(pattern.span(), quote!(unless_known("allele", #allele, Scenario::ALLELES, Scenario::FILE)))
            }));
        }
    }
    let parameters = hook.parameters.iter();
    checks.extend(parameters.map(|name| {
        check(name.span(), quote!(unless_known("parameter", #name, Scenario::PARAMETERS, Scenario::FILE)))
    }));
    checks
}
