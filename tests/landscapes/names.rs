//! Hooks that name sites.

use natal::prelude::*;

use crate::{Study, study, totals};

#[hook(event = "late", deme = ["Nsadzi", 0])]
fn stock(deme: &mut Deme, #[select(sex = "male", age = 0, genotype = "Dr|Dr")] males: &Selection) {
    deme.add(males, deme.name().map_or(0, str::len) as f64);
}

#[hook(event = "late", deme = "2")]
fn by_quoted_number(deme: &mut Deme, #[select(sex = "male", age = 0, genotype = "Dr|Dr")] males: &Selection) {
    deme.add(males, 1.0);
}

#[hook(event = "late", deme = 2)]
fn by_bare_number(_: &mut Deme) {}

#[hook(event = "landscape")]
fn survey(landscape: &mut Landscape, #[select(sex = "male", age = 1, genotype = "Dr|Dr")] males: &Selection) {
    assert_eq!((landscape.name(0), landscape.site("Atlantis")), (Some("Kome"), None));
    landscape.in_deme(landscape.site("Bugala").unwrap(), |deme| deme.add(males, 9.0));
}

lifecycle! { struct Named { hooks: [stock, survey] } }
lifecycle! { struct Specialised { hooks: [stock, survey], scenario: "tests/landscapes/islets.toml" } }
lifecycle! { struct Quoted { hooks: [by_quoted_number] } }
lifecycle! { struct Bare { hooks: [by_bare_number] } }

fn sites(names: &str) -> Study {
    study(&["space.sites=sites.csv"]).file("sites.csv", format!("name\n{}\n", names.replace(' ', "\n")))
}

fn after_a_tick<L: Lifecycle>(study: &Study) -> Vec<f64> {
    let mut simulation = study.with::<L>().unwrap();
    simulation.run().unwrap();
    totals(&simulation)
}

#[test]
fn a_compiled_hook_finds_its_sites_in_the_scenario_that_is_run() {
    for after_a_tick in [after_a_tick::<Named>, after_a_tick::<Specialised>] {
        assert_eq!(after_a_tick(&sites("Kome Bugala Nsadzi")), [4.0, 9.0, 6.0]);
        assert_eq!(after_a_tick(&sites("Kome Nsadzi Other Bugala")), [4.0, 6.0, 0.0, 9.0]);
    }
    let error = sites("Kome Bugala Nsazi").with::<Named>().err().unwrap().to_string();
    assert!(error.contains("`stock`") && error.contains("did you mean `Nsazi`"), "{error}");
}

#[test]
fn a_declared_hook_takes_names_among_numbers_and_ranges() {
    let hook = "hook=[{ event = 'late', op = 'add', genotype = 'Dr|Dr', age = 0, count = 1, deme = ['E', 0, '2..3'] }]";
    let five = sites("A B C D E").set(&[hook]);
    assert_eq!(five.after_a_tick(), [2.0, 0.0, 2.0, 0.0, 2.0]);
    five.set(&["hook.0.deme=F"]).is_refused(&["unknown site `F`"]);
    let failed = five.set(&["hook.0.count='0 / tick'", "hook.0.deme=D"]).start().run().unwrap_err();
    assert!(failed.to_string().contains("in site `D`"), "{failed}");
}

#[test]
fn a_number_that_is_also_a_name_is_never_misread() {
    let numbered = sites("1 2 3");
    assert_eq!(after_a_tick::<Quoted>(&numbered), [0.0, 1.0, 0.0]);
    assert_eq!(after_a_tick::<Quoted>(&study(&["space.demes=3"])), [0.0, 0.0, 1.0]);
    let error = numbered.with::<Bare>().err().unwrap().to_string();
    assert!(error.contains("a site is named 2"), "{error}");
    numbered.set(&["initial=[{ genotype = 'WT|WT', count = 1, deme = 2 }]"]).is_refused(&["a site is named 2"]);
}
