//! Real-valued stand-ins with the mean and variance of the discrete draws.

use super::Stream;

/// A Gamma variate as `value · exp(ln_scale)`. Small shapes give values far below the least `f64`, whose ratios still
/// matter.
fn scaled_gamma(stream: &mut Stream, shape: f64) -> (f64, f64) {
    let (raised, ln_scale) =
        if shape < 1.0 { (shape + 1.0, libm::log(stream.uniform()) / shape) } else { (shape, 0.0) };
    (if raised.is_finite() { gamma(stream, raised) } else { raised }, ln_scale)
}

/// Marsaglia and Tsang's method, for a shape of 1 or more. That of `rand_distr` calls the system's logarithm.
fn gamma(stream: &mut Stream, shape: f64) -> f64 {
    let d = shape - 1.0 / 3.0;
    let c = 1.0 / (9.0 * d).sqrt();
    loop {
        let x = stream.normal();
        let (root, square) = (1.0 + c * x, x * x);
        if root > 0.0 {
            let (v, u) = (root * root * root, stream.uniform());
            if u < 1.0 - 0.0331 * square * square || libm::log(u) < 0.5 * square + d * (1.0 - v + libm::log(v)) {
                return d * v;
            }
        }
    }
}

/// A Beta variate. A shape of 0 has none of the whole.
pub(super) fn beta(stream: &mut Stream, a: f64, b: f64) -> f64 {
    if a <= 0.0 || b <= 0.0 {
        return f64::from(a > 0.0);
    }
    let ((x, x_scale), (y, y_scale)) = (scaled_gamma(stream, a), scaled_gamma(stream, b));
    let y = if x_scale == 0.0 && y_scale == 0.0 { y } else { y * libm::exp(y_scale - x_scale) };
    let share = x / (x + y);
    // Both scales are beyond an f64: in the limit, one side takes all.
    if share.is_nan() { f64::from(stream.uniform() * (a + b) < a) } else { share }
}

pub(super) fn binomial(stream: &mut Stream, n: f64, p: f64) -> f64 {
    if n <= 1.0 { n * p } else { n * beta(stream, p * (n - 1.0), (1.0 - p) * (n - 1.0)) }
}

pub(super) fn poisson(stream: &mut Stream, mean: f64) -> f64 {
    if mean <= 0.0 {
        return 0.0;
    }
    let (value, ln_scale) = scaled_gamma(stream, mean);
    value * libm::exp(ln_scale)
}
