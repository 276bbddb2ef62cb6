//! The one parallel loop.

use std::sync::Mutex;

use rayon::prelude::*;

/// Gives each item, in order, to the next free worker. One worker runs on the calling thread.
///
/// Which worker gets which item varies, so a result must depend on the item alone.
pub(crate) fn share<W: Send, I: Iterator + Send>(workers: &mut [W], items: I, work: impl Fn(&mut W, I::Item) + Sync) {
    if let [only] = workers {
        return items.for_each(|item| work(only, item));
    }
    let queue = Mutex::new(items);
    let next = || queue.lock().ok()?.next();
    workers
        .par_iter_mut()
        .with_max_len(1)
        .for_each(|worker| std::iter::from_fn(next).for_each(|item| work(worker, item)));
}

/// The first `count` of `workers`, made as needed.
pub(crate) fn hire<W>(workers: &mut Vec<W>, count: usize, make: impl FnMut() -> W) -> &mut [W] {
    if workers.len() < count {
        workers.resize_with(count, make);
    }
    &mut workers[..count]
}
