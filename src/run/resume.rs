//! Goes on with the run in a folder. Nothing there is changed until every check has passed.

use std::path::Path;

use natal_core::input::{DataFile, Document};
use natal_core::reactions::is_reactions_file;
use natal_runtime::checkpoint::{Checkpoint, Label};
use natal_runtime::job::{Job, Program};
use natal_runtime::replicates::Replicates;
use serde_json::Value;

use super::recorded::Recorded;
use super::{Options, Run, label};
use crate::results::folder::Folder;
use crate::results::manifest::{self, Manifest};
use crate::{Error, Scenario, report};

/// What there is to do in a folder.
pub enum Resumed {
    /// It goes on from its checkpoint, with these warnings.
    GoesOn(Run, Vec<String>),
    /// It has no checkpoint, or is to be smaller than the one that failed, so it is run again from its start.
    Repeats(Run),
    /// It has finished, and was not asked to grow.
    Finished,
}

impl Resumed {
    /// `changes` are as for `--set`, and may only make the run longer. Options that are not given stay as they were.
    pub fn open(path: &Path, program: Program, changes: &[String], options: Options) -> Result<Self, Error> {
        let folder = Folder::of_earlier_run(path);
        if folder.is_sweep() {
            let path = path.display();
            return Err(Error::input(format!("{path} is a sweep; to go on with it, ask for the same sweep again")));
        } else if Checkpoint::exists(&folder.checkpoint()) {
            return go_on(folder, program, changes, options);
        }
        let Some(recorded) = Recorded::read(folder.file("run.json"))? else {
            return Err(Error::input(format!(
                "{} has no checkpoint and no run.json; name a folder that `natal run` wrote",
                path.display()
            )));
        };
        let is_finished = recorded.status == "finished";
        if is_finished && changes.is_empty() {
            return Ok(Self::Finished);
        }
        check_hooks(&recorded.fingerprint, program, &recorded.path)?;
        check_version(&recorded.version, path)?;
        recorded.check_data_is_there()?;
        let job = resized(recorded.document()?, program, recorded.seed, changes, recorded.may_shrink())?;
        recorded.check_data(job.document())?;
        let had_report = !is_finished || folder.file(report::FILE).exists();
        Run::start(job, Options { has_report: options.has_report && had_report, ..options }, || Ok(folder))
            .map(Self::Repeats)
    }
}

fn go_on(folder: Folder, program: Program, changes: &[String], options: Options) -> Result<Resumed, Error> {
    let (mut checkpoint, mut document) = Checkpoint::open(folder.checkpoint())?;
    let was = checkpoint.label();
    check_hooks(&format!("{:016x}", was.fingerprint), program, &folder.checkpoint())?;
    // The stored scenario is as it was first run, and may have been extended since.
    let [length, replicates] = growing_keys(&document, program);
    for (key, value) in [(length, was.length), (replicates, was.replicates as f64)] {
        if number(&document, key) != value {
            document.assign(&format!("{key}={value}"))?;
        }
    }
    let recorded = Recorded::read(folder.file("run.json"))?;
    let job = resized(document, program, was.seed, changes, recorded.as_ref().is_some_and(Recorded::may_shrink))?;
    if let Some(recorded) = &recorded {
        check_scenario(recorded, &was, &job, &folder)?;
    }
    let checkpoint_every = options.checkpoint_every.or(was.every);
    let options = Options { checkpoint_every, has_report: options.has_report && was.has_report, ..options };
    if job.length() < was.length || job.replicates() < was.replicates {
        check_version(&was.version, folder.path())?;
        drop(checkpoint);
        return Run::start(job, options, || Ok(folder)).map(Resumed::Repeats);
    }
    let now = label::of(&job, options);
    let warnings = warnings(&was, &now, job.document());
    let mut replicates = Replicates::new(&job, options.threads)?;
    checkpoint.relabel(now);
    replicates.try_out(&checkpoint)?;
    checkpoint.commit()?;
    let manifest = Manifest::create(&folder, &job)?;
    Ok(Resumed::GoesOn(Run { job, folder, replicates, checkpoint, manifest }, warnings))
}

fn growing_keys(document: &Document, program: Program) -> [&'static str; 2] {
    [if program.has_network() || is_reactions_file(document) { "run.until" } else { "run.ticks" }, "run.replicates"]
}

