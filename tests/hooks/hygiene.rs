//! Generated code works among names that shadow the prelude and its own, and with hooks from other modules.

#[allow(dead_code, non_snake_case)]
mod hostile {
    struct Option;
    struct Result;
    struct Known;
    struct Hooks;
    struct Scenario;
    const ORDER: () = ();
    fn Ok() {}
    fn Some() {}

    #[natal::hook(event = "first", when = "tick / eggs_per_female < 1")]
    pub fn deme(state: &mut natal::Deme, #[select(age = 1)] bound: &natal::Selection, #[state] result: &mut Outcome) {
        result.0 += state.count(bound);
        state.record("sum", result.0);
    }

    #[natal::state]
    #[derive(Default)]
    pub struct Outcome(f64);

    #[natal::hook(event = "late")]
    fn run_event(_: &mut natal::Deme) {}

    #[natal::stage(when = "tick == 0")]
    fn r#loop(_: &mut natal::Deme) {}

    natal::lifecycle! {
        pub struct Compiled {
            hooks: [deme, run_event],
            stages: [r#loop, reproduction, survival, aging],
            scenario: "examples/pond.toml",
        }
    }
}

use hostile::deme as imported;

natal::lifecycle! { struct ByImport { hooks: [imported] } }
natal::lifecycle! { struct ByPath { hooks: [crate::hygiene::hostile::deme] } }

#[test]
fn all_give_the_same_record() {
    let scenario = crate::pond(&["run.ticks=1"]);
    for mut simulation in [
        crate::finished::<hostile::Compiled>(&scenario),
        crate::finished::<ByImport>(&scenario),
        crate::finished::<ByPath>(&scenario),
    ] {
        assert_eq!(simulation.take_recorded()[0].value, 1000.0);
    }
}
