//! The value of one key at which an outcome reaches a probability.

mod estimate;
mod search;

use natal_core::input::suggest;
use natal_runtime::job::{Job, Program};
use natal_runtime::ordered::Outlet;
use natal_runtime::replicates::{self, Trials};
use natal_runtime::statistics::interval;
pub use search::{Found, Probe};

use super::design::{self, Varied};
use super::plan::run_seed;
pub use super::range::number_text;
use super::range::{Range, tidy};
use super::values::Values;
use super::{Progress, Stage, Work, batch, check};
use crate::{Error, ErrorKind, Scenario};
use search::{Scale, Search};

const USUAL_REPLICATES: u64 = 200;
const MOST_REPLICATES: u64 = 1_000_000;

/// What to look for.
pub struct Question<'a> {
    pub scenario: &'a Scenario,
    /// `KEY=LOW:HIGH`
    pub vary: &'a str,
    pub outcome: &'a str,
    pub probability: f64,
    /// Runs at each value that is tried.
    pub replicates: Option<u64>,
    /// Values closer together than this need not be told apart.
    pub tolerance: Option<f64>,
    pub seed: Option<u64>,
}

/// A question that has passed every check.
pub struct Threshold<'a> {
    question: &'a Question<'a>,
    search: Search,
    pub key: &'a str,
    /// The job of the range's low end, which has the seed.
    pub job: Job,
    pub replicates: u64,
    pub warnings: Vec<String>,
}

impl<'a> Threshold<'a> {
    pub fn new(question: &'a Question, program: Program) -> Result<Self, Error> {
        let base = question.scenario.document();
        let varied = Varied::parse(question.vary, base)?;
        let Values::Range(range @ Range { spacing: None, .. }) = varied.values else {
            return Err(varied.refuse("expected the ends of the range to search, as in 0:1000 or 1:1e6,log"));
        };
        design::check_keys(&[varied.key])?;
        let end = |value| job_at(question, varied.key, value, program, question.seed);
        let (job, _) = (end(range.low())?, end(range.high())?);
        // A compiled hook may draw numbers of its own, which only its author knows.
        let is_exact = check::is_deterministic(&job) && !(program.has_hooks && question.replicates > Some(1));
        let is_whole = design::is_whole(base, program, varied.key, &range);
        let size = if range.is_log { range.low() } else { range.high() - range.low() };
        let tolerance = match question.tolerance {
            Some(tolerance) if tolerance > 0.0 && tolerance.is_finite() => tolerance,
            Some(tolerance) => return Err(Error::input(format!("--tolerance {tolerance}: give a number above 0"))),
            None if is_whole => 1.0,
            None => size * if is_exact { 1e-6 } else { 1e-3 },
        };
        if !(question.probability > 0.0 && question.probability < 1.0) {
            return Err(Error::input(format!(
                "--probability {}: give a number between 0 and 1, such as 0.9; no number of runs can show 0 or 1",
                question.probability
            )));
        }
        let scale = Scale { ends: [range.low(), range.high()], is_log: range.is_log, is_whole, tolerance };
        let search = Search { scale, target: question.probability, is_exact };
        let mut warnings = job.warnings();
        if is_exact && question.probability != 0.5 {
            warnings.push("--probability has no effect: sampling is deterministic".to_owned());
        }
        let replicates = match question.replicates {
            _ if !is_exact => replicates(question, &search, &job)?,
            Some(0 | 2..) => {
                warnings.push("--replicates has no effect: sampling is deterministic".to_owned());
                1
            }
            _ => 1,
        };
        Ok(Self { question, search, key: varied.key, job, replicates, warnings })
    }

    pub fn is_exact(&self) -> bool {
        self.search.is_exact
    }

    /// `tell` hears of each value once it has been tried.
    pub fn find(&self, work: &mut Work, tell: &mut dyn FnMut(&Probe)) -> Result<Found, Error> {
        let found = self.search.run(&mut |value| self.probe(value, work).inspect(|probe| tell(probe)))?;
        found.map_err(|ends| self.not_bracketed(ends))
    }

