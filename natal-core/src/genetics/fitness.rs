use std::collections::HashMap;

use super::{Sex, Species};
use crate::input::{Checked, Problem, Under, required};
use crate::limits;
use crate::scenario::{self, Component, Sexes};

/// The products of all `[[fitness]]` entries, by sex and genotype.
#[derive(Clone, Debug)]
pub struct Fitness {
    /// A factor on survival at the last juvenile age.
    pub viability: [Vec<f64>; 2],
    /// The chance that an egg lives.
    pub zygote_viability: [Vec<f64>; 2],
    /// A factor on survival at each adult age.
    pub adult_survival: [Vec<f64>; 2],
    /// A factor on the number of eggs.
    pub fecundity: [Vec<f64>; 2],
    /// For each female genotype, her row of `attractiveness`. Females who judge alike share one.
    pub taste_of: Vec<usize>,
    /// For each taste, the weight of each male genotype.
    pub attractiveness: Vec<Vec<f64>>,
    /// For viability and for adult survival, by sex: whether any factor differs from 1.
    matters: [[bool; 2]; 2],
}

impl Fitness {
    /// Checks the entries and multiplies them out.
    pub fn new(entries: &[scenario::Fitness], species: &Species) -> Checked<Self> {
        let ones = vec![1.0; species.genotypes().len()];
        let both = || [ones.clone(), ones.clone()];
        let mut fitness = Self {
            viability: both(),
            zygote_viability: both(),
            adult_survival: both(),
            fecundity: both(),
            taste_of: vec![0; ones.len()],
            attractiveness: vec![ones],
            matters: [[false; 2]; 2],
        };
        for (position, entry) in entries.iter().enumerate() {
            fitness.include(entry, species).under(position)?;
        }
        check_survival(entries, species, Component::ZygoteViability, &fitness.zygote_viability, [1.0; 2])?;
        let differs = |factors: &Vec<f64>| factors.iter().any(|&factor| factor != 1.0);
        fitness.matters = [&fitness.viability, &fitness.adult_survival].map(|table| table.each_ref().map(differs));
        Ok(fitness)
    }

    /// The factors of some genotypes, numbered anew from 0.
    pub(crate) fn among(&self, members: &[usize]) -> Self {
        let pick = |factors: &Vec<f64>| members.iter().map(|&genotype| factors[genotype]).collect::<Vec<_>>();
        Self {
            viability: self.viability.each_ref().map(pick),
            zygote_viability: self.zygote_viability.each_ref().map(pick),
            adult_survival: self.adult_survival.each_ref().map(pick),
            fecundity: self.fecundity.each_ref().map(pick),
            taste_of: (0..members.len()).collect(),
            attractiveness: members.iter().map(|&female| pick(&self.attractiveness[self.taste_of[female]])).collect(),
            matters: self.matters,
        }
    }

    /// The viabilities of one sex, unless they are all 1.
    #[inline(always)]
    pub(crate) fn viability_if_any(&self, sex: Sex) -> Option<&[f64]> {
        self.matters[0][sex as usize].then(|| &self.viability[sex as usize][..])
    }

    /// The factors on adult survival of one sex, unless they are all 1.
    #[inline(always)]
    pub(crate) fn adult_survival_if_any(&self, sex: Sex) -> Option<&[f64]> {
        self.matters[1][sex as usize].then(|| &self.adult_survival[sex as usize][..])
    }

    fn include(&mut self, entry: &scenario::Fitness, species: &Species) -> Checked<()> {
        let factors = factors(entry, species)?;
        let table = match entry.affects {
            Component::Attractiveness => return self.include_taste(entry, species, &factors),
            _ if entry.chooser.is_some() => {
                return Err(Problem::misplaced("chooser", "only attractiveness has a chooser"));
            }
            Component::Viability => &mut self.viability,
            Component::ZygoteViability => &mut self.zygote_viability,
            Component::AdultSurvival => &mut self.adult_survival,
            Component::Fecundity => &mut self.fecundity,
        };
        let mut sexes = Sex::BOTH.into_iter().filter(|&sex| entry.sex.unwrap_or_default().contains(sex));
        sexes.try_for_each(|sex| multiply(&mut table[sex as usize], &factors))
    }

