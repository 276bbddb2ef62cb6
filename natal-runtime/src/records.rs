//! Reading the population: views, totals, and the sums that a record keeps.

use natal_core::deme::for_each_marked;
use natal_core::genetics::Sex;
use natal_core::model::{Dimensions, Model, Selection};
use natal_core::scenario::Axis;
use ndarray::{ArrayView4, ShapeBuilder};

use crate::population::{Population, is_empty};
use crate::workers::share;

/// One is being made, one waits and one is being written; the rest are in the checkpoint's buffers.
pub(crate) const COPIES_OF_A_RECORD: f64 = 8.0;

const SHAPED: &str = "the population has the model's dimensions";

pub(crate) fn counts<'a>(model: &Model, population: &'a Population) -> ArrayView4<'a, f64> {
    let dimensions @ Dimensions { ages, genotypes, .. } = model.dimensions;
    let shape = (model.space.demes(), 2, ages, genotypes).strides((dimensions.cells(), ages * genotypes, genotypes, 1));
    ArrayView4::from_shape(shape, &population.cells).expect(SHAPED)
}

pub(crate) fn sperm<'a>(model: &Model, population: &'a Population) -> Option<ArrayView4<'a, f64>> {
    let dimensions @ Dimensions { ages, genotypes, stores_sperm, .. } = model.dimensions;
    let shape = (model.space.demes(), ages, genotypes, genotypes).strides((
        dimensions.cells(),
        genotypes * genotypes,
        genotypes,
        1,
    ));
    stores_sperm.then(|| ArrayView4::from_shape(shape, &population.cells[dimensions.counts()..]).expect(SHAPED))
}

pub(crate) fn count(model: &Model, population: &Population, deme: usize, selection: &Selection) -> f64 {
    let (cells, presence) = population.read(deme);
    let at = |[sex, age, genotype]: [usize; 3]| cells[model.dimensions.count_at(Sex::BOTH[sex], age, genotype)];
    if is_empty(presence) { 0.0 } else { selection.classes().map(at).fold(0.0, |sum, count| sum + count) }
}

/// The counts of some demes together, by sex, age and genotype.
pub(crate) fn classes_of(model: &Model, population: &Population, demes: impl Iterator<Item = usize>) -> Vec<f64> {
    let (layout, mut sums) = (Layout::new(model, |_| true), vec![0.0; model.dimensions.counts()]);
    demes.for_each(|deme| layout.add_deme(model.dimensions, population.read(deme), &mut sums));
    sums
}

/// Which axes a record keeps. Its numbers run through deme, sex, age and genotype, the last fastest.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The length of each axis that is kept.
    pub lengths: [Option<usize>; 4],
}

impl Layout {
    /// All axes, in the order of the columns.
    pub(crate) const AXES: [Axis; 4] = [Axis::Deme, Axis::Sex, Axis::Age, Axis::Genotype];

    /// The layout that keeps the axes for which `keeps` is true.
    pub fn new(model: &Model, keeps: impl Fn(Axis) -> bool) -> Self {
        let all = [model.space.demes(), 2, model.dimensions.ages, model.dimensions.genotypes];
        Self { lengths: std::array::from_fn(|axis| keeps(Self::AXES[axis]).then_some(all[axis])) }
    }

    /// The layout that `record.by` asks for.
    pub fn of(model: &Model) -> Self {
        Self::new(model, |axis| model.records_by(axis))
    }

    /// How many measures of single demes go with a record.
    pub(crate) fn by_deme(model: &Model) -> usize {
        if model.spec.record.per_deme { model.space.demes() * model.census.catalogue.measures.len() } else { 0 }
    }

    /// Roughly the most memory that records take on their way to disk.
    pub(crate) fn bytes(model: &Model) -> f64 {
        let layout = Self::of(model);
        let longest_name = model.species.genotypes().iter().map(String::len).max().unwrap_or(0);
        // Each row of one deme has its labels ready, and the sums of up to 32 parts of the space are kept apart.
        let labels = (layout.size() / layout.lengths[0].unwrap_or(1)) as f64 * (400 + 2 * longest_name) as f64;
        let sums = 8.0 * (model.dimensions.counts() * (2 + model.space.demes().div_ceil(256).min(32))) as f64;
        labels + sums + 8.0 * COPIES_OF_A_RECORD * (layout.size() + Self::by_deme(model)) as f64
    }

    /// How many numbers a record has.
    pub fn size(&self) -> usize {
        self.lengths.iter().flatten().product()
    }

    /// Sums the population into a record. Parts of a fixed size are added in order, whatever the threads.
    pub(crate) fn sum(&self, model: &Model, population: &Population, threads: usize) -> Vec<f64> {
        const MOST_PARTS: usize = 32;
        let (demes, keeps_demes) = (model.space.demes(), self.lengths[0].is_some());
        let (per_deme, per_part) =
            (self.lengths[1..].iter().flatten().product::<usize>(), demes.div_ceil(MOST_PARTS).max(256));
        let mut sums = vec![0.0; per_deme * if keeps_demes { demes } else { demes.div_ceil(per_part) }];
        let parts =
            sums.chunks_mut(per_deme * if keeps_demes { per_part } else { 1 }).zip((0..demes).step_by(per_part));
        share(&mut vec![(); threads], parts, |(), (sums, first)| {
            for deme in first..demes.min(first + per_part) {
                let start = if keeps_demes { (deme - first) * per_deme } else { 0 };
                self.add_deme(model.dimensions, population.read(deme), &mut sums[start..start + per_deme]);
            }
        });
        if !keeps_demes {
            let (total, rest) = sums.split_at_mut(per_deme);
            rest.chunks(per_deme).for_each(|part| total.iter_mut().zip(part).for_each(|(total, part)| *total += part));
            sums.truncate(per_deme);
        }
        sums
    }

    /// Sums counts by sex, age and genotype into a record that keeps no demes.
    pub(crate) fn pool(&self, dimensions: Dimensions, classes: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.size()];
        (0..dimensions.genotypes).for_each(self.adder(dimensions, classes, &mut sums));
        sums
    }

    #[inline(always)]
    fn add_deme(&self, dimensions: Dimensions, (cells, presence): (&[f64], &[u64]), sums: &mut [f64]) {
        for_each_marked(presence, self.adder(dimensions, cells, sums));
    }

    /// What adds the counts of one genotype to the sums.
    #[inline(always)]
    fn adder(&self, dimensions: Dimensions, cells: &[f64], sums: &mut [f64]) -> impl FnMut(usize) {
        let [_, sexes, ages, genotypes] = self.lengths;
        let stride = |length: Option<usize>, inner: usize| if length.is_some() { inner } else { 0 };
        let per_age = genotypes.unwrap_or(1);
        let (of_sex, of_age, of_genotype) =
            (stride(sexes, per_age * ages.unwrap_or(1)), stride(ages, per_age), stride(genotypes, 1));
        move |genotype| {
            for sex in Sex::BOTH {
                for age in 0..dimensions.ages {
                    sums[sex as usize * of_sex + age * of_age + genotype * of_genotype] +=
                        cells[dimensions.count_at(sex, age, genotype)];
                }
            }
        }
    }
}
