use natal::prelude::*;

lifecycle! { struct Campaign { stages: [reproduction, survival, survival, aging] } }

fn main() {
    natal::cli::<Campaign>();
}
