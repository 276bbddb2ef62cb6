//! The scenario's `[[release]]` entries.

use crate::deme::{Culprit, Deme, Outcome};
use crate::expression::Expression;
use crate::input::{Amount, Checked, IndexSet, NumberOrText, OneOrMany, Problem, Under};
use crate::model::{Model, Select, Selection};
use crate::scenario::{self, Event, Sexes};

/// One `[[release]]` entry.
#[derive(Clone, Debug)]
pub(crate) struct Release {
    pub demes: IndexSet,
    pub classes: Selection,
    pub mate: Option<usize>,
    /// The count, or the ratio to the `wild` males.
    pub amount: Expression,
    wild: Option<Selection>,
    /// Reproduction replaces age 0, so the young are released after it.
    event: Event,
    start: u64,
    every: u64,
    times: u64,
}

impl Release {
    pub(super) fn new(keys: &scenario::Release, model: &Model) -> Checked<Self> {
        let age = keys.age.unwrap_or(model.dimensions.adult_age as u64);
        let classes = model.select(&Select {
            sex: keys.sex,
            age: Some(OneOrMany::One(NumberOrText::Number(age))),
            genotype: Some(keys.genotype.clone()),
        })?;
        let (key, amount, wild) = match (&keys.count, &keys.ratio) {
            (Some(_), None) if keys.relative_to.is_some() => {
                return Err(Problem::misplaced("relative_to", "this concerns a `ratio`, and there is none"));
            }
            (Some(count), None) => ("count", count, None),
            (None, Some(ratio)) => ("ratio", ratio, Some(wild_males(keys, model)?)),
            (None, None) => {
                return Err(Problem::new("nothing says how many; give `count`, or a `ratio` to the wild males"));
            }
            _ => return Err(Problem::misplaced("ratio", "give `count` or `ratio`, and not both")),
        };
        let amount = match amount {
            NumberOrText::Number(number) => Expression::constant(number.0),
            NumberOrText::Text(text) => model.parameters.expression(text).under(key)?,
        };
        if amount.variables().next().is_none() {
            let value = amount.evaluate(|_| 0.0);
            let check = if wild.is_some() { Amount::try_from(value).map(drop) } else { model.check_count(value) };
            check.map_err(|why| Problem::at(key, why))?;
        }
        let (every, times) = match (keys.every, keys.times) {
            (Some(0), _) => return Err(Problem::at("every", "must be 1 or more; leave it out for a single release")),
            (None, Some(2..)) => {
                return Err(Problem::at("times", "several releases need `every`, the ticks between them"));
            }
            (Some(every), times) => (every, times.unwrap_or(u64::MAX)),
            (None, times) => (1, times.unwrap_or(1)),
        };
        Ok(Self {
            demes: model.demes(keys.deme.as_ref()).under("deme")?,
            mate: keys.mate.as_ref().map(|text| model.mate(text, &classes)).transpose().under("mate")?,
            event: if age == 0 { Event::Early } else { Event::First },
            start: keys.start,
            classes,
            amount,
            wild,
            every,
            times,
        })
    }

    pub fn is_due(&self, tick: u64) -> bool {
        tick.checked_sub(self.start).is_some_and(|since| since % self.every == 0 && since / self.every < self.times)
    }

    pub(super) fn is_due_at(&self, tick: u64, event: usize) -> bool {
        self.event as usize == event && self.is_due(tick)
    }

    pub(super) fn event(&self) -> usize {
        self.event as usize
    }
}

fn wild_males(keys: &scenario::Release, model: &Model) -> Checked<Selection> {
    let wild_type =
        || model.species.wild_type().into_iter().map(|genotype| model.species.genotypes()[genotype].clone());
    let genotype = keys.relative_to.clone().unwrap_or_else(|| OneOrMany::Many(wild_type().collect()));
    let males = Select { sex: Some(Sexes::Male), age: None, genotype: Some(genotype) };
    let adults = model.select(&males.ages(model.dimensions.adult_age..model.dimensions.ages));
    adults.map_err(|problem| Problem { key: problem.key.replacen("genotype", "relative_to", 1), ..problem })
}

/// Makes the releases that are due. All are counted before any is made, so that their order does not matter to a ratio.
pub(super) fn run(deme: &mut Deme, event: usize) -> Outcome {
    let releases = &deme.model.program.releases;
    for is_counted in [false, true] {
        for turn in 0..deme.work.agenda.releases[event].len() {
            let (entry, count) = deme.work.agenda.releases[event][turn];
            let release = &releases[entry];
            if !release.demes.contains(deme.index) {
                continue;
            }
            deme.begin(Culprit::Release(entry));
            if is_counted {
                deme.add_with(&release.classes, count, release.mate);
            } else {
                let amount = release.amount.evaluate(|slot| deme.variable(slot));
                deme.work.agenda.releases[event][turn].1 =
                    amount * release.wild.as_ref().map_or(1.0, |wild| deme.count(wild));
            }
            deme.end()?;
        }
    }
    Ok(())
}
