//! Parts of rows. They are put into words once, ahead of the rows that repeat them.

use parquet::data_type::ByteArray;

use super::text;

/// One value of a row.
#[derive(Clone, Debug)]
pub enum Cell {
    Whole(u64),
    /// NaN is an empty cell.
    Number(f64),
    Text(ByteArray),
}

impl From<u64> for Cell {
    fn from(number: u64) -> Self {
        Self::Whole(number)
    }
}

impl From<usize> for Cell {
    fn from(number: usize) -> Self {
        Self::Whole(number as u64)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// Some neighbouring cells.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    pub(super) cells: Vec<Cell>,
    /// As CSV fields, each followed by a comma.
    pub(super) fields: Vec<u8>,
}

impl Cells {
    pub fn of(cell: impl Into<Cell>) -> Self {
        Self::default().and(cell)
    }

    pub fn and(mut self, cell: impl Into<Cell>) -> Self {
        self.push(cell);
        self
    }

    #[inline]
    pub fn push(&mut self, cell: impl Into<Cell>) -> &mut Self {
        let cell = cell.into();
        match &cell {
            Cell::Whole(number) => text::push_whole(&mut self.fields, *number),
            Cell::Number(number) => text::push_number(&mut self.fields, *number),
            Cell::Text(words) => text::push_text(&mut self.fields, words.data()),
        }
        self.cells.push(cell);
        self
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.cells.extend_from_slice(&other.cells);
        self.fields.extend_from_slice(&other.fields);
        self
    }

    pub fn clear(&mut self) -> &mut Self {
        self.cells.clear();
        self.fields.clear();
        self
    }
}
