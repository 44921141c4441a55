//! Steps: where one steady level gives way to another without a return to idle.
//!
//! An edge is a place where the means of two stretches, one on each side, differ by many times
//! what either wanders. Edges are sought at every scale, the clearest first, and then deep dips.
//! What lies between them are plateaus, which stay apart only if they differ as wholes too.

use super::Span;
use super::ripple::{self, Smooth};
use super::stats::{Sums, best, extremes, mean, median, spread};

/// A smaller change of level is the same cut: hard spots and chips do as much.
pub(super) const LEAST_STEP: f64 = 0.05;
/// An edge is this many times the wander beside it. A straight ramp reaches 4.7.
const LEAST_EDGE: f64 = 7.0;
/// An edge that takes as long as the stretches beside it must be this clear. A ramp reaches 6.2.
const LEAST_SLOW_EDGE: f64 = 40.0;
/// A step is this many times the wander of the whole plateaus beside it.
const LEAST_CLARITY: f64 = 5.0;
/// A dip to this share of the level on both sides parts two cuts.
const DEEP_DIP: f64 = 0.6;
/// A level held for less than this share of the longest one is a shoulder or an overshoot.
pub(super) const LEAST_LENGTH: f64 = 0.15;
/// Fewer blocks than this cannot show that they are flat.
const LEAST_BLOCKS: usize = 8;

/// The plateaus of `span` that are separate cuts, in order; none if it is too short for one. `levels`
/// are measured from idle, and `floor` is the least step that counts whatever the level.
pub(super) fn plateaus(levels: &[f64], span: &Span, smooth: &Smooth, floor: f64) -> Vec<Span> {
    let sums = Sums::new(levels, span);
    let shortest = LEAST_BLOCKS.max(smooth.width);
    let (mut found, mut pending) = (Vec::new(), vec![span.clone()]);
    while let Some(part) = pending.pop() {
        match clearest_edge(&sums, &part, shortest, floor).or_else(|| first_dip(levels, &part, floor)) {
            Some(edge) => pending.extend([edge.end..part.end, part.start..edge.start]),
            None if part.len() >= shortest => found.push(part),
            None => {}
        }
    }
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
                return if is_ripple(levels, &sums, &found) { vec![span.clone()] } else { found };
            }
        }
    }
}

/// Divides `span` halfway between its plateaus.
pub(super) fn divide(span: &Span, plateaus: &[Span]) -> Vec<Span> {
    let inner = plateaus.windows(2).map(|two| two[0].end.midpoint(two[1].start));
    let bounds: Vec<usize> = std::iter::once(span.start).chain(inner).chain([span.end]).collect();
    bounds.windows(2).map(|two| two[0]..two[1]).collect()
}

/// The means of equal parts of a span of at least `N` blocks. Noise and ripple average out of them.
fn batches<const N: usize>(sums: &Sums, span: &Span) -> [f64; N] {
    std::array::from_fn(|at| sums.mean(&(span.start + span.len() * at / N..span.start + span.len() * (at + 1) / N)))
}

fn least_step(floor: f64, a: f64, b: f64) -> f64 {
    floor.max(LEAST_STEP * a.abs().max(b.abs()))
}

