use super::alias::Alias;
use super::stream::word_at;
use super::{Sampling, Stream, continuous};

/// Below this many individuals for each outcome, picking one by one beats a binomial draw for each outcome.
const MOST_PICKS_PER_OUTCOME: f64 = 14.0;

/// A multinomial draw over labelled outcomes, which can be refilled without allocating.
#[derive(Clone, Debug, Default)]
pub struct Lottery {
    tickets: Vec<Ticket>,
    total: f64,
    alias: Alias,
    alias_is_current: bool,
}

#[derive(Clone, Copy, Debug)]
struct Ticket {
    label: u32,
    share: f64,
    /// The shares of all later tickets, summed from the end so that the last has exactly 0.
    later: f64,
}

impl Lottery {
    /// An empty lottery with room for `outcomes`.
    pub fn with_capacity(outcomes: usize) -> Self {
        Self { tickets: Vec::with_capacity(outcomes), alias: Alias::with_capacity(outcomes), ..Self::default() }
    }

    /// Removes all outcomes. Push new ones, and then seal them.
    #[inline(always)]
    pub fn clear(&mut self) {
        self.tickets.clear();
        self.alias_is_current = false;
        self.total = 0.0;
    }

    /// Adds an outcome, unless its weight is 0.
    #[inline(always)]
    pub fn push(&mut self, label: usize, weight: f64) {
        if weight > 0.0 {
            self.tickets.push(Ticket { label: label as u32, share: weight, later: 0.0 });
            self.total += weight;
        }
    }

    /// The weight of the outcomes.
    #[inline(always)]
    pub fn total(&self) -> f64 {
        self.total
    }

    /// Makes the outcomes ready to draw from.
    #[inline(always)]
    pub(crate) fn seal(&mut self) {
        let mut later = 0.0;
        for ticket in self.tickets.iter_mut().rev() {
            ticket.share /= self.total;
            ticket.later = later;
            later += ticket.share;
        }
    }

    /// Replaces the outcomes by these labels and weights.
    #[inline(always)]
    pub fn refill(&mut self, weights: impl IntoIterator<Item = (usize, f64)>) {
        self.clear();
        for (label, weight) in weights {
            self.push(label, weight);
        }
        self.seal();
    }

    /// At most how many times a split among this many outcomes calls `give`.
    pub fn most_gifts(outcomes: usize) -> usize {
        MOST_PICKS_PER_OUTCOME as usize * outcomes
    }

    /// Whether there is no outcome to pick.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.tickets.is_empty()
    }

    /// Picks an outcome for each of some individuals. There must be one to pick.
    #[inline(always)]
    pub fn pick_each<T>(
        &mut self,
        stream: &mut Stream,
        individuals: impl Iterator<Item = T>,
        mut give: impl FnMut(T, usize),
    ) {
        if !self.alias_is_current {
            self.alias.rebuild(self.tickets.iter().map(|ticket| (ticket.label, ticket.share)));
            self.alias_is_current = true;
        }
        let (alias, start) = (self.alias.reader(), stream.word());
        for (number, individual) in individuals.enumerate() {
            give(individual, alias(word_at(start, number)) as usize);
        }
    }

    /// Shares `n` individuals among the outcomes. `give` gets a label and a count, perhaps many times for one label.
    #[inline(always)]
    pub fn split(&mut self, sampling: Sampling, stream: &mut Stream, n: f64, give: impl FnMut(usize, f64)) {
        self.split_part(sampling, stream, n, n - 1.0, give);
    }

    /// Like [`Self::split`], for `n` that were themselves drawn from a larger class with probability `p`. With a
    /// `concentration` of `p · (class − 1)`, the two continuous draws together are one Dirichlet variate.
    #[inline(always)]
    pub fn split_part(
        &mut self,
        sampling: Sampling,
        stream: &mut Stream,
        n: f64,
        concentration: f64,
        mut give: impl FnMut(usize, f64),
    ) {
        if sampling == Sampling::Deterministic || (sampling == Sampling::Continuous && concentration <= 0.0) {
            return self.tickets.iter().for_each(|ticket| give(ticket.label as usize, n * ticket.share));
        }
        let outcomes = self.tickets.len();
        if sampling == Sampling::Stochastic && outcomes > 2 && n <= MOST_PICKS_PER_OUTCOME * (outcomes - 1) as f64 {
            return self.pick_each(
                stream,
                0..super::small_whole(n),
                #[inline(always)]
                |_, label| give(label, 1.0),
            );
        }
        let mut left = n;
        for ticket in &self.tickets {
            let taken = if ticket.later == 0.0 {
                left
            } else if sampling == Sampling::Stochastic {
                stream.binomial(left, ticket.share / (ticket.share + ticket.later))
            } else {
                // Breaking a stick this way gives a Dirichlet variate.
                left * continuous::beta(stream, ticket.share * concentration, ticket.later * concentration)
            };
            give(ticket.label as usize, taken);
            left -= taken;
            if left <= 0.0 {
                break;
            }
        }
    }
}
