use natal::prelude::*;

#[stage]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
