natal::reactions! {
    struct Model {
        species A, B;
        reaction A => B, rate = 1.0;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
