//! One function for each propensity, and the step that hands them to the library's loop.

use natal_core::reactions::{MOST_UNROLLED, PLACE, Slots};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Ident, Path};

use super::{Declaration, Header, Reaction};
use crate::local;

pub(super) fn network(header: &Header, declaration: &Declaration, fingerprint: u64) -> TokenStream {
    let Declaration { species, parameters, reactions, births, moves } = declaration;
    let (name, declared, library) = (&header.name, declared(header), quote!(::natal::__private::reactions));
    let functions: Vec<Ident> = (0..reactions.len()).map(|position| format_ident!("__propensity_{position}")).collect();
    let (definitions, reads): (Vec<_>, Vec<_>) =
        reactions.iter().zip(&functions).map(|(reaction, name)| propensity(reaction, name, declaration)).unzip();
    let (step, body) = (format_ident!("step_{fingerprint:016x}"), step(declaration, &functions));
    let (reactor, network) = (local("reactor"), local("reactions"));
    let texts = |names: &[Ident]| names.iter().map(|name| name.unraw().to_string()).collect::<Vec<_>>();
    let (name_text, species, parameters) = (name.to_string(), texts(species), texts(parameters));
    let equations = reactions.iter().map(|reaction| &reaction.text);
    let (births, moves) = (hooks(births), hooks(moves));
    quote! {
        #declared
        const _: () = {
            #(#definitions)*
            fn #step(#reactor: &mut #library::Reactor, #network: &#library::Reactions) -> #library::Halt {
                #body
            }
            impl #library::Network for #name {
                const COMPILED: &'static #library::Compiled = &#library::Compiled {
                    name: #name_text,
                    fingerprint: #fingerprint,
                    species: &[#(#species),*],
                    parameters: &[#(#parameters),*],
                    reactions: &[#(#library::CompiledReaction { equation: #equations, reads: &[#(#reads),*] }),*],
                    step: #step,
                    births: #births,
                    moves: #moves,
                };
            }
        };
    }
}

pub(super) fn stub(header: &Header, error: syn::Error) -> TokenStream {
    let empty = Declaration { species: vec![], parameters: vec![], reactions: vec![], births: vec![], moves: vec![] };
    [error.into_compile_error(), network(header, &empty, 0)].into_iter().collect()
}

fn declared(Header { attributes, visibility, name }: &Header) -> TokenStream {
    quote! {
        #(#attributes)*
        #[derive(Clone, Copy, Debug)]
        #visibility struct #name;
    }
}

fn index(position: usize) -> Literal {
    Literal::usize_unsuffixed(position)
}

fn hooks(hooks: &[(usize, Path)]) -> TokenStream {
    let (species, functions): (Vec<_>, Vec<_>) = hooks.iter().map(|(species, path)| (index(*species), path)).unzip();
    quote!(&[#((#species, #functions)),*])
}

fn step(Declaration { species, parameters, reactions, .. }: &Declaration, functions: &[Ident]) -> TokenStream {
    let [reactor, network, counts, values, reaction] =
        ["reactor", "reactions", "counts", "values", "reaction"].map(local);
    if reactions.is_empty() {
        return quote!(#reactor.sparse(#network, |_, _| 0.0));
    } else if reactions.len() > MOST_UNROLLED {
        let positions = (0..reactions.len()).map(index);
        return quote! {
            #reactor.sparse(#network, |#reaction, #values| match #reaction {
                #(#positions => #functions(#values, #values),)*
                _ => 0.0,
            })
        };
    }
    let changes = reactions.iter().map(|reaction| {
        let mut row = vec![0.0; species.len()];
        reaction.equation.changes().into_iter().for_each(|(species, change)| row[species] = change);
        let row = row.into_iter().map(Literal::f64_unsuffixed);
        quote!([#(#row),*])
    });
    let sizes =
        [species.len(), reactions.len(), Slots { species: species.len() }.parameter(parameters.len())].map(index);
    quote! {
        #reactor.unrolled::<#(#sizes),*>(
            #network,
            &[#(#changes),*],
            #[inline(always)]
            |#counts, #values| [#(#functions(#counts, #values)),*],
        )
    }
}

/// The function, and the species that it reads.
fn propensity(reaction: &Reaction, function: &Ident, declaration: &Declaration) -> (TokenStream, Vec<Literal>) {
    let [counts, values, law] = ["counts", "values", "law"].map(local);
    let (slots, expression) = (Slots { species: declaration.species.len() }, &reaction.law);
    let mut mentioned = Vec::new();
    mentions(expression.to_token_stream(), &mut mentioned);
    let declared = declaration.species.iter().map(|name| name.unraw().to_string()).zip(0..);
    let declared = declared.chain(PLACE.map(String::from).into_iter().zip(slots.place()..));
    let declared =
        declared.chain(declaration.parameters.iter().map(|name| name.unraw().to_string()).zip(slots.parameter(0)..));
    // Binding the user's own token keeps its hygiene, and only what is named can be read.
    let bound: Vec<(&Ident, usize)> =
        declared.filter_map(|(name, slot)| Some((mentioned.iter().find(|word| word.unraw() == name)?, slot))).collect();
    let bindings = bound.iter().map(|&(name, slot)| {
        let (source, slot) = (if slot < slots.species { &counts } else { &values }, index(slot));
        quote!(let #name = #source[#slot];)
    });
    let mut reads: Vec<usize> = bound.iter().map(|&(_, slot)| slot).filter(|&slot| slot < slots.species).collect();
    let checked = quote!(::natal::__private::reactions::checked);
    let result = if reaction.is_mass_action {
        reads.extend(reaction.equation.reactants.iter().map(|&(species, _)| species));
        let factors = reaction.equation.factors().map(|(species, less)| {
            let (species, number) = (index(species), Literal::f64_unsuffixed(less));
            if less > 0.0 { quote!((#counts[#species] - #number)) } else { quote!(#counts[#species]) }
        });
        // A rate that reads no count is checked once, outside the loop. One that does may be negative
        // where a reactant is missing, as in a file.
        if bound.iter().all(|&(_, slot)| slot >= slots.species) {
            quote!(#checked(#law, true) #(* #factors)*)
        } else {
            quote!(#checked(#law #(* #factors)*, true))
        }
    } else {
        let needs = reaction.equation.needs().into_iter().map(|(species, number)| {
            let (species, number) = (index(species), Literal::f64_unsuffixed(number));
            quote!(#counts[#species] >= #number)
        });
        let has_enough = needs.reduce(|all, next| quote!(#all && #next)).unwrap_or_else(|| quote!(true));
        quote!(#checked(#law, #has_enough))
    };
    reads.sort_unstable();
    reads.dedup();
    let definition = quote! {
        #[inline(always)]
        #[allow(non_snake_case, unused_variables)]
        fn #function(#counts: &[f64], #values: &[f64]) -> f64 {
            #(#bindings)*
            let #law: f64 = #expression;
            #result
        }
    };
    (definition, reads.into_iter().map(index).collect())
}

fn mentions(tokens: TokenStream, found: &mut Vec<Ident>) {
    for token in tokens {
        match token {
            TokenTree::Ident(word) => found.push(word),
            TokenTree::Group(group) => mentions(group.stream(), found),
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
}
