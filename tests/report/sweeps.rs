//! The page of a sweep.

use serde_json::json;

use crate::browser::Browser;
use crate::support::Outcome;
use crate::{MARKUP, checks, report_of, results};

/// Each point is its keys' values, and its probability of elimination or `None` if it failed.
fn sweep(design: &str, keys: &[&str], points: &[(String, Option<f64>)]) -> Outcome {
    let manifest = json!({"format": 1, "version": "0.1.0", "engine": "population", "seed": 7, "fingerprint": "f",
        "scenario": {"run": {"ticks": 10}}, "keys": keys, "design": design, "points": points.len(), "replicates": 20});
    let mut table = format!(
        "point,{},replicates,error,p_elimination,p_elimination_low,p_elimination_high,median_elimination,mean_count_all\n",
        keys.join(",")
    );
    for (point, (values, chance)) in points.iter().enumerate() {
        table += &match chance {
            Some(chance) => format!("{point},{values},20,,{chance},{},1,,{}\n", chance / 2.0, 100 * point),
            None => format!("{point},{values},0,{MARKUP},,,,,\n"),
        };
    }
    report_of(&[("sweep.json", manifest.to_string()), ("points.csv", table)]).succeeded()
}

fn points<const N: usize>(points: [(&str, Option<f64>); N]) -> [(String, Option<f64>); N] {
    points.map(|(values, chance)| (values.to_owned(), chance))
}

#[test]
fn one_key_gives_a_curve_with_its_interval_and_failures() {
    let outcome = sweep("grid", &["size"], &points([("100", Some(0.5)), ("1", Some(0.1)), ("10", None)]));
    let sentence = "Across 3 points in size, the probability of elimination ranged from 10% to 50%; 1 point failed.";
    assert!(outcome.file("report.html").contains(sentence));
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&results(&outcome));
    let line = |first, last| [(1.0, Some(first)), (10.0, None), (100.0, Some(last))];
    let expected = [line(0.1, 0.5), line(0.05, 0.25), line(1.0, 1.0)];
    assert_eq!(checks::lines(&mut browser, "curves")["probability of elimination"], expected);
    assert_eq!(checks::survey(&mut browser, "curves", &[(10.0, -0.03)])[0].colour, [0xd5, 0x5e, 0, 255], "no cross");
    assert_eq!(browser.ask("reader.table('failures')"), json!([["2", "size = 10", MARKUP]]));
    browser.ask("reader.choose('main', 'Show', 'mean final population')");
    assert_eq!(checks::lines(&mut browser, "curves")["mean final population"], [line(100.0, 0.0)]);
    browser.ask("reader.choose('main', 'Show', 'median tick of elimination')");
    checks::widths(&mut browser);

    let outcome = sweep("grid", &["law"], &points([("logistic", Some(0.5)), (MARKUP, Some(0.25))]));
    browser.open(&results(&outcome));
    let tip = checks::survey(&mut browser, "curves", &[(1.0, 0.5)]).remove(0).tip;
    assert_eq!(tip, [&format!("law = {MARKUP}"), "probability of elimination: 25% (12.5% to 100%)"]);
}

#[test]
fn a_grid_gives_a_heat_map_of_any_two_keys() {
    let Some(mut browser) = Browser::start() else { return };
    let chance = |a: u8, b: u8, c: u8| f64::from(a + 4 * b + 12 * c) / 32.0;
    let cells: Vec<(u8, u8)> = (0..4).flat_map(|a| (0..3).map(move |b| (a, b))).collect();
    let places: Vec<(f64, f64)> = cells.iter().map(|&(a, b)| (a.into(), b.into())).collect();
    let slice = |c| cells.iter().map(|&(a, b)| Some(chance(a, b, c))).collect::<Vec<_>>();

    let mut flat: Vec<_> = cells.iter().map(|&(a, b)| (format!("{a},{b}"), Some(chance(a, b, 0)))).collect();
    flat[11].1 = None;
    browser.open(&results(&sweep("grid", &["a", "b"], &flat)));
    let sights = checks::survey(&mut browser, "heat", &places);
    checks::assert_shows(&sights[..11], &slice(0));
    assert_eq!((sights[0].colour, sights[11].colour), ([0x44, 0x01, 0x54, 255], [0xd5, 0x5e, 0, 255]));
    assert_eq!(sights[11].tip, ["Point 11", "a = 3", "b = 2", &format!("Failed: {MARKUP}")]);
    let curve: Vec<_> = (0..4).map(|a| (f64::from(a), Some(chance(a, 1, 0)))).collect();
    assert_eq!(checks::lines(&mut browser, "curves")["1"][0], curve);

    let layer = |c| cells.iter().map(move |&(a, b)| (format!("{c},{a},{b}"), Some(chance(a, b, c))));
    browser.open(&results(&sweep("grid", &["c", "a", "b"], &(0..2).flat_map(layer).collect::<Vec<_>>())));
    checks::assert_shows(&checks::survey(&mut browser, "heat", &places), &slice(0));
    browser.ask("reader.choose('main', 'c', '1'); reader.choose('main', 'Across', 'b')");
    let swapped: Vec<_> = places.iter().map(|&(a, b)| (b, a)).collect();
    checks::assert_shows(&checks::survey(&mut browser, "heat", &swapped), &slice(1));
    checks::widths(&mut browser);
}

#[test]
fn a_hypercube_gives_dots() {
    let Some(mut browser) = Browser::start() else { return };
    let design = points([("0.1,7,3", Some(0.9)), ("0.5,2,1", Some(0.2)), ("0.8,5,2", Some(0.4)), ("0.3,4,4", None)]);
    browser.open(&results(&sweep("hypercube", &["a", "b", "c"], &design)));
    let chances = [Some(0.9), Some(0.2), Some(0.4)];
    let sights = checks::survey(&mut browser, "plane", &[(0.1, 7.0), (0.5, 2.0), (0.8, 5.0), (0.3, 4.0)]);
    checks::assert_shows(&sights[..3], &chances);
    assert_eq!(sights[3].colour, [0xd5, 0x5e, 0, 255], "no cross");
    let sights = checks::survey(&mut browser, "margin-2", &[(3.0, 0.9), (1.0, 0.2), (2.0, 0.4)]);
    for (point, sight) in sights.iter().enumerate() {
        assert!(sight.colour[3] > 0 && sight.tip[0] == format!("Point {point}"), "{sight:?}");
    }
    checks::widths(&mut browser);
}

#[test]
fn a_sweep_of_one_point_or_of_failures_still_has_a_page() {
    let failed = sweep("table", &["a"], &points([("1", None), ("2", None)]));
    assert!(failed.file("report.html").contains("Every point of the sweep failed."));
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&results(&failed));
    assert_eq!(browser.ask("reader.table('failures').length"), 2);
    browser.open(&results(&sweep("grid", &["a", "b"], &points([("0,3", Some(0.5))]))));
    assert_eq!(checks::lines(&mut browser, "curves")["probability of elimination"][0], [(0.0, Some(0.5))]);
}
