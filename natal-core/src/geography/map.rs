//! A grid whose size and coast come from rasters.

use std::collections::BTreeMap;

use super::Geography;
use super::Space;
use crate::input::{Checked, Document, IndexSet, Problem, Raster, Under};
use crate::scenario;

/// A key that names a raster.
#[derive(Debug)]
pub(crate) struct RasterKey {
    pub key: String,
    pub file: String,
    /// Whether its no-data cells are uninhabitable, as they are unless a default fills them.
    pub is_mask: bool,
}

impl Geography {
    pub(super) fn of_rasters(keys: &scenario::Space, named: &[RasterKey], document: &Document) -> Checked<Self> {
        let mut size = [keys.rows, keys.cols].map(|given| given.map(|count| count as usize));
        let mut rasters = BTreeMap::<String, Raster>::new();
        for RasterKey { key, file, .. } in named {
            if !rasters.contains_key(file) {
                let raster = document.data(file).and_then(|file| Raster::read(&file, size)).under(key)?;
                rasters.values().try_for_each(|earlier| check_alike(&raster, earlier)).under(key)?;
                for (key, given, found) in [("rows", size[0], raster.rows), ("cols", size[1], raster.cols)] {
                    if given.is_some_and(|given| given != found) {
                        let message = format!("{} has {found}; write that, or remove this key", raster.path.display());
                        return Err(Problem::at(format!("space.{key}"), message));
                    }
                }
                size = [Some(raster.rows), Some(raster.cols)];
                rasters.insert(file.clone(), raster);
            }
        }
        let [rows, cols] = size.map(|count| count.map(|count| count as u64));
        let space = Space::new(&scenario::Space { rows, cols, ..keys.clone() }).under("space")?;
        let mut is_habitable = vec![true; space.demes()];
        for RasterKey { key, file, .. } in named.iter().filter(|named| named.is_mask) {
            let raster = &rasters[file];
            is_habitable.iter_mut().zip(raster.values.iter()).for_each(|(cell, value)| *cell &= !value.is_nan());
            if !is_habitable.contains(&true) {
                let message = "leaves no cell with data in every raster, so nobody can live anywhere";
                return Err(Problem::at(key, format!("{} {message}", raster.path.display())));
            }
        }
        let habitable =
            is_habitable.contains(&false).then(|| IndexSet::passing(space.demes(), |deme| is_habitable[deme]));
        Ok(Self { habitable, rasters, ..Self::plain(space) })
    }
}

fn check_alike(raster: &Raster, earlier: &Raster) -> Checked<()> {
    let shape = |of: &Raster| format!("{} has {} rows and {} columns", of.path.display(), of.rows, of.cols);
    let ground = |of: &Raster| {
        let [left, bottom, right, top] = of.extent.unwrap_or_default();
        format!("{} covers x from {left} to {right} and y from {bottom} to {top}", of.path.display())
    };
    let refuse =
        |own: String, other: String| Err(Problem::new(format!("{own}, and {other}; resample them to one grid")));
    if (raster.rows, raster.cols) != (earlier.rows, earlier.cols) {
        refuse(shape(raster), shape(earlier))
    } else if !raster.lies_on(earlier) {
        refuse(ground(raster), ground(earlier))
    } else {
        Ok(())
    }
}
