//! A channel's mean over a window, less its baseline, with the standard error of both.

use super::margin::Trend;
use super::options::ChannelKind;
use super::result::{Clues, Estimate, ReadingMethod};
use super::series::{Axis, Series};
use super::stats::{SIGNIFICANT, Span};
use super::warning::SignalWarning;
use super::{baseline, clipping, ripple};
use crate::Warning;

/// A plateau that climbs or falls by this share of its level is not one value.
const MOST_SLOPE: f64 = 0.05;
/// Nor is one whose parts scatter by this share of it, or whose zero jumps by as much.
const MOST_WANDER: f64 = 0.1;
/// Fewer samples than this give no dependable standard error.
const LEAST_SAMPLES: u64 = 10;
/// Spikes in more than this share of the samples mean a fault in the wiring.
const MOST_SPIKES: f64 = 0.01;

/// What is to be averaged.
#[derive(Clone)]
pub(super) struct Stretch<'a> {
    pub(super) window: Span,
    /// Whether the window is the user's, whose exact samples the series holds.
    pub(super) exact: bool,
    pub(super) idle: &'a [Span],
    pub(super) period: Option<usize>,
}

/// The reading, and the corners of the baseline under it.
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
    let is_force = series.kind == ChannelKind::Force;
    let baseline = is_force.then(|| baseline::under(series, axis, window, &trend, stretch.idle)).flatten();
    let zero = baseline.as_ref().map_or(0.0, |baseline| baseline.level);
    let value = mean.map(|mean| mean - zero);
    let variance = trend.mean_variance.map(|own| own + baseline.as_ref().map_or(0.0, |baseline| baseline.variance));

    let roughness = series.sample_noise(window, |_| trend.line.mean);
    let rough = |span: &Span| series.mean(span, axis).map(|level| series.sample_noise(span, |_| level));
    let idle = || baseline.iter().flat_map(|baseline| &baseline.idle);
    let idle_roughness = idle().filter_map(rough).reduce(f64::max);
    let mut warnings = Vec::new();
    if let Some(value) = value.filter(|_| series.kind != ChannelKind::Other) {
        warnings.extend(clipping::check(series, window, zero));
        // A channel that carries next to nothing in this cut wanders by any share of that, and a clipped one is past doubt.
        let noise =
            variance.unwrap_or(0.0).sqrt().min(idle_roughness.map_or(f64::INFINITY, |rough| SIGNIFICANT * rough));
        let loaded = warnings.is_empty() && value.abs() > 2.0 * SIGNIFICANT * noise;
        let mut warn = |warning| warnings.push(Warning::new(warning));
        let slope = trend.line.slope - baseline.as_ref().map_or(0.0, |baseline| baseline.slope);
        let change = slope * window.len() as f64;
        if change.abs() > MOST_SLOPE * value.abs() && slope.abs() > SIGNIFICANT * trend.slope_variance.sqrt() {
            warn(SignalWarning::Sloping { change: series.amount(change), mean: series.amount(value) });
        } else if loaded && trend.wander > MOST_WANDER * value.abs().max(roughness) {
            warn(SignalWarning::Unsteady);
        }
        if samples < LEAST_SAMPLES || window.len() < 4 {
            warn(SignalWarning::ShortCut { samples });
        }
        if spikes as f64 > (MOST_SPIKES * samples as f64).max(2.0) {
            warn(SignalWarning::Spikes { spikes, samples });
        }
        match &baseline {
            Some(baseline) if baseline.idle.len() == 1 => warn(SignalWarning::OneSided),
            Some(baseline) if loaded && baseline.jump > MOST_WANDER * value.abs() => {
                warn(SignalWarning::ZeroJumps { by: series.amount(baseline.jump) });
            }
            None if is_force => warn(SignalWarning::NoIdle),
            _ => {}
        }
    }
    spikes +=
        baseline.iter().flat_map(|baseline| &baseline.idle).map(|idle| series.spikes_in(idle).len()).sum::<usize>();
    let estimate = Estimate {
        clues: Clues {
            roughness,
            idle_roughness,
            idle: idle().map(|span| axis.times(span)).collect(),
            others: Vec::new(),
        },
        value,
        std_error: value.and(variance).map(f64::sqrt),
        baseline: baseline.as_ref().map(|baseline| baseline.level),
        method: ReadingMethod::Mean,
        window: window.clone(),
        spikes,
        warnings,
    };
    (estimate, baseline.map_or_else(Vec::new, |baseline| baseline.corners))
}
