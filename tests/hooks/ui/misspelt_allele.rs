use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme, #[select(genotype = "WT|Drr")] _males: &Selection) {}

lifecycle! { struct Campaign { hooks: [release], scenario: "pond.toml" } }

fn main() {
    natal::cli::<Campaign>();
}
