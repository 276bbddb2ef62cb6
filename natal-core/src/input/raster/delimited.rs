//! A raster saved as a CSV matrix. Empty cells have no data, so empty rows and columns may be sea or may be nothing.

use super::{Raster, check_size};
use crate::input::{Checked, DataFile, Matrix};

pub(super) fn read(file: &DataFile, [height, width]: [Option<usize>; 2]) -> Checked<Raster> {
    let matrix = Matrix::read(file, height, width)?;
    if ["y", "lat", "latitude", "northing", "row"].into_iter().any(|name| matrix.has_column(name))
        && ["x", "lon", "long", "longitude", "easting", "col"].into_iter().any(|name| matrix.has_column(name))
    {
        let advice = "save it as a matrix, ESRI ASCII or GeoTIFF, or add a column `name` and give it as `space.sites`";
        return Err(
            matrix.problem(&format!("it has a line for each place, and a raster has one for each row; {advice}"))
        );
    }
    let all = || 0..matrix.height();
    let filled = all().map(|row| matrix.filled_width(row)).max().unwrap_or(0);
    if let Some(row) = all().find(|&row| matrix.written_width(row) < filled) {
        let message = format!(
            "this row has {} of the {filled} cells that another has; write NA for no data",
            matrix.written_width(row)
        );
        return Err(matrix.line_problem(matrix.line(row), &message));
    }
    let written = all().map(|row| matrix.written_width(row)).min().unwrap_or(0);
    let has_gaps = all().any(|row| (0..filled).any(|column| matrix.is_empty_at(row, column)));
    let cols = match width {
        Some(width) if (filled..=written).contains(&width) => width,
        None if has_gaps && written > filled => {
            return Err(
                matrix.problem("its last column is empty, and may be cells with no data or nothing; give `space.cols`")
            );
        }
        _ => filled,
    };
    let blank = matrix.blank_lines();
    let keeps_blank = match (height, blank.first()) {
        (None, Some(&line)) if has_gaps => {
            return Err(
                matrix.line_problem(line, "this empty row may be cells with no data or nothing; give `space.rows`")
            );
        }
        _ => height == Some(matrix.height() + blank.len()),
    };
    let amid = matrix.line(0)..matrix.line(matrix.height() - 1);
    let doubtful_line = blank.iter().copied().find(|line| height.is_none() && amid.contains(line));
    let mut lines: Vec<(usize, Option<usize>)> = all().map(|row| (matrix.line(row), Some(row))).collect();
    lines.extend(blank.into_iter().filter(|_| keeps_blank).map(|line| (line, None)));
    lines.sort_unstable();
    check_size(lines.len(), cols).map_err(|why| matrix.problem(&why))?;
    let mut values = Vec::with_capacity(lines.len() * cols);
    for &(_, row) in &lines {
        for column in 0..cols {
            values.push(row.map_or(Ok(None), |row| matrix.number(row, column))?.unwrap_or(f64::NAN));
        }
    }
    Ok(Raster { path: file.path.clone(), rows: lines.len(), cols, values: values.into(), extent: None, doubtful_line })
}
