//! Moves everyone at once, from the state before migration.
//!
//! Virgins, males and each kind of mated female are classes that move independently, so a large model moves them a batch
//! at a time to bound the memory. While they move, a deme's female counts hold its virgins alone.

mod bands;
mod classes;
mod links;
mod scatter;
mod stencil;
mod window;

use natal_core::migration::Routes;
use natal_core::model::Model;
use natal_core::sampling::StreamKey;

use crate::population::Population;
use classes::{Batch, Movers};

/// A batch has as many classes as give this many numbers over all demes, or `LEAST_BATCH` if that is more.
const BATCH_NUMBERS: usize = 2 << 20;
const LEAST_BATCH: usize = 32;

/// The tables and the scratch memory of migration.
#[derive(Debug)]
pub(crate) struct Migrator {
    movers: Movers,
    method: Method,
}

#[derive(Debug)]
enum Method {
    Bands(bands::Bands),
    Links(links::Links),
}

impl Migrator {
    /// None where nobody can move, so that the step does no work.
    pub fn new(model: &Model) -> Option<Self> {
        let migration =
            model.migration.as_ref().filter(|migration| migration.rates.iter().flatten().any(|rate| rate.p() > 0.0))?;
        let method = match &migration.routes {
            Routes::Kernels(bank) if bank.kernels.iter().any(|kernel| !kernel.offsets.is_empty()) => {
                Method::Bands(bands::Bands::new(bank))
            }
            Routes::Network(network) if network.link_count() > 0 => Method::Links(links::Links::default()),
            _ => return None,
        };
        Some(Self { movers: Movers::new(model), method })
    }

    /// An upper estimate of the scratch memory.
    pub fn bytes(model: &Model) -> f64 {
        let (demes, classes) = (model.space.demes(), model.dimensions.cells());
        let batch = batch_size(demes).min(classes) as f64;
        let scratch = match model.migration.as_ref().map(|migration| &migration.routes) {
            None => return 0.0,
            Some(Routes::Kernels(bank)) => 8.0 * batch * bands::Bands::cells(bank) as f64,
            Some(Routes::Network(_)) => (16.0 * batch + 8.0) * demes as f64,
        };
        scratch + (classes * size_of::<classes::Class>()) as f64
    }

    pub fn run(
        &mut self,
        threads: usize,
        model: &Model,
        population: &mut Population,
        key: impl Fn(usize) -> StreamKey,
    ) {
        let Some(migration) = &model.migration else { return };
        self.movers.list(model.dimensions, &migration.rates, population);
        let batches = self.movers.classes.chunks(batch_size(model.space.demes()));
        let count = batches.len();
        for (number, classes) in batches.enumerate() {
            let batch =
                Batch { movers: &self.movers, classes, model, is_first: number == 0, is_last: number + 1 == count };
            match (&mut self.method, &migration.routes) {
                (Method::Bands(bands), Routes::Kernels(bank)) => {
                    bands.run(threads, bank, &batch, population, key(2 * number))
                }
                (Method::Links(links), Routes::Network(network)) => {
                    links.run(threads, network, &batch, population, [key(2 * number), key(2 * number + 1)]);
                }
                _ => unreachable!("the method was chosen by the routes"),
            }
        }
    }
}

fn batch_size(demes: usize) -> usize {
    (BATCH_NUMBERS / demes).max(LEAST_BATCH)
}
