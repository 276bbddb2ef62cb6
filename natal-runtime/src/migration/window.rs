use std::ops::Range;

use natal_core::geography::Grid;

/// Room past the last row, into which the stencil's last block may add zeros.
pub(super) const SLACK: usize = 32;

/// Arrivals in one band of rows and a margin around it, as `[row, column, class]`. Between uses it is all zeros.
#[derive(Debug, Default)]
pub(super) struct Window {
    pub numbers: Vec<f64>,
    /// The columns, margins included.
    pub width: usize,
    pub classes: usize,
    /// The rows and the columns of the margin on each side.
    pub margin: (usize, usize),
    /// For each row, the columns that may have arrivals.
    touched: Vec<Range<usize>>,
}

impl Window {
    pub(crate) fn reshape(&mut self, rows: usize, cols: usize, margin: (usize, usize), classes: usize) {
        (self.width, self.classes, self.margin) = (cols + 2 * margin.1, classes, margin);
        let rows = rows + 2 * margin.0;
        self.numbers.resize(self.numbers.len().max(rows * self.width * classes + SLACK), 0.0);
        self.touched.resize(self.touched.len().max(rows), 0..0);
    }

    /// Makes sure that this many numbers follow any in the window.
    pub(crate) fn reserve_beyond(&mut self, numbers: usize) {
        self.numbers.resize(self.numbers.len().max(self.touched.len() * self.width * self.classes + numbers), 0.0);
    }

    /// The cell of an offset, counted from the top left corner of all that a source can reach. For a source at `(row, col)`
    /// of the band that corner is the window's own `(row, col)`.
    #[inline(always)]
    pub fn label(width: usize, margin: (usize, usize), down: isize, right: isize) -> usize {
        margin.0.wrapping_add_signed(down) * width + margin.1.wrapping_add_signed(right)
    }

    /// Notes that these sources in one row of the band have sent migrants.
    pub fn touch(&mut self, row: usize, sources: &Range<usize>) {
        let (start, end) = (sources.start, sources.end + 2 * self.margin.1);
        for touched in &mut self.touched[row..=row + 2 * self.margin.0] {
            *touched =
                if touched.start == touched.end { start..end } else { touched.start.min(start)..touched.end.max(end) };
        }
    }

    /// Gives `take` the first grid column and the arrivals of a finished row, and empties the row. The margins wrap
    /// round, or are dropped: nobody was taken from a source for them.
    #[inline(always)]
    pub(crate) fn drain_row(&mut self, row: usize, grid: Grid, take: impl FnOnce(usize, &[f64])) {
        let (touched, classes, margin) = (std::mem::take(&mut self.touched[row]), self.classes, self.margin.1);
        let numbers = &mut self.numbers[row * self.width * classes..][..self.width * classes];
        let mut inside = touched.start.max(margin)..touched.end.min(margin + grid.cols);
        if grid.wrap && inside != touched && !touched.is_empty() {
            let outside = (0..margin).map(|col| (col, col + grid.cols));
            for (from, to) in outside.chain((0..margin).map(|col| (margin + grid.cols + col, margin + col))) {
                (0..classes).for_each(|class| {
                    numbers[to * classes + class] += std::mem::take(&mut numbers[from * classes + class])
                });
            }
            inside = margin..margin + grid.cols;
        }
        if inside.is_empty() {
            return take(0, &[]);
        }
        take(inside.start - margin, &numbers[inside.start * classes..inside.end * classes]);
        numbers[touched.start.min(inside.start) * classes..touched.end.max(inside.end) * classes].fill(0.0);
    }
}
