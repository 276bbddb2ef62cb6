//! Folders written here, so that every number is known and any file can be missing or damaged.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::{MARKUP, checks, number, report_of, results, table};

const SUMMARY: &str = "tick,measure,name,running,replicates,mean,sd,q05,q25,q50,q75,q95
0,count,all,4,4,1000,0,1000,1000,1000,1000,1000
0,frequency,NAME,4,4,0.1,0,0.1,0.1,0.1,0.1,0.1
0,carriers,NAME,4,4,0.2,0,0.2,0.2,0.2,0.2,0.2
5,count,all,4,4,400,90,300,350,410,450,500
5,frequency,NAME,4,0,,,,,,,
5,carriers,NAME,4,0,,,,,,,
10,count,all,1,4,25,50,0,0,0,25,85
10,frequency,NAME,1,1,0.9,,0.9,0.9,0.9,0.9,0.9
10,carriers,NAME,1,1,1,,1,1,1,1,1
";
const PROBABILITIES: &str =
    "outcome,replicates,reached,probability,low,high,median_tick\nelimination,4,3,0.75,0.3006,0.9544,7\n";
const OUTCOMES: &str = "replicate,outcome,reached,tick
0,elimination,true,9\n1,elimination,false,\n2,elimination,true,7\n3,elimination,true,7\n";
const SITES_MAP: &str =
    "tick,deme,count:all,frequency:NAME\n0,0,500,0.2\n0,1,300,0\n0,2,200,0\n10,0,0,\n10,1,12.5,1\n10,2,90,0.8\n";
const DEMES: &str = "deme,site,longitude,latitude\n0,NAME,32.1,-0.4\n1,'=A1,32.3,-0.3\n2,Kisu,32.2,-0.1\n";

fn manifest(map: Value) -> Value {
    json!({"format": 1, "version": "0.1.0", "engine": "population", "seed": u64::MAX, "fingerprint": "f", "map": map,
        "scenario": {"name": MARKUP, "run": {"ticks": 10, "replicates": 4}}, "replicates": [], "status": "finished"})
}

fn villages() -> Vec<(&'static str, String)> {
    let manifest = manifest(json!({"shape": "sites"})).to_string();
    let files = [
        ("run.json", &*manifest),
        ("summary.csv", SUMMARY),
        ("probabilities.csv", PROBABILITIES),
        ("outcomes.csv", OUTCOMES),
        ("map.csv", SITES_MAP),
        ("demes.csv", DEMES),
    ];
    files.map(|(name, text)| (name, text.replace("NAME", MARKUP))).into()
}

fn edited(file: &str, old: &str, new: &str) -> Vec<(&'static str, String)> {
    let edit = |(name, text): (_, String)| (name, if name == file { text.replacen(old, new, 1) } else { text });
    villages().into_iter().map(edit).collect()
}

#[test]
fn the_page_shows_the_tables_and_keeps_text_as_text() {
    let outcome = report_of(&villages()).succeeded();
    let (folder, Some(mut browser)) = (results(&outcome), Browser::start()) else { return };
    browser.open(&folder);
    checks::charts(&mut browser, &folder, "tick");
    let demes = table(&folder, "demes.csv");
    let place = |deme: usize| (number(&demes[deme], "longitude").unwrap(), number(&demes[deme], "latitude").unwrap());
    checks::map(&mut browser, &folder, "tick", |row| place(row["deme"].parse().unwrap()));
    let names: Vec<_> =
        checks::survey(&mut browser, "map", &[0, 1].map(place)).into_iter().map(|one| one.tip).collect();
    assert_eq!([&names[0][0], &names[1][0]], [MARKUP, "=A1"]);

    assert_eq!(browser.ask("[document.title, reader.text('h1')]"), json!([MARKUP, MARKUP]));
    assert_eq!(browser.ask("[document.images.length, document.scripts.length]"), json!([0, 2]));
    assert!(browser.ask("reader.text('#scenario')").as_str().unwrap().contains(MARKUP));
    assert_eq!(browser.ask("reader.text('#seed')"), u64::MAX.to_string());
    let sentence = "Across 4 replicates of 10 ticks, the population was eliminated in 3 of them (typically at tick 7)";
    assert!(browser.ask("reader.text('#sentence')").as_str().unwrap().starts_with(sentence));
    assert_eq!(
        browser.ask("reader.table('outcomes')"),
        json!([["elimination", "3 of 4", "75%", "30.1% to 95.4%", "7"]])
    );
    let steps = [(0.0, 0.0), (7.0, 0.5), (9.0, 0.75), (10.0, 0.75)].map(|(tick, share)| (tick, Some(share)));
    assert_eq!(checks::lines(&mut browser, "timing")["elimination"], [steps]);
    checks::widths(&mut browser);
}

