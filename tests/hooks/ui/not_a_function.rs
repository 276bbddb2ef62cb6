use natal::prelude::*;

#[hook(event = "early")]
pub struct Release;

fn main() {}
