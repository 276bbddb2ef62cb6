//! A plain, slow stochastic tick that draws individual by individual, and shares no code with the engine.
//!
//! It has overlapping generations, stored sperm, homing with resistance, four kinds of fitness, Beverton-Holt competition
//! and a row of three demes.

use natal::prelude::*;
use natal::rand::rngs::Xoshiro256PlusPlus as Generator;
use natal::rand::{RngExt, SeedableRng};

use crate::{moments, simulation};

const WT: usize = 0;
const DRIVE: usize = 1;
const RESISTANT: usize = 2;
const TICKS: usize = 3;
const REPLICATES: u64 = 3000;
const SURVIVAL: [[f64; 4]; 2] = [[0.9, 0.8, 0.7, 0.0], [0.9, 0.6, 0.5, 0.0]];
const LAYING: [f64; 4] = [0.0, 0.6, 0.6, 0.9];

const SCENARIO: &str = "
    sex_ratio = 0.45\nfemale_mating = 0.7\nmale_mating = [0, 1, 0.5, 0.2]\nsperm_displacement = 0.4\nlaying = [0, 0.6, 0.6, 0.9]
    [competition]\nlaw = 'beverton_holt'\ncarrying_capacity = 30\ngrowth_rate = 3
    [[inheritance]]\nkind = 'homing'\ndrive = 'Dr'\ntarget = 'WT'\nconversion = 0.5
    [[fitness]]\naffects = 'viability'\ngenotype = 'Dr|Dr'\nvalue = 0.6
    [[fitness]]\naffects = 'zygote_viability'\nsex = 'male'\ngenotype = 'Dr|*'\nvalue = 0.8
    [[fitness]]\naffects = 'fecundity'\nsex = 'male'\ngenotype = 'Dr|*'\nvalue = 1.5
    [[fitness]]\naffects = 'attractiveness'\nchooser = 'WT|WT'\ngenotype = 'Dr|*'\nvalue = 0.4
    [space]\ngrid = 'square'\nrows = 1\ncols = 3
    [migration]\nrate = 0.4\nkernel = [[1, 0, 3]]
    [[initial]]\ndeme = [0, 1]\ngenotype = 'WT|WT'\ncount = [0, 8, 6]
    [[initial]]\ndeme = 1\ngenotype = 'WT|Dr'\ncount = [0, 70]";

#[derive(Clone, Copy)]
struct Individual {
    is_male: bool,
    age: usize,
    alleles: [usize; 2],
    sperm: Option<[usize; 2]>,
}

struct Reference {
    random: Generator,
    /// Rates of resistance in the germline and in the embryo.
    resistance: [f64; 2],
    is_thinning: bool,
    /// Added to each chance of survival.
    bias: f64,
}

impl Reference {
    fn happens(&mut self, p: f64) -> bool {
        self.random.random::<f64>() < p
    }

    fn poisson(&mut self, mean: f64) -> usize {
        let (mut time, mut arrivals) = (0.0, 0);
        loop {
            time -= self.random.random::<f64>().ln();
            if time >= mean {
                return arrivals;
            }
            arrivals += 1;
        }
    }

    fn gamete(&mut self, parent: [usize; 2]) -> usize {
        match parent[usize::from(self.happens(0.5))] {
            WT if parent.contains(&DRIVE) && self.happens(0.5) => DRIVE,
            WT if parent.contains(&DRIVE) && self.happens(self.resistance[0]) => RESISTANT,
            allele => allele,
        }
    }

    fn mate(&mut self, deme: &mut [Individual]) {
        let males: Vec<Individual> = deme.iter().copied().filter(|individual| individual.is_male).collect();
        for female in deme.iter_mut().filter(|individual| !individual.is_male) {
            if males.is_empty() || !self.happens(if female.sperm.is_some() { 0.7 * 0.4 } else { 0.7 }) {
                continue;
            }
            female.sperm = loop {
                let male = males[self.random.random_range(0..males.len())];
                let appeal = if female.alleles == [WT; 2] && male.alleles.contains(&DRIVE) { 0.4 } else { 1.0 };
                if self.happens(appeal * [0.0, 1.0, 0.5, 0.2][male.age]) {
                    break Some(male.alleles);
                }
            };
        }
    }