/// The value of a key that may grow. Only `run.replicates` can be left out.
fn number(document: &Document, key: &str) -> f64 {
    document.get(key).and_then(|value| value.as_float().or(value.as_integer().map(|whole| whole as f64))).unwrap_or(1.0)
}

fn resized(
    mut document: Document,
    program: Program,
    seed: u64,
    changes: &[String],
    may_shrink: bool,
) -> Result<Job, Error> {
    let keys = growing_keys(&document, program);
    let before = keys.map(|key| number(&document, key));
    for change in changes {
        if !keys.contains(&change.split('=').next().unwrap_or_default().trim()) {
            let [length, replicates] = keys;
            return Err(Error::input(format!(
                "{change}: this run can go on with a larger {length} or {replicates}, and nothing else can change; give \
                 --{} or --replicates, or for another scenario use `natal run`",
                length.trim_start_matches("run.")
            )));
        }
        document.assign(change)?;
    }
    let job = Job::new(&Scenario::from_document(document), program, Some(seed))?;
    for ((key, before), after) in keys.iter().zip(before).zip([job.length(), job.replicates() as f64]) {
        if after < before && !may_shrink {
            return Err(Error::input(format!(
                "{key}: a run cannot shrink from {before} to {after}; give {before} or more"
            )));
        }
    }
    Ok(job)
}

/// A run that starts again must give the numbers that it replaces.
fn check_version(version: &str, folder: &Path) -> Result<(), Error> {
    if version == env!("CARGO_PKG_VERSION") {
        return Ok(());
    }
    Err(Error::input(format!(
        "{} has no checkpoint to go on from, and natal {version} wrote it, whose numbers this one may not repeat; \
         resume with that version, or start anew with `natal run`",
        folder.display()
    )))
}

fn check_hooks(fingerprint: &str, program: Program, path: &Path) -> Result<(), Error> {
    let own = format!("{:016x}", program.fingerprint);
    if fingerprint == own {
        return Ok(());
    }
    Err(Error::input(format!(
        "{} was written with other compiled hooks or reactions (fingerprint {fingerprint}, and this program has \
         {own}); resume with the program that wrote it",
        path.display()
    )))
}

fn check_scenario(recorded: &Recorded, label: &Label, job: &Job, folder: &Folder) -> Result<(), Error> {
    if label::checksum(recorded.scenario.clone()) == label.scenario {
        return recorded.check_data(job.document());
    }
    let [theirs, ours] = [recorded.scenario.clone(), manifest::resolved(job)].map(label::essence);
    Err(Error::input(format!(
        "the checkpoint {} is from another scenario than {}: they differ in `{}`; put back the checkpoint of this \
         run, or remove it to run from the start",
        folder.checkpoint().display(),
        recorded.path.display(),
        difference(&theirs, &ours).join(".")
    )))
}

/// The way to the first value in which two scenarios differ.
fn difference(a: &Value, b: &Value) -> Vec<String> {
    let keys: Vec<String> = match (a, b) {
        (Value::Object(a), Value::Object(b)) => a.keys().chain(b.keys()).cloned().collect(),
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => (0..a.len()).map(|at| at.to_string()).collect(),
        _ => Vec::new(),
    };
    let within = |key: String| {
        let [a, b] = [a, b].map(|whole| whole.pointer(&format!("/{key}")).unwrap_or(&Value::Null));
        (a != b).then(|| [vec![key], difference(a, b)].concat())
    };
    keys.into_iter().find_map(within).unwrap_or_default()
}

fn warnings(was: &Label, now: &Label, document: &Document) -> Vec<String> {
    let mut warnings = Vec::new();
    if (&was.version, was.build) != (&now.version, now.build) {
        warnings.push(format!(
            "the checkpoint is from another build of the program (natal {}), so the rest of the run may differ from \
             what that build would give",
            was.version
        ));
    }
    if let Ok(source) = Document::load(document.path()) {
        let is_edited = |(name, file): &(String, DataFile)| source.data(name).is_ok_and(|now| now.bytes != file.bytes);
        let data = document.data_read().into_iter().filter(is_edited).map(|(_, file)| file.path);
        let edited = (source.text() != document.text()).then(|| document.path().to_owned()).into_iter().chain(data);
        warnings.extend(edited.map(|path| {
            format!("{} has changed since the run began; the run goes on with that file as it was", path.display())
        }));
    }
    warnings
}
