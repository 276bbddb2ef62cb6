//! Lays the `[[habitat]]` entries over the tables at the top of a scenario.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::Dimensions;
use super::formulas::{Compiler, Formula, Setting, settings};
use super::schedule::Tables;
use crate::geography::Geography;
use crate::input::{Checked, IndexSet, Problem, Under, suggest};
use crate::sampling::{Chances, Sampling};
use crate::scenario::{Competition, Habitat, Law, Spec, Varying};

/// The keys that hold in some demes.
#[derive(Clone)]
pub(super) struct Draft {
    pub tables: Tables,
    pub own: BTreeMap<String, Varying<f64>>,
    /// For those keys that are more than numbers.
    pub formulas: Vec<Arc<Formula>>,
    /// The last `[[habitat]]` that went into it.
    pub habitat: Option<usize>,
}

/// Lays each habitat over the keys that its demes had so far. Gives the drafts, and each deme's if there are habitats.
pub(super) fn drafts(spec: &Spec, compiler: &mut Compiler) -> Checked<(Vec<Draft>, Vec<u32>)> {
    let (dimensions, geography, settings) = (compiler.dimensions, compiler.geography, settings(spec));
    let mut compile = |settings: &[Setting]| {
        let formulas = settings.iter().filter_map(|setting| compiler.formula(setting).transpose());
        formulas.map(|formula| formula.map(Arc::new)).collect::<Checked<Vec<_>>>()
    };
    let competition = spec.competition.clone().unwrap_or_default();
    let tables = Tables { life: spec.life.clone(), reproduction: spec.reproduction.clone(), competition };
    if !spec.habitat.is_empty() {
        // Mistakes in these must not be blamed on a habitat that inherits them.
        tables.schedule(dimensions, false, &mut Chances::new(Sampling::Deterministic))?;
    }
    let mut drafts =
        vec![Draft { tables, own: spec.parameters.clone(), formulas: compile(&settings[0])?, habitat: None }];
    let mut draft_of = vec![0; if spec.habitat.is_empty() { 0 } else { geography.space.demes() }];
    for (position, habitat) in spec.habitat.iter().enumerate() {
        let covered = check_habitat(habitat, spec, dimensions, geography).under(format_args!("habitat.{position}"))?;
        let (given, added) = (&settings[position + 1], compile(&settings[position + 1])?);
        let mut successors = HashMap::new();
        let mut last = None;
        for deme in covered.iter() {
            let before = draft_of[deme];
            let successor = || {
                let Draft { tables, mut own, mut formulas, .. } = drafts[before as usize].clone();
                formulas.retain(|formula| given.iter().all(|setting| setting.parameter != formula.target.parameter()));
                formulas.extend(added.iter().cloned());
                own.extend(habitat.parameters.clone());
                let tables = Tables {
                    life: tables.life.overlaid(&habitat.life),
                    reproduction: tables.reproduction.overlaid(&habitat.reproduction),
                    competition: tables.competition.overlaid(&habitat.competition),
                };
                drafts.push(Draft { tables, own, formulas, habitat: Some(position) });
                drafts.len() as u32 - 1
            };
            draft_of[deme] = match last {
                Some((same, after)) if same == before => after,
                _ => *successors.entry(before).or_insert_with(successor),
            };
            last = Some((before, draft_of[deme]));
        }
    }
    compiler.is_complete = true;
    Ok((drafts, draft_of))
}

/// Checks what a habitat can get wrong whatever lies under it, and gives its demes.
fn check_habitat(habitat: &Habitat, spec: &Spec, dimensions: Dimensions, geography: &Geography) -> Checked<IndexSet> {
    let life = &habitat.life;
    let differs = [
        ("generations", life.generations.is_some_and(|own| Some(own) != spec.life.generations)),
        ("ages", life.ages.is_some_and(|own| own != dimensions.ages as u64)),
        ("adult_age", life.adult_age.is_some_and(|own| own != dimensions.adult_age as u64)),
    ];
    if let Some((key, _)) = differs.iter().find(|(_, differs)| *differs) {
        return Err(Problem::misplaced(
            format!("life.{key}"),
            "all demes share one age structure; set this in [life] only",
        ));
    }
    if let Some(name) = habitat.parameters.keys().find(|name| !spec.parameters.contains_key(*name)) {
        let message = suggest::unknown("parameter", name, spec.parameters.keys().map(String::as_str));
        return Err(Problem::misplaced(format!("parameters.{name}"), message + " (declare it in [parameters] first)"));
    }
    let competition = Competition::defaults(Some(Law::None));
    let competition = Competition { weights: habitat.competition.weights.clone(), ..competition };
    Tables { life: life.clone(), reproduction: habitat.reproduction.clone(), competition }.schedule(
        dimensions,
        false,
        &mut Chances::new(Sampling::Deterministic),
    )?;
    geography.demes(Some(&habitat.deme)).under("deme")
}
