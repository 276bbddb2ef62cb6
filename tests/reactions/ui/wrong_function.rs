natal::reactions! {
    struct Model {
        species A;
        on_birth A = endow;
    }
}

fn endow(_: f64) {}

fn main() {
    natal::reactions::cli::<Model>();
}
