//! Demes from a table of named places.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::input::{Checked, IndexSet, NumberOrText, Problem, Sheet, Under, shortened, suggest};
use crate::scenario::{self, Unit};

const NAME: [&str; 3] = ["name", "site", "village"];
const LONGITUDE: [&str; 4] = ["longitude", "lon", "long", "lng"];
const LATITUDE: [&str; 2] = ["latitude", "lat"];
const X: [&str; 2] = ["x", "easting"];
const Y: [&str; 2] = ["y", "northing"];
const TOTAL: [&str; 4] = ["total", "totals", "grand total", "sum"];
/// Millimetres this far from the origin are still whole numbers in an `f64`, in either unit.
const FARTHEST: f64 = 1e9;

/// The names and places of the demes, in the order of their table.
#[derive(Clone, Debug)]
pub struct Sites {
    names: Vec<String>,
    /// By the name with its accents composed, since systems differ in how they store them.
    deme_of: HashMap<String, usize>,
    /// The same in lower case. None where that is not enough to tell two sites apart.
    in_any_case: HashMap<String, Option<usize>>,
    frame: Option<Frame>,
    coordinates: Vec<[f64; 2]>,
    pub(crate) sheet: Sheet,
    /// The columns of the names and the coordinates.
    pub(crate) own_columns: Vec<usize>,
}

/// What the sites' coordinates are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// Longitude and latitude, in degrees.
    Geographic,
    /// x and y, in this unit if the scenario states one.
    Plane(Option<Unit>),
}

impl Sites {
    pub(super) fn read(file: &crate::input::DataFile, keys: &scenario::Space) -> Checked<Self> {
        let given = keys.columns.clone().unwrap_or_default();
        let hints: Vec<&str> = given.name.as_deref().map_or(NAME.to_vec(), |name| vec![name]);
        let sheet = Sheet::with_any_of(file, &hints).under("sites")?;
        let find = |given: &Option<String>, usual: &[&str]| match given {
            Some(name) => sheet.column(name).map(Some).under(format_args!("columns.{}", usual[0])),
            None => sheet.find_any(usual).under("sites"),
        };
        let lacks = |what: &str| {
            let headers: Vec<&str> = sheet.headers().iter().map(String::as_str).collect();
            let advice = format!("if it is {}, say so in `space.columns.{what}`", suggest::one_of(&headers));
            sheet.header_problem(format_args!("there is no column `{what}`; {advice}")).under("sites")
        };
        // A table may have both a `name` and the `village` that it is in.
        let usual_name = NAME.iter().find_map(|name| sheet.find(name));
        let name = if given.name.is_some() { find(&given.name, &NAME)? } else { usual_name };
        let name = name.ok_or_else(|| lacks("name"))?;
        let globe = [find(&given.longitude, &LONGITUDE)?, find(&given.latitude, &LATITUDE)?];
        let plane = [find(&given.x, &X)?, find(&given.y, &Y)?];
        let names_plane = given.x.is_some() || given.y.is_some();
        if names_plane && (given.longitude.is_some() || given.latitude.is_some()) {
            return Err(Problem::at("columns", "give `longitude` and `latitude`, or `x` and `y`, and not both"));
        }
        let is_plane = names_plane || globe == [None; 2] || (keys.unit.is_some() && plane != [None; 2]);
        let (frame, axes, labels) = match is_plane {
            true => (Frame::Plane(keys.unit), plane, ["x", "y"]),
            false => (Frame::Geographic, globe, ["longitude", "latitude"]),
        };
        let axes = match axes {
            [Some(across), Some(up)] if across == up => {
                return Err(Problem::at("columns", "both coordinates are in one column; name two"));
            }
            [Some(across), Some(up)] => Some([across, up]),
            [None, None] => None,
            [across, _] => return Err(lacks(labels[usize::from(across.is_some())])),
        };
        if keys.unit.is_some() && !(is_plane && axes.is_some()) {
            return Err(Problem::misplaced(
                "unit",
                "this is the unit of `x` and `y`, and the sites have none; remove it",
            ));
        }
        let mut sites = Self {
            names: Vec::new(),
            deme_of: HashMap::new(),
            in_any_case: HashMap::new(),
            frame: axes.map(|_| frame),
            coordinates: Vec::new(),
            own_columns: axes.into_iter().flatten().chain([name]).collect(),
            sheet,
        };
        for row in 0..sites.sheet.rows() {
            sites.read_name(row, name).under("sites")?;
            let place = axes.map(|axes| place(&sites.sheet, row, axes, frame)).transpose().under("sites")?;
            sites.coordinates.extend(place);
        }
        Ok(sites)
    }

