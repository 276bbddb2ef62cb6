use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme, _males: &Selection) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
