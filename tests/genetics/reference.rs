//! Random species and rules, and a plain implementation of what they mean that shares nothing with the engine.

use std::collections::BTreeMap;

use natal::rand::RngExt;
use natal::rand::rngs::Xoshiro256PlusPlus;

pub type Rng = Xoshiro256PlusPlus;

/// The chromosomes of a gamete or an individual, sorted. Each is its alleles, locus by locus.
pub type Genome = Vec<Vec<usize>>;

pub struct Chromosome {
    pub kind: &'static str,
    pub loci: Vec<Vec<usize>>,
    /// For each gap between loci, by sex.
    pub recombination: Vec<[f64; 2]>,
}

#[derive(Clone, Copy)]
pub enum Condition {
    Always,
    Copies(usize),
    Lacks(usize),
    Sum(usize, usize),
}

pub enum Effect {
    Homing { drive: usize, target: usize, resistant: usize, failing: f64, embryo: [f64; 2] },
    ToxinAntidote { drive: usize, from: usize, to: usize, embryo: f64 },
    Mutation { from: usize, to: usize },
    Germline { from: usize, to: usize, gamete: Condition },
    Removal { gamete: Condition, reduces_fertility: bool },
    Embryo { from: usize, to: usize },
    Death,
    Sex(usize),
}

pub struct Rule {
    pub effect: Effect,
    /// On the mother (or the parent), the father and the zygote.
    pub conditions: [Condition; 3],
    pub rates: [f64; 2],
    pub per_copy: bool,
}

pub struct Design {
    pub chromosomes: Vec<Chromosome>,
    pub alleles: usize,
    pub rules: Vec<Rule>,
    pub sex_ratio: f64,
}

fn copies(genome: &Genome, allele: usize) -> i32 {
    genome.iter().flatten().filter(|&&own| own == allele).count() as i32
}

impl Condition {
    pub fn value(self, genome: &Genome) -> i32 {
        match self {
            Self::Always => 1,
            Self::Copies(allele) => copies(genome, allele),
            Self::Lacks(allele) => i32::from(copies(genome, allele) == 0),
            Self::Sum(a, b) => copies(genome, a) + copies(genome, b),
        }
    }
}

/// Every way in which each copy of `from` can change, or stay.
fn convert(genome: &Genome, from: usize, changes: &[(usize, f64)]) -> Vec<(Genome, f64)> {
    let stay = (from, 1.0 - changes.iter().map(|(_, p)| p).sum::<f64>());
    let mut outcomes = vec![(genome.clone(), 1.0)];
    for (at, chromosome) in genome.iter().enumerate() {
        let Some(locus) = chromosome.iter().position(|&allele| allele == from) else { continue };
        for (before, p) in std::mem::take(&mut outcomes) {
            for &(to, q) in changes.iter().chain([&stay]).filter(|(_, q)| *q > 0.0) {
                let mut after = before.clone();
                after[at][locus] = to;
                outcomes.push((after, p * q));
            }
        }
    }
    outcomes
}

impl Rule {
    fn chance(&self, sex: usize, dose: i32) -> f64 {
        1.0 - (1.0 - self.rates[sex]).powi(if self.per_copy { dose } else { dose.min(1) })
    }

    fn in_gamete(&self, parent: &Genome, sex: usize, gamete: &Genome) -> Vec<(Genome, f64)> {
        let when =
            |condition: Condition| self.chance(sex, self.conditions[0].value(parent) * condition.value(gamete).min(1));
        let rate = self.rates[sex];
        match self.effect {
            Effect::Homing { drive, target, resistant, failing, .. } if copies(parent, drive) > 0 => {
                convert(gamete, target, &[(drive, rate), (resistant, (1.0 - rate) * failing)])
            }
            Effect::ToxinAntidote { drive, from, to, .. } if copies(parent, drive) > 0 => {
                convert(gamete, from, &[(to, rate)])
            }
            Effect::Mutation { from, to } => convert(gamete, from, &[(to, rate)]),
            Effect::Germline { from, to, gamete: condition } => convert(gamete, from, &[(to, when(condition))]),
            Effect::Removal { gamete: condition, .. } => vec![(gamete.clone(), 1.0 - when(condition))],
            _ => vec![(gamete.clone(), 1.0)],
        }
    }

