//! The zero under a cut, from the nearest idle on each side, with its variance.

use super::margin::Trend;
use super::series::{Axis, Series};
use super::stats::{SIGNIFICANT, Span, interpolate, mean};

/// Idle further from the cut than this many of its windows says little about the zero during it.
const IDLE_REACH: usize = 3;
/// An idle of fewer blocks than this cannot show a drift well enough to carry it on under the cut.
const LEAST_DRIFT_BLOCKS: usize = 24;
/// Drift that the idle does not show is taken to be at most this share of the value.
const USUAL_DRIFT: f64 = 0.03;

pub(super) struct Baseline {
    /// At the middle of the window.
    pub(super) level: f64,
    pub(super) variance: f64,
    /// For each block.
    pub(super) slope: f64,
    /// The part of the zero's move that the slope of the idle does not explain.
    pub(super) jump: f64,
    /// What it was read from.
    pub(super) idle: Vec<Span>,
    /// Its corners, as time and level.
    pub(super) corners: Vec<(f64, f64)>,
}

/// `cut` is the trend of `window`, and `all` is the channel's idle, in order.
pub(super) fn under(series: &Series, axis: &Axis, window: &Span, cut: &Trend, all: &[Span]) -> Option<Baseline> {
    let reach = (IDLE_REACH * window.len()).max(32);
    let filled = |span: &Span| !span.is_empty() && series.mean(span, axis).is_some();
    let earlier = all[..all.partition_point(|idle| idle.start < window.start)].iter().rev();
    let later = all[all.partition_point(|idle| idle.end <= window.end)..].iter();
    let earlier = earlier.map(|idle| idle.start..idle.end.min(window.start));
    let later = later.map(|idle| idle.start.max(window.end)..idle.end);
    let mut earlier = earlier.map(|idle| idle.start.max(idle.end.saturating_sub(reach))..idle.end).filter(filled);
    let mut later = later.map(|idle| idle.start..idle.end.min(idle.start + reach)).filter(filled);
    let mut idle: Vec<Span> = earlier.next().into_iter().chain(later.next()).collect();
    let mut trends: Vec<Trend> = idle.iter().map(|span| Trend::of(&series.means, span, None)).collect();
    if let ([first, second], [_, after]) = (&mut trends[..], &mut idle[..]) {
        // An idle that still sinks back from the last cut is nearest to the zero at its end.
        let sinking = (first.line.slope - second.line.slope) * (cut.line.mean - second.line.mean).signum();
        if all.len() == 2 && sinking > SIGNIFICANT * (first.slope_variance + second.slope_variance).sqrt() {
            after.start = after.end - after.len().div_ceil(3);
            *second = Trend::of(&series.means, after, None);
        }
    }
    // An idle too short to show its own noise is taken to be as noisy as the cut.
    let borrowed = |span: &Span| cut.mean_variance.unwrap_or(0.0) * window.len() as f64 / span.len() as f64;
    let variance = |at: usize| trends[at].mean_variance.unwrap_or_else(|| borrowed(&idle[at]));
    let middle = axis.middle(window);
    let point = |span: Span| (axis.middle(&span), mean(&series.means[span]));
    let (level, variance, slope, jump, corners) = match &trends[..] {
        [first, second] => {
            let ends = [point(idle[0].clone()), point(idle[1].clone())];
            let weight = interpolate(&[(ends[0].0, 0.0), (ends[1].0, 1.0)], middle);
            let (shift, distance) = (second.line.mean - first.line.mean, second.line.middle - first.line.middle);
            // Two idles with no cut between them are two levels of a zero that has stepped, and lie on no curve.
            let beyond = |near: &Span, further: &mut dyn Iterator<Item = Span>| {
                let mut near = near.clone();
                let is_apart = |span: &Span| {
                    let near = std::mem::replace(&mut near, span.clone());
                    2 * near.start.max(span.start).saturating_sub(near.end.min(span.end)) > window.len()
                };
                Vec::from_iter(further.take(2).take_while(is_apart).map(point))
            };
            let bend = bend(&beyond(&idle[0], &mut earlier), ends, &beyond(&idle[1], &mut later));
            // Among many passes, two idles that slope as one parabola would show its bend best.
            let (turn, chord) = (second.line.slope - first.line.slope, shift / distance);
            let noise = SIGNIFICANT * (first.slope_variance + second.slope_variance).sqrt();
            let misfit = (first.line.slope.midpoint(second.line.slope) - chord).abs();
            let is_parabola = all.len() > 3 && turn.abs() > noise && misfit < 0.25 * turn.abs();
            let sag = match is_parabola {
                true => turn * distance / 2.0 * weight * (weight - 1.0),
                false => bend * (middle - ends[0].0) * (middle - ends[1].0),
            };
            // If the idle itself does not slope so, the zero jumped at some unknown moment of the cut.
            let surer = if first.slope_variance < second.slope_variance { first } else { second };
            let slopes = [0.0, surer.line.slope, first.line.slope.midpoint(second.line.slope)];
            let unexplained =
                slopes.map(|slope| (shift - slope * distance).abs()).into_iter().fold(f64::INFINITY, f64::min);
            let doubt = surer.slope_variance * distance * distance + variance(0) + variance(1);
            let jump = (unexplained * unexplained - SIGNIFICANT * SIGNIFICANT * doubt).max(0.0).sqrt();
            let variance =
                (1.0 - weight).powi(2) * variance(0) + weight * weight * variance(1) + (jump * jump + sag * sag) / 12.0;
            let level = first.line.mean + weight * shift + sag;
            (level, variance, shift / distance, jump, vec![ends[0], (middle, level), ends[1]])
        }
        [only] => {
            // Drift tilts the idle and the cut alike; wear or a settling tail tilts only one of them.
            let (own, other, distance) = (only.line.slope, cut.line.slope, cut.line.middle - only.line.middle);
            let alike = (own - other).abs()
                <= SIGNIFICANT * (only.slope_variance + cut.slope_variance).sqrt() + 0.1 * own.abs();
            // A tail's slope is far from the cut, and a rough cut neither bears it out nor denies it.
            let is_borne_out =
                own * other > 0.0 && other * other > cut.slope_variance && (other - own).abs() < own.abs() / 2.0
                    || distance.abs() < IDLE_REACH as f64 * idle[0].len() as f64;
            let drifts = own.abs() > SIGNIFICANT * only.slope_variance.sqrt()
                && idle[0].len() >= LEAST_DRIFT_BLOCKS
                && is_borne_out;
            let usual = (USUAL_DRIFT * (cut.line.mean - only.line.mean) / distance).powi(2);
            let (slope, doubt) = match alike {
                true if drifts => (own, only.slope_variance),
                true => (0.0, (other * other).min(usual)),
                false => (0.0, (own * own).min(other * other).min(usual)),
            };
            let level = only.line.mean + slope * distance;
            (
                level,
                variance(0) + doubt * distance * distance,
                slope,
                0.0,
                vec![point(idle[0].clone()), (middle, level)],
            )
        }
        _ => return None,
    };
    Some(Baseline { level, variance, slope, jump, idle, corners })
}

