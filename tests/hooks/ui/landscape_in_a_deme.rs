use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Landscape) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
