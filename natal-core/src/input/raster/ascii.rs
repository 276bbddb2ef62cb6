//! ESRI ASCII grids: some lines of a key and a number, and then the cells with spaces between them.

use std::collections::BTreeMap;

use super::{Raster, check_size};
use crate::input::numbers::{self, Marks};
use crate::input::{Checked, DataFile, Problem, suggest};

const KEYS: [&str; 10] =
    ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];
/// What the format takes for no data where the header is silent.
const NO_DATA: f64 = -9999.0;

fn key_of(line: &str) -> Option<&'static str> {
    let word = line.split_whitespace().next()?;
    KEYS.into_iter().find(|key| key.eq_ignore_ascii_case(word))
}

/// The line, from 0, on which the header starts, if this is such a grid.
pub(super) fn header_line(text: &str) -> Option<usize> {
    text.lines().take(20).position(|line| key_of(line).is_some())
}

/// The rows and columns that the start of a file promises, so that too many are refused before any is read.
pub(super) fn promised_size(start: &str) -> Option<(usize, usize)> {
    let count =
        |key| start.lines().find(|line| key_of(line) == Some(key))?.split_whitespace().nth(1)?.parse::<f64>().ok();
    Some((count("nrows")? as usize, count("ncols")? as usize)).filter(|&(rows, cols)| rows > 0 && cols > 0)
}

pub(super) fn read(file: &DataFile, text: &str, start: usize) -> Checked<Raster> {
    let refuse = |why: String| Problem::new(format!("{}: {why}", file.path.display()));
    let refuse_line = |line: usize, why: String| Problem::new(format!("{}, line {line}: {why}", file.path.display()));
    let lines = || text.lines().zip(1..).skip(start);
    let marks = lines()
        .flat_map(|(line, _)| line.split_whitespace())
        .fold(Marks::default(), |all, word| all.and(Marks::of(word)));
    let number = |word: &str| numbers::read(word, [marks; 2], false);
    let (mut header, mut values) = (BTreeMap::new(), Vec::new());
    for (line, position) in lines() {
        let mut words = line.split_whitespace();
        if let Some(key) = key_of(line).filter(|_| values.is_empty()) {
            let (Some(word), None) = (words.nth(1), words.next()) else {
                return Err(refuse_line(position, format!("expected `{key}` and one number")));
            };
            let value = if key == "nodata_value" { word.replace(',', ".").parse().ok() } else { None };
            let value = value
                .map_or_else(|| number(word), |value| Ok(Some(value)))
                .map_err(|why| refuse_line(position, why))?;
            if header.insert(key, value.unwrap_or(f64::NAN)).is_some() {
                return Err(refuse_line(position, format!("`{key}` is given twice; keep one")));
            }
            continue;
        }
        let no_data = header.get("nodata_value").copied().unwrap_or(NO_DATA);
        for (word, column) in words.zip(1..) {
            // The lowest float, a usual mark for no data, is past the limit on numbers.
            let is_marked = no_data.abs() > 1e30
                && word.replace(',', ".").parse().is_ok_and(|value: f64| (value / no_data - 1.0).abs() < 1e-5);
            let value = match if is_marked { Ok(None) } else { number(word) } {
                Ok(value) => value.filter(|&value| value != no_data),
                Err(_) if values.is_empty() && word.starts_with(char::is_alphabetic) => {
                    return Err(refuse_line(position, suggest::unknown("key", &numbers::shortened(word), KEYS)));
                }
                Err(why) => return Err(refuse_line(position, format!("value {column}: {why}"))),
            };
            values.push(value.unwrap_or(f64::NAN));
        }
    }
    let count = |key: &str| match header.get(key) {
        Some(&count) if count >= 1.0 && count.fract() == 0.0 => Ok(count as usize),
        Some(other) => Err(refuse(format!("`{key}` must be a whole number, 1 or more, found {other}"))),
        None => Err(refuse(format!("the header has no `{key}`"))),
    };
    let (rows, cols) = (count("nrows")?, count("ncols")?);
    check_size(rows, cols).map_err(refuse)?;
    if values.len() != rows * cols {
        let message = format!("found {} values where `nrows` and `ncols` promise {rows} by {cols}", values.len());
        let is_uneven =
            |&(line, _): &(&str, usize)| key_of(line).is_none() && line.split_whitespace().count() % cols != 0;
        return Err(lines()
            .find(is_uneven)
            .map_or_else(|| refuse(message.clone()), |(_, line)| refuse_line(line, message.clone())));
    }
    let edges = |corner: &str, centre: &str, step: &str, cells: usize| {
        let step = header.get(step).or(header.get("cellsize"))?;
        let low = header.get(corner).copied().or_else(|| Some(header.get(centre)? - step / 2.0))?;
        Some((low, low + step * cells as f64))
    };
    let extent = edges("xllcorner", "xllcenter", "dx", cols).zip(edges("yllcorner", "yllcenter", "dy", rows));
    let extent = extent.map(|((left, right), (bottom, top))| [left, bottom, right, top]);
    Ok(Raster { path: file.path.clone(), rows, cols, values: values.into(), extent, doubtful_line: None })
}
