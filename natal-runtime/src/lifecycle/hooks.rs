//! Hooks tied to one model: names resolved to indices, and the closures added at run time.

use natal_core::Error;
use natal_core::deme::{Culprit, Deme, Outcome};
use natal_core::input::{NumberOrText, OneOrMany};
use natal_core::model::{Dimensions, Model, Selection};
use natal_core::sampling::Sampling;
use natal_core::scenario::Event;

use super::{Description, Flow, HookInfo, Timing, conclude};

/// The arguments of one compiled hook, resolved before the first tick.
#[derive(Debug)]
pub struct Bound {
    /// In the order of [`HookInfo::selections`].
    pub selections: Vec<Selection>,
    /// In the order of [`HookInfo::parameters`].
    pub slots: Vec<usize>,
    /// The demes of [`HookInfo::sites`].
    pub sites: Vec<usize>,
}

impl Bound {
    fn new(hook: &HookInfo, model: &Model) -> Result<Self, String> {
        let demes = model.space.demes();
        if let Some(deme) = hook.last_deme.filter(|&deme| deme >= demes) {
            let valid =
                if demes == 1 { "the only one is 0".to_owned() } else { format!("they go from 0 to {}", demes - 1) };
            return Err(format!("there is no deme {deme}; {valid}"));
        }
        let find = |deme| model.demes(Some(&OneOrMany::One(deme))).map_err(|problem| problem.message);
        // A site may have that number for its name, and a cell may be uninhabitable.
        hook.single_demes.iter().try_for_each(|&deme| find(NumberOrText::Number(deme as u64)).map(drop))?;
        let mut sites = Vec::new();
        for &name in hook.sites {
            sites.extend(find(NumberOrText::Text(name.to_owned()))?.iter());
        }
        let select = |&(argument, select): &(&str, fn() -> _)| {
            model.select(&select()).map_err(|problem| format!("in `{argument}`: {}", problem.message))
        };
        Ok(Self {
            sites,
            selections: hook.selections.iter().map(select).collect::<Result<_, _>>()?,
            slots: hook.parameters.iter().map(|name| model.parameters.variable(name)).collect::<Result<_, _>>()?,
        })
    }
}

type Function = dyn Fn(&mut Deme) -> Result<Flow, String> + Send + Sync;

struct Closure {
    position: usize,
    event: Event,
    priority: i32,
    function: Box<Function>,
}

/// What a generated tick needs beside the deme.
pub struct Hooks {
    /// In the order of [`Description::hooks`].
    pub bound: Vec<Bound>,
    closures: Vec<Closure>,
    description: Description,
}

impl Hooks {
    pub(crate) fn new(description: Description, model: &Model) -> Result<Self, Error> {
        let file = model.document.path().display();
        if let Some((built_for, dimensions, sampling)) = description.scenario
            && (dimensions, sampling) != (model.dimensions, model.sampling)
        {
            return Err(Error::input(format!(
                "`{}` is compiled for the shape of {built_for} ({}), and {file} has another ({}); rebuild with this \
                 scenario, or remove `scenario:` from the lifecycle to run any",
                description.name,
                shape(dimensions, sampling),
                shape(model.dimensions, model.sampling),
            )));
        }
        let bind = |hook: &HookInfo| {
            Bound::new(hook, model)
                .map_err(|why| Error::input(format!("`{}` does not fit {file}: {why}\n --> {}", hook.name, hook.place)))
        };
        Ok(Self {
            bound: description.hooks.iter().map(bind).collect::<Result<_, _>>()?,
            closures: Vec::new(),
            description,
        })
    }

    pub(crate) fn add(&mut self, event: Event, priority: i32, function: Box<Function>) {
        self.closures.push(Closure { position: self.closures.len(), event, priority, function });
        self.closures.sort_by_key(|closure| closure.priority);
    }

    /// Whether any compiled function or closure has a timing that passes the test.
    pub(crate) fn any(&self, test: impl Fn(Timing) -> bool) -> bool {
        let closures = self.closures.iter().map(|closure| Timing::At(closure.event));
        self.description.hooks.iter().map(|hook| hook.timing).chain(closures).any(test)
    }

    /// Runs the closures of one event.
    #[inline(always)]
    pub fn run_closures(&self, deme: &mut Deme, event: Event) -> Outcome {
        if self.closures.is_empty() { Ok(()) } else { self.run_each(deme, event) }
    }

    fn run_each(&self, deme: &mut Deme, event: Event) -> Outcome {
        self.closures.iter().filter(|closure| closure.event == event).try_for_each(|closure| {
            deme.begin(Culprit::Closure(closure.position));
            let result = (closure.function)(deme);
            conclude(deme, result)
        })
    }
}

fn shape(Dimensions { ages, adult_age, genotypes, stores_sperm }: Dimensions, sampling: Sampling) -> String {
    let (sperm, sampling) = (if stores_sperm { "stored" } else { "no stored" }, format!("{sampling:?}").to_lowercase());
    format!("{genotypes} genotypes, {ages} ages, adult from {adult_age}, {sperm} sperm, {sampling} sampling")
}
