use std::collections::HashMap;
use std::sync::Arc;

use super::drafts::{Draft, drafts};
use super::formulas::{Compiler, Formula};
use super::plan::{Current, Plan, Refusal};
use super::{Dimensions, Schedule, slot};
use crate::genetics::Species;
use crate::input::{Checked, Under};
use crate::sampling::{Chance, Chances};
use crate::scenario::Spec;

/// The parameters of all demes. Demes with equal parameters share one entry.
#[derive(Clone, Debug)]
pub struct Bank {
    plans: Vec<Plan>,
    /// For each entry, its plan.
    plan_of: Vec<u32>,
    /// For each entry, `width` values, as they are at tick 0.
    values: Vec<f64>,
    width: usize,
    /// For each deme, its entry. Empty where all have the first.
    entry_of: Vec<u32>,
    has_formulas: bool,
}

/// A draft, checked.
struct Prepared {
    plan: u32,
    values: Vec<f64>,
    /// The entry of all its demes, unless they differ or none has been entered.
    entry: Option<u32>,
}

/// A bank in the making, with the indexes that find what it already has.
struct Builder {
    bank: Bank,
    plans: HashMap<Vec<u64>, u32>,
    entries: HashMap<Vec<u64>, u32>,
    chances: Chances,
}

impl Bank {
    pub(super) fn new(spec: &Spec, species: &Species, compiler: &mut Compiler) -> Checked<Self> {
        let ((drafts, draft_of), geography) = (drafts(spec, compiler)?, compiler.geography);
        let mut builder = Builder {
            bank: Self::empty(slot::OWN + spec.parameters.len()),
            plans: HashMap::new(),
            entries: HashMap::new(),
            chances: Chances::new(spec.run.sampling),
        };
        let differs: Vec<bool> =
            drafts.iter().map(|draft| draft.formulas.iter().any(|formula| formula.reads_place())).collect();
        let is_uniform = draft_of.is_empty() && !differs[0] && geography.habitable.is_none();
        let mut entry_of =
            if draft_of.is_empty() { vec![0; if is_uniform { 1 } else { geography.space.demes() }] } else { draft_of };
        // A draft that later habitats cover wholly may be incomplete, and is never used.
        let (mut prepared, mut current): (Vec<Option<Prepared>>, _) =
            (drafts.iter().map(|_| None).collect(), Current::default());
        for deme in (0..entry_of.len()).filter(|&deme| geography.is_habitable(deme)) {
            let draft = entry_of[deme] as usize;
            let ready = match &mut prepared[draft] {
                Some(ready) => ready,
                empty => empty.insert(builder.prepare(&drafts[draft], spec, species, compiler)?),
            };
            entry_of[deme] = match ready.entry {
                Some(entry) => entry,
                None => {
                    let plan = &builder.bank.plans[ready.plan as usize];
                    let copy = current.schedule.of(ready.plan as usize, plan);
                    plan.apply(&plan.formulas, (deme, 0), (&mut ready.values, &[]), copy)
                        .map_err(|(formula, why)| formula.problem(geography, deme, &why))?;
                    builder.enter(ready.plan, &ready.values)
                }
            };
            ready.entry = (!differs[draft]).then_some(entry_of[deme]);
        }
        let mut bank = builder.bank;
        bank.has_formulas = bank.plans.iter().any(|plan| !plan.formulas.is_empty());
        if geography.habitable.is_some() {
            // Nobody is ever there, and the rasters have nothing for formulas to read.
            let (plan, entry) = (bank.plans.len() as u32, bank.entries() as u32);
            bank.plans.push(Plan::new(bank.plans[0].schedule.clone(), Vec::new())?);
            bank.plan_of.push(plan);
            bank.values.resize(bank.values.len() + bank.width, 0.0);
            (0..entry_of.len()).filter(|&deme| !geography.is_habitable(deme)).for_each(|deme| entry_of[deme] = entry);
        }
        Ok(Self { entry_of: if is_uniform { Vec::new() } else { entry_of }, ..bank })
    }

    fn empty(width: usize) -> Self {
        Self {
            plans: Vec::new(),
            plan_of: Vec::new(),
            values: Vec::new(),
            width,
            entry_of: Vec::new(),
            has_formulas: false,
        }
    }

