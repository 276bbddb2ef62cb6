use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { stages: [reproduction, release, survival, aging] } }

fn main() {
    natal::cli::<Campaign>();
}
