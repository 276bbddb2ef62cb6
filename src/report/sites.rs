//! Reads `demes.csv`: the names and places of the sites on a map.

use std::collections::HashMap;
use std::path::Path;

use serde::Serialize;

use super::rows::{Rows, Writing};
use crate::Error;

/// A column for each property, in the order of the map's values.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Sites {
    is_geographic: bool,
    names: Vec<String>,
    x: Vec<Option<f64>>,
    y: Vec<Option<f64>>,
}

/// `None` if the folder has no such table.
pub fn read(folder: &Path, demes: &[u64]) -> Result<Option<Sites>, Error> {
    let Some(mut rows) = Rows::open(folder, "demes.csv", Writing::Finished)? else { return Ok(None) };
    let [deme, site] = rows.require(["deme", "site"])?;
    let is_geographic = rows.find("longitude").is_some();
    let axes = match is_geographic {
        true => Some(rows.require(["longitude", "latitude"])?),
        false => rows.find("x").map(|_| rows.require(["x", "y"])).transpose()?,
    };
    let mut listed = HashMap::new();
    while rows.advance()? {
        let place = match axes {
            Some([x, y]) => (rows.optional(x)?, rows.optional(y)?),
            None => (None, None),
        };
        if listed.insert(rows.whole(deme)?, (rows.text(site)?.to_owned(), place)).is_some() {
            return Err(rows.fault("this deme has a row above too"));
        }
    }
    let mut sites = Sites { is_geographic, ..Sites::default() };
    for deme in demes {
        let missing = || rows.fault(format_args!("the file ends without deme {deme}, which map.csv has"));
        let (name, (x, y)) = listed.get(deme).ok_or_else(missing)?;
        sites.names.push(name.clone());
        sites.x.push(*x);
        sites.y.push(*y);
    }
    Ok(Some(sites))
}
