//! All crosses of a species, kept factored as gametes and fertilisation.
//!
//! A *kind* of gamete is its alleles together with whatever its parent deposited. What an egg and a sperm give depends
//! on their kinds alone, so the tables grow with kinds², never with genotypes³.

use std::collections::HashMap;

use super::{Gamete, Heredity, Individual, Names, Rule, Sex, Species};
use crate::input::{Checked, Problem};
use crate::{limits, memory};

/// Lists of varying length, stored end to end.
#[derive(Clone, Debug, PartialEq)]
struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    #[inline(always)]
    fn get(&self, index: usize) -> &[T] {
        &self.items[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}

/// By the parent's genotype: kinds of gamete, with their probabilities.
type KindsByParent = Lists<(usize, f64)>;

/// Living young of one genotype from one kind of egg and sperm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offspring {
    /// Their genotype.
    pub genotype: usize,
    /// For a zygote drawn as female, and one drawn as male: its chance to live as a female and as a male.
    chances: [[f64; 2]; 2],
}

impl Offspring {
    /// The chance of a living female and of a living male, where a share `sex_ratio` is drawn as female.
    #[inline(always)]
    pub fn by_sex(&self, sex_ratio: f64) -> [f64; 2] {
        let [as_female, as_male] = self.chances;
        [0, 1].map(|sex| as_male[sex] + sex_ratio * (as_female[sex] - as_male[sex]))
    }
}

/// The tables of inheritance, with zygote viability folded in.
#[derive(Clone, Debug)]
pub struct Crosses {
    /// By the parent's sex.
    gametes: [KindsByParent; 2],
    kinds: [usize; 2],
    /// By kind of egg and kind of sperm.
    offspring: Lists<Offspring>,
    /// By sex and genotype: whether there can be such an individual.
    possible: [Vec<bool>; 2],
    /// Whether some living young are not among its genotypes.
    pub(crate) leaves_young_out: bool,
}

/// A gamete, and what its parent deposited for each rule that acts in the embryo.
type Kind<'a> = (Gamete<'a>, Vec<f64>);

/// Rules that branch at many loci can give every pair of gametes every genotype, which would take days to list. A sample
/// shows that at once.
struct Effort {
    foreseen: usize,
    spent: usize,
    limit: usize,
}

impl Effort {
    /// A prime, so that a sample does not keep step with the numbering of alleles.
    const STRIDE: usize = 1009;

    fn new(rules: &[Rule]) -> Self {
        Self { foreseen: 0, spent: 0, limit: limits::OUTCOMES.min(limits::RULE_STEPS / rules.len().max(1)) }
    }

    /// Estimates the outcomes of `cases`, each of which is stored in `bytes`.
    fn foresee(&mut self, cases: usize, bytes: usize, outcomes: impl Fn(usize) -> Checked<usize>) -> Checked<()> {
        let before = self.foreseen;
        for case in (Self::STRIDE / 2..cases).step_by(Self::STRIDE) {
            self.foreseen += Self::STRIDE * outcomes(case)?.max(1);
            self.check(self.foreseen)?;
        }
        // Lists grow by doubling.
        memory::afford("listing the crosses", 2.0 * ((self.foreseen - before) * bytes) as f64, FEWER)
    }

    /// In case the sample misled.
    fn spend(&mut self, outcomes: usize) -> Checked<()> {
        self.spent += outcomes.max(1);
        self.check(self.spent / 2)
    }

    fn check(&self, outcomes: usize) -> Checked<()> {
        if outcomes <= self.limit {
            return Ok(());
        }
        Err(Problem::new(format!(
            "the crosses are past the limit of {} outcomes for this many rules; {FEWER}",
            self.limit
        )))
    }
}

const FEWER: &str = "use fewer alleles or rules";

impl Crosses {
    /// Evaluates the rules for every parent and every pair of gametes.
    pub fn new(species: &Species, rules: &[Rule], zygote_viability: &[Vec<f64>; 2]) -> Checked<Self> {
        Self::among(&(0..species.genotypes().len()).collect::<Vec<_>>(), species, rules, zygote_viability)
    }

