//! Grids from rasters, and their uninhabitable cells. The files in `geotiff/` were written by GDAL.

use natal::prelude::*;

use crate::support::repository;
use crate::{CAPPED, MODES, OVERLAPPING, Study, assert_all_close, study, totals};

const ASCII: &str = "ncols 4\nnrows 3\nxllcorner 500000\nyllcorner 9000000\ncellsize 1000\nNODATA_value -9999\n\
                     100 200 -9999 400\n500 -9999 700 800\n900 1000 1100 -9999\n";
const CELLS: [f64; 12] = [100.0, 200.0, 0.0, 400.0, 500.0, 0.0, 700.0, 800.0, 900.0, 1000.0, 1100.0, 0.0];

fn map(raster: impl AsRef<[u8]>) -> Study {
    study(&CAPPED).set(&["space.grid=square", "competition.carrying_capacity.raster=map"]).file("map", raster)
}

fn geotiff(name: &str) -> Vec<u8> {
    std::fs::read(repository(&format!("tests/landscapes/geotiff/{name}.tif"))).unwrap()
}

#[test]
fn every_format_gives_the_same_cells_on_the_same_ground() {
    let tiffs = ["int16", "float32_lzw", "float64_nan_tiled", "uint16_big_endian", "byte_scaled", "south_up"];
    let texts = [
        ASCII,
        "100,200,NA,400\n500,NA,700,800\n900,1000,1100,NA\n",
        "Capacity\n100;200;;400\n500;;700;800\n900;1000;1100,0;\n",
        ",0,1,2,3\n0,100,200,,400\n1,500,,700,800\n2,900,1000,1100,\n",
    ];
    for raster in tiffs.map(geotiff).into_iter().chain(texts.map(Vec::from)) {
        assert_all_close(&map(&raster).after_a_tick(), &CELLS, 1e-12);
        assert_all_close(&map(&raster).set(&["space.raster=land"]).file("land", ASCII).after_a_tick(), &CELLS, 1e-12);
    }
}

#[test]
fn a_default_fills_the_cells_that_have_no_data() {
    let filled = map(ASCII).set(&["competition.carrying_capacity.default=7"]);
    assert_all_close(&filled.after_a_tick(), &CELLS.map(|cell| cell.max(7.0)), 1e-12);
}

#[test]
fn a_raster_can_set_a_rate_by_age_or_feed_an_expression() {
    let halves = map(ASCII).file("rates", "0.5,1,1,1\n1,1,1,1\n1,1,0,1\n");
    let found = halves.set(&["life.male_survival.raster=rates"]).after_a_tick();
    assert_all_close(&[found[0], found[1], found[10]], &[75.0, 200.0, 550.0], 1e-12);
    let doubled = map(ASCII).set(&["parameters.area.raster=map", "competition.carrying_capacity='area * (tick + 2)'"]);
    assert_all_close(&doubled.history(2)[1], &CELLS.map(|cell| 3.0 * cell), 1e-12);
}

const SHORE: [&str; 5] = ["11.111", "1..1.1", "111..1", ".1111.", "11.1.1"];

fn shore() -> Study {
    let row = |row: &str| row.chars().map(|cell| if cell == '1' { "1" } else { "NA" }).collect::<Vec<_>>().join(",");
    let kernel = "migration={ rate = 0.6, kernel = [[1, 2, 3], [4, 0, 5], [6, 7, 8]] }";
    study(&["space={ grid = 'square', raster = 'land' }", kernel, "initial=[{ genotype = 'WT|WT', count = 5000 }]"])
        .file("land", SHORE.map(row).join("\n"))
}

/// One tick of `shore`, cell by cell.
fn expected_ashore(adjusts: bool, wraps: bool) -> Vec<f64> {
    let land = |row: i32, col: i32| {
        let (row, col) = if wraps { (row.rem_euclid(5), col.rem_euclid(6)) } else { (row, col) };
        (SHORE.get(row as usize)?.as_bytes().get(col as usize)? == &b'1').then(|| (row * 6 + col) as usize)
    };
    let mut cells = vec![0.0; 30];
    for (row, col, source) in (0..30).filter_map(|cell| Some((cell / 6, cell % 6, land(cell / 6, cell % 6)?))) {
        let weights = [1.0, 2.0, 3.0, 4.0, 0.0, 5.0, 6.0, 7.0, 8.0].into_iter().zip(0..);
        let open = weights.filter_map(|(weight, at)| Some((land(row + at / 3 - 1, col + at % 3 - 1)?, weight)));
        let open: Vec<(usize, f64)> = open.filter(|&(_, weight)| weight > 0.0).collect();
        let whole = if adjusts { open.iter().map(|link| link.1).sum() } else { 36.0 };
        cells[source] += 10_000.0;
        for (destination, weight) in open {
            cells[destination] += 6000.0 * weight / whole;
            cells[source] -= 6000.0 * weight / whole;
        }
    }
    cells
}

