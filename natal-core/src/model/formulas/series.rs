//! Values that follow a table of ticks.

use std::collections::{BTreeMap, BTreeSet};

use crate::geography::Geography;
use crate::input::{Checked, DataFile, Problem, Sheet, Under, suggest};
use crate::scenario::Source;

const NO_TRACK: u32 = u32::MAX;

/// The value at each tick, for all demes or for each.
#[derive(Clone, Debug)]
pub(super) struct Series {
    /// Each has a tick and a value for some rows, in order.
    tracks: Vec<Vec<(f64, f64)>>,
    /// For each deme, its track. Empty where all have the first.
    track_of: Vec<u32>,
    period: Option<u64>,
    interpolates: bool,
}

/// The rows of a track, and the column of its values.
type Cells = (Vec<usize>, usize);

impl Series {
    /// `check` says why a value is out of range, and `used` gains the sites' columns that are read.
    pub fn read(
        file: &DataFile,
        keys: &Source,
        geography: &Geography,
        check: &dyn Fn(f64) -> Result<(), String>,
        used: &mut BTreeSet<usize>,
    ) -> Checked<Self> {
        if keys.repeat == Some(0) {
            return Err(Problem::at("repeat", "must be 1 or more: the number of ticks in a cycle"));
        }
        let sheet = Sheet::with_any_of(file, &["tick"]).under("series")?;
        let tick = sheet.find("tick").ok_or_else(|| {
            let advice = "give that name to the column of times, which count from 0";
            sheet.header_problem(format_args!("there is no column `tick`; {advice}")).under("series")
        })?;
        let (cells, track_of) = layout(&sheet, tick, keys, geography, used)?;
        let tracks = cells.iter().map(|cells| track(&sheet, tick, cells, keys, check)).collect::<Checked<_>>();
        Ok(Self {
            tracks: tracks.under("series")?,
            track_of,
            period: keys.repeat,
            interpolates: keys.interpolate == Some(true),
        })
    }

    pub(crate) fn differs_by_deme(&self) -> bool {
        !self.track_of.is_empty()
    }

    /// The last tick that the rows of a series which does not repeat speak for: its last row lasts as long as the one before.
    pub fn end(&self) -> Option<f64> {
        let end = |rows: &Vec<(f64, f64)>| rows.last_chunk().map(|[before, last]| 2.0 * last.0 - before.0 - 1.0);
        self.tracks.iter().filter_map(end).reduce(f64::min).filter(|_| self.period.is_none())
    }

    /// NaN for a deme that the table leaves out.
    #[inline]
    pub fn at(&self, deme: usize, tick: u64) -> f64 {
        let Some(rows) = self.tracks.get(self.track_of.get(deme).map_or(0, |&track| track as usize)) else {
            return f64::NAN;
        };
        let (start, first_value) = rows[0];
        let now = match self.period {
            Some(period) => start + ((tick % period) as f64 - start).rem_euclid(period as f64),
            None => tick as f64,
        };
        let next = rows.partition_point(|&(from, _)| from <= now);
        let Some(&(from, value)) = next.checked_sub(1).map(|row| &rows[row]) else { return first_value };
        let next_cycle = self.period.map(|period| (start + period as f64, first_value));
        match rows.get(next).copied().or(next_cycle).filter(|_| self.interpolates) {
            Some((until, then)) => {
                (value + (then - value) * ((now - from) / (until - from))).clamp(value.min(then), value.max(then))
            }
            None => value,
        }
    }
}