    /// A bank for one deme, whose parameters stay as they are at tick 0.
    pub(super) fn frozen(&self, deme: usize) -> Checked<Self> {
        let mut current = Current::default();
        let (schedule, values) = self.at(deme, 0, &mut current).unwrap_or_else(|_| self.of_deme(deme));
        let plans = vec![Plan::new(schedule.clone(), Vec::new())?];
        Ok(Self { plans, plan_of: vec![0], values: values.to_vec(), ..Self::empty(self.width) })
    }

    /// How many values a deme has.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many numbers a deme needs for the values that hooks set; see [`crate::deme::Storage::own_values`].
    pub fn own_width(&self) -> usize {
        1 + self.width + if self.has_formulas { self.width } else { 0 }
    }

    /// How many distinct sets of parameters there are.
    pub fn entries(&self) -> usize {
        self.plan_of.len()
    }

    #[inline(always)]
    pub(crate) fn has_formulas(&self) -> bool {
        self.has_formulas
    }

    /// Whether any parameter follows the tick or a series.
    pub fn changes_with_time(&self) -> bool {
        self.formulas().any(|formula| formula.reads_time())
    }

    /// Every formula, some more than once.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Arc<Formula>> {
        self.plans.iter().flat_map(|plan| &plan.formulas)
    }

    #[inline(always)]
    fn entry(&self, deme: usize) -> usize {
        self.entry_of.get(deme).map_or(0, |&entry| entry as usize)
    }

    /// A deme's plan, and its number.
    #[inline(always)]
    pub(crate) fn plan(&self, deme: usize) -> (usize, &Plan) {
        let number = self.plan_of[self.entry(deme)] as usize;
        (number, &self.plans[number])
    }

    /// A deme's schedule before any formula fills it in, and its values at tick 0 before any hook changes them.
    #[inline(always)]
    pub fn of_deme(&self, deme: usize) -> (&Schedule, &[f64]) {
        (&self.plan(deme).1.schedule, &self.values[self.entry(deme) * self.width..][..self.width])
    }

    /// A deme's schedule and values at a tick, if no hook has changed them.
    pub(crate) fn at<'a>(
        &'a self,
        deme: usize,
        tick: u64,
        current: &'a mut Current,
    ) -> Result<(&'a Schedule, &'a [f64]), Refusal<'a>> {
        let ((number, plan), Current { values, schedule }) = (self.plan(deme), current);
        self.of_deme(deme).1.clone_into(values);
        let mut copy = schedule.of(number, plan);
        plan.apply(&plan.live, (deme, tick), (values, &[]), copy.as_deref_mut())?;
        Ok((copy.map_or(&plan.schedule, |copy| copy), values))
    }
}

impl Builder {
    fn prepare(&mut self, draft: &Draft, spec: &Spec, species: &Species, compiler: &Compiler) -> Checked<Prepared> {
        let (tables, has_sex_chromosomes) = (&draft.tables, species.chromosomal_sex(0).is_some());
        let checked = tables.values().and_then(|values| {
            Ok((values, tables.schedule(compiler.dimensions, has_sex_chromosomes, &mut self.chances)?))
        });
        let (built_in, schedule) = match draft.habitat {
            Some(position) => checked.under(format_args!("habitat.{position}"))?,
            None => checked?,
        };
        let highest = |ages: std::ops::Range<usize>| {
            [0, 1].map(|sex| schedule.survival[sex][ages.clone()].iter().map(Chance::p).fold(0.0, f64::max))
        };
        let Dimensions { ages, adult_age, .. } = compiler.dimensions;
        (compiler.fitness)
            .check_against(&spec.fitness, species, highest(adult_age - 1..adult_age), highest(adult_age..ages))
            .under("fitness")?;
        let formulas = draft.formulas.iter().map(|formula| Arc::as_ptr(formula).addr() as u64);
        let plans = &mut self.bank.plans;
        let plan = *self.plans.entry(schedule.bits().chain(formulas).collect()).or_insert(plans.len() as u32);
        if plan as usize == plans.len() {
            plans.push(Plan::new(schedule, draft.formulas.clone())?);
        }
        let own = draft.own.values().map(|value| value.number().unwrap_or(0.0));
        Ok(Prepared { plan, values: built_in.into_iter().chain(own).collect(), entry: None })
    }

    fn enter(&mut self, plan: u32, values: &[f64]) -> u32 {
        let key = values.iter().map(|value| value.to_bits()).chain([u64::from(plan)]).collect();
        *self.entries.entry(key).or_insert_with(|| {
            self.bank.plan_of.push(plan);
            self.bank.values.extend(values);
            self.bank.plan_of.len() as u32 - 1
        })
    }
}
