use natal::prelude::*;

#[hook(event = "early", deme = 1, deme = 2)]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
