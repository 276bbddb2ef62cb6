use natal::prelude::*;

#[hook(event = "early", deme = 5..5)]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
