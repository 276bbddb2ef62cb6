use natal::prelude::*;

#[hook(event = "early")]
fn release() {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
