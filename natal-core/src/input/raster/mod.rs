//! A number for each cell of a map: from a GeoTIFF, an ESRI ASCII grid or a CSV matrix.

mod ascii;
mod delimited;
mod geotiff;

use std::path::PathBuf;
use std::sync::Arc;

use super::text::{SMALLER, decode_table};
use super::{Checked, DataFile, Problem};
use crate::{limits, memory};

/// The cells of a map, row by row from the top. Those with no data are NaN.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    /// A line of empty cells amid the rows, which was passed over but may have been meant as a row with no data.
    pub doubtful_line: Option<usize>,
    pub path: PathBuf,
    pub rows: usize,
    pub cols: usize,
    pub values: Arc<[f64]>,
    /// Its left, bottom, right and top edges, if the file says.
    pub extent: Option<[f64; 4]>,
}

impl Raster {
    /// The kind of file is told from its content. The `size` that is expected settles what a CSV file leaves open.
    pub fn read(file: &DataFile, size: [Option<usize>; 2]) -> Checked<Self> {
        if matches!(file.bytes[..], [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]) {
            return geotiff::read(file)
                .map_err(|why| Problem::new(format!("cannot read {}: {why}", file.path.display())));
        }
        if let Some((rows, cols)) =
            ascii::promised_size(&String::from_utf8_lossy(&file.bytes[..file.bytes.len().min(1024)]))
        {
            check_size(rows, cols).map_err(|why| Problem::new(format!("{}: {why}", file.path.display())))?;
        }
        let text = decode_table(file)?;
        match ascii::header_line(&text) {
            Some(start) => ascii::read(file, &text, start),
            None => delimited::read(file, size),
        }
    }

    /// Whether two rasters of one shape cover the same ground, to a hundredth of a cell.
    pub(crate) fn lies_on(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (self.extent, other.extent) else { return true };
        let cell = [(own[2] - own[0]) / self.cols as f64, (own[3] - own[1]) / self.rows as f64];
        (0..4).all(|edge| (own[edge] - others[edge]).abs() <= 0.01 * cell[edge % 2].abs())
    }
}

fn check_size(rows: usize, cols: usize) -> Result<(), String> {
    match rows.saturating_mul(cols) {
        0 => Err("it has no cells".to_owned()),
        // The cells as decoded, as numbers, and as they are kept.
        cells @ 1..=limits::DEMES => memory::afford("it", 24.0 * cells as f64, SMALLER).map_err(|why| why.message),
        _ => Err(format!("{rows} by {cols} is past the limit of {} demes; {SMALLER}", limits::DEMES)),
    }
}
