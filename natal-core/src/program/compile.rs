use super::{Action, EVENTS, Op, Program, Release, Test};
use crate::expression::Expression;
use crate::input::{Amount, Checked, NumberOrText, Probability, Problem, Under, required, suggest};
use crate::model::{Model, ParameterNames, Select};
use crate::scenario::{Hook, OpKind, Scope};

impl Program {
    pub(crate) fn new(model: &Model) -> Checked<Self> {
        let entries = &model.spec.hook;
        let mut ops = (0..entries.len())
            .map(|entry| compile(entry, model).under(entry))
            .collect::<Checked<Vec<Op>>>()
            .under("hook")?;
        ops.sort_by_key(|op| (entries[op.entry].event, entries[op.entry].priority));
        let starts = std::array::from_fn::<_, { EVENTS + 1 }, _>(|event| {
            ops.partition_point(|op| (entries[op.entry].event as usize) < event)
        });
        let mut tallied = Vec::new();
        for (position, op) in ops.iter_mut().enumerate() {
            if let (Action::Stop { tally, .. }, Some(Scope::All)) = (&mut op.action, entries[op.entry].scope) {
                *tally = Some(tallied.len());
                tallied.push(position);
            }
        }
        let releases =
            model.spec.release.iter().enumerate().map(|(entry, keys)| Release::new(keys, model).under(entry));
        let releases = releases.collect::<Checked<Vec<_>>>().under("release")?;
        let is_busy = std::array::from_fn(|event| {
            starts[event] < starts[event + 1] || releases.iter().any(|release| release.event() == event)
        });
        Ok(Self { ops, starts, tallied, releases, is_busy })
    }
}

/// The keys that an op needs, and those that it may have.
fn keys_of(op: OpKind) -> (&'static [&'static str], &'static [&'static str]) {
    const SELECTION: &[&str] = &["sex", "age", "genotype"];
    const STOP: &[&str] = &["sex", "age", "genotype", "scope"];
    match op {
        OpKind::Add | OpKind::SetCount => (&["count", "age", "genotype"], &["sex", "mate"]),
        OpKind::Subtract | OpKind::Sample => (&["count"], SELECTION),
        OpKind::Scale => (&["factor"], SELECTION),
        OpKind::Kill => (&["probability"], SELECTION),
        OpKind::Convert => (&["to", "probability"], SELECTION),
        OpKind::ClearSperm => (&[], SELECTION),
        OpKind::SetParam => (&["param", "value"], &[]),
        OpKind::StopIfZero => (&[], STOP),
        OpKind::StopIfBelow | OpKind::StopIfAbove => (&["threshold"], STOP),
    }
}

fn check_keys(hook: &Hook) -> Checked<()> {
    let given = [
        ("sex", hook.sex.is_some()),
        ("age", hook.age.is_some()),
        ("genotype", hook.genotype.is_some()),
        ("count", hook.count.is_some()),
        ("mate", hook.mate.is_some()),
        ("factor", hook.factor.is_some()),
        ("probability", hook.probability.is_some()),
        ("to", hook.to.is_some()),
        ("param", hook.param.is_some()),
        ("value", hook.value.is_some()),
        ("threshold", hook.threshold.is_some()),
        ("scope", hook.scope.is_some()),
    ];
    let (needed, optional) = keys_of(hook.op);
    let allowed = [needed, optional].concat();
    if let Some((key, _)) = given.iter().find(|(key, is_given)| *is_given && !allowed.contains(key)) {
        return Err(Problem::misplaced(
            *key,
            format!("this op has no key `{key}`; it takes {}", suggest::one_of(&allowed)),
        ));
    }
    needed.iter().try_for_each(|key| required(given.contains(&(key, true)).then_some(()), key, "this op needs it"))
}

fn compile(entry: usize, model: &Model) -> Checked<Op> {
    let hook = &model.spec.hook[entry];
    check_keys(hook)?;
    let selection = model.select(&Select { sex: hook.sex, age: hook.age.clone(), genotype: hook.genotype.clone() })?;
    let father = hook.mate.as_ref().map(|text| model.mate(text, &selection)).transpose().under("mate")?;
    let stop = |test| Action::Stop { test, tally: None };
    let action = match hook.op {
        OpKind::Add => Action::Add { father },
        OpKind::SetCount => Action::SetCount { father },
        OpKind::Subtract => Action::Subtract,
        OpKind::Scale => Action::Scale,
        OpKind::Kill => Action::Kill,
        OpKind::Sample => Action::Sample,
        OpKind::Convert => {
            let to = model.species.genotype(hook.to.as_deref().unwrap_or_default()).under("to")?;
            model.check_conversion(&selection, to).map_err(|why| Problem::at("to", why))?;
            Action::Convert { to }
        }
        OpKind::ClearSperm => Action::ClearSperm,
        OpKind::SetParam => {
            let slot = model.parameters.slot(hook.param.as_deref().unwrap_or_default());
            Action::SetParam { slot: slot.map_err(|why| Problem::at("param", why))? }
        }
        OpKind::StopIfZero => stop(Test::Zero),
        OpKind::StopIfBelow => stop(Test::Below),
        OpKind::StopIfAbove => stop(Test::Above),
    };
    let when = hook.when.as_ref().map(|text| model.parameters.expression(text)).transpose().under("when")?;
    let demes = model.demes(hook.deme.as_ref()).under("deme")?;
    Ok(Op { entry, when, demes, selection, action, amount: amount(hook, action, model)? })
}

/// The op's one number, of which `check_keys` has left at most one. If it is constant it is checked now.
fn amount(hook: &Hook, action: Action, model: &Model) -> Checked<Expression> {
    fn parse<N: Copy + Into<f64>>(
        value: Option<&NumberOrText<N>>,
        names: &ParameterNames,
    ) -> Option<Checked<Expression>> {
        value.map(|value| match value {
            NumberOrText::Number(number) => Ok(Expression::constant((*number).into())),
            NumberOrText::Text(text) => names.expression(text),
        })
    }
    let names = &model.parameters;
    let candidates = [
        ("count", parse(hook.count.as_ref(), names)),
        ("factor", parse(hook.factor.as_ref(), names)),
        ("probability", parse(hook.probability.as_ref(), names)),
        ("value", parse(hook.value.as_ref(), names)),
        ("threshold", parse(hook.threshold.as_ref(), names)),
    ];
    let Some((key, Some(expression))) = candidates.into_iter().find(|(_, expression)| expression.is_some()) else {
        return Ok(Expression::constant(0.0));
    };
    let expression = expression.under(key)?;
    if expression.variables().next().is_none() {
        let value = expression.evaluate(|_| 0.0);
        let check = match action {
            Action::Add { .. } | Action::SetCount { .. } => model.check_count(value),
            Action::Kill | Action::Convert { .. } => Probability::try_from(value).map(drop),
            Action::SetParam { slot } => {
                ParameterNames::check(slot, value).map_err(|why| format!("`{}` {why}", names.name(slot)))
            }
            _ => Amount::try_from(value).map(drop),
        };
        check.map_err(|why| Problem::at(key, why))?;
    }
    Ok(expression)
}
