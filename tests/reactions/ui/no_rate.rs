natal::reactions! {
    struct Model {
        species A, B;
        reaction A -> B;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
