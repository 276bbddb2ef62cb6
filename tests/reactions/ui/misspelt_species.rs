natal::reactions! {
    struct Model {
        species Prey;
        reaction Prey -> 2 Pray, rate = 1.0;
    }
}

fn main() {
    natal::reactions::cli::<Model>();
}
