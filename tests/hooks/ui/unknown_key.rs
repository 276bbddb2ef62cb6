use natal::prelude::*;

#[hook(event = "early", priorty = 1)]
fn release(_: &mut Deme) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
