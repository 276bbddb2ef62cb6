use natal::prelude::*;

#[hook(event = "early", priority = "high")]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
