//! Centred isotonic regression (Oron and Flournoy, 2017), which assumes nothing of a curve but its direction.

use super::search::{Probe, Scale};

/// Neighbouring values that are taken together.
#[derive(Clone, Copy)]
struct Pool {
    count: f64,
    position: f64,
    share: f64,
}

/// Where the curve through the probes, which have equal numbers of runs, crosses the target.
pub fn crossing(probes: &[Probe], scale: &Scale, target: f64, is_rising: bool) -> f64 {
    let mut probes = probes.to_vec();
    probes.sort_by(|a, b| a.value.total_cmp(&b.value));
    if !is_rising {
        probes.reverse();
    }
    let mut pools: Vec<Pool> = Vec::new();
    for probe in probes {
        let mut pool = Pool { count: 1.0, position: scale.position(probe.value), share: probe.share() };
        while let Some(last) = pools.pop_if(|last| last.share > pool.share) {
            let count = last.count + pool.count;
            let mean = |earlier: f64, later: f64| (last.count * earlier + pool.count * later) / count;
            pool = Pool { count, position: mean(last.position, pool.position), share: mean(last.share, pool.share) };
        }
        pools.push(pool);
    }
    let above = pools.partition_point(|pool| pool.share < target).min(pools.len() - 1);
    let (below, above) = (pools[above.saturating_sub(1)], pools[above]);
    let part = if above.share > below.share { (target - below.share) / (above.share - below.share) } else { 0.0 };
    scale.value(below.position + part.min(1.0) * (above.position - below.position))
}
