//! Where a signal dwells: the stretches in which it stays near one level.
//!
//! A block at a distance `d` from a level scores `1 − (d/band)²`, and a dwell is the stretch with the highest
//! sum (Kadane's algorithm). So a brief slip does not end one, and a long or a far one does.

use super::ripple;
use super::stats::{Line, SIGNIFICANT, Span, Sums, best, jitter, mean, moving_mean, quantile};

/// A steady cut stays within this share of its level.
pub(super) const BAND: f64 = 0.045;
/// Noise is averaged down to this share of the level, if the cut is long enough.
const QUIET: f64 = 0.01;
/// Levels are tried at this many places. A dwell that falls between two is found when the rest is searched.
const PROBES: usize = 24;
/// A stretch under this share of the longest dwell is not searched for another.
const LEAST_SHARE: f64 = 0.06;
/// Chips jam and clear a few times in a cut. A run-out comes round at least this often.
const LEAST_TURNS: usize = 6;
/// A tilt is even if it is this many times the wander about it.
const STRAIGHT: f64 = 20.0;
/// Wear or drift tilts a cut by up to this share of its level. Anything steeper is an entry or an exit.
const MOST_TILT: f64 = 0.3;

#[derive(Debug, Clone)]
pub(super) struct Dwell {
    pub(super) span: Span,
    pub(super) line: Line,
    /// The sum of the scores: about the blocks for which it holds its level.
    pub(super) held: f64,
}

/// The standard deviation of the means of a stretch's sixths about a line: its wander, with most of its noise averaged out.
fn wander(values: &[f64], span: &Span, line: impl Fn(f64) -> f64) -> f64 {
    let ends = (0..=6).map(|part| span.start + part * span.len() / 6);
    let parts = ends.clone().zip(ends.skip(1)).filter(|(start, end)| start < end);
    let squares = parts.map(|(start, end)| (mean(&values[start..end]) - line((start + end - 1) as f64 / 2.0)).powi(2));
    mean(&squares.collect::<Vec<_>>()).sqrt()
}

/// The period of a ripple that would leave the band, and that is most of a stretch's scatter.
fn run_out(values: &[f64]) -> Option<usize> {
    let line = Line::through(values, &(0..values.len()));
    let may_ripple = (BAND / 2.0..MOST_TILT).contains(&(line.scatter / line.mean.abs()));
    let period = may_ripple.then(|| ripple::period_within(values))??;
    let left = Line::through(&moving_mean(values, period), &(period..values.len() - period)).scatter;
    (period * LEAST_TURNS <= values.len() && left < line.scatter / SIGNIFICANT).then_some(period)
}

/// Levels above a zero, smoothed until their noise is well inside the band.
pub(super) struct Levels {
    pub(super) values: Vec<f64>,
    /// The noise that is left.
    pub(super) noise: f64,
    /// The greatest size.
    pub(super) peak: f64,
}

impl Levels {
    /// `raw` are moving means of `width` blocks.
    pub(super) fn new(raw: &[f64], width: usize) -> Self {
        let size = |values: &[f64]| quantile(values.iter().map(|value| value.abs()), 0.95);
        // The noise of the cut counts, and not that of a quiet approach.
        let high = |values: &[f64], peak: f64| {
            let is_high = |value: &f64| value.abs() >= 0.5 * peak;
            values.iter().position(is_high).unwrap_or(0)..values.iter().rposition(is_high).map_or(0, |at| at + 1)
        };
        // A slow run-out hides from the search of the whole log behind the cut's edges.
        let top = high(raw, size(raw));
        let middle = top.start + top.len() / 16..top.end - top.len() / 16;
        let period = run_out(&raw[middle]).unwrap_or(1);
        let (raw, width) = (moving_mean(raw, period), width + period - 1);
        let (mut values, mut extra) = (raw.clone(), 1);
        loop {
            let peak = size(&values);
            let high = high(&values, peak);
            let noise = jitter(&values[high.clone()], (width + extra).min(high.len() / 12).max(1));
            if noise <= QUIET * peak || extra * PROBES > high.len() {
                return Self { values, noise, peak };
            }
            extra *= 2;
            values = moving_mean(&raw, extra);
        }
    }

    /// How far a dwell tilts and wanders, as a standard deviation. Its corners do not count.
    pub(super) fn unrest(&self, dwell: &Dwell) -> f64 {
        let corner = dwell.span.len() / 12;
        wander(&self.values, &(dwell.span.start + corner..dwell.span.end - corner), |_| dwell.line.mean)
    }

    /// Every dwell, in order.
    pub(super) fn dwells(&self) -> Vec<Dwell> {
        let sums = Sums::new(&self.values, &(0..self.values.len()));
        let (mut found, mut longest) = (Vec::new(), 0);
        let mut parts = Vec::from_iter(std::iter::once(0..self.values.len()));
        while let Some(part) = parts.pop() {
            if part.len() as f64 <= LEAST_SHARE * longest as f64 {
                continue;
            }
            let dwell = self.along_its_slope(self.longest(&sums, &part), &sums, &part);
            if dwell.line.mean.abs() > 0.5 * self.peak {
                longest = longest.max(dwell.span.len());
            }
            parts
                .extend([part.start..dwell.span.start, dwell.span.end..part.end].into_iter().filter(|it| it.len() > 3));
            found.push(dwell);
        }
        found.sort_by_key(|dwell| dwell.span.start);
        found
    }

