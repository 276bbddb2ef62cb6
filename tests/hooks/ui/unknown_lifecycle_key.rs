use natal::prelude::*;

lifecycle! { struct Campaign { hoks: [] } }

fn main() {
    natal::cli::<Campaign>();
}
