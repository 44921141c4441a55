//! Trimming a stretch to its steady part: no entry, overshoot or exit in a cut, and no tail in an idle.
//!
//! Transients are cut off by the marginal standard error rule (MSER): drop as much of one end as
//! makes `variance / length²` of the rest least. (The usual rule divides by the length alone, and
//! gives up much of a real cut to avoid one hump.) A transient's tail that hides in the noise would
//! still bias the mean, so a margin follows.

use super::Span;
use super::margin::Trend;
use super::ripple::Smooth;
use super::stats::{Line, Sums, best, jitter, median, quantile, spread};

/// The top of a cut is where it holds this share of its upper-quartile level.
const TOP: f64 = 0.7;
/// The most of the top that a transient may take at the entry, and at the exit.
const MOST_TRANSIENT: (f64, f64) = (0.4, 0.15);
/// The share of a window given up at each end for safety.
const MARGIN: f64 = 0.03;
/// Departures under this share of the level are no transient, however clean the signal.
const NEGLIGIBLE: f64 = 1e-4;
/// Fewer blocks than this cannot be told from the start of a ramp.
const LEAST_IDLE: usize = 4;

/// The steady window of the cut in `span`, never empty if `span` is not. `levels` are measured from idle.
pub(super) fn steady(levels: &[f64], span: &Span) -> Span {
    let sign = median(&levels[span.clone()]).signum();
    let level = quantile(levels[span.clone()].iter().map(|level| sign * level), 0.75);
    let high = |at: &usize| sign * levels[*at] >= TOP * level;
    let top = span.clone().find(high).unwrap_or(span.start)..span.clone().rfind(high).map_or(span.end, |at| at + 1);
    settled(levels, &top, level.abs())
}

/// `top` less its transients. An end that is also an end of the log is trimmed only if it is clearly off.
pub(super) fn settled(levels: &[f64], top: &Span, size: f64) -> Span {
    if top.len() < 6 {
        return top.start + top.len() / 4..top.end - top.len() / 4;
    }
    let sums = Sums::new(levels, top);
    let core = top.start + top.len() / 4..top.end - top.len() / 4;
    let line = sums.line(&core);
    let off = |at: usize| (levels[at] - line.at(at as f64)).abs();
    let clearly_off = |span: Span| span.into_iter().any(|at| off(at) > (5.0 * line.scatter).max(0.05 * size));
    let entry = top.start > 0 || clearly_off(top.start..core.start);
    let exit = top.end < levels.len() || clearly_off(core.end..top.end);
    let on_line = |at: &usize| off(*at) <= (2.0 * line.scatter).max(NEGLIGIBLE * size);
    let mut window = top.clone();
    if entry {
        window.start = (top.start..core.start).find(on_line).unwrap_or(core.start);
    }
    if exit {
        window.end = (core.end..top.end).rfind(on_line).map_or(core.end, |at| at + 1);
    }
    let most = |share: f64| (share * window.len() as f64) as usize;
    let limits = (if entry { most(MOST_TRANSIENT.0) } else { 0 }, if exit { most(MOST_TRANSIENT.1) } else { 0 });
    let window = truncate(&sums, &window, limits, NEGLIGIBLE * size);
    let margin =
        |transient: usize| (transient / 3).min(window.len() / 8) + (MARGIN * window.len() as f64).ceil() as usize;
    let start = window.start + if entry { margin(window.start - top.start) } else { 0 };
    let end = window.end - if exit { margin(top.end - window.end) } else { 0 };
    if start < end { start..end } else { window }
}

/// MSER at both ends, dropping at most `limits` blocks. It judges about a constant, unless that
/// would take all that it may: the stretch then slopes, and is judged about a line.
fn truncate(sums: &Sums, span: &Span, limits: (usize, usize), floor: f64) -> Span {
    let trimmed = |sloping: bool| {
        let variance = |line: &Line| if sloping { line.scatter.powi(2) } else { line.variance };
        let merit = |part: Span| (part.len() as f64).powi(2) / (variance(&sums.line(&part)) + floor * floor);
        let start = best(span.start..span.start + limits.0 + 1, |start| merit(start..span.end - limits.1));
        let dropped = best(0..limits.1 + 1, |dropped| merit(start..span.end - dropped));
        start..span.end - dropped
    };
    let flat = trimmed(false);
    let line = sums.line(&flat);
    if line.variance > 1.5 * line.scatter.powi(2) { trimmed(true) } else { flat }
}

/// The part of a low stretch that is at rest, if any is. `means` is the series before smoothing;
/// `height` and `length` are those of the main cut.
pub(super) fn resting(
    means: &[f64],
    levels: &[f64],
    span: &Span,
    smooth: &Smooth,
    height: f64,
    length: usize,
) -> Option<Span> {
    let values = &levels[span.clone()];
    let (level, noise) = (median(values), smooth.noise.max(jitter(values, 1)));
    let band = (3.0 * spread(values)).min((0.03 * height).max(4.0 * noise)).max(10.0 * NEGLIGIBLE * height);
    let calm = longest_run(span, |at| (levels[at] - level).abs() <= band);
    if calm.len() < LEAST_IDLE {
        return None;
    }
    let (after_cut, before_cut) = (span.start > 0, span.end < levels.len());
    let most = |beside_cut: bool, share: f64| if beside_cut { (share * calm.len() as f64) as usize } else { 0 };
    let limits = (most(after_cut, MOST_TRANSIENT.0), most(before_cut, MOST_TRANSIENT.1));
    let idle = truncate(&Sums::new(levels, &calm), &calm, limits, NEGLIGIBLE * height);
    let margin =
        |beside_cut: bool| if beside_cut { (1 + smooth.width / 4).min(idle.len() / 6) + idle.len() / 25 } else { 0 };
    let idle = idle.start + margin(after_cut)..idle.end - margin(before_cut);
    // The foot of a slow ramp is calm too, but no drift would climb a quarter of the cut in the cut's time.
    let (slope, doubt) =
        (Line::through(levels, &idle).slope.abs(), Trend::of(means, &idle, None).slope_variance.sqrt());
    let climbs =
        slope * length as f64 > 0.25 * height && (slope > 5.0 * doubt || slope * idle.len() as f64 > 8.0 * noise);
    (!climbs).then_some(idle)
}

/// The stretch in which good blocks most outnumber bad ones, a bad one counting four times.
fn longest_run(span: &Span, good: impl Fn(usize) -> bool) -> Span {
    let (mut start, mut score) = (span.start, 0i64);
    let mut found = (span.start..span.start, 0);
    for at in span.clone() {
        score += if good(at) { 1 } else { -4 };
        if score <= 0 {
            (start, score) = (at + 1, 0);
        } else if score > found.1 {
            found = (start..at + 1, score);
        }
    }
    found.0
}
