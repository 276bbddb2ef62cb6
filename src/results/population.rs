//! The tables that grow with each record of the population engine.

use natal_core::geography::Frame;
use natal_core::model::{Census, Model};
use natal_runtime::records::Layout;
use natal_runtime::replicates::{Content, Message};

use super::folder::Folder;
use super::table::{Cells, Column, Kind, Table};
use super::writer::Records;
use crate::{Error, Sex};

const MOMENT: [Column; 2] = [("replicate", Kind::Whole), ("tick", Kind::Whole)];

pub struct Tables<'a> {
    folder: &'a Folder,
    model: &'a Model,
    counts: Table,
    /// Only if some locus has more than one allele.
    frequencies: Option<Table>,
    /// Only if the scenario names groups of its own.
    groups: Option<Table>,
    /// Made when a hook first records something.
    values: Option<Table>,
    /// The sex, age and genotype of each row of one deme's counts.
    classes: Vec<Cells>,
    alleles: Vec<Cells>,
    group_names: Vec<Cells>,
    start: Start,
}

/// The cells with which rows start: the replicate, the tick and perhaps the deme.
struct Start {
    cells: Cells,
    sites: Vec<Cells>,
}

impl Start {
    fn at(&mut self, replicate: u64, tick: f64, deme: Option<usize>) -> &mut Cells {
        self.cells.clear().push(replicate).push(tick);
        if let Some(deme) = deme {
            self.cells.push(deme);
            self.sites.get(deme).map(|site| self.cells.append(site));
        }
        &mut self.cells
    }
}

/// The columns of a table, where `has_demes` says whether its rows are of one deme each.
fn columns<'a>(model: &Model, has_demes: bool, rest: &[Column<'a>]) -> Vec<Column<'a>> {
    let place = [("deme", Kind::Whole), ("site", Kind::Text)];
    [&MOMENT, &place[..if has_demes { 1 + usize::from(model.sites().is_some()) } else { 0 }], rest].concat()
}

impl<'a> Tables<'a> {
    pub fn create(folder: &'a Folder, model: &'a Model) -> Result<Self, Error> {
        let [demes, sexes, ages, genotypes] = Layout::of(model).lengths;
        let each = |names: &[String]| names.iter().map(|name| Cells::of(name.as_str())).collect::<Vec<_>>();
        let axes = [
            (("sex", Kind::Text), sexes.map(|_| Sex::BOTH.map(|sex| Cells::of(sex.name())).to_vec())),
            (("age", Kind::Whole), ages.map(|ages| (0..ages).map(Cells::of).collect())),
            (("genotype", Kind::Text), genotypes.map(|_| each(model.species.genotypes()))),
        ];
        let (mut kept, mut classes) = (Vec::new(), vec![Cells::default()]);
        for (column, names) in axes.into_iter().filter_map(|(column, names)| Some((column, names?))) {
            let joined = |outer: &Cells, name| std::mem::take(outer.clone().append(name));
            classes = classes.iter().flat_map(|outer| names.iter().map(|name| joined(outer, name))).collect();
            kept.push(column);
        }
        kept.push(("count", Kind::Number));

        let (census, record) = (&model.census, &model.spec.record);
        let table = |name, has_demes, rest: &[Column]| {
            Table::create(folder.table(name, record.format), &columns(model, has_demes, rest))
        };
        let frequencies =
            [("locus", Kind::Text), ("allele", Kind::Text), ("frequency", Kind::Number), ("carriers", Kind::Number)];
        let frequencies = (!census.alleles.is_empty()).then(|| table("frequencies", record.per_deme, &frequencies));
        let groups = (census.groups.len() > Census::BUILT_IN_GROUPS)
            .then(|| table("groups", record.per_deme, &[("group", Kind::Text), ("count", Kind::Number)]));
        write_sites(folder, model)?;
        Ok(Self {
            folder,
            model,
            counts: table("counts", demes.is_some(), &kept)?,
            frequencies: frequencies.transpose()?,
            groups: groups.transpose()?,
            values: None,
            classes,
            alleles: census.alleles.iter().map(|allele| Cells::of(&*allele.locus).and(&*allele.name)).collect(),
            group_names: census.group_names().map(Cells::of).collect(),
            start: Start { cells: Cells::default(), sites: each(model.sites().map_or(&[], |sites| sites.names())) },
        })
    }

