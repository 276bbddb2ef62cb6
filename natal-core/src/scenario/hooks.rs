use serde::{Deserialize, Serialize};

use super::{Patterns, Sexes};
use crate::input::{Amount, Indexes, NumberOrText, Probability};

/// A point in the tick at which hooks run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Event {
    /// Before reproduction.
    First,
    /// After reproduction, before survival.
    Early,
    /// After survival, before aging.
    Late,
    /// Once, after a replicate's last record. Nothing that changes then is kept.
    #[serde(skip)]
    Finish,
}

/// `[[hook]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Hook {
    /// When in the tick it runs.
    pub event: Event,
    /// What it does.
    pub op: OpKind,
    /// A condition on `tick` and parameters. Default: always.
    pub when: Option<String>,
    /// Where it runs. Default: in every deme.
    pub deme: Option<Indexes>,
    /// Lower goes first among the hooks of one event.
    #[serde(default)]
    pub priority: i32,
    /// The sex selected. Default: both.
    pub sex: Option<Sexes>,
    /// The ages selected. Default: all.
    pub age: Option<Indexes>,
    /// The genotypes selected. Default: all.
    pub genotype: Option<Patterns>,
    /// For `add`, `set_count`, `subtract` and `sample`: how many. A number or an expression.
    pub count: Option<NumberOrText<Amount>>,
    /// For `add` and `set_count`: the genotype whose sperm the added females carry.
    pub mate: Option<String>,
    /// For `scale`: what each count is multiplied by. A number or an expression.
    pub factor: Option<NumberOrText<Amount>>,
    /// For `kill` and `convert`: each individual's chance. A number or an expression.
    pub probability: Option<NumberOrText<Probability>>,
    /// For `convert`: the new genotype.
    pub to: Option<String>,
    /// For `set_param`: the parameter's name.
    pub param: Option<String>,
    /// For `set_param`: its new value. A number or an expression.
    pub value: Option<NumberOrText<f64>>,
    /// For `stop_if_below` and `stop_if_above`: what the selection's total is compared with.
    pub threshold: Option<NumberOrText<Amount>>,
    /// For the stops: whether each deme is judged alone, or their sum. Default "deme".
    pub scope: Option<Scope>,
}

/// What a `[[hook]]` does to each selected class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum OpKind {
    /// It gains `count`.
    Add,
    /// It becomes `count`.
    SetCount,
    /// It loses `count`, down to 0.
    Subtract,
    /// It is multiplied by `factor`.
    Scale,
    /// Each individual dies with `probability`.
    Kill,
    /// At most `count` of the whole selection are kept.
    Sample,
    /// Each individual takes the genotype `to` with `probability`.
    Convert,
    /// Its females become virgins.
    ClearSperm,
    /// `param` becomes `value` in the deme.
    SetParam,
    /// The replicate stops if the selection is empty.
    StopIfZero,
    /// The replicate stops if the selection's total is below `threshold`.
    StopIfBelow,
    /// The replicate stops if the selection's total is above `threshold`.
    StopIfAbove,
}

/// What a stop looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    /// Each deme alone: any one can stop the replicate.
    Deme,
    /// The sum over the demes in which the hook runs.
    All,
}
