//! The generated code, pretty-printed for review. After a change, run `INSTA_UPDATE=always cargo test` and read the diff.

use proc_macro2::TokenStream;
use quote::quote;

use crate::hook::{self, Role};
use crate::lifecycle;

fn pretty(tokens: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(tokens).unwrap())
}

#[test]
fn a_hook_with_a_deme_and_a_condition() {
    let function = quote! {
        fn release(deme: &mut Deme, #[select(sex = "male", age = 2, genotype = "Dr|Dr")] males: &Selection) {
            deme.add(males, 500.0);
        }
    };
    insta::assert_snapshot!(pretty(hook::expand(
        Role::Hook,
        quote!(event = "early", deme = 3, when = "tick < 3"),
        function
    )));
}

#[test]
fn a_hook_with_parameters_state_and_a_partial_condition() {
    let keys = quote!(event = "late", deme = [0, 4..8, 20..], priority = -1, when = "tick % period == 0");
    let function = quote! {
        pub fn spray(deme: &mut Deme, #[param] dose: f64, #[state] rounds: &mut u32) -> Flow {
            Flow::Continue
        }
    };
    insta::assert_snapshot!(pretty(hook::expand(Role::Hook, keys, function)));
}

#[test]
fn a_hook_over_the_landscape() {
    let function = quote!(
        fn survey(landscape: &mut Landscape, #[select] all: &Selection) {}
    );
    insta::assert_snapshot!(pretty(hook::expand(
        Role::Hook,
        quote!(event = "landscape", when = "tick % 7 == 0 and not tick > 70"),
        function
    )));
}

#[test]
fn the_standard_tick() {
    insta::assert_snapshot!(pretty(lifecycle::expand(quote!(
        pub struct Standard {}
    ))));
}

#[test]
fn a_tick_with_hooks() {
    insta::assert_snapshot!(pretty(lifecycle::expand(quote!(pub struct Campaign { hooks: [release, rules::spray] }))));
}

#[test]
fn a_specialised_tick_with_its_own_stage() {
    let declaration = quote! {
        struct Pond {
            hooks: [release],
            stages: [reproduction, predation, survival, aging],
            scenario: "src/snapshots/pond.toml",
        }
    };
    insta::assert_snapshot!(pretty(lifecycle::expand(declaration)));
}
