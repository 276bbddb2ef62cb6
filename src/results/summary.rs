//! `summary.csv`: each measure at each record, across the replicates.
//!
//! Measures arrive by replicate and are wanted by record, so they wait in a file that is in memory while it is small.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use natal_runtime::job::Job;
use natal_runtime::statistics::{mean_and_deviation, quantile};
use tempfile::SpooledTempFile;

use super::folder::Folder;
use super::table::{Cells, Table};
use crate::Error;

const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];
/// How much waits in memory, and how much is read back at once.
const MEMORY_BYTES: usize = 16 << 20;
const BUFFER_BYTES: usize = 1 << 16;
/// Once every replicate has stopped, rows only repeat. If they would be more than this, only the last is written.
const MOST_REPEATS: u64 = 100_000;

pub struct Summary {
    store: SpooledTempFile,
    buffer: Vec<u8>,
    /// The last defined value of each measure in the current replicate.
    latest: Vec<f64>,
    records: u64,
    /// For each replicate that has ended, the numbers of its records in the store.
    replicates: Vec<Range<u64>>,
    stops: Vec<f64>,
}

impl Summary {
    pub fn new(folder: &Folder, job: &Job) -> Self {
        Self {
            store: tempfile::spooled_tempfile_in(MEMORY_BYTES, folder.path()),
            buffer: Vec::new(),
            latest: vec![f64::NAN; job.catalogue().measures.len()],
            records: 0,
            replicates: Vec::new(),
            stops: Vec::new(),
        }
    }

    /// Adds a record. A population that has died out keeps its last frequencies, or it would drop out of their mean.
    pub fn add(&mut self, measures: &[f64]) -> io::Result<()> {
        for (latest, &value) in self.latest.iter_mut().zip(measures) {
            *latest = if value.is_nan() { *latest } else { value };
            self.buffer.extend(latest.to_ne_bytes());
        }
        self.records += 1;
        if self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    /// Ends a replicate, which may have been stopped at some time. Returns its last measures.
    pub fn end(&mut self, stop: Option<f64>) -> Vec<f64> {
        self.replicates.push(self.replicates.last().map_or(0, |previous| previous.end)..self.records);
        self.stops.extend(stop);
        let fresh = vec![f64::NAN; self.latest.len()];
        std::mem::replace(&mut self.latest, fresh)
    }

    pub fn write(&mut self, folder: &Folder, job: &Job) -> Result<(), Error> {
        let columns = ["measure", "name", "running", "replicates", "mean", "sd", "q05", "q25", "q50", "q75", "q95"];
        let path = folder.file("summary.csv");
        let mut table = Table::create_csv(path.clone(), &[&[job.words().clock][..], &columns].concat())?;
        self.flush().map_err(|cause| Error::io("write", &path, cause))?;
        self.stops.sort_unstable_by(f64::total_cmp);

        let measures = &job.catalogue().measures;
        let names: Vec<Cells> = measures.iter().map(|one| Cells::of(one.kind.name()).and(one.name.as_str())).collect();
        let (width, count) = (names.len(), self.replicates.len());
        let (mut values, mut time) = (Vec::with_capacity(count), Cells::default());
        for block in self.blocks(job.last_record()) {
            let all = self.read(block.clone()).map_err(|cause| Error::io("write", &path, cause))?;
            for (record, of_record) in block.zip(all.chunks(width * count)) {
                let running = count - self.stops.partition_point(|&stop| stop <= job.time_of(record));
                time.clear().push(job.time_of(record));
                for (name, of_measure) in names.iter().zip(of_record.chunks(count)) {
                    values.clear();
                    values.extend(of_measure.iter().filter(|value| !value.is_nan()));
                    values.sort_unstable_by(f64::total_cmp);
                    let [mean, deviation] = mean_and_deviation(&values);
                    let [a, b, c, d, e] = QUANTILES.map(|share| quantile(&values, share));
                    table
                        .row(&[&time, name], &[running as f64, values.len() as f64, mean, deviation, a, b, c, d, e])?;
                }
            }
        }
        table.close()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.store.write_all(self.buffer.drain(..).as_slice())
    }

    /// The records to write, in runs that fit in memory.
    fn blocks(&self, last: u64) -> impl Iterator<Item = Range<u64>> + use<> {
        let longest = self.replicates.iter().map(|own| own.end - own.start).max().unwrap_or(0);
        let is_cut = last.saturating_sub(longest).saturating_mul(self.latest.len() as u64) > MOST_REPEATS;
        let end = if is_cut { longest } else { last + 1 };
        let step = (MEMORY_BYTES / (8 * self.latest.len() * self.replicates.len())).max(1);
        let runs = (0..end).step_by(step).map(move |start| start..end.min(start + step as u64));
        runs.chain(is_cut.then_some(last..last.saturating_add(1)))
    }

    /// The values of some records: by record, then measure, then replicate. After its stop a replicate stays as it was.
    fn read(&mut self, records: Range<u64>) -> io::Result<Vec<f64>> {
        let (width, count) = (self.latest.len(), self.replicates.len());
        let (mut all, mut bytes) = (vec![0.0; (records.end - records.start) as usize * width * count], Vec::new());
        for (replicate, own) in self.replicates.iter().enumerate() {
            let [first, last] = [records.start, records.end - 1].map(|record| record.min(own.end - own.start - 1));
            bytes.resize((last - first + 1) as usize * width, [0; 8]);
            self.store.seek(SeekFrom::Start((own.start + first) * 8 * width as u64))?;
            self.store.read_exact(bytes.as_flattened_mut())?;
            let values = bytes.iter().chain(bytes[bytes.len() - width..].iter().cycle());
            let places = all[replicate..].iter_mut().step_by(count);
            places.zip(values).for_each(|(place, value)| *place = f64::from_ne_bytes(*value));
        }
        Ok(all)
    }
}
