use natal::prelude::*;

lifecycle! { struct Campaign { stages: [reproduction, aging] } }

fn main() {
    natal::cli::<Campaign>();
}
