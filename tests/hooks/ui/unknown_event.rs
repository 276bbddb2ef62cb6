use natal::prelude::*;

#[hook(event = "erly")]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
