use natal::prelude::*;

#[hook(event = "early", when = "tick = 3")]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
