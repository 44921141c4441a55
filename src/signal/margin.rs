//! The standard error of a mean when the noise is correlated.
//!
//! The variance of the mean of n values is `S/n`, where `S` is the noise's spectrum at zero
//! frequency. `S` is estimated from the squares of the first cosine coefficients,
//! `cⱼ = √(2/n)·Σ yᵢ·cos(πj(i+½)/n)`, which ripple at higher frequencies does not touch. Noise whose
//! memory is long beside the window has a spectrum that already falls there, so the estimate is
//! averaged over the shapes `S/(1 + (j/corner)²)`, each weighted by its Whittle likelihood.

use super::Span;
use super::stats::Line;

/// More coefficients steady the estimate, but reach frequencies that say less about zero.
const MOST_COEFFICIENTS: usize = 20;
/// The corners tried, and the prior weight of each: most noise is flat over so narrow a band.
const CORNERS: [(f64, f64); 5] = [(f64::INFINITY, 1.0), (24.0, 0.3), (12.0, 0.2), (6.0, 0.1), (3.0, 0.05)];

/// `S` for the values about their line; `None` if they are too few. `period` is that of a known ripple.
pub(super) fn long_run_variance(values: &[f64], period: Option<usize>) -> Option<f64> {
    let count = values.len();
    let below_ripple = period.map_or(usize::MAX, |period| (2 * count / period * 3 / 4).max(3));
    let highest = MOST_COEFFICIENTS.min(count.saturating_sub(1)).min(below_ripple);
    if highest < 2 {
        return None;
    }
    let line = Line::through(values, &(0..count));
    let mut sums = [0.0; MOST_COEFFICIENTS + 1];
    for (at, value) in values.iter().enumerate() {
        let residual = value - line.at(at as f64);
        let first = (std::f64::consts::PI * (at as f64 + 0.5) / count as f64).cos();
        // cos((j+1)x) = 2·cos(x)·cos(jx) − cos((j−1)x). The line has taken the first two coefficients.
        let (mut previous, mut cosine) = (residual, residual * first);
        for sum in &mut sums[2..=highest] {
            (previous, cosine) = (cosine, 2.0 * first * cosine - previous);
            *sum += cosine;
        }
    }
    let freedom = (highest - 1) as f64;
    let fits = CORNERS.map(|(corner, prior)| {
        let fall = |j: usize| 1.0 + (j as f64 / corner).powi(2);
        let level = (2..=highest).map(|j| 2.0 / count as f64 * sums[j] * sums[j] * fall(j)).sum::<f64>() / freedom;
        let log_weight = prior.ln() + 0.5 * ((2..=highest).map(fall).product::<f64>().ln() - freedom * level.ln());
        (level, log_weight)
    });
    if fits[0].0 == 0.0 {
        return Some(0.0);
    }
    let likeliest = fits.iter().map(|fit| fit.1).fold(f64::NEG_INFINITY, f64::max);
    let weights = fits.map(|fit| (fit.1 - likeliest).exp());
    let level = fits.iter().zip(weights).map(|(fit, weight)| fit.0 * weight).sum::<f64>() / weights.iter().sum::<f64>();
    // Student's t at 97.5 % is about 2·(1 + 1.1/ν), so that two standard errors still cover 95 %.
    Some(level * (1.0 + 1.1 / freedom).powi(2))
}

/// The line through a span, with the variances of its mean and of its slope.
pub(super) struct Trend {
    pub(super) line: Line,
    pub(super) mean_variance: Option<f64>,
    /// Infinite if it is unknown.
    pub(super) slope_variance: f64,
}

impl Trend {
    pub(super) fn of(values: &[f64], span: &Span, period: Option<usize>) -> Self {
        let (noise, count) = (long_run_variance(&values[span.clone()], period), span.len() as f64);
        Self {
            line: Line::through(values, span),
            mean_variance: noise.map(|noise| noise / count),
            slope_variance: noise.map_or(f64::INFINITY, |noise| 12.0 * noise / count.powi(3)),
        }
    }
}
