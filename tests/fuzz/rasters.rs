//! Rasters of each format, generated and damaged.

use natal::ndarray::Axis;
use natal::rand::RngExt;
use tempfile::TempDir;

use crate::support::{assert_close, repository};
use crate::tables::run_with;
use crate::{Rng, assert_in_words, damage, fuzz, pick};

/// With these, a deme ends with exactly the number in its cell.
const CAPPED: [&str; 4] = [
    "space.grid=square",
    "run.sampling=deterministic",
    "reproduction.eggs_per_female=1e6",
    "competition={ law = 'fixed', carrying_capacity.raster = 'data' }",
];

/// The cells, with 0 for no data, and a text file that has them. The first has data, and cannot be taken for a label.
fn raster(rng: &mut Rng) -> (Vec<f64>, String) {
    let [rows, cols] = [(); 2].map(|()| rng.random_range(1..5));
    let cell = |at| if at > 0 && rng.random_bool(0.2) { 0.0 } else { f64::from(rng.random_range(8..9000)) / 4.0 };
    let cells: Vec<f64> = (0..rows * cols).map(cell).collect();
    let (header, no_data, separator, wrap) = if rng.random() {
        let no_data = pick(rng, &["-9999", "-1", "-3.4028234663852886e+38", "-1.7976931348623157e+308", "nan"]);
        let (corner, tab) = (pick(rng, &["corner", "center"]), pick(rng, &[" ", "\t", "     "]));
        let header =
            format!("ncols {cols}\nnrows {rows}\nxll{corner} 5\nyll{corner} -7.5\ncellsize 0.5\nNODATA_value ");
        let header = if rng.random() { header.to_uppercase() } else { header }.replace(' ', tab);
        // The format lets a row end anywhere.
        (format!("{header}{no_data}\n"), no_data, " ", pick(rng, &[cols, cols, 1, 3, 100]))
    } else {
        (String::new(), "NA", pick(rng, &[",", ";", "\t"]), cols)
    };
    let word = |&cell: &f64| if cell == 0.0 { no_data.to_owned() } else { cell.to_string() };
    let lines: Vec<String> =
        cells.chunks(wrap).map(|row| row.iter().map(word).collect::<Vec<_>>().join(separator)).collect();
    (cells, (header + &lines.join("\n")).replace('\n', pick(rng, &["\n", "\r\n", " \n"])))
}

#[test]
fn generated_ones_give_their_cells() {
    let folder = TempDir::new().unwrap();
    fuzz(500, raster, |(cells, text)| {
        let simulation = run_with(&folder, &CAPPED, text.as_bytes()).unwrap();
        assert_eq!(simulation.counts().len_of(Axis(0)), cells.len());
        simulation.counts().outer_iter().zip(cells).for_each(|(deme, &cell)| assert_close(deme.sum(), cell, 1e-12));
    });
}

#[test]
fn damaged_text_runs_or_is_refused() {
    let folder = TempDir::new().unwrap();
    let make = |rng: &mut Rng| {
        let text = raster(rng).1;
        damage::text(rng, &text)
    };
    fuzz(1500, make, |text| _ = run_with(&folder, &CAPPED, text.as_bytes()).inspect_err(assert_in_words));
}

#[test]
fn a_damaged_geotiff_runs_or_is_refused() {
    let folder = TempDir::new().unwrap();
    let names = ["int16", "float32_lzw", "float64_nan_tiled", "uint16_big_endian", "byte_scaled", "south_up"];
    let files = names.map(|name| std::fs::read(repository(&format!("tests/landscapes/geotiff/{name}.tif"))).unwrap());
    let make = |rng: &mut Rng| {
        let file = pick(rng, &files);
        damage::bytes(rng, &file)
    };
    fuzz(3000, make, |bytes| _ = run_with(&folder, &CAPPED, bytes).inspect_err(assert_in_words));
}
