use natal::prelude::*;

lifecycle! { struct Campaign { scenario: "lake.toml" } }

fn main() {
    natal::cli::<Campaign>();
}