    /// The outcomes that live, with their sexes.
    fn in_zygote(&self, [mother, father]: [&Genome; 2], sex: usize, zygote: &Genome) -> Vec<(usize, Genome, f64)> {
        let dose =
            self.conditions.iter().zip([mother, father, zygote]).map(|(condition, of)| condition.value(of)).product();
        let (chance, carries) = (self.chance(sex, dose), |parent, drive| f64::from(copies(parent, drive) > 0));
        let outcomes = match self.effect {
            Effect::Homing { drive, target, resistant, embryo, .. } => {
                let spared = (1.0 - carries(mother, drive) * embryo[0]) * (1.0 - carries(father, drive) * embryo[1]);
                convert(zygote, target, &[(resistant, 1.0 - spared)])
            }
            Effect::ToxinAntidote { drive, from, to, embryo } => {
                convert(zygote, from, &[(to, carries(mother, drive) * embryo)])
            }
            Effect::Embryo { from, to } => convert(zygote, from, &[(to, chance)]),
            Effect::Death => vec![(zygote.clone(), 1.0 - chance)],
            Effect::Sex(to) => return vec![(to, zygote.clone(), chance), (sex, zygote.clone(), 1.0 - chance)],
            _ => vec![(zygote.clone(), 1.0)],
        };
        outcomes.into_iter().map(|(zygote, p)| (sex, zygote, p)).collect()
    }
}

impl Design {
    fn home(&self, copy: &[usize]) -> &Chromosome {
        self.chromosomes.iter().find(|chromosome| chromosome.loci[0].contains(&copy[0])).unwrap()
    }

    /// 0 for a female and 1 for a male, where chromosomes decide.
    pub fn sex_of(&self, genome: &Genome) -> Option<usize> {
        let has = |kind| genome.iter().any(|copy| self.home(copy).kind == kind);
        (has("X") || has("Z")).then(|| usize::from(has("Y") || (has("Z") && !has("W"))))
    }

    fn mendelian_gametes(&self, parent: &Genome, sex: usize) -> Vec<(Genome, f64)> {
        let mut gametes = vec![(Vec::new(), 1.0)];
        // Alleles are numbered chromosome by chromosome, so homologues are neighbours and the cytoplasm is last.
        for pair in parent.chunks(2) {
            let home = self.home(&pair[0]);
            let recombinant = |choices: usize| {
                let side = |locus: usize| (choices >> locus) & 1;
                let gaps = home.recombination.iter().enumerate();
                let p: f64 =
                    gaps.map(|(gap, r)| if side(gap) == side(gap + 1) { 1.0 - r[sex] } else { r[sex] }).product();
                ((0..home.loci.len()).map(|locus| pair[side(locus)][locus]).collect(), p / 2.0)
            };
            let options: Vec<(Vec<usize>, f64)> = match pair {
                [_] if sex == 1 => continue,
                [cytoplasm] => vec![(cytoplasm.clone(), 1.0)],
                _ if std::ptr::eq(home, self.home(&pair[1])) => (0..1 << home.loci.len()).map(recombinant).collect(),
                _ => pair.iter().map(|copy| (copy.clone(), 0.5)).collect(),
            };
            for (gamete, p) in std::mem::take(&mut gametes) {
                gametes.extend(
                    options.iter().map(|(copy, q)| ([&gamete[..], std::slice::from_ref(copy)].concat(), p * q)),
                );
            }
        }
        gametes
    }

    fn gametes(&self, parent: &Genome, sex: usize) -> BTreeMap<Genome, f64> {
        let mut gametes = BTreeMap::new();
        self.mendelian_gametes(parent, sex)
            .into_iter()
            .for_each(|(gamete, p)| *gametes.entry(gamete).or_insert(0.0) += p);
        for rule in &self.rules {
            let before: f64 = gametes.values().sum();
            for (gamete, p) in std::mem::take(&mut gametes) {
                for (gamete, q) in rule.in_gamete(parent, sex, &gamete).into_iter().filter(|(_, q)| p * q > 0.0) {
                    *gametes.entry(gamete).or_insert(0.0) += p * q;
                }
            }
            if let Effect::Removal { reduces_fertility: false, .. } = rule.effect {
                let after: f64 = gametes.values().sum();
                gametes.values_mut().for_each(|p| *p *= before / after);
            }
        }
        gametes
    }

