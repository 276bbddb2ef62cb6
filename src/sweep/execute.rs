//! Makes the runs of one shard.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use natal_runtime::job::Program;
use natal_runtime::ordered::Outlet;
use natal_runtime::replicates::{self, Trial, Trials};

use super::journal::{self, Ended, Head, Journal};
use super::plan::{Columns, Plan, run_seed};
use super::store::Store;
use super::{Progress, Shard, Stage, Work, batch};
use crate::{Error, ErrorKind};

/// How often the runs so far are made to outlast a loss of power.
const PATIENCE: Duration = Duration::from_secs(5);

/// A point that is set up.
struct Ready {
    point: u64,
    trials: Trials,
    places: [Vec<Option<usize>>; 2],
}

impl Ready {
    fn new(plan: &Plan, point: u64, program: Program, is_serial: bool) -> Result<Self, Error> {
        let job = plan.job(point, program)?;
        Ok(Self { point, trials: Trials::new(&job, is_serial)?, places: plan.columns.places_in(&Columns::of(&job)) })
    }

    fn in_columns(&self, Trial { time, end, measures }: Trial) -> Ended {
        let [outcomes_at, measures_at] = &self.places;
        let reached = |at: usize| end.outcomes[at].unwrap_or(f64::INFINITY);
        Ended {
            time,
            outcomes: outcomes_at.iter().map(|place| place.map_or(f64::NAN, reached)).collect(),
            measures: measures_at.iter().map(|place| place.map_or(f64::NAN, |at| measures[at])).collect(),
            stop: end.stop.map(|(hook, _)| hook),
        }
    }
}

/// An error as one line, without the place of the scenario's file, which differs between machines, and without the
/// replicate, which to the engine is always 0.
fn cause(error: &Error) -> String {
    let text = error.to_string().replacen(" of replicate 0", "", 1);
    let lines = text.lines().map(str::trim).take_while(|line| !line.starts_with("--> "));
    lines.collect::<Vec<_>>().join(" ")
}

/// Returns the finished file.
pub fn run(plan: &Plan, store: &Store, shard: Shard, work: &mut Work) -> Result<PathBuf, Error> {
    let (runs, head, finished) = (shard.runs(plan.runs()), Head::new(plan.identity(), shard), store.path(shard, true));
    if finished.exists() {
        return journal::replay(&finished, head, runs, |_| Ok(())).map(|()| finished);
    }
    let Work { program, threads, interrupt, .. } = *work;
    plan.check_program(program)?;
    let (journal, done) = Journal::open(store.path(shard, false), head, runs.start)?;
    let (earlier, total) = (done.count_from(runs.start), runs.end - runs.start);
    let lanes = replicates::lanes(&plan.job(plan.heaviest, program)?, total - earlier, threads);
    // A block that holds whole points has none set up twice.
    let block = match batch::block(total - earlier, lanes) {
        block if block >= plan.replicates => plan.replicates,
        block => block,
    };
    let make = |ready: &mut Option<Ready>, run: u64| {
        let (point, replicate) = (run / plan.replicates, run % plan.replicates);
        let mut own = match ready.take().filter(|ready| ready.point == point) {
            Some(own) => own,
            None => Ready::new(plan, point, program, lanes > 1 || threads == 1)?,
        };
        // After a failure the point is set up anew, so that no run depends on the one before.
        let trial = own.trials.run(run_seed(plan.seed, point, replicate), interrupt)?;
        Ok::<_, Error>(ready.insert(own).in_columns(trial))
    };
    let work_on = |ready: &mut Option<Ready>, job: u64, outlet: &mut Outlet<()>| {
        for run in (job * block..runs.end.min((job + 1) * block)).filter(|&run| !done.contains(run)) {
            let result = match make(ready, run) {
                Err(error) if error.kind() != ErrorKind::Run => return Err(error),
                result => result.map_err(|error| cause(&error)),
            };
            journal.add(&(run, result))?;
            if !outlet.advance(1) {
                break;
            }
        }
        Ok(())
    };
    let mut synced_at = Instant::now();
    let progress = |made: u64| {
        (work.progress)(Progress { stage: Stage::Running, done: earlier + made, total });
        if synced_at.elapsed() >= PATIENCE {
            journal.sync()?;
            synced_at = Instant::now();
        }
        Ok(())
    };
    match batch::run(done.next / block..runs.end.div_ceil(block), [lanes, threads], work_on, drop, progress) {
        Ok(()) => journal.finish(&finished).map(|()| finished),
        Err(error) if error.kind() == ErrorKind::Interrupted => journal.sync().and(Err(error)),
        Err(error) => Err(error),
    }
}
