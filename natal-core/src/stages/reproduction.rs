//! Mating and laying, one genotype of mother at a time.
//!
//! Poisson eggs of all ages and pairs add up to one Poisson number for each sex and genotype, so only their means are
//! followed through the crosses.

use super::{Brood, Known, for_each_live, overflow, virgins};
use crate::deme::{Deme, Outcome, mark};
use crate::genetics::Sex;
use crate::model::{Dimensions, Model, Schedule, slot};
use crate::sampling::{Lottery, Sampling, Stream};

/// A deme taken apart into plain slices, which the optimiser can keep in registers.
struct Breeding<'a> {
    known: Known,
    model: &'a Model,
    schedule: &'a Schedule,
    values: &'a [f64; slot::OWN],
    cells: &'a mut [f64],
    live: &'a [usize],
    stream: &'a mut Stream,
    lottery: &'a mut Lottery,
    brood: &'a mut Brood,
    /// By father: the mother in hand's matings where no sperm is stored, and otherwise her layers of some ages.
    mated: &'a mut [f64],
    /// By father: her layers, weighted by fertility.
    layers: &'a mut [f64],
    sires: &'a mut [(usize, f64)],
}

#[inline(always)]
pub(super) fn run(deme: &mut Deme, known: Known) -> Outcome {
    let (Known { dimensions, sampling, .. }, model, work) = (known, deme.model, &mut *deme.work);
    let Dimensions { ages, adult_age, genotypes, .. } = dimensions;
    let is_poisson = sampling == Sampling::Deterministic || !deme.schedule.fixed_egg_count;
    let mut breeding = Breeding {
        known,
        model,
        schedule: &deme.schedule,
        values: deme.values.get().first_chunk().expect("every deme has the built-in parameters"),
        cells: &mut deme.cells[..dimensions.cells()],
        live: known.live(&work.live),
        stream: &mut deme.stream,
        lottery: &mut work.lottery,
        brood: &mut work.brood,
        mated: &mut work.mated[..genotypes],
        layers: &mut work.layers[..genotypes],
        sires: &mut work.sires[..genotypes],
    };
    let (males, live) = (&mut work.males[..genotypes], breeding.live);
    breeding.count_males(males);
    let (mut taste_in_hand, mut eggs) = (usize::MAX, 0.0);
    for &mother in live {
        if (adult_age..ages).all(|age| breeding.cells[dimensions.count_at(Sex::Female, age, mother)] == 0.0) {
            continue;
        }
        let taste = model.fitness.taste_of[mother];
        if taste != taste_in_hand {
            let weights = &model.fitness.attractiveness[taste][..genotypes];
            breeding.lottery.refill(live.iter().map(|&father| (father, weights[father] * males[father])));
            taste_in_hand = taste;
        }
        breeding.mate(mother);
        if is_poisson {
            eggs += breeding.lay(mother);
        } else {
            eggs += breeding.reborrow().lay_fixed_numbers(mother, deme.presence, &mut work.young);
            taste_in_hand = usize::MAX;
        }
    }
    hatch(deme, known, is_poisson, sampling.holds(eggs));
    if sampling.holds(eggs) { Ok(()) } else { Err(overflow(deme, "reproduction")) }
}

