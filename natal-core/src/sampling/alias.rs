use super::coin::binary_places;

/// Walker's alias table, read with one random word: its top picks a column and the rest a side.
#[derive(Clone, Debug, Default)]
pub(super) struct Alias {
    columns: Vec<Column>,
    heights: Vec<f64>,
    /// Short columns stack up from the front and tall ones from the back.
    pending: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Column {
    own_below: u64,
    /// The alias, then the column's own label.
    labels: [u32; 2],
}

impl Alias {
    pub fn with_capacity(outcomes: usize) -> Self {
        Self {
            columns: Vec::with_capacity(outcomes),
            heights: Vec::with_capacity(outcomes),
            pending: Vec::with_capacity(outcomes),
        }
    }

    /// Vose's construction, from labels with shares that sum to 1.
    pub fn rebuild(&mut self, outcomes: impl ExactSizeIterator<Item = (u32, f64)>) {
        let count = outcomes.len();
        self.columns.clear();
        self.heights.clear();
        self.pending.resize(count, 0);
        let (mut short, mut tall) = (0, count);
        for (index, (label, share)) in outcomes.enumerate() {
            let height = share * count as f64;
            self.columns.push(Column { own_below: u64::MAX, labels: [label; 2] });
            self.heights.push(height);
            self.pending[short] = index as u32;
            self.pending[tall - 1] = index as u32;
            short += usize::from(height < 1.0);
            tall -= usize::from(height >= 1.0);
        }
        while short > 0 && tall < count {
            let (low, high) = (self.pending[short - 1] as usize, self.pending[tall] as usize);
            self.columns[low].own_below = binary_places(self.heights[low]);
            self.columns[low].labels[0] = self.columns[high].labels[1];
            self.heights[high] -= 1.0 - self.heights[low];
            let became_short = self.heights[high] < 1.0;
            self.pending[short - 1] = high as u32;
            short -= usize::from(!became_short);
            tall += usize::from(became_short);
        }
    }

    /// For each column, the word below which it gives its own label, and its alias.
    pub fn columns(&self) -> impl Iterator<Item = (u64, u32)> {
        self.columns.iter().map(|column| (column.own_below, column.labels[0]))
    }

    /// What turns a random word into a label. It holds the table's address itself, so a loop need not read that again.
    #[inline(always)]
    pub fn reader(&self) -> impl Fn(u64) -> u32 {
        let columns = &self.columns[..];
        #[inline(always)]
        move |word| {
            let scaled = u128::from(word) * columns.len() as u128;
            let column = &columns[(scaled >> 64) as usize];
            column.labels[usize::from((scaled as u64) < column.own_below)]
        }
    }
}
