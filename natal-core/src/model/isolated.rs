//! One deme of a model, on its own and with the wild type only.

use super::{Bank, Dimensions, IndexSet, Model};
use crate::genetics::{Crosses, Species};
use crate::input::{Checked, NumberOrText};
use crate::migration::Space;
use crate::program::Program;
use crate::sampling::Sampling;
use crate::scenario::Indexes;

impl Model {
    /// The first deme of each set of parameters, for up to `most` sets, and whether there are more.
    pub fn habitats(&self, most: usize) -> (Vec<usize>, bool) {
        let mut firsts = vec![0];
        for deme in 1..if self.bank.entries() > 1 { self.space.demes() } else { 1 } {
            if !firsts.iter().any(|&first| std::ptr::eq(self.bank.of_deme(first).1, self.bank.of_deme(deme).1)) {
                if firsts.len() == most {
                    return (firsts, true);
                }
                firsts.push(deme);
            }
        }
        (firsts, false)
    }

    /// A deterministic model of this deme alone, empty and with no hooks. Its species has only the first allele of each
    /// locus, which keeps its costs but never changes into another.
    pub fn isolated_wild_type(&self, deme: usize) -> Checked<Self> {
        let mut spec = self.spec.clone();
        spec.run.sampling = Sampling::Deterministic;
        (spec.space, spec.migration, spec.initial, spec.hook) = (None, None, Vec::new(), Vec::new());
        spec.habitat.retain(|habitat| {
            IndexSet::new(Some(&habitat.deme), "deme", self.space.demes()).is_ok_and(|demes| demes.contains(deme))
        });
        spec.habitat.iter_mut().for_each(|habitat| habitat.deme = Indexes::One(NumberOrText::Number(0)));
        spec.chromosome.iter_mut().flat_map(|entry| &mut entry.loci).for_each(|locus| locus.alleles.truncate(1));

        let (members, species) = (self.species.wild_type(), Species::new(&spec.chromosome)?);
        let is_kept = |position: usize| spec.inheritance.get(position).is_none_or(|entry| !entry.changes_alleles());
        let rules: Vec<_> = (0..self.rules.len()).filter(|&at| is_kept(at)).map(|at| self.rules[at].clone()).collect();
        let (fitness, dimensions) =
            (self.fitness.among(&members), Dimensions { genotypes: members.len(), ..self.dimensions });
        Ok(Self {
            crosses: Crosses::among(&members, &self.species, &rules, &self.fitness.zygote_viability)?,
            bank: Bank::new(&spec, dimensions, &species, &fitness, Space::Panmictic)?,
            document: self.document.clone(),
census: super::Census::default(),
            // They are written for the whole species, and only their tables carry over.
            rules: Vec::new(),
            sampling: Sampling::Deterministic,
            space: Space::Panmictic,
            geography: crate::geography::Geography::plain(Space::Panmictic),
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
