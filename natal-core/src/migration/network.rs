use crate::input::{Checked, Probability, Problem, Under};

/// The links between demes, stored by source. Only links that carry migrants take room.
#[derive(Clone, Debug)]
pub struct Network {
    starts: Vec<usize>,
    destinations: Vec<u32>,
    shares: Vec<f64>,
    /// For each source, the sum of its shares.
    moving: Vec<f64>,
}

impl Network {
    pub(super) fn new() -> Self {
        Self { starts: vec![0], destinations: Vec::new(), shares: Vec::new(), moving: Vec::new() }
    }

    pub(super) fn from_matrix(matrix: &[Vec<Probability>], demes: usize) -> Checked<Self> {
        let check_length = |found: usize, what: &str| match found == demes {
            true => Ok(()),
            false => Err(Problem::new(format!("found {found} {what} for {demes} demes; give one for each"))),
        };
        check_length(matrix.len(), "rows")?;
        let mut network = Self::new();
        for (source, row) in matrix.iter().enumerate() {
            check_length(row.len(), "shares").under(source)?;
            network.push_source(row.iter().map(|share| share.0).enumerate()).under(source)?;
        }
        Ok(network)
    }

    /// Adds the next source's destinations, whose shares may sum to less than 1.
    pub(super) fn push_source(&mut self, links: impl Iterator<Item = (usize, f64)> + Clone) -> Checked<()> {
        let (source, total) = (self.moving.len(), links.clone().map(|(_, share)| share).sum::<f64>());
        if total > 1.0 + 1e-9 {
            return Err(Problem::new(format!(
                "a source's shares may sum to at most 1, found {total}; divide each by that sum"
            )));
        }
        let mut moving = 0.0;
        for (destination, share) in links.filter(|&(destination, share)| share > 0.0 && destination != source) {
            self.destinations.push(destination as u32);
            self.shares.push(share / total.max(1.0));
            moving += share / total.max(1.0);
        }
        self.moving.push(f64::min(moving, 1.0));
        self.starts.push(self.shares.len());
        Ok(())
    }

    /// A source's destinations, each with its share of the migrants.
    #[inline]
    pub fn links(&self, source: usize) -> impl ExactSizeIterator<Item = (u32, f64)> {
        let range = self.starts[source]..self.starts[source + 1];
        self.destinations[range.clone()].iter().copied().zip(self.shares[range].iter().copied())
    }

    /// The sum of a source's shares.
    #[inline]
    pub fn moving(&self, source: usize) -> f64 {
        self.moving[source]
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.shares.len()
    }
}
