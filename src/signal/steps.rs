//! Steps: where one steady level gives way to another without a return to idle.
//!
//! Binary segmentation cuts the series into flat pieces. The long ones that are not part of a ramp
//! are plateaus, and two plateaus are separate cuts if a clear step or a deep dip lies between.

use super::Span;
use super::ripple::{self, Smooth};
use super::stats::{Sums, best, extremes};

/// A smaller change of level is the same cut: hard spots and chips do as much.
pub(super) const LEAST_STEP: f64 = 0.05;
/// A step must be this many times the scatter of the plateaus beside it.
const LEAST_CLARITY: f64 = 5.0;
/// A dip to this share of the level on both sides parts two cuts.
const DEEP_DIP: f64 = 0.6;
/// A level held for less than this share of the longest one is a shoulder or an overshoot.
pub(super) const LEAST_LENGTH: f64 = 0.15;
/// Fewer blocks than this cannot show that they are flat.
const LEAST_BLOCKS: usize = 8;

/// The plateaus of `span` that are separate cuts, in order; none if it holds no plateau. `levels`
/// are measured from idle, and `floor` is the least step that counts whatever the level.
pub(super) fn plateaus(levels: &[f64], span: &Span, smooth: &Smooth, floor: f64) -> Vec<Span> {
    let sums = Sums::new(levels, span);
    let pieces = flat_pieces(&sums, span, smooth.noise, floor);
    let shortest = LEAST_BLOCKS.max(2 * smooth.width);
    let is_plateau = |&(at, piece): &(usize, &Span)| {
        let line = sums.line(piece);
        let neighbours = [at.checked_sub(1), Some(at + 1)].into_iter().filter_map(|at| pieces.get(at?));
        let gap = neighbours.map(|other| (sums.mean(other) - line.mean).abs()).reduce(f64::max);
        // Each piece of a ramp climbs as much as it differs from the next.
        piece.len() >= shortest && gap.is_none_or(|gap| (line.slope * piece.len() as f64).abs() < 0.35 * gap)
    };
    let mut found: Vec<Span> = pieces.iter().enumerate().filter(is_plateau).map(|(_, piece)| piece.clone()).collect();
    loop {
        let before = found.len();
        found.dedup_by(|next, last| {
            let same = !are_distinct(levels, &sums, last, next, floor);
            if same {
                last.end = next.end;
            }
            same
        });
        if found.len() == before {
            let longest = found.iter().map(Span::len).max().unwrap_or(0);
            found.retain(|plateau| plateau.len() as f64 >= LEAST_LENGTH * longest as f64);
            if found.len() == before {
                return if is_ripple(levels, &found) { vec![span.clone()] } else { found };
            }
        }
    }
}

/// Whether the plateaus are only the crests and troughs of a slow run-out.
fn is_ripple(levels: &[f64], plateaus: &[Span]) -> bool {
    let [first, _, .., _, last] = plateaus else { return false };
    let all = first.start..last.end;
    plateaus.iter().map(Span::len).sum::<usize>() * 5 < all.len() * 4 && ripple::period_within(&levels[all]).is_some()
}

/// Divides `span` halfway between its plateaus.
pub(super) fn divide(span: &Span, plateaus: &[Span]) -> Vec<Span> {
    let inner = plateaus.windows(2).map(|two| two[0].end.midpoint(two[1].start));
    let bounds: Vec<usize> = std::iter::once(span.start).chain(inner).chain([span.end]).collect();
    bounds.windows(2).map(|two| two[0]..two[1]).collect()
}

/// Splits at the greatest drop in the sum of squares for as long as a part is not flat.
fn flat_pieces(sums: &Sums, span: &Span, noise: f64, floor: f64) -> Vec<Span> {
    let mut pieces = Vec::new();
    let mut pending = vec![span.clone()];
    while let Some(part) = pending.pop() {
        let line = sums.line(&part);
        let tolerance = (0.15 * floor.max(LEAST_STEP * line.mean.abs())).max(1.5 * noise);
        if part.len() < 4 || line.variance.sqrt() <= tolerance {
            pieces.push(part);
            continue;
        }
        let split = best(part.start + 1..part.end, |at| {
            let (left, right) = (part.start..at, at..part.end);
            (sums.mean(&left) - sums.mean(&right)).powi(2) * left.len() as f64 * right.len() as f64
        });
        pending.extend([split..part.end, part.start..split]);
    }
    pieces
}

fn are_distinct(levels: &[f64], sums: &Sums, first: &Span, second: &Span, floor: f64) -> bool {
    // The ends of a plateau may still hold some of the ramp.
    let core = |span: &Span| sums.line(&(span.start + span.len() / 10..span.end - span.len() / 10));
    let (a, b) = (core(first), core(second));
    let between = first.end..second.start;
    let scatter = a.scatter.max(b.scatter);
    if dips(&levels[between.clone()], a.mean, b.mean, floor.max(LEAST_CLARITY * scatter)) {
        return true;
    }
    // Two parts of one slope differ in their means, but their lines meet.
    let joint = first.end.midpoint(second.start) as f64;
    let step = (a.mean - b.mean).abs().min((a.at(joint) - b.at(joint)).abs());
    let least = floor.max(LEAST_STEP * a.mean.abs().max(b.mean.abs())).max(LEAST_CLARITY * scatter);
    // A change that takes its time is a step only between very clean plateaus.
    let sharp = 2 * between.len() <= first.len().min(second.len());
    step > least && (sharp || step > 8.0 * LEAST_CLARITY * a.variance.max(b.variance).sqrt())
}

/// Whether the values between two levels fall well below both, and by more than `least`.
pub(super) fn dips(between: &[f64], before: f64, after: f64, least: f64) -> bool {
    let (low, high) = extremes(between);
    let (lowest, level) = (if before > 0.0 { low } else { -high }, before.abs().min(after.abs()));
    !between.is_empty() && lowest < DEEP_DIP * level && level - lowest > least
}
