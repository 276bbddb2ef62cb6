//! The groups and alleles that a run measures, and the arithmetic from counts to those measures.

use std::ops::Range;

use super::{Model, Select, Selection};
use crate::catalogue::{Catalogue, Kind, Measure, check_name};
use crate::genetics::Sex;
use crate::input::{Checked, IndexSet, Problem, Under, suggest};
use crate::{limits, scenario};

/// What a population model measures: the count of each group, then each allele's frequency, then its carriers.
///
/// Its outcomes are elimination, then fixation and loss for each allele, then the user's own.
#[derive(Clone, Debug, Default)]
pub struct Census {
    /// The names of both.
    pub catalogue: Catalogue,
    /// The built-in groups, then the user's.
    pub groups: Vec<Group>,
    /// The alleles of loci that have more than one.
    pub alleles: Vec<Allele>,
    /// The position of the group among whom frequencies are taken.
    pub among: usize,
    /// For each genotype, the positions of its alleles, each with its copies.
    carried: Vec<Vec<(usize, f64)>>,
}

/// Individuals who are counted together.
#[derive(Clone, Debug)]
pub struct Group {
    /// Their classes.
    pub selection: Selection,
    /// Where they are counted, unless it is everywhere.
    pub demes: Option<IndexSet>,
}

/// An allele that has a rival.
#[derive(Clone, Debug)]
pub struct Allele {
    /// Its name.
    pub name: String,
    /// The name of its locus.
    pub locus: String,
    /// The positions of all alleles there. The first is the wild type's.
    pub rivals: Range<usize>,
}

impl Census {
    /// How many groups every model has: `all` and `adult_females`.
    pub const BUILT_IN_GROUPS: usize = 2;

    pub(super) fn new(model: &Model) -> Checked<Self> {
        let mut census = Self::default();
        let adults = model.dimensions.adult_age..model.dimensions.ages;
        census.add_group("all", model.select(&Select::all())?, None);
        census.add_group("adult_females", model.select(&Select::all().sex(Sex::Female).ages(adults))?, None);
        for (key, entries) in [("group", model.spec.group.len()), ("outcome", model.spec.outcome.len())] {
            if entries > limits::GROUPS {
                return Err(Problem::at(key, format!("{entries} entries are past the limit of {}", limits::GROUPS)));
            }
        }
        for (position, keys) in model.spec.group.iter().enumerate() {
            census.add_own_group(keys, model).under(format_args!("group.{position}"))?;
        }
        census.among = census.group(model.spec.record.among.as_deref().unwrap_or("all")).under("record.among")?;
        census.add_alleles(model);
        for (position, keys) in model.spec.outcome.iter().enumerate() {
            census.add_outcome(keys, model).under(format_args!("outcome.{position}"))?;
        }
        Ok(census)
    }

    fn add_group(&mut self, name: &str, selection: Selection, demes: Option<IndexSet>) {
        self.catalogue.measures.push(Measure { kind: Kind::Count, name: name.to_owned() });
        self.groups.push(Group { selection, demes });
    }

    fn add_own_group(&mut self, keys: &scenario::Group, model: &Model) -> Checked<()> {
        check_name(&keys.name, "group", self.group_names())?;
        let select = Select { sex: keys.sex, age: keys.age.clone(), genotype: keys.genotype.clone() };
        let demes = keys.deme.as_ref().map(|demes| model.demes(Some(demes)));
        self.add_group(&keys.name, model.select(&select)?, demes.transpose().under("deme")?);
        Ok(())
    }

    /// The name of each group.
    pub fn group_names(&self) -> impl Iterator<Item = &str> {
        self.catalogue.measures[..self.groups.len()].iter().map(|measure| measure.name.as_str())
    }

    fn group(&self, name: &str) -> Checked<usize> {
        let built_in =
            || self.group_names().take(Self::BUILT_IN_GROUPS).position(|known| suggest::same_keyword(known, name));
        let position = self.group_names().position(|known| known == name).or_else(built_in);
        position.ok_or_else(|| Problem::new(suggest::unknown("group", name, self.group_names())))
    }

