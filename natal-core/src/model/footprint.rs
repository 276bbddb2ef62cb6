//! Refuses a model whose own tables cannot fit, before any is built.

use super::Dimensions;
use crate::geography::Geography;
use crate::input::{Checked, Under};
use crate::memory::afford;
use crate::scenario::Spec;

/// With more demes than this the tables take a while, so it is first asked whether the demes themselves can fit.
const MANY_DEMES: usize = 1 << 20;

pub(super) fn check(spec: &Spec, geography: &Geography, dimensions: Dimensions) -> Checked<()> {
    let demes = geography.space.demes();
    let state = if demes > MANY_DEMES { 8 * dimensions.cells() + 4 } else { 0 };
    // Data files may give each deme parameters of its own, which are indexed while the bank is built.
    let has_data = geography.sites.is_some() || !geography.rasters.is_empty();
    let bank = if has_data { 256 + 24 * spec.parameters.len() } else { 0 };
    afford("this run", demes as f64 * state.max(bank) as f64, "use fewer demes, ages or genotypes").under("space")?;

    // A selection lists its ages, and lists and marks the genotypes of each sex. A rule has up to three conditions.
    let (selection, rule) = (8 * dimensions.ages + 34 * dimensions.genotypes, 24 * dimensions.genotypes);
    let founders = spec.initial.iter().map(|entry| entry.count.as_ref().map_or(1, |count| count.as_slice().len()));
    let lists = [
        ("initial", founders.sum::<usize>() * selection),
        ("release", 2 * spec.release.len() * selection),
        ("hook", spec.hook.len() * selection),
        ("group", spec.group.len() * selection),
        ("inheritance", spec.inheritance.len() * rule),
        ("habitat", spec.habitat.len() * 1024 * dimensions.ages),
    ];
    let (largest, total) = (lists.iter().max_by_key(|(_, bytes)| *bytes), lists.iter().map(|(_, bytes)| *bytes as f64));
    afford("this list", total.sum(), "use fewer entries, ages or genotypes").under(largest.map_or("", |(key, _)| key))
}
