//! Tables that are written as results come, as CSV or Parquet.

mod cells;
mod columnar;
mod text;

use std::fs::File;
use std::path::PathBuf;

pub use cells::{Cell, Cells};

use crate::Error;

/// What a column holds. Only Parquet keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Whole,
    Number,
    Text,
}

/// A name and a kind.
pub type Column<'a> = (&'a str, Kind);

/// A file of rows, in the format that its extension says.
pub struct Table {
    path: PathBuf,
    writer: Writer,
}

enum Writer {
    Csv(text::Writer),
    Parquet(Box<columnar::Writer>),
}

impl Table {
    pub fn create(path: PathBuf, columns: &[Column]) -> Result<Self, Error> {
        // Writing through a link would change a copy that the user has kept.
        _ = std::fs::remove_file(&path);
        let writer = File::create(&path).and_then(|file| match path.extension().is_some_and(|end| end == "parquet") {
            true => columnar::Writer::new(file, columns).map(Box::new).map(Writer::Parquet),
            false => text::Writer::new(file, columns).map(Writer::Csv),
        });
        Ok(Self { writer: writer.map_err(|cause| Error::io("write", &path, cause))?, path })
    }

    /// One that is always CSV, whose columns need no kinds.
    pub fn create_csv(path: PathBuf, columns: &[impl AsRef<str>]) -> Result<Self, Error> {
        Self::create(path, &columns.iter().map(|name| (name.as_ref(), Kind::Text)).collect::<Vec<_>>())
    }

    /// Adds a row: the cells of each part, and then the numbers, among which NaN is an empty cell.
    #[inline]
    pub fn row(&mut self, parts: &[&Cells], numbers: &[f64]) -> Result<(), Error> {
        let written = match &mut self.writer {
            Writer::Csv(writer) => writer.row(parts, numbers),
            Writer::Parquet(writer) => writer.row(parts, numbers),
        };
        written.map_err(|cause| Error::io("write", &self.path, cause))
    }

    /// Lets a reader see the rows so far, if the format allows it.
    pub fn flush(&mut self) -> Result<(), Error> {
        let Writer::Csv(writer) = &mut self.writer else { return Ok(()) };
        writer.flush().map_err(|cause| Error::io("write", &self.path, cause))
    }

    /// Ends the file. No row may follow.
    pub fn close(&mut self) -> Result<(), Error> {
        let written = match &mut self.writer {
            Writer::Csv(writer) => writer.flush(),
            Writer::Parquet(writer) => writer.close(),
        };
        written.map_err(|cause| Error::io("write", &self.path, cause))
    }
}
