//! The generated code, pretty-printed for review. After a change, run `INSTA_UPDATE=always cargo test` and read the diff.

use proc_macro2::TokenStream;
use quote::quote;

fn expanded(declaration: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(super::expand(declaration)).unwrap())
}

#[test]
fn a_small_network_with_functions() {
    insta::assert_snapshot!(expanded(quote! {
        pub struct Hunt {
            species Prey, Predator;
            parameters birth, attack;
            reaction Prey -> 2 Prey, rate = if x < 5.0 { birth } else { 0.0 };
            reaction 2 Prey -> Prey, rate = 0.01;
            reaction Prey + Predator -> 2 Predator, propensity = attack * Prey * Predator / (1.0 + Prey);
            on_birth Predator = endow;
            on_move Predator = rules::tire;
        }
    }));
}

#[test]
fn a_large_network_updates_only_what_is_affected() {
    let reactions = (1..=17).map(proc_macro2::Literal::u32_unsuffixed).map(|n| quote!(reaction -> #n A, rate = 1.0;));
    let code = expanded(quote!(struct Bursts { species A; #(#reactions)* }));
    insta::assert_snapshot!(code[code.find("    fn step_").unwrap()..code.find("    impl ").unwrap()]);
}
