//! Turns the messages of a run into all the files of its folder.

use natal_runtime::job::{Engine, Job};
use natal_runtime::ordered::Consumer;
use natal_runtime::replicates::{Content, MapPlan, Message};

use super::folder::Folder;
use super::manifest::Manifest;
use super::map::Film;
use super::outcomes::Outcomes;
use super::summary::Summary;
use super::table::Table;
use super::tally::Tally;
use super::{population, reactions};
use crate::Error;

/// The tables that one engine has of its own.
pub(super) trait Records {
    /// Writes a message's rows, if it has any.
    fn write(&mut self, message: &Message) -> Result<(), Error>;

    /// Those that there are so far.
    fn tables(&mut self) -> Vec<&mut Table>;
}

pub struct Writer<'a> {
    job: &'a Job,
    folder: &'a Folder,
    manifest: &'a mut Manifest,
    records: Box<dyn Records + 'a>,
    outcomes: Outcomes,
    summary: Summary,
    film: Option<Film>,
    tally: Tally,
    progress: &'a mut dyn FnMut(u64),
}

impl<'a> Writer<'a> {
    pub fn create(
        job: &'a Job,
        folder: &'a Folder,
        manifest: &'a mut Manifest,
        progress: &'a mut dyn FnMut(u64),
    ) -> Result<Self, Error> {
        let records: Box<dyn Records> = match &job.engine {
            Engine::Population(model) => Box::new(population::Tables::create(folder, model)?),
            Engine::Reactions(model) => Box::new(reactions::Tables::create(folder, model)?),
        };
        Ok(Self {
            job,
            folder,
            manifest,
            records,
            outcomes: Outcomes::create(folder, job)?,
            summary: Summary::new(folder, job),
            film: MapPlan::of(job).map(Film::new),
            tally: Tally::new(job),
            progress,
        })
    }

    /// Ends every table, however the run ended, and sums up one that finished.
    pub fn close(mut self, outcome: Result<(), Error>) -> Result<Tally, Error> {
        let closed: Vec<_> = self.tables().map(Table::close).collect();
        let filmed = self.film.as_ref().map_or(Ok(()), |film| film.write(self.folder, self.job));
        outcome.and(closed.into_iter().collect::<Result<(), _>>()).and(filmed)?;
        self.summary.write(self.folder, self.job)?;
        self.outcomes.write_probabilities(self.folder, self.job)?;
        Ok(self.tally)
    }

    fn tables(&mut self) -> impl Iterator<Item = &mut Table> {
        self.records.tables().into_iter().chain([self.outcomes.table()])
    }
}

impl Consumer<Message> for Writer<'_> {
    fn consume(&mut self, batch: Vec<Message>) -> Result<(), Error> {
        for message in batch {
            self.records.write(&message)?;
            let Message { replicate, time, content } = message;
            match (content, &mut self.film) {
                (Content::Record { measures, .. }, _) => {
                    self.summary.add(&measures).map_err(|cause| Error::io("write in", self.folder.path(), cause))?;
                }
                (Content::Map(record, values), Some(film)) => film.add(record, time, values),
                (Content::Ended(end), _) => {
                    self.manifest.add(self.job, replicate, time, &end)?;
                    self.outcomes.add(&end.outcomes)?;
                    self.tally.add(time, &end, &self.summary.end(end.stop.is_some().then_some(time)));
                }
                _ => {}
            }
        }
        self.tables().try_for_each(Table::flush)
    }

    fn progress(&mut self, steps: u64) -> Result<(), Error> {
        (self.progress)(steps);
        Ok(())
    }
}