    /// Splits each taste in two where only some of its females are choosers.
    fn include_taste(&mut self, entry: &scenario::Fitness, species: &Species, factors: &[f64]) -> Checked<()> {
        if entry.sex == Some(Sexes::Female) {
            return Err(Problem::at(
                "sex",
                "attractiveness describes the male; name the females who judge with `chooser`",
            ));
        }
        let choosers = entry.chooser.as_ref().map(|chooser| species.doses(chooser)).transpose().under("chooser")?;
        let (mut tastes, mut numbers) = (Vec::new(), HashMap::new());
        for (female, taste) in self.taste_of.iter_mut().enumerate() {
            let chooses = choosers.as_ref().is_none_or(|doses| doses[female] > 0.0);
            let number = *numbers.entry((*taste, chooses)).or_insert(tastes.len());
            if number == tastes.len() {
                if number * factors.len() > limits::PAIRINGS {
                    let limit = limits::PAIRINGS / factors.len();
                    let message = format!(
                        "these entries sort females into more than {limit} tastes, the limit for this many genotypes; use fewer choosers"
                    );
                    return Err(Problem::at("chooser", message));
                }
                tastes.push(self.attractiveness[*taste].clone());
                if chooses {
                    multiply(&mut tastes[number], factors)?;
                }
            }
            *taste = number;
        }
        self.attractiveness = tastes;
        Ok(())
    }

    /// Checks that no chance to survive passes 1, given each sex's highest survival at the ages concerned.
    pub(crate) fn check_against(
        &self,
        entries: &[scenario::Fitness],
        species: &Species,
        juvenile: [f64; 2],
        adult: [f64; 2],
    ) -> Checked<()> {
        check_survival(entries, species, Component::Viability, &self.viability, juvenile)?;
        check_survival(entries, species, Component::AdultSurvival, &self.adult_survival, adult)
    }
}

fn check_survival(
    entries: &[scenario::Fitness],
    species: &Species,
    component: Component,
    table: &[Vec<f64>; 2],
    survival: [f64; 2],
) -> Checked<()> {
    for sex in Sex::BOTH {
        let chances = table[sex as usize].iter().map(|factor| factor * survival[sex as usize]);
        if let Some((chance, name)) = chances.zip(species.genotypes()).find(|&(chance, _)| chance > 1.0 + 1e-12) {
            let gain = |(position, entry): (usize, &scenario::Fitness)| {
                let values = [("value", entry.value), ("two_copies", entry.two_copies), ("one_copy", entry.one_copy)];
                let (key, _) = values.into_iter().find(|(_, value)| value.is_some_and(|value| value.0 > 1.0))?;
                (entry.affects == component).then(|| format!("{position}.{key}"))
            };
            let advice = "a chance cannot pass 1, so give the fittest genotype 1 and the others less";
            let message = format!("a `{name}` {} would survive with probability {chance}; {advice}", sex.name());
            return Err(Problem::at(entries.iter().enumerate().find_map(gain).unwrap_or_default(), message));
        }
    }
    Ok(())
}

fn multiply(table: &mut [f64], factors: &[f64]) -> Checked<()> {
    table.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
    if table.iter().all(|&value| value <= limits::NUMBER) {
        Ok(())
    } else {
        Err(Problem::new(format!("the fitness entries multiply to more than the limit of {:e}", limits::NUMBER)))
    }
}

/// One entry's factor for each genotype.
fn factors(entry: &scenario::Fitness, species: &Species) -> Checked<Vec<f64>> {
    const FORMS: &str =
        "give `genotype` and `value`, or `carrying` and `value`, or `alleles`, `one_copy` and `two_copies`";
    let refuse_extra = |keys: &[(&str, bool)]| match keys.iter().find(|(_, is_given)| *is_given) {
        Some((key, _)) => Err(Problem::misplaced(*key, format!("this key does not go with the others; {FORMS}"))),
        None => Ok(()),
    };
    if let Some(names) = &entry.alleles {
        refuse_extra(&[
            ("genotype", entry.genotype.is_some()),
            ("carrying", entry.carrying.is_some()),
            ("value", entry.value.is_some()),
        ])?;
        let mut alleles = names.try_map(|name| species.allele(name)).under("alleles")?;
        alleles.sort_unstable();
        alleles.dedup();
        if alleles.is_empty() {
            return Err(Problem::at("alleles", "name at least one allele"));
        }
        let by_copies =
            [1.0, required(entry.one_copy, "one_copy", FORMS)?.0, required(entry.two_copies, "two_copies", FORMS)?.0];
        let copies = |genotype| alleles.iter().map(|&allele| species.copies(genotype, allele)).sum::<u32>();
        return Ok((0..species.genotypes().len())
            .map(|genotype| by_copies[copies(genotype).min(2) as usize])
            .collect());
    }
    let both_forms = entry.genotype.is_some() && entry.carrying.is_some();
    refuse_extra(&[
        ("one_copy", entry.one_copy.is_some()),
        ("two_copies", entry.two_copies.is_some()),
        ("carrying", both_forms),
    ])?;
    let affected = match &entry.carrying {
        Some(condition) => species.doses(condition).under("carrying")?.into_iter().map(|dose| dose > 0.0).collect(),
        None => species.matching(required(entry.genotype.as_ref(), "genotype", FORMS)?).under("genotype")?,
    };
    let value = required(entry.value, "value", FORMS)?.0;
    Ok(affected.into_iter().map(|is_affected| if is_affected { value } else { 1.0 }).collect())
}
