//! A quantity over time, and how a long one is thinned.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

/// The most records of one series that the page holds: a few for each pixel of a chart.
const MOST_POINTS: usize = 2_500;
/// However many series there are, each keeps this many records.
const FEWEST_POINTS: usize = 100;
/// The records of all series together, which bounds the page's size.
const BUDGET: usize = 40_000;
/// The most series of one measure that the page holds.
pub const MOST_SERIES: usize = 200;

pub const QUANTILES: [(&str, f64); 5] = [("q05", 0.05), ("q25", 0.25), ("q50", 0.5), ("q75", 0.75), ("q95", 0.95)];

/// A quantity at one record, across replicates.
#[derive(Clone, Copy)]
pub struct Point {
    pub time: f64,
    /// How many replicates had not stopped.
    pub running: u64,
    /// How many have a value.
    pub replicates: u64,
    pub mean: Option<f64>,
    pub quantiles: [Option<f64>; 5],
}

pub struct Series {
    pub measure: String,
    pub name: String,
    /// Whether it is of the first allele of a locus.
    pub is_wild: bool,
    /// How many records there were before thinning.
    pub records: usize,
    /// Those that are kept, with their numbers.
    kept: Vec<(usize, Point)>,
    /// Of each stretch of this many records, only the extremes are kept.
    stretch: usize,
}

impl Series {
    pub fn new(measure: &str, name: &str) -> Self {
        let (measure, name) = (measure.to_owned(), name.to_owned());
        Self { measure, name, is_wild: false, records: 0, kept: Vec::new(), stretch: 1 }
    }

    pub fn push(&mut self, point: Point) {
        self.kept.push((self.records, point));
        self.records += 1;
        if self.kept.len() > 2 * MOST_POINTS {
            self.thin(MOST_POINTS);
        }
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = &Point> {
        self.kept.iter().map(|(_, point)| point)
    }

    pub fn means(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.points().filter_map(|point| point.mean)
    }

    /// The least and the greatest mean.
    pub fn extent(&self) -> Option<(f64, f64)> {
        self.means().reduce(f64::min).zip(self.means().reduce(f64::max))
    }

    /// How far the mean ranges.
    pub fn swing(&self) -> f64 {
        self.extent().map_or(0.0, |(low, high)| high - low)
    }

    /// Stretches double, so each is two earlier ones, and its extremes are among theirs.
    fn thin(&mut self, most: usize) {
        while self.kept.len() > most {
            let (stretch, last) = (self.stretch, self.records - 1);
            let mut kept = Vec::new();
            for part in self.kept.chunk_by(|(one, _), (other, _)| one / stretch == other / stretch) {
                let extremes = extremes(part);
                let is_kept = |record: usize| record == 0 || record == last || extremes.contains(&Some(record));
                kept.extend(part.iter().filter(|(record, _)| is_kept(*record)));
            }
            self.kept = kept;
            if self.kept.len() > most {
                self.stretch *= 2;
            }
        }
    }
}

/// The records at which a line or the outer band is highest or lowest, and the first at which there is no value.
fn extremes(part: &[(usize, Point)]) -> [Option<usize>; 7] {
    let highest = |height: &dyn Fn(&Point) -> Option<f64>| {
        let heights = part.iter().filter_map(|(record, point)| Some((*record, height(point)?)));
        heights.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(record, _)| record)
    };
    [
        highest(&|point| point.mean),
        highest(&|point| Some(-point.mean?)),
        highest(&|point| point.quantiles[2]),
        highest(&|point| Some(-point.quantiles[2]?)),
        highest(&|point| point.quantiles[4]),
        highest(&|point| Some(-point.quantiles[0]?)),
        part.iter().find(|(_, point)| point.mean.is_none()).map(|(record, _)| *record),
    ]
}

/// Brings all series within the page's budget. Returns how many were left out, which are those that change least.
pub fn fit(all: &mut Vec<Series>) -> usize {
    let mut ranked: Vec<_> = all.iter().enumerate().map(|(at, one)| (one.measure.as_str(), one.swing(), at)).collect();
    ranked.sort_by(|one, other| one.0.cmp(other.0).then(other.1.total_cmp(&one.1)));
    let mut is_kept = vec![false; all.len()];
    for measure in ranked.chunk_by(|one, other| one.0 == other.0) {
        measure.iter().take(MOST_SERIES).for_each(|&(_, _, at)| is_kept[at] = true);
    }
    let mut flags = is_kept.iter();
    all.retain(|_| flags.next() == Some(&true));
    let most = (BUDGET / all.len().max(1)).clamp(FEWEST_POINTS, MOST_POINTS);
    all.iter_mut().for_each(|one| one.thin(most));
    is_kept.len() - all.len()
}

/// As columns. One replicate has no spread, so there the mean is all.
impl Serialize for Series {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("measure", &self.measure)?;
        map.serialize_entry("name", &self.name)?;
        map.serialize_entry("isWild", &self.is_wild)?;
        map.serialize_entry("records", &self.records)?;
        map.serialize_entry("swing", &self.swing())?;
        map.serialize_entry("time", &self.points().map(|point| point.time).collect::<Vec<_>>())?;
        map.serialize_entry("mean", &self.points().map(|point| point.mean).collect::<Vec<_>>())?;
        if self.points().any(|point| point.replicates.max(point.running) > 1) {
            map.serialize_entry("running", &self.points().map(|point| point.running).collect::<Vec<_>>())?;
            map.serialize_entry("replicates", &self.points().map(|point| point.replicates).collect::<Vec<_>>())?;
            for (at, (name, _)) in QUANTILES.iter().enumerate() {
                map.serialize_entry(name, &self.points().map(|point| point.quantiles[at]).collect::<Vec<_>>())?;
            }
        }
        map.end()
    }
}
