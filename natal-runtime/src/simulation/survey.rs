//! Finds out, at every tick, whether there are females and who carries each allele.
//!
//! One well-filled class proves that its kind is there, and it mostly still does a tick later. So the population is
//! searched only when such a witness has dwindled, and not at all for an allele that no deme has marked as present.

use natal_core::deme::for_each_marked;
use natal_core::genetics::Sex;
use natal_core::model::Model;
use natal_core::sampling::Sampling;

use crate::population::Population;
use crate::records::classes_of;
use crate::replicates::verdicts::Verdicts;

/// Fewer individuals than this are none.
const HALF_AN_INDIVIDUAL: f64 = 0.5;
/// A model of shares that add up to 1 has no individuals, so a kind is also there while it has this share of the start.
const LEAST_SHARE: f64 = 1.0 / 2000.0;

/// Females, or the carriers of one allele.
#[derive(Clone, Debug, Default)]
struct Kind {
    /// A bit for each genotype that belongs.
    genotypes: Vec<u64>,
    /// A position among the cells of all demes.
    witness: Option<usize>,
    is_sought: bool,
    /// How many are known to be there, and the most that a search found in one cell.
    found: f64,
    most: f64,
}

#[derive(Debug)]
pub(super) struct Survey {
    /// Females, and then each allele of the census.
    kinds: Vec<Kind>,
    least: f64,
    /// The genotypes of the kinds that are sought.
    wanted: Vec<u64>,
}

impl Survey {
    pub fn new(model: &Model) -> Self {
        let wanted = vec![0; model.dimensions.presence_words()];
        let mut kinds = vec![Kind { genotypes: wanted.clone(), ..Kind::default() }; 1 + model.census.alleles.len()];
        for genotype in 0..model.dimensions.genotypes {
            for kind in model.census.carried(genotype).iter().map(|(allele, _)| 1 + allele).chain([0]) {
                kinds[kind].genotypes[genotype / 64] |= 1 << (genotype % 64);
            }
        }
        Self { kinds, least: HALF_AN_INDIVIDUAL, wanted }
    }

    /// Takes the scale from a population at tick 0.
    pub fn restart(&mut self, model: &Model, population: &Population) {
        if model.sampling != Sampling::Stochastic {
            let start: f64 = classes_of(model, population, 0..model.space.demes()).iter().sum();
            self.least = if start > 0.0 { HALF_AN_INDIVIDUAL.min(LEAST_SHARE * start) } else { HALF_AN_INDIVIDUAL };
        }
    }

    /// Judges elimination, and while there are females, fixation and loss.
    pub fn judge(&mut self, model: &Model, population: &Population, verdicts: &mut Verdicts, time: f64) {
        for kind in &mut self.kinds {
            kind.found = kind.witness.map_or(0.0, |cell| population.cells[cell]);
            kind.is_sought = kind.found < self.least;
        }
        if self.kinds.iter().any(|kind| kind.is_sought) {
            self.search(model, population);
        }
        let is_there = |kind: usize| self.kinds[kind].found >= self.least;
        verdicts.judge(0, !is_there(0), time);
        for (position, allele) in model.census.alleles.iter().enumerate().filter(|_| is_there(0)) {
            let is_alone = allele.rivals.clone().all(|rival| is_there(1 + rival) == (rival == position));
            verdicts.judge(1 + 2 * position, is_alone, time);
            verdicts.judge(2 + 2 * position, !is_there(1 + position), time);
        }
    }

    /// A release that leaves no trace within its tick is lost too.
    pub(crate) fn note_arrival(model: &Model, genotype: usize, verdicts: &mut Verdicts) {
        model.census.carried(genotype).iter().for_each(|(allele, _)| verdicts.doubt(2 + 2 * allele));
    }

    /// Counts the kinds that are sought, and takes the fullest cell of each as its witness.
    fn search(&mut self, model: &Model, population: &Population) {
        let Self { kinds, wanted, .. } = self;
        wanted.fill(0);
        for kind in kinds.iter_mut().filter(|kind| kind.is_sought) {
            (kind.witness, kind.found, kind.most) = (None, 0.0, 0.0);
            wanted.iter_mut().zip(&kind.genotypes).for_each(|(all, own)| *all |= own);
        }
        let dimensions = model.dimensions;
        for (position, (marks, wanted)) in population.presence.iter().zip(wanted.iter().cycle()).enumerate() {
            if marks & wanted == 0 {
                continue;
            }
            let (deme, word) = (position / dimensions.presence_words(), position % dimensions.presence_words());
            for_each_marked(&[marks & wanted], |bit| {
                let genotype = 64 * word + bit;
                for sex in Sex::BOTH {
                    let (mut total, mut most, mut witness) = (0.0, 0.0, 0);
                    for age in 0..dimensions.ages {
                        let cell = deme * dimensions.cells() + dimensions.count_at(sex, age, genotype);
                        total += population.cells[cell];
                        if population.cells[cell] > most {
                            (most, witness) = (population.cells[cell], cell);
                        }
                    }
                    let alleles = model.census.carried(genotype).iter().map(|(allele, _)| 1 + allele);
                    for which in alleles.chain((sex == Sex::Female).then_some(0)) {
                        let kind = &mut kinds[which];
                        if kind.is_sought {
                            kind.found += total;
                            if most > kind.most {
                                (kind.most, kind.witness) = (most, Some(witness));
                            }
                        }
                    }
                }
            });
        }
    }
}
