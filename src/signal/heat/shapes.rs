//! Where a heating curve would end, by every shape that fits it.
//!
//! Each shape is `θ∞ + A·slow(t) + B·exp(−t/τ₂)`. The slow part is a lag, `exp(−t/τ)`, or conduction into a solid,
//! `(1 + 2t/τ)^−½`, which is the tail of both error-function solutions. With `B = 0` that is all; with `B < 0` a second
//! lag works side by side with it; with `B > 0` two lags are in series. θ∞, A and B are linear, and τ and τ₂ run over a
//! grid. Each point is weighted by its likelihood, in which the noise is never less than [`TRUEST`].

use crate::signal::stats::mean;

/// Neighbouring values are averaged down to this many.
const POINTS: usize = 48;
/// τ and τ₂, as shares of the record's length: the least, the greatest, and how many.
const SLOW: (f64, f64, usize) = (0.02, 4.0, 48);
const FAST: (f64, f64, usize) = (0.02, 0.6, 7);
/// No real sensor follows any of these shapes more closely than this share of its rise.
const TRUEST: f64 = 0.002;
/// The prior weight of conduction beside a lag. Few logs are long enough to be in its tail.
const CONDUCTION: f64 = 0.3;
/// The share of the weight that lies beyond each end of the range.
const TAIL: f64 = 0.1;

pub(super) struct Ends {
    pub(super) likeliest: f64,
    pub(super) low: f64,
    pub(super) high: f64,
    /// The best shape's value at the last point.
    pub(super) last: f64,
    /// The root mean square of its residuals.
    pub(super) scatter: f64,
    /// And of what is smooth in them, beyond what their noise explains.
    pub(super) misfit: f64,
}

/// A term of a shape, less its mean.
struct Term {
    time_constant: f64,
    centred: Vec<f64>,
    mean: f64,
    /// Its products with itself and with the values.
    own: f64,
    with_values: f64,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The means of equal groups, which end at the last value.
pub(super) fn averaged(values: &[f64]) -> Vec<f64> {
    let group = values.len().div_ceil(POINTS).max(1);
    values[values.len() % group..].chunks(group).map(mean).collect()
}

/// The values rise by about `rise` in all. `None` if they are too few, or no rising shape fits them.
pub(super) fn ends(times: &[f64], values: &[f64], rise: f64) -> Option<Ends> {
    let (times, values) = (averaged(times), averaged(values));
    let (count, level) = (values.len(), mean(&values));
    let length = Some(times.last()? - times[0]).filter(|length| *length > 0.0 && count >= 6)?;
    let values: Vec<f64> = values.iter().map(|value| value - level).collect();
    let terms = |(least, most, nodes): (f64, f64, usize), shape: fn(f64) -> f64| -> Vec<Term> {
        let term = |node: usize| {
            let time_constant = least * (most / least).powf(node as f64 / (nodes - 1) as f64);
            let mut centred: Vec<f64> =
                times.iter().map(|time| shape((time - times[0]) / length / time_constant)).collect();
            let mean = mean(&centred);
            centred.iter_mut().for_each(|value| *value -= mean);
            Term { time_constant, mean, own: dot(&centred, &centred), with_values: dot(&centred, &values), centred }
        };
        (0..nodes).map(term).collect()
    };
    let (lags, solids) = (terms(SLOW, |t| (-t).exp()), terms(SLOW, |t| (1.0 + 2.0 * t).sqrt().recip()));
    let fasts = terms(FAST, |t| (-t).exp());
    let total = dot(&values, &values);
    // The end, the sum of squares, the prior weight, and the terms with their amplitudes.
    let mut fits = Vec::new();
    for (slow, is_lag) in lags.iter().map(|slow| (slow, true)).chain(solids.iter().map(|slow| (slow, false))) {
        let prior = if is_lag { 1.0 } else { CONDUCTION };
        let mut add = |a: f64, fast, b: f64, prior: f64| {
            let fast: &Term = fast;
            let squares = (total - a * slow.with_values - b * fast.with_values).max(0.0);
            fits.extend((a < 0.0).then_some((
                level - a * slow.mean - b * fast.mean,
                squares,
                prior,
                [(slow, a), (fast, b)],
            )));
        };
        add(slow.with_values / slow.own, &fasts[0], 0.0, prior);
        for fast in fasts.iter().filter(|fast| !is_lag || 1.2 * fast.time_constant < slow.time_constant) {
            let cross = dot(&slow.centred, &fast.centred);
            let determinant = slow.own * fast.own - cross * cross;
            let a = (slow.with_values * fast.own - fast.with_values * cross) / determinant;
            let b = (fast.with_values * slow.own - slow.with_values * cross) / determinant;
            // Lags in series never fall.
            if b < 0.0 || is_lag && b / fast.time_constant < -a / slow.time_constant {
                add(a, fast, b, prior / FAST.2 as f64);
            }
        }
    }
    let &(_, least, _, best) = fits.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let fitted = |at: usize| best.iter().map(|(term, amplitude)| amplitude * term.centred[at]).sum::<f64>();
    let residuals: Vec<f64> = (0..count).map(|at| values[at] - fitted(at)).collect();
    // Doubled, because neighbouring residuals are alike.
    let noise = 2.0 * least / (count - 4) as f64 + (TRUEST * rise).powi(2);
    let mut weighted: Vec<(f64, f64)> =
        fits.iter().map(|fit| (fit.0, fit.2 * ((least - fit.1) / (2.0 * noise)).exp())).collect();
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let whole: f64 = weighted.iter().map(|fit| fit.1).sum();
    let below = |share: f64| {
        let mut sum = 0.0;
        let reaches = |fit: &&(f64, f64)| {
            sum += fit.1;
            sum >= share * whole
        };
        weighted.iter().find(reaches).map(|fit| fit.0)
    };
    Some(Ends {
        likeliest: below(0.5)?,
        low: below(TAIL)?,
        high: below(1.0 - TAIL)?,
        last: level + fitted(count - 1),
        scatter: (least / count as f64).sqrt(),
        misfit: misfit(&residuals),
    })
}

/// Noise survives a second difference, sixfold in variance; a wrong shape does not.
pub(super) fn misfit(residuals: &[f64]) -> f64 {
    let coarse: Vec<f64> = residuals.chunks(residuals.len().div_ceil(24)).map(mean).collect();
    let rough = mean(&coarse.windows(3).map(|y| (y[0] - 2.0 * y[1] + y[2]).powi(2) / 6.0).collect::<Vec<_>>());
    (dot(&coarse, &coarse) / coarse.len() as f64 - 4.0 * rough).max(0.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(shape: fn(f64) -> f64, until: f64) -> (f64, f64) {
        let times: Vec<f64> = (40..200).map(|at| until * f64::from(at) / 200.0).collect();
        let found = ends(&times, &Vec::from_iter(times.iter().map(|&time| shape(time))), 1.0).unwrap();
        (found.low, found.high)
    }

    #[test]
    fn each_shape_is_followed_to_its_own_end() {
        let shapes: [fn(f64) -> f64; 3] = [
            |t| 1.0 - (-t).exp(),
            |t| 1.0 - (1.0 + 2.0 * t) * (-2.0 * t).exp(),
            |t| 1.0 - (1.0 + 9.0 * t).sqrt().recip(),
        ];
        for (low, high) in shapes.map(|shape| range(shape, 3.0)) {
            assert!(low < 1.005 && high > 0.995 && high - low < 0.25, "{low} to {high}");
        }
    }

    #[test]
    fn a_square_root_has_no_end_near() {
        assert!(range(f64::sqrt, 1.0).1 > 2.0);
    }
}
