//! Genotype patterns: `A/B|a/*; *`.

use std::ops::Range;

use super::Species;
use super::species::Group;
use crate::input::{Checked, Problem};
use crate::scenario::Patterns;

/// Some of a pattern's text, without the space around it.
#[derive(Clone, Copy)]
struct Piece<'a> {
    text: &'a str,
    start: usize,
}

impl<'a> Piece<'a> {
    fn new(text: &'a str, start: usize) -> Self {
        Self { text: text.trim(), start: start + text.len() - text.trim_start().len() }
    }

    fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    fn is_any(self) -> bool {
        self.text == "*"
    }

    fn split(self, separator: &'static str) -> Vec<Self> {
        let mut start = self.start;
        let piece = |text: &'a str| {
            let piece = Self::new(text, start);
            start += text.len() + separator.len();
            piece
        };
        self.text.split(separator).map(piece).collect()
    }

    fn homologues(self) -> Vec<Self> {
        self.split("|").into_iter().flat_map(|piece| piece.split("::")).collect()
    }

    fn refuse(self, message: impl Into<String>) -> Problem {
        Problem::in_part(self.span(), message)
    }
}

/// Checks as much of a pattern as needs no species, and gives the alleles that it names.
pub fn alleles_in_pattern(pattern: &str) -> Checked<Vec<&str>> {
    let mut alleles = Vec::new();
    for (position, part) in Piece::new(pattern, 0).split(";").into_iter().enumerate() {
        let homologues = part.homologues();
        if homologues.len() > 2 {
            return Err(
                part.refuse("a chromosome has two homologues; put `;` between chromosomes and `/` between loci")
            );
        }
        for allele in homologues.iter().flat_map(|homologue| homologue.split("/")).filter(|allele| !allele.is_any()) {
            if allele.text.is_empty() {
                return Err(part.refuse("an allele is missing; write its name, or `*` for any"));
            }
            if allele.text.contains(|c: char| c.is_whitespace() || ":*,".contains(c)) {
                let rule = "put `/` between loci, `|` between homologues and `;` between chromosomes";
                return Err(allele.refuse(format!("`{}` is not one allele; {rule}", allele.text)));
            }
            alleles.push(allele.text);
        }
        if position == 0 && homologues.len() == 1 && !part.is_any() {
            return Err(needs_two(part));
        }
    }
    Ok(alleles)
}

fn needs_two(part: Piece) -> Problem {
    if let [one, other] = part.split("/")[..] {
        let (one, other) = (one.text, other.text);
        return part.refuse(format!(
            "`|` goes between the two homologues, as in `{one}|{other}`, and `/` between loci, as in `{one}/{other}|*`"
        ));
    }
    part.refuse(format!("a genotype has two homologues: write `{0}|{0}`, or `{0}|*` for all who carry it", part.text))
}

impl Species {
    /// For each genotype, whether any of the patterns matches it.
    pub fn matching(&self, patterns: &Patterns) -> Checked<Vec<bool>> {
        if patterns.as_slice().is_empty() {
            return Err(Problem::new("an empty list matches no genotype; write \"*\" for all"));
        }
        let mut any = vec![false; self.genotypes().len()];
        patterns.try_map(|pattern| {
            self.matching_one(pattern).map(|own| any.iter_mut().zip(own).for_each(|(any, own)| *any |= own))
        })?;
        Ok(any)
    }

    /// The one genotype that `text` names.
    pub fn genotype(&self, text: &str) -> Checked<usize> {
        let matches = self.matching_one(text)?;
        let found: Vec<usize> = (0..matches.len()).filter(|&genotype| matches[genotype]).collect();
        match found[..] {
            [only] => Ok(only),
            _ => Err(Problem::new(format!(
                "`{text}` matches {} genotypes; name just one, such as `{}`",
                found.len(),
                self.genotypes()[found[0]]
            ))),
        }
    }

    pub(super) fn matching_one(&self, pattern: &str) -> Checked<Vec<bool>> {
        alleles_in_pattern(pattern)?;
        let whole = Piece::new(pattern, 0);
        if whole.is_any() {
            return Ok(vec![true; self.genotypes().len()]);
        }
        let parts = whole.split(";");
        if parts.len() != self.groups.len() {
            return Err(whole.refuse(format!(
                "a genotype of this species has {} part(s) with `;` between them, as in `{}`; write `*` for a part that \
                 does not matter",
                self.groups.len(),
                self.genotypes()[0]
            )));
        }
        let pairs = parts.iter().zip(&self.groups).map(|(&part, group)| self.matching_pairs(part, group));
        let pairs = pairs.collect::<Checked<Vec<_>>>()?;
        let matches = |genotype: usize| {
            self.groups.iter().zip(&pairs).all(|(group, pairs)| pairs[genotype / group.genotype_stride % pairs.len()])
        };
        Ok((0..self.genotypes().len()).map(matches).collect())
    }

    fn matching_pairs(&self, part: Piece, group: &Group) -> Checked<Vec<bool>> {
        let pairs: Vec<bool> = match part.homologues()[..] {
            [only] if only.is_any() || group.is_cytoplasm() => {
                let haplotypes = self.matching_haplotypes(only, group)?;
                group.pairs.iter().map(|pair| haplotypes[pair[0]]).collect()
            }
            _ if group.is_cytoplasm() => {
                return Err(part.refuse("there is one copy of the cytoplasm; write it without `|`"));
            }
            [left, right] => {
                let (left, right) = (self.matching_haplotypes(left, group)?, self.matching_haplotypes(right, group)?);
                group.pairs.iter().map(|&[a, b]| (left[a] && right[b]) || (left[b] && right[a])).collect()
            }
            _ => return Err(needs_two(part)),
        };
        if pairs.contains(&true) {
            Ok(pairs)
        } else {
            Err(part.refuse(format!("no individual can be `{}`", part.text)))
        }
    }

    fn matching_haplotypes(&self, homologue: Piece, group: &Group) -> Checked<Vec<bool>> {
        if homologue.is_any() {
            return Ok(vec![true; group.haplotypes]);
        }
        let pieces = homologue.split("/");
        let mut wanted = Vec::new();
        for (position, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_any()) {
            let allele = self.allele(piece.text).map_err(|problem| piece.refuse(problem.message))?;
            let (home, chromosome, locus) = self.place(allele);
            if !std::ptr::eq(home, group)
                || (self.alleles[allele].locus != position && chromosome.loci.len() == pieces.len())
            {
                return Err(piece.refuse(format!(
                    "`{}` belongs to locus `{}` of chromosome `{}`; keep the order of `{}`",
                    piece.text,
                    locus.name,
                    chromosome.name,
                    self.genotypes()[0]
                )));
            }
            wanted.push((position, allele));
        }
        let matches = |haplotype: usize| {
            let chromosome = group.chromosome_of(haplotype);
            chromosome.loci.len() == pieces.len()
                && wanted
                    .iter()
                    .all(|&(locus, allele)| chromosome.allele_at(&chromosome.loci[locus], haplotype) == allele)
        };
        let haplotypes: Vec<bool> = (0..group.haplotypes).map(matches).collect();
        if haplotypes.contains(&true) {
            return Ok(haplotypes);
        }
        let rule = "give an allele or `*` for each locus of one chromosome, with `/` between them";
        Err(homologue.refuse(format!(
            "`{}` fits no chromosome; {rule}, as in `{}`",
            homologue.text,
            self.genotypes()[0]
        )))
    }
}