    /// The crosses among some genotypes, given in order and numbered anew from 0. Young of other genotypes are left out.
    pub(crate) fn among(
        members: &[usize],
        species: &Species,
        rules: &[Rule],
        zygote_viability: &[Vec<f64>; 2],
    ) -> Checked<Self> {
        let (names, mut effort) = (Names::new(species), Effort::new(rules));
        let heredity = Heredity { names: &names, rules };
        effort.foresee(2 * members.len(), size_of::<(usize, f64)>(), |case| {
            Ok(heredity.gametes(&names.individual(Sex::BOTH[case % 2], members[case / 2]))?.len())
        })?;
        let mut kinds_of = |sex| {
            gamete_kinds(heredity, sex, members, |parent| {
                heredity.gametes(parent).and_then(|gametes| effort.spend(gametes.len()).map(|()| gametes))
            })
        };
        let ((egg_lists, eggs), (sperm_lists, sperm)) = (kinds_of(Sex::Female)?, kinds_of(Sex::Male)?);
        if eggs.len() * sperm.len() > limits::PAIRINGS {
            return Err(Problem::new(format!(
                "{} kinds of egg and {} of sperm are past the limit of {} pairs; use fewer alleles or embryo rules",
                eggs.len(),
                sperm.len(),
                limits::PAIRINGS
            )));
        }
        // The two sexes that a zygote may be drawn as share an entry.
        effort.foresee(2 * eggs.len() * sperm.len(), size_of::<Offspring>() / 2, |case| {
            let ((egg, from_mother), (sperm, from_father)) =
                (&eggs[case / 2 / sperm.len()], &sperm[case / 2 % sperm.len()]);
            Ok(heredity.zygotes([egg, sperm], [from_mother, from_father], Sex::BOTH[case % 2])?.len())
        })?;
        let mut possible: [Vec<bool>; 2] = Sex::BOTH
            .map(|sex| members.iter().map(|&g| species.chromosomal_sex(g).is_none_or(|own| own == sex)).collect());
        let (mut offspring, mut place_in_brood) = (Lists::new(), vec![0; members.len()]);
        let mut leaves_young_out = false;
        for (egg, from_mother) in &eggs {
            for (sperm, from_father) in &sperm {
                let mut brood: Vec<Offspring> = Vec::new();
                for drawn in Sex::BOTH {
                    let zygotes = heredity.zygotes([egg, sperm], [from_mother, from_father], drawn)?;
                    effort.spend(zygotes.len())?;
                    for (zygote, p) in zygotes {
                        let member = zygote.genotype().and_then(|genotype| members.binary_search(&genotype).ok());
                        let (Some(genotype), sex) = (member, zygote.sex as usize) else {
                            leaves_young_out |= !zygote.is_dead;
                            continue;
                        };
                        possible[sex][genotype] = true;
                        let chance = if zygote.is_dead { 0.0 } else { p * zygote_viability[sex][members[genotype]] };
                        if chance > 0.0 {
                            let place = &mut place_in_brood[genotype];
                            if brood.get(*place).is_none_or(|young| young.genotype != genotype) {
                                *place = brood.len();
                                brood.push(Offspring { genotype, chances: [[0.0; 2]; 2] });
                            }
                            brood[*place].chances[drawn as usize][sex] += chance;
                        }
                    }
                }
                offspring.push(brood);
            }
        }
        Ok(Self {
            gametes: [egg_lists, sperm_lists],
            kinds: [eggs.len(), sperm.len()],
            offspring,
            possible,
            leaves_young_out,
        })
    }

    /// How many kinds of gamete this sex makes.
    #[inline(always)]
    pub fn kinds(&self, sex: Sex) -> usize {
        self.kinds[sex as usize]
    }

    /// The kinds of gamete that a parent makes, with their probabilities.
    #[inline(always)]
    pub fn gametes(&self, sex: Sex, genotype: usize) -> &[(usize, f64)] {
        self.gametes[sex as usize].get(genotype)
    }

    /// The living young of a kind of egg and a kind of sperm.
    #[inline(always)]
    pub fn offspring(&self, egg: usize, sperm: usize) -> &[Offspring] {
        self.offspring.get(egg * self.kinds[1] + sperm)
    }

    /// Whether the sex chromosomes, or a rule that converts sex, allow such an individual.
    pub(crate) fn is_possible(&self, sex: Sex, genotype: usize) -> bool {
        self.possible[sex as usize][genotype]
    }
}

impl<'a> Heredity<'a> {
    /// For each rule, whether it changes anything in any cross of these mothers and fathers.
    pub(crate) fn rules_at_work(self, parents: &[Vec<usize>; 2]) -> Checked<Vec<bool>> {
        let mut acts = vec![false; self.rules.len()];
        let mut kinds_of = |sex: Sex| {
            gamete_kinds(self, sex, &parents[sex as usize], |parent| {
                self.gametes_noting(parent, &mut |rule| acts[rule] = true)
            })
        };
        let ((_, eggs), (_, sperm)) = (kinds_of(Sex::Female)?, kinds_of(Sex::Male)?);
        for (egg, from_mother) in &eggs {
            if !acts.contains(&false) {
                break;
            }
            for (sperm, from_father) in &sperm {
                for drawn in Sex::BOTH {
                    self.zygotes_noting([egg, sperm], [from_mother, from_father], drawn, &mut |rule| {
                        acts[rule] = true
                    })?;
                }
            }
        }
        Ok(acts)
    }
}

fn gamete_kinds<'a>(
    heredity: Heredity<'a>,
    sex: Sex,
    parents: &[usize],
    mut gametes_of: impl FnMut(&Individual<'a>) -> Checked<Vec<(Gamete<'a>, f64)>>,
) -> Checked<(KindsByParent, Vec<Kind<'a>>)> {
    let (mut lists, mut kinds) = (Lists::new(), Vec::new());
    let (mut deposit_numbers, mut kind_numbers) = (HashMap::new(), HashMap::new());
    for &genotype in parents {
        let parent = heredity.names.individual(sex, genotype);
        let deposits = heredity.deposits(&parent);
        let unseen = deposit_numbers.len();
        let deposit =
            *deposit_numbers.entry(deposits.iter().map(|dose| dose.to_bits()).collect::<Vec<_>>()).or_insert(unseen);
        lists.push(gametes_of(&parent)?.into_iter().map(|(gamete, p)| {
            let kind = kind_numbers.entry((deposit, gamete.strand)).or_insert_with(|| {
                kinds.push((gamete, deposits.clone()));
                kinds.len() - 1
            });
            (*kind, p)
        }));
    }
    Ok((lists, kinds))
}
