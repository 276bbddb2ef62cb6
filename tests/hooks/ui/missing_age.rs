use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme, #[select(age = 2)] _males: &Selection) {}

lifecycle! { struct Campaign { hooks: [release], scenario: "pond.toml" } }

fn main() {
    natal::cli::<Campaign>();
}
