//! The reconciliation, held against rebuilding the list and sorting it.

use natal::rand::rngs::Xoshiro256PlusPlus;
use natal::rand::seq::SliceRandom;
use natal::rand::{RngExt, SeedableRng};
use natal_runtime::reactions::{Bands, Changes, INACTIVE, Pool};

/// A cell, an id and two traits.
type Member = (u32, u64, Vec<f64>);

struct Trial {
    random: Xoshiro256PlusPlus,
    bands: Bands,
    pool: Pool,
    plain: Vec<Member>,
    next_id: u64,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let (cells, length, workers) =
            (random.random_range(1..40), random.random_range(1..12), random.random_range(1..4));
        let pool = Pool::new(random.random_range(1..120), cells, 2);
        Self { random, bands: Bands { cells, length, workers }, pool, plain: Vec::new(), next_id: 0 }
    }

    /// Kills each with the probability `death`, and adds `births` of the room that is then left, within `nursery`.
    fn round(&mut self, death: f64, births: impl FnOnce(usize) -> usize, nursery: std::ops::Range<usize>) {
        let (random, length, capacity) = (&mut self.random, self.bands.length, self.pool.list().len());
        let (mut changes, mut next) = (vec![Changes::default(); self.bands.count()], Vec::new());
        for (position, member) in self.plain.iter().enumerate() {
            match random.random_bool(death) {
                true => changes[member.0 as usize / length].dead.push(position as u32),
                false => next.push(member.clone()),
            }
        }
        changes.iter_mut().for_each(|band| band.dead.shuffle(random));
        let mut born: Vec<usize> =
            (0..births(capacity - next.len())).map(|_| random.random_range(nursery.clone())).collect();
        born.sort_unstable();
        for (&cell, id) in born.iter().zip(self.next_id..) {
            let traits = vec![random.random(), random.random()];
            changes[cell / length].born.push(cell as u32);
            changes[cell / length].traits.extend(&traits);
            next.push((cell as u32, id, traits));
        }
        next.sort_by_key(|member| member.0);

        let outcome = self.pool.reconcile(self.bands, &changes.iter().collect::<Vec<_>>());
        if next.len() > capacity {
            assert_eq!(outcome, Err(next.len()));
        } else {
            assert_eq!(outcome, Ok(()));
            (self.plain, self.next_id) = (next, self.next_id + born.len() as u64);
        }
        self.compare();
    }

    fn compare(&self) {
        let (pool, list) = (&self.pool, self.pool.list());
        let (active, inactive) = list.split_at(pool.active());
        let members: Vec<Member> = active.iter().map(|at| (at.key, pool.id(at.slot), pool.traits(at.slot))).collect();
        assert_eq!(members, self.plain);
        assert!(inactive.iter().all(|entry| entry.key == INACTIVE && INACTIVE == 0xffff_ffff));
        let mut slots: Vec<u32> = list.iter().map(|entry| entry.slot).collect();
        slots.sort_unstable();
        assert!(slots.into_iter().eq(0..list.len() as u32), "the list is not a permutation of the pool");
        let before = |cell: usize| self.plain.iter().filter(|member| (member.0 as usize) < cell).count();
        (0..self.bands.cells).for_each(|cell| assert_eq!(pool.positions(cell), before(cell)..before(cell + 1)));
    }
}

#[test]
fn random_histories_match_a_rebuild_and_sort() {
    for mut trial in (0..200).map(Trial::new) {
        for _ in 0..12 {
            let (death, share): (f64, f64) = (trial.random.random(), trial.random.random());
            trial.round(death * death, |room| (share * room as f64) as usize, 0..trial.bands.cells);
        }
    }
}

#[test]
fn cells_at_either_end_may_be_empty_and_then_filled() {
    for mut trial in (200..300).map(Trial::new) {
        let cells = trial.bands.cells;
        for nursery in [cells / 2..cells / 2 + 1, 0..1, cells - 1..cells] {
            trial.round(0.2, |room| room.div_ceil(2), nursery);
        }
    }
}

#[test]
fn a_pool_may_be_exactly_full_overflow_and_be_emptied() {
    for mut trial in (300..400).map(Trial::new) {
        let (all, capacity) = (0..trial.bands.cells, trial.pool.list().len());
        for death in [0.0, 0.5, 1.0] {
            trial.round(death, |room| room, all.clone());
            assert_eq!(trial.pool.active(), capacity);
        }
        trial.round(0.3, |room| room + 1, all.clone());
        trial.round(1.0, |_| 0, all.clone());
        assert_eq!(trial.pool.active(), 0);
        trial.round(0.0, |room| room, all);
    }
}
