//! Sites from a table, and dispersal by the distances between them.

use std::f64::consts::PI;

use crate::{CAPPED, MODES, OVERLAPPING, Study, assert_all_close, study};

/// 1, 2, 5 and 20 km from the first.
const PLANE: &str = "name,x,y\nHome,0,0\nNear,1,0\nMid,0,-2\nFar,3,4\nOut,20,0\n";

/// Half of 1,000 leave the first site.
fn leaving(sites: &str, curve: &str) -> Study {
    let start = "initial=[{ genotype = 'WT|WT', count = 500, deme = 0 }]";
    study(&["space.sites=sites.csv", "migration.rate=0.5", start, &format!("migration.dispersal={{ {curve} }}")])
        .file("sites.csv", sites)
}

fn on_plane(curve: &str) -> Study {
    leaving(PLANE, &format!("{curve}, cutoff = 5, unit = 'km'")).set(&["space.unit=km"])
}

fn shared(weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    [500.0].into_iter().chain(weights.iter().map(|weight| 500.0 * weight / total)).collect()
}

#[test]
fn each_curve_shares_the_migrants_among_the_sites_up_to_the_cutoff() {
    let check = |curve: &str, weight: fn(f64) -> f64| {
        let expected = shared(&[weight(1.0), weight(2.0), weight(5.0), 0.0]);
        assert_all_close(&on_plane(curve).after_a_tick(), &expected, 1e-12);
    };
    check("kind = 'exponential', scale = 2", |d| (-d / 2.0).exp());
    check("kind = 'gaussian', sigma = 3", |d| (-d * d / 18.0).exp());
    check("kind = 'log-normal', median = 2, shape = 0.5", |d| (-(d / 2.0).ln().powi(2) / 0.5).exp() / d);
    check("kind = 'gamma', scale = 1.5, shape = 3", |d| d * d * (-d / 1.5).exp());
    // All the weights of so narrow a curve underflow.
    let narrow = on_plane("kind = 'gaussian', sigma = 0.001");
    assert_eq!(narrow.after_a_tick(), [500.0, 500.0, 0.0, 0.0, 0.0]);
}

#[test]
fn the_centre_is_a_weight_for_staying() {
    let weights = [0.0, 1.0, 2.0, 5.0].map(|d: f64| (-d).exp());
    let found = on_plane("kind = 'exponential', scale = 1").set(&["migration.include_center=true"]).after_a_tick();
    assert_all_close(&found[..1], &[500.0 + 500.0 / weights.iter().sum::<f64>()], 1e-12);
}

#[test]
fn distances_on_the_globe_are_great_circles_even_over_the_date_line_and_the_pole() {
    let haversine = |[a, b]: [[f64; 2]; 2]| {
        let half = |angle: f64| (angle * PI / 360.0).sin().powi(2);
        let cosines = a[1].to_radians().cos() * b[1].to_radians().cos();
        2.0 * 6371.0088 * (half(a[1] - b[1]) + cosines * half(a[0] - b[0])).sqrt().asin()
    };
    for places in [[[179.99, -17.0], [-179.98, -17.01], [179.9, -17.0]], [[0.0, 89.99], [180.0, 89.98], [90.0, 89.9]]] {
        let rows: Vec<_> = places.iter().zip(0..).map(|([lon, lat], site)| format!("s{site},{lat},{lon}")).collect();
        let sites = format!("Site,Lat,Lon\n{}", rows.join("\n"));
        let found = leaving(&sites, "kind = 'exponential', scale = 4, cutoff = 30, unit = 'km'").after_a_tick();
        let weights = [1, 2].map(|site| (-haversine([places[0], places[site]]) / 4.0).exp());
        assert_all_close(&found, &shared(&weights), 1e-6);
    }
}

/// Whole metres, scattered by a fixed rule over a square.
fn scattered(count: u64, side: u64) -> Vec<[f64; 2]> {
    (1..=count).map(|site| [site * site * 7919 % side, site * 104_729 % (side - 3)].map(|along| along as f64)).collect()
}

fn table(places: &[[f64; 2]], metres: f64) -> String {
    let rows = places.iter().zip(0..).map(|([x, y], site)| format!("s{site},{},{}\n", x / metres, y / metres));
    format!("name,x,y\n{}", rows.collect::<String>())
}

#[test]
fn the_search_for_neighbours_finds_what_comparing_all_pairs_does() {
    let places = scattered(300, 10_000);
    let mut expected = vec![1000.0; places.len()];
    for (source, from) in places.iter().enumerate() {
        let distances = places.iter().map(|to| (to[0] - from[0]).hypot(to[1] - from[1]));
        let weights: Vec<_> = distances.map(|d| if d > 0.0 && d <= 900.0 { (-d / 500.0).exp() } else { 0.0 }).collect();
        let total: f64 = weights.iter().sum();
        for (destination, weight) in weights.into_iter().enumerate().filter(|&(_, weight)| weight > 0.0) {
            expected[destination] += 500.0 * weight / total;
            expected[source] -= 500.0 * weight / total;
        }
    }
    let all = leaving(&table(&places, 1.0), "kind = 'exponential', scale = 500, cutoff = 900, unit = 'm'");
    assert_all_close(&all.set(&["space.unit=m", "initial.0.deme=*"]).after_a_tick(), &expected, 1e-5);
}

