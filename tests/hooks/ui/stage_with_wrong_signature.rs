use natal::prelude::*;

fn predation(_: &mut Deme, _: f64) {}

lifecycle! { struct Campaign { stages: [reproduction, predation, survival, aging] } }

fn main() {
    natal::cli::<Campaign>();
}
