//! `natal check`

use std::sync::Arc;

use natal_core::geography::Space;
use natal_core::input::Problem;
use natal_core::migration::Routes;
use natal_core::model::{Equilibrium, Model, Stability};
use natal_core::sampling::Sampling;
use natal_runtime::job::{Engine, Job, Program};
use natal_runtime::memory;
use natal_runtime::records::Layout;
use natal_runtime::replicates::Replicates;

use super::terminal::{note, rounded, say, say_table};
use super::{arguments, reactions};
use crate::words::counted;
use crate::{Deme, Error, Lifecycle, Simulation, Standard};

const MOST_GENOTYPES: usize = 100;
const MOST_HABITATS: usize = 4;
const MOST_WARNINGS: usize = 20;

pub(super) fn check(input: &arguments::Input, program: Program) -> Result<(), Error> {
    // These are the two steps that come before a run, so the two commands cannot disagree.
    let job = Job::new(&input.load()?, program, None)?;
    Replicates::new(&job, 1)?;
    let model = match &job.engine {
        Engine::Population(model) => Arc::clone(model),
        Engine::Reactions(model) => {
            reactions::describe(&job, model);
            return Ok(());
        }
    };

    say_genotypes(&model);
    say_landscape(&model);

    let (demes, has_more) = model.habitats(MOST_HABITATS);
    // A bad season at tick 0 says nothing of the rest of the year.
    let mut shrinks_everywhere = !has_more && !model.bank.changes_with_time();
    for &deme in &demes {
        let place = match demes.len() {
            1 => "one deme".to_owned(),
            _ => format!("{} and those like it", model.geography.describe(deme)),
        };
        let time = if model.bank.changes_with_time() { " as at tick 0" } else { "" };
        say(format_args!("\nWild-type equilibrium of {place}{time}, with no migration or hooks"));
        let equilibrium = equilibrium(&model, deme);
        say_equilibrium(&equilibrium, model.dimensions.adult_age);
        shrinks_everywhere &= matches!(equilibrium, Equilibrium::Shrinks(_));
    }
    if has_more {
        say("  Further habitats are not shown.");
    }
    say_size(&model);

    let mut warnings = model.idle_keys(program.has_hooks);
    warnings.extend(model.likely_slips(program.has_hooks));
    if shrinks_everywhere {
        let advice = "check the eggs, survival, mating, competition and the wild type's fitness";
        warnings.push(Problem::at("reproduction", format!("the wild type cannot replace itself; {advice}")));
    }
    for problem in warnings.iter().take(MOST_WARNINGS) {
        note(format_args!("warning: {}", model.document.explain(problem)));
    }
    let tally = match warnings.len() {
        0 => "no warnings".to_owned(),
        many if many > MOST_WARNINGS => {
            format!("{}; the first {MOST_WARNINGS} are shown", counted(many as u64, "warning"))
        }
        few => counted(few as u64, "warning"),
    };
    say(format_args!("\n{} can be run, with {tally}.", model.document.path().display()));
    Ok(())
}

fn say_genotypes(model: &Model) {
    let (names, wild) = (model.species.genotypes(), model.species.wild_type());
    let row = |(genotype, name): (usize, &String)| {
        let sex = model.species.chromosomal_sex(genotype).map(|sex| sex.name());
        let notes: Vec<&str> = sex.into_iter().chain(wild.contains(&genotype).then_some("wild type")).collect();
        vec![name.clone(), notes.join(", ")]
    };
    say(counted(names.len() as u64, "genotype"));
    say_table(&names.iter().enumerate().take(MOST_GENOTYPES).map(row).collect::<Vec<_>>(), 2);
    if names.len() > MOST_GENOTYPES {
        say(format_args!("  and {}", counted((names.len() - MOST_GENOTYPES) as u64, "other")));
    }
}

/// What was read, so that a wrong unit or a misread file shows before a long run.
fn say_landscape(model: &Model) {
    let demes = model.space.demes();
    if let Space::Grid(grid) = model.space {
        say(format_args!(
            "\nA grid of {} by {}",
            counted(grid.rows as u64, "row"),
            counted(grid.cols as u64, "column")
        ));
    }
    if let Some(habitable) = &model.geography.habitable {
        let count = habitable.iter().count();
        say(format_args!("  {} with data, and {} uninhabitable", counted(count as u64, "cell"), demes - count));
    }
    if let Some(sites) = model.sites() {
        let names = sites.names();
        say(format_args!("\n{}, from `{}` to `{}`", counted(demes as u64, "site"), names[0], names[demes - 1]));
        if let Some(Routes::Network(network)) = model.migration.as_ref().map(|migration| &migration.routes) {
            let links = || (0..demes).map(|source| network.links(source).len());
            let [fewest, most] = [links().min(), links().max()].map(Option::unwrap_or_default);
            let all = counted(links().sum::<usize>() as u64, "link");
            let each = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
            say(format_args!("  {all}, with {each} from each site"));
        }
    }
}

