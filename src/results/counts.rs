//! `counts.csv` and `values.csv` of the population engine.

use natal_core::model::Model;
use natal_runtime::records::Layout;

use super::folder::Folder;
use super::table::{Table, fields, push_number, push_whole};
use crate::{Error, Recorded, Sex};

/// The tables of one run.
#[derive(Debug)]
pub struct Tables<'a> {
    folder: &'a Folder,
    counts: Table,
    /// Made when a hook first records something.
    values: Option<Table>,
    has_demes: bool,
    /// The sex, age and genotype fields of each row of one deme.
    labels: Vec<Vec<u8>>,
}

impl<'a> Tables<'a> {
    pub fn create(folder: &'a Folder, model: &Model) -> Result<Self, Error> {
        let [demes, sexes, ages, genotypes] = Layout::of(model).lengths;
        let axes = [
            ("sex", sexes.map(|_| Sex::BOTH.map(|sex| sex.name().to_owned()).to_vec())),
            ("age", ages.map(|ages| (0..ages).map(|age| age.to_string()).collect())),
            ("genotype", genotypes.map(|_| model.species.genotypes().to_vec())),
        ];
        let (mut columns, mut labels) = (vec!["replicate", "tick"], vec![Vec::new()]);
        columns.extend(demes.map(|_| "deme"));
        for (column, names) in axes.into_iter().filter_map(|(column, names)| Some((column, names?))) {
            let names: Vec<Vec<u8>> = names.iter().map(|name| fields([name.as_str()])).collect();
            labels =
                labels.iter().flat_map(|outer| names.iter().map(move |name| [&outer[..], name].concat())).collect();
            columns.push(column);
        }
        columns.push("count");
        Ok(Self {
            folder,
            counts: Table::create(folder.file("counts.csv"), &columns)?,
            values: None,
            has_demes: demes.is_some(),
            labels,
        })
    }

    pub fn write_counts(&mut self, replicate: u64, tick: u64, counts: &[f64]) -> Result<(), Error> {
        let mut start = Vec::new();
        for (deme, counts) in counts.chunks(self.labels.len()).enumerate() {
            start.clear();
            [replicate, tick]
                .into_iter()
                .chain(self.has_demes.then_some(deme as u64))
                .for_each(|number| push_whole(&mut start, number));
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

    pub fn write_values(&mut self, replicate: u64, values: &[Recorded]) -> Result<(), Error> {
        let table = match &mut self.values {
            Some(table) => table,
            none => none.insert(Table::create(
                self.folder.file("values.csv"),
                &["replicate", "tick", "deme", "name", "value"],
            )?),
        };
        for alike in values.chunk_by(|a, b| a.name == b.name) {
            let name = fields([alike[0].name]);
            for value in alike {
                table.row(|row| {
                    push_whole(row, replicate);
                    push_whole(row, value.tick);
                    match value.deme {
                        Some(deme) => push_whole(row, deme as u64),
                        None => row.push(b','),
                    }
                    row.extend_from_slice(&name);
                    push_number(row, value.value);
                })?;
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.counts.flush()?;
        self.values.as_mut().map_or(Ok(()), Table::flush)
    }
}
