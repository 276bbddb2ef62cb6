natal::reactions! {
    struct Model {
        parameters k;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
