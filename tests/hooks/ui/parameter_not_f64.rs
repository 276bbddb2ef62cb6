use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme, #[param] _size: u32) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
