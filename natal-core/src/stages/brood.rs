use crate::genetics::{Crosses, Sex};
use crate::model::Model;

/// Eggs from many crosses, pooled by kind of egg and of sperm before any is turned into a genotype.
///
/// Between uses every number in it is 0.
#[derive(Debug)]
pub(crate) struct Brood {
    /// By kind of sperm: the eggs of the mother in hand.
    of_mother: Vec<f64>,
    /// By kind of egg and of sperm.
    pairs: Vec<f64>,
    is_used: Vec<bool>,
    used: Vec<usize>,
}

impl Brood {
    pub fn new(model: &Model) -> Self {
        let [eggs, sperm] = Sex::BOTH.map(|sex| model.crosses.kinds(sex));
        Self {
            of_mother: vec![0.0; sperm],
            pairs: vec![0.0; eggs * sperm],
            is_used: vec![false; eggs],
            used: Vec::with_capacity(eggs),
        }
    }

    /// Adds eggs of the mother in hand, by this father.
    #[inline(always)]
    pub fn sire(&mut self, crosses: &Crosses, father: usize, eggs: f64) {
        for &(sperm, p) in crosses.gametes(Sex::Male, father) {
            self.of_mother[sperm] += eggs * p;
        }
    }

    /// Says who the mother in hand was.
    #[inline(always)]
    pub fn bear(&mut self, crosses: &Crosses, mother: usize) {
        let width = self.of_mother.len();
        for &(egg, p) in crosses.gametes(Sex::Female, mother) {
            if !std::mem::replace(&mut self.is_used[egg], true) {
                self.used.push(egg);
            }
            self.pairs[egg * width..][..width]
                .iter_mut()
                .zip(&self.of_mother)
                .for_each(|(pair, eggs)| *pair += eggs * p);
        }
        self.of_mother.fill(0.0);
    }

    /// Empties the brood. `hatch` gets a genotype with expected numbers of living females and males, perhaps many times.
    #[inline(always)]
    pub fn drain(&mut self, crosses: &Crosses, sex_ratio: f64, mut hatch: impl FnMut(usize, [f64; 2])) {
        let width = self.of_mother.len();
        for &egg in &self.used {
            self.is_used[egg] = false;
            for (sperm, pair) in self.pairs[egg * width..][..width].iter_mut().enumerate() {
                let eggs = std::mem::take(pair);
                if eggs != 0.0 {
                    crosses
                        .offspring(egg, sperm)
                        .iter()
                        .for_each(|young| hatch(young.genotype, young.by_sex(sex_ratio).map(|p| eggs * p)));
                }
            }
        }
        self.used.clear();
    }
}
