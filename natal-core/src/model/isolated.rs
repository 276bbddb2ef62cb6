//! One deme of a model, on its own and with the wild type only.

use super::{Dimensions, Model};
use crate::genetics::{Crosses, Species};
use crate::geography::{Geography, Space};
use crate::input::Checked;
use crate::program::Program;
use crate::sampling::Sampling;

impl Model {
    /// The first deme of each set of parameters, for up to `most` sets, and whether there are more.
    pub fn habitats(&self, most: usize) -> (Vec<usize>, bool) {
        let mut firsts = Vec::<usize>::new();
        for deme in
            (0..if self.bank.entries() > 1 { self.space.demes() } else { 1 }).filter(|&deme| self.is_habitable(deme))
        {
            if !firsts.iter().any(|&first| std::ptr::eq(self.bank.of_deme(first).1, self.bank.of_deme(deme).1)) {
                if firsts.len() == most {
                    return (firsts, true);
                }
                firsts.push(deme);
            }
        }
        (firsts, false)
    }

    /// The crosses among the wild types, without the rules that change alleles.
    pub(super) fn wild_crosses(&self) -> Checked<Crosses> {
        let is_kept =
            |position: usize| self.spec.inheritance.get(position).is_none_or(|entry| !entry.changes_alleles());
        let rules: Vec<_> = (0..self.rules.len()).filter(|&at| is_kept(at)).map(|at| self.rules[at].clone()).collect();
        Crosses::among(&self.species.wild_type(), &self.species, &rules, &self.fitness.zygote_viability)
    }

    /// A deterministic model of this deme alone, empty, with no hooks and as it is at tick 0.
    /// Its species has only the first allele of each
    /// locus, which keeps its costs but never changes into another.
    pub fn isolated_wild_type(&self, deme: usize) -> Checked<Self> {
        let mut spec = self.spec.clone();
        spec.run.sampling = Sampling::Deterministic;
        (spec.space, spec.migration, spec.initial, spec.hook) = (None, None, Vec::new(), Vec::new());
        (spec.habitat, spec.release) = (Vec::new(), Vec::new());
        spec.chromosome.iter_mut().flat_map(|entry| &mut entry.loci).for_each(|locus| locus.alleles.truncate(1));

        let (members, species) = (self.species.wild_type(), Species::new(&spec.chromosome)?);
        let (fitness, dimensions) =
            (self.fitness.among(&members), Dimensions { genotypes: members.len(), ..self.dimensions });
        Ok(Self {
            crosses: self.wild_crosses()?,
            bank: self.bank.frozen(deme)?,
            data_warnings: Vec::new(),
            column_keys: Vec::new(),
            document: self.document.clone(),
            census: super::Census::default(),
            // They are written for the whole species, and only their tables carry over.
            rules: Vec::new(),
            sampling: Sampling::Deterministic,
            space: Space::Panmictic,
            geography: Geography::plain(Space::Panmictic),
            migration: None,
            parameters: self.parameters.clone(),
            founders: Vec::new(),
            program: Program::default(),
            spec,
            species,
            fitness,
            dimensions,
        })
    }
}
