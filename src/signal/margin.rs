//! The standard error of a mean when the noise is correlated.
//!
//! The variance of the mean of n values is `S/n`, where `S` is the noise's spectrum at zero
//! frequency. `S` is estimated from the squares of the first cosine coefficients,
//! `cⱼ = √(2/n)·Σ yᵢ·cos(πj(i+½)/n)`, which ripple at higher frequencies does not touch. Noise whose
//! memory is long beside the window has a spectrum that already falls there, so the estimate is
//! averaged over the shapes `S/(1 + (j/corner)²)`, each weighted by its Whittle likelihood.

use std::f64::consts::{FRAC_PI_2, PI};

use super::stats::{Line, Span, moving_mean};

/// More coefficients steady the estimate, but reach frequencies that say less about zero.
const MOST_COEFFICIENTS: usize = 20;
/// The corners tried, and the prior weight of each: most noise is flat over so narrow a band.
const CORNERS: [(f64, f64); 5] = [(f64::INFINITY, 1.0), (24.0, 0.3), (12.0, 0.2), (6.0, 0.1), (3.0, 0.05)];

/// `S` for the values about their line; `None` if they are too few. They are moving means of `width` blocks.
pub(super) fn long_run_variance(values: &[f64], width: usize) -> Option<f64> {
    let count = values.len();
    let highest = MOST_COEFFICIENTS.min(count.saturating_sub(1)).min((count / width).max(3));
    if highest < 2 {
        return None;
    }
    let line = Line::through(values, &(0..count));
    let mut sums = cosine_sums(values, &line, highest);
    if width > 1 {
        // A moving mean passes sin(x)/x of each frequency.
        for (j, sum) in sums.iter_mut().enumerate().skip(2) {
            let x = (FRAC_PI_2 * (j * width) as f64 / count as f64).min(FRAC_PI_2);
            *sum *= x / x.sin();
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

/// `Σ rᵢ·cos(πj(i+½)/n)` for j from 2 to `highest`, where `r` are the residuals about `line`, which
/// has taken the first two coefficients.
fn cosine_sums(values: &[f64], line: &Line, highest: usize) -> [f64; MOST_COEFFICIENTS + 1] {
    /// Values that go side by side, so that none waits for the one before.
    const LANES: usize = 8;
    let (count, mut sums) = (values.len(), [[0.0; LANES]; MOST_COEFFICIENTS + 1]);
    let step = PI / count as f64;
    let (turn_sine, turn_cosine) = (step * LANES as f64).sin_cos();
    let mut angles: [(f64, f64); LANES] = std::array::from_fn(|lane| (step * (lane as f64 + 0.5)).sin_cos());
    let residual = |at: usize| values[at] - line.at(at as f64);
    // The cosines at i and n−1−i are equal for even j and opposite for odd j, so half the values do.
    for start in (0..count.div_ceil(2)).step_by(LANES) {
        let mut folded = [[0.0; LANES]; 2];
        for (lane, at) in (start..count.div_ceil(2)).take(LANES).enumerate() {
            let (own, mirrored) = (residual(at), if 2 * at + 1 == count { 0.0 } else { residual(count - 1 - at) });
            (folded[0][lane], folded[1][lane]) = (own + mirrored, own - mirrored);
        }
        let twice = angles.map(|(_, cosine)| 2.0 * cosine);
        let (mut previous, mut cosines) = ([1.0; LANES], angles.map(|(_, cosine)| cosine));
        for (j, sum) in sums.iter_mut().enumerate().take(highest + 1).skip(2) {
            // cos((j+1)x) = 2·cos(x)·cos(jx) − cos((j−1)x).
            (previous, cosines) = (cosines, std::array::from_fn(|lane| twice[lane] * cosines[lane] - previous[lane]));
            *sum = std::array::from_fn(|lane| sum[lane] + cosines[lane] * folded[j % 2][lane]);
        }
        angles = angles
            .map(|(sine, cosine)| (sine * turn_cosine + cosine * turn_sine, cosine * turn_cosine - sine * turn_sine));
    }
    sums.map(|lanes| lanes.iter().sum())
}

/// The line through a span, with the variances of its mean and of its slope.
pub(super) struct Trend {
    pub(super) line: Line,
    /// Whether the line is that of the moving mean, whose weights fade over one period at each end.
    pub(super) tapered: bool,
    /// The scatter about the line of means over a tenth of the span.
    pub(super) wander: f64,
    pub(super) mean_variance: Option<f64>,
    /// Infinite if it is unknown.
    pub(super) slope_variance: f64,
}

impl Trend {
    pub(super) fn of(values: &[f64], span: &Span, period: Option<usize>) -> Self {
        // A ripple cancels in a moving mean of one period, wherever the window happens to end.
        let width = period.filter(|period| 3 * period <= span.len()).unwrap_or(1);
        let smooth = moving_mean(&values[span.clone()], width);
        let smooth = &smooth[width / 2..span.len() - (width - 1) / 2];
        let (noise, count) = (long_run_variance(smooth, width), smooth.len() as f64);
        let middle = span.start as f64 + (span.len() as f64 - 1.0) / 2.0;
        let own = Line::through(smooth, &(0..smooth.len()));
        let residuals: Vec<f64> = smooth.iter().enumerate().map(|(at, value)| value - own.at(at as f64)).collect();
        let slow = moving_mean(&residuals, residuals.len() / 10);
        Self {
            line: Line { middle, ..own },
            tapered: width > 1,
            wander: Line::through(&slow, &(0..slow.len())).variance.sqrt(),
            mean_variance: noise.map(|noise| noise / count),
            slope_variance: noise.map_or(f64::INFINITY, |noise| 12.0 * noise / count.powi(3)),
        }
    }
}
