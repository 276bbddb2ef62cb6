//! From a request to a plan, by checking every point.

use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use natal_core::input::Document;
use natal_core::sampling::Sampling;
use natal_runtime::checkpoint::digest;
use natal_runtime::job::{Engine, Job, Program};
use natal_runtime::replicates::{self, Trials};
use serde_json::Value;

use super::design::Design;
use super::plan::{Columns, Origin, Plan};
use super::{Progress, Request, Stage, Work, batch};
use crate::results::manifest;
use crate::{Error, ErrorKind, Scenario};

const MOST_RUNS: u64 = 1_000_000_000_000;
const MOST_WARNINGS: usize = 10;
/// Points that need more memory than this are set up one at a time.
const LARGE_BYTES: f64 = 32e6;

/// A request whose first point has passed.
pub struct Draft<'a> {
    request: &'a Request,
    origin: Origin,
    document: Document,
    design: Design,
    /// The job of the first point, which has the sweep's seed and replicates.
    first: Job,
}

/// What the check of one point found.
struct Findings {
    point: u64,
    columns: Columns,
    warnings: Vec<String>,
    bytes: f64,
    is_deterministic: bool,
}

impl<'a> Draft<'a> {
    pub fn new(request: &'a Request, program: Program) -> Result<Self, Error> {
        let mut document = request.scenario.document().clone();
        if let Some(replicates) = request.replicates {
            document.assign(&format!("run.replicates={replicates}"))?;
        }
        let written = document.get("run.seed").and_then(|seed| natal_core::input::decode::<u64>(seed).ok());
        let given = request.seed.or(written);
        let seed = given.unwrap_or_else(natal_runtime::Simulation::fresh_seed);
        let design = Design::new(request, program, seed)?;
        let first = Job::new(&design.scenario(&document, 0)?, program, Some(seed));
        let first = Job { is_seed_drawn: given.is_none(), ..first.map_err(|error| refusal(&design, 0, &error))? };
        if design.points().saturating_mul(first.replicates()) > MOST_RUNS {
            return Err(Error::input(format!("this sweep has more than the limit of {MOST_RUNS} runs; take fewer")));
        }
        let version = env!("CARGO_PKG_VERSION").to_owned();
        let origin = Origin { version, fingerprint: program.fingerprint, scenario: checksum(&document)? };
        Ok(Self { request, origin, document, design, first })
    }

    /// Whether an earlier plan is of this request. A seed that was drawn for it stands if none is given now.
    pub fn is_answered_by(&self, plan: &Plan) -> bool {
        self.difference(plan).is_none()
    }

