natal::reactions! {
    struct Model {
        species A;
        parameters decay;
        reaction A ->, rate = decai;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
