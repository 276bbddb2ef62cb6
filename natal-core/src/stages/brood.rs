use crate::genetics::{Crosses, Sex};

/// Up to this many genotypes, what each cross gives is written out in full, which takes only a few vector instructions.
const FEW: usize = 4;

/// For zygotes drawn as female and as male: the living young of each sex and genotype.
type Litter = [f64; 2 * 2 * FEW];

/// Eggs from many crosses, pooled by kind of egg and of sperm before any is turned into a genotype.
///
/// Between uses every number in it is 0. Methods take the number of genotypes, which may be a constant to their caller.
#[derive(Debug)]
pub(crate) struct Brood {
    /// By kind of sperm: the eggs of the mother in hand.
    of_mother: Vec<f64>,
    /// By kind of egg and of sperm.
    pairs: Vec<f64>,
    is_used: Vec<bool>,
    used: Vec<usize>,
    /// In a species of few genotypes, in place of the above: what one egg gives by mother and father, and the sum so far.
    litters: Box<[[Litter; FEW]; FEW]>,
    litter: Litter,
}

impl Brood {
    pub fn new(crosses: &Crosses, genotypes: usize) -> Self {
        let [eggs, sperm] = Sex::BOTH.map(|sex| crosses.kinds(sex));
        let litter = |mother, father| {
            if genotypes <= FEW && usize::max(mother, father) < genotypes {
                litter(crosses, mother, father)
            } else {
                Litter::default()
            }
        };
        Self {
            of_mother: vec![0.0; sperm],
            pairs: vec![0.0; eggs * sperm],
            is_used: vec![false; eggs],
            used: Vec::with_capacity(eggs),
            litters: Box::new(std::array::from_fn(|mother| std::array::from_fn(|father| litter(mother, father)))),
            litter: Litter::default(),
        }
    }

    /// Adds the eggs of one mother, given by father.
    #[inline(always)]
    pub fn add(
        &mut self,
        crosses: &Crosses,
        genotypes: usize,
        mother: usize,
        eggs: impl Iterator<Item = (usize, f64)>,
    ) {
        if genotypes <= FEW {
            let mut sums = self.litter;
            for (father, eggs) in eggs {
                sums.iter_mut()
                    .zip(&self.litters[mother % FEW][father % FEW])
                    .for_each(|(sum, chance)| *sum += eggs * chance);
            }
            self.litter = sums;
            return;
        }
        let of_mother = &mut self.of_mother[..];
        for (father, eggs) in eggs {
            crosses.gametes(Sex::Male, father).iter().for_each(|&(sperm, p)| of_mother[sperm] += eggs * p);
        }
        for &(egg, p) in crosses.gametes(Sex::Female, mother) {
            if !std::mem::replace(&mut self.is_used[egg], true) {
                self.used.push(egg);
            }
            self.pairs[egg * of_mother.len()..].iter_mut().zip(&*of_mother).for_each(|(pair, eggs)| *pair += eggs * p);
        }
        of_mother.fill(0.0);
    }

    /// Empties the brood. `hatch` gets a genotype with expected numbers of living females and males, perhaps many times.
    #[inline(always)]
    pub fn drain(
        &mut self,
        crosses: &Crosses,
        genotypes: usize,
        sex_ratio: f64,
        mut hatch: impl FnMut(usize, [f64; 2]),
    ) {
        if genotypes <= FEW {
            let litter = std::mem::take(&mut self.litter);
            let mean = |position: usize| sex_ratio * litter[position] + (1.0 - sex_ratio) * litter[2 * FEW + position];
            for genotype in 0..genotypes {
                let means = [mean(genotype), mean(FEW + genotype)];
                if means[0] + means[1] != 0.0 {
                    hatch(genotype, means);
                }
            }
            return;
        }
        let width = self.of_mother.len();
        for &egg in &self.used {
            self.is_used[egg] = false;
            for (sperm, pair) in self.pairs[egg * width..][..width].iter_mut().enumerate() {
                let eggs = std::mem::take(pair);
                if eggs != 0.0 {
                    for young in crosses.offspring(egg, sperm) {
                        hatch(young.genotype, young.by_sex(sex_ratio).map(|p| eggs * p));
                    }
                }
            }
        }
        self.used.clear();
    }
}

fn litter(crosses: &Crosses, mother: usize, father: usize) -> Litter {
    let mut litter = Litter::default();
    for &(egg, p) in crosses.gametes(Sex::Female, mother) {
        for &(sperm, q) in crosses.gametes(Sex::Male, father) {
            for young in crosses.offspring(egg, sperm) {
                let chances = [young.by_sex(1.0), young.by_sex(0.0)].into_iter().flatten();
                chances.enumerate().for_each(|(row, chance)| litter[row * FEW + young.genotype] += p * q * chance);
            }
        }
    }
    litter
}
