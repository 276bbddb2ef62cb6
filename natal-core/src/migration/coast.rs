use super::{KernelBank, Offset};
use crate::input::IndexSet;

/// The edge of the habitable cells, which acts on migrants as the edge of the grid does. It takes one number for each cell.
#[derive(Clone, Debug)]
pub struct Coast {
    is_habitable: Vec<bool>,
    /// For each source, the share of its kernel that lands on habitable cells; NaN where no uninhabitable one is in reach.
    reachable: Vec<f64>,
}

impl Coast {
    pub(super) fn new(bank: &KernelBank, habitable: &IndexSet) -> Self {
        let (grid, demes) = (bank.grid, bank.grid.rows * bank.grid.cols);
        let mut coast = Self { is_habitable: vec![false; demes], reachable: vec![f64::NAN; demes] };
        habitable.iter().for_each(|deme| coast.is_habitable[deme] = true);
        for source in habitable.iter() {
            let (cell, mut share, mut is_cut) = ((source / grid.cols, source % grid.cols), 0.0, false);
            for &Offset { down, right, share: own } in &bank.kernels[bank.kernel_of(source)].offsets {
                match grid.deme_at(cell, (down, right)) {
                    Some(deme) if coast.is_habitable[deme] => share += own,
                    landing => is_cut |= landing.is_some(),
                }
            }
            coast.reachable[source] = if is_cut { share } else { f64::NAN };
        }
        coast
    }

    /// Whether anyone can be in a deme.
    #[inline(always)]
    pub fn is_habitable(&self, deme: usize) -> bool {
        self.is_habitable[deme]
    }

    /// The share of a source's kernel that lands on habitable cells, if some of it lands on others.
    #[inline(always)]
    pub fn reachable(&self, source: usize) -> Option<f64> {
        Some(self.reachable[source]).filter(|share| !share.is_nan())
    }
}
