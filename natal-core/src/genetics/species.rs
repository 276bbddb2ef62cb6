//! The chromosomes of a species, and how its gametes and genotypes are numbered.
//!
//! A *group* is what one part of a written genotype describes: a pair of autosomes, the sex pair or the cytoplasm. A
//! haplotype is a mixed-radix number of alleles, a *strand* (what a gamete holds) one of haplotypes, and a genotype one of
//! unordered pairs.

use std::ops::Range;

use super::Sex;
use crate::input::{Checked, OneOrMany, Problem, TableOr, Under, required, suggest};
use crate::limits;
use crate::scenario::{self, ChromosomeKind};

/// The genetic make-up of a species.
#[derive(Clone, Debug)]
pub struct Species {
    pub(super) groups: Vec<Group>,
    pub(super) alleles: Vec<Allele>,
    /// The strands of each genotype.
    strands: Vec<[usize; 2]>,
    names: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    /// One, or two for the sex pair: X then Y, or Z then W.
    pub chromosomes: Vec<Chromosome>,
    pub haplotypes: usize,
    pub strand_stride: usize,
    pub genotype_stride: usize,
    /// The haplotypes of each of the group's genotypes, the lower first. The cytoplasm's second is 0.
    pub pairs: Vec<[usize; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Chromosome {
    pub name: String,
    pub kind: ChromosomeKind,
    pub loci: Vec<Locus>,
    /// Its share of the group's haplotypes.
    pub haplotypes: Range<usize>,
    /// By sex, between each locus and the next.
    pub recombination: [Vec<f64>; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Locus {
    pub name: String,
    pub alleles: Range<usize>,
    pub stride: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Allele {
    pub name: String,
    pub group: usize,
    pub chromosome: usize,
    pub locus: usize,
}

impl Group {
    pub(crate) fn is_cytoplasm(&self) -> bool {
        self.chromosomes[0].kind == ChromosomeKind::Cytoplasm
    }

    pub(crate) fn haplotype_in(&self, strand: usize) -> usize {
        strand / self.strand_stride % self.haplotypes
    }

    pub(crate) fn chromosome_of(&self, haplotype: usize) -> &Chromosome {
        &self.chromosomes[usize::from(haplotype >= self.chromosomes[0].haplotypes.end)]
    }
}

impl Chromosome {
    /// The allele that one of this chromosome's haplotypes has at `locus`.
    pub(crate) fn allele_at(&self, locus: &Locus, haplotype: usize) -> usize {
        locus.alleles.start + (haplotype - self.haplotypes.start) / locus.stride % locus.alleles.len()
    }
}

impl Species {
    /// Checks the `[[chromosome]]` entries and numbers their genotypes.
    pub fn new(entries: &[scenario::Chromosome]) -> Checked<Self> {
        let members = group_members(entries)?;
        check_size(entries, &members)?;
        let mut species = Self { groups: Vec::new(), alleles: Vec::new(), strands: Vec::new(), names: Vec::new() };
        for positions in members {
            let mut chromosomes: Vec<Chromosome> = Vec::new();
            for position in positions {
                let chromosome = species.add_chromosome(&entries[position], &chromosomes).under(position)?;
                chromosomes.push(chromosome);
            }
            let haplotypes = chromosomes.last().map_or(0, |last| last.haplotypes.end);
            let lower = chromosomes[0].haplotypes.clone();
            let pairs = match chromosomes[0].kind {
                ChromosomeKind::Cytoplasm => lower.map(|only| [only, 0]).collect(),
                _ => lower.flat_map(|low| (low..haplotypes).map(move |high| [low, high])).collect(),
            };
            species.groups.push(Group { chromosomes, haplotypes, strand_stride: 1, genotype_stride: 1, pairs });
        }
        let (mut strands, mut genotypes) = (1, 1);
        for group in species.groups.iter_mut().rev() {
            (group.strand_stride, group.genotype_stride) = (strands, genotypes);
            strands *= group.haplotypes;
            genotypes *= group.pairs.len();
        }
        species.strands = (0..genotypes).map(|genotype| species.build_strands(genotype)).collect();
        species.names = species.strands.iter().map(|&strands| species.write(strands)).collect();
        Ok(species)
    }

    fn add_chromosome(&mut self, entry: &scenario::Chromosome, partners: &[Chromosome]) -> Checked<Chromosome> {
        let size: usize = entry.loci.iter().map(|locus| locus.alleles.len()).product();
        let (mut loci, mut stride) = (Vec::new(), size);
        for (locus, declared) in entry.loci.iter().enumerate() {
            let first = self.alleles.len();
            for (index, name) in declared.alleles.iter().enumerate() {
                self.check_allele_name(name).under(format_args!("loci.{locus}.alleles.{index}"))?;
                self.alleles.push(Allele {
                    name: name.clone(),
                    group: self.groups.len(),
                    chromosome: partners.len(),
                    locus,
                });
            }
            stride /= declared.alleles.len();
            loci.push(Locus { name: declared.name.clone(), alleles: first..self.alleles.len(), stride });
        }
        let first = partners.last().map_or(0, |partner| partner.haplotypes.end);
        let recombination = recombination(entry)?;
        Ok(Chromosome {
            name: entry.name.clone(),
            kind: entry.kind,
            loci,
            haplotypes: first..first + size,
            recombination,
        })
    }

    fn check_allele_name(&self, name: &str) -> Checked<()> {
        if name.is_empty()
            || name.len() > 100
            || name.contains(|c: char| c.is_whitespace() || c.is_control() || "|/;:*,\"".contains(c))
        {
            Err(Problem::new("an allele's name has 1 to 100 characters, with no space and none of | / ; : * , \""))
        } else if self.alleles.iter().any(|allele| allele.name == name) {
            Err(Problem::new(format!("there is already an allele `{name}`; names are unique across all loci")))
        } else {
            Ok(())
        }
    }

    fn build_strands(&self, genotype: usize) -> [usize; 2] {
        [0, 1].map(|side| {
            let haplotype = |group: &Group| group.pairs[genotype / group.genotype_stride % group.pairs.len()][side];
            self.groups.iter().map(|group| haplotype(group) * group.strand_stride).sum()
        })
    }

    /// The name of each genotype, in the order of the counts.
    pub fn genotypes(&self) -> &[String] {
        &self.names
    }

    /// The name of each allele.
    pub fn allele_names(&self) -> impl Iterator<Item = &str> {
        self.alleles.iter().map(|allele| allele.name.as_str())
    }

    /// The number of the allele with this name.
    pub fn allele(&self, name: &str) -> Checked<usize> {
        let position = self.allele_names().position(|known| known == name.trim());
        position.ok_or_else(|| Problem::new(suggest::unknown("allele", name, self.allele_names())))
    }

    pub(super) fn place(&self, allele: usize) -> (&Group, &Chromosome, &Locus) {
        let allele = &self.alleles[allele];
        let group = &self.groups[allele.group];
        let chromosome = &group.chromosomes[allele.chromosome];
        (group, chromosome, &chromosome.loci[allele.locus])
    }

    /// The name of an allele's locus, and the numbers of all the alleles there.
    pub(crate) fn locus_of(&self, allele: usize) -> (&str, Range<usize>) {
        let (.., locus) = self.place(allele);
        (&locus.name, locus.alleles.clone())
    }

    pub(super) fn strands(&self, genotype: usize) -> [usize; 2] {
        self.strands[genotype]
    }

    /// The genotype made of an egg's and a sperm's strand. YY and WW are none.
    pub(super) fn genotype_of(&self, strands: [usize; 2]) -> Option<usize> {
        self.groups.iter().try_fold(0, |genotype, group| {
            let [egg, sperm] = strands.map(|strand| group.haplotype_in(strand));
            let (low, high) = (egg.min(sperm), egg.max(sperm));
            let pair = if group.is_cytoplasm() { egg } else { low * (2 * group.haplotypes - low - 1) / 2 + high };
            (pair < group.pairs.len()).then_some(genotype + pair * group.genotype_stride)
        })
    }

    /// Whether a strand that came through a parent of this sex has the allele. Sperm has no cytoplasm.
    pub(super) fn strand_has(&self, strand: usize, through: Sex, allele: usize) -> bool {
        let (group, chromosome, locus) = self.place(allele);
        let haplotype = group.haplotype_in(strand);
        (through == Sex::Female || !group.is_cytoplasm())
            && chromosome.haplotypes.contains(&haplotype)
            && chromosome.allele_at(locus, haplotype) == allele
    }

    /// A strand that has `from`, with `to` of the same locus in its place.
    pub(super) fn swap(&self, strand: usize, from: usize, to: usize) -> usize {
        let (group, _, locus) = self.place(from);
        let step = locus.stride * group.strand_stride;
        strand + to * step - from * step
    }

    pub(super) fn copies_in(&self, strands: [usize; 2], allele: usize) -> u32 {
        strands
            .into_iter()
            .zip(Sex::BOTH)
            .map(|(strand, through)| u32::from(self.strand_has(strand, through, allele)))
            .sum()
    }

    /// How many copies of an allele a genotype has.
    pub fn copies(&self, genotype: usize, allele: usize) -> u32 {
        self.copies_in(self.strands[genotype], allele)
    }

    /// The genotypes that have the first allele at every locus: one, or one for each sex.
    pub fn wild_type(&self) -> Vec<usize> {
        let is_wild = |group: &Group, strand: usize| {
            let haplotype = group.haplotype_in(strand);
            haplotype == group.chromosome_of(haplotype).haplotypes.start
        };
        let all_wild = |strand: &usize| self.groups.iter().all(|group| is_wild(group, *strand));
        (0..self.strands.len()).filter(|&genotype| self.strands[genotype].iter().all(all_wild)).collect()
    }

    /// The sex that the sex chromosomes give, if the species has them.
    pub(super) fn sex_of_strands(&self, strands: [usize; 2]) -> Option<Sex> {
        let group = self.groups.iter().find(|group| group.chromosomes.len() == 2)?;
        let is_unlike =
            strands.iter().any(|&strand| group.chromosomes[1].haplotypes.contains(&group.haplotype_in(strand)));
        Some(if is_unlike == (group.chromosomes[1].kind == ChromosomeKind::Y) { Sex::Male } else { Sex::Female })
    }

    /// The sex that a genotype's sex chromosomes give, if the species has them.
    pub fn chromosomal_sex(&self, genotype: usize) -> Option<Sex> {
        self.sex_of_strands(self.strands[genotype])
    }

    fn write_haplotype(&self, group: &Group, haplotype: usize) -> String {
        let chromosome = group.chromosome_of(haplotype);
        let names =
            chromosome.loci.iter().map(|locus| self.alleles[chromosome.allele_at(locus, haplotype)].name.as_str());
        names.collect::<Vec<_>>().join("/")
    }

    pub(super) fn write(&self, strands: [usize; 2]) -> String {
        let parts = self.groups.iter().map(|group| match strands.map(|strand| group.haplotype_in(strand)) {
            [egg, _] if group.is_cytoplasm() => self.write_haplotype(group, egg),
            [a, b] => format!("{}|{}", self.write_haplotype(group, a.min(b)), self.write_haplotype(group, a.max(b))),
        });
        parts.collect::<Vec<_>>().join("; ")
    }

    pub(super) fn write_strand(&self, strand: usize, through: Sex) -> String {
        let groups = self.groups.iter().filter(|group| through == Sex::Female || !group.is_cytoplasm());
        groups.map(|group| self.write_haplotype(group, group.haplotype_in(strand))).collect::<Vec<_>>().join("; ")
    }
}

/// The entries that make up each group, in the order in which a genotype is written.
fn group_members(entries: &[scenario::Chromosome]) -> Checked<Vec<Vec<usize>>> {
    use ChromosomeKind::{Autosome, Cytoplasm, W, X, Y, Z};
    let of_kind = |kind| (0..entries.len()).filter(move |&position| entries[position].kind == kind);
    let mut groups: Vec<Vec<usize>> = of_kind(Autosome).map(|position| vec![position]).collect();
    let sex_pair: Vec<usize> = [X, Y, Z, W].into_iter().flat_map(of_kind).collect();
    if let Some(last) = sex_pair.iter().max() {
        if !matches!(sex_pair.iter().map(|&position| entries[position].kind).collect::<Vec<_>>()[..], [X, Y] | [Z, W]) {
            let message =
                "sex chromosomes come as one pair: declare one \"X\" and one \"Y\", or one \"Z\" and one \"W\"";
            return Err(Problem::at(format!("{last}.kind"), message));
        }
        groups.push(sex_pair);
    }
    if groups.is_empty() {
        return Err(Problem::new("a species needs an autosome or a pair of sex chromosomes"));
    }
    groups.extend(of_kind(Cytoplasm).map(|position| vec![position]));
    Ok(groups)
}

/// Counts loci and genotypes before anything of their size is built.
fn check_size(entries: &[scenario::Chromosome], members: &[Vec<usize>]) -> Checked<()> {
    if entries.iter().map(|entry| entry.loci.len().max(1)).sum::<usize>() > limits::LOCI {
        return Err(Problem::new(format!("the species is past the limit of {} loci", limits::LOCI)));
    }
    for (position, entry) in entries.iter().enumerate() {
        if entries[..position].iter().any(|earlier| earlier.name == entry.name) {
            return Err(Problem::at(
                format!("{position}.name"),
                format!("there is already a chromosome `{}`", entry.name),
            ));
        }
        if entry.loci.is_empty() {
            return Err(Problem::at(format!("{position}.loci"), "a chromosome needs at least one locus"));
        }
        if let Some(locus) = entry.loci.iter().position(|locus| locus.alleles.is_empty()) {
            return Err(Problem::at(format!("{position}.loci.{locus}.alleles"), "a locus needs at least one allele"));
        }
    }
    let size =
        |position: &usize| entries[*position].loci.iter().map(|locus| locus.alleles.len() as f64).product::<f64>();
    let pairs = |group: &Vec<usize>| match size(&group[0]) {
        haplotypes if entries[group[0]].kind == ChromosomeKind::Cytoplasm => haplotypes,
        haplotypes => haplotypes * ((haplotypes + 1.0) / 2.0 + group.get(1).map_or(0.0, size)),
    };
    match members.iter().map(pairs).product::<f64>() {
        genotypes if genotypes <= limits::GENOTYPES as f64 => Ok(()),
        genotypes => Err(Problem::new(format!(
            "these loci give {genotypes:.0} genotypes, past the limit of {}; use fewer loci or alleles",
            limits::GENOTYPES
        ))),
    }
}

fn recombination(entry: &scenario::Chromosome) -> Checked<[Vec<f64>; 2]> {
    let gaps = entry.loci.len() - 1;
    if entry.recombination.is_none()
        && (gaps == 0 || !matches!(entry.kind, ChromosomeKind::Autosome | ChromosomeKind::X | ChromosomeKind::Z))
    {
        return Ok([vec![0.0; gaps], vec![0.0; gaps]]);
    }
    let why = "give a rate for each pair of neighbouring loci, from 0 (fully linked) to 0.5 (unlinked)";
    let rates = match required(entry.recombination.as_ref(), "recombination", why)? {
        TableOr::Table(each) => {
            let list = |rates: &OneOrMany<_>| rates.as_slice().iter().copied().map(f64::from).collect();
            [&each.female, &each.male].map(|rates| rates.as_ref().map_or(vec![0.0; gaps], list))
        }
        TableOr::Other(rates) => [0, 1].map(|sex| rates.as_slice().iter().map(|rate| rate.rates()[sex]).collect()),
    };
    if let Some(wrong) = rates.iter().find(|rates| rates.len() != gaps) {
        let message = format!("found {} rates where {} loci need {gaps}; {why}", wrong.len(), gaps + 1);
        return Err(Problem::at("recombination", message));
    }
    match rates.iter().flatten().find(|&&rate| rate > 0.5) {
        Some(rate) => {
            Err(Problem::at("recombination", format!("a rate cannot pass 0.5, that of unlinked loci; found {rate}")))
        }
        None => Ok(rates),
    }
}
