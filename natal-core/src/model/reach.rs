//! Which genotypes can ever appear. In doubt the answer is yes, so that no warning built on it is false.

use super::{Model, Selection};
use crate::genetics::Sex;
use crate::program::{Action, Op};

/// By sex and genotype.
pub(super) struct Reach {
    /// Whether there can be such an individual, at any age.
    pub present: [Vec<bool>; 2],
    /// Whether it can have young.
    breeds: [Vec<bool>; 2],
    /// Parents whose crosses are still to be followed.
    waiting: Vec<(Sex, usize)>,
}

impl Reach {
    /// All that the species allows.
    pub(crate) fn of_species(model: &Model) -> Self {
        let possible: [Vec<bool>; 2] =
            Sex::BOTH.map(|sex| (0..model.dimensions.genotypes).map(|g| model.crosses.is_possible(sex, g)).collect());
        Self { present: possible.clone(), breeds: possible, waiting: Vec::new() }
    }

    /// The founders, those whom these hooks bring in, and all their descendants.
    pub fn of_run<'a>(model: &Model, ops: impl Iterator<Item = &'a Op>) -> Self {
        let nobody = [0, 1].map(|_| vec![false; model.dimensions.genotypes]);
        let mut reach = Self { present: nobody.clone(), breeds: nobody, waiting: Vec::new() };
        model.founders.iter().for_each(|founders| reach.bring_in(&founders.classes, founders.mate));
        model.program.releases().iter().for_each(|release| reach.bring_in(&release.classes, release.mate));
        for op in ops {
            match op.action {
                Action::Add { father } | Action::SetCount { father } => reach.bring_in(&op.selection, father),
                Action::Convert { to } => op.selection.sexes().for_each(|sex| reach.admit(sex, to, true)),
                _ => {}
            }
        }
        reach.follow_crosses(model);
        reach
    }

    /// The genotypes that can be mothers, and fathers.
    pub fn parents(&self) -> [Vec<usize>; 2] {
        self.breeds.each_ref().map(|breeds| (0..breeds.len()).filter(|&genotype| breeds[genotype]).collect())
    }

    fn bring_in(&mut self, classes: &Selection, mate: Option<usize>) {
        for sex in Sex::BOTH {
            classes.genotypes[sex as usize].iter().for_each(|&genotype| self.admit(sex, genotype, true));
        }
        mate.into_iter().for_each(|father| self.admit(Sex::Male, father, true));
    }

    fn admit(&mut self, sex: Sex, genotype: usize, grows_up: bool) {
        self.present[sex as usize][genotype] = true;
        if grows_up && !std::mem::replace(&mut self.breeds[sex as usize][genotype], true) {
            self.waiting.push((sex, genotype));
        }
    }

    /// Meets each pair of an egg and a sperm once.
    fn follow_crosses(&mut self, model: &Model) {
        let (crosses, fitness) = (&model.crosses, &model.fitness);
        let mut is_made = Sex::BOTH.map(|sex| vec![false; crosses.kinds(sex)]);
        let mut made: [Vec<usize>; 2] = Default::default();
        while let Some((sex, parent)) = self.waiting.pop() {
            let own = sex as usize;
            for &(kind, _) in crosses.gametes(sex, parent).iter().filter(|_| fitness.fecundity[own][parent] > 0.0) {
                if std::mem::replace(&mut is_made[own][kind], true) {
                    continue;
                }
                made[own].push(kind);
                let pairs =
                    made[1 - own].iter().map(|&other| if sex == Sex::Female { (kind, other) } else { (other, kind) });
                for young in pairs.flat_map(|(egg, sperm)| crosses.offspring(egg, sperm)) {
                    for sex in Sex::BOTH.into_iter().filter(|&sex| young.by_sex(0.5)[sex as usize] > 0.0) {
                        self.admit(sex, young.genotype, fitness.viability[sex as usize][young.genotype] > 0.0);
                    }
                }
            }
        }
    }
}
