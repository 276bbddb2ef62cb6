//! Whether messages from a checkpoint are ones that the job could have sent. A checksum shows only that they are as written.

use super::{Content, MapPlan, Message};
use crate::job::{Engine, Job};
use crate::records::Layout;

/// The sizes of a job's messages.
#[derive(Clone, Debug)]
pub(crate) struct Audit {
    length: f64,
    last_record: u64,
    places: usize,
    /// The numbers of counts, of measures and of measures by deme.
    pub record: [usize; 3],
    outcomes: usize,
    frame: Option<usize>,
    /// For each species, the numbers of one individual if it is tracked.
    individual: Vec<Option<usize>>,
}

impl Audit {
    pub fn of(job: &Job) -> Self {
        let (places, counts, by_deme, individual) = match &job.engine {
            Engine::Population(model) => {
                (model.space.demes(), Layout::of(model).size(), Layout::by_deme(model), Vec::new())
            }
            Engine::Reactions(model) => {
                let (cells, species) = (model.grid.cells(), &model.species);
                let widths = species.iter().map(|one| one.tracking.as_ref().map(|pool| 4 + pool.attributes.len()));
                (cells, species.len() * if model.records_cells() { cells } else { 1 }, 0, widths.collect())
            }
        };
        Self {
            length: job.length(),
            last_record: job.last_record(),
            places,
            record: [counts, job.catalogue().measures.len(), by_deme],
            outcomes: job.catalogue().outcomes.len(),
            frame: MapPlan::of(job).map(|plan| plan.blocks() * plan.layers.len()),
            individual,
        }
    }

    /// How many demes or cells there are.
    pub fn places(&self) -> usize {
        self.places
    }

    /// A replicate's first chunk starts with a record, and only the chunk that `ends` it has an end, as its last message.
    pub fn passes(&self, chunk: &[Message], replicate: u64, is_first: bool, ends: bool) -> bool {
        let starts = chunk.first().is_some_and(|first| !is_first || matches!(first.content, Content::Record { .. }));
        starts
            && chunk.iter().enumerate().all(|(position, message)| {
                (message.replicate == replicate && (0.0..=self.length).contains(&message.time))
                    && matches!(message.content, Content::Ended(_)) == (ends && position + 1 == chunk.len())
                    && self.fits(&message.content)
            })
    }

    fn fits(&self, content: &Content) -> bool {
        let is_below = |value: f64, end: usize| (0.0..end as f64).contains(&value);
        match content {
            Content::Record { counts, measures, by_deme } => {
                [counts.len(), measures.len(), by_deme.len()] == self.record
                    && counts.iter().all(|count| (0.0..=f64::MAX).contains(count))
            }
            Content::Map(record, values) => *record <= self.last_record && Some(values.len()) == self.frame,
            Content::Values { names, rows } => rows.as_chunks().0.iter().all(|&[_, deme, name, _]| {
                is_below(name, names.len()) && (deme.is_nan() || is_below(deme, self.places))
            }),
            Content::Individuals(species, rows) => {
                self.individual.get(*species).copied().flatten().is_some_and(|width| rows.len().is_multiple_of(width))
            }
            Content::Ended(end) => end.outcomes.len() == self.outcomes,
        }
    }
}
