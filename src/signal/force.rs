//! A channel's mean over a window, less its baseline, with the standard error of both.

use super::margin::Trend;
use super::result::Estimate;
use super::series::{Axis, Series};
use super::stats::interpolate;
use super::{Kind, Method, Span, clipping, ripple};
use crate::warning::Code;
use crate::words;

/// A plateau that climbs or falls by this share of its level is not one value.
const MOST_SLOPE: f64 = 0.05;
/// Nor is one whose parts scatter by this share of it.
const MOST_WANDER: f64 = 0.1;
/// A zero that moves by this share of the value leaves the value in doubt, unless it is plain drift.
const MOST_ZERO_JUMP: f64 = 0.1;
/// Standard errors at which a slope or a shift is real.
const SIGNIFICANT: f64 = 3.0;
/// Fewer samples than this give no dependable standard error.
const LEAST_SAMPLES: u64 = 10;
/// Spikes in more than this share of the samples mean a fault in the wiring.
const MOST_SPIKES: f64 = 0.01;
/// Idle further from the cut than this many of its windows says little about the zero during it.
const IDLE_REACH: usize = 3;

/// An idle of fewer blocks than this cannot show a drift well enough to carry it on under the cut.
const LEAST_DRIFT_BLOCKS: usize = 24;
/// Drift that the idle does not show is taken to be at most this share of the value.
const USUAL_DRIFT: f64 = 0.03;

/// What is to be averaged.
pub(super) struct Stretch<'a> {
    pub(super) window: Span,
    /// Whether the window is the user's, whose exact samples the series holds.
    pub(super) exact: bool,
    pub(super) idle: &'a [Span],
    pub(super) period: Option<usize>,
}

struct Baseline {
    level: f64,
    variance: f64,
    /// For each block.
    slope: f64,
    /// The part of the zero's move that the slope of the idle does not explain.
    jump: f64,
    idle: Vec<Span>,
    /// Its ends, as time and level.
    ends: [(f64, f64); 2],
}

/// The reading, and the ends of the baseline under it.
pub(super) fn measure(series: &Series, axis: &Axis, stretch: &Stretch) -> (Estimate, Vec<(f64, f64)>) {
    let window = &stretch.window;
    let period = ripple::period_within(&series.means[window.clone()]).or(stretch.period);
    let trend = Trend::of(&series.means, window, period);
    let mut spikes = series.spikes_in(window).len();
    let (mean, samples) = match series.window.filter(|_| stretch.exact) {
        Some(exact) => {
            let taken = series.spikes_in(window).iter();
            let (count, sum) = taken.fold((exact.count, exact.sum), |(count, sum), spike| {
                (count.saturating_sub(spike.samples), sum - spike.sum)
            });
            ((count > 0).then(|| sum / count as f64), count)
        }
        None => {
            let mean = series.mean(window, axis).map(|plain| if trend.tapered { trend.line.mean } else { plain });
            (mean, series.blocks[window.clone()].iter().map(|block| block.count).sum())
        }
    };
    let baseline = (series.kind == Kind::Force).then(|| baseline(series, axis, stretch, &trend)).flatten();
    let zero = baseline.as_ref().map_or(0.0, |baseline| baseline.level);
    let value = mean.map(|mean| mean - zero);
    let variance = trend.mean_variance.map(|own| own + baseline.as_ref().map_or(0.0, |baseline| baseline.variance));

    let mut warnings = Vec::new();
    if let Some(value) = value.filter(|_| series.kind != Kind::Other) {
        let show = |amount: f64| words::with_unit(words::significant(amount, 3), series.unit.as_deref());
        warnings.extend(clipping::check(series, window, zero));
        let slope = trend.line.slope - baseline.as_ref().map_or(0.0, |baseline| baseline.slope);
        let change = slope * window.len() as f64;
        // A channel that carries next to nothing in this cut slopes and wanders by any share of that.
        let loaded = value.abs() > 2.0 * SIGNIFICANT * variance.unwrap_or(0.0).sqrt();
        if change.abs() > MOST_SLOPE * value.abs() && slope.abs() > SIGNIFICANT * trend.slope_variance.sqrt() {
            warnings.push(Code::Sloping.warn(format!(
                "the plateau {} by {} across the window, about a mean of {}. Look for wear, chip packing or drift, \
                 or choose a part with `--window`.",
                if change > 0.0 { "rises" } else { "falls" },
                show(change.abs()),
                show(value)
            )));
        } else if loaded
            && trend.wander > MOST_WANDER * value.abs().max(series.sample_noise(window, |_| trend.line.mean))
        {
            warnings.push(Code::Doubtful.warn(
                "the level is not steady within the window. Look at the log, and choose a part with `--window`.",
            ));
        }
        if samples < LEAST_SAMPLES || window.len() < 4 {
            warnings.push(Code::ShortCut.warn(format!(
                "the window is too short to judge its noise ({}). Log faster, cut for longer, or trim the log.",
                words::count(samples as usize, "sample")
            )));
        }
        if spikes as f64 > (MOST_SPIKES * samples as f64).max(2.0) {
            warnings.push(Code::Spikes.warn(format!(
                "{spikes} spikes are left out of {samples} samples. Check the cables and the earthing."
            )));
        }
        match &baseline {
            Some(baseline) if baseline.idle.len() == 1 => warnings.push(Code::OneSidedBaseline.warn(
                "there is idle on only one side of the cut, so drift of the zero may remain. Log some idle before and after.",
            )),
            Some(baseline) if loaded && baseline.jump > MOST_ZERO_JUMP * value.abs() => warnings.push(Code::Doubtful.warn(format!(
                "the zero moves by {} across the cut, and is taken to move evenly. If one side is not idle, give `--idle`.",
                show(baseline.jump)
            ))),
            None if series.kind == Kind::Force => warnings.push(Code::NoBaseline.warn(
                "the log has no idle, so any offset of the zero is still in the value. Log some idle before and after \
                 the cut, or say where it is with `--idle`.",
            )),
            _ => {}
        }
    }
    spikes +=
        baseline.iter().flat_map(|baseline| &baseline.idle).map(|idle| series.spikes_in(idle).len()).sum::<usize>();
    let estimate = Estimate {
        value,
        std_error: value.and(variance).map(f64::sqrt),
        baseline: baseline.as_ref().map(|baseline| baseline.level),
        method: Method::Mean,
        window: window.clone(),
        spikes,
        warnings,
    };
    (estimate, baseline.map_or_else(Vec::new, |baseline| baseline.ends.to_vec()))
}

