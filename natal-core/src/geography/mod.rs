//! Where demes are: their arrangement, the names and coordinates of sites, and the cells of a map that can be lived in.

mod distance;
mod map;
mod sites;
mod space;

use std::collections::BTreeMap;

pub(crate) use distance::Vicinity;
pub(crate) use map::RasterKey;
pub use sites::{Frame, Sites};
pub use space::{Grid, Space};

use crate::input::{Checked, Document, IndexSet, Indexes, NumberOrText, Problem, Raster, Under, shortened};
use crate::scenario::{self, Spec};

/// The demes of a model, with what its data files say of them.
#[derive(Clone, Debug)]
pub struct Geography {
    /// How they are arranged.
    pub space: Space,
    /// Their names and places.
    pub sites: Option<Sites>,
    /// Those that can be lived in, unless all can.
    pub habitable: Option<IndexSet>,
    /// By their names in the scenario.
    pub(crate) rasters: BTreeMap<String, Raster>,
}

impl Geography {
    pub(crate) fn plain(space: Space) -> Self {
        Self { space, sites: None, habitable: None, rasters: BTreeMap::new() }
    }

    pub(crate) fn new(spec: &Spec, rasters: &[RasterKey], document: &Document) -> Checked<Self> {
        let is_grid = |keys: &scenario::Space| keys.sites.is_none() && keys.demes.is_none() && keys.grid.is_some();
        if let Some(raster) = rasters.first().filter(|_| !spec.space.as_ref().is_some_and(is_grid)) {
            let message = "a raster needs a grid; give `space.grid = \"square\"`, and neither `sites` nor `demes`";
            return Err(Problem::at(&raster.key, message));
        }
        let Some(keys) = &spec.space else { return Ok(Self::plain(Space::Panmictic)) };
        if let Some(file) = &keys.sites {
            return Self::of_sites(file, keys, document).under("space");
        }
        let of_sites = [
            ("unit", keys.unit.is_some()),
            ("columns", keys.columns.is_some()),
            ("ignore_columns", keys.ignore_columns.is_some()),
        ];
        if let Some((key, _)) = of_sites.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Problem::misplaced(format!("space.{key}"), "this concerns `sites`, and there are none"));
        }
        if rasters.is_empty() {
            Space::new(keys).map(Self::plain).under("space")
        } else {
            Self::of_rasters(keys, rasters, document)
        }
    }

    fn of_sites(file: &str, keys: &scenario::Space, document: &Document) -> Checked<Self> {
        let others = [
            ("grid", keys.grid.is_some()),
            ("rows", keys.rows.is_some()),
            ("cols", keys.cols.is_some()),
            ("wrap", keys.wrap == Some(true)),
            ("demes", keys.demes.is_some()),
        ];
        if let Some((key, _)) = others.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Problem::misplaced(key, "this does not go with `sites`, whose rows are the demes; remove one"));
        }
        let sites = Sites::read(&document.data(file).under("sites")?, keys)?;
        let space = Space::Demes(sites.names().len());
        Ok(Self { sites: Some(sites), ..Self::plain(space) })
    }

    /// See [`crate::model::Model::demes`].
    pub fn demes(&self, keys: Option<&Indexes>) -> Checked<IndexSet> {
        let named = IndexSet::with_bounds(keys, "deme", self.space.demes(), |index| self.bounds(index))?;
        let Some(habitable) = &self.habitable else { return Ok(named) };
        Some(named.among(habitable))
            .filter(|demes| demes.iter().next().is_some())
            .ok_or_else(|| Problem::new("nobody can live there: a raster has no data for it; choose another deme"))
    }

    /// Text is a site's name before it is anything else. A bare number is a position, unless that could be misread.
    fn bounds(&self, index: &NumberOrText<u64>) -> Checked<(u64, Option<u64>)> {
        let plain = IndexSet::bounds(index, "deme");
        let Some(sites) = &self.sites else { return plain };
        match index {
            NumberOrText::Number(number)
                if sites.find(&number.to_string()).is_some_and(|deme| deme as u64 != *number) =>
            {
                Err(Problem::new(format!(
                    "a site is named {number}, and it is not deme {number}; write \"{number}\" for the site, or \
                     \"{number}..={number}\" for the deme, counted from 0"
                )))
            }
            NumberOrText::Text(name) if sites.find(name).is_some() || !(name.trim() == "*" || name.contains("..")) => {
                sites.deme(name).map(|deme| (deme as u64, Some(deme as u64))).map_err(Problem::new)
            }
            _ => plain,
        }
    }

    /// The deme that a data file means: a site by its name, or where there are no sites a deme by its number.
    pub(crate) fn labelled(&self, label: &str) -> Result<usize, String> {
        if let Some(sites) = &self.sites {
            return sites.deme(label);
        }
        let last = self.space.demes() - 1;
        let number =
            label.parse::<f64>().ok().filter(|number| number.fract() == 0.0 && (0.0..=last as f64).contains(number));
        number
            .map(|deme| deme as usize)
            .ok_or_else(|| format!("there is no deme `{}`; they go from 0 to {last}", shortened(label)))
    }

    /// Whether anyone can be in a deme.
    #[inline]
    pub fn is_habitable(&self, deme: usize) -> bool {
        self.habitable.as_ref().is_none_or(|demes| demes.contains(deme))
    }

    /// The deme that speaks for all where one must.
    pub fn first_habitable(&self) -> usize {
        self.habitable.as_ref().and_then(|demes| demes.iter().next()).unwrap_or(0)
    }

    /// "deme 3", or "site `Kome`".
    pub fn describe(&self, deme: usize) -> String {
        self.sites.as_ref().map_or_else(|| format!("deme {deme}"), |sites| format!("site `{}`", sites.names()[deme]))
    }
}
