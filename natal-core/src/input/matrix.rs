//! Tables of numbers that need no header: a raster, or the shares of migrants between all pairs of demes.

use super::rows::Rows;
use super::{Checked, DataFile, Problem};

/// A block of numbers, perhaps with titles above it and labels along its top and its left side.
#[derive(Debug)]
pub(crate) struct Matrix {
    rows: Rows,
    /// The position among `rows` of the first with numbers.
    first: usize,
    header: Option<usize>,
    has_labels: bool,
}

impl Matrix {
    /// `height` and `width` are those expected, if any are. They tell labels that are numbers from the rest.
    pub fn read(file: &DataFile, height: Option<usize>, width: Option<usize>) -> Checked<Self> {
        let rows = Rows::read(file)?;
        let widest = (0..rows.count()).map(|row| rows.width(row)).max().unwrap_or(0);
        let has_numbers = |row: usize| {
            let mut filled = (0..rows.width(row)).filter(|&column| !rows.text(row, column).is_empty()).peekable();
            let is_label_alone = rows.width(row) == 1 && !rows.is_numeric(row, 0);
            filled.peek().is_some()
                && !is_label_alone
                && filled.all(|column| column == 0 || rows.is_numeric(row, column))
        };
        // A row that has one bad cell is not a header, and must be refused.
        let is_mostly_numbers = |row: usize| {
            let numbers = (0..rows.width(row)).filter(|&at| !rows.text(row, at).is_empty() && rows.is_numeric(row, at));
            rows.width(row) == widest && 2 * numbers.count() >= widest
        };
        let mut first = (0..rows.count())
            .find(|&row| has_numbers(row) || is_mostly_numbers(row))
            .ok_or_else(|| rows.problem("it has no rows of numbers; separate them by commas, semicolons or tabs"))?;
        let is_run = |cells: &mut dyn Iterator<Item = &str>| {
            let numbers: Vec<Option<usize>> = cells.map(|cell| cell.parse().ok()).collect();
            [0, 1].into_iter().any(|start| numbers.iter().copied().eq((start..start + numbers.len()).map(Some)))
        };
        let labels_are_run = |first: usize| is_run(&mut (first..rows.count()).map(|row| rows.text(row, 0)));
        let is_numbered = widest > 2 && is_run(&mut rows.cells(first).skip(1));
        let has_corner = rows.text(first, 0).is_empty() || !rows.is_numeric(first, 0);
        let labels_are_even = |first: usize| is_even((first..rows.count()).map(|row| rows.number(row, 0)));
        let top_is_even = is_even((1..rows.width(first)).map(|column| rows.number(first, column)));
        let is_header = match height {
            Some(height) => rows.count() - first == height + 1 && (has_corner || is_run(&mut rows.cells(first))),
            None if is_numbered && has_corner && labels_are_run(first + 1) => true,
            None if has_corner && top_is_even && labels_are_even(first + 1) => {
                let advice = "give `space.rows`, which counts only the rows of cells";
                let message = format!("this row and the first column may be coordinates; {advice}");
                return Err(rows.problem_on_line(rows.line(first), message));
            }
            None if is_numbered && is_run(&mut rows.cells(first)) => {
                let advice = "remove it if it is a header, or give `space.rows`";
                return Err(
                    rows.problem_on_line(rows.line(first), format!("this row may number the columns; {advice}"))
                );
            }
            None => false,
        };
        first += usize::from(is_header);
        let header = first.checked_sub(1).filter(|&row| rows.width(row) > 1 && rows.width(row) + 1 >= widest);
        let has_labels = (first..rows.count()).all(|row| !rows.is_numeric(row, 0))
            || header.is_some_and(|header| match width {
                Some(width) => widest == width + 1,
                None => {
                    (rows.text(header, 0).is_empty() || is_header) && (labels_are_run(first) || labels_are_even(first))
                }
            });
        Ok(Self { rows, first, header, has_labels })
    }

    pub fn height(&self) -> usize {
        self.rows.count() - self.first
    }

    /// Up to a row's last cell that is not empty.
    pub(crate) fn filled_width(&self, row: usize) -> usize {
        self.rows.width(self.first + row).saturating_sub(usize::from(self.has_labels))
    }

    /// With the empty cells that end a row.
    pub(crate) fn written_width(&self, row: usize) -> usize {
        self.rows.written_width(self.first + row).saturating_sub(usize::from(self.has_labels))
    }

    /// The lines below the titles that have separators and nothing else.
    pub(crate) fn blank_lines(&self) -> Vec<usize> {
        let above = self.first.checked_sub(1).map_or(0, |row| self.rows.line(row));
        self.rows.blank_lines.iter().copied().filter(|&line| line > above).collect()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows.line(self.first + row)
    }

    pub(crate) fn row_labels(&self) -> Option<Vec<&str>> {
        self.has_labels.then(|| (self.first..self.rows.count()).map(|row| self.rows.text(row, 0)).collect())
    }

    /// Whether the header has this name, in any case.
    pub(crate) fn has_column(&self, name: &str) -> bool {
        self.header.is_some_and(|header| self.rows.cells(header).any(|cell| cell.eq_ignore_ascii_case(name)))
    }

    /// The last `width` cells of the header.
    pub(crate) fn column_labels(&self, width: usize) -> Option<Vec<&str>> {
        let header = self.header.filter(|&header| self.rows.width(header) >= width)?;
        Some(self.rows.cells(header).skip(self.rows.width(header) - width).collect())
    }

    pub(crate) fn is_empty_at(&self, row: usize, column: usize) -> bool {
        self.rows.text(self.first + row, column + usize::from(self.has_labels)).is_empty()
    }

    pub fn number(&self, row: usize, column: usize) -> Checked<Option<f64>> {
        let number = self.rows.number(self.first + row, column + usize::from(self.has_labels));
        number.map_err(|why| self.cell_problem(row, column, &why))
    }

    pub fn problem(&self, message: &str) -> Problem {
        self.rows.problem(message)
    }

    pub(crate) fn line_problem(&self, line: usize, message: &str) -> Problem {
        self.rows.problem_on_line(line, message)
    }

    pub fn cell_problem(&self, row: usize, column: usize, message: &str) -> Problem {
        self.rows.problem_in_cell(self.first + row, column + usize::from(self.has_labels) + 1, message)
    }
}

/// Whether there are two or more numbers in equal steps, as the coordinates of cells are to within their rounding.
fn is_even(cells: impl Iterator<Item = Result<Option<f64>, String>>) -> bool {
    let Some(numbers) = cells.map(|cell| cell.ok().flatten()).collect::<Option<Vec<f64>>>() else { return false };
    let [first, second, ..] = numbers[..] else { return false };
    let step = second - first;
    numbers.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < 0.1 * step.abs())
}
