//! Which sites lie within some distance of each other, found without looking at all pairs.
//!
//! Every length is a whole number of millimetres, so that the unit in which it was written cannot show in a result.

use std::collections::HashMap;
use std::ops::Range;

use super::{Frame, Sites};
use crate::scenario::Unit;

/// The Earth's mean radius.
const RADIUS: f64 = 6_371_008.8e3;

impl Unit {
    /// A length in this unit, to the nearest millimetre.
    pub(crate) fn millimetres(self, length: f64) -> f64 {
        let places = if self == Self::Metres { 6 } else { 9 };
        // Moving the decimal point is exact where multiplying is not. Rounding twice drops the noise that a
        // spreadsheet's own division left, even next to half a millimetre.
        let micrometres: f64 = format!("{length}e{places}").parse().unwrap_or(f64::NAN);
        (micrometres.round() / 1e3).round() + 0.0
    }
}

/// The sites, sorted into cubes as wide as the cut-off. On the globe they are points in space, for which the date line
/// and the poles are like anywhere else.
#[derive(Debug)]
pub(crate) struct Vicinity {
    points: Vec<[f64; 3]>,
    is_globe: bool,
    cutoff: f64,
    /// No site in range is farther than this in a straight line.
    side: f64,
    by_cube: Vec<u32>,
    cubes: HashMap<[i64; 3], Range<usize>>,
}

impl Vicinity {
    /// None unless the sites have coordinates in a known unit.
    pub fn new(sites: &Sites, cutoff: f64) -> Option<Self> {
        let places = sites.coordinates().iter();
        let (points, is_globe): (Vec<_>, _) = match sites.frame()? {
            Frame::Geographic => (places.map(|&place| on_globe(place)).collect(), true),
            Frame::Plane(unit) => {
                let unit = unit?;
                (places.map(|&[x, y]| [unit.millimetres(x), unit.millimetres(y), 0.0]).collect(), false)
            }
        };
        let mut own = Self { points, is_globe, cutoff, side: cutoff + 1.0, by_cube: Vec::new(), cubes: HashMap::new() };
        let mut sorted: Vec<([i64; 3], u32)> =
            (0..own.points.len()).map(|site| (own.cube(site), site as u32)).collect();
        sorted.sort_unstable();
        for sharing in sorted.chunk_by(|a, b| a.0 == b.0) {
            own.cubes.insert(sharing[0].0, own.by_cube.len()..own.by_cube.len() + sharing.len());
            own.by_cube.extend(sharing.iter().map(|&(_, site)| site));
        }
        Some(own)
    }

    fn cube(&self, site: usize) -> [i64; 3] {
        self.points[site].map(|along| (along / self.side).floor() as i64)
    }

    /// Visits the other sites that may be in range, with the square of the straight line to each.
    fn for_each_candidate(&self, site: usize, mut visit: impl FnMut(usize, f64)) {
        let ([x, y, z], here, depth) = (self.cube(site), self.points[site], i64::from(self.is_globe));
        let around =
            (-1..=1).flat_map(|i| (-1..=1).flat_map(move |j| (-depth..=depth).map(move |k| [x + i, y + j, z + k])));
        for range in around.filter_map(|cube| self.cubes.get(&cube)) {
            for &other in &self.by_cube[range.clone()] {
                let there = self.points[other as usize];
                let (dx, dy, dz) = (there[0] - here[0], there[1] - here[1], there[2] - here[2]);
                let squared = dx * dx + dy * dy + dz * dz;
                if squared <= self.side * self.side && other as usize != site {
                    visit(other as usize, squared);
                }
            }
        }
    }

    /// About how many links there are, unless there are more than `most`.
    pub(crate) fn links_up_to(&self, most: usize) -> Option<usize> {
        (0..self.points.len()).try_fold(0, |mut links, site| {
            self.for_each_candidate(site, |_, _| links += 1);
            (links <= most).then_some(links)
        })
    }

    /// Lists the other sites that are no farther than the cut-off, in order, with their distances.
    pub fn list(&self, site: usize, found: &mut Vec<(usize, f64)>) {
        found.clear();
        self.for_each_candidate(site, |other, squared| {
            let line = squared.sqrt();
            let distance =
                if self.is_globe { 2.0 * RADIUS * libm::asin((line / (2.0 * RADIUS)).min(1.0)) } else { line };
            found.extend(Some((other, distance.round())).filter(|&(_, distance)| distance <= self.cutoff));
        });
        found.sort_unstable_by_key(|&(other, _)| other);
    }
}

fn on_globe([longitude, latitude]: [f64; 2]) -> [f64; 3] {
    let ((east, prime), (north, outward)) = (libm::sincos(longitude.to_radians()), libm::sincos(latitude.to_radians()));
    [RADIUS * outward * prime, RADIUS * outward * east, RADIUS * north]
}