    fn lay(&mut self, deme: &[Individual]) -> Vec<Individual> {
        let mut young = Vec::new();
        for mother in deme {
            let Some(father) = mother.sperm.filter(|_| self.happens(LAYING[mother.age])) else { continue };
            for _ in 0..self.poisson(if father.contains(&DRIVE) { 3.0 } else { 2.0 }) {
                let cut = if mother.alleles.contains(&DRIVE) { self.resistance[1] } else { 0.0 };
                let alleles = [self.gamete(mother.alleles), self.gamete(father)]
                    .map(|allele| if allele == WT && self.happens(cut) { RESISTANT } else { allele });
                let is_male = !self.happens(0.45);
                if !(is_male && alleles.contains(&DRIVE)) || self.happens(0.8) {
                    young.push(Individual { is_male, age: 0, alleles, sperm: None });
                }
            }
        }
        young
    }

    fn recruits(&mut self, young: &[Individual]) -> Vec<Individual> {
        let equilibrium_eggs = 2.0 * 30.0 * 0.45 * (0.6 + 0.8 * 0.6 + 0.8 * 0.7 * 0.9);
        let phi = 30.0 / (equilibrium_eggs * 0.9) * 3.0 / (1.0 + 2.0 * young.len() as f64 / equilibrium_eggs);
        if self.is_thinning {
            let copies = |&one: &Individual| {
                vec![one; if phi > 1.0 { self.poisson(phi) } else { usize::from(self.happens(phi)) }]
            };
            return young.iter().flat_map(copies).collect();
        }
        (0..(phi * young.len() as f64).round() as usize)
            .map(|_| young[self.random.random_range(0..young.len())])
            .collect()
    }

    fn tick(&mut self, demes: [Vec<Individual>; 3]) -> [Vec<Individual>; 3] {
        let mut next: [Vec<Individual>; 3] = Default::default();
        for (home, mut deme) in demes.into_iter().enumerate() {
            self.mate(&mut deme);
            let young = self.lay(&deme);
            deme.extend(self.recruits(&young));
            for one in deme {
                let viability = if one.age == 0 && one.alleles == [DRIVE; 2] { 0.6 } else { 1.0 };
                if one.age < 3 && self.happens(SURVIVAL[usize::from(one.is_male)][one.age] * viability + self.bias) {
                    let destination = match self.random.random::<f64>() {
                        ..0.1 => home.saturating_sub(1),
                        ..0.4 => (home + 1).min(2),
                        _ => home,
                    };
                    next[destination].push(Individual { age: one.age + 1, ..one });
                }
            }
        }
        next
    }

    fn replicate(&mut self) -> Vec<f64> {
        let founders = |alleles, age, count| {
            [false, true]
                .into_iter()
                .flat_map(move |is_male| vec![Individual { is_male, age, alleles, sperm: None }; count])
        };
        let wild = || founders([WT; 2], 1, 8).chain(founders([WT; 2], 2, 6));
        let start = [wild().collect(), wild().chain(founders([WT, DRIVE], 1, 70)).collect(), Vec::new()];
        let demes = (0..TICKS).fold(start, |demes, _| self.tick(demes));
        let tests: [fn(&&Individual) -> bool; 6] = [
            |one| !one.is_male && one.age == 1,
            |one| one.is_male && one.age > 1,
            |one| one.alleles == [WT; 2],
            |one| one.alleles == [DRIVE; 2],
            |one| one.sperm == Some([WT; 2]),
            |one| one.sperm.is_some(),
        ];
        demes.iter().flat_map(|deme| tests.map(|test| deme.iter().filter(test).count() as f64)).collect()
    }
}