/// The blocks in which the clearest edge of `part` takes place.
fn clearest_edge(sums: &Sums, part: &Span, shortest: usize, floor: f64) -> Option<Span> {
    let mut clearest = (0.0, None);
    for side in
        std::iter::successors(Some(shortest), |side| Some(side * 3 / 2)).take_while(|side| 2 * side < part.len())
    {
        let means = sums.means(part, side);
        let (low, high) = extremes(&means);
        if high - low <= floor {
            continue;
        }
        for (gap, needed) in [(side / 6, LEAST_EDGE), (side / 2, LEAST_EDGE), (side, LEAST_SLOW_EDGE)] {
            for start in (part.start + side..(part.end + 1).saturating_sub(side + gap)).step_by(side.div_ceil(10)) {
                let sides = [start - side..start, start + gap..start + gap + side];
                let (a, b) = (means[sides[0].start - part.start], means[sides[1].start - part.start]);
                if (a - b).abs() <= floor || (a - b).abs() <= least_step(floor, a, b) {
                    continue;
                }
                // No edge of this length could be clearer than one already found.
                if 2.0 * LEAST_SLOW_EDGE * side as f64 / needed <= clearest.0 {
                    break;
                }
                let wander = |side: &Span, level: f64| {
                    mean(&batches::<4>(sums, side).map(|batch| (batch - level).powi(2))) * 4.0 / 3.0
                };
                // Most places fail on their first side alone.
                let first = wander(&sides[0], a);
                if (a - b).powi(2) <= needed * needed * first {
                    continue;
                }
                // Beyond the clarity of a slow edge, only the length of the sides tells edges apart.
                let clarity = ((a - b).abs() / first.max(wander(&sides[1], b)).sqrt()).min(2.0 * LEAST_SLOW_EDGE);
                let merit = clarity * side as f64 / needed;
                if clarity > needed && merit > clearest.0 {
                    clearest = (merit, Some((start..start + gap, gap < side)));
                }
            }
        }
    }
    let (edge, sharp) = clearest.1?;
    // A wide gap may hide a short plateau, so a sharp edge is narrowed to its steepest point.
    let reach = shortest / 2;
    let steepest = best(edge.clone(), |at| (sums.mean(&(at - reach..at)) - sums.mean(&(at..at + reach))).abs());
    Some(if sharp { steepest..steepest + 1 } else { edge })
}

/// The first stretch of `part` that lies far below the highest levels before and after it.
fn first_dip(levels: &[f64], part: &Span, floor: f64) -> Option<Span> {
    let sign = mean(&levels[part.clone()]).signum();
    let highest = |top: &mut f64, at: usize| {
        *top = top.max(sign * levels[at]);
        Some(*top)
    };
    let after: Vec<f64> = part.clone().rev().scan(0.0, highest).collect();
    let rims = part.clone().scan(0.0, highest).zip(after.iter().rev()).map(|(before, after)| before.min(*after));
    let mut deep =
        part.clone().zip(rims).map(|(at, rim)| (at, rim > LEAST_CLARITY * floor && sign * levels[at] < DEEP_DIP * rim));
    let start = deep.find(|entry| entry.1)?.0;
    // What fills most of the part is a light cut between the ramps to its neighbours.
    Some(start..deep.find(|entry| !entry.1)?.0).filter(|dip| 2 * dip.len() < part.len())
}

fn are_distinct(levels: &[f64], sums: &Sums, first: &Span, second: &Span, floor: f64) -> bool {
    // Medians, because the ends of a plateau may still hold its ramp and its overshoot.
    let [a, b] = [first, second].map(|span| batches::<LEAST_BLOCKS>(sums, span));
    let (wander, a, b) = (spread(&a).max(spread(&b)), median(&a), median(&b));
    let scatter = spread(&levels[first.clone()]).max(spread(&levels[second.clone()]));
    (a - b).abs() > least_step(floor, a, b).max(LEAST_CLARITY * wander)
        || dips(&levels[first.end..second.start], a, b, floor.max(LEAST_CLARITY * scatter))
}

/// Whether the plateaus are only the crests and troughs of a slow run-out: rounded, and repeating.
fn is_ripple(levels: &[f64], sums: &Sums, plateaus: &[Span]) -> bool {
    let [first, _, .., _, last] = plateaus else { return false };
    let all = first.start..last.end;
    let own = median(&plateaus.iter().map(|plateau| spread(&levels[plateau.clone()])).collect::<Vec<_>>());
    own > 0.08 * sums.line(&all).variance.sqrt()
        && ripple::period_within(&levels[all]).is_some_and(|period| period > first.len().min(last.len()))
}

/// Whether the values between two levels fall well below both, and by more than `least`.
pub(super) fn dips(between: &[f64], before: f64, after: f64, least: f64) -> bool {
    let (low, high) = extremes(between);
    let (lowest, level) = (if before > 0.0 { low } else { -high }, before.abs().min(after.abs()));
    !between.is_empty() && lowest < DEEP_DIP * level && level - lowest > least
}
