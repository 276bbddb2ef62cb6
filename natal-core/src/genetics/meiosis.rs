//! Mendelian gametes, before any rule acts.

use super::species::{Chromosome, Group};
use super::{Sex, Species, gather};

impl Species {
    /// The strands that a parent passes on, with their probabilities.
    pub(super) fn meiosis(&self, parent: [usize; 2], sex: Sex) -> Vec<(usize, f64)> {
        self.groups.iter().fold(vec![(0, 1.0)], |strands, group| {
            let haplotypes = segregate(group, parent.map(|strand| group.haplotype_in(strand)), sex);
            let extend = |&(strand, p): &(usize, f64)| {
                haplotypes.iter().map(move |&(haplotype, q)| (strand + haplotype * group.strand_stride, p * q))
            };
            strands.iter().flat_map(extend).collect()
        })
    }
}

fn segregate(group: &Group, pair: [usize; 2], sex: Sex) -> Vec<(usize, f64)> {
    let chromosome = group.chromosome_of(pair[0]);
    if group.is_cytoplasm() {
        vec![(if sex == Sex::Female { pair[0] } else { 0 }, 1.0)]
    } else if pair[0] == pair[1] {
        vec![(pair[0], 1.0)]
    } else if chromosome.haplotypes.contains(&pair[1]) {
        recombine(chromosome, pair, sex)
    } else {
        vec![(pair[0], 0.5), (pair[1], 0.5)]
    }
}

/// Walks along the loci, keeping the haplotype so far and the homologue being copied.
fn recombine(chromosome: &Chromosome, pair: [usize; 2], sex: Sex) -> Vec<(usize, f64)> {
    let switches = std::iter::once(&0.5).chain(&chromosome.recombination[sex as usize]);
    let mut walks = vec![((chromosome.haplotypes.start, 0), 1.0)];
    for (locus, &switch) in chromosome.loci.iter().zip(switches) {
        let digit = pair.map(|haplotype| (chromosome.allele_at(locus, haplotype) - locus.alleles.start) * locus.stride);
        let step = |&((so_far, side), p): &((usize, usize), f64)| {
            [(side, 1.0 - switch), (1 - side, switch)].map(|(side, q)| ((so_far + digit[side], side), p * q))
        };
        walks = walks.iter().flat_map(step).collect();
        gather(&mut walks);
    }
    let mut haplotypes = walks.into_iter().map(|((haplotype, _), p)| (haplotype, p)).collect();
    gather(&mut haplotypes);
    haplotypes
}
