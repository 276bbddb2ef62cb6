//! Links between sites from the distances between them.

use super::Network;
use crate::geography::{Frame, Sites, Vicinity};
use crate::input::{Amount, Checked, Problem, Under, required, suggest};
use crate::limits;
use crate::scenario::{Dispersal, DispersalKind};

/// The weight of a destination by its distance. Lengths are in millimetres.
#[derive(Clone, Copy)]
enum Curve {
    Gaussian {
        sigma: f64,
    },
    LogNormal {
        median: f64,
        shape: f64,
    },
    /// Exponential, with a shape of 1.
    Gamma {
        scale: f64,
        shape: f64,
    },
}

impl Curve {
    fn new(keys: &Dispersal) -> Checked<Self> {
        let given = [("scale", keys.scale), ("sigma", keys.sigma), ("median", keys.median), ("shape", keys.shape)];
        let needed: &[&str] = match keys.kind {
            DispersalKind::Exponential => &["scale"],
            DispersalKind::Gaussian => &["sigma"],
            DispersalKind::LogNormal => &["median", "shape"],
            DispersalKind::Gamma => &["scale", "shape"],
        };
        if let Some((key, _)) = given.iter().find(|(key, value)| value.is_some() && !needed.contains(key)) {
            let takes = suggest::one_of(needed).replace(" or ", " and ");
            return Err(Problem::misplaced(*key, format!("this kind has no `{key}`; it takes {takes}")));
        }
        let length = |key: &str, value| length(keys, required(value, key, "this kind needs it")?).under(key);
        let shape = || match required(keys.shape, "shape", "this kind needs it")?.0 {
            shape @ 1e-6..=1e6 => Ok(shape),
            other => Err(Problem::at("shape", format!("must be from 1e-6 to 1e6, found {other}"))),
        };
        Ok(match keys.kind {
            DispersalKind::Exponential => Self::Gamma { scale: length("scale", keys.scale)?, shape: 1.0 },
            DispersalKind::Gaussian => Self::Gaussian { sigma: length("sigma", keys.sigma)? },
            DispersalKind::LogNormal => Self::LogNormal { median: length("median", keys.median)?, shape: shape()? },
            DispersalKind::Gamma => Self::Gamma { scale: length("scale", keys.scale)?, shape: shape()? },
        })
    }

    /// Whether the weight at no distance is 1, and not 0 or infinite.
    fn starts_at_one(self) -> bool {
        matches!(self, Self::Gaussian { .. } | Self::Gamma { shape: 1.0, .. })
    }

    fn log_weight(self, distance: f64) -> f64 {
        let half_square = |z: f64| z * z / 2.0;
        match self {
            Self::Gaussian { sigma } => -half_square(distance / sigma),
            Self::LogNormal { median, shape } => {
                -half_square(libm::log(distance / median) / shape) - libm::log(distance)
            }
            Self::Gamma { scale, shape: 1.0 } => -distance / scale,
            Self::Gamma { scale, shape } => (shape - 1.0) * libm::log(distance) - distance / scale,
        }
    }
}

fn length(keys: &Dispersal, length: Amount) -> Checked<f64> {
    Some(keys.unit.millimetres(length.0))
        .filter(|&length| length > 0.0)
        .ok_or_else(|| Problem::new("must be 1 mm or more"))
}

/// Shares each site's migrants among those in range, and itself if `include_center`. Adds what is odd to `warnings`.
pub(super) fn network(
    keys: &Dispersal,
    sites: &Sites,
    include_center: bool,
    warnings: &mut Vec<Problem>,
) -> Checked<Network> {
    let (curve, names) = (Curve::new(keys)?, sites.names());
    if include_center && !curve.starts_at_one() {
        return Err(Problem::at("kind", "this curve has no weight for staying; remove `include_center`"));
    }
    let vicinity =
        Vicinity::new(sites, length(keys, keys.cutoff).under("cutoff")?).ok_or_else(|| match sites.frame() {
            Some(Frame::Plane(_)) => {
                Problem::new("distances need the unit of `x` and `y`; give `space.unit` as \"m\" or \"km\"")
            }
            _ => sites.sheet.header_problem(
                "distances need columns `longitude` and `latitude`, or `x` and `y`; `space.columns` can name others",
            ),
        })?;
    let links = vicinity.links_up_to(limits::LINKS).ok_or_else(|| {
        let message = format!("this links the {} sites by more than the limit of {} links", names.len(), limits::LINKS);
        Problem::at("cutoff", message + "; shorten it, and check the units")
    })?;
    let mut network = Network::with_capacity(links).under("cutoff")?;
    let (mut near, mut alone, mut coincident) = (Vec::new(), Vec::new(), None);
    for site in 0..names.len() {
        vicinity.list(site, &mut near);
        alone.extend(near.is_empty().then_some(site));
        if let Some(&(other, _)) = near.iter().find(|&&(_, distance)| distance == 0.0).filter(|_| coincident.is_none())
        {
            let same = format!("`{}` is in the same place as `{}`", names[other], names[site]);
            if !curve.starts_at_one() {
                let advice = "this curve has no usable weight at no distance; merge them or move one";
                return Err(sites.sheet.row_problem(other, format_args!("{same}, and {advice}")));
            }
            coincident = Some(sites.sheet.row_problem(other, format_args!("{same}; they stay two demes")));
        }
        near.extend(include_center.then_some((site, 0.0)));
        near.iter_mut().for_each(|(_, value)| *value = curve.log_weight(*value));
        // Relative to the heaviest, so that a narrow curve does not underflow to nothing.
        let heaviest = near.iter().map(|&(_, weight)| weight).fold(f64::NEG_INFINITY, f64::max);
        near.iter_mut().for_each(|(_, value)| *value = libm::exp(*value - heaviest));
        network.push_weights(near.iter().copied(), true)?;
    }
    warnings.extend(coincident.map(|problem| problem.under("space.sites")));
    if !alone.is_empty() {
        let listed: Vec<String> = alone.iter().take(5).map(|&site| format!("`{}`", names[site])).collect();
        let more = if alone.len() > 5 { format!(" and {} more", alone.len() - 5) } else { String::new() };
        let message =
            format!("no other site is in range of {}{more}, so nobody leaves or arrives there", listed.join(", "));
        warnings.push(Problem::at("migration.dispersal.cutoff", message));
    }
    Ok(network)
}
