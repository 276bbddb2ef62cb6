//! Runs numbered jobs on several threads and hands their output to one consumer in the jobs' order, in bounded memory.
//!
//! Each claim of jobs has a bounded channel of its own. The consumer drains the earliest claim while later ones fill
//! theirs and then wait, so nothing piles up, and the earliest can always go on.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use natal_core::Error;

/// Messages are sent in batches of about this many bytes, or as often as `PATIENCE`.
const BATCH_BYTES: usize = 256 << 10;
/// About how much one claim may have waiting.
const WAITING_BYTES: usize = 8 << 20;
const PATIENCE: Duration = Duration::from_millis(100);

/// What the jobs are, and how to spread them.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The jobs' numbers.
    pub jobs: Range<u64>,
    /// How many jobs run at once, each on a thread of its own.
    pub lanes: usize,
    /// The size of the `rayon` pool in which a lone lane runs.
    pub threads: usize,
    /// About how large the largest message is.
    pub message_bytes: usize,
}

/// Takes the messages of all jobs, in order.
pub trait Consumer<M> {
    /// Takes the next messages. An error ends the run.
    fn consume(&mut self, batch: Vec<M>) -> Result<(), Error>;

    /// Hears how many steps all jobs have made, several times a second. An error ends the run.
    fn progress(&mut self, _steps: u64) -> Result<(), Error> {
        Ok(())
    }
}

type Batch<M> = Result<Vec<M>, Error>;

#[derive(Default)]
#[repr(align(128))]
struct Steps(AtomicU64);

/// Where a job puts its messages.
pub struct Outlet<'a, M> {
    sender: SyncSender<Batch<M>>,
    batch: Vec<M>,
    bytes: usize,
    sent_at: Instant,
    steps: &'a Steps,
    cancelled: &'a AtomicBool,
}

impl<M> Outlet<'_, M> {
    /// Sends a message that holds about `bytes` beside itself.
    pub fn send(&mut self, message: M, bytes: usize) {
        self.batch.push(message);
        self.bytes += bytes + size_of::<M>();
        if self.bytes >= BATCH_BYTES || self.sent_at.elapsed() >= PATIENCE {
            self.flush();
        }
    }

    /// Sends what is waiting now.
    pub fn flush(&mut self) {
        if !self.batch.is_empty() {
            // The receiver is gone only once the run is cancelled.
            _ = self.sender.send(Ok(std::mem::take(&mut self.batch)));
            (self.bytes, self.sent_at) = (0, Instant::now());
        }
    }

    /// Counts steps made, and says whether to go on. After `false` the job should return at once.
    pub fn advance(&mut self, steps: u64) -> bool {
        let made = self.steps.0.load(Ordering::Relaxed).saturating_add(steps);
        self.steps.0.store(made, Ordering::Relaxed);
        !self.cancelled.load(Ordering::Relaxed)
    }
}

/// Runs `work` for each job, in a lane with one of the `workers`. The first error, in the jobs' order, ends the run; the
/// messages before it are all consumed.
pub fn run<W: Send, M: Send>(
    plan: &Plan,
    workers: Vec<W>,
    work: impl Fn(&mut W, u64, &mut Outlet<M>) -> Result<(), Error> + Sync,
    consumer: &mut dyn Consumer<M>,
) -> Result<(), Error> {
    let cannot_start =
        |cause: &dyn std::fmt::Display| Error::system(format!("cannot start threads ({cause}); try a lower --threads"));
    let pool = (plan.lanes == 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(plan.threads).build());
    let pool = pool.transpose().map_err(|cause| cannot_start(&cause))?;
    let (claims_in, claims_out) = sync_channel(2 * plan.lanes);
    let (unclaimed, cancelled) = (Mutex::new(plan.jobs.clone()), AtomicBool::new(false));
    let steps: Vec<Steps> = workers.iter().map(|_| Steps::default()).collect();
    let lane = |mut worker: W, claims: SyncSender<Receiver<Batch<M>>>, steps: &Steps| {
        let mut appetite = 1;
        while let Some((jobs, sender)) = claim(plan, &unclaimed, appetite, &claims) {
            let started = Instant::now();
            let mut outlet =
                Outlet { sender, batch: Vec::new(), bytes: 0, sent_at: started, steps, cancelled: &cancelled };
            let outcome = jobs
                .take_while(|_| !cancelled.load(Ordering::Relaxed))
                .try_for_each(|job| work(&mut worker, job, &mut outlet));
            outlet.flush();
            if let Err(error) = outcome {
                return drop(outlet.sender.send(Err(error)));
            }
            // Short jobs are claimed many at a time, so that waking the consumer is a small part of them.
            appetite = if started.elapsed() < Duration::from_millis(2) {
                (2 * appetite).min(4096)
            } else {
                appetite.div_ceil(2)
            };
        }
    };
    std::thread::scope(|scope| {
        let started = workers.into_iter().zip(&steps).try_for_each(|(worker, steps)| {
            let (claims, lane, pool) = (claims_in.clone(), &lane, &pool);
            let body = move || match pool {
                Some(pool) => pool.install(|| lane(worker, claims, steps)),
                None => lane(worker, claims, steps),
            };
            std::thread::Builder::new().spawn_scoped(scope, body).map(drop).map_err(|cause| cannot_start(&cause))
        });
        drop(claims_in);
        let outcome = started.and_then(|()| consume(claims_out, consumer, &steps));
        cancelled.store(true, Ordering::Relaxed);
        outcome
    })
}

/// Takes the next jobs and queues their channel under one lock, so that the channels are in the jobs' order.
fn claim<M>(
    plan: &Plan,
    unclaimed: &Mutex<Range<u64>>,
    appetite: u64,
    claims: &SyncSender<Receiver<Batch<M>>>,
) -> Option<(Range<u64>, SyncSender<Batch<M>>)> {
    let mut unclaimed = unclaimed.lock().ok().filter(|jobs| !jobs.is_empty())?;
    let jobs = unclaimed.start..unclaimed.start + appetite.min(unclaimed.end - unclaimed.start);
    unclaimed.start = jobs.end;
    let (sender, receiver) = sync_channel((WAITING_BYTES / plan.message_bytes.max(BATCH_BYTES)).max(1));
    claims.send(receiver).ok().map(|()| (jobs, sender))
}

fn consume<M>(
    claims: Receiver<Receiver<Batch<M>>>,
    consumer: &mut dyn Consumer<M>,
    steps: &[Steps],
) -> Result<(), Error> {
    for claim in claims {
        loop {
            match claim.recv_timeout(PATIENCE) {
                Ok(batch) => consumer.consume(batch?)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            consumer
                .progress(steps.iter().fold(0, |sum, steps| sum.saturating_add(steps.0.load(Ordering::Relaxed))))?;
        }
    }
    Ok(())
}