    /// The chance that an egg gives a living young of each sex and genotype.
    pub fn young(&self, mother: &Genome, father: &Genome) -> BTreeMap<(usize, Genome), f64> {
        let (mut young, sperm) = (BTreeMap::new(), self.gametes(father, 1));
        let add = |young: &mut BTreeMap<_, f64>, sex: usize, mut zygote: Genome, p: f64| {
            zygote.sort();
            *young.entry((sex, zygote)).or_insert(0.0) += p;
        };
        for (egg, p) in self.gametes(mother, 0) {
            for (sperm, q) in &sperm {
                let zygote = [&egg[..], sperm].concat();
                let female = self.sex_of(&zygote).map_or(self.sex_ratio, |sex| f64::from(sex == 0));
                add(&mut young, 0, zygote.clone(), p * q * female);
                add(&mut young, 1, zygote, p * q * (1.0 - female));
            }
        }
        for rule in &self.rules {
            for ((sex, zygote), p) in std::mem::take(&mut young).into_iter().filter(|(_, p)| *p > 0.0) {
                for (sex, zygote, q) in rule.in_zygote([mother, father], sex, &zygote) {
                    add(&mut young, sex, zygote, p * q);
                }
            }
        }
        young
    }

    /// A species of up to a few hundred genotypes, with this many rules.
    pub fn random(rng: &mut Rng, rules: usize) -> Self {
        let mut kinds = vec!["autosome"; rng.random_range(1..=2)];
        kinds.extend([&[][..], &["X", "Y"], &["Z", "W"]][rng.random_range(0..3)]);
        kinds.extend(rng.random_bool(0.3).then_some("cytoplasm"));
        let mut design =
            Self { chromosomes: Vec::new(), alleles: 0, rules: Vec::new(), sex_ratio: rng.random_range(0.2..0.8) };
        let mut haplotypes = 1;
        for kind in kinds {
            let sizes = [&[2][..], &[2], &[3], &[3], &[2, 2], &[3, 2], &[2, 2, 2]][rng.random_range(0..7)];
            haplotypes *= sizes.iter().product::<usize>();
            let mut locus = |size: &usize| {
                design.alleles += size;
                (design.alleles - size..design.alleles).collect()
            };
            let loci = sizes.iter().map(&mut locus).collect();
            let recombination = (1..sizes.len()).map(|_| [0, 1].map(|_| chance(rng) / 2.0)).collect();
            design.chromosomes.push(Chromosome { kind, loci, recombination });
        }
        if haplotypes > 48 {
            return Self::random(rng, rules);
        }
        design.rules = (0..rules).map(|_| design.random_rule(rng)).collect();
        design
    }

    pub fn random_condition(&self, rng: &mut Rng) -> Condition {
        let [a, b] = [0, 1].map(|_| rng.random_range(0..self.alleles));
        [Condition::Always, Condition::Copies(a), Condition::Lacks(a), Condition::Sum(a, b)][rng.random_range(0..4)]
    }

    fn random_rule(&self, rng: &mut Rng) -> Rule {
        let loci: Vec<&Vec<usize>> = self.chromosomes.iter().flat_map(|chromosome| &chromosome.loci).collect();
        let (locus, first) = (loci[rng.random_range(0..loci.len())], rng.random_range(0..6));
        let (from, to, other) = (
            locus[first % locus.len()],
            locus[(first + 1) % locus.len()],
            locus[(first + locus.len() - 1) % locus.len()],
        );
        let gamete = self.random_condition(rng);
        let effect = match rng.random_range(0..8) {
            0 => Effect::Homing {
                drive: to,
                target: from,
                resistant: other,
                failing: chance(rng),
                embryo: [chance(rng), chance(rng)],
            },
            1 => Effect::ToxinAntidote { drive: rng.random_range(0..self.alleles), from, to, embryo: chance(rng) },
            2 => Effect::Mutation { from, to },
            3 => Effect::Germline { from, to, gamete },
            4 => Effect::Removal { gamete, reduces_fertility: rng.random() },
            5 => Effect::Embryo { from, to },
            6 => Effect::Death,
            _ => Effect::Sex(rng.random_range(0..2)),
        };
        let conditions = [0, 1, 2].map(|_| self.random_condition(rng));
        Rule { effect, conditions, rates: [chance(rng), chance(rng)], per_copy: rng.random() }
    }
}

/// Now and then exactly 0 or 1.
fn chance(rng: &mut Rng) -> f64 {
    rng.random_range(-0.1..1.1f64).clamp(0.0, 1.0)
}
