natal::reactions! {
    struct Model {
        species A;
        reactoin A ->, rate = 1.0;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
