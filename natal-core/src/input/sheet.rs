//! A table with a header, as people save them.

use std::collections::HashMap;
use std::fmt::Display;

use super::numbers::shortened;
use super::rows::{NO_SEPARATOR, Rows, SAMPLE, commonest};
use super::{Checked, DataFile, Problem, suggest};

/// A table with a header. Its separator, encoding and decimal mark are found out, and titles above the header, empty rows
/// and empty columns are passed over. Rows count from 0 below the header.
#[derive(Clone, Debug)]
pub struct Sheet {
    rows: Rows,
    /// The position among `rows` of the first below the header.
    first: usize,
    headers: Vec<String>,
    /// Where each column is in the file.
    positions: Vec<usize>,
}

impl Sheet {
    /// Reads a table whose header is the first row that is as full as most are.
    pub fn read(file: &DataFile) -> Checked<Self> {
        Self::with_any_of(file, &[])
    }

    /// Reads a table whose header is the first row with one of these `names`, or else as [`Self::read`] does.
    pub fn with_any_of(file: &DataFile, names: &[&str]) -> Checked<Self> {
        let mut rows = Rows::read(file)?;
        let mut header = header_of(&rows, names);
        let is_numbers = |rows: &Rows, row: usize| (0..rows.width(row)).all(|column| rows.is_numeric(row, column));
        if rows.separator == b',' && header > 0 && is_numbers(&rows, header) {
            // The commas were the decimal marks of a single column.
            rows = Rows::separated(file, Some(NO_SEPARATOR))?;
            header = header_of(&rows, names);
        }
        if is_numbers(&rows, header) {
            return Err(
                rows.problem_on_line(rows.line(header), "expected a header that names the columns, found numbers")
            );
        }
        let mut sheet = Self { rows, first: header + 1, headers: Vec::new(), positions: Vec::new() };
        sheet.name_columns()?;
        if sheet.rows() == 0 { Err(sheet.problem("it has no rows below its header")) } else { Ok(sheet) }
    }

    fn name_columns(&mut self) -> Checked<()> {
        let (rows, header) = (&self.rows, self.first - 1);
        let mut seen = HashMap::new();
        for (position, name) in rows.cells(header).map(uncommented).enumerate().filter(|(_, name)| !name.is_empty()) {
            if let Some(earlier) = seen.insert(name.to_lowercase(), position) {
                let (name, earlier, position) = (shortened(name), earlier + 1, position + 1);
                let message = format!("columns {earlier} and {position} are both `{name}`; rename or remove one");
                return Err(rows.problem_on_line(rows.line(header), message));
            }
            self.headers.push(name.to_owned());
            self.positions.push(position);
        }
        for row in self.first..rows.count() {
            // R and pandas number the rows in a first column that has no name.
            let is_stray = |&(position, cell): &(usize, &str)| {
                position > 0 && !cell.is_empty() && rows.text(header, position).is_empty()
            };
            if let Some((position, cell)) = rows.cells(row).enumerate().find(is_stray) {
                let advice = "name the column, or put quotes round a cell that holds the separator";
                let message = format!("`{}` is under no header; {advice}", shortened(cell));
                return Err(rows.problem_in_cell(row, position + 1, message));
            }
        }
        Ok(())
    }

    /// The columns' names, as written.
    pub fn headers(&self) -> &[String] {
        &self.headers
    }

    /// How many rows there are below the header: 1 or more.
    pub fn rows(&self) -> usize {
        self.rows.count() - self.first
    }

    /// The column of this name, in any case and with spaces or hyphens for underscores.
    pub fn find(&self, name: &str) -> Option<usize> {
        let exact = self.headers.iter().position(|header| header == name);
        exact.or_else(|| self.headers.iter().position(|header| same_name(header, name)))
    }

    /// Like [`Self::find`], for a column that must be there.
    pub fn column(&self, name: &str) -> Checked<usize> {
        let headers = self.headers.iter().map(String::as_str);
        self.find(name).ok_or_else(|| self.header_problem(suggest::unknown("column", name, headers)))
    }

