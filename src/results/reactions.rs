//! `counts.csv` and `individuals.csv` of the reaction-diffusion engine.

use natal_core::reactions::Model;

use super::folder::Folder;
use super::table::{Table, fields, push_number, push_whole};
use crate::Error;
use crate::reactions::Tracked;

/// The tables of one run.
#[derive(Debug)]
pub struct Tables<'a> {
    model: &'a Model,
    counts: Table,
    individuals: Option<Table>,
    /// The field of each species.
    labels: Vec<Vec<u8>>,
    /// For each species, which of its attributes each column shows. Species share the column of a name.
    attributes: Vec<Vec<Option<usize>>>,
}

impl<'a> Tables<'a> {
    pub fn create(folder: &Folder, model: &'a Model) -> Result<Self, Error> {
        let cell: &[&str] = if model.records_cells() { &["row", "col"] } else { &[] };
        let counts = [&["replicate", "time"], cell, &["species", "count"]].concat();
        let owned = || model.species.iter().map(|one| one.tracking.as_ref().map_or(&[][..], |pool| &pool.attributes));
        let mut names: Vec<&str> = Vec::new();
        for name in owned().flatten() {
            if !names.contains(&name.as_str()) {
                names.push(name);
            }
        }
        let columns = [&["replicate", "time", "species", "id", "row", "col", "born"], &names[..]].concat();
        let individuals =
            model.spec.record.individuals.then(|| Table::create(folder.file("individuals.csv"), &columns));
        Ok(Self {
            model,
            counts: Table::create(folder.file("counts.csv"), &counts)?,
            individuals: individuals.transpose()?,
            labels: model.species.iter().map(|species| fields([species.name.as_str()])).collect(),
            attributes: owned()
                .map(|own| names.iter().map(|name| own.iter().position(|a| a == name)).collect())
                .collect(),
        })
    }

    pub fn write_counts(&mut self, replicate: u64, time: f64, counts: &[f64]) -> Result<(), Error> {
        let mut start = moment(replicate, time);
        let (shared, has_cells) = (start.len(), self.model.records_cells());
        for (cell, counts) in counts.chunks(self.labels.len()).enumerate() {
            start.truncate(shared);
            if has_cells {
                self.model.grid.indexes(cell).into_iter().rev().for_each(|index| push_whole(&mut start, index.into()));
            }
            for (label, &count) in self.labels.iter().zip(counts) {
                self.counts.row(|row| {
                    row.extend_from_slice(&start);
                    row.extend_from_slice(label);
                    push_number(row, count);
                })?;
            }
        }
        Ok(())
    }

    pub fn write_individuals(
        &mut self,
        replicate: u64,
        time: f64,
        species: usize,
        some: &[Tracked],
    ) -> Result<(), Error> {
        let Some(table) = &mut self.individuals else { return Ok(()) };
        let start = [moment(replicate, time), self.labels[species].clone()].concat();
        some.iter().try_for_each(|one| {
            let place = match self.model.spec.record.unwrap {
                true => [one.unwrapped_row as f64, one.unwrapped_col as f64],
                false => [one.row as f64, one.col as f64],
            };
            table.row(|row| {
                row.extend_from_slice(&start);
                push_whole(row, one.id);
                place.into_iter().chain([one.born]).for_each(|number| push_number(row, number));
                for column in &self.attributes[species] {
                    match column {
                        Some(position) => push_number(row, one.attributes[*position]),
                        None => row.push(b','),
                    }
                }
            })
        })
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.counts.flush()?;
        self.individuals.as_mut().map_or(Ok(()), Table::flush)
    }
}

/// The first two fields of a row.
fn moment(replicate: u64, time: f64) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(64);
    push_whole(&mut bytes, replicate);
    push_number(&mut bytes, time);
    bytes
}
