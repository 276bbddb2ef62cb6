//! The cells of a delimited text file, however it was saved.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use super::numbers::{self, Marks};
use super::text::decode_table;
use super::{Checked, DataFile, Problem};

/// How many rows are looked at to tell the separator, and the usual width.
pub(super) const SAMPLE: usize = 200;
/// Splits nothing, for a file of one column.
pub(super) const NO_SEPARATOR: u8 = 0;

/// The rows that have anything in them, with each cell trimmed and empty cells at a row's end left out.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    path: PathBuf,
    pub(super) separator: u8,
    /// All cells, end to end.
    text: String,
    /// Where each cell starts in `text`, and where the last ends.
    cell_starts: Vec<usize>,
    /// The first cell of each row, and then the number of cells.
    row_starts: Vec<usize>,
    lines: Vec<usize>,
    /// For each row, its cells with the empty ones at its end.
    written_widths: Vec<usize>,
    /// The lines that have separators and nothing else.
    pub(super) blank_lines: Vec<usize>,
    /// What each column shows of the decimal mark, and what all do.
    marks: (Vec<Marks>, Marks),
}

impl Rows {
    pub fn read(file: &DataFile) -> Checked<Self> {
        Self::separated(file, None)
    }

    pub(super) fn separated(file: &DataFile, separator: Option<u8>) -> Checked<Self> {
        let mut text = decode_table(file)?;
        let declared = match text.lines().next().map(|line| line.trim_matches('"').as_bytes()) {
            Some([b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator]) => Some(*separator),
            _ => None,
        };
        if declared.is_some() {
            text.drain(..text.find('\n').unwrap_or(text.len()));
        }
        let mut rows = Self {
            path: file.path.clone(),
            separator: separator.or(declared).unwrap_or_else(|| likely_separator(&text)),
            text: String::with_capacity(text.len()),
            cell_starts: vec![0],
            row_starts: vec![0],
            lines: Vec::new(),
            written_widths: Vec::new(),
            blank_lines: Vec::new(),
            marks: Default::default(),
        };
        rows.split(&text)?;
        if rows.lines.is_empty() { Err(rows.problem("it is empty")) } else { Ok(rows) }
    }

    fn split(&mut self, text: &str) -> Checked<()> {
        let (mut reader, mut record) = (reader(text, self.separator), csv::StringRecord::new());
        while reader.read_record(&mut record).map_err(|error| self.problem(error))? {
            let (start, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let written = &text.as_bytes()[start..reader.position().byte() as usize];
            let line = line + written.iter().take_while(|&&byte| byte == b'\n').count();
            // The reader would take the rest of the file for one cell, and say nothing.
            if record.as_slice().contains('\n') && written.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
                return Err(self.problem_on_line(line, "a quotation mark is never closed; close it or remove it"));
            }
            let Some(last) = (0..record.len()).rfind(|&column| !tidy(&record[column]).is_empty()) else {
                self.blank_lines.extend((record.len() > 1).then_some(line));
                continue;
            };
            self.marks.0.resize(self.marks.0.len().max(last + 1), Marks::default());
            for (cell, marks) in record.iter().take(last + 1).map(tidy).zip(&mut self.marks.0) {
                self.text.extend(cell.chars().map(|c| if c == '\u{a0}' { ' ' } else { c }));
                self.cell_starts.push(self.text.len());
                *marks = marks.and(Marks::of(cell));
            }
            self.row_starts.push(self.cell_starts.len() - 1);
            self.lines.push(line);
            self.written_widths.push(record.len());
        }
        self.marks.1 = self.marks.0.iter().fold(Marks::default(), |all, marks| all.and(*marks));
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.lines.len()
    }

    /// Up to the row's last cell that is not empty.
    pub fn width(&self, row: usize) -> usize {
        self.row_starts[row + 1] - self.row_starts[row]
    }

    pub(crate) fn written_width(&self, row: usize) -> usize {
        self.written_widths[row]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.text(row, column))
    }

    pub fn text(&self, row: usize, column: usize) -> &str {
        let cell = self.row_starts[row] + column;
        if column < self.width(row) { &self.text[self.cell_starts[cell]..self.cell_starts[cell + 1]] } else { "" }
    }

    /// A cell's number, none if it is empty or says `NA`, or else what is wrong with it.
    pub fn number(&self, row: usize, column: usize) -> Result<Option<f64>, String> {
        let in_column = self.marks.0.get(column).copied().unwrap_or_default();
        numbers::read(self.text(row, column), [in_column, self.marks.1], self.separator == b';')
    }

    /// Whether a cell is a number, or says that one is missing.
    pub fn is_numeric(&self, row: usize, column: usize) -> bool {
        numbers::is_numeric(self.text(row, column))
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row]
    }

    pub fn problem(&self, message: impl Display) -> Problem {
        Problem::new(format!("{}: {message}", self.path.display()))
    }

    pub(crate) fn problem_on_line(&self, line: usize, message: impl Display) -> Problem {
        Problem::new(format!("{}, line {line}: {message}", self.path.display()))
    }

    pub(crate) fn problem_in_cell(&self, row: usize, column: impl Display, message: impl Display) -> Problem {
        Problem::new(format!("{}, line {}, column {column}: {message}", self.path.display(), self.lines[row]))
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// Without the spaces round it, nor the quotes that a space after the separator hides from the reader.
fn tidy(cell: &str) -> &str {
    let trimmed = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    let unquoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    unquoted.filter(|_| cell.starts_with(' ')).map_or(trimmed, str::trim)
}

/// The separator that splits most rows alike. Commas are also decimal marks, so they lose a tie.
fn likely_separator(text: &str) -> u8 {
    let score = |&separator: &u8| {
        let records = reader(text, separator).into_byte_records().take(SAMPLE).flatten();
        let widths: Vec<usize> = records.map(|record| record.len()).filter(|&width| width > 1).collect();
        widths.len() + commonest(widths.iter().copied()).1
    };
    [b'|', b',', b';', b'\t', NO_SEPARATOR].into_iter().max_by_key(score).unwrap_or(b',')
}

/// The commonest number, the largest if several are, and how often it comes.
pub(super) fn commonest(numbers: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut times = BTreeMap::new();
    numbers.for_each(|number| *times.entry(number).or_insert(0) += 1);
    times.into_iter().max_by_key(|&(_, times)| times).unwrap_or_default()
}