    fn add_alleles(&mut self, model: &Model) {
        self.carried = vec![Vec::new(); model.dimensions.genotypes];
        self.catalogue.outcomes.push("elimination".to_owned());
        for (number, name) in model.species.allele_names().enumerate() {
            let ((locus, numbers), position) = (model.species.locus_of(number), self.alleles.len());
            if numbers.len() == 1 {
                continue;
            }
            let first = position - (number - numbers.start);
            let rivals = first..first + numbers.len();
            self.alleles.push(Allele { name: name.to_owned(), locus: locus.to_owned(), rivals });
            self.catalogue.outcomes.extend([format!("fixation_{name}"), format!("loss_{name}")]);
            for (genotype, carried) in self.carried.iter_mut().enumerate() {
                let copies = model.species.copies(genotype, number);
                carried.extend((copies > 0).then_some((position, f64::from(copies))));
            }
        }
        for kind in [Kind::Frequency, Kind::Carriers] {
            let measures = self.alleles.iter().map(|allele| Measure { kind, name: allele.name.clone() });
            self.catalogue.measures.extend(measures);
        }
    }

    fn add_outcome(&mut self, keys: &scenario::Outcome, model: &Model) -> Checked<()> {
        let measure = match (&keys.group, &keys.allele) {
            (Some(group), None) => self.group(group).under("group")?,
            (None, Some(allele)) => {
                model.species.allele(allele).under("allele")?;
                let position = self.alleles.iter().position(|known| known.name == allele.trim());
                let alone = || Problem::at("allele", "this is the only allele of its locus; name one that has a rival");
                self.groups.len() + position.ok_or_else(alone)?
            }
            _ => {
                return Err(Problem::new(
                    "give either a `group`, to judge its count, or an `allele`, for its frequency",
                ));
            }
        };
        self.catalogue.add_outcome(&keys.name, measure, [keys.above, keys.below])
    }

    /// The positions of a genotype's alleles, each with its copies.
    pub fn carried(&self, genotype: usize) -> &[(usize, f64)] {
        &self.carried[genotype]
    }

    /// The measures, from counts by sex, age and genotype. `classes` gives those of a group's own demes.
    pub fn measure(
        &self,
        model: &Model,
        everywhere: &[f64],
        mut classes: impl FnMut(&IndexSet) -> Vec<f64>,
    ) -> Vec<f64> {
        let mut measures = Vec::with_capacity(self.catalogue.measures.len());
        let mut by_genotype = vec![0.0; model.dimensions.genotypes];
        for (position, Group { selection, demes }) in self.groups.iter().enumerate() {
            let somewhere = demes.as_ref().map(&mut classes);
            let (counts, mut total) = (somewhere.as_deref().unwrap_or(everywhere), 0.0);
            for [sex, age, genotype] in selection.classes() {
                let count = counts[model.dimensions.count_at(Sex::BOTH[sex], age, genotype)];
                total += count;
                if position == self.among {
                    by_genotype[genotype] += count;
                }
            }
            measures.push(total);
        }
        self.push_frequencies(&by_genotype, &mut measures);
        measures
    }

    /// Appends each allele's frequency, and then its carriers, among this many individuals of each genotype.
    fn push_frequencies(&self, by_genotype: &[f64], measures: &mut Vec<f64>) {
        let (start, alleles) = (measures.len(), self.alleles.len());
        measures.resize(start + 2 * alleles, 0.0);
        let ((copies, carriers), mut individuals) = (measures[start..].split_at_mut(alleles), 0.0);
        for (carried, &count) in self.carried.iter().zip(by_genotype).filter(|(_, count)| **count > 0.0) {
            individuals += count;
            for &(allele, each) in carried {
                copies[allele] += each * count;
                carriers[allele] += count;
            }
        }
        carriers.iter_mut().for_each(|count| *count /= individuals);
        for (position, allele) in self.alleles.iter().enumerate() {
            if position == allele.rivals.start {
                let total: f64 = copies[allele.rivals.clone()].iter().sum();
                copies[allele.rivals.clone()].iter_mut().for_each(|count| *count /= total);
            }
        }
    }
}