    fn write_counts(&mut self, replicate: u64, tick: f64, counts: &[f64]) -> Result<(), Error> {
        let has_demes = Layout::of(self.model).lengths[0].is_some();
        for (deme, counts) in counts.chunks(self.classes.len()).enumerate() {
            let start = self.start.at(replicate, tick, has_demes.then_some(deme));
            self.classes
                .iter()
                .zip(counts)
                .try_for_each(|(class, &count)| self.counts.row(&[start, class], &[count]))?;
        }
        Ok(())
    }

    fn write_measures(&mut self, replicate: u64, tick: f64, deme: Option<usize>, all: &[f64]) -> Result<(), Error> {
        let start = self.start.at(replicate, tick, deme);
        let (counts, shares) = all.split_at(self.group_names.len());
        if let Some(table) = &mut self.groups {
            self.group_names.iter().zip(counts).try_for_each(|(name, &count)| table.row(&[start, name], &[count]))?;
        }
        if let Some(table) = &mut self.frequencies {
            let (frequencies, carriers) = shares.split_at(self.alleles.len());
            for (allele, name) in self.alleles.iter().enumerate() {
                table.row(&[start, name], &[frequencies[allele], carriers[allele]])?;
            }
        }
        Ok(())
    }

    fn write_values(&mut self, replicate: u64, names: &[String], rows: &[f64]) -> Result<(), Error> {
        let table = match &mut self.values {
            Some(table) => table,
            none => none.insert(Table::create(
                self.folder.table("values", self.model.spec.record.format),
                &columns(self.model, true, &[("name", Kind::Text), ("value", Kind::Number)]),
            )?),
        };
        let names: Vec<Cells> = names.iter().map(|name| Cells::of(name.as_str())).collect();
        let nowhere = Cells::of(f64::NAN);
        let nowhere = if self.model.sites().is_some() { nowhere.and(f64::NAN) } else { nowhere };
        for &[tick, deme, name, value] in rows.as_chunks().0 {
            let start = self.start.at(replicate, tick, (!deme.is_nan()).then_some(deme as usize));
            if deme.is_nan() {
                start.append(&nowhere);
            }
            table.row(&[start, &names[name as usize]], &[value])?;
        }
        Ok(())
    }
}

impl Records for Tables<'_> {
    fn write(&mut self, &Message { replicate, time, ref content }: &Message) -> Result<(), Error> {
        match content {
            Content::Record { counts, measures, by_deme } => {
                self.write_counts(replicate, time, counts)?;
                if by_deme.is_empty() {
                    return self.write_measures(replicate, time, None, measures);
                }
                let mut demes = by_deme.chunks(measures.len()).enumerate();
                demes.try_for_each(|(deme, measures)| self.write_measures(replicate, time, Some(deme), measures))
            }
            Content::Values { names, rows } => self.write_values(replicate, names, rows),
            _ => Ok(()),
        }
    }

    fn tables(&mut self) -> Vec<&mut Table> {
        let optional = [&mut self.frequencies, &mut self.groups, &mut self.values];
        optional.into_iter().flatten().chain([&mut self.counts]).collect()
    }
}

/// `demes.csv`
fn write_sites(folder: &Folder, model: &Model) -> Result<(), Error> {
    let Some(sites) = model.sites() else { return Ok(()) };
    let axes: &[&str] = match sites.frame() {
        Some(Frame::Geographic) => &["longitude", "latitude"],
        Some(Frame::Plane(_)) => &["x", "y"],
        None => &[],
    };
    let mut table = Table::create_csv(folder.file("demes.csv"), &[&["deme", "site"], axes].concat())?;
    for (deme, name) in sites.names().iter().enumerate() {
        let place = sites.coordinates().get(deme).map_or(&[][..], |place| &place[..axes.len()]);
        table.row(&[&Cells::of(deme).and(name.as_str())], place)?;
    }
    table.close()
}
