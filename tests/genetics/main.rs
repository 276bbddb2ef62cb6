//! Inheritance and fitness, against theory and against a plain second implementation. `docs/validation.md` lists the checks.

mod check;
mod cross;
mod drift;
mod examples;
mod harness;
mod messages;
mod properties;
mod reference;
mod rules;
#[path = "../support/mod.rs"]
mod support;
mod theory;
