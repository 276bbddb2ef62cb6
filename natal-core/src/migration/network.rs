use crate::input::{Amount, Checked, Probability, Problem, Under};
use crate::memory;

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

    pub(super) fn with_capacity(links: usize) -> Checked<Self> {
        memory::afford(&format!("a network of {links} links"), 12.0 * links as f64, "use fewer")?;
        Ok(Self { destinations: Vec::with_capacity(links), shares: Vec::with_capacity(links), ..Self::new() })
    }

    pub(super) fn from_matrix(matrix: &[Vec<Amount>], demes: usize, normalize: bool) -> Checked<Self> {
        let check_length = |found: usize, what: &str| match found == demes {
            true => Ok(()),
            false => Err(Problem::new(format!("found {found} {what} for {demes} demes; give one for each"))),
        };
        check_length(matrix.len(), "rows")?;
        let mut network = Self::new();
        for (source, row) in matrix.iter().enumerate() {
            check_length(row.len(), "shares").under(source)?;
            for (destination, share) in row.iter().enumerate().filter(|_| !normalize) {
                Probability::try_from(share.0).map_err(|why| Problem::at(format!("{source}.{destination}"), why))?;
            }
            network.push_weights(row.iter().map(|share| share.0).enumerate(), normalize).under(source)?;
        }
        Ok(network)
    }

    /// Adds the next source's destinations. Unless they are to be divided by their sum, it may be less than 1 but not more.
    pub(super) fn push_weights(
        &mut self,
        links: impl Iterator<Item = (usize, f64)> + Clone,
        normalize: bool,
    ) -> Checked<()> {
        let (source, total) = (self.moving.len(), links.clone().map(|(_, share)| share).sum::<f64>());
        if total > 1.0 + 1e-9 && !normalize {
            return Err(Problem::new(format!(
                "a source's shares may sum to at most 1, found {total}; `normalize = true` divides each by that sum"
            )));
        }
        let (mut moving, whole) = (0.0, if normalize { total } else { total.max(1.0) });
        let shares = links.map(|(destination, weight)| (destination, weight / whole));
        for (destination, share) in shares.filter(|&(destination, share)| share > 0.0 && destination != source) {
            self.destinations.push(destination as u32);
            self.shares.push(share);
            moving += share;
        }
        self.moving.push(f64::min(moving, 1.0));
        self.starts.push(self.shares.len());
        Ok(())
    }

    /// Without the links to some demes. Those who would go there stay.
    pub(super) fn only_to(&self, is_open: impl Fn(usize) -> bool) -> Checked<Self> {
        let mut network = Self::new();
        for source in 0..self.moving.len() {
            let links = self.links(source).map(|(destination, share)| (destination as usize, share));
            network.push_weights(links.filter(|&(destination, _)| is_open(destination)), false)?;
        }
        Ok(network)
    }

    /// A source's destinations, each with its share of the migrants.
    #[inline]
    pub fn links(&self, source: usize) -> impl ExactSizeIterator<Item = (u32, f64)> + Clone {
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
