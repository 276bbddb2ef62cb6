use natal::prelude::*;

#[derive(Default)]
struct Diary;

#[hook(event = "early")]
fn release(_: &mut Deme, #[state] _diary: &mut Diary) {}

lifecycle! { struct Campaign { hooks: [release] } }

fn main() {
    natal::cli::<Campaign>();
}
