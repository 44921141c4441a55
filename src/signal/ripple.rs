//! Tooth passing and run-out: finding their period, and smoothing them away for the search.
//!
//! The period is a dip in the average magnitude difference `D(L) = mean |y[i+L] − y[i]|`, which
//! the edges of a cut only tilt, where they would swamp an autocorrelation.

use super::series::Axis;
use super::stats::{best, extremes, jitter, mean, moving_mean};

/// One tooth at 60 rev/min. Anything that repeats more slowly is a series of cuts.
const LONGEST_PERIOD_S: f64 = 1.0;
/// A ripple repeats at least this often in a log; more often if the log has no time to judge by.
const LEAST_REPEATS: (usize, usize) = (4, 6);
/// Bounds the work in the longest logs, whose blocks average a slower ripple out themselves.
const MOST_LAGS: usize = 512;
/// `D` at the period, as a share of its greatest value at shorter lags. Noise stays near 1.
const DEEPEST_CHANCE_DIP: f64 = 0.6;
/// A second ripple under this share of the range is not worth blurring the edges for.
const LEAST_FURTHER_RIPPLE: f64 = 0.01;
/// Noise is smoothed to this share of the signal's range, well under the least step that counts.
const NOISE_SHARE: f64 = 0.01;

/// A series with its ripple and most of its noise smoothed away.
pub(super) struct Smooth {
    pub(super) values: Vec<f64>,
    /// The blocks over which an edge is now spread.
    pub(super) width: usize,
    /// The ripple's period in blocks, if there is one.
    pub(super) period: Option<usize>,
    /// The standard deviation of the noise that is left.
    pub(super) noise: f64,
}

impl Smooth {
    /// `given` is the tooth period in the log's unit of time, if it is not to be found.
    pub(super) fn new(means: &[f64], axis: &Axis, given: Option<f64>) -> Self {
        let count = means.len();
        let longest = match axis.timed() {
            true => (count / LEAST_REPEATS.0).min((LONGEST_PERIOD_S / axis.block_time()) as usize),
            false => count / LEAST_REPEATS.1,
        };
        let given = given.map(|time| ((time / axis.block_time()).round() as usize).min(count));
        let mut smooth = Self { values: means.to_vec(), width: 1, period: None, noise: 0.0 };
        // Run-out may ride on the teeth, and another cut may have another speed.
        for round in 0..3 {
            let found = match given {
                Some(period) => (round == 0 && period > 1).then_some(period),
                None => {
                    let (low, high) = extremes(&smooth.values);
                    period(
                        &smooth.values,
                        longest.min(MOST_LAGS),
                        if round == 0 { 0.0 } else { LEAST_FURTHER_RIPPLE * (high - low) },
                    )
                }
            };
            let Some(period) = found else { break };

            smooth.period.get_or_insert(period);
            smooth.widen(period);
            // A period is no whole number of blocks; where it is short, the remainder matters.
            if period * 40 < count {
                smooth.widen(period);
            }
        }
        let noise = |smooth: &Self| jitter(&smooth.values, (count / 128).clamp(1, 8).max(smooth.width.min(count / 40)));
        smooth.noise = noise(&smooth);
        let (low, high) = extremes(&smooth.values);
        let needed = ((smooth.noise / (NOISE_SHARE * (high - low))).powi(2) as usize).min((count / 50).min(20));
        if needed > 1 {
            smooth.widen(needed);
            smooth.noise = noise(&smooth);
        }
        smooth
    }

    fn widen(&mut self, width: usize) {
        self.values = moving_mean(&self.values, width);
        self.width += width - 1;
    }
}

/// `D` at each lag up to `longest`, with the widest vectors that give the same bits.
fn differences(values: &[f32], longest: usize) -> Vec<f64> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2(values: &[f32], longest: usize) -> Vec<f64> {
            differences_in_lanes(values, longest)
        }
        // SAFETY: the processor has the feature.
        return unsafe { with_avx2(values, longest) };
    }
    differences_in_lanes(values, longest)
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
