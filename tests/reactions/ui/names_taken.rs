natal::reactions! {
    struct Model {
        species A, x;
        parameters A;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