/// The same 18 numbers from the engine, for each replicate.
fn engine(resistance: [f64; 2], is_thinning: bool) -> Vec<Vec<f64>> {
    use natal::ndarray::s;
    let mut changes = vec![
        format!("run={{ ticks = {TICKS}, seed = 1 }}"),
        format!(
            "life={{ generations = 'overlapping', ages = 4, adult_age = 1, female_survival = {:?}, male_survival = {:?} }}",
            SURVIVAL[0], SURVIVAL[1]
        ),
        format!("competition.recruitment={}", if is_thinning { "thinning" } else { "resample" }),
    ];
    if resistance != [0.0; 2] {
        changes.extend(["chromosome.0.loci.0.alleles.2=R", "inheritance.0.resistant=R"].map(String::from));
        changes.extend(
            ["germline", "embryo"]
                .iter()
                .zip(resistance)
                .map(|(place, rate)| format!("inheritance.0.{place}_resistance={rate}")),
        );
    }
    let mut simulation: Simulation = simulation(SCENARIO, &changes.iter().map(String::as_str).collect::<Vec<_>>());
    let homozygote = simulation.genotypes().iter().position(|name| name == "Dr|Dr").unwrap();
    let replicate = |number| {
        simulation.restart(number).and_then(|()| simulation.run()).unwrap();
        let (counts, sperm) = (simulation.counts(), simulation.sperm().unwrap());
        let of_deme = |deme: usize| {
            let (counts, sperm) = (counts.slice(s![deme, .., .., ..]), sperm.slice(s![deme, .., .., ..]));
            let by_genotype = |genotype: usize| counts.slice(s![.., .., genotype]).sum();
            [
                counts.slice(s![0, 1, ..]).sum(),
                counts.slice(s![1, 2.., ..]).sum(),
                by_genotype(0),
                by_genotype(homozygote),
                sperm.slice(s![.., .., 0]).sum(),
                sperm.sum(),
            ]
        };
        (0..3).flat_map(of_deme).collect()
    };
    (0..REPLICATES).map(replicate).collect()
}

/// The largest gap, in standard errors, among all means, variances and covariances.
fn worst_gap(resistance: [f64; 2], is_thinning: bool, bias: f64) -> f64 {
    let mut reference = Reference { random: Generator::seed_from_u64(1), resistance, is_thinning, bias };
    let [ours, theirs] = [engine(resistance, is_thinning), (0..REPLICATES).map(|_| reference.replicate()).collect()]
        .map(|samples| {
            let mean_of = |value: &dyn Fn(&Vec<f64>) -> f64| moments(&samples.iter().map(value).collect::<Vec<_>>())[0];
            let means: Vec<(f64, f64)> = (0..18).map(|i| mean_of(&|sample| sample[i])).collect();
            let pairs = (0..18).flat_map(|i| (i..18).map(move |j| (i, j)));
            let covariances =
                pairs.map(|(i, j)| mean_of(&|sample| (sample[i] - means[i].0) * (sample[j] - means[j].0)));
            covariances.chain(means.iter().copied()).collect::<Vec<_>>()
        });
    ours.into_iter().zip(theirs).map(|(a, b)| (a.0 - b.0).abs() / a.1.hypot(b.1)).fold(0.0, f64::max)
}

/// With 189 comparisons, two right implementations pass this with probability 99.9%.
const LIMIT: f64 = 4.5;

#[test]
fn three_genotypes_with_resampling_agree() {
    let gap = worst_gap([0.0; 2], false, 0.0);
    assert!(gap < LIMIT, "{gap}");
}

#[test]
fn six_genotypes_with_thinning_agree() {
    let gap = worst_gap([0.4, 0.2], true, 0.0);
    assert!(gap < LIMIT, "{gap}");
}

#[test]
fn a_bias_of_two_points_in_survival_is_noticed() {
    assert!(worst_gap([0.0; 2], false, 0.02) > LIMIT);
}
