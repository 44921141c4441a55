//! Tooth passing and run-out: finding their period, and smoothing them away for the search.
//!
//! The period is a dip in the average magnitude difference `D(L) = mean |y[i+L] − y[i]|`, which
//! the edges of a cut only tilt, where they would swamp an autocorrelation.

use super::series::{Axis, Series};
use super::stats::{best, extremes, jitter, mean, moving_mean, quantile};
use super::sums::variance;
use crate::input::simd::{Vectors, vectorized};

/// One tooth at about 70 rev/min. Anything that repeats more slowly is a series of cuts.
pub(super) const SLOWEST_TOOTH_S: f64 = 0.9;
/// A ripple repeats at least this often in a log; more often if the log has no time to judge by.
const LEAST_REPEATS: (usize, usize) = (4, 6);
/// Bounds the work in the longest logs, whose blocks average a slower ripple out themselves.
const MOST_LAGS: usize = 512;
/// `D` at the period, as a share of its greatest value at shorter lags. Noise stays near 1.
const DEEPEST_CHANCE_DIP: f64 = 0.6;
/// A second ripple under this share of the range is not worth blurring the edges for.
const LEAST_FURTHER_RIPPLE: f64 = 0.01;
/// A tooth's chip grows and shrinks. Pulses that spend this share of their time within a tenth of the range from
/// their top or their bottom, and a quarter of it at the top, are cuts where the log has no time to tell by.
const FLAT_SHARE: f64 = 0.7;

/// What is known of the ripple's period, in seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Teeth {
    Unknown,
    /// It is this, and there is no other. With 0 there is none.
    Every(f64),
    /// Whatever ripple there is repeats in this time.
    Revolution(f64),
}

/// A series with its ripple smoothed away.
pub(super) struct Smooth {
    pub(super) values: Vec<f64>,
    /// The blocks over which an edge is now spread.
    pub(super) width: usize,
    /// The ripple's period in blocks, if they show one.
    pub(super) period: Option<usize>,
    /// Whether there is a ripple, between the blocks or within them.
    pub(super) has_ripple: bool,
}

impl Smooth {
    pub(super) fn plain(means: &[f64]) -> Self {
        Self { values: means.to_vec(), width: 1, period: None, has_ripple: false }
    }

    pub(super) fn of_force(series: &Series, axis: &Axis, teeth: Teeth) -> Self {
        let mut smooth = Self::new(&series.means, axis, teeth);
        smooth.has_ripple |= ripples_within_blocks(series);
        smooth
    }

    pub(super) fn new(means: &[f64], axis: &Axis, teeth: Teeth) -> Self {
        let (count, mut smooth) = (means.len(), Self::plain(means));
        let blocks = |time: f64| ((time / axis.block_time()).round() as usize).min(count);
        let mut longest = match axis.timed() {
            true => (count / LEAST_REPEATS.0).min(blocks(SLOWEST_TOOTH_S)),
            false => count / LEAST_REPEATS.1,
        };
        match teeth {
            Teeth::Every(time) => {
                smooth.remove(blocks(time));
                return smooth;
            }
            Teeth::Revolution(time) if axis.timed() && blocks(time) * LEAST_REPEATS.0 <= count => {
                smooth.remove(blocks(time));
                longest = longest.min(4 * blocks(time));
            }
            _ => {}
        }
        // Run-out may ride on the teeth, and another cut may have another speed.
        for _ in 0..3 {
            let (low, high) = extremes(&smooth.values);
            let least = if smooth.period.is_none() { 0.0 } else { LEAST_FURTHER_RIPPLE * (high - low) };
            match period(&smooth.values, longest.min(MOST_LAGS), least) {
                Some(period) if axis.timed() || !is_square(&smooth.values) => smooth.remove(period),
                _ => break,
            }
        }
        smooth
    }

    fn remove(&mut self, period: usize) {
        if period > 1 {
            (self.period, self.has_ripple) = (self.period.or(Some(period)), true);
            self.widen(period);
            // A period is no whole number of blocks; where it is short, the remainder matters.
            if period * 40 < self.values.len() {
                self.widen(period);
            }
        }
    }

    pub(super) fn widen(&mut self, width: usize) {
        self.values = moving_mean(&self.values, width);
        self.width += width - 1;
    }
}

