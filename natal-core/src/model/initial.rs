use super::{Current, Model, Select, Selection, WildType, slot};
use crate::input::{Checked, IndexSet, OneOrMany, Problem, Under, required};
use crate::scenario::{Initial, Law, by_age};

/// Individuals that some demes start with.
#[derive(Clone, Debug)]
pub struct Founders {
    /// Where they are.
    pub demes: IndexSet,
    /// Their classes.
    pub classes: Selection,
    /// How many they are.
    pub count: Headcount,
    /// The genotype whose sperm the females carry.
    pub mate: Option<usize>,
}

/// How many founders there are.
#[derive(Clone, Debug)]
pub enum Headcount {
    /// So many of each class, which are of one age.
    Each(f64),
    /// As many of each sex and age as the deme has at its equilibrium.
    Equilibrium(WildType),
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
        if entry.equilibrium {
            return Self::at_equilibrium(entry, demes, model).map(|founders| vec![founders]);
        }
        let why = "give `genotype` and `count`, or `equilibrium = true`";
        let (genotype, count) =
            (required(entry.genotype.clone(), "genotype", why)?, required(entry.count.as_ref(), "count", why)?);
        let classes = model.select(&Select { sex: entry.sex, age: None, genotype: Some(genotype) })?;
        let mate = entry.mate.as_ref().map(|text| model.mate(text, &classes)).transpose().under("mate")?;
        let counts: Vec<(usize, f64)> = match count {
            OneOrMany::One(count) => vec![(model.dimensions.adult_age, count.0)],
            list => by_age(list, model.dimensions.ages).under("count")?.into_iter().enumerate().collect(),
        };
        let of_age = |(age, count): (usize, f64)| {
            model.check_count(count).map_err(|why| Problem::at("count", why))?;
            Ok(Self {
                demes: demes.clone(),
                classes: Selection { ages: vec![age], ..classes.clone() },
                count: Headcount::Each(count),
                mate,
            })
        };
        counts.into_iter().filter(|&(_, count)| count > 0.0).map(of_age).collect()
    }

    fn at_equilibrium(entry: &Initial, demes: IndexSet, model: &Model) -> Checked<Self> {
        let others = [
            ("genotype", entry.genotype.is_some()),
            ("count", entry.count.is_some()),
            ("sex", entry.sex.is_some()),
            ("mate", entry.mate.is_some()),
        ];
        if let Some((key, _)) = others.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Problem::misplaced(
                key,
                "the equilibrium settles this; add others in an [[initial]] entry of their own",
            ));
        }
        let wild = WildType::new(model).under("equilibrium")?;
        let (mut current, mut is_anywhere, mut has_room) = (Current::default(), false, false);
        let is_uniform = model.bank.entries() == 1 && !model.bank.has_formulas();
        for deme in demes.iter().take(if is_uniform { 1 } else { usize::MAX }) {
            let place = || if is_uniform { String::new() } else { format!("in {}, ", model.geography.describe(deme)) };
            let refuse = |why: &str| Problem::at("equilibrium", place() + why);
            let (schedule, values) = model.bank.at(deme, 0, &mut current).map_err(|(_, why)| refuse(&why))?;
            let recruits = wild.recruits(model.dimensions, schedule, values).map_err(refuse)?;
            model.check_count(recruits).map_err(|why| refuse(&why))?;
            is_anywhere |= recruits > 0.0;
            has_room |= schedule.law == Law::None || values[slot::CARRYING_CAPACITY] > 0.0;
        }
        if !is_anywhere {
            let advice = match has_room {
                true => {
                    "check the eggs, survival and mating at tick 0 (a short list by age is filled with zeros), and the wild type's fitness"
                }
                false => "`carrying_capacity` is 0 at tick 0, so start in another season or give the counts",
            };
            return Err(Problem::at(
                "equilibrium",
                format!("the wild type cannot replace itself, so there is none; {advice}"),
            ));
        }
        let names = wild.genotypes.map(|genotype| model.species.genotypes()[genotype].as_str());
        let classes =
            model.select(&Select::all().ages(1..model.dimensions.ages).genotype(names[0]).genotype(names[1]))?;
        Ok(Self { demes, classes, count: Headcount::Equilibrium(wild), mate: None })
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