#[test]
fn the_controls_work() {
    let outcome = report_of(&villages()).succeeded();
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&results(&outcome));
    let tip = checks::survey(&mut browser, "count", &[(9.0, 500.0)]).remove(0).tip;
    assert_eq!(tip, ["Tick 10", "all: 25 (0 to 85)", "1 of 4 replicates still run"]);
    browser.ask("reader.choose('#count', 'Line', 'median'); reader.find('#count [type=checkbox]').click()");
    let medians = [(0.0, Some(1000.0)), (5.0, Some(410.0)), (10.0, Some(0.0))];
    assert_eq!(checks::lines(&mut browser, "count")["all"][0], medians);
    let decades = "[10, 100, 1000].map((count) => reader.find('#count').plot.valToPos(count, 'y'))";
    let [low, middle, high]: [f64; 3] = serde_json::from_value(browser.ask(decades)).unwrap();
    assert!(low > high && (low + high - 2.0 * middle).abs() < 1e-6, "the scale is not logarithmic");

    let play = "(async () => {
        const [button, seen] = [reader.find('.player button'), new Set()];
        button.click();
        do { seen.add(reader.text('#map output')); await reader.settled(); } while (button.textContent === 'Pause');
        return [...seen.add(reader.text('#map output'))];
    })()";
    assert_eq!(browser.ask(play), json!(["tick 0", "tick 10"]));

    browser.ask("reader.find('#count .save').click()");
    let picture = browser.downloaded("population.png");
    assert!(picture.starts_with(b"\x89PNG"));
    assert!(u32::from_be_bytes(picture[16..20].try_into().unwrap()) > 1000, "the picture is not at double size");
}

#[test]
fn a_grid_may_have_blocks_and_holes() {
    let Some(mut browser) = Browser::start() else { return };
    let map = "tick,row,col,count:all\n0,0,0,1\n0,0,4,2\n0,2,2,3\n0,2,4,4\n10,0,0,9\n10,0,4,7\n10,2,2,0\n10,2,4,5\n";
    for (shape, position) in [("square", checks::on_squares as fn(&_) -> _), ("hex", checks::on_hexagons)] {
        let mut files = villages();
        files.push(("run.json", manifest(json!({"shape": shape, "rows": 3, "cols": 5, "block": 2})).to_string()));
        files.push(("map.csv", map.to_owned()));
        let outcome = report_of(&files).succeeded();
        browser.open(&results(&outcome));
        checks::map(&mut browser, &results(&outcome), "tick", position);
        let sights = checks::survey(&mut browser, "map", &[(2.0, 0.0), (4.0, 0.0)]);
        assert_eq!((sights[0].colour[3], sights[0].tip.len()), (0, 0), "the hole is not empty");
        assert_eq!(sights[1].tip[0], "Rows 0 to 1, column 4");
    }
}

#[test]
fn a_long_series_is_thinned_but_keeps_its_peak() {
    let count = |tick| if tick == 12_345 { 9_999 } else { 100 + tick % 7 };
    let rows: String = (0..20_000).map(|tick| format!("{tick},count,all,1,1,{},,,,,,\n", count(tick))).collect();
    let mut files = villages();
    files.push(("summary.csv", format!("{}\n{rows}", SUMMARY.lines().next().unwrap())));
    let outcome = report_of(&files).succeeded();
    assert!(outcome.file("report.html").len() < 200_000);
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&results(&outcome));
    let line = &checks::lines(&mut browser, "count")["all"][0];
    assert!(line.iter().all(|&(tick, value)| value == Some(f64::from(count(tick as u32)))));
    assert!([0.0, 12_345.0, 19_999.0].iter().all(|tick| line.iter().any(|point| point.0 == *tick)));
}

#[test]
fn a_killed_run_shows_its_whole_records() {
    let counts =
        "replicate,tick,sex,count\n0,0,female,5\n0,0,male,6\n0,1,female,7\n0,1,male,8\n0,2,female,9\n0,2,male,1";
    let mut files = edited("run.json", "finished", "unfinished");
    files.push(("counts.csv", counts.to_owned()));
    let outcome = report_of(&files).succeeded();
    assert!(outcome.file("report.html").contains("The run has not finished; its records go as far as tick 1."));
    let Some(mut browser) = Browser::start() else { return };
    browser.open(&results(&outcome));
    assert_eq!(checks::lines(&mut browser, "count")["all"], [[(0.0, Some(11.0)), (1.0, Some(15.0))]]);
}

#[test]
fn a_missing_table_is_named_on_the_page() {
    let mut browser = Browser::start();
    for missing in ["summary.csv", "probabilities.csv", "map.csv", "demes.csv"] {
        let files: Vec<_> = villages().into_iter().filter(|(name, _)| *name != missing).collect();
        let outcome = report_of(&files).succeeded();
        assert!(outcome.file("report.html").contains(&format!("<code>{missing}</code> is missing")));
        if let Some(browser) = &mut browser {
            browser.open(&results(&outcome));
            checks::widths(browser);
        }
    }
}

#[test]
fn a_damaged_folder_is_refused_by_file_and_line() {
    for (files, message) in [
        (Vec::new(), "out has no run.json or sweep.json"),
        (edited("run.json", "\"format\":1", "\"format\":99"), "run.json has format 99"),
        (edited("run.json", "}", ""), "run.json, line 1"),
        (edited("summary.csv", "400", "NaN"), "summary.csv, line 5: `mean` is \"NaN\""),
        (edited("summary.csv", "q95", "x"), "summary.csv, line 1: there is no column `q95`"),
        (edited("probabilities.csv", "0.75", "75"), "probabilities.csv, line 2: `probability`"),
        (edited("outcomes.csv", "true", "yes"), "outcomes.csv, line 2: `reached`"),
        (edited("map.csv", "10,2,90,0.8\n", ""), "ends in the middle of a snapshot"),
        (edited("map.csv", "12.5", "</script>"), "map.csv, line 6: `count:all`"),
        (edited("demes.csv", "2,Kisu", "7,Kisu"), "without deme 2"),
    ] {
        let outcome = report_of(&files);
        assert!(outcome.status == 2 && outcome.stderr.contains(message), "{message}: {}", outcome.stderr);
        assert!(!results(&outcome).join("report.html").exists());
    }
}