/// Whether a series flips between two flat levels.
fn is_square(values: &[f64]) -> bool {
    let (low, high) = (quantile(values.iter().copied(), 0.05), quantile(values.iter().copied(), 0.9));
    let near = |level: f64| {
        values.iter().filter(|value| (*value - level).abs() < 0.1 * (high - low)).count() as f64 / values.len() as f64
    };
    near(low) + near(high) > FLAT_SHARE && near(high) > 0.25
}

/// A ripple that is too fast for the blocks cancels within each, as noise does not, and has a lower crest.
fn ripples_within_blocks(series: &Series) -> bool {
    let samples = series.blocks[0].count as f64;
    let within = mean(&series.blocks.iter().map(variance).collect::<Vec<_>>()).sqrt();
    let crest = mean(&series.blocks.iter().map(|block| (block.max - block.min).max(0.0)).collect::<Vec<_>>()) / within;
    // Normal noise spans over 4.6 standard deviations in 64 samples, and a sine 2.8.
    samples >= 64.0 && crest < 4.0 || samples >= 8.0 && jitter(&series.means, 1) < 0.5 * within / samples.sqrt()
}

/// `D` at each lag up to `longest`, with the widest vectors that give the same bits.
fn differences(values: &[f32], longest: usize) -> Vec<f64> {
    match Vectors::chosen() {
        Some(vectors) => vectorized!(vectors, _simd => differences_in_lanes(values, longest)),
        None => differences_in_lanes(values, longest),
    }
}

/// Single precision and four sets of eight sums side by side let the compiler vectorise it.
#[inline(always)]
fn differences_in_lanes(values: &[f32], longest: usize) -> Vec<f64> {
    let add = |sums: [f32; 8], a: &[f32; 8], b: &[f32; 8]| std::array::from_fn(|at| sums[at] + (a[at] - b[at]).abs());
    let mut differences = Vec::with_capacity(longest + 1);
    for lag in 0..=longest {
        let (early, late) = (values[..values.len() - lag].as_chunks::<8>().0, values[lag..].as_chunks::<8>().0);
        let ((early_fours, early_rest), (late_fours, late_rest)) = (early.as_chunks::<4>(), late.as_chunks::<4>());
        let mut sums = [[0.0f32; 8]; 4];
        for (a, b) in early_fours.iter().zip(late_fours) {
            sums = [
                add(sums[0], &a[0], &b[0]),
                add(sums[1], &a[1], &b[1]),
                add(sums[2], &a[2], &b[2]),
                add(sums[3], &a[3], &b[3]),
            ];
        }
        let mut all: [f32; 8] = std::array::from_fn(|at| (sums[0][at] + sums[1][at]) + (sums[2][at] + sums[3][at]));
        for (a, b) in early_rest.iter().zip(late_rest) {
            all = add(all, a, b);
        }
        differences.push(f64::from(all.iter().sum::<f32>()) / (8 * early.len().max(1)) as f64);
    }
    differences
}

fn centred(values: &[f64]) -> Vec<f32> {
    let middle = mean(values);
    values.iter().map(|value| (value - middle) as f32).collect()
}

/// The shortest lag whose dip is nearly the deepest, and deeper than `least`.
fn period(values: &[f64], longest: usize, least: f64) -> Option<usize> {
    if longest < 2 || values.len() < 32 {
        return None;
    }
    let values = centred(values);
    let differences = differences(&values, longest + 1);
    let mut highest = 0.0;
    let mut dips = Vec::new();
    for (before, three) in differences.windows(3).enumerate() {
        highest = if three[0] > highest { three[0] } else { highest };
        if three[1] <= three[0]
            && three[1] <= three[2]
            && three[1] < (DEEPEST_CHANCE_DIP * highest).min(highest - least)
        {
            dips.push((before + 1, three[1] / highest));
        }
    }
    let deepest = dips.iter().map(|dip| dip.1).fold(1.0, f64::min);
    // Noise makes small dips on the way down to the real one.
    let near = dips.iter().find(|dip| dip.1 < deepest + 0.1)?.0;
    Some(best(near..(near + near / 4).min(longest) + 1, |lag| -differences[lag]))
}

/// The period of the ripple within one steady window, where nothing else can repeat.
pub(super) fn period_within(window: &[f64]) -> Option<usize> {
    period(window, (window.len() / 3).min(MOST_LAGS), 0.0)
}