/// The cells of each track, and each deme's track.
fn layout(
    sheet: &Sheet,
    tick: usize,
    keys: &Source,
    geography: &Geography,
    used: &mut BTreeSet<usize>,
) -> Checked<(Vec<Cells>, Vec<u32>)> {
    let place = sheet.find_any(&["site", "deme"]).under("series")?;
    let mut others: Vec<usize> =
        (0..sheet.headers().len()).filter(|&column| column != tick && Some(column) != place).collect();
    let is_deme = |&column: &usize| geography.labelled(&sheet.headers()[column]).is_ok();
    // A column of remarks or of months' names is no candidate for the values.
    let has_values = |column: &usize| {
        is_deme(column)
            || (0..sheet.rows()).any(|row| !sheet.text(row, *column).is_empty() && sheet.is_numeric(row, *column))
    };
    if others.iter().any(has_values) {
        others.retain(has_values);
    }
    let names: Vec<&str> = others.iter().map(|&column| sheet.headers()[column].as_str()).collect();
    if others.is_empty() {
        return Err(sheet.header_problem("there is no column of values").under("series"));
    }
    let whole = |column: usize| ((0..sheet.rows()).collect(), column);
    let each_deme = || vec![NO_TRACK; geography.space.demes()];
    if let Some(name) = &keys.column_by {
        let refuse = |why: &str| Problem::misplaced("column_by", why);
        if keys.column.is_some() || place.is_some() {
            return Err(refuse(
                "this picks each site's column, so it goes with neither `column` nor a series by rows of sites",
            ));
        }
        let table = &geography
            .sites
            .as_ref()
            .ok_or_else(|| refuse("this names a column of `space.sites`, and there are none"))?
            .sheet;
        let (by, mut cells, mut track_of, mut known) =
            (table.column(name).under("column_by")?, Vec::new(), each_deme(), BTreeMap::new());
        used.insert(by);
        for (site, track) in track_of.iter_mut().enumerate().filter(|&(site, _)| !table.text(site, by).is_empty()) {
            let label = table.text(site, by);
            if !known.contains_key(label) {
                let unknown =
                    || table.cell_problem(site, by, suggest::unknown("column of the series", label, names.clone()));
                known.insert(label, cells.len() as u32);
                cells.push(whole(
                    sheet.find(label).filter(|&column| column != tick).ok_or_else(unknown).under("column_by")?,
                ));
            }
            *track = known[label];
        }
        return Ok((cells, track_of));
    }
    let is_for_a_site =
        |name: &str| place.is_none() && geography.sites.as_ref().is_some_and(|sites| sites.find(name).is_some());
    let column = match (&keys.column, &others[..]) {
        (Some(name), _) => Some(sheet.column(name).under("column")?),
        (None, &[only]) if !is_for_a_site(names[0]) => Some(only),
        _ => None,
    };
    let choose = format!("give `column` to choose {}", suggest::one_of(&names));
    match (place, column) {
        (None, Some(column)) => Ok((vec![whole(column)], Vec::new())),
        (_, None) if place.is_some() || !others.iter().any(is_deme) => {
            Err(sheet.header_problem(format_args!("there are several columns of values; {choose}")).under("series"))
        }
        (Some(place), Some(column)) => {
            let (mut cells, mut track_of) = (Vec::<Cells>::new(), each_deme());
            for row in 0..sheet.rows() {
                let deme =
                    geography.labelled(sheet.text(row, place)).map_err(|why| sheet.cell_problem(row, place, why));
                let track = &mut track_of[deme.under("series")?];
                if *track == NO_TRACK {
                    *track = cells.len() as u32;
                    cells.push((Vec::new(), column));
                }
                cells[*track as usize].0.push(row);
            }
            Ok((cells, track_of))
        }
        (_, None) => {
            let mut track_of = each_deme();
            for (name, track) in names.iter().zip(0..) {
                let refuse = |why: String| {
                    sheet.header_problem(format_args!("{why}. Name each column after a deme, or {choose}"))
                };
                let deme = geography.labelled(name).map_err(refuse).under("series")?;
                if std::mem::replace(&mut track_of[deme], track) != NO_TRACK {
                    return Err(refuse(format!("{} has two columns", geography.describe(deme))).under("series"));
                }
            }
            Ok((others.into_iter().map(whole).collect(), track_of))
        }
    }
}

fn track(
    sheet: &Sheet,
    tick: usize,
    (rows, column): &Cells,
    keys: &Source,
    check: &dyn Fn(f64) -> Result<(), String>,
) -> Checked<Vec<(f64, f64)>> {
    let mut points = Vec::new();
    for &row in rows {
        let from = sheet.number(row, tick)?;
        if !(0.0..9e15).contains(&from) || from.fract() != 0.0 {
            return Err(sheet.cell_problem(
                row,
                tick,
                format_args!("expected a whole number, 0 or more, found {from}"),
            ));
        }
        let missing = || sheet.cell_problem(row, *column, "a number is missing here; fill it in, or give a `default`");
        let value = sheet.optional_number(row, *column)?.or(keys.default).ok_or_else(missing)?;
        check(value).map_err(|why| sheet.cell_problem(row, *column, why))?;
        points.push((from, value, row));
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some(&[(from, _, first), (.., again)]) = points.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(sheet.cell_problem(
            again,
            tick,
            format_args!("tick {from} is also on line {}; keep one", sheet.line(first)),
        ));
    }
    let (start, (last, _, row)) = (points[0].0, points[points.len() - 1]);
    if let Some(period) = keys.repeat.filter(|&period| last - start >= period as f64) {
        let message = format!(
            "tick {last} is past one cycle of {period} ticks from tick {start}; remove it or lengthen `repeat`"
        );
        return Err(sheet.cell_problem(row, tick, message));
    }
    Ok(points.into_iter().map(|(from, value, _)| (from, value)).collect())
}
