//! Parameters that follow an expression or a series.

use crate::{CAPPED, MODES, OVERLAPPING, Study, assert_all_close, study};

fn capacity(value: &str) -> Study {
    study(&CAPPED).set(&[&format!("competition.carrying_capacity={value}")])
}

fn series(keys: &str, table: &str) -> Study {
    capacity(&format!("{{ series = 'rain.csv', {keys} }}")).file("rain.csv", table)
}

#[track_caller]
fn assert_follows(study: &Study, expected: &[f64]) {
    let demes = study.after_a_tick().len();
    assert_all_close(&study.history(expected.len() / demes).concat(), expected, 1e-12);
}

#[test]
fn an_expression_is_worked_out_at_each_tick_after_those_that_it_reads() {
    let chained = capacity("'a + 1'").set(&["parameters={ a = '10 * z', z = 'tick ^ 2 + 1' }"]);
    assert_follows(&chained, &[11.0, 21.0, 51.0, 101.0]);
}

#[test]
fn a_series_steps_or_slopes_and_repeats_or_keeps_its_ends() {
    let table = "month,tick,rain\nMay,3,40\nMarch,1,20\n";
    assert_follows(&series("", table), &[20.0, 20.0, 20.0, 40.0, 40.0, 40.0, 40.0]);
    assert_follows(&series("interpolate = true", table), &[20.0, 20.0, 30.0, 40.0, 40.0, 40.0, 40.0]);
    assert_follows(&series("repeat = 4", table), &[40.0, 20.0, 20.0, 40.0, 40.0, 20.0, 20.0]);
    assert_follows(&series("repeat = 4, interpolate = true", table), &[30.0, 20.0, 30.0, 40.0, 30.0, 20.0, 30.0]);
    series("", table).set(&["run.ticks=20"]).warns("for a cycle, give `repeat`");
}

#[test]
fn a_series_for_each_deme_can_be_wide_long_or_by_zone() {
    let forms = [
        series("", "tick,B,A,C\n0,2,1,1\n1,4,3,3\n"),
        series("", "site,tick,rain\nA,0,1\nB,0,2\nC,0,1\nC,1,3\nB,1,4\nA,1,3\n"),
        series("column_by = 'zone'", "tick,wet,dry\n0,2,1\n1,4,3\n"),
    ];
    for form in forms {
        let sites = form.set(&["space.sites=sites.csv"]).file("sites.csv", "name,zone\nA,dry\nB,wet\nC,dry\n");
        assert_follows(&sites, &[1.0, 2.0, 1.0, 3.0, 4.0, 3.0]);
    }
    let numbered = series("default = 9", "deme,tick,rain\n1,0,2\n1,1,4\n").set(&["space.demes=2"]);
    assert_follows(&numbered, &[9.0, 2.0, 9.0, 4.0]);
}

#[test]
fn a_habitat_and_then_a_hook_take_the_place_of_an_expression() {
    let changes = [
        "space.demes=4",
        "parameters.base=10",
        "habitat=[{ deme = 1, competition.carrying_capacity = 5 }]",
        "hook.0={ event = 'first', op = 'set_param', deme = 2, when = 'tick == 1', param = 'carrying_capacity', value = 7 }",
        "hook.1={ event = 'first', op = 'set_param', deme = 3, when = 'tick == 1', param = 'base', value = 100 }",
    ];
    let expected = [[10.0, 5.0, 10.0, 10.0], [11.0, 5.0, 7.0, 101.0], [12.0, 5.0, 7.0, 102.0]];
    assert_follows(&capacity("'base + tick'").set(&changes), &expected.concat());
}

