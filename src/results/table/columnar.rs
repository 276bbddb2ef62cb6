//! Parquet. Row groups have a fixed size, so the bytes do not depend on how the rows arrived.

use std::fs::File;
use std::io;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::{Cell, Cells, Column, Kind};

const GROUP_ROWS: usize = 1 << 17;

pub struct Writer {
    file: SerializedFileWriter<File>,
    columns: Vec<Waiting>,
}

/// One column of the group that is being filled.
struct Waiting {
    values: Values,
    /// For each row, 1 if it has a value and 0 if it is empty.
    levels: Vec<i16>,
}

enum Values {
    Whole(Vec<i64>),
    Number(Vec<f64>),
    Text(Vec<ByteArray>),
}

impl Writer {
    pub fn new(file: File, columns: &[Column]) -> io::Result<Self> {
        let field = |&(name, kind): &Column| {
            let builder = match kind {
                Kind::Whole => Type::primitive_type_builder(name, Physical::INT64),
                Kind::Number => Type::primitive_type_builder(name, Physical::DOUBLE),
                Kind::Text => Type::primitive_type_builder(name, Physical::BYTE_ARRAY)
                    .with_logical_type(Some(LogicalType::String)),
            };
            builder.with_repetition(Repetition::OPTIONAL).build().map(Arc::new)
        };
        let fields = columns.iter().map(field).collect::<Result<_, _>>().map_err(plain)?;
        let schema = Type::group_type_builder("schema").with_fields(fields).build().map_err(plain)?;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .build();
        let waiting = |(_, kind): &Column| Waiting {
            values: match kind {
                Kind::Whole => Values::Whole(Vec::new()),
                Kind::Number => Values::Number(Vec::new()),
                Kind::Text => Values::Text(Vec::new()),
            },
            levels: Vec::new(),
        };
        let file = SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties)).map_err(plain)?;
        Ok(Self { file, columns: columns.iter().map(waiting).collect() })
    }

    pub fn row(&mut self, parts: &[&Cells], numbers: &[f64]) -> io::Result<()> {
        let mut columns = self.columns.iter_mut();
        parts.iter().flat_map(|part| &part.cells).zip(&mut columns).for_each(|(cell, column)| column.push(cell));
        numbers.iter().zip(columns).for_each(|(&number, column)| column.push(&Cell::Number(number)));
        if self.columns[0].levels.len() >= GROUP_ROWS { self.write_group().map_err(plain) } else { Ok(()) }
    }

    pub fn close(&mut self) -> io::Result<()> {
        if !self.columns[0].levels.is_empty() {
            self.write_group().map_err(plain)?;
        }
        self.file.finish().map(drop).map_err(plain)
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let mut group = self.file.next_row_group()?;
        for Waiting { values, levels } in &mut self.columns {
            let mut column = group.next_column()?.expect("the schema was made from these columns");
            let levels = Some(&std::mem::take(levels)[..]);
            match values {
                Values::Whole(all) => column.typed::<Int64Type>().write_batch(all.drain(..).as_slice(), levels, None),
                Values::Number(all) => column.typed::<DoubleType>().write_batch(all.drain(..).as_slice(), levels, None),
                Values::Text(all) => {
                    column.typed::<ByteArrayType>().write_batch(all.drain(..).as_slice(), levels, None)
                }
            }?;
            column.close()?;
        }
        group.close().map(drop)
    }
}

impl Waiting {
    fn push(&mut self, cell: &Cell) {
        match (&mut self.values, cell) {
            (_, Cell::Number(number)) if number.is_nan() => return self.levels.push(0),
            (Values::Whole(all), &Cell::Whole(number)) => all.push(number as i64),
            (Values::Whole(all), &Cell::Number(number)) => all.push(number as i64),
            (Values::Number(all), &Cell::Number(number)) => all.push(number),
            (Values::Text(all), Cell::Text(text)) => all.push(text.clone()),
            _ => unreachable!("each table fills its columns with their own kind"),
        }
        self.levels.push(1);
    }
}

/// A full disk should read as it does for any other file.
fn plain(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => io::Error::other(cause),
        other => io::Error::other(other),
    }
}