    fn probe(&self, value: f64, work: &mut Work) -> Result<Probe, Error> {
        let job = job_at(self.question, self.key, value, work.program, Some(self.job.seed))?;
        let outcome = outcome_of(&job, self.question.outcome)?;
        let (total, threads, interrupt) = (self.replicates, work.threads, work.interrupt);
        let lanes = replicates::lanes(&job, total, threads);
        let run = |trials: &mut Option<Trials>, replicate, outlet: &mut Outlet<bool>| {
            let trials = match trials {
                Some(trials) => trials,
                None => trials.insert(Trials::new(&job, lanes > 1 || threads == 1)?),
            };
            let seed = run_seed(self.job.seed, value.to_bits(), replicate);
            let trial = trials.run(seed, interrupt).map_err(|error| match error.kind() {
                ErrorKind::Run => Error::run(format!("at {}={}, seed {seed}: {error}", self.key, number_text(value))),
                _ => error,
            })?;
            outlet.send(trial.end.outcomes[outcome].is_some(), 0);
            outlet.advance(1);
            Ok(())
        };
        let mut reached = 0;
        let progress = |done| {
            (work.progress)(Progress { stage: Stage::Running, done, total });
            Ok(())
        };
        batch::run(0..total, [lanes, threads], run, |is_reached| reached += u64::from(is_reached), progress)?;
        Ok(Probe { value, runs: total, reached })
    }

    fn not_bracketed(&self, ends: [Probe; 2]) -> Error {
        let [low, high] = ends.map(|Probe { value, runs, reached }| {
            let [least, most] = interval(reached, runs).map(|bound| tidy(bound, 0.001));
            match self.is_exact() {
                true => number_text(value),
                false => format!("{reached} of {runs} runs at {} (probability {least} to {most})", number_text(value)),
            }
        });
        let (outcome, target) = (self.question.outcome, self.question.probability);
        let seen = match (self.is_exact(), ends[0].share() >= target) {
            (true, true) => format!("at both {low} and {high}"),
            (true, false) => format!("at neither {low} nor {high}"),
            (false, true) => format!("in {low} and in {high}, so {target} is met at both ends"),
            (false, false) => format!("in {low} and in {high}, so {target} is met at neither end"),
        };
        Error::input(format!(
            "the range of {} does not bracket the threshold: `{outcome}` was reached {seen}; widen the range, lengthen \
             the run, or look at the whole curve with `natal sweep`",
            self.key
        ))
    }
}

fn job_at(question: &Question, key: &str, value: f64, program: Program, seed: Option<u64>) -> Result<Job, Error> {
    let change = format!("{key}={}", number_text(value));
    let scenario = design::changed(question.scenario.document(), [(key, &*number_text(value))])?;
    let job = Job::new(&scenario, program, seed)
        .map_err(|error| Error::input(error.to_string().replace(&format!("--set {change}"), &change)))?;
    outcome_of(&job, question.outcome).map(|_| job)
}

fn outcome_of(job: &Job, name: &str) -> Result<usize, Error> {
    let names = &job.catalogue().outcomes;
    let unknown =
        || Error::input(format!("--outcome: {}", suggest::unknown("outcome", name, names.iter().map(String::as_str))));
    names.iter().position(|known| known == name).ok_or_else(unknown)
}

fn replicates(question: &Question, search: &Search, job: &Job) -> Result<u64, Error> {
    let least = search.least_runs();
    let replicates = question.replicates.unwrap_or(USUAL_REPLICATES.max(least.saturating_mul(3)).max(job.replicates()));
    if replicates < least {
        Err(Error::input(format!(
            "--replicates {replicates}: too few to tell a probability from {}; give {least} or more",
            search.target
        )))
    } else if replicates > MOST_REPLICATES {
        Err(Error::input(format!(
            "{replicates} runs at each value are past the limit of {MOST_REPLICATES}; give fewer --replicates, or a \
             --probability further from 0 and 1"
        )))
    } else {
        Ok(replicates)
    }
}
