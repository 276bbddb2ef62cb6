use natal::prelude::*;

#[hook(event = "early", when = "tik < 3")]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release], scenario: "pond.toml" } }

fn main() {
    natal::cli::<Campaign>();
}
