//! `outcomes.csv` and `probabilities.csv`: what each replicate came to, and how likely that is.

use natal_runtime::job::Job;
use natal_runtime::statistics::{interval, quantile};

use super::folder::Folder;
use super::table::{Cells, Table};
use crate::Error;

pub struct Outcomes {
    table: Table,
    names: Vec<Cells>,
    /// For each outcome, when it was reached by those replicates that did.
    times: Vec<Vec<f64>>,
    replicates: u64,
}

impl Outcomes {
    pub fn create(folder: &Folder, job: &Job) -> Result<Self, Error> {
        let names: Vec<Cells> = job.catalogue().outcomes.iter().map(|name| Cells::of(name.as_str())).collect();
        let columns = ["replicate", "outcome", "reached", job.words().clock];
        let table = Table::create_csv(folder.file("outcomes.csv"), &columns)?;
        Ok(Self { table, times: vec![Vec::new(); names.len()], names, replicates: 0 })
    }

    /// Adds the next replicate.
    pub fn add(&mut self, outcomes: &[Option<f64>]) -> Result<(), Error> {
        let (replicate, flags) = (Cells::of(self.replicates), ["false", "true"].map(Cells::of));
        self.replicates += 1;
        for ((name, times), &time) in self.names.iter().zip(&mut self.times).zip(outcomes) {
            times.extend(time);
            self.table.row(&[&replicate, name, &flags[usize::from(time.is_some())]], &[time.unwrap_or(f64::NAN)])?;
        }
        Ok(())
    }

    pub fn table(&mut self) -> &mut Table {
        &mut self.table
    }

    pub fn write_probabilities(&mut self, folder: &Folder, job: &Job) -> Result<(), Error> {
        let median = format!("median_{}", job.words().clock);
        let columns = ["outcome", "replicates", "reached", "probability", "low", "high", &median];
        let mut table = Table::create_csv(folder.file("probabilities.csv"), &columns)?;
        for (name, times) in self.names.iter().zip(&mut self.times) {
            times.sort_unstable_by(f64::total_cmp);
            let (all, reached) = (self.replicates as f64, times.len() as f64);
            let [low, high] = interval(times.len() as u64, self.replicates);
            table.row(&[name], &[all, reached, reached / all, low, high, quantile(times, 0.5)])?;
        }
        table.close()
    }
}
