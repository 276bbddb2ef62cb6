//! Numbered jobs on several threads, with progress.

use std::ops::Range;

use natal_runtime::ordered::{self, Consumer, Outlet};

use crate::Error;

/// Runs `work` for each job in one of `lanes`, each of which has a `W` of its own. A lone lane has all the `threads`.
/// `take` gets the messages in the jobs' order, and `progress` the steps made.
pub fn run<W: Default + Send, M: Send>(
    jobs: Range<u64>,
    [lanes, threads]: [usize; 2],
    work: impl Fn(&mut W, u64, &mut Outlet<M>) -> Result<(), Error> + Sync,
    take: impl FnMut(M),
    progress: impl FnMut(u64) -> Result<(), Error>,
) -> Result<(), Error> {
    let plan = ordered::Plan { jobs, lanes, threads, message_bytes: 0 };
    ordered::run(&plan, (0..lanes).map(|_| W::default()).collect(), work, &mut Listener(take, progress))
}

struct Listener<T, P>(T, P);

impl<M, T: FnMut(M), P: FnMut(u64) -> Result<(), Error>> Consumer<M> for Listener<T, P> {
    fn consume(&mut self, batch: Vec<M>) -> Result<(), Error> {
        batch.into_iter().for_each(&mut self.0);
        Ok(())
    }

    fn progress(&mut self, steps: u64) -> Result<(), Error> {
        self.1(steps)
    }
}

/// How many runs of one point a lane takes at a time. Each lane sets a point up for itself, so more is cheaper; but
/// every lane should have several turns, or some would be idle at the end.
pub fn block(runs: u64, lanes: usize) -> u64 {
    (runs / (16 * lanes as u64)).clamp(1, 256)
}