    pub fn difference(&self, plan: &Plan) -> Option<&'static str> {
        let is_same_file = |(name, file): (String, natal_core::input::DataFile)| {
            self.document.data(&name).is_ok_and(|now| now.bytes == file.bytes)
        };
        let design = Design::new(self.request, self.first.program, plan.seed);
        let sameness = [
            ("the version of natal", plan.origin.version == self.origin.version),
            ("its compiled hooks or reactions", plan.origin.fingerprint == self.origin.fingerprint),
            ("its seed", if self.first.is_seed_drawn { plan.is_seed_drawn } else { plan.seed == self.first.seed }),
            ("its replicates", plan.replicates == self.first.replicates()),
            ("its scenario", plan.origin.scenario == self.origin.scenario),
            ("its points", design.is_ok_and(|design| design == plan.design)),
        ];
        let differs = sameness.into_iter().find(|(_, is_same)| !is_same).map(|(what, _)| what);
        differs.or_else(|| (!plan.document.data_read().into_iter().all(is_same_file)).then_some("a data file"))
    }

    pub fn check(&self, work: &mut Work) -> Result<Plan, Error> {
        let (points, interrupt, turn) = (self.design.points(), work.interrupt, Mutex::new(()));
        let (mut columns, mut warnings, mut heaviest) = (Columns::default(), Vec::<String>::new(), (0, 0.0));
        let mut is_deterministic = true;
        batch::run(
            0..points,
            [replicates::lanes(&self.first, points, work.threads), 1],
            |(), point, outlet| {
                if interrupt.load(Ordering::Relaxed) {
                    return Err(Error::interrupted("interrupted"));
                }
                outlet
                    .send(self.check_point(point, &turn).map_err(|error| refusal(&self.design, point, &error))?, 4096);
                outlet.advance(1);
                Ok(())
            },
            |found: Findings| {
                columns.include(found.columns);
                is_deterministic &= found.is_deterministic;
                heaviest = if found.bytes > heaviest.1 { (found.point, found.bytes) } else { heaviest };
                for warning in found.warnings {
                    let is_new = warnings.iter().all(|known| known.lines().next() != warning.lines().next());
                    if is_new && warnings.len() < MOST_WARNINGS {
                        warnings.push(unset(&warning, &self.design, found.point));
                    }
                }
            },
            |done| {
                (work.progress)(Progress { stage: Stage::Checking, done, total: points });
                Ok(())
            },
        )?;
        let is_interval = |name: &&String| {
            ["_low", "_high"]
                .iter()
                .filter_map(|end| name.strip_suffix(end))
                .any(|stem| columns.outcomes.iter().any(|other| other == stem))
        };
        if let Some(name) = columns.outcomes.iter().find(is_interval) {
            let file = self.document.path().display();
            return Err(Error::input(format!(
                "{file}: the column p_{name} would stand for the outcome `{name}` and for another's interval; rename one of them"
            )));
        }
        let Job { program, seed, is_seed_drawn, .. } = self.first;
        if is_deterministic && !program.has_hooks && self.first.replicates() > 1 {
            warnings.push("sampling is deterministic, so a point's replicates are all alike; one is enough".to_owned());
        }
        let document = self.request.scenario.document();
        let undone = self.design.keys().filter_map(|key| document.change_within(key));
        warnings.extend(undone.map(|change| format!("{change}: this has no effect: the table has that key too")));
        let mut idle =
            ["record.by", "record.format", "record.per_deme", "record.individuals", "record.unwrap"].to_vec();
        idle.extend(matches!(self.first.engine, Engine::Population(_)).then_some("record.every"));
        idle.retain(|&key| document.change_within(key).is_some() || self.design.keys().any(|varied| varied == key));
        warnings.extend(idle.iter().map(|key| format!("{key}: this has no effect: a sweep keeps only how runs end")));
        // The scenario need not be whole without the varied keys.
        let base = Job::new(&Scenario::from_document(self.document.clone()), program, Some(seed));
        Ok(Plan {
            origin: self.origin.clone(),
            document: self.document.clone(),
            design: self.design.clone(),
            replicates: self.first.replicates(),
            seed,
            is_seed_drawn,
            columns,
            heaviest: heaviest.0,
            warnings,
            engine: self.first.words().engine.to_owned(),
            clock: self.first.words().clock.to_owned(),
            resolved: manifest::resolved(base.as_ref().unwrap_or(&self.first)),
            data: manifest::data(&self.document),
        })
    }

    fn check_point(&self, point: u64, turn: &Mutex<()>) -> Result<Findings, Error> {
        let job = Job::new(&self.design.scenario(&self.document, point)?, self.first.program, Some(self.first.seed))?;
        let bytes = replicates::bytes(&job);
        let _turn = (bytes > LARGE_BYTES).then(|| turn.lock().unwrap_or_else(PoisonError::into_inner));
        match Trials::new(&job, true) {
            Err(error) if error.kind() == ErrorKind::Input => Err(error),
            // Any other failure is that of a run, and goes into the tables.
            _ => Ok(Findings {
                point,
                columns: Columns::of(&job),
                warnings: job.warnings(),
                bytes,
                is_deterministic: is_deterministic(&job),
            }),
        }
    }
}

pub fn is_deterministic(job: &Job) -> bool {
    matches!(&job.engine, Engine::Population(model) if model.sampling == Sampling::Deterministic)
}

/// The seed and the replicates are left out, as flags can stand for them.
fn checksum(document: &Document) -> Result<u64, Error> {
    let mut scenario: Value = document.decode()?;
    if let Some(run) = scenario.get_mut("run").and_then(Value::as_object_mut) {
        run.retain(|key, _| !["seed", "replicates"].contains(&key.as_str()));
    }
    scenario.sort_all_objects();
    Ok(digest(scenario.to_string().as_bytes()))
}

fn refusal(design: &Design, point: u64, error: &Error) -> Error {
    let message = unset(&error.to_string(), design, point);
    Error::input(format!("{message}\nThis is at {}; nothing was run.", design.describe(point)))
}

/// A point is made by `--set`, which its user did not type.
fn unset(message: &str, design: &Design, point: u64) -> String {
    let changes = design.keys().zip(design.values(point)).map(|(key, value)| format!("{key}={value}"));
    changes.fold(message.to_owned(), |message, change| message.replace(&format!("--set {change}"), &change))
}