#[test]
fn metres_and_kilometres_give_the_same_bytes() {
    // The last two are exactly the cut-off apart, which round-off in kilometres must not change.
    let places = [scattered(40, 5000), vec![[100.0, 700.0], [1000.0, 1900.0]]].concat();
    let curves = ["scale = 700, cutoff = 1500, unit = 'm'", "scale = 0.7, cutoff = 1.5, unit = 'km'"];
    for mode in MODES {
        let mut results = Vec::new();
        for (unit, metres) in [("space.unit=m", 1.0), ("space.unit=km", 1000.0)] {
            results.extend(curves.map(|curve| {
                let sites = leaving(&table(&places, metres), &format!("kind = 'gamma', shape = 2, {curve}"));
                sites.set(&[unit, mode, "initial.0.deme=*"]).history(3)
            }));
        }
        assert!(results.iter().all(|result| *result == results[0]) && results[0][0] != results[0][2], "{mode}");
    }
}

#[test]
fn results_do_not_depend_on_threads() {
    let sites = leaving(&table(&scattered(300, 10_000), 1.0), "kind = 'gaussian', sigma = 1, cutoff = 2, unit = 'km'");
    let seasons = ["life.female_survival='0.9 + x / 1e6 * sin(tick)'", "initial.0.deme=*", "run.ticks=4"];
    sites.set(&["space.unit=m", MODES[1]]).set(&seasons).is_the_same_at_any_threads();
}

#[test]
fn a_column_named_after_a_key_sets_it_and_the_scenario_fills_its_gaps() {
    let sites = study(&CAPPED).set(&["space.sites=sites.csv", "competition.carrying_capacity=70"]);
    let table = "Name,Carrying Capacity,female_survival\nA,100,1\nB,,1\nC,300,0.5\n";
    assert_all_close(&sites.file("sites.csv", table).after_a_tick(), &[100.0, 70.0, 225.0], 1e-12);
    let houses = sites.file("sites.csv", "name,houses\nA,3\nB,5\n");
    for (value, expected) in [("{ column = 'houses' }", [3.0, 5.0]), ("'10 * houses + 1'", [31.0, 51.0])] {
        let found = houses.set(&[&format!("competition.carrying_capacity={value}")]).after_a_tick();
        assert_all_close(&found, &expected, 1e-12);
    }
}

#[test]
fn a_column_can_be_for_one_age() {
    let males = "initial=[{ genotype = 'WT|WT', sex = 'male', count = [0, 1, 10, 100] }]";
    let sites = study(&OVERLAPPING).set(&["space.sites=sites.csv", males]);
    let table = "name,male_survival,male_survival.2,male_survival_3\nA,0.5,1,0\nB,1,0,0.25\n";
    assert_all_close(&sites.file("sites.csv", table).after_a_tick(), &[10.5, 26.0], 1e-12);
}

#[test]
fn other_headers_can_be_named_or_ignored() {
    let usual = on_plane("kind = 'exponential', scale = 1");
    let table = PLANE.replace("name,x,y", "Settlement,E,N").replace('\n', ",growth rat\n");
    let other = usual.file("sites.csv", table).set(&["space.columns={ name = 'settlement', x = 'e', y = 'n' }"]);
    other.is_refused(&["did you mean `growth_rate`"]);
    assert_eq!(other.set(&["space.ignore_columns='growth rat'"]).after_a_tick(), usual.after_a_tick());
}

#[test]
fn mistakes_name_the_file_the_line_and_the_fix() {
    let plain = on_plane("kind = 'exponential', scale = 1");
    let with = |table: &str| plain.file("sites.csv", table);
    with("name,x,y\nA,0,0\nA,1,1\n").is_refused(&["sites.csv, line 3", "also the name on line 2"]);
    with("name,x,y\nA,0,0\nB,one,1\n").is_refused(&["line 3, column `x`", "found `one`"]);
    with("name,x,y\nA,0,0\nB,,1\n").is_refused(&["line 3, column `x`", "missing"]);
    with("name,x\nA,0\n").is_refused(&["no column `y`"]);
    with("name,x,y,sex_ratio\nA,0,0,0.5\nB,1,1,50\n").is_refused(&["line 3, column `sex_ratio`", "write 0.5"]);
    with("name,x,y,eggs_per_femle\nA,0,0,5\n").is_refused(&["did you mean `eggs_per_female`"]);
    with("name,x,y,district\nA,0,0,North\nB,1,0,South\n").warns("ignore_columns = [\"district\"]");
    plain.set(&["space.sites=site.csv"]).is_refused(&["site.csv", "relative to the scenario"]);
    plain.set(&["migration.dispersal.sigma=1"]).is_refused(&["no `sigma`", "`scale`"]);
    plain.warns("no other site is in range of `Out`");
    let curve = "kind = 'exponential', scale = 1, cutoff = 5, unit = 'km'";
    leaving(PLANE, curve).is_refused(&["`space.unit`"]);
    leaving("name,lon,lat\nA,-8,115\n", curve).is_refused(&["line 2", "swapped"]);
}