impl Breeding<'_> {
    /// A copy for a function that is not inlined. Lending it the original would force that into memory.
    #[inline(always)]
    fn reborrow(&mut self) -> Breeding<'_> {
        let Self { cells, stream, lottery, brood, mated, layers, sires, .. } = self;
        Breeding {
            cells,
            stream,
            lottery,
            brood,
            mated,
            layers,
            sires,
            known: self.known,
            model: self.model,
            schedule: self.schedule,
            values: self.values,
            live: self.live,
        }
    }

    #[inline(always)]
    fn count_males(&self, males: &mut [f64]) {
        let dimensions = self.known.dimensions;
        let weights = &self.schedule.male_mating[..dimensions.ages];
        for &genotype in self.live {
            let on_offer = |age: usize| weights[age] * self.cells[dimensions.count_at(Sex::Male, age, genotype)];
            males[genotype] = (dimensions.adult_age..dimensions.ages).fold(0.0, |sum, age| sum + on_offer(age));
        }
    }

    #[inline(always)]
    fn mate(&mut self, mother: usize) {
        let (Known { dimensions, sampling, .. }, live) = (self.known, self.live);
        if !dimensions.stores_sperm {
            live.iter().for_each(|&father| self.mated[father] = 0.0);
        }
        if self.lottery.is_empty() {
            return;
        }
        for age in dimensions.adult_age..dimensions.ages {
            let (females, mating) =
                (self.cells[dimensions.count_at(Sex::Female, age, mother)], self.schedule.female_mating[age]);
            if females == 0.0 {
                continue;
            }
            let (mut mated, mut seeking) = (0.0, 0.0);
            let sperm = if dimensions.stores_sperm {
                &mut self.cells[dimensions.sperm_at(age, mother)]
            } else {
                &mut *self.mated
            };
            if dimensions.stores_sperm {
                let dice = self.schedule.remating[age].dice(
                    mating * self.values[slot::SPERM_DISPLACEMENT],
                    sampling,
                    self.stream,
                );
                for_each_live(
                    live,
                    sperm,
                    #[inline(always)]
                    |father, count| {
                        let again = dice.roll(self.stream, father, *count);
                        (mated, seeking) = (mated + *count, seeking + again);
                        *count -= again;
                    },
                );
            }
            seeking += sampling.binomial(self.stream, virgins(females, mated), mating);
            if seeking > 0.0 {
                self.lottery.split(
                    sampling,
                    self.stream,
                    seeking,
                    #[inline(always)]
                    |father, count| sperm[father] += count,
                );
            }
        }
    }

    /// Adds one mother's expected eggs to the brood, and gives their number.
    #[inline(always)]
    fn lay(&mut self, mother: usize) -> f64 {
        let (Known { dimensions, sampling, .. }, live) = (self.known, self.live);
        let [of_mothers, of_fathers] = &self.model.fitness.fecundity;
        let (per_layer, of_fathers) =
            (self.values[slot::EGGS_PER_FEMALE] * of_mothers[mother], &of_fathers[..dimensions.genotypes]);
        for (number, alike) in self.schedule.layers.iter().enumerate() {
            if dimensions.stores_sperm {
                let (sperm, per_age) =
                    (&self.cells[dimensions.sperm_at(alike.ages.start, mother).start..], dimensions.genotypes.pow(2));
                for_each_live(
                    live,
                    self.mated,
                    #[inline(always)]
                    |father, mated| {
                        *mated = (0..alike.ages.len()).fold(0.0, |sum, age| sum + sperm[age * per_age + father]);
                    },
                );
            }
            let dice = alike.laying.dice(alike.laying.p(), sampling, self.stream);
            for &father in live {
                let earlier = if number == 0 { 0.0 } else { self.layers[father] };
                self.layers[father] = earlier + alike.fertility * dice.roll(self.stream, father, self.mated[father]);
            }
        }
        if self.schedule.layers.is_empty() {
            return 0.0;
        }
        let (mut total, mut siring) = (0.0, 0);
        // Listing the fathers that count first keeps an unpredictable branch out of the loop over their gametes.
        for &father in live {
            let mean = self.layers[father] * per_layer * of_fathers[father];
            self.sires[siring] = (father, mean);
            siring += usize::from(self.known.visits_all() || mean != 0.0);
            total += mean;
        }
        self.brood.add(&self.model.crosses, dimensions.genotypes, mother, self.sires[..siring].iter().copied());
        total
    }

    /// Draws one mother's `young` where each class of layers gives exactly its mean, and gives the number of eggs.
    fn lay_fixed_numbers(self, mother: usize, presence: &mut [u64], young: &mut [f64]) -> f64 {
        let Self { known: Known { dimensions, sampling, .. }, model, values, stream, lottery, brood, .. } = self;
        let [of_mothers, of_fathers] = &model.fitness.fecundity;
        let mut total = 0.0;
        for &father in self.live {
            let (per_layer, mut eggs) = (values[slot::EGGS_PER_FEMALE] * of_mothers[mother] * of_fathers[father], 0.0);
            for alike in &self.schedule.layers {
                for age in alike.ages.clone() {
                    let sperm = if dimensions.stores_sperm {
                        &self.cells[dimensions.sperm_at(age, mother)]
                    } else {
                        &*self.mated
                    };
                    let laying = sampling.binomial(stream, sperm[father], alike.laying.p());
                    eggs += sampling.nearest_count(laying * alike.fertility * per_layer);
                }
            }
            total += eggs;
            if eggs > 0.0 && sampling.holds(eggs) {
                lottery.clear();
                brood.add(&model.crosses, dimensions.genotypes, mother, [(father, 1.0)].into_iter());
                brood.drain(&model.crosses, dimensions.genotypes, values[slot::SEX_RATIO], |genotype, chances| {
                    mark(presence, genotype);
                    (0..2).for_each(|sex| lottery.push(2 * genotype + sex, chances[sex]));
                });
                share_eggs(lottery, sampling, stream, eggs, young);
            }
        }
        total
    }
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
