//! `natal threshold` against theory. The search's own tests try it on many more curves.

use serde_json::Value;

use crate::support::repository;
use crate::{DECAY, Lab, RELEASE};

fn drive(name: &str) -> Lab {
    Lab::new(&std::fs::read_to_string(repository(&format!("examples/drives/{name}.toml"))).unwrap())
}

#[track_caller]
fn answer(lab: &Lab, flags: &str) -> Value {
    serde_json::from_str(&lab.ok(&format!("threshold s.toml --json {flags}")).stdout).unwrap()
}

#[track_caller]
fn bounds(answer: &Value) -> [f64; 3] {
    ["low", "threshold", "high"].map(|key| answer[key].as_f64().unwrap())
}

#[test]
fn underdominance_invades_above_two_thirds() {
    // With x' = (x²/2) / (x²/2 + (1 − x)²), the release must be twice the wild population.
    let lab = drive("underdominance_one_locus");
    let rising = answer(&lab, "--set run.ticks=100 --vary initial.1.count=100:9000 --outcome loss_WT");
    let [low, threshold, high] = bounds(&rising);
    assert!(low <= 3000.0 && 3000.0 <= high && high - low < 0.009 && threshold == high, "{rising}");
    let falling = answer(&lab, "--set run.ticks=100 --vary initial.0.count=10:1e5,log --outcome loss_WT --tolerance 1");
    let [low, threshold, high] = bounds(&falling);
    assert!(low <= 1750.0 && 1750.0 <= high && (0.3..=1.0).contains(&(high - low)) && threshold == low, "{falling}");
    assert_eq!([&rising["direction"], &falling["direction"]], ["rising", "falling"]);
}

#[test]
fn sterile_males_eliminate_above_a_quarter_of_the_surplus() {
    // Under Beverton–Holt growth the critical ratio to the 5,000 wild males is (R − 1) / 4, and R is 6.
    let found = answer(&drive("sterile_males"), "--set run.ticks=2000 --vary hook.0.count=0:2e4 --outcome elimination");
    assert!((bounds(&found)[1] - 6250.0).abs() < 0.5, "{found}");
}

#[test]
fn a_whole_key_of_a_deterministic_model_is_exact() {
    // 200 individuals double at each tick, and 200 × 2¹³ is the first past a million.
    let lab = Lab::new(RELEASE);
    let doubling = "--set run.sampling=deterministic --set competition={law='none'} --set hook=[] \
                    --set reproduction.eggs_per_female=4 --set outcome.0={name='big',group='all'} --outcome big";
    let rising = answer(&lab, &format!("{doubling} --set outcome.0.above=1e6 --vary run.ticks=1:100"));
    assert_eq!(bounds(&rising), [13.0; 3]);
    let said = lab.ok(&format!("threshold s.toml {doubling} --set outcome.0.below=1e6 --vary run.ticks=1:100,log"));
    assert!(
        said.stdout.starts_with("\"big\" is reached where run.ticks is 12 or less.\nThat is exact"),
        "{}",
        said.stdout
    );
}

#[test]
fn the_interval_of_a_stochastic_model_covers_the_threshold() {
    // (1 − e^−k)⁵ = 0.9
    let (lab, truth) = (Lab::new(DECAY), -(1.0 - 0.9_f64.powf(0.2)).ln());
    let search =
        |seed| answer(&lab, &format!("--vary parameters.k=0.5:12 --outcome loss_A --probability 0.9 --seed {seed}"));
    let all: Vec<[f64; 3]> = (0..40).map(|seed| bounds(&search(seed))).collect();
    // At a true rate of 5%, more than six misses in 40 have a chance of 0.3%.
    assert!(all.iter().filter(|[low, _, high]| truth < *low || *high < truth).count() <= 6, "{all:?}");
    // One value's runs alone give k a standard error of 0.22.
    let mean = |of: fn(&[f64; 3]) -> f64| all.iter().map(of).sum::<f64>() / 40.0;
    assert!((mean(|found| found[1]) - truth).abs() < 4.5 * 0.22 / 40_f64.sqrt(), "{all:?}");
    assert!(mean(|[low, _, high]| high - low) < 8.0 * 0.22, "{all:?}");
}

#[test]
fn a_whole_key_of_a_stochastic_model_may_fall_and_threads_change_nothing() {
    // The chance that all of n are gone is 0.865ⁿ: 0.559 for four and 0.483 for five.
    let (lab, flags) = (Lab::new(DECAY), "--vary place.0.count=1:60 --outcome loss_A --replicates 20000");
    let flags = format!("--set species.0.initial=0 --set place.0={{species='A',row=0,col=0}} {flags}");
    let found = answer(&lab, &format!("{flags} --threads 3"));
    assert_eq!(bounds(&found), [4.0; 3], "{found}");
    assert_eq!(found, answer(&lab, &format!("{flags} --threads 1")));
}

#[test]
fn an_end_too_near_the_threshold_leaves_the_interval_open() {
    // The probability at k = 2.2 is 0.556, which 200 runs mostly put above a half, and seldom show to be.
    let lab = Lab::new(DECAY);
    let all = (0..10)
        .map(|seed| lab.natal(&format!("threshold s.toml --vary parameters.k=0.1:2.2 --outcome loss_A --seed {seed}")));
    let open = all.filter(|said| said.stdout.contains("to above the range") && said.stderr.contains("widen the range"));
    assert!(open.count() >= 5);
}

#[test]
fn a_range_that_misses_the_target_and_other_mistakes_are_told() {
    let lab = Lab::new(DECAY);
    let cases = [
        ("parameters.k=0.001:0.01", "reached in 0 of 200 runs at 0.001 (probability 0 to 0.019) and in 0 of 200"),
        ("parameters.k=0.1:0.2", "does not bracket the threshold"),
        ("parameters.k=20:30", "0.5 is met at both ends"),
        ("parameters.k=1,2", "expected the ends of the range"),
        ("parameters.k=1:9,n=5", "expected the ends of the range"),
        ("parameters.k=1:9 --probability 90", "between 0 and 1"),
        ("parameters.k=1:9 --probability 0.99 --replicates 50", "too few"),
        ("parameters.k=1:9 --probability 1e-30", "past the limit"),
        ("parameters.k=1:9 --tolerance 0", "above 0"),
        ("run.seed=1:9", "cannot be varied"),
        ("run.until=-1:9", "must be 0 or more"),
    ];
    for (flags, message) in cases {
        lab.refuses(&format!("threshold s.toml --outcome loss_A --vary {flags}"), message);
    }
    lab.refuses("threshold s.toml --vary parameters.k=1:9 --outcome loss_a", "did you mean `loss_A`?");
    let flags = "--vary hook.0.count=0:100 --outcome elimination";
    drive("sterile_males").refuses(&format!("threshold s.toml {flags}"), "reached at neither 0 nor 100");

    let growing = "--set reaction.0.equation=A->2A --set run.max_population=500 --vary parameters.k=0.1:30";
    let said = lab.natal(&format!("threshold s.toml {growing} --outcome loss_A"));
    assert!(said.status == 1 && said.stderr.contains("error: at parameters.k=30, seed "), "{}", said.stderr);
}
