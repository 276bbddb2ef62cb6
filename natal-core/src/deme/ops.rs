//! The operations on a selection. Compiled hooks call them, and so do the scenario's `[[hook]]` entries.

use super::Deme;
use crate::genetics::Sex;
use crate::input::{Amount, Probability};
use crate::model::{Dimensions, Selection};
use crate::sampling::{Sampling, Stream};
use crate::stages::redraw_females;

/// A sex, an age and a genotype.
type Class = (Sex, usize, usize);

impl Deme<'_> {
    /// How many individuals are selected.
    #[inline]
    pub fn count(&self, selection: &Selection) -> f64 {
        let mut total = 0.0;
        let dimensions = self.model.dimensions;
        selection.for_each_among(&self.work.live, |sex, age, genotype| {
            total += self.cells[dimensions.count_at(sex, age, genotype)]
        });
        total
    }

    /// Adds `count` to each selected class.
    pub fn add(&mut self, selection: &Selection, count: f64) {
        self.add_with(selection, count, None);
    }

    /// Like [`Self::add`], with females who carry sperm of the one genotype that `mate` selects.
    pub fn add_mated(&mut self, selection: &Selection, count: f64, mate: &Selection) {
        if let Some(father) = self.father(mate) {
            self.add_with(selection, count, Some(father));
        }
    }

    /// Makes each selected class `count`, by adding or removing individuals.
    pub fn set_count(&mut self, selection: &Selection, count: f64) {
        self.set_count_with(selection, count, None);
    }

    /// Like [`Self::set_count`]; any females added carry sperm of the one genotype that `mate` selects.
    pub fn set_count_mated(&mut self, selection: &Selection, count: f64, mate: &Selection) {
        if let Some(father) = self.father(mate) {
            self.set_count_with(selection, count, Some(father));
        }
    }

    /// Removes `count` from each selected class, down to 0.
    pub fn subtract(&mut self, selection: &Selection, count: f64) {
        if self.accepts("the count", Amount::try_from(count)) {
            self.for_each_occupied(selection, |deme, class, before| {
                let removed = deme.model.sampling.count(&mut deme.stream, count.min(before));
                deme.reduce_to(class, before - removed);
            });
        }
    }

    /// Multiplies each selected class. Below 1, each individual survives with probability `factor`.
    pub fn scale(&mut self, selection: &Selection, factor: f64) {
        if self.accepts("the factor", Amount::try_from(factor)) {
            self.for_each_occupied(selection, |deme, class, before| {
                if factor < 1.0 {
                    deme.redraw(class, |sampling, stream, n| sampling.binomial(stream, n, factor));
                } else if deme.accepts("the result", deme.model.check_count(before * factor)) {
                    let after = deme.model.sampling.count(&mut deme.stream, before * factor);
                    *deme.cell(class) = after;
                }
            });
        }
    }

    /// Kills each selected individual with this probability.
    pub fn kill(&mut self, selection: &Selection, probability: f64) {
        if self.accepts("the probability", Probability::try_from(probability)) {
            self.scale(selection, 1.0 - probability);
        }
    }

    /// Keeps at most `count` of the whole selection, drawn without replacement.
    pub fn sample(&mut self, selection: &Selection, count: f64) {
        if !self.accepts("the count", Amount::try_from(count)) {
            return;
        }
        let kept = if self.model.sampling == Sampling::Stochastic { count.floor() } else { count };
        let mut urn = Urn { total: self.count(selection), kept };
        if urn.total > kept {
            self.for_each_occupied(selection, |deme, class, _| {
                deme.redraw(class, |sampling, stream, n| urn.keep(sampling, stream, n))
            });
        }
    }

    /// With this probability, gives each selected individual the one genotype that `to` selects. A female keeps her sperm.
    pub fn convert(&mut self, selection: &Selection, to: &Selection, probability: f64) {
        if let Some(to) = self.only_genotype(to) {
            self.convert_to(selection, to, probability);
        }
    }

    /// Makes the selected females virgins.
    pub fn clear_sperm(&mut self, selection: &Selection) {
        let dimensions = self.model.dimensions;
        self.for_each_occupied(selection, |deme, (sex, age, genotype), _| {
            if sex == Sex::Female && dimensions.stores_sperm {
                deme.cells[dimensions.sperm_at(age, genotype)].fill(0.0);
            }
        });
    }

    /// Calls [`Self::stop`] if nobody is selected.
    pub fn stop_if_zero(&mut self, selection: &Selection) {
        if self.count(selection) == 0.0 {
            self.stop();
        }
    }

    /// Calls [`Self::stop`] if fewer than `threshold` are selected.
    pub fn stop_if_below(&mut self, selection: &Selection, threshold: f64) {
        if self.accepts("the threshold", Amount::try_from(threshold)) && self.count(selection) < threshold {
            self.stop();
        }
    }

    /// Calls [`Self::stop`] if more than `threshold` are selected.
    pub fn stop_if_above(&mut self, selection: &Selection, threshold: f64) {
        if self.accepts("the threshold", Amount::try_from(threshold)) && self.count(selection) > threshold {
            self.stop();
        }
    }

    #[doc(hidden)]
    pub fn add_with(&mut self, selection: &Selection, count: f64, father: Option<usize>) {
        if self.accepts("the count", self.model.check_count(count)) {
            for [sex, age, genotype] in selection.classes() {
                let added = self.model.sampling.count(&mut self.stream, count);
                self.grow((Sex::BOTH[sex], age, genotype), added, father);
            }
        }
    }

    pub(crate) fn set_count_with(&mut self, selection: &Selection, count: f64, father: Option<usize>) {
        if self.accepts("the count", self.model.check_count(count)) {
            for [sex, age, genotype] in selection.classes() {
                let class = (Sex::BOTH[sex], age, genotype);
                let (before, after) = (*self.cell(class), self.model.sampling.count(&mut self.stream, count) + 0.0);
                if after < before {
                    self.reduce_to(class, after);
                } else {
                    self.grow(class, after - before, father);
                    *self.cell(class) = after;
                }
            }
        }
    }

    pub(crate) fn convert_to(&mut self, selection: &Selection, to: usize, probability: f64) {
        let is_valid = self.accepts("the probability", Probability::try_from(probability))
            && self.accepts("the conversion", self.model.check_conversion(selection, to));
        if !is_valid {
            return;
        }
        let mut has_converted = false;
        let (dimensions, sampling) = (self.model.dimensions, self.model.sampling);
        self.for_each_occupied(selection, |deme, class @ (sex, age, genotype), before| {
            if genotype == to {
                return;
            }
            let (mut mated, mut left, mut moved) = (0.0, 0.0, 0.0);
            if sex == Sex::Female && dimensions.stores_sperm {
                let [old, new] = [genotype, to].map(|mother| dimensions.sperm_at(age, mother).start);
                for &father in &deme.work.live {
                    let n = deme.cells[old + father];
                    let converted = sampling.binomial(&mut deme.stream, n, probability);
                    deme.cells[old + father] -= converted;
                    deme.cells[new + father] += converted;
                    (mated, left, moved) = (mated + n, left + (n - converted), moved + converted);
                }
            }
            let virgins = (before - mated).max(0.0);
            let converted = sampling.binomial(&mut deme.stream, virgins, probability);
            *deme.cell(class) = left + (virgins - converted);
            *deme.cell((sex, age, to)) += moved + converted;
            has_converted |= moved + converted > 0.0;
        });
        if has_converted {
            self.admit(to);
        }
    }

    /// Whether an operation can go ahead: its argument is valid, and so is all that came before.
    fn accepts<T>(&mut self, what: &str, check: Result<T, String>) -> bool {
        if let Err(why) = check {
            self.fail(format!("{what} is refused: {why}"));
        }
        self.end().is_ok()
    }

    fn only_genotype(&mut self, selection: &Selection) -> Option<usize> {
        let mut genotypes = selection.genotypes.iter().flatten().copied();
        let only = genotypes.next().filter(|&first| genotypes.all(|other| other == first));
        if only.is_none() {
            self.fail("the selection that names a mate or a new genotype must match just one genotype".to_owned());
        }
        only
    }

    fn father(&mut self, mate: &Selection) -> Option<usize> {
        if !self.model.dimensions.stores_sperm {
            self.fail(
                "in discrete generations sperm is stored only if the scenario names a `mate` somewhere".to_owned(),
            );
        }
        let father = self.only_genotype(mate)?;
        if !self.model.crosses.is_possible(Sex::Male, father) {
            let name = &self.model.species.genotypes()[father];
            self.fail(format!("a mate is male, and `{name}` has a female's sex chromosomes"));
        }
        Some(father)
    }

    fn cell(&mut self, (sex, age, genotype): Class) -> &mut f64 {
        &mut self.cells[self.model.dimensions.count_at(sex, age, genotype)]
    }

    /// Visits each selected class that has anyone in it, with its count. `visit` must admit no genotype.
    fn for_each_occupied(&mut self, selection: &Selection, mut visit: impl FnMut(&mut Self, Class, f64)) {
        for sex in selection.sexes() {
            for &age in &selection.ages {
                for position in 0..self.work.live.len() {
                    let class @ (.., genotype) = (sex, age, self.work.live[position]);
                    let count = *self.cell(class);
                    if count > 0.0 && selection.members[sex as usize][genotype] {
                        visit(self, class, count);
                    }
                }
            }
        }
    }

    pub(super) fn grow(&mut self, class @ (sex, age, genotype): Class, added: f64, father: Option<usize>) {
        let after = *self.cell(class) + added;
        if added == 0.0 || !self.accepts("the result", self.model.check_count(after)) {
            return;
        }
        *self.cell(class) = after;
        self.admit(genotype);
        if let (Some(father), Sex::Female) = (father, sex) {
            self.cells[self.model.dimensions.sperm_at(age, genotype).start + father] += added;
            self.admit(father);
        }
    }

    fn reduce_to(&mut self, class: Class, kept: f64) {
        let mut urn = Urn { total: *self.cell(class), kept };
        self.redraw(class, |sampling, stream, n| urn.keep(sampling, stream, n));
        *self.cell(class) = kept;
    }

    /// Replaces a class by a draw from it, made apart for virgins and for each kind of sperm.
    fn redraw(&mut self, class @ (sex, age, genotype): Class, mut draw: impl FnMut(Sampling, &mut Stream, f64) -> f64) {
        let (dimensions @ Dimensions { stores_sperm, .. }, sampling) = (self.model.dimensions, self.model.sampling);
        let before = *self.cell(class);
        let mut draw = |n| draw(sampling, &mut self.stream, n);
        *self.cell(class) = if sex == Sex::Female && stores_sperm {
            redraw_females(before, &mut self.cells[dimensions.sperm_at(age, genotype)], &self.work.live, |_, n| draw(n))
        } else {
            draw(before)
        };
    }
}

/// Keeps `kept` of `total` without replacement, one part at a time.
struct Urn {
    total: f64,
    kept: f64,
}

impl Urn {
    fn keep(&mut self, sampling: Sampling, stream: &mut Stream, part: f64) -> f64 {
        let kept = sampling.hypergeometric(stream, self.total, part, self.kept);
        if sampling == Sampling::Stochastic {
            (self.total, self.kept) = (self.total - part, self.kept - kept);
        }
        kept
    }
}
