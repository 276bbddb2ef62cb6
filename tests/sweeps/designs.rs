//! Which points a sweep has.

use crate::{Lab, RELEASE, number};

#[test]
fn a_grid_has_clean_decimals_whole_numbers_and_its_last_key_fastest() {
    let lab = Lab::new(RELEASE);
    lab.ok("sweep s.toml --vary run.ticks=0:10,n=4 --vary inheritance.0.rate=0.1:0.3,step=0.1 --out out");
    assert_eq!(lab.column("out/points.csv", "run.ticks"), ["0", "3", "7", "10"].map(|ticks| [ticks; 3]).concat());
    assert_eq!(lab.column("out/points.csv", "inheritance.0.rate"), ["0.1", "0.2", "0.3"].repeat(4));
    assert_eq!(lab.column("out/runs.csv", "tick"), lab.column("out/runs.csv", "run.ticks"));

    lab.ok("sweep s.toml --vary inheritance.0.rate=0:1,n=3 --vary competition.law=logistic,'fixed' --out words");
    assert_eq!(lab.column("words/points.csv", "inheritance.0.rate"), ["0", "0", "0.5", "0.5", "1", "1"]);
    assert_eq!(lab.column("words/points.csv", "competition.law"), ["logistic", "fixed"].repeat(3));
}

#[test]
fn a_hypercube_has_one_point_in_each_stratum_of_each_key() {
    let lab = Lab::new(RELEASE);
    let command = "sweep s.toml --hypercube 40 --vary inheritance.0.rate=0.2:1 --vary hook.0.count=0.1:1000,log \
                   --vary run.ticks=1:4 --vary competition.law=logistic,beverton_holt";
    lab.ok(&format!("{command} --out out"));
    let points = lab.rows("out/points.csv");
    let strata = |key: &str, share: fn(f64) -> f64| -> Vec<usize> {
        points.iter().map(|point| (40.0 * share(number(point, key))) as usize).collect()
    };
    let [rates, counts] = [
        strata("inheritance.0.rate", |rate| (rate - 0.2) / 0.8),
        strata("hook.0.count", |count| (count.log10() + 1.0) / 4.0),
    ];
    // Spearman's correlation of independent orders has a standard error of 1/√39.
    let squares: usize = rates.iter().zip(&counts).map(|(a, b)| a.abs_diff(*b).pow(2)).sum();
    assert!((1.0 - 6.0 * squares as f64 / (40.0 * 1599.0)).abs() < 4.0 / 39_f64.sqrt());
    for mut strata in [rates, counts] {
        strata.sort_unstable();
        assert_eq!(strata, (0..40).collect::<Vec<_>>());
    }
    let times = |key: &str, value: &str| points.iter().filter(|point| point[key] == value).count();
    assert_eq!(["1", "2", "3", "4"].map(|ticks| times("run.ticks", ticks)), [10; 4]);
    assert_eq!(times("competition.law", "logistic"), 20);
    assert!(points.iter().all(|point| point["inheritance.0.rate"].len() <= 7));

    lab.ok(&format!("{command} --out again"));
    lab.assert_same("out", "again");
    lab.ok(&format!("{command} --out other --seed 6"));
    assert_ne!(lab.column("other/points.csv", "run.ticks"), lab.column("out/points.csv", "run.ticks"));
}

#[test]
fn a_table_gives_its_rows_as_a_spreadsheet_saves_them_and_crosses_with_a_list() {
    let lab = Lab::new(RELEASE);
    let rows =
        "\u{feff}inheritance.0.rate;initial.0.count;migration.adjust_on_edge\r\n0,25;[0, 7];TRUE\r\n1;9;false\r\n";
    lab.write("rows.csv", rows);
    lab.ok("sweep s.toml --table rows.csv --vary run.ticks=0,1 --set space={grid='square',rows=1,cols=2} \
            --set migration={rate=0.1,kernel={size=3,sigma=1}} --out out");
    assert_eq!(lab.column("out/points.csv", "inheritance.0.rate"), ["0.25", "0.25", "1", "1"]);
    assert_eq!(lab.column("out/points.csv", "migration.adjust_on_edge"), ["true", "true", "false", "false"]);
    let totals = lab.column("out/points.csv", "mean_count_all");
    assert_eq!([&totals[0], &totals[2]], ["28", "36"]);
}

#[test]
fn a_hypercube_with_a_point_for_each_value_misses_none() {
    let lab = Lab::new(RELEASE);
    for seed in 0..5 {
        let vary = "--vary hook.0.count=1,2,3,4,5 --vary run.ticks=1:5 --hypercube 6";
        lab.ok(&format!("sweep s.toml {vary} --seed {seed} --out out --overwrite --no-report"));
        let points = lab.rows("out/points.csv");
        for key in ["hook.0.count", "run.ticks"] {
            assert!((1..=5).all(|value| points.iter().any(|point| point[key] == value.to_string())), "{points:?}");
        }
    }
}
