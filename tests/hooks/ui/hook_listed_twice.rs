use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release, release] } }

fn main() {
    natal::cli::<Campaign>();
}
