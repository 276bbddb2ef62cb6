use natal::prelude::*;

lifecycle! { struct Campaign { stages: [reproduction, survival, ageing] } }

fn main() {
    natal::cli::<Campaign>();
}
