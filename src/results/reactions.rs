//! The tables that grow with each record of the reaction-diffusion engine.

use natal_core::reactions::Model;
use natal_runtime::replicates::{Content, Message};

use super::folder::Folder;
use super::table::{Cells, Column, Kind, Table};
use super::writer::Records;
use crate::Error;

const MOMENT: [Column; 2] = [("replicate", Kind::Whole), ("time", Kind::Number)];
const CELL: [Column; 2] = [("row", Kind::Whole), ("col", Kind::Whole)];
const SPECIES: Column = ("species", Kind::Text);
/// An individual's id, row, column and birth come before its attributes.
const FIXED: usize = 4;

pub struct Tables<'a> {
    model: &'a Model,
    counts: Table,
    individuals: Option<Table>,
    species: Vec<Cells>,
    /// For each species, which of its attributes each column shows. Species share the column of a name.
    attributes: Vec<Vec<Option<usize>>>,
}

impl<'a> Tables<'a> {
    pub fn create(folder: &Folder, model: &'a Model) -> Result<Self, Error> {
        let cell: &[Column] = if model.records_cells() { &CELL } else { &[] };
        let counts = [&MOMENT, cell, &[SPECIES, ("count", Kind::Number)]].concat();
        let owned = || model.species.iter().map(|one| one.tracking.as_ref().map_or(&[][..], |pool| &pool.attributes));
        let mut named: Vec<Column> = Vec::new();
        for name in owned().flatten() {
            if !named.contains(&(name, Kind::Number)) {
                named.push((name, Kind::Number));
            }
        }
        let columns = [&MOMENT, &[SPECIES, ("id", Kind::Whole)], &CELL, &[("born", Kind::Number)][..], &named].concat();
        let table = |name, columns| Table::create(folder.table(name, model.spec.record.format), columns);
        Ok(Self {
            model,
            counts: table("counts", &counts)?,
            individuals: model.spec.record.individuals.then(|| table("individuals", &columns)).transpose()?,
            species: model.species.iter().map(|species| Cells::of(species.name.as_str())).collect(),
            attributes: owned()
                .map(|own| named.iter().map(|(name, _)| own.iter().position(|a| a == name)).collect())
                .collect(),
        })
    }

    fn write_counts(&mut self, moment: &Cells, counts: &[f64]) -> Result<(), Error> {
        let mut place = Cells::default();
        for (cell, counts) in counts.chunks(self.species.len()).enumerate() {
            if self.model.records_cells() {
                let [col, row] = self.model.grid.indexes(cell).map(u64::from);
                place.clear().push(row).push(col);
            }
            for (species, &count) in self.species.iter().zip(counts) {
                self.counts.row(&[moment, &place, species], &[count])?;
            }
        }
        Ok(())
    }

    fn write_individuals(&mut self, moment: &Cells, species: usize, rows: &[f64]) -> Result<(), Error> {
        let Some(table) = &mut self.individuals else { return Ok(()) };
        let (shown, mut numbers) = (&self.attributes[species], Vec::new());
        rows.chunks(FIXED + shown.iter().flatten().count()).try_for_each(|one| {
            numbers.clear();
            numbers.extend(&one[..FIXED]);
            numbers.extend(shown.iter().map(|position| position.map_or(f64::NAN, |position| one[FIXED + position])));
            table.row(&[moment, &self.species[species]], &numbers)
        })
    }
}

impl Records for Tables<'_> {
    fn write(&mut self, message: &Message) -> Result<(), Error> {
        let moment = Cells::of(message.replicate).and(message.time);
        match &message.content {
            Content::Record { counts, .. } => self.write_counts(&moment, counts),
            Content::Individuals(species, rows) => self.write_individuals(&moment, *species, rows),
            _ => Ok(()),
        }
    }

    fn tables(&mut self) -> Vec<&mut Table> {
        self.individuals.iter_mut().chain([&mut self.counts]).collect()
    }
}
