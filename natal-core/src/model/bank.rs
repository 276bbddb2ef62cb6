use std::collections::{BTreeMap, HashMap};

use super::schedule::Tables;
use super::{Dimensions, IndexSet, Schedule, slot};
use crate::genetics::{Fitness, Species};
use crate::input::{Checked, Problem, Under, suggest};
use crate::migration::Space;
use crate::sampling::{Chance, Chances, Sampling};
use crate::scenario::{Competition, Habitat, Law, Spec};

/// The parameters of all demes. Demes with equal parameters share one entry.
#[derive(Clone, Debug)]
pub struct Bank {
    schedules: Vec<Schedule>,
    /// For each entry, its schedule.
    schedule_of: Vec<u32>,
    /// For each entry, `width` values.
    values: Vec<f64>,
    width: usize,
    /// For each deme, its entry. Empty where all have the first.
    entry_of: Vec<u32>,
}

/// The keys that hold in some demes.
#[derive(Clone)]
struct Draft {
    tables: Tables,
    own: BTreeMap<String, f64>,
    /// The last `[[habitat]]` that went into it.
    habitat: Option<usize>,
}

impl Bank {
    pub(super) fn new(
        spec: &Spec,
        dimensions: Dimensions,
        species: &Species,
        fitness: &Fitness,
        space: Space,
    ) -> Checked<Self> {
        let (drafts, draft_of) = drafts(spec, dimensions, space.demes())?;
        let width = slot::OWN + spec.parameters.len();
        let mut bank =
            Self { schedules: Vec::new(), schedule_of: Vec::new(), values: Vec::new(), width, entry_of: Vec::new() };
        let (mut entries, mut chances) = (HashMap::new(), Chances::new(spec.run.sampling));
        let mut enter = |draft: &Draft| {
            let (tables, has_sex_chromosomes) = (&draft.tables, species.chromosomal_sex(0).is_some());
            let checked = tables
                .values()
                .and_then(|values| Ok((values, tables.schedule(dimensions, has_sex_chromosomes, &mut chances)?)));
            let (built_in, schedule) = match draft.habitat {
                Some(position) => checked.under(format_args!("habitat.{position}"))?,
                None => checked?,
            };
            let highest = |ages: std::ops::Range<usize>| {
                [0, 1].map(|sex| schedule.survival[sex][ages.clone()].iter().map(Chance::p).fold(0.0, f64::max))
            };
            let Dimensions { ages, adult_age, .. } = dimensions;
            fitness
                .check_against(&spec.fitness, species, highest(adult_age - 1..adult_age), highest(adult_age..ages))
                .under("fitness")?;
            let values: Vec<f64> = built_in.into_iter().chain(draft.own.values().copied()).collect();
            Ok(bank.enter(schedule, values, &mut entries))
        };
        // A draft that later habitats cover wholly may be incomplete, and is never used.
        let mut entry_of_draft = vec![None; drafts.len()];
        if draft_of.is_empty() {
            enter(&drafts[0])?;
        }
        let mut entry_of = draft_of;
        for id in &mut entry_of {
            let entry = &mut entry_of_draft[*id as usize];
            *id = match *entry {
                Some(entry) => entry,
                None => *entry.insert(enter(&drafts[*id as usize])?),
            };
        }
        Ok(Self { entry_of, ..bank })
    }

    fn enter(
        &mut self,
        schedule: Schedule,
        mut values: Vec<f64>,
        entries: &mut HashMap<(usize, Vec<u64>), u32>,
    ) -> u32 {
        schedule.derive(&mut values);
        let position = self.schedules.iter().position(|known| *known == schedule).unwrap_or(self.schedules.len());
        if position == self.schedules.len() {
            self.schedules.push(schedule);
        }
        *entries.entry((position, values.iter().map(|value| value.to_bits()).collect())).or_insert_with(|| {
            self.schedule_of.push(position as u32);
            self.values.extend(values);
            self.schedule_of.len() as u32 - 1
        })
    }

    /// How many values a deme has.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many distinct sets of parameters there are.
    pub fn entries(&self) -> usize {
        self.schedule_of.len()
    }

    /// A deme's schedule, and its values before any hook changes them.
    #[inline(always)]
    pub fn of_deme(&self, deme: usize) -> (&Schedule, &[f64]) {
        let entry = self.entry_of.get(deme).map_or(0, |&entry| entry as usize);
        (&self.schedules[self.schedule_of[entry] as usize], &self.values[entry * self.width..][..self.width])
    }
}

/// Lays each habitat over the keys that its demes had so far. Gives the drafts, and each deme's if there are habitats.
fn drafts(spec: &Spec, dimensions: Dimensions, demes: usize) -> Checked<(Vec<Draft>, Vec<u32>)> {
    let competition = spec.competition.clone().unwrap_or_default();
    let tables = Tables { life: spec.life.clone(), reproduction: spec.reproduction.clone(), competition };
    if !spec.habitat.is_empty() {
        // Mistakes in these must not be blamed on a habitat that inherits them.
        tables.schedule(dimensions, false, &mut Chances::new(Sampling::Deterministic))?;
    }
    let mut drafts = vec![Draft { tables, own: spec.parameters.clone(), habitat: None }];
    let mut draft_of = vec![0; if spec.habitat.is_empty() { 0 } else { demes }];
    for (position, habitat) in spec.habitat.iter().enumerate() {
        let covered = check_habitat(habitat, spec, dimensions, demes).under(format_args!("habitat.{position}"))?;
        let mut successors = HashMap::new();
        let mut last = None;
        for deme in covered.iter() {
            let before = draft_of[deme];
            let successor = || {
                let Draft { tables, mut own, .. } = drafts[before as usize].clone();
                own.extend(habitat.parameters.clone());
                let tables = Tables {
                    life: tables.life.overlaid(&habitat.life),
                    reproduction: tables.reproduction.overlaid(&habitat.reproduction),
                    competition: tables.competition.overlaid(&habitat.competition),
                };
                drafts.push(Draft { tables, own, habitat: Some(position) });
                drafts.len() as u32 - 1
            };
            draft_of[deme] = match last {
                Some((same, after)) if same == before => after,
                _ => *successors.entry(before).or_insert_with(successor),
            };
            last = Some((before, draft_of[deme]));
        }
    }
    Ok((drafts, draft_of))
}

/// Checks what a habitat can get wrong whatever lies under it, and gives its demes.
fn check_habitat(habitat: &Habitat, spec: &Spec, dimensions: Dimensions, demes: usize) -> Checked<IndexSet> {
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
    IndexSet::new(Some(&habitat.deme), "deme", demes).under("deme")
}
