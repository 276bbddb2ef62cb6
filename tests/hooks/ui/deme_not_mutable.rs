use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
