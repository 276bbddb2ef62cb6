//! Mating and laying, one genotype of mother at a time.
//!
//! Poisson eggs of all ages and pairs add up to one Poisson number for each sex and genotype, so only their means are
//! followed through the crosses.

use super::{Known, overflow, virgins};
use crate::deme::{Deme, Outcome, mark};
use crate::genetics::Sex;
use crate::model::{Dimensions, slot};
use crate::sampling::{Lottery, Sampling, Stream};

#[inline(always)]
pub(super) fn run(deme: &mut Deme, known: Known) -> Outcome {
    let Known { dimensions, sampling, .. } = known;
    let Dimensions { ages, adult_age, genotypes, .. } = dimensions;
    let is_poisson = sampling == Sampling::Deterministic || !deme.schedule.fixed_egg_count;
    count_males(deme, known);
    let (mut taste_in_hand, mut eggs) = (usize::MAX, 0.0);
    for position in 0..known.live(&deme.work.live).len() {
        let mother = known.live(&deme.work.live)[position];
        if (adult_age..ages).all(|age| deme.cells[dimensions.count_at(Sex::Female, age, mother)] == 0.0) {
            continue;
        }
        let taste = deme.model.fitness.taste_of[mother];
        if taste != taste_in_hand {
            let (work, weights) = (&mut *deme.work, &deme.model.fitness.attractiveness[taste][..genotypes]);
            work.lottery
                .refill(known.live(&work.live).iter().map(|&father| (father, weights[father] * work.males[father])));
            taste_in_hand = taste;
        }
        mate(deme, known, mother);
        if is_poisson {
            eggs += lay(deme, known, mother);
        } else {
            eggs += lay_fixed_numbers(deme, mother);
            taste_in_hand = usize::MAX;
        }
    }
    hatch(deme, known, is_poisson, sampling.holds(eggs));
    if sampling.holds(eggs) { Ok(()) } else { Err(overflow(deme, "reproduction")) }
}

#[inline(always)]
fn count_males(deme: &mut Deme, known: Known) {
    let (dimensions, work) = (known.dimensions, &mut *deme.work);
    let weights = &deme.schedule.male_mating[..dimensions.ages];
    for &genotype in known.live(&work.live) {
        let on_offer = |age: usize| weights[age] * deme.cells[dimensions.count_at(Sex::Male, age, genotype)];
        work.males[genotype] = (dimensions.adult_age..dimensions.ages).fold(0.0, |sum, age| sum + on_offer(age));
    }
}

#[inline(always)]
fn mate(deme: &mut Deme, known: Known, mother: usize) {
    let (Known { dimensions, sampling, .. }, work) = (known, &mut *deme.work);
    let live = known.live(&work.live);
    if !dimensions.stores_sperm {
        live.iter().for_each(|&father| work.matings[father] = 0.0);
    }
    if work.lottery.is_empty() {
        return;
    }
    let displacement = deme.values.get()[slot::SPERM_DISPLACEMENT];
    for age in dimensions.adult_age..dimensions.ages {
        let (females, mating) =
            (deme.cells[dimensions.count_at(Sex::Female, age, mother)], deme.schedule.female_mating[age]);
        if females == 0.0 {
            continue;
        }
        let (mut mated, mut seeking) = (0.0, 0.0);
        let sperm = if dimensions.stores_sperm {
            &mut deme.cells[dimensions.sperm_at(age, mother)]
        } else {
            &mut work.matings[..]
        };
        if dimensions.stores_sperm {
            let dice = deme.schedule.remating[age].dice(mating * displacement, sampling, &mut deme.stream);
            for &father in live {
                mated += sperm[father];
                let again = dice.roll(&mut deme.stream, father, sperm[father]);
                sperm[father] -= again;
                seeking += again;
            }
        }
        seeking += sampling.binomial(&mut deme.stream, virgins(females, mated), mating);
        if seeking > 0.0 {
            work.lottery.split(
                sampling,
                &mut deme.stream,
                seeking,
                #[inline(always)]
                |father, count| sperm[father] += count,
            );
        }
    }
}