/// The coefficient of `t²` in a zero that wanders in a curve, from the two nearest parabolas through three idles.
/// It is their harmonic mean, and 0 if they bend different ways, as they do beside a step (van Leer's limiter).
/// `earlier` and `later` lead away from `ends`.
fn bend(earlier: &[(f64, f64)], ends: [(f64, f64); 2], later: &[(f64, f64)]) -> f64 {
    let points: Vec<(f64, f64)> = match (earlier, later) {
        ([before, ..], [after, ..]) => vec![*before, ends[0], ends[1], *after],
        _ => earlier.iter().rev().chain(&ends).chain(later).copied().collect(),
    };
    let slope = |a: (f64, f64), b: (f64, f64)| (b.1 - a.1) / (b.0 - a.0);
    let bends = points.windows(3).map(|at| (slope(at[1], at[2]) - slope(at[0], at[1])) / (at[2].0 - at[0].0));
    match bends.collect::<Vec<_>>()[..] {
        [a, b] if a * b > 0.0 && (a * b).is_finite() => 2.0 * a * b / (a + b),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::bend;

    #[test]
    fn a_parabola_bends_and_a_step_does_not() {
        let at = |time: f64| (time, 3.0 * time * time - time);
        assert!((bend(&[at(0.0)], [at(1.0), at(3.0)], &[at(4.0)]) - 3.0).abs() < 1e-12);
        assert!((bend(&[], [at(1.0), at(3.0)], &[at(4.0), at(7.0)]) - 3.0).abs() < 1e-12);
        assert_eq!(bend(&[(0.0, 0.0)], [(1.0, 5.0), (2.0, 5.0)], &[(3.0, 5.0)]), 0.0);
    }
}
