//! The classes that move in one tick, and how they leave and enter a deme's cells.

use natal_core::deme::{Storage, for_each_marked, mark};
use natal_core::genetics::Sex;
use natal_core::model::{Dimensions, Model};
use natal_core::sampling::{Chance, Sampling, Stream};
use natal_core::stages::virgins;

use crate::population::{Population, is_empty};

/// Individuals who move alike.
#[derive(Clone, Copy, Debug)]
pub(super) struct Class {
    /// Where they are among a deme's cells.
    pub cell: usize,
    pub rate: f64,
    /// The sex and the age whose rate that is.
    rate_of: (Sex, u16),
    /// How many classes from this one on have that rate.
    alike: u32,
    /// Their genotype, and that of their sperm or else their own again.
    genotypes: [u32; 2],
}

/// The classes that can move and whose genotypes are present somewhere.
#[derive(Debug)]
pub(super) struct Movers {
    pub classes: Vec<Class>,
    anywhere: Vec<u64>,
    live: Vec<usize>,
    /// The ages at which females move with sperm.
    mated_ages: Vec<usize>,
}

impl Movers {
    pub fn new(model: &Model) -> Self {
        Self {
            classes: Vec::new(),
            anywhere: vec![0; model.dimensions.presence_words()],
            live: Vec::new(),
            mated_ages: Vec::new(),
        }
    }

    pub fn list(&mut self, dimensions: Dimensions, rates: &[Vec<Chance>; 2], population: &Population) {
        let Self { classes, anywhere, live, mated_ages } = self;
        let words = anywhere.len();
        match &mut anywhere[..] {
            [only] => *only = population.presence.iter().fold(0, |all, word| all | word),
            many => (0..words).for_each(|word| {
                many[word] = population.presence[word..].iter().step_by(words).fold(0, |all, word| all | word)
            }),
        }
        live.clear();
        for_each_marked(anywhere, |genotype| live.push(genotype));
        let moving_ages =
            |sex: Sex| rates[sex as usize].iter().map(Chance::p).enumerate().filter(|&(_, rate)| rate > 0.0);
        classes.clear();
        for sex in Sex::BOTH {
            for (age, rate) in moving_ages(sex) {
                classes.extend(live.iter().map(|&own| Class {
                    cell: dimensions.count_at(sex, age, own),
                    rate,
                    rate_of: (sex, age as u16),
                    alike: 1,
                    genotypes: [own as u32; 2],
                }));
            }
        }
        mated_ages.clear();
        for (age, rate) in moving_ages(Sex::Female).filter(|_| dimensions.stores_sperm) {
            mated_ages.push(age);
            for &mother in live.iter() {
                let row = dimensions.sperm_at(age, mother).start;
                classes.extend(live.iter().map(|&father| Class {
                    cell: row + father,
                    rate,
                    rate_of: (Sex::Female, age as u16),
                    alike: 1,
                    genotypes: [mother as u32, father as u32],
                }));
            }
        }
        for position in (1..classes.len()).rev() {
            if classes[position - 1].rate == classes[position].rate {
                classes[position - 1].alike = classes[position].alike + 1;
            }
        }
    }
}

/// Some of the classes, which move together.
pub(super) struct Batch<'a> {
    pub movers: &'a Movers,
    pub classes: &'a [Class],
    pub model: &'a Model,
    pub is_first: bool,
    pub is_last: bool,
}

impl Batch<'_> {
    /// Before anyone leaves a deme, turns its females into virgins.
    #[inline(always)]
    pub fn open(&self, deme: &mut Storage) {
        deme.warm();
        if self.is_first && !self.movers.mated_ages.is_empty() {
            self.combine_females(deme, virgins);
        }
    }

    /// Takes the leavers of each class out of a deme that sends `leaving` of each rate. `note` gets the class's position,
    /// its count before, and how many leave.
    #[inline(always)]
    pub(crate) fn draw_leavers(
        &self,
        sampling: Sampling,
        cells: &mut [f64],
        leaving: f64,
        stream: &mut Stream,
        mut note: impl FnMut(usize, f64, f64),
    ) {
        let Some(migration) = &self.model.migration else { return };
        let mut start = 0;
        while let Some(&Class { rate, rate_of: (sex, age), alike, .. }) = self.classes.get(start) {
            let end = self.classes.len().min(start + alike as usize);
            let dice = migration.rates[sex as usize][usize::from(age)].dice(rate * leaving, sampling, stream);
            for (position, class) in (start..).zip(&self.classes[start..end]) {
                let before = cells[class.cell];
                let leavers = dice.roll(stream, position, before);
                cells[class.cell] = before - leavers;
                note(position, before, leavers);
            }
            start = end;
        }
    }

    /// Whether [`Self::close`] has anything to do.
    pub(crate) fn needs_closing(&self) -> bool {
        self.is_last && !self.movers.mated_ages.is_empty()
    }

    /// After everyone has arrived, counts the mated among the females again.
    #[inline(always)]
    pub fn close(&self, deme: &mut Storage) {
        deme.warm();
        self.combine_females(deme, |virgins, mated| virgins + mated);
    }

    #[inline(always)]
    fn combine_females(&self, deme: &mut Storage, combine: impl Fn(f64, f64) -> f64) {
        let (dimensions, cells) = (self.model.dimensions, &mut *deme.cells);
        for_each_marked(deme.presence, |mother| {
            for &age in &self.movers.mated_ages {
                let sperm = &cells[dimensions.sperm_at(age, mother)];
                let mated = match &self.movers.live {
                    all if all.len() == sperm.len() => sperm.iter().fold(0.0, |sum, count| sum + count),
                    some => some.iter().fold(0.0, |sum, &father| sum + sperm[father]),
                };
                let females = &mut cells[dimensions.count_at(Sex::Female, age, mother)];
                *females = combine(*females, mated);
            }
        });
    }

    /// Adds arrivals of every class to a deme.
    #[inline(always)]
    pub(crate) fn admit_all(&self, deme: &mut Storage, arrivals: &[f64]) {
        let has_every_genotype =
            !is_empty(deme.presence) && deme.presence.iter().zip(&self.movers.anywhere).all(|(here, all)| here == all);
        if has_every_genotype {
            self.classes.iter().zip(arrivals).for_each(|(class, count)| deme.cells[class.cell] += count);
        } else {
            self.classes
                .iter()
                .zip(arrivals)
                .filter(|(_, count)| **count > 0.0)
                .for_each(|(class, &count)| class.admit(deme, count));
        }
    }
}

impl Class {
    /// Adds arrivals of this class to a deme.
    #[inline(always)]
    pub fn admit(&self, deme: &mut Storage, count: f64) {
        deme.cells[self.cell] += count;
        self.genotypes.iter().for_each(|&genotype| _ = mark(deme.presence, genotype as usize));
    }
}
