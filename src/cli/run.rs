//! `natal run`

use std::sync::Arc;
use std::time::Instant;

use indicatif::ProgressBar;
use natal_core::model::Model;
use natal_runtime::ordered::Consumer;
use natal_runtime::replicates::{Content, Message, Replicates};
use serde::Serialize;

use super::terminal::{counted, note, rounded, say};
use super::{Program, arguments, progress, reactions};
use crate::results::counts::Tables;
use crate::results::folder::Folder;
use crate::results::manifest::Manifest;
use crate::{Ending, Error, Scenario, Simulation};

/// A scenario that has passed every check.
pub(super) struct Accepted {
    pub model: Arc<Model>,
    replicates: Replicates,
    seed: u64,
    is_drawn: bool,
}

/// All that comes before a run makes its folder. `natal check` calls this too, so the two cannot disagree.
pub(super) fn accept(
    scenario: &Scenario,
    program: Program,
    seed: Option<u64>,
    threads: usize,
) -> Result<Accepted, Error> {
    let mut model = Model::new(scenario)?;
    let given_seed = seed.or(model.spec.run.seed);
    let seed = *model.spec.run.seed.insert(given_seed.unwrap_or_else(Simulation::fresh_seed));
    let model = Arc::new(model);
    let replicates = Replicates::new(&model, program.lifecycle, seed, threads)?;
    Ok(Accepted { model, replicates, seed, is_drawn: given_seed.is_none() })
}

pub(super) fn run(arguments: &arguments::Run, program: Program) -> Result<(), Error> {
    let started = Instant::now();
    let scenario = arguments.input.load()?;
    if reactions::takes(scenario.document(), program) {
        return reactions::run(scenario.document(), arguments, program);
    }
    let Accepted { model, replicates, seed, is_drawn } =
        accept(&scenario, program, arguments.seed, arguments.threads())?;
    model.idle_keys().iter().for_each(|problem| note(format_args!("warning: {}", model.document.explain(problem))));

    let folder = begin(arguments, is_drawn.then_some(seed))?;
    let mut writer = Writer {
        manifest: Manifest::create(&folder, seed, program.fingerprint, &model.spec)?,
        tables: Tables::create(&folder, &model)?,
        bar: progress::bar(model.spec.run.ticks.saturating_mul(model.spec.run.replicates), "ticks"),
        story: Story::default(),
    };
    let outcome = replicates.run(&mut writer);
    writer.bar.finish_and_clear();
    conclude(outcome, writer.manifest, &folder, || writer.story.tell(&model, seed, started.elapsed().as_secs_f64()))
}

/// Makes the folder of a run that has passed every check, and announces a seed that was drawn for it.
pub(super) fn begin(arguments: &arguments::Run, drawn_seed: Option<u64>) -> Result<Folder, Error> {
    let folder = arguments.folder()?;
    if let Some(seed) = drawn_seed {
        note(format_args!("Drew the seed {seed}; repeat this run with --seed {seed}."));
    }
    Ok(folder)
}

/// Closes `run.json` and says where the results are, after `tell` has summed up a run that succeeded.
pub(super) fn conclude(
    outcome: Result<(), Error>,
    manifest: Manifest,
    folder: &Folder,
    tell: impl FnOnce(),
) -> Result<(), Error> {
    let closed = manifest.close(outcome.as_ref().err());
    if let Err(error) = outcome.and(closed) {
        note(format_args!("The records so far are in {}.", folder.path().display()));
        return Err(error);
    }
    tell();
    say(format_args!("Results are in {}: {}.", folder.path().display(), folder.contents().join(", ")));
    Ok(())
}

struct Writer<'a> {
    manifest: Manifest,
    tables: Tables<'a>,
    bar: ProgressBar,
    story: Story,
}

/// An entry of `replicates` in `run.json`.
#[derive(Serialize)]
struct EndingEntry<'a> {
    replicate: u64,
    ticks: u64,
    ended: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    by: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deme: Option<usize>,
}

impl Consumer<Message> for Writer<'_> {
    fn consume(&mut self, batch: Vec<Message>) -> Result<(), Error> {
        for Message { replicate, tick, content } in batch {
            match content {
                Content::Counts(counts) => {
                    self.tables.write_counts(replicate, tick, &counts)?;
                    self.story.latest_total = counts.iter().sum();
                }
                Content::Values(values) => self.tables.write_values(replicate, &values)?,
                Content::Ended(ending) => {
                    let (ended, by, deme) = match &ending {
                        Ending::Stopped { by, deme, .. } => ("stopped", Some(by.as_str()), *deme),
                        _ => ("completed", None, None),
                    };
                    self.manifest.add(&EndingEntry { replicate, ticks: tick, ended, by, deme })?;
                    self.story.add_ending(tick, by);
                }
            }
        }
        self.tables.flush()
    }

    fn progress(&mut self, ticks: u64) -> Result<(), Error> {
        self.bar.set_position(ticks);
        Ok(())
    }
}

/// What the closing lines say.
#[derive(Default)]
struct Story {
    latest_total: f64,
    final_totals: f64,
    ticks: u64,
    died_out: u64,
    stopped: u64,
    first_stop: Option<(String, u64)>,
}

impl Story {
    fn add_ending(&mut self, tick: u64, stopped_by: Option<&str>) {
        self.ticks += tick;
        self.final_totals += self.latest_total;
        self.died_out += u64::from(self.latest_total == 0.0);
        if let Some(hook) = stopped_by {
            self.stopped += 1;
            self.first_stop.get_or_insert_with(|| (hook.to_owned(), tick));
        }
    }

    fn tell(&self, model: &Model, seed: u64, seconds: f64) {
        let (replicates, demes) = (model.spec.run.replicates, model.space.demes() as u64);
        let name = model
            .spec
            .name
            .as_ref()
            .map_or_else(|| model.document.path().display().to_string(), |name| format!("\"{name}\""));
        let place = if demes == 1 { "one population".to_owned() } else { counted(demes, "deme") };
        let (length, mean) = (counted(self.ticks, "tick"), rounded(self.final_totals / replicates as f64));
        if replicates == 1 {
            say(format_args!("Ran {name}: {length} of {place} in {seconds:.2} s, with seed {seed}."));
            let stop = self
                .first_stop
                .as_ref()
                .map_or("It ended".to_owned(), |(hook, _)| format!("It was stopped by {hook}, and ended"));
            say(format_args!("{stop} with {mean} individuals."));
            return;
        }
        say(format_args!(
            "Ran {name}: {} of {place}, {length} in all, in {seconds:.2} s, with seed {seed}.",
            counted(replicates, "replicate")
        ));
        let first = self
            .first_stop
            .as_ref()
            .map_or(String::new(), |(hook, tick)| format!(" (the first by {hook}, after {})", counted(*tick, "tick")));
        say(format_args!(
            "They ended with {mean} individuals on average; {} died out and {} were stopped{first}.",
            self.died_out, self.stopped
        ));
    }
}