    fn read_name(&mut self, row: usize, column: usize) -> Checked<()> {
        let name = self.sheet.text(row, column);
        let refuse = |why: String| Err(self.sheet.cell_problem(row, column, why));
        if name.is_empty() {
            return refuse("this site has no name; give it one".to_owned());
        }
        if (name == "*" || name.contains("..")) && IndexSet::bounds(&NumberOrText::Text(name.to_owned()), "").is_ok() {
            return refuse(format!("`{name}` would be read as a range of demes; choose another name"));
        }
        if row > 0 && row + 1 == self.sheet.rows() && TOTAL.iter().any(|word| word.eq_ignore_ascii_case(name)) {
            return refuse("this looks like a row of totals; remove it, or move it up if it is a site".to_owned());
        }
        let composed: String = name.nfc().collect();
        self.in_any_case.entry(composed.to_lowercase()).and_modify(|shared| *shared = None).or_insert(Some(row));
        if let Some(earlier) = self.deme_of.insert(composed, row) {
            let (name, line) = (shortened(name), self.sheet.line(earlier));
            return refuse(format!("`{name}` is also the name on line {line}; give each site its own"));
        }
        self.names.push(name.to_owned());
        Ok(())
    }

    /// Each deme's name.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What the coordinates are, or none if the table has only names.
    pub fn frame(&self) -> Option<Frame> {
        self.frame
    }

    /// Each deme's longitude and latitude, or its x and y, as written. Empty if there is no [`Self::frame`].
    pub fn coordinates(&self) -> &[[f64; 2]] {
        &self.coordinates
    }

    /// The deme of this name, in any case unless two sites differ by case alone.
    pub fn find(&self, name: &str) -> Option<usize> {
        let composed: String = name.trim().nfc().collect();
        self.deme_of.get(&composed).copied().or_else(|| *self.in_any_case.get(&composed.to_lowercase())?)
    }

    /// The deme of this name, or why there is none.
    pub fn deme(&self, name: &str) -> Result<usize, String> {
        if name.is_empty() {
            return Err("a site's name is missing".to_owned());
        }
        self.find(name).ok_or_else(|| suggest::unknown("site", &shortened(name), self.names.iter().map(String::as_str)))
    }
}

fn place(sheet: &Sheet, row: usize, axes: [usize; 2], frame: Frame) -> Checked<[f64; 2]> {
    // Degrees have no thousands, so a lone mark is the decimal one.
    let degrees =
        |column| sheet.text(row, column).replace(',', ".").parse().ok().filter(|value: &f64| value.abs() <= 360.0);
    let number = |column| match degrees(column).filter(|_| matches!(frame, Frame::Geographic)) {
        Some(degrees) => Ok(degrees + 0.0),
        None => sheet.number(row, column),
    };
    let place @ [across, up] = [number(axes[0])?, number(axes[1])?];
    let refuse =
        |axis: usize, rule: &str| Err(sheet.cell_problem(row, axes[axis], format!("{rule}, found {}", place[axis])));
    match frame {
        Frame::Plane(_) => match place.iter().position(|value| value.abs() > FARTHEST) {
            Some(axis) => refuse(axis, "a coordinate must be within ±1e9"),
            None => Ok(place),
        },
        Frame::Geographic if !(-180.0..=360.0).contains(&across) => {
            refuse(0, "projected coordinates go in columns `x` and `y`; a longitude is from -180 to 360 degrees")
        }
        Frame::Geographic if up.abs() > 90.0 && across.abs() <= 90.0 && up.abs() <= 360.0 => {
            refuse(1, "longitude and latitude seem to be swapped: a latitude is from -90 to 90 degrees")
        }
        Frame::Geographic if up.abs() > 90.0 => refuse(1, "a latitude is from -90 to 90 degrees"),
        Frame::Geographic => Ok(place),
    }
}
