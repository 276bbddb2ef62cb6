//! A warm tick allocates nothing.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use natal::prelude::*;

use crate::{MODES, pond, valley};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[hook(event = "early")]
fn busy(
    deme: &mut Deme,
    #[select(genotype = "Dr|*", age = 2)] carriers: &Selection,
    #[param] release_size: f64,
    #[state] total: &mut f64,
) {
    deme.add(carriers, release_size);
    deme.sample(carriers, 300.0);
    deme.set_param("carrying_capacity", 900.0);
    *total += deme.counts_mut()[[0, 1, 0]];
}

lifecycle! { struct Busy { hooks: [busy] } }

#[test]
fn in_one_population_and_on_a_grid() {
    let declared = "hook=[{ event = 'late', op = 'kill', probability = '0.1 + sin(tick) / 20', when = 'tick % 2 == 0' }, { event = 'late', op = 'stop_if_zero', scope = 'all' }]";
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for mode in MODES.map(|mode| format!("run.sampling={mode}")) {
        let variants = [&["reproduction.fixed_egg_count=true"][..], &["chromosome.0.loci.0.alleles.2=R"]];
        for scenario in
            variants.iter().flat_map(|more| [pond, valley].map(|base| base(&[&[&mode, declared], *more].concat())))
        {
            one_thread.install(|| {
                let mut simulation = Simulation::new::<Busy>(&scenario).unwrap();
                let mut allocations_in = |ticks| {
                    let before = ALLOCATIONS.get();
                    (0..ticks).for_each(|_| assert_eq!(simulation.step(), Ok(Flow::Continue)));
                    (before, ALLOCATIONS.get() - before)
                };
                let ((at_setup, _), (_, warm)) = (allocations_in(8), allocations_in(30));
                assert!(at_setup > 0 && warm == 0, "{mode}: {warm}");
            });
        }
    }
}
