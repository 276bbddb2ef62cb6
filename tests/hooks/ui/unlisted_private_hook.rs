#![deny(dead_code)]

use natal::prelude::*;

#[hook(event = "early")]
fn release(_: &mut Deme) {}

fn main() {}
