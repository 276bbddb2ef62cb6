//! What is said of many replicates.

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

/// Wilson's 95% score interval for a probability. Unlike the usual one, it has a width at 0 and at 1.
pub fn interval(successes: u64, trials: u64) -> [f64; 2] {
    let (k, n) = (successes as f64, trials as f64);
    let (centre, half) = (k + Z * Z / 2.0, Z * (k * (n - k) / n + Z * Z / 4.0).sqrt());
    let [low, high] = [centre - half, centre + half].map(|bound| bound / (n + Z * Z));
    [if successes == 0 { 0.0 } else { low }, if successes == trials { 1.0 } else { high }]
}

/// A quantile of sorted values, interpolated as R and NumPy do by default. NaN if there are none.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let position = share * last as f64;
    let (below, above) = (sorted[position as usize], sorted[last.min(position as usize + 1)]);
    below + (above - below) * position.fract()
}

/// The mean and the sample standard deviation. Each is NaN if there are too few values.
pub fn mean_and_deviation(values: &[f64]) -> [f64; 2] {
    // Measured from the first value, so that equal values have exactly their mean and no spread.
    let (first, count) = (values.first().copied().unwrap_or(f64::NAN), values.len() as f64);
    let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
    [mean, if values.len() > 1 { (squares / (count - 1.0)).sqrt() } else { f64::NAN }]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_are_where_the_score_test_just_rejects() {
        for (successes, trials) in [(1, 10), (81, 263), (19, 20)] {
            for bound in interval(successes, trials) {
                let (seen, error) = (successes as f64 / trials as f64, (bound * (1.0 - bound) / trials as f64).sqrt());
                assert!(((seen - bound).abs() / error - 1.959964).abs() < 1e-6);
            }
        }
        assert_eq!((interval(0, 20)[0], interval(20, 20)[1]), (0.0, 1.0));
    }

    #[test]
    fn quantiles_lie_between_neighbours() {
        assert_eq!([0.0, 0.25, 0.5, 1.0].map(|share| quantile(&[1.0, 2.0, 4.0, 8.0], share)), [1.0, 1.75, 3.0, 8.0]);
        assert_eq!(mean_and_deviation(&[1.0, 3.0, 5.0]), [3.0, 2.0]);
        assert_eq!(mean_and_deviation(&[0.1; 3]), [0.1, 0.0]);
    }
}
