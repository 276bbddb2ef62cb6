//! One cross, followed from the parents' gametes to their adult young.

use std::collections::BTreeMap;

use super::{Model, slot};
use crate::genetics::{Heredity, Names, Sex};
use crate::input::{Checked, Problem};
use crate::scenario::Varying;

/// What one mother and one father give.
#[derive(Clone, Debug)]
pub struct Cross {
    /// The genotypes of the mother and the father.
    pub parents: [String; 2],
    /// The eggs and the sperm, with their shares. These sum to less than 1 where gametes are lost.
    pub gametes: [Vec<(String, f64)>; 2],
    /// By egg and sperm, the zygote before any rule acts on it.
    pub square: Vec<Vec<String>>,
    /// Each genotype that is conceived, once the rules have acted on it.
    pub young: Vec<(String, Fates)>,
    /// The two parents' fecundities, multiplied.
    pub fecundity: f64,
    /// The father's weight in the mother's choice.
    pub attractiveness: f64,
}

/// Shares of a full clutch that are female and male, at three points of their life.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fates {
    /// Before any death.
    pub conceived: [f64; 2],
    /// After the rules' deaths and `zygote_viability`.
    pub hatched: [f64; 2],
    /// After `viability` too. Deaths that strike all genotypes alike are left out.
    pub adult: [f64; 2],
}

impl Model {
    /// Crosses two genotypes. A problem is placed at `mother` or `father`.
    pub fn cross(&self, mother: &str, father: &str) -> Checked<Cross> {
        let genotypes = [self.parent(Sex::Female, mother, "mother")?, self.parent(Sex::Male, father, "father")?];
        let names = Names::new(&self.species);
        let heredity = Heredity { names: &names, rules: &self.rules };
        let parents = Sex::BOTH.map(|sex| names.individual(sex, genotypes[sex as usize]));
        let gametes = [heredity.gametes(&parents[0])?, heredity.gametes(&parents[1])?];
        let deposits = parents.each_ref().map(|parent| heredity.deposits(parent));
        let written = self.spec.reproduction.sex_ratio.as_ref().and_then(Varying::number);
        let at_start = || self.bank.of_deme(self.geography.first_habitable()).1[slot::SEX_RATIO];
        let (fitness, sex_ratio) = (&self.fitness, written.unwrap_or_else(at_start));
        // YY and WW have no number, so they go last, by name.
        let mut young: BTreeMap<Result<usize, String>, Fates> = BTreeMap::new();
        let mut square = Vec::new();
        for (egg, p) in &gametes[0] {
            let mut row = Vec::new();
            for (sperm, q) in &gametes[1] {
                let untouched = Heredity { rules: &[], ..heredity }.zygotes([egg, sperm], [&[], &[]], Sex::Female)?;
                row.extend(untouched.iter().map(|(zygote, _)| zygote.to_string()));
                for (drawn, share) in Sex::BOTH.into_iter().zip([sex_ratio, 1.0 - sex_ratio]) {
                    for (zygote, r) in heredity.zygotes([egg, sperm], [&deposits[0], &deposits[1]], drawn)? {
                        let (sex, chance) = (zygote.sex() as usize, p * q * share * r);
                        if chance == 0.0 {
                            continue;
                        }
                        let fates = young.entry(zygote.genotype().ok_or_else(|| zygote.to_string())).or_default();
                        fates.conceived[sex] += chance;
                        if let Some(genotype) = zygote.genotype().filter(|_| !zygote.is_dead()) {
                            let hatched = chance * fitness.zygote_viability[sex][genotype];
                            fates.hatched[sex] += hatched;
                            fates.adult[sex] += hatched * fitness.viability[sex][genotype];
                        }
                    }
                }
            }
            square.push(row);
        }
        let name = |key: Result<usize, String>| {
            key.map_or_else(|name| name, |number| self.species.genotypes()[number].clone())
        };
        Ok(Cross {
            parents: parents.map(|parent| parent.to_string()),
            gametes: gametes.map(|list| list.into_iter().map(|(gamete, p)| (gamete.to_string(), p)).collect()),
            square,
            young: young.into_iter().map(|(key, fates)| (name(key), fates)).collect(),
            fecundity: fitness.fecundity[0][genotypes[0]] * fitness.fecundity[1][genotypes[1]],
            attractiveness: fitness.attractiveness[fitness.taste_of[genotypes[0]]][genotypes[1]],
        })
    }

    fn parent(&self, sex: Sex, text: &str, key: &str) -> Checked<usize> {
        let genotype = self.species.genotype(text).map_err(|problem| problem.under(key))?;
        if self.crosses.is_possible(sex, genotype) {
            return Ok(genotype);
        }
        Err(Problem::at(key, format!("a {} cannot have these sex chromosomes; name the mother first", sex.name())))
    }
}
