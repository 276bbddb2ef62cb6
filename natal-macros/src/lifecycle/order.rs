//! The order of a tick. It is written down here and nowhere else.

use natal_core::input::suggest;
use syn::{Expr, Path};

use crate::keys::Mistakes;

/// One step of a tick.
#[derive(Clone)]
pub(super) enum Step {
    /// The hooks of an event, by the name of its variant.
    Event(&'static str),
    /// A built-in stage.
    Stage(&'static str),
    /// The user's function.
    Own(Path),
}

/// The standard tick.
const STANDARD: [(&str, Step); 6] = [
    ("first", Step::Event("First")),
    ("reproduction", Step::Stage("reproduction")),
    ("early", Step::Event("Early")),
    ("survival", Step::Stage("survival")),
    ("late", Step::Event("Late")),
    ("aging", Step::Stage("aging")),
];

pub(super) fn standard() -> Vec<Step> {
    STANDARD.map(|(_, step)| step).into()
}

/// The steps that `stages: [...]` asks for. An event that it leaves out follows the stage that it follows in the standard
/// tick, or comes at the start.
pub(super) fn custom(list: &Expr, paths: &[Path], mistakes: &mut Mistakes) -> Vec<Step> {
    let position = |name: &str| paths.iter().position(|path| path.is_ident(name));
    let built_in = |path: &Path| STANDARD.iter().position(|(name, _)| path.is_ident(name));
    for (name, _) in STANDARD.iter().filter(|(name, step)| matches!(step, Step::Stage(_)) && position(name).is_none()) {
        let mut names = paths.iter().filter(|path| built_in(path).is_none()).filter_map(Path::get_ident);
        match names.find(|other| is_slip_for(&other.to_string(), name)) {
            Some(slip) => mistakes.at(slip, suggest::unknown("stage", &slip.to_string(), [*name])),
            None => mistakes.at(
                list,
                format!("the stage `{name}` is missing; a tick needs `reproduction`, `survival` and `aging` once each"),
            ),
        }
    }
    let unlisted_event_at = |index: usize| match STANDARD.get(index) {
        Some((name, event @ Step::Event(_))) if position(name).is_none() => Some(event.clone()),
        _ => None,
    };
    let mut steps: Vec<Step> = unlisted_event_at(0).into_iter().collect();
    for path in paths {
        steps.push(built_in(path).map_or_else(|| Step::Own(path.clone()), |index| STANDARD[index].1.clone()));
        steps.extend(built_in(path).and_then(|index| unlisted_event_at(index + 1)));
    }
    steps
}

fn is_slip_for(written: &str, name: &str) -> bool {
    written.len().abs_diff(name.len()) <= 3 && suggest::nearest(written, [name]).is_some()
}
