//! Gametes and individuals as rules of inheritance see them.

use std::cell::OnceCell;
use std::fmt;

use super::{Sex, Species};

/// A species whose alleles can be asked for by name. The first wrong name is kept, to be reported after the rule.
#[derive(Debug)]
pub struct Names<'a> {
    pub(super) species: &'a Species,
    pub(super) mistake: OnceCell<String>,
}

impl<'a> Names<'a> {
    /// The names of this species.
    pub fn new(species: &'a Species) -> Self {
        Self { species, mistake: OnceCell::new() }
    }

    /// An individual of this sex and genotype.
    pub fn individual(&'a self, sex: Sex, genotype: usize) -> Individual<'a> {
        Individual { names: self, strands: self.species.strands(genotype), sex, is_dead: false }
    }

    fn allele(&self, name: &str) -> Option<usize> {
        self.species.allele(name).map_err(|problem| self.mistake.set(problem.message)).ok()
    }

    fn alleles_of_one_locus(&self, from: &str, to: &str) -> Option<(usize, usize)> {
        let (old, new) = (self.allele(from)?, self.allele(to)?);
        let is_same_locus = self.species.locus_of(old).1.contains(&new);
        if !is_same_locus {
            self.mistake.get_or_init(|| format!("`{from}` cannot become `{to}`, which is an allele of another locus"));
        }
        is_same_locus.then_some((old, new))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    Viable,
    Lost,
    Replaced,
}

/// An egg or a sperm, as a [`Rule`](super::Rule) sees it. It prints as its alleles.
#[derive(Clone, Copy, Debug)]
pub struct Gamete<'a> {
    pub(super) names: &'a Names<'a>,
    pub(super) strand: usize,
    pub(super) parent_sex: Sex,
    pub(super) fate: Fate,
}

impl Gamete<'_> {
    /// Whether it holds this allele.
    pub fn has(&self, allele: &str) -> bool {
        self.names.allele(allele).is_some_and(|allele| self.holds(allele))
    }

    /// This gamete with `to` in the place of `from`; unchanged if it has no `from`.
    #[must_use]
    pub fn converted(&self, from: &str, to: &str) -> Self {
        self.names.alleles_of_one_locus(from, to).map_or(*self, |(from, to)| self.swapped(from, to))
    }

    /// This gamete destroyed, so that its parent has fewer young.
    #[must_use]
    pub fn lost(&self) -> Self {
        Self { fate: Fate::Lost, ..*self }
    }

    /// This gamete destroyed, with the parent's other gametes taking its place.
    #[must_use]
    pub fn replaced(&self) -> Self {
        Self { fate: Fate::Replaced, ..*self }
    }

    pub(super) fn holds(&self, allele: usize) -> bool {
        self.names.species.strand_has(self.strand, self.parent_sex, allele)
    }

    pub(super) fn swapped(&self, from: usize, to: usize) -> Self {
        if self.holds(from) { Self { strand: self.names.species.swap(self.strand, from, to), ..*self } } else { *self }
    }
}

impl fmt::Display for Gamete<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.names.species.write_strand(self.strand, self.parent_sex))
    }
}

/// A parent or a zygote, as a [`Rule`](super::Rule) sees it. It prints as its genotype.
#[derive(Clone, Copy, Debug)]
pub struct Individual<'a> {
    pub(super) names: &'a Names<'a>,
    /// From the egg, then from the sperm.
    pub(super) strands: [usize; 2],
    pub(super) sex: Sex,
    pub(super) is_dead: bool,
}

impl<'a> Individual<'a> {
    /// Its sex.
    pub fn sex(&self) -> Sex {
        self.sex
    }

    /// How many copies of this allele it has: 0, 1 or 2.
    pub fn copies(&self, allele: &str) -> u32 {
        self.names.allele(allele).map_or(0, |allele| self.names.species.copies_in(self.strands, allele))
    }

    /// Whether it has at least one copy of this allele.
    pub fn has(&self, allele: &str) -> bool {
        self.copies(allele) > 0
    }

    /// This individual with one copy of `from` turned into `to`; unchanged if it has no `from`.
    #[must_use]
    pub fn converted(&self, from: &str, to: &str) -> Self {
        let Some((from, to)) = self.names.alleles_of_one_locus(from, to) else { return *self };
        self.swapped(if self.side(Sex::Female).holds(from) { Sex::Female } else { Sex::Male }, from, to)
    }

    /// This individual developing as `sex`, whatever its chromosomes.
    #[must_use]
    pub fn developed_as(&self, sex: Sex) -> Self {
        Self { sex, ..*self }
    }

    /// This individual dead, before competition.
    #[must_use]
    pub fn dead(&self) -> Self {
        Self { is_dead: true, ..*self }
    }

    /// Its genotype's number, which a YY or WW zygote lacks.
    #[doc(hidden)]
    pub fn genotype(&self) -> Option<usize> {
        self.names.species.genotype_of(self.strands)
    }

    #[doc(hidden)]
    pub fn is_dead(&self) -> bool {
        self.is_dead
    }

    /// What it got from the parent of this sex.
    pub(super) fn side(&self, parent_sex: Sex) -> Gamete<'a> {
        Gamete { names: self.names, strand: self.strands[parent_sex as usize], parent_sex, fate: Fate::Viable }
    }

    pub(super) fn swapped(mut self, side: Sex, from: usize, to: usize) -> Self {
        self.strands[side as usize] = self.side(side).swapped(from, to).strand;
        self
    }
}

impl fmt::Display for Individual<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.names.species.write(self.strands))
    }
}
