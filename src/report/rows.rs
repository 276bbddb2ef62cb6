//! Reads a table of results row by row. Every fault is told with its file and line.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Take};
use std::path::{Path, PathBuf};

use csv::ByteRecord;

use crate::Error;
use crate::results::format::{damaged, unreadable};

/// How far from its end a file's last whole row is sought.
const LONGEST_ROW: u64 = 1 << 16;
/// The most characters of a bad field that a message quotes.
const MOST_QUOTED: usize = 40;

/// Whether the program that wrote a table came to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writing {
    Finished,
    /// The file may stop anywhere, even within a number.
    Cut,
}

pub struct Rows {
    path: PathBuf,
    reader: csv::Reader<Take<File>>,
    columns: Vec<String>,
    row: ByteRecord,
}

impl Rows {
    /// `None` if there is no such table.
    pub fn open(folder: &Path, name: &str, writing: Writing) -> Result<Option<Self>, Error> {
        let path = folder.join(name);
        let mut file = match File::open(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            file => file.map_err(|cause| unreadable(&path, cause))?,
        };
        let length = match writing {
            Writing::Finished => u64::MAX,
            Writing::Cut => end_of_whole_rows(&mut file).map_err(|cause| unreadable(&path, cause))?,
        };
        if length == 0 {
            return Ok(None);
        }
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder.has_headers(false).flexible(true).buffer_capacity(1 << 16).from_reader(file.take(length));
        let mut rows = Self { path, reader, columns: Vec::new(), row: ByteRecord::new() };
        if !rows.read()? {
            return Err(rows.fault("the file is empty"));
        }
        rows.columns = (0..rows.row.len()).map(|at| rows.text(at).map(str::to_owned)).collect::<Result<_, _>>()?;
        Ok(Some(rows))
    }

    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    /// The places of columns that must be there.
    pub fn require<const N: usize>(&self, names: [&str; N]) -> Result<[usize; N], Error> {
        let mut places = [0; N];
        for (place, name) in places.iter_mut().zip(names) {
            *place = self.find(name).ok_or_else(|| damaged(&self.path, 1, format!("there is no column `{name}`")))?;
        }
        Ok(places)
    }

    fn read(&mut self) -> Result<bool, Error> {
        self.reader.read_byte_record(&mut self.row).map_err(|cause| unreadable(&self.path, cause))
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let has_row = self.read()?;
        if has_row && self.row.len() != self.columns.len() {
            let (found, wanted) = (self.row.len(), self.columns.len());
            return Err(self.fault(format_args!("the header has {wanted} fields, but this row has {found}")));
        }
        Ok(has_row)
    }

    /// An error at the present row.
    pub fn fault(&self, fault: impl Display) -> Error {
        let start = self.row.position().map_or(1, csv::Position::line);
        // After a carriage return the reader stops short of the line feed, and counts it with the next row.
        let lag = self.row.position().is_some_and(|at| self.starts_with_line_feed(at.byte()));
        damaged(&self.path, start + u64::from(lag), fault)
    }

    fn starts_with_line_feed(&self, offset: u64) -> bool {
        let mut byte = [0];
        let read = File::open(&self.path)
            .and_then(|mut file| file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut byte)));
        read.is_ok() && byte == *b"\n"
    }

    /// An error about one field of the present row.
    #[cold]
    pub fn refuse(&self, column: usize, wanted: &str) -> Error {
        let found: String = String::from_utf8_lossy(self.bytes(column)).chars().take(MOST_QUOTED).collect();
        self.fault(format_args!("`{}` is {found:?}, which is not {wanted}", self.columns[column]))
    }

    #[inline]
    pub fn bytes(&self, column: usize) -> &[u8] {
        &self.row[column]
    }

    /// A field as text, without the quote that keeps a spreadsheet from taking it for a formula.
    pub fn text(&self, column: usize) -> Result<&str, Error> {
        let text = str::from_utf8(self.bytes(column)).map_err(|_| self.fault("the text is not UTF-8"))?;
        Ok(text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r'])).unwrap_or(text))
    }

    /// A finite number, and the digits that it was written with.
    #[inline]
    pub fn digits(&self, column: usize) -> Result<(f64, &str), Error> {
        let text = str::from_utf8(self.bytes(column)).unwrap_or_default();
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok((number, text)),
            _ => Err(self.refuse(column, "a number")),
        }
    }

    pub fn number(&self, column: usize) -> Result<f64, Error> {
        self.digits(column).map(|(number, _)| number)
    }

    /// A number, or `None` for an empty field.
    pub fn optional(&self, column: usize) -> Result<Option<f64>, Error> {
        if self.bytes(column).is_empty() { Ok(None) } else { self.number(column).map(Some) }
    }

    #[inline]
    pub fn whole(&self, column: usize) -> Result<u64, Error> {
        let bytes = self.bytes(column);
        let push = |sum: u64, byte: &u8| sum.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into());
        let number = bytes.iter().try_fold(0, push).filter(|_| !bytes.is_empty());
        number.ok_or_else(|| self.refuse(column, "a whole number"))
    }
}

fn end_of_whole_rows(file: &mut File) -> io::Result<u64> {
    let start = file.seek(SeekFrom::End(0))?.saturating_sub(LONGEST_ROW);
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(LONGEST_ROW).read_to_end(&mut tail)?;
    file.rewind()?;
    Ok(start + tail.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at as u64 + 1))
}
