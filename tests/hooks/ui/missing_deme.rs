use natal::prelude::*;

#[hook(event = "early", deme = [0, 12])]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release], scenario: "pond.toml" } }

fn main() {
    natal::cli::<Campaign>();
}