/// Searches with the standard tick itself. A failed search must not refuse a scenario that `natal run` accepts.
fn equilibrium(model: &Model, deme: usize) -> Equilibrium {
    let Ok(alone) = model.isolated_wild_type(deme).map(Arc::new) else { return Equilibrium::NotFound };
    let Ok(mut simulation) = Simulation::of_model(Arc::clone(&alone), Standard::compiled(), 0) else {
        return Equilibrium::NotFound;
    };
    Equilibrium::of(&alone, &mut |cells| {
        let mut exchange = |deme: &mut Deme| {
            let (counts, sperm) = cells.split_at_mut(alone.dimensions.counts());
            deme.counts_mut().into_slice().into_iter().for_each(|own| own.swap_with_slice(counts));
            deme.sperm_mut().and_then(|view| view.into_slice()).into_iter().for_each(|own| own.swap_with_slice(sperm));
        };
        simulation.in_deme(0, &mut exchange).is_ok()
            && simulation.step().is_ok()
            && simulation.in_deme(0, &mut exchange).is_ok()
    })
}

fn say_equilibrium(equilibrium: &Equilibrium, adult_age: usize) {
    let factor = |factor: f64| if (factor - 1.0).abs() < 1e-3 { format!("{factor:.9}") } else { rounded(factor) };
    let verdict = match equilibrium {
        Equilibrium::At { counts, stability } => {
            let stages = [("age 1", 1..2), ("juveniles", 1..adult_age), ("adults", adult_age..counts[0].len())];
            let mut rows = vec![["", "females", "males", "both"].map(String::from).to_vec()];
            for (name, ages) in
                stages.into_iter().filter(|(name, ages)| !ages.is_empty() && (counts[0].len() > 2 || *name == "adults"))
            {
                let [females, males] = counts.each_ref().map(|by_age| by_age[ages.clone()].iter().sum::<f64>());
                rows.push(vec![name.to_owned(), rounded(females), rounded(males), rounded(females + males)]);
            }
            say_table(&rows, 1);
            match *stability {
                Stability::Stable => "It is stable.".to_owned(),
                Stability::Marginal => {
                    "It is on the edge of stability: a disturbance hardly fades or grows.".to_owned()
                }
                Stability::Unknown => "There are too many ages to tell whether it is stable.".to_owned(),
                Stability::Unstable(growth) => format!(
                    "It is unstable: a disturbance grows by a factor of {growth:.3} a tick, so expect cycles or a crash."
                ),
            }
        }
        Equilibrium::Shrinks(0.0) => "There is none: no young grow up to breed.".to_owned(),
        Equilibrium::Shrinks(growth) => {
            format!("There is none: even a sparse population shrinks, by a factor of {} a generation.", factor(*growth))
        }
        Equilibrium::Grows(growth) => {
            format!(
                "There is none: the population grows without limit, by a factor of {} a generation.",
                factor(*growth)
            )
        }
        Equilibrium::Replaces => "There is no single one: an uncrowded population just replaces itself.".to_owned(),
        Equilibrium::NotFound => {
            "None was found; the numbers may be too extreme. Run the scenario to see what happens.".to_owned()
        }
    };
    say(format_args!("  {verdict}"));
}

fn say_size(model: &Model) {
    let (run, layout) = (&model.spec.run, Layout::of(model));
    let records = run.ticks.div_ceil(model.spec.record.every) as f64 + 1.0;
    let rows = run.replicates as f64 * records * layout.size() as f64;

    // The mean width of each column, with its comma. A count takes from one digit up to all of them.
    let names = model.species.genotypes();
    let [demes, sexes, ages, genotypes] = layout.lengths;
    let numbers =
        [Some(run.replicates as f64), Some(run.ticks as f64 + 1.0), demes.map(|n| n as f64), ages.map(|n| n as f64)];
    let labels = numbers.into_iter().flatten().map(|below| mean_digits(below) + 1.0).sum::<f64>()
        + sexes.map_or(0.0, |_| "female,male,".len() as f64 / 2.0)
        + genotypes.map_or(0.0, |count| names.iter().map(|name| name.len() + 1).sum::<usize>() as f64 / count as f64);
    let longest = if model.sampling == Sampling::Stochastic { 7.0 } else { 20.0 };
    let [least, most] = [1.0, longest].map(|digits| memory::size((rows * (labels + digits + 1.0)).max(100.0)));

    say(format_args!(
        "\nSize of {} of {} in {}",
        counted(run.replicates, "replicate"),
        counted(run.ticks, "tick"),
        counted(model.space.demes() as u64, "deme")
    ));
    let state = memory::size(Simulation::bytes(model).max(100.0));
    say(format_args!("  memory      up to about {state} for the demes of each replicate that is running"));
    say(format_args!("  counts.csv  {} rows, about {least} to {most}, unless a hook stops the run", rounded(rows)));
}

/// Among the whole numbers from 0 up to `below`.
fn mean_digits(below: f64) -> f64 {
    1.0 + (1..20).map(|power| (1.0 - 10f64.powi(power) / below).max(0.0)).sum::<f64>()
}
