//! A macro cannot see whether a listed name is a hook. So each gets an alias that first means the stand-in `Plain`, and
//! then, in an inner block, is imported over that: a hook brings its type along, and a plain function leaves `Plain` showing.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Ident, Path};

use super::order::Step;
use super::{Declaration, Header};
use crate::{fingerprint, local, pointing_at};

/// A listed function.
struct Member<'a> {
    path: &'a Path,
    name: String,
    alias: Ident,
    /// Its place among the hooks' arguments and in the tuples of states.
    position: Literal,
}

pub(super) fn lifecycle(header: &Header, declaration: &Declaration) -> TokenStream {
    let members = members(declaration);
    let (hooks, stages) = members.split_at(declaration.hooks.len());
    let (aliases, paths): (Vec<_>, Vec<_>) = members.iter().map(|member| (&member.alias, member.path)).unzip();
    let (deme, bound, state, event, landscape) =
        (local("deme"), local("hooks"), local("state"), local("event"), local("landscape"));

    let hook = local("hook");
    let steps = steps(declaration, stages);
    let shape = declaration.scenario.as_ref().map(|scenario| scenario.shape());
    let hash = fingerprint::of(
        quote!(#(#paths)* #(#steps)*).into_iter().chain(shape.iter().flat_map(|(a, b)| quote!(#a #b))).collect(),
    );
    let tick = format_ident!("tick_{hash:016x}");
    let (name, name_text, declared) = (&header.name, header.name.to_string(), declared(header));
    let (known, specialised) = match declaration.scenario.as_ref().zip(shape) {
        Some((scenario, (dimensions, sampling))) => {
            let (items, file) = (scenario.items(), scenario.file());
            (
                quote!(#items #(const _: () = <#aliases as Fits<Known>>::CHECKED;)*),
                quote!(Some((#file, #dimensions, #sampling))),
            )
        }
        None => (
            quote!(
                type Known = AnyShape;
            ),
            quote!(None),
        ),
    };
    let [deme_keeper, landscape_keeper] = [0, 1].map(|which| keeper(&members, &Literal::usize_unsuffixed(which)));
    let roles = hooks.iter().map(must_be_hook).chain(stages.iter().map(must_be_stage));
    let (count, turns): (_, Vec<_>) =
        (Literal::usize_unsuffixed(hooks.len()), hooks.iter().map(|hook| &hook.position).collect());
    let in_deme = hooks.iter().map(|Member { alias, position, .. }| {
        quote!(#position => run_at::<#alias>(#event, #deme, &#bound.bound[#position], &mut #state.#position),)
    });
    let overall = hooks.iter().map(|Member { alias, position, .. }| {
        quote!(#position => #alias::over_landscape(#landscape, &#bound.bound[#position], &mut #state.#position)?,)
    });

    quote! {
        #declared

        const _: () = {
            type __Declared = #name;
            #(#[allow(non_camel_case_types)] type #aliases = ::natal::__private::Plain;)*
            const _: () = {
                #(use #paths as #aliases;)*
                const _: () = {
                    use ::natal::__private::*;

                    /// One tick of one deme. The panmictic run and every deme of a spatial run call this.
                    #[inline(always)]
                    fn #tick(#deme: &mut Deme<'_>, #bound: &Hooks, #state: &mut DemeState) -> Outcome {
                        #(#steps)*
                        Ok(())
                    }

                    #[inline(always)]
                    fn run_event(#event: Event, #deme: &mut Deme<'_>, #bound: &Hooks, #state: &mut DemeState) -> Outcome {
                        run_scenario_hooks(#deme, #event)?;
                        #(run_hook::<{ ORDER[#turns] }>(#event, #deme, #bound, #state)?;)*
                        #bound.run_closures(#deme, #event)
                    }

                    #[inline(always)]
                    fn run_hook<const HOOK: usize>(#event: Event, #deme: &mut Deme<'_>, #bound: &Hooks, #state: &mut DemeState) -> Outcome {
                        match HOOK {
                            #(#in_deme)*
                            _ => Ok(()),
                        }
                    }

                    fn run_landscape(#landscape: &mut Landscape<'_>, #bound: &Hooks, #state: &mut LandscapeState) -> Outcome {
                        ORDER.into_iter().try_for_each(|#hook| {
                            match #hook {
                                #(#overall)*
                                _ => {}
                            }
                            Ok(())
                        })
                    }

                    type DemeState = (#(<#aliases as Hook>::DemeState,)*);
                    type LandscapeState = (#(<#aliases as Hook>::LandscapeState,)*);
                    const INFO: &[HookInfo] = &[#(<#aliases as Hook>::INFO),*];
                    const ORDER: [usize; #count] = in_order_of_priority(INFO);
                    #(#roles)*
                    #known

                    impl Lifecycle for __Declared {
                        const FINGERPRINT: u64 = combine_fingerprints(#hash, INFO);

                        fn compiled() -> Compiled {
                            Compiled::new(
                                Description { name: #name_text, fingerprint: Self::FINGERPRINT, hooks: INFO, scenario: #specialised },
                                (#deme_keeper, #landscape_keeper),
                                #tick,
                                |#deme, #bound, #state| run_event(Event::Finish, #deme, #bound, #state),
                                run_landscape,
                            )
                        }
                    }
                };
            };
        };
    }
}

/// What makes and stores the states of all members together: of a deme if `which` is 0, else of the landscape.
fn keeper(members: &[Member], which: &Literal) -> TokenStream {
    let (state, bytes) = (local("_state"), local("_bytes"));
    let own: Vec<_> = members.iter().map(|Member { alias, .. }| quote!(#alias::KEEPERS.#which)).collect();
    let positions = members.iter().map(|member| &member.position);
    quote! {
        Keeper {
            fresh: || (#((#own.fresh)(),)*),
            save: |#state, #bytes| {
                #((#own.save)(&#state.#positions, #bytes)?;)*
                Ok(())
            },
            load: |#bytes| Ok((#((#own.load)(#bytes)?,)*)),
        }
    }
}

/// The mistakes, with a type that keeps the rest of the program from complaining.
pub(super) fn stub(header: &Header, error: syn::Error) -> TokenStream {
    let (name, declared, error) = (&header.name, declared(header), error.into_compile_error());
    quote! {
        #error
        #declared
        impl ::natal::Lifecycle for #name {
            const FINGERPRINT: u64 = 0;
            fn compiled() -> ::natal::__private::Compiled {
                ::core::unreachable!()
            }
        }
    }
}

fn declared(Header { attributes, visibility, name }: &Header) -> TokenStream {
    quote! {
        #(#attributes)*
        #[derive(Clone, Copy, Debug)]
        #visibility struct #name;
    }
}

fn members(declaration: &Declaration) -> Vec<Member<'_>> {
    let stages = declaration.steps.iter().filter_map(|step| if let Step::Own(path) = step { Some(path) } else { None });
    let paths: Vec<&Path> = declaration.hooks.iter().chain(stages).collect();
    let mut members = Vec::new();
    for (position, &path) in paths.iter().enumerate() {
        let name = path.segments.last().map_or(String::new(), |segment| segment.ident.unraw().to_string());
        let alias = Ident::new(&format!("__{position}_{name}"), pointing_at(path));
        members.push(Member { path, name, alias, position: Literal::usize_unsuffixed(position) });
    }
    members
}

fn steps(declaration: &Declaration, stages: &[Member]) -> Vec<TokenStream> {
    let (deme, bound, state, mut stages) = (local("deme"), local("hooks"), local("state"), stages.iter());
    let step = |step: &Step| match step {
        Step::Event(event) => {
            let event = format_ident!("{event}");
            quote!(run_event(Event::#event, #deme, #bound, #state)?;)
        }
        Step::Stage(stage) => {
            let stage = format_ident!("{stage}");
            quote!(stages::#stage::<Known>(#deme)?;)
        }
        Step::Own(_) => {
            let Member { name, alias, position, .. } = stages.next().expect("each own stage is a member");
            quote_spanned!(alias.span()=> <#alias as Stage<_>>::run(#alias, #name, #deme, &#bound.bound[#position], &mut #state.#position)?;)
        }
    };
    declaration.steps.iter().map(step).collect()
}

fn must_be_hook(Member { path, name, alias, .. }: &Member) -> TokenStream {
    let plain = format!("`{name}` is a plain function, not a hook; put `#[hook(event = \"...\")]` above it");
    let stage = format!("`{name}` is a stage; list it in `stages: [...]`");
    quote_spanned! {path.span()=>
        const _: () = ::core::assert!(!<#alias as Hook>::INFO.is_plain(), #plain);
        const _: () = ::core::assert!(!<#alias as Hook>::INFO.is_stage(), #stage);
    }
}

fn must_be_stage(Member { path, name, alias, .. }: &Member) -> TokenStream {
    let message = format!(
        "`{name}` is a hook, which runs at its event; list it in `hooks: [...]`, or mark it `#[stage]` instead"
    );
    quote_spanned! {path.span()=>
        const _: () = ::core::assert!(<#alias as Hook>::INFO.is_plain() || <#alias as Hook>::INFO.is_stage(), #message);
    }
}