#[test]
fn check_says_what_it_read() {
    let said = on_plane("kind = 'exponential', scale = 1").command("check", &[]).succeeded().stdout;
    // Of the six pairs among the first four, only Mid and Far are more than 5 km apart.
    assert!(said.contains("5 sites, from `Home` to `Out`\n  10 links, with 0 to 3 from each site"), "{said}");
}

#[test]
fn degrees_with_three_decimals_are_not_ambiguous() {
    let curve = "kind = 'exponential', scale = 9, cutoff = 99, unit = 'km'";
    let clean = "name,lat,lon\nBana,11.233,-4.472\nPala,11.151,-4.423\nKou,11.401,-4.410\n";
    let european = clean.replace(',', ";").replace('.', ",");
    assert_eq!(leaving(&european, curve).after_a_tick(), leaving(clean, curve).after_a_tick());
}

#[test]
fn a_header_is_suggested_as_an_expression_can_spell_it() {
    let sites = study(&CAPPED).set(&["space.sites=sites.csv"]).file("sites.csv", "name,Nb ménages,Rain (mm)\nA,3,4\n");
    let capacity = |text: &str| sites.set(&[&format!("competition.carrying_capacity={text}")]);
    capacity("nb_menages").is_refused(&["`Nb_ménages`"]);
    capacity("Nb ménages").is_refused(&["`Nb_ménages`"]);
    capacity("rain").is_refused(&["rain = { column = \"Rain (mm)\" }"]);
    assert_all_close(&capacity("Nb_ménages").after_a_tick(), &[3.0], 1e-12);
}

#[test]
fn a_number_that_a_column_replaces_everywhere_draws_a_warning() {
    let given = study(&CAPPED).set(&["space.sites=sites.csv", "competition.carrying_capacity=5"]);
    let full = given.file("sites.csv", "name,carrying_capacity\nA,20\nB,30\n");
    full.warns("competition.carrying_capacity: this has no effect");
    let table = study(&CAPPED).set(&["space.sites=sites.csv"]).file("sites.csv", "name,carrying_capacity\nA,20\n");
    let swept = table.command("sweep", &["--vary", "competition.carrying_capacity=1,2"]).succeeded();
    assert!(swept.stderr.contains("every site takes its own"), "{}", swept.stderr);
    let with_a_gap = given.file("sites.csv", "name,carrying_capacity\nA,20\nB,\n");
    assert_eq!(with_a_gap.command("run", &[]).succeeded().stderr, "");
    given.file("sites.csv", "name,female_survival_7\nA,1\n").is_refused(&["past the last age, which is 1"]);
}

#[test]
fn a_parameter_that_nothing_reads_draws_a_warning() {
    let used = study(&CAPPED).set(&["parameters.rainfall=5", "competition.carrying_capacity=2*rainfall"]);
    assert_eq!(used.command("run", &[]).succeeded().stderr, "");
    used.set(&["parameters.rainfal=3"]).warns("nothing reads it; did you mean `rainfall`?");
    let flags = ["--vary", "parameters.rain=1,2", "--set", "record.every=2", "--ticks", "2"];
    let swept = used.command("sweep", &flags).succeeded().stderr;
    assert!(swept.contains("parameters.rain: this has no") && swept.contains("record.every: this has no"), "{swept}");
}

#[test]
fn resuming_says_what_became_of_a_table() {
    let island = study(&CAPPED).set(&["space.sites=sites.csv"]).file("sites.csv", "name,carrying_capacity\nA,20\n");
    let saved = island.command("run", &["--out", "out", "--checkpoint-every", "1"]).succeeded();
    std::fs::write(saved.folder.path().join("study/sites.csv"), "name\nB\n").unwrap();
    let resumed = saved.then(&["resume", "out", "--ticks", "2"]).succeeded();
    assert!(resumed.stderr.contains("sites.csv has changed"), "{}", resumed.stderr);

    let plain = island.command("run", &["--out", "out"]).succeeded();
    std::fs::remove_file(plain.folder.path().join("study/sites.csv")).unwrap();
    plain.then(&["resume", "out", "--ticks", "2"]).refused("sites.csv, which is gone");
}
