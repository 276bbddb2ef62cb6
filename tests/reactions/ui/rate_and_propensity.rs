natal::reactions! {
    struct Model {
        species A;
        reaction A ->, rate = 1.0, propensity = A;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
