use super::{Known, overflow, redraw_females};
use crate::deme::{Deme, Outcome};
use crate::genetics::Sex;
use crate::model::Dimensions;
use crate::sampling::{Sampling, Stream};
use crate::scenario::{Law, Recruitment};

#[inline(always)]
pub(super) fn run(deme: &mut Deme, known: Known) -> Outcome {
    if deme.schedule.law != Law::None {
        compete(deme, known)?;
    }
    let (Known { dimensions, sampling, .. }, fitness) = (known, &deme.model.fitness);
    let (cells, live) = (&mut deme.cells[..dimensions.cells()], known.live(&deme.work.live));
    for sex in Sex::BOTH {
        for (age, chance) in deme.schedule.survival[sex as usize][..dimensions.ages].iter().enumerate() {
            let factors = match (age + 1).cmp(&dimensions.adult_age) {
                std::cmp::Ordering::Less => None,
                std::cmp::Ordering::Equal => fitness.viability_if_any(sex),
                std::cmp::Ordering::Greater => fitness.adult_survival_if_any(sex),
            };
            let survival = chance.p();
            if survival == 1.0 && factors.is_none() {
                continue;
            }
            for &genotype in live {
                let p = factors.map_or(survival, |factors| survival * factors[genotype]);
                if p < 1.0 && cells[dimensions.count_at(sex, age, genotype)] > 0.0 {
                    let (dice, stream) = (chance.dice(p, sampling, &mut deme.stream), &mut deme.stream);
                    redraw(
                        cells,
                        live,
                        dimensions,
                        (sex, age, genotype),
                        #[inline(always)]
                        |position, n| dice.roll(stream, position, n),
                    );
                }
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn redraw(
    cells: &mut [f64],
    live: &[usize],
    dimensions: Dimensions,
    (sex, age, genotype): (Sex, usize, usize),
    mut draw: impl FnMut(usize, f64) -> f64,
) {
    let cell = dimensions.count_at(sex, age, genotype);
    let before = cells[cell];
    if before > 0.0 {
        cells[cell] = if sex == Sex::Female && dimensions.stores_sperm {
            redraw_females(before, &mut cells[dimensions.sperm_at(age, genotype)], live, draw)
        } else {
            draw(0, before)
        };
    }
}

#[inline(always)]
fn compete(deme: &mut Deme, known: Known) -> Outcome {
    let Known { dimensions, sampling, .. } = known;
    let (cells, live, schedule) = (&mut deme.cells[..dimensions.cells()], known.live(&deme.work.live), &*deme.schedule);
    let of_age = |age: usize| {
        let both = |genotype| {
            cells[dimensions.count_at(Sex::Female, age, genotype)]
                + cells[dimensions.count_at(Sex::Male, age, genotype)]
        };
        live.iter().fold(0.0, |sum, &genotype| sum + both(genotype))
    };
    let young = of_age(0);
    if young == 0.0 {
        return Ok(());
    }
    let crowding = (1..dimensions.adult_age)
        .fold(schedule.weights[0] * young, |sum, age| sum + schedule.weights[age] * of_age(age));
    let phi = schedule.recruits_per_young(deme.values.get(), young, crowding);
    if !sampling.holds(phi * young) {
        return Err(overflow(deme, "survival"));
    }
    let stream = &mut deme.stream;
    if sampling == Sampling::Deterministic || schedule.recruitment == Recruitment::Thinning {
        for sex in Sex::BOTH {
            for &genotype in live {
                redraw(
                    cells,
                    live,
                    dimensions,
                    (sex, 0, genotype),
                    #[inline(always)]
                    |_, n| thin(sampling, stream, n, phi),
                );
            }
        }
        return Ok(());
    }
    let lottery = &mut deme.work.lottery;
    lottery.clear();
    for sex in Sex::BOTH {
        for &genotype in live {
            let cell = dimensions.count_at(sex, 0, genotype);
            let mut count = std::mem::take(&mut cells[cell]);
            // Only a hook can have made mated young. Each kind of them is an outcome of its own.
            if dimensions.stores_sperm && sex == Sex::Female && count > 0.0 {
                for sperm in live.iter().map(|father| dimensions.sperm_at(0, genotype).start + father) {
                    if cells[sperm] > 0.0 {
                        count -= cells[sperm];
                        lottery.push(sperm, std::mem::take(&mut cells[sperm]));
                    }
                }
            }
            lottery.push(cell, count);
        }
    }
    lottery.seal();
    lottery.split(
        sampling,
        stream,
        sampling.nearest_count(phi * young),
        #[inline(always)]
        |cell, count| {
            cells[cell] += count;
            if dimensions.stores_sperm && cell >= dimensions.counts() {
                cells[(cell - dimensions.counts()) / dimensions.genotypes] += count;
            }
        },
    );
    Ok(())
}

#[inline(always)]
fn thin(sampling: Sampling, stream: &mut Stream, n: f64, phi: f64) -> f64 {
    if phi <= 1.0 { sampling.binomial(stream, n, phi) } else { sampling.poisson(stream, n * phi) }
}
