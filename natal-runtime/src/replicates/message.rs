//! What replicates produce. Checkpoints store these, so their fields may only be added to.

use natal_core::deme::Recorded;
use serde::{Deserialize, Serialize};

use crate::stored::packed;

/// Something that a replicate produced.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Message {
    /// The replicate's number.
    pub replicate: u64,
    /// The tick or the time that it had reached.
    pub time: f64,
    /// What it produced.
    pub content: Content,
}

/// What a replicate can produce.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub enum Content {
    /// A record.
    Record {
        /// The counts along the axes of `record.by`.
        #[serde(with = "packed")]
        counts: Vec<f64>,
        /// In the order of the job's catalogue.
        #[serde(with = "packed")]
        measures: Vec<f64>,
        /// The measures of each deme in turn, if `record.per_deme` asks for them.
        #[serde(with = "packed")]
        by_deme: Vec<f64>,
    },
    /// A frame of the map, at the record with this number: the layers of each block in turn.
    Map(u64, #[serde(with = "packed")] Vec<f64>),
    /// Values that hooks recorded.
    Values {
        /// Their names.
        names: Vec<String>,
        /// For each value: its tick, its deme or NaN, the position of its name, and itself.
        #[serde(with = "packed")]
        rows: Vec<f64>,
    },
    /// Some individuals of the species with this number. For each: id, row, column, birth and attributes.
    Individuals(usize, #[serde(with = "packed")] Vec<f64>),
    /// Its last message.
    Ended(End),
}

/// How a replicate ended.
#[derive(Clone, Debug, Default, Deserialize, PartialEq, Serialize)]
pub struct End {
    /// The hook that stopped it, with the lowest deme that asked.
    pub stop: Option<(String, Option<usize>)>,
    /// For each outcome of the catalogue, the tick or time from which it held to the end, if it was reached.
    pub outcomes: Vec<Option<f64>>,
    /// How many steps the reaction-diffusion engine made.
    pub steps: u64,
    /// How many reactions fired.
    pub firings: u64,
}

impl Content {
    pub(crate) fn values(recorded: &[Recorded]) -> Self {
        let (mut names, mut rows) = (Vec::<String>::new(), Vec::with_capacity(4 * recorded.len()));
        for &Recorded { tick, deme, name, value, .. } in recorded {
            let position = names.iter().position(|known| known == name).unwrap_or(names.len());
            names.extend((position == names.len()).then(|| name.to_owned()));
            rows.extend([tick as f64, deme.map_or(f64::NAN, |deme| deme as f64), position as f64, value]);
        }
        Self::Values { names, rows }
    }

    /// About how much memory it holds.
    pub(crate) fn bytes(&self) -> usize {
        8 * match self {
            Self::Record { counts, measures, by_deme } => counts.len() + measures.len() + by_deme.len(),
            Self::Map(_, numbers) | Self::Values { rows: numbers, .. } | Self::Individuals(_, numbers) => numbers.len(),
            Self::Ended(end) => 2 * end.outcomes.len(),
        }
    }
}
