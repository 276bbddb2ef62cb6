use natal::prelude::*;

lifecycle! { struct Campaign { scenario: "wrong.toml" } }

fn main() {
    natal::cli::<Campaign>();
}