    /// The column that has one of several names for the same thing. Two such columns are an error.
    pub(crate) fn find_any(&self, names: &[&str]) -> Checked<Option<usize>> {
        let mut found = names.iter().filter_map(|name| self.find(name));
        match (found.next(), found.next()) {
            (Some(one), Some(other)) => Err(self.header_problem(format_args!(
                "the columns `{}` and `{}` mean the same; rename or remove one",
                self.headers[one], self.headers[other]
            ))),
            (only, _) => Ok(only),
        }
    }

    /// A cell, without the spaces round it.
    pub fn text(&self, row: usize, column: usize) -> &str {
        self.rows.text(self.first + row, self.positions[column])
    }

    /// Whether a cell is written as a number, or is missing. Reading it can still fail, as when it is ambiguous.
    pub fn is_numeric(&self, row: usize, column: usize) -> bool {
        self.rows.is_numeric(self.first + row, self.positions[column])
    }

    /// A cell's number, which is finite, or none if it is empty or says `NA`.
    pub fn optional_number(&self, row: usize, column: usize) -> Checked<Option<f64>> {
        self.rows.number(self.first + row, self.positions[column]).map_err(|why| self.cell_problem(row, column, why))
    }

    /// A cell's number, which must be there.
    pub fn number(&self, row: usize, column: usize) -> Checked<f64> {
        self.optional_number(row, column)?.ok_or_else(|| self.cell_problem(row, column, "a number is missing here"))
    }

    /// The line of the file on which a row starts, from 1.
    pub fn line(&self, row: usize) -> usize {
        self.rows.line(self.first + row)
    }

    /// A problem that names the file.
    pub fn problem(&self, message: impl Display) -> Problem {
        self.rows.problem(message)
    }

    /// A problem that names the file and the header's line.
    pub(crate) fn header_problem(&self, message: impl Display) -> Problem {
        self.rows.problem_on_line(self.rows.line(self.first - 1), message)
    }

    /// A problem that names the file and a row's line.
    pub(crate) fn row_problem(&self, row: usize, message: impl Display) -> Problem {
        self.rows.problem_on_line(self.line(row), message)
    }

    /// A problem that names the file, the line and the column.
    pub fn cell_problem(&self, row: usize, column: usize, message: impl Display) -> Problem {
        self.rows.problem_in_cell(self.first + row, format_args!("`{}`", self.headers[column]), message)
    }
}

/// Whether two headers differ only in case, or in hyphens and spaces for underscores.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    suggest::same_keyword(&a.to_lowercase(), &b.to_lowercase())
}

/// NumPy writes its header as a comment.
fn uncommented(name: &str) -> &str {
    name.strip_prefix("# ").unwrap_or(name)
}

fn header_of(rows: &Rows, names: &[&str]) -> usize {
    let sample = || 0..rows.count().min(SAMPLE);
    let filled = |row: usize| rows.cells(row).filter(|cell| !cell.is_empty()).count();
    let usual = commonest(sample().map(filled)).0;
    let is_named = |&row: &usize| {
        filled(row) >= usual.min(2)
            && rows.cells(row).any(|cell| names.iter().any(|name| same_name(uncommented(cell), name)))
    };
    let is_full = |row: usize| filled(row) + usize::from(usual > 1 && rows.text(row, 0).is_empty()) >= usual;
    // A comment or a title can be as full as the header, but then more words stand between it and the numbers.
    let has_number =
        |row: usize| (0..rows.width(row)).any(|at| !rows.text(row, at).is_empty() && rows.is_numeric(row, at));
    let is_title = |row: usize| {
        let words_below = (row + 1..rows.count()).take_while(|&below| !has_number(below)).count();
        let is_remark = rows.text(row, 0).starts_with('#') || (usual == 1 && rows.text(row, 0).contains(' '));
        is_remark && words_below > 0 && row + 1 + words_below < rows.count()
    };
    sample().find(is_named).or_else(|| sample().find(|&row| is_full(row) && !is_title(row))).unwrap_or(0)
}
