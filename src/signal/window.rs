//! Trimming a stretch to its steady part: no entry, overshoot or exit in a cut, and no tail in an idle.
//!
//! Transients are cut off by the marginal standard error rule (MSER): drop as much of one end as
//! makes `variance / length²` of the rest least. (The usual rule divides by the length alone, and
//! gives up much of a real cut to avoid one hump.) A transient's tail that hides in the noise would
//! still bias the mean, so a margin follows.

use super::stats::{Line, Span, Sums, best};

/// The most of a stretch that a transient may take at its start, and at its end.
const MOST_TRANSIENT: (f64, f64) = (0.4, 0.15);
/// The share of a window given up at each end for safety.
const MARGIN: f64 = 0.03;
/// The rule's optimum is flat, so the earliest start with this share of its merit is as good.
const NEARLY: f64 = 0.93;
/// Departures under this share of the level are no transient, however clean the signal.
const LEAST_TRANSIENT: f64 = 1e-4;

/// `top` less its transients; never empty. `open` says of each end whether it is an end of the log, and stays.
pub(super) fn settled(levels: &[f64], top: &Span, size: f64, open: (bool, bool)) -> Span {
    if top.len() < 6 {
        return top.clone();
    }
    let window = truncate(levels, top, size, open);
    let margin = |is_open: bool, transient: usize| match is_open {
        true => 0,
        false => (transient / 3).min(window.len() / 8) + (MARGIN * window.len() as f64) as usize,
    };
    window.start + margin(open.0, window.start - top.start)..window.end - margin(open.1, top.end - window.end)
}

/// An idle less its tails; never empty. `values` are moving means of `width` blocks, of a whole log.
pub(super) fn at_rest(values: &[f64], span: &Span, width: usize, size: f64) -> Span {
    let open = (span.start == 0, span.end == values.len());
    let idle = settled(values, span, size, open);
    let margin = |is_open: bool| if is_open { 0 } else { (1 + width / 4).min(idle.len() / 6) };
    idle.start + margin(open.0)..idle.end - margin(open.1)
}

/// MSER at both ends. It judges about a constant, unless what is left slopes: then it judges about a line.
fn truncate(levels: &[f64], span: &Span, size: f64, open: (bool, bool)) -> Span {
    let most = |is_open: bool, share: f64| if is_open { 0 } else { (share * span.len() as f64) as usize };
    let limits = (most(open.0, MOST_TRANSIENT.0), most(open.1, MOST_TRANSIENT.1));
    let (sums, floor) = (Sums::new(levels, span), (LEAST_TRANSIENT * size).powi(2));
    let trimmed = |sloping: bool| {
        let variance = |line: &Line| if sloping { line.scatter.powi(2) } else { line.variance };
        let merit = |part: Span| (part.len() as f64).powi(2) / (variance(&sums.line(&part)) + floor);
        let from = |start: usize| merit(start..span.end - limits.1);
        let most = best(span.start..span.start + limits.0 + 1, from);
        let start = (span.start..most).find(|&start| from(start) > NEARLY * from(most)).unwrap_or(most);
        let dropped = best(0..limits.1 + 1, |dropped| merit(start..span.end - dropped));
        start..span.end - dropped
    };
    let flat = trimmed(false);
    let line = sums.line(&flat);
    if line.variance > 1.5 * line.scatter.powi(2) { trimmed(true) } else { flat }
}