/// The zero at the middle of the window, from the nearest idle on each side.
fn baseline(series: &Series, axis: &Axis, stretch: &Stretch, cut: &Trend) -> Option<Baseline> {
    let window = &stretch.window;
    let reach = (IDLE_REACH * window.len()).max(32);
    let before = stretch.idle.iter().rev().map(|idle| idle.start..idle.end.min(window.start));
    let after = stretch.idle.iter().map(|idle| idle.start.max(window.end)..idle.end);
    let filled = |span: &Span| !span.is_empty() && series.mean(span, axis).is_some();
    let before = before.into_iter().find(filled).map(|idle| idle.start.max(idle.end.saturating_sub(reach))..idle.end);
    let after = after.into_iter().find(filled).map(|idle| idle.start..idle.end.min(idle.start + reach));
    let mut idle: Vec<Span> = before.into_iter().chain(after).collect();
    let mut trends: Vec<Trend> = idle.iter().map(|span| Trend::of(&series.means, span, None)).collect();
    if let ([first, second], [_, after]) = (&mut trends[..], &mut idle[..]) {
        // An idle that still sinks back from the cut is nearest to the zero at its end.
        let sinking = (first.line.slope - second.line.slope) * (cut.line.mean - second.line.mean).signum();
        if sinking > SIGNIFICANT * (first.slope_variance + second.slope_variance).sqrt() {
            after.start = after.end - after.len().div_ceil(3);
            *second = Trend::of(&series.means, after, None);
        }
    }
    // An idle too short to show its own noise is taken to be as noisy as the cut.
    let borrowed = |span: &Span| cut.mean_variance.unwrap_or(0.0) * window.len() as f64 / span.len() as f64;
    let variance = |at: usize| trends[at].mean_variance.unwrap_or_else(|| borrowed(&idle[at]));
    let (level, variance, slope, jump, ends) = match &trends[..] {
        [first, second] => {
            let ends = [(axis.middle(&idle[0]), first.line.mean), (axis.middle(&idle[1]), second.line.mean)];
            let weight = interpolate(&[(ends[0].0, 0.0), (ends[1].0, 1.0)], axis.middle(window));
            let (shift, distance) = (second.line.mean - first.line.mean, second.line.middle - first.line.middle);
            // If the idle itself does not slope so, the zero jumped at some unknown moment of the cut.
            let surer = if first.slope_variance < second.slope_variance { first } else { second };
            let unexplained = (shift - surer.line.slope * distance).abs().min(shift.abs());
            let doubt = surer.slope_variance * distance * distance + variance(0) + variance(1);
            let jump = (unexplained * unexplained - SIGNIFICANT * SIGNIFICANT * doubt).max(0.0).sqrt();
            let variance = (1.0 - weight).powi(2) * variance(0) + weight * weight * variance(1) + jump * jump / 12.0;
            (first.line.mean + weight * shift, variance, shift / distance, jump, ends)
        }
        [only] => {
            // Drift tilts the idle and the cut alike; wear or a settling tail tilts only one of them.
            let (own, other, distance) = (only.line.slope, cut.line.slope, cut.line.middle - only.line.middle);
            let alike = (own - other).abs()
                <= SIGNIFICANT * (only.slope_variance + cut.slope_variance).sqrt() + 0.1 * own.abs();
            let drifts = own.abs() > SIGNIFICANT * only.slope_variance.sqrt() && idle[0].len() >= LEAST_DRIFT_BLOCKS;
            let usual = (USUAL_DRIFT * (cut.line.mean - only.line.mean) / distance).powi(2);
            let (slope, doubt) = match alike {
                true if drifts => (own, only.slope_variance),
                true => (0.0, (other * other).min(usual)),
                false => (0.0, (own * own).min(other * other).min(usual)),
            };
            let level = only.line.mean + slope * distance;
            let ends = [(axis.middle(&idle[0]), only.line.mean), (axis.middle(window), level)];
            (level, variance(0) + doubt * distance * distance, slope, 0.0, ends)
        }
        _ => return None,
    };
    Some(Baseline { level, variance, slope, jump, idle, ends })
}
