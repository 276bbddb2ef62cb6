//! Migration along the links of a network.
//!
//! First every deme draws its leavers. Then they travel in rounds of bounded size: sources post parcels, sorted by the
//! band of demes that they go to, and each band opens its parcels in the order of their sources.

use natal_core::cpu::Cpu;
use natal_core::migration::Network;
use natal_core::sampling::{Lottery, Sampling, StreamKey};

use super::classes::Batch;
use crate::population::{Population, is_empty};
use crate::workers::{hire, share};

/// About how many parcels one round may have.
const ROUND_PARCELS: usize = 1 << 19;
/// How many parts the sources of a round, and the destinations, are split into for each thread.
const PARTS_PER_THREAD: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Links {
    /// By deme and class: the count before, less 1 and times the chance to leave; and how many leave.
    leavers: Vec<(f64, f64)>,
    /// By deme: at most how many parcels it posts.
    loads: Vec<usize>,
    /// By part of the round's sources, and by band of destinations.
    post: Vec<Vec<Vec<Parcel>>>,
    workers: Vec<Worker>,
}

#[derive(Clone, Copy, Debug)]
struct Parcel {
    destination: u32,
    class: u32,
    count: f64,
}

#[derive(Debug, Default)]
#[repr(align(128))]
struct Worker {
    lottery: Lottery,
}

impl Links {
    pub fn run(
        &mut self,
        threads: usize,
        network: &Network,
        batch: &Batch,
        population: &mut Population,
        keys: [StreamKey; 2],
    ) {
        let demes = batch.model.space.demes();
        let parts = if threads == 1 { 1 } else { PARTS_PER_THREAD * threads };
        // A power of two, so that finding a parcel's band is a shift.
        let band_size = demes.div_ceil(parts).next_power_of_two();
        self.draw_leavers(threads, network, batch, population, band_size, keys[0]);
        self.post.resize_with(self.post.len().max(parts), Vec::new);
        let mut start = 0;
        while start < demes {
            let (mut end, mut parcels) = (start, 0);
            while end < demes && parcels < ROUND_PARCELS {
                parcels += self.loads[end];
                end += 1;
            }
            self.post_round(threads, network, batch, start..end, (parts, band_size), keys[1]);
            let Self { post, workers, .. } = self;
            share(&mut workers[..threads], population.slabs(band_size).enumerate(), |_, (band, mut slab)| {
                for parcel in post[..parts].iter().flat_map(|part| &part[band]) {
                    batch.classes[parcel.class as usize]
                        .admit(&mut slab.storage(parcel.destination as usize), parcel.count);
                }
                slab.demes
                    .clone()
                    .take_while(|_| end == demes && batch.needs_closing())
                    .for_each(|deme| batch.close(&mut slab.storage(deme)));
            });
            start = end;
        }
    }

    fn draw_leavers(
        &mut self,
        threads: usize,
        network: &Network,
        batch: &Batch,
        population: &mut Population,
        band_size: usize,
        key: StreamKey,
    ) {
        let (demes, classes, sampling) = (batch.model.space.demes(), batch.classes.len(), batch.model.sampling);
        self.leavers.resize(self.leavers.len().max(demes * classes), (0.0, 0.0));
        self.loads.resize(demes, 0);
        let bands = population
            .slabs(band_size)
            .zip(self.leavers.chunks_mut(band_size * classes))
            .zip(self.loads.chunks_mut(band_size));
        share(hire(&mut self.workers, threads, Worker::default), bands, |_, ((mut slab, leavers), loads)| {
            Cpu::detect().run(
                #[inline(always)]
                || {
                    for ((index, leavers), load) in slab.demes.clone().zip(leavers.chunks_mut(classes)).zip(loads) {
                        let mut deme = slab.storage(index);
                        *load = 0;
                        if is_empty(deme.presence) {
                            continue;
                        }
                        batch.open(&mut deme);
                        let (mut stream, links) = (key.stream(index), network.links(index).len());
                        let moving = network.moving(index);
                        batch.draw_leavers(
                            sampling,
                            deme.cells,
                            moving,
                            &mut stream,
                            #[inline(always)]
                            |position, before, count| {
                                leavers[position] = ((before - 1.0) * batch.classes[position].rate * moving, count);
                                *load += if sampling == Sampling::Stochastic {
                                    (count as usize).min(Lottery::most_gifts(links))
                                } else {
                                    links * usize::from(count > 0.0)
                                };
                            },
                        );
                    }
                },
            );
        });
    }

    fn post_round(
        &mut self,
        threads: usize,
        network: &Network,
        batch: &Batch,
        sources: std::ops::Range<usize>,
        (parts, band_size): (usize, usize),
        key: StreamKey,
    ) {
        let (classes, sampling, part_size) = (batch.classes.len(), batch.model.sampling, sources.len().div_ceil(parts));
        let Self { leavers, loads, post, workers } = self;
        share(&mut workers[..threads], post[..parts].iter_mut().enumerate(), |Worker { lottery }, (part, boxes)| {
            boxes.resize_with(boxes.len().max(parts), Vec::new);
            boxes.iter_mut().for_each(Vec::clear);
            for source in sources.clone().skip(part * part_size).take(part_size).filter(|&source| loads[source] > 0) {
                let mut stream = key.stream(source);
                lottery.refill(network.links(source).map(|(destination, share)| (destination as usize, share)));
                for (class, &(concentration, count)) in
                    leavers[source * classes..][..classes].iter().enumerate().filter(|(_, leavers)| leavers.1 > 0.0)
                {
                    lottery.split_part(sampling, &mut stream, count, concentration, |destination, count| {
                        if count > 0.0 {
                            boxes[destination >> band_size.trailing_zeros()].push(Parcel {
                                destination: destination as u32,
                                class: class as u32,
                                count,
                            });
                        }
                    });
                }
            }
        });
    }
}
