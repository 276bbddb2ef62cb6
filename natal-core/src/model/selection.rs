use super::Model;
use crate::genetics::Sex;
use crate::input::{Checked, IndexSet, Indexes, NumberOrText, OneOrMany, Problem, Under};
use crate::scenario::{Patterns, Sexes};

/// A description of some individuals, which a simulation resolves into a [`Selection`]. What is left out means all.
///
/// ```
/// # use natal_core::{genetics::Sex, model::Select};
/// let carriers = Select::all().sex(Sex::Female).ages(2..=3).genotype("Dr|*");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Select {
    pub(crate) sex: Option<Sexes>,
    pub(crate) age: Option<Indexes>,
    pub(crate) genotype: Option<Patterns>,
}

impl Select {
    /// Everyone.
    pub fn all() -> Self {
        Self::default()
    }

    /// Only this sex.
    #[must_use]
    pub fn sex(self, sex: Sex) -> Self {
        Self { sex: Some(if sex == Sex::Female { Sexes::Female } else { Sexes::Male }), ..self }
    }

    /// Only these ages.
    #[must_use]
    pub fn ages(self, ages: impl IntoIterator<Item = usize>) -> Self {
        let ages = ages.into_iter().take(crate::limits::AGES + 1).map(|age| NumberOrText::Number(age as u64));
        Self { age: Some(OneOrMany::Many(ages.collect())), ..self }
    }

    /// Only genotypes that match this pattern. Called again, it adds those that match the next.
    #[must_use]
    pub fn genotype(self, pattern: &str) -> Self {
        let genotype = match self.genotype {
            None => OneOrMany::One(pattern.to_owned()),
            Some(earlier) => OneOrMany::Many([earlier.as_slice(), &[pattern.to_owned()]].concat()),
        };
        Self { genotype: Some(genotype), ..self }
    }

    /// Only the ages in these ranges, as a scenario writes them.
    #[doc(hidden)]
    #[must_use]
    pub fn age_ranges(self, ranges: &[&str]) -> Self {
        Self {
            age: Some(OneOrMany::Many(ranges.iter().map(|&range| NumberOrText::Text(range.to_owned())).collect())),
            ..self
        }
    }
}

/// Some classes of sex, age and genotype, resolved to indices once so that a hook pays nothing for their names.
///
/// Under sex chromosomes it leaves out what cannot exist, such as XY females.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Selection {
    pub(crate) ages: Vec<usize>,
    /// By sex: the genotypes selected, in order.
    pub(crate) genotypes: [Vec<usize>; 2],
    /// By sex and genotype: whether it is selected.
    pub(crate) members: [Vec<bool>; 2],
}

impl Selection {
    /// The sex, age and genotype of each class, as indices into the counts.
    pub fn classes(&self) -> impl Iterator<Item = [usize; 3]> {
        let of_sex = move |sex: usize| {
            self.ages.iter().flat_map(move |&age| self.genotypes[sex].iter().map(move |&genotype| [sex, age, genotype]))
        };
        of_sex(0).chain(of_sex(1))
    }

    /// The sexes of which any are selected.
    #[inline]
    pub(crate) fn sexes(&self) -> impl Iterator<Item = Sex> {
        Sex::BOTH.into_iter().filter(|&sex| !self.genotypes[sex as usize].is_empty())
    }

    /// Calls `visit` with the sex, age and genotype of each selected class whose genotype is in `live`.
    #[inline]
    pub(crate) fn for_each_among(&self, live: &[usize], mut visit: impl FnMut(Sex, usize, usize)) {
        for sex in self.sexes() {
            for &age in &self.ages {
                live.iter()
                    .filter(|&&genotype| self.members[sex as usize][genotype])
                    .for_each(|&genotype| visit(sex, age, genotype));
            }
        }
    }
}

impl Model {
    /// Resolves a selection. One that matches nothing is an error.
    pub fn select(&self, select: &Select) -> Checked<Selection> {
        let ages = IndexSet::new(select.age.as_ref(), "age", self.dimensions.ages).under("age")?.iter().collect();
        let matches =
            select.genotype.as_ref().map(|patterns| self.species.matching(patterns)).transpose().under("genotype")?;
        let is_selected = |sex: Sex, genotype: usize| {
            select.sex.unwrap_or_default().contains(sex)
                && self.crosses.is_possible(sex, genotype)
                && matches.as_ref().is_none_or(|matches| matches[genotype])
        };
        let all = 0..self.dimensions.genotypes;
        let members = Sex::BOTH.map(|sex| all.clone().map(|genotype| is_selected(sex, genotype)).collect::<Vec<_>>());
        let genotypes = [0, 1].map(|sex| all.clone().filter(|&genotype| members[sex][genotype]).collect::<Vec<_>>());
        if genotypes.iter().all(Vec::is_empty) {
            return Err(Problem::at(
                "genotype",
                "these sex chromosomes belong to the other sex; change `sex` or the genotype",
            ));
        }
        Ok(Selection { ages, genotypes, members })
    }

    /// The genotype whose sperm the females of a selection are to carry.
    pub(crate) fn mate(&self, text: &str, selection: &Selection) -> Checked<usize> {
        let father = self.species.genotype(text)?;
        if selection.genotypes[Sex::Female as usize].is_empty() {
            Err(Problem::misplaced("", "only females carry sperm, and this entry has none"))
        } else if self.crosses.is_possible(Sex::Male, father) {
            Ok(father)
        } else {
            Err(Problem::new(format!("a mate is male, and `{text}` has a female's sex chromosomes")))
        }
    }

    /// Says why the selected individuals cannot all take the genotype `to`, if they cannot.
    pub(crate) fn check_conversion(&self, selection: &Selection, to: usize) -> Result<(), String> {
        match selection.sexes().find(|&sex| !self.crosses.is_possible(sex, to)) {
            Some(sex) => {
                Err(format!("a {} cannot be `{}`; select the other sex only", sex.name(), self.species.genotypes()[to]))
            }
            None => Ok(()),
        }
    }
}