    /// The stretch of `part` with the highest score about a line, and that score.
    fn stretch(&self, part: &Span, line: impl Fn(usize) -> f64, band: f64) -> (Span, f64) {
        let weight = (band * band).max(f64::MIN_POSITIVE).recip();
        let (mut start, mut sum, mut found) = (part.start, 0.0, (part.start..part.start + 1, 0.0));
        for at in part.clone() {
            sum += 1.0 - (self.values[at] - line(at)).powi(2) * weight;
            if sum <= 0.0 {
                (start, sum) = (at + 1, 0.0);
            } else if sum > found.1 {
                found = (start..at + 1, sum);
            }
        }
        found
    }

    fn longest(&self, sums: &Sums, part: &Span) -> Dwell {
        let band = |level: f64| (BAND * level.abs()).max(SIGNIFICANT * self.noise);
        let about = |level: f64| self.stretch(part, |_| level, band(level));
        let mut tried: Vec<f64> = Vec::new();
        let mut found = (part.start..part.start + 1, 0.0);
        for level in (0..PROBES).map(|probe| self.values[part.start + (2 * probe + 1) * part.len() / (2 * PROBES)]) {
            if tried.iter().all(|known| (known - level).abs() > 0.5 * band(level)) {
                tried.push(level);
                found = std::cmp::max_by(about(level), found, |a, b| a.1.total_cmp(&b.1));
            }
        }
        let (whole, held) = about(sums.mean(&found.0));
        let span = self.before_or_after_a_step(sums, &whole);
        Dwell { line: sums.line(&span), held: held * span.len() as f64 / whole.len() as f64, span }
    }

    /// A clean step may be small enough to fit in the band. The longer side of it is then the dwell.
    fn before_or_after_a_step(&self, sums: &Sums, span: &Span) -> Span {
        let edge = (span.len() / 8).max(4);
        if span.len() < 4 * edge {
            return span.clone();
        }
        let sides = |at: usize| [span.start..at, at..span.end];
        let explained = |at: usize| {
            let [a, b] = sides(at);
            (sums.mean(&a) - sums.mean(&b)).powi(2) * (a.len() * b.len()) as f64
        };
        let [a, b] = sides(best(span.start + edge..span.end - edge, explained));
        let (first, second) = (sums.line(&a), sums.line(&b));
        let step = (first.mean - second.mean).abs();
        let is_step = step > 0.75 * BAND * first.mean.abs()
            && step > 2.0 * SIGNIFICANT * first.variance.max(second.variance).sqrt();
        if is_step { std::cmp::max_by_key(a, b, Span::len) } else { span.clone() }
    }

    /// A cut that tilts evenly has no place where it dwells more than elsewhere, and so counts whole.
    fn along_its_slope(&self, dwell: Dwell, sums: &Sums, part: &Span) -> Dwell {
        let mut span = dwell.span.clone();
        // A line is better known over a longer stretch, so it is drawn again.
        for _ in 0..3 {
            let line = sums.line(&(span.start + span.len() / 8..span.end - span.len() / 8));
            let band = (SIGNIFICANT * line.scatter).max(0.1 * BAND * line.mean.abs());
            span = self.stretch(part, |at| line.at(at as f64), band).0;
        }
        let line = sums.line(&span);
        let tilt = line.slope.abs() * span.len() as f64;
        let is_tilted =
            tilt > STRAIGHT * wander(&self.values, &span, |at| line.at(at)) && tilt < MOST_TILT * line.mean.abs();
        if is_tilted && span.len() > dwell.span.len() { Dwell { span, line, ..dwell } } else { dwell }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::search::tests::ramps;

    /// The level and the length of each dwell of 50 blocks or more.
    fn long_dwells(corners: &[(usize, f64)]) -> Vec<(f64, usize)> {
        let dwells = Levels::new(&ramps(corners, 1.0), 1).dwells();
        dwells.iter().filter(|dwell| dwell.held > 50.0).map(|dwell| (dwell.line.mean, dwell.span.len())).collect()
    }

    #[test]
    fn the_flat_part_is_found_after_a_longer_climb() {
        let [(level, length)] = long_dwells(&[(20, 300.0), (200, 600.0), (100, 600.0), (50, 0.0)])[..] else {
            panic!()
        };
        assert!((level - 600.0).abs() < 3.0 && (100..125).contains(&length));
    }

    #[test]
    fn a_clean_step_inside_the_band_parts_two_dwells() {
        let levels = long_dwells(&[(5, 500.0), (150, 500.0), (2, 525.0), (150, 525.0), (5, 0.0)]);
        assert_eq!(Vec::from_iter(levels.iter().map(|dwell| dwell.0.round())), [500.0, 525.0]);
    }

    #[test]
    fn an_even_tilt_is_one_dwell() {
        let [(level, length)] = long_dwells(&[(5, 450.0), (300, 550.0), (5, 0.0)])[..] else { panic!() };
        assert!((level - 500.0).abs() < 1.0 && length >= 295);
    }
}