/// Adds one mother's expected eggs to the brood, and gives their number.
#[inline(always)]
fn lay(deme: &mut Deme, known: Known, mother: usize) -> f64 {
    let (Known { dimensions, sampling, .. }, work, model) = (known, &mut *deme.work, deme.model);
    let (live, eggs) = (known.live(&work.live), &mut work.eggs[..dimensions.genotypes]);
    live.iter().for_each(|&father| eggs[father] = 0.0);
    for layers in &deme.schedule.layers {
        let mated = &mut work.matings[..dimensions.genotypes];
        if dimensions.stores_sperm {
            live.iter().for_each(|&father| mated[father] = 0.0);
            for age in layers.ages.clone() {
                let sperm = &deme.cells[dimensions.sperm_at(age, mother)];
                live.iter().for_each(|&father| mated[father] += sperm[father]);
            }
        }
        let dice = layers.laying.dice(layers.laying.p(), sampling, &mut deme.stream);
        for &father in live {
            eggs[father] += layers.fertility * dice.roll(&mut deme.stream, father, mated[father]);
        }
    }
    let [of_mothers, of_fathers] = &model.fitness.fecundity;
    let (per_layer, mut total) = (deme.values.get()[slot::EGGS_PER_FEMALE] * of_mothers[mother], 0.0);
    let mut siring = 0;
    // Listing the fathers that count first keeps an unpredictable branch out of the loop over their gametes.
    for &father in live {
        let mean = eggs[father] * per_layer * of_fathers[father];
        work.sires[siring] = (father, mean);
        siring += usize::from(known.visits_all() || mean != 0.0);
        total += mean;
    }
    work.brood.add(&model.crosses, dimensions.genotypes, mother, work.sires[..siring].iter().copied());
    total
}

/// Draws one mother's young where each class of layers gives exactly its mean, and gives the number of eggs.
fn lay_fixed_numbers(deme: &mut Deme, mother: usize) -> f64 {
    let (model, work, values) = (deme.model, &mut *deme.work, deme.values.get());
    let (dimensions, sampling) = (model.dimensions, model.sampling);
    let mut total = 0.0;
    for &father in &work.live {
        let per_layer =
            values[slot::EGGS_PER_FEMALE] * model.fitness.fecundity[0][mother] * model.fitness.fecundity[1][father];
        let mut eggs = 0.0;
        for layers in &deme.schedule.layers {
            for age in layers.ages.clone() {
                let mated = if dimensions.stores_sperm {
                    deme.cells[dimensions.sperm_at(age, mother)][father]
                } else {
                    work.matings[father]
                };
                let laying = sampling.binomial(&mut deme.stream, mated, layers.laying.p());
                eggs += sampling.nearest_count(laying * layers.fertility * per_layer);
            }
        }
        total += eggs;
        if eggs > 0.0 && sampling.holds(eggs) {
            work.brood.add(&model.crosses, dimensions.genotypes, mother, [(father, 1.0)].into_iter());
            work.lottery.clear();
            work.brood.drain(&model.crosses, dimensions.genotypes, values[slot::SEX_RATIO], |genotype, chances| {
                mark(deme.presence, genotype);
                (0..2).for_each(|sex| work.lottery.push(2 * genotype + sex, chances[sex]));
            });
            share_eggs(&mut work.lottery, sampling, &mut deme.stream, eggs, &mut work.young);
        }
    }
    total
}

/// Shares eggs among the outcomes in `lottery`, and death with the chance that they leave.
fn share_eggs(lottery: &mut Lottery, sampling: Sampling, stream: &mut Stream, eggs: f64, young: &mut [f64]) {
    let dying = 1.0 - lottery.total();
    lottery.push(young.len(), if dying > 1e-14 { dying } else { 0.0 });
    lottery.seal();
    lottery.split(sampling, stream, eggs, |outcome, count| {
        young.get_mut(outcome).into_iter().for_each(|young| *young += count)
    });
}

/// Replaces age 0. Where the eggs are too many to draw it only leaves the scratch memory clean.
#[inline(always)]
fn hatch(deme: &mut Deme, known: Known, is_poisson: bool, can_draw: bool) {
    let (Known { dimensions, sampling, .. }, work) = (known, &mut *deme.work);
    let young = work.young[..2 * dimensions.genotypes].as_chunks_mut::<2>().0;
    let mut any_new = !is_poisson;
    work.brood.drain(
        &deme.model.crosses,
        dimensions.genotypes,
        deme.values.get()[slot::SEX_RATIO],
        #[inline(always)]
        |genotype, means| {
            any_new |= mark(deme.presence, genotype);
            young[genotype] = [0, 1].map(|sex| young[genotype][sex] + means[sex]);
        },
    );
    if any_new {
        work.list_live(deme.presence);
    }
    let young = work.young[..2 * dimensions.genotypes].as_chunks_mut::<2>().0;
    for &genotype in known.live(&work.live) {
        let expected = std::mem::take(&mut young[genotype]);
        if dimensions.stores_sperm && deme.cells[dimensions.count_at(Sex::Female, 0, genotype)] > 0.0 {
            deme.cells[dimensions.sperm_at(0, genotype)].fill(0.0);
        }
        for sex in Sex::BOTH {
            let mean = if can_draw { expected[sex as usize] } else { 0.0 };
            deme.cells[dimensions.count_at(sex, 0, genotype)] =
                if is_poisson { sampling.poisson(&mut deme.stream, mean) } else { mean };
        }
    }
}
