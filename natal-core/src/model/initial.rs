use super::{IndexSet, Model, Select, Selection, by_age};
use crate::input::{Checked, OneOrMany, Problem, Under};
use crate::scenario::Initial;

/// Individuals of one age that some demes start with.
#[derive(Clone, Debug)]
pub struct Founders {
    /// Where they are.
    pub demes: IndexSet,
    /// Their classes.
    pub classes: Selection,
    /// How many each class gets.
    pub count: f64,
    /// The genotype whose sperm the females carry.
    pub mate: Option<usize>,
}

impl Founders {
    pub(super) fn all(model: &Model) -> Checked<Vec<Self>> {
        let mut all = Vec::new();
        for (position, entry) in model.spec.initial.iter().enumerate() {
            all.extend(Self::of_entry(entry, model).under(position)?);
        }
        Ok(all)
    }

    fn of_entry(entry: &Initial, model: &Model) -> Checked<Vec<Self>> {
        let demes = model.demes(entry.deme.as_ref()).under("deme")?;
        let classes = model.select(&Select { sex: entry.sex, age: None, genotype: Some(entry.genotype.clone()) })?;
        let mate = entry.mate.as_ref().map(|text| model.mate(text, &classes)).transpose().under("mate")?;
        let counts: Vec<(usize, f64)> = match &entry.count {
            OneOrMany::One(count) => vec![(model.dimensions.adult_age, count.0)],
            list => by_age(list, model.dimensions.ages).under("count")?.into_iter().enumerate().collect(),
        };
        let of_age = |(age, count): (usize, f64)| {
            model.check_count(count).map_err(|why| Problem::at("count", why))?;
            Ok(Self { demes: demes.clone(), classes: Selection { ages: vec![age], ..classes.clone() }, count, mate })
        };
        counts.into_iter().filter(|&(_, count)| count > 0.0).map(of_age).collect()
    }
}

impl Model {
    /// Says why a class cannot have this count, if it cannot.
    #[inline]
    pub(crate) fn check_count(&self, count: f64) -> Result<(), String> {
        if count >= 0.0 && self.sampling.holds(count) {
            Ok(())
        } else if count > 0.0 {
            Err(format!(
                "a count of {count:e} is past the limit of {:e} for this kind of sampling",
                self.sampling.count_limit()
            ))
        } else {
            Err(format!("a count must be 0 or more, found {count}"))
        }
    }
}