#[test]
fn every_key_as_an_expression_gives_what_its_number_does() {
    let base = capacity("500").set(&OVERLAPPING).set(&[
        "competition.law=beverton_holt",
        "competition.growth_rate=3",
        "reproduction.eggs_per_female=30",
        "initial.1={ genotype = 'Dr|Dr', count = [0, 20, 0, 30] }",
        "fitness=[{ affects = 'fecundity', genotype = 'Dr|Dr', value = 0.5 }]",
    ]);
    let keys = [
        "life.female_survival=#",
        "life.male_survival=[1, #, 0.5, #]",
        "reproduction.eggs_per_female=#",
        "reproduction.sex_ratio=#",
        "reproduction.sperm_displacement=#",
        "reproduction.female_mating=#",
        "reproduction.male_mating=[0, 0, 1, #]",
        "reproduction.laying=[0, 0, #, 1]",
        "reproduction.fertility=[0, 0, 1, #, #]",
        "competition.weights=[1, #]",
    ];
    for key in keys {
        let [number, expression] = ["0.7", "'0.7 + 0 * tick'"].map(|value| base.set(&[&key.replace('#', value)]));
        assert_all_close(&expression.history(8).concat(), &number.history(8).concat(), 1e-12);
        assert_ne!(number.history(8), base.history(8), "{key}");
    }
}

#[test]
fn survival_that_changes_is_drawn_with_the_chance_of_its_tick_and_site() {
    let cohort = study(&OVERLAPPING).file("sites.csv", "name,shade\nA,0.9\nB,0.5\n").set(&[
        MODES[1],
        "space.sites=sites.csv",
        "life.male_survival='shade - tick / 4'",
        "initial=[{ genotype = 'WT|WT', sex = 'male', count = 1e6 }]",
    ]);
    for (found, p) in cohort.history(2).concat().into_iter().zip([0.9, 0.5, 0.9 * 0.65, 0.5 * 0.25_f64]) {
        assert!((found - 1e6 * p).abs() < 4.5 * (1e6 * p * (1.0 - p)).sqrt(), "{found} for {p}");
    }
}

#[test]
fn a_longer_run_begins_as_a_shorter_one() {
    let seasons = series("repeat = 3", "tick,rain\n0,50\n2,90\n").set(&[MODES[1], "life.male_survival='0.9 ^ tick'"]);
    let seasons = seasons.set(&["release=[{ genotype = 'Dr|Dr', ratio = 0.3, every = 2 }]"]);
    assert_eq!(seasons.set(&["run.ticks=2"]).history(9), seasons.set(&["run.ticks=50"]).history(9));
}

#[test]
fn a_value_that_leaves_its_range_is_foreseen_and_ends_the_run() {
    let falling = capacity("'25 - 10 * tick'").set(&["run.ticks=9"]);
    falling.warns("gets to tick 3 will fail");
    let outcome = falling.command("run", &["--out", "out"]);
    let words = ["at tick 3", "`competition.carrying_capacity` must be 0 or more, found -5"];
    assert!(outcome.status == 1 && words.iter().all(|words| outcome.stderr.contains(words)), "{}", outcome.stderr);
}

#[test]
fn mistakes_are_placed() {
    capacity("'a'").set(&["parameters={ a = 'b', b = 'a + 1' }"]).is_refused(&["circle"]);
    capacity("'2 * carrying_capacity'").is_refused(&["made from itself"]);
    capacity("'ln(tick - 1)'").is_refused(&["at tick 0", "undefined"]);
    series("", "week,rain\n0,1\n").is_refused(&["rain.csv, line 1", "`tick`"]);
    series("", "tick,rain\n0,1\n0,2\n").is_refused(&["line 3", "also on line 2"]);
    series("", "tick,rain\n0,1\n900,-2\n").is_refused(&["line 3", "0 or more"]);
    series("", "tick,rain\n0,1\n1,\n").is_refused(&["line 3", "`default`"]);
    series("", "tick,rain,heat\n0,1,2\n").is_refused(&["give `column`"]);
    series("repeat = 52", "tick,rain\n0,1\n52,2\n").is_refused(&["line 3", "past one cycle"]);
    series("", "deme,tick,rain\n1,0,2\n").set(&["space.demes=2"]).is_refused(&["deme 0", "missing"]);
}
