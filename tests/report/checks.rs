//! Compares what the browser draws with the tables of the folder.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::{Row, number, table};

/// Every row of `summary.csv` is drawn, with its bands if there are several replicates, and nothing else is.
pub fn charts(browser: &mut Browser, folder: &Path, clock: &str) {
    let summary = table(folder, "summary.csv");
    let has_bands = summary.iter().any(|row| number(row, "replicates") > Some(1.0));
    let columns = if has_bands { &["mean", "q05", "q95", "q25", "q75"][..] } else { &["mean"] };
    for (measure, figure) in [("count", "count"), ("frequency", "frequency"), ("carriers", "frequency")] {
        let mut expected = BTreeMap::new();
        for row in summary.iter().filter(|row| row["measure"] == measure) {
            let name = row["name"].trim_start_matches('\'').to_owned();
            let lines = expected.entry(name).or_insert_with(|| vec![Vec::new(); columns.len()]);
            for (line, column) in lines.iter_mut().zip(columns) {
                line.push((number(row, clock).unwrap(), number(row, column)));
            }
        }
        if expected.is_empty() {
            assert_eq!(browser.ask(&format!("reader.find('#{figure}')")), Value::Null);
            continue;
        }
        if measure == "carriers" {
            browser.ask("reader.choose('#frequency', 'Show', 'carriers')");
        }
        assert_eq!(lines(browser, figure), expected, "{measure}");
    }
}

pub type Lines = BTreeMap<String, Vec<Vec<(f64, Option<f64>)>>>;

pub fn lines(browser: &mut Browser, figure: &str) -> Lines {
    serde_json::from_value(browser.ask(&format!("reader.lines('{figure}')"))).unwrap()
}

/// What is seen at one place of a plot.
#[derive(Debug, serde::Deserialize)]
pub struct Sight {
    pub colour: [u8; 4],
    pub tip: Vec<String>,
}

pub fn survey(browser: &mut Browser, figure: &str, places: &[(f64, f64)]) -> Vec<Sight> {
    serde_json::from_value(browser.ask(&format!("reader.survey('{figure}', {})", json!(places)))).unwrap()
}

/// The tips give the values to four figures, and a greater value is never darker.
#[track_caller]
pub fn assert_shows(sights: &[Sight], values: &[Option<f64>]) {
    let mut shades = Vec::new();
    for (sight, value) in sights.iter().zip(values) {
        let told = sight.tip.last().expect("a tip").rsplit(": ").next().unwrap();
        assert_eq!(sight.colour[3], 255, "nothing is drawn at {sight:?}");
        let Some(value) = *value else {
            assert_eq!(told, "no value");
            continue;
        };
        let told = told.split(' ').next().unwrap().replace([',', '>'], "");
        let told = told.strip_suffix('%').map_or_else(|| told.parse(), |share| share.parse().map(|x: f64| x / 100.0));
        assert!((told.unwrap() - value).abs() <= 5.1e-4 * value, "{sight:?} for {value}");
        // The green of viridis rises from one end to the other.
        shades.push((value, sight.colour[1]));
    }
    shades.sort_by(|one, other| one.0.total_cmp(&other.0));
    assert!(shades.is_sorted_by_key(|(_, green)| green), "{shades:?}");
}

/// Each layer of each frame shows the values of `map.csv`, at the place that `position` gives for their row.
pub fn map(browser: &mut Browser, folder: &Path, clock: &str, position: impl Fn(&Row) -> (f64, f64)) {
    let rows = table(folder, "map.csv");
    let header = csv::Reader::from_path(folder.join("map.csv")).unwrap().headers().unwrap().clone();
    let frames: Vec<&[Row]> = rows.chunk_by(|one, next| one[clock] == next[clock]).collect();
    assert_eq!(browser.ask("reader.find('#map [type=range]').max"), (frames.len() - 1).to_string());
    let places: Vec<_> = frames[0].iter().map(position).collect();
    let mut has_changed = false;
    for (layer, column) in header.iter().filter(|column| column.contains(':')).enumerate() {
        browser.ask(&format!("reader.choose('#map', 'Show', {layer})"));
        let mut pictures = Vec::new();
        for (at, frame) in frames.iter().enumerate() {
            browser.ask(&format!("reader.slide({at})"));
            let sights = survey(browser, "map", &places);
            assert_shows(&sights, &frame.iter().map(|row| number(row, column)).collect::<Vec<_>>());
            assert_eq!(
                browser.ask("reader.text('#map output')"),
                format!("{clock} {}", number(&frame[0], clock).unwrap())
            );
            pictures.push(sights.iter().map(|sight| sight.colour).collect::<Vec<_>>());
        }
        has_changed |= pictures.first() != pictures.last();
    }
    assert!(has_changed, "the slider does not change the map");
}

pub fn on_squares(row: &Row) -> (f64, f64) {
    (number(row, "col").unwrap(), number(row, "row").unwrap())
}

/// All six neighbours are at a distance of 1.
pub fn on_hexagons(row: &Row) -> (f64, f64) {
    let (col, row) = on_squares(row);
    (col + row / 2.0, row * 0.75_f64.sqrt())
}

pub fn widths(browser: &mut Browser) {
    for width in [1400, 360] {
        browser.set_width(width);
        assert_eq!(browser.ask("reader.fits()"), true, "at {width} pixels");
    }
}
