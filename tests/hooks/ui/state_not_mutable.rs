use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme, #[state] _count: u32) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
