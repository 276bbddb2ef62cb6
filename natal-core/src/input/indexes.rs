use std::ops::Range;

use super::{Checked, NumberOrText, OneOrMany, Problem};

/// Demes or ages: `"*"`, a number, a range such as `"2..5"` or `"2..=4"`, or a list of these.
pub type Indexes = OneOrMany<NumberOrText<u64>>;

/// Some demes or some ages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexSet {
    /// In order, and apart from each other.
    ranges: Vec<Range<usize>>,
}

impl IndexSet {
    /// The demes or ages (`what`) that `keys` name among `count`; all of them if there are no keys.
    pub fn new(keys: Option<&Indexes>, what: &str, count: usize) -> Checked<Self> {
        Self::with_bounds(keys, what, count, |index| Self::bounds(index, what))
    }

    /// Like [`Self::new`], with another reading of each item than [`Self::bounds`].
    pub(crate) fn with_bounds(
        keys: Option<&Indexes>,
        what: &str,
        count: usize,
        bounds: impl Fn(&NumberOrText<u64>) -> Checked<(u64, Option<u64>)>,
    ) -> Checked<Self> {
        let all = Indexes::One(NumberOrText::Text("*".to_owned()));
        let mut ranges = keys.unwrap_or(&all).try_map(|index| {
            let (first, last) = bounds(index)?;
            let last = last.unwrap_or(first.max(count as u64 - 1));
            match count as u64 {
                count if last < count => Ok(first as usize..last as usize + 1),
                1 => Err(Problem::new(format!("there is no {what} {last}; the only one is 0"))),
                count => Err(Problem::new(format!("there is no {what} {last}; they go from 0 to {}", count - 1))),
            }
        })?;
        if ranges.is_empty() {
            return Err(Problem::new(format!("an empty list names no {what}; write \"*\" for all")));
        }
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let joins = next.start <= kept.end;
            kept.end = if joins { kept.end.max(next.end) } else { kept.end };
            joins
        });
        Ok(Self { ranges })
    }

    /// The first index that an item names, and the last unless it runs to the end.
    pub fn bounds(index: &NumberOrText<u64>, what: &str) -> Checked<(u64, Option<u64>)> {
        let text = match index {
            NumberOrText::Number(only) => return Ok((*only, Some(*only))),
            NumberOrText::Text(text) if text.trim() == "*" => return Ok((0, None)),
            NumberOrText::Text(text) => text,
        };
        let forms = "write a number, a list, a range such as \"2..=4\" or \"2..\", or \"*\" for all";
        let number = |digits: &str| {
            digits.trim().parse::<u64>().map_err(|_| Problem::new(format!("`{text}` names no {what}; {forms}")))
        };
        let Some((start, end)) = text.trim().split_once("..") else {
            return number(text).map(|only| (only, Some(only)));
        };
        let first = if start.is_empty() { 0 } else { number(start)? };
        let last = match end.strip_prefix('=') {
            Some(last) => Some(number(last)?),
            None if end.is_empty() => return Ok((first, None)),
            None => number(end)?.checked_sub(1),
        };
        match last {
            Some(last) if last >= first => Ok((first, Some(last))),
            _ => Err(Problem::new(format!(
                "the range `{text}` is empty; `a..b` stops before b, and `a..=b` includes it"
            ))),
        }
    }

    /// Whether `index` is one of them.
    #[inline]
    pub fn contains(&self, index: usize) -> bool {
        let next = self.ranges.partition_point(|range| range.end <= index);
        self.ranges.get(next).is_some_and(|range| range.start <= index)
    }

    /// Those below `count` that pass a test.
    pub(crate) fn passing(count: usize, test: impl Fn(usize) -> bool) -> Self {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for index in (0..count).filter(|&index| test(index)) {
            match ranges.last_mut().filter(|last| last.end == index) {
                Some(last) => last.end += 1,
                None => ranges.push(index..index + 1),
            }
        }
        Self { ranges }
    }

    /// Those that are also in `other`.
    pub(crate) fn among(&self, other: &Self) -> Self {
        Self { ranges: self.ranges.iter().flat_map(|range| other.runs_within(range.clone())).collect() }
    }

    /// The runs of consecutive ones that lie in `span`, in order.
    pub fn runs_within(&self, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let later = &self.ranges[self.ranges.partition_point(|range| range.end <= span.start)..];
        let clipped = later.iter().map(move |range| range.start.max(span.start)..range.end.min(span.end));
        clipped.take_while(|range| !range.is_empty())
    }

    /// Each of them, in order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.ranges.iter().cloned().flatten()
    }
}