#[test]
fn those_who_would_land_on_no_data_stay_or_with_adjustment_go_elsewhere() {
    for (adjusts, wraps) in [(false, false), (true, false), (false, true), (true, true)] {
        let edged = shore().set(&[&format!("migration.adjust_on_edge={adjusts}"), &format!("space.wrap={wraps}")]);
        let expected = expected_ashore(adjusts, wraps);
        assert_all_close(&edged.after_a_tick(), &expected, 1e-12);
        // Few movers and many are drawn in different ways. Nobody breeds or dies here, so the total is exact.
        for (mode, each, runs) in [(MODES[1], 5000, 1), (MODES[1], 5, 1000), (MODES[2], 5000, 1)] {
            let count = format!("initial.0.count={each}");
            let still = edged.set(&OVERLAPPING).set(&[mode, &count, "reproduction.eggs_per_female=0"]);
            let (mut simulation, mut sums) = (still.start(), vec![0.0; 30]);
            for replicate in 0..runs {
                simulation.restart(replicate).unwrap();
                simulation.step().unwrap();
                sums.iter_mut().zip(totals(&simulation)).for_each(|(sum, total)| *sum += total);
            }
            assert_all_close(&[sums.iter().sum()], &[expected.iter().sum()], 1e-12);
            for (found, expected) in sums.iter().zip(&expected) {
                // A sum of binomials varies less than a Poisson number does.
                assert!((found - expected).abs() <= 4.5 * expected.sqrt(), "{mode}: {found} against {expected}");
            }
        }
    }
}

#[test]
fn results_do_not_depend_on_threads() {
    let row = |row: u32| {
        (0..70).map(|col| if (row * 7 + col * col).is_multiple_of(5) { "NA" } else { "1" }).collect::<Vec<_>>()
    };
    let land: Vec<String> = (0..70).map(|number| row(number).join(",")).collect();
    shore()
        .file("land", land.join("\n"))
        .set(&[MODES[1], "initial.0.count=9", "run.ticks=3"])
        .is_the_same_at_any_threads();
}

#[test]
fn nothing_puts_anyone_where_there_is_no_data() {
    let everywhere = [
        "release=[{ genotype = 'Dr|Dr', count = 5 }]",
        "hook=[{ event = 'late', op = 'add', genotype = 'Dr|Dr', age = 0, count = 5 }]",
    ];
    let mut simulation = shore().set(&everywhere).start();
    simulation.add_hook(Event::Finish, 0, |deme| assert_ne!(deme.id(), Some(2)));
    simulation.run().unwrap();
    let is_occupied: Vec<bool> = totals(&simulation).iter().map(|&total| total > 0.0).collect();
    assert_eq!(is_occupied, SHORE.concat().chars().map(|cell| cell == '1').collect::<Vec<_>>());
    let adults = simulation.select(&Select::all().ages(1..2)).unwrap();
    let error = simulation.in_deme(2, |deme| deme.add(&adults, 1.0)).unwrap_err();
    assert!(error.to_string().contains("nobody can live there"), "{error}");
    shore().set(&["initial.0.deme=2"]).is_refused(&["nobody can live there"]);
}

#[test]
fn mistakes_are_placed() {
    map(ASCII.replace("700 ", "")).is_refused(&["map, line 8", "found 11 values"]);
    map(ASCII.replace("700", "-7")).is_refused(&["row 1, column 2", "0 or more"]);
    map(ASCII).set(&["space.rows=5"]).is_refused(&["has 3"]);
    map("NA,NA\nNA,NA\n").is_refused(&["nobody can live anywhere"]);
    map(geotiff("two_bands")).is_refused(&["one band", "gdal_translate"]);
    map(geotiff("zstd")).is_refused(&["gdal_translate"]);
    let other = |land: &str| map(geotiff("int16")).set(&["space.raster=land"]).file("land", land);
    other("1,1\n1,1\n").is_refused(&["2 rows", "3 rows", "resample"]);
    other(&ASCII.replace("500000", "501000")).is_refused(&["501000", "resample"]);
}

#[test]
fn a_damaged_geotiff_never_panics_and_one_cut_short_is_never_misread() {
    let whole = geotiff("float32_lzw");
    for position in 0..whole.len() {
        let mut changed = whole.clone();
        changed[position] ^= 0x55;
        _ = map(changed).with::<Standard>();
        // The last byte only marks the end of the compressed cells.
        if map(&whole[..position]).with::<Standard>().is_ok() {
            assert_all_close(&map(&whole[..position]).after_a_tick(), &CELLS, 1e-12);
        }
    }
}

#[test]
fn a_hex_grid_draws_a_warning() {
    map(ASCII).set(&["space.grid=hex"]).warns("shears a raster");
}

#[test]
fn coordinates_are_never_taken_for_cells() {
    map("x,y,K\n1,1,100\n2,1,200\n1,2,50\n2,2,80\n").is_refused(&["a line for each place"]);
    for corner in ["", "y\\x"] {
        let pivot = map(format!("{corner};500;1500;2500\n2500;100;200;50\n1500;70;10;30\n"));
        pivot.is_refused(&["may be coordinates"]);
        for size in [&["space.rows=2"][..], &["space.rows=2", "space.cols=3"]] {
            assert_all_close(&pivot.set(size).after_a_tick(), &[100.0, 200.0, 50.0, 70.0, 10.0, 30.0], 1e-12);
        }
    }
}

#[test]
fn an_empty_row_amid_full_ones_is_left_out_with_a_warning_unless_the_rows_are_given() {
    let strait = map("5,9\n,\n7,4\n");
    strait.warns("line 2: this empty row is left out");
    assert_all_close(&strait.after_a_tick(), &[5.0, 9.0, 7.0, 4.0], 1e-12);
    assert_all_close(&strait.set(&["space.rows=3"]).after_a_tick(), &[5.0, 9.0, 0.0, 0.0, 7.0, 4.0], 1e-12);
    assert_eq!(strait.set(&["space.rows=2"]).command("run", &[]).succeeded().stderr, "");
}
