//! `natal run` and `natal check` on a reactions file.

use std::sync::Arc;
use std::time::Instant;

use indicatif::ProgressBar;
use natal_core::input::Document;
use natal_core::reactions::{Mobility, Model, is_reactions_file};
use natal_runtime::ordered::Consumer;
use natal_runtime::reactions::{Content, Message, Replicates, Simulation};
use serde_json::json;

use super::run::{begin, conclude};
use super::terminal::{counted, note, rounded, say};
use super::{Program, arguments, progress};
use crate::results::manifest::Manifest;
use crate::results::reactions::Tables;
use crate::{Error, Lifecycle, Standard};

/// The most species whose final counts the closing lines give.
const MOST_LISTED: usize = 10;

/// Whether a file is for this engine. In a program with a compiled network, every file is.
pub(super) fn takes(document: &Document, program: Program) -> bool {
    program.network.is_some() || is_reactions_file(document)
}

/// Every check that comes before a run, and its warnings.
fn accept(document: &Document, program: Program) -> Result<Model, Error> {
    if program.network.is_none() && program.fingerprint != Standard::FINGERPRINT {
        return Err(Error::input(format!(
            "{} is a reactions file, on which this program's compiled hooks cannot act; run it with plain `natal`",
            document.path().display()
        )));
    }
    let model = Model::new(document, program.network)?;
    Simulation::check_memory(&model)?;
    model.idle_keys().iter().for_each(|problem| note(format_args!("warning: {}", document.explain(problem))));
    Ok(model)
}

/// Accepts exactly what [`run`] accepts, and says what it would run.
pub(super) fn check(document: &Document, program: Program) -> Result<(), Error> {
    let model = accept(document, program)?;
    let tracked = model.species.iter().filter(|species| species.tracking.is_some()).count();
    say(format_args!("{} is a valid reactions file.", title(&model)));
    say(format_args!(
        "It has {} species ({tracked} tracked), {} and {}, in {}.",
        model.species.len(),
        counted(model.reactions.count() as u64, "reaction"),
        counted(model.events() as u64, "event"),
        place(&model)
    ));
    say(format_args!(
        "It runs {} to time {}, with {} each, and needs about {} of memory.",
        counted(model.spec.run.replicates, "replicate"),
        model.until(),
        counted(model.times.last() + 1, "record"),
        natal_runtime::memory::size(Simulation::check_memory(&model)?.max(1e3))
    ));
    let cap = model.spec.run.max_step.unwrap_or(f64::INFINITY);
    let longest = Mobility::longest_step(model.top_diffusion, model.grid.spacing).min(cap);
    if !model.species.iter().any(|species| species.moves()) {
        say("Nothing moves, so the simulation is exact.");
    } else if longest.is_finite() {
        say(format_args!("No step is longer than {}.", rounded(longest)));
    }
    Ok(())
}

pub(super) fn run(document: &Document, arguments: &arguments::Run, program: Program) -> Result<(), Error> {
    let started = Instant::now();
    let mut model = accept(document, program)?;
    let given_seed = arguments.seed.or(model.spec.run.seed);
    let seed = *model.spec.run.seed.insert(given_seed.unwrap_or_else(crate::Simulation::fresh_seed));
    let model = Arc::new(model);
    let replicates = Replicates::new(&model, seed, arguments.threads())?;

    let folder = begin(arguments, given_seed.is_none().then_some(seed))?;
    let mut writer = Writer {
        manifest: Manifest::create(&folder, seed, program.fingerprint, &model.spec)?,
        tables: Tables::create(&folder, &model)?,
        bar: progress::bar(Replicates::PARTS.saturating_mul(model.spec.run.replicates), "parts"),
        story: Story { latest: Vec::new(), final_totals: vec![0.0; model.species.len()], firings: 0 },
    };
    let outcome = replicates.run(&mut writer);
    writer.bar.finish_and_clear();
    conclude(outcome, writer.manifest, &folder, || writer.story.tell(&model, seed, started.elapsed().as_secs_f64()))
}

struct Writer<'a> {
    manifest: Manifest,
    tables: Tables<'a>,
    bar: ProgressBar,
    story: Story,
}

impl Consumer<Message> for Writer<'_> {
    fn consume(&mut self, batch: Vec<Message>) -> Result<(), Error> {
        for Message { replicate, time, content } in batch {
            match content {
                Content::Counts(counts) => {
                    self.tables.write_counts(replicate, time, &counts)?;
                    self.story.latest = counts;
                }
                Content::Individuals(species, some) => {
                    self.tables.write_individuals(replicate, time, species, &some)?
                }
                Content::Ended { steps, firings } => {
                    self.manifest.add(&json!({
                        "replicate": replicate, "time": time, "ended": "completed", "steps": steps, "firings": firings
                    }))?;
                    self.story.add_ending(firings);
                }
            }
        }
        self.tables.flush()
    }

    fn progress(&mut self, parts: u64) -> Result<(), Error> {
        self.bar.set_position(parts);
        Ok(())
    }
}

/// What the closing lines say.
struct Story {
    latest: Vec<f64>,
    final_totals: Vec<f64>,
    firings: u64,
}

impl Story {
    fn add_ending(&mut self, firings: u64) {
        self.firings += firings;
        for counts in self.latest.chunks(self.final_totals.len()) {
            self.final_totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
    }

    fn tell(&self, model: &Model, seed: u64, seconds: f64) {
        let replicates = model.spec.run.replicates;
        say(format_args!(
            "Ran {}: {} of {} to time {}, {} in all, in {seconds:.2} s, with seed {seed}.",
            title(model),
            counted(replicates, "replicate"),
            place(model),
            model.until(),
            counted(self.firings, "firing")
        ));
        let ends = model.species.iter().zip(&self.final_totals).take(MOST_LISTED);
        let ends = ends.map(|(species, total)| format!("{} = {}", species.name, rounded(total / replicates as f64)));
        let ends = ends.chain((model.species.len() > MOST_LISTED).then(|| "and others".to_owned()));
        let subject = if replicates == 1 { "It ended" } else { "On average they ended" };
        say(format_args!("{subject} with {}.", ends.collect::<Vec<_>>().join(", ")));
    }
}

fn title(model: &Model) -> String {
    model.spec.name.as_ref().map_or_else(|| model.document.path().display().to_string(), |name| format!("\"{name}\""))
}

fn place(model: &Model) -> String {
    match model.grid.size {
        [1, 1] => "one well-mixed cell".to_owned(),
        [cols, rows] => format!("{rows} × {cols} cells"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checked(text: &str, fingerprint: u64) -> Result<(), Error> {
        let document = Document::parse(text.to_owned(), "model.toml".as_ref())?;
        let program = Program { lifecycle: Standard::compiled, fingerprint, network: None };
        assert!(takes(&document, program));
        check(&document, program)
    }

    #[test]
    fn a_check_refuses_mistakes_and_hooks_that_would_be_ignored() {
        let file = "run.until = 1\nlattice = { rows = 2, cols = 2 }\nspecies = [{ name = 'X', diffusion = 1 }]";
        assert_eq!(checked(file, Standard::FINGERPRINT), Ok(()));
        assert!(
            checked("run.until = 1", Standard::FINGERPRINT).unwrap_err().to_string().contains("`species` is missing")
        );
        assert!(checked(file, 1).unwrap_err().to_string().contains("compiled hooks cannot act"));
    }
}
