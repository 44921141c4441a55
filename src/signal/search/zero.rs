//! Following the zero through a log, from one piece that is taken for idle.
//!
//! A zero moves slowly, so the next idle is where the signal comes back most of the way from a load, and rests.

use super::profile::{LEAST_BLOCKS, NEGLIGIBLE, Piece, Profile};
use crate::signal::stats::{SIGNIFICANT, Span, interpolate};
use crate::signal::window;

/// The lightest load that is told from idle, as a share of the channel's range.
pub(super) const LIGHTEST: f64 = 0.015;
/// How far the zero may move across a load, as a share of it: if what follows is as quiet as the idle, and if it is
/// as rough as the load.
const MOST_SHIFT: (f64, f64) = (0.4, 0.06);
/// One roughness is plainly above another at this ratio.
pub(super) const ROUGHER: f64 = 1.5;
/// No drift climbs this share of a load in the load's own time. The foot of a ramp does.
const MOST_DRIFT: f64 = 0.25;
/// One match is plainly better than another when it misses by this share as much.
const BETTER: f64 = 0.35;
/// A level beside a cut that lasts less than this share of it is part of the entry or the exit.
const LEAST_REST: f64 = 0.1;

/// A stretch between two idles that stands clear of them.
#[derive(Debug, Clone)]
pub(super) struct Load {
    pub(super) span: Span,
    /// The piece that is furthest from the zero, and how far.
    pub(super) top: Piece,
    pub(super) height: f64,
}

/// The line from each idle to the next.
pub(super) struct Zero {
    corners: Vec<(f64, f64)>,
}

impl Zero {
    /// With no idle it is 0.
    pub(super) fn through(profile: &Profile, idle: &[Piece]) -> Self {
        let ends =
            |piece: &Piece| [piece.span.start, piece.span.end - 1].map(|at| (at as f64, piece.line.at(at as f64)));
        let mut corners: Vec<(f64, f64)> = idle.iter().flat_map(ends).collect();
        if let (Some(&first), Some(&last)) = (corners.first(), corners.last()) {
            corners.insert(0, (first.0 - 1.0, first.1 - profile.drift));
            corners.push((last.0 + 1.0, last.1 + profile.drift));
        }
        Self { corners }
    }

    pub(super) fn at(&self, position: f64) -> f64 {
        interpolate(&self.corners, position)
    }
}

/// How far `piece` lies from where the zero of `idle` would be, by the kinder of two guesses at its drift.
pub(super) fn departure(profile: &Profile, idle: &Piece, piece: &Piece) -> f64 {
    let distance = piece.line.middle - idle.line.middle;
    let off = |slope: f64| (piece.line.mean - idle.line.mean - slope * distance).abs();
    let reaches = distance.abs() * LEAST_REST < idle.span.len() as f64 && idle.span.len() >= 2 * LEAST_BLOCKS;
    off(profile.drift).min(off(profile.drift + if reaches { idle.sure_slope(profile.drift) } else { 0.0 }))
}

/// The departure that noise explains, and that is too light to matter.
fn tolerance(profile: &Profile, idle: &Piece, piece: &Piece) -> f64 {
    LIGHTEST * profile.range + SIGNIFICANT * (idle.mean_variance() + idle.noise / piece.span.len() as f64).sqrt()
}

/// Whether a piece is flat enough to be idle beside a load of this height and length.
pub(super) fn rests(profile: &Profile, piece: &Piece, height: f64, length: usize) -> bool {
    let slope = piece.sure_slope(profile.drift).abs();
    piece.span.len() >= LEAST_BLOCKS
        && (slope * length as f64 <= MOST_DRIFT * height || slope * piece.span.len() as f64 <= NEGLIGIBLE * height)
}

/// Whether two pieces slope as the line between them does, so that a quick drift explains them both. The foot of
/// a ramp slopes the other way.
fn drifts(a: &Piece, b: &Piece) -> bool {
    let between = (b.line.mean - a.line.mean) / (b.line.middle - a.line.middle);
    let apart = a.span.start.max(b.span.start) - a.span.end.min(b.span.end).min(a.span.start.max(b.span.start));
    apart > 0
        && a.span.len().min(b.span.len()) >= 2 * LEAST_BLOCKS
        && (a.line.slope.midpoint(b.line.slope) - between).abs() < BETTER * between.abs()
}

/// The share of a load by which the zero may have moved, if `piece` is to be idle.
fn most_shift(profile: &Profile, idle: &Piece, piece: &Piece, top: &Piece) -> f64 {
    let [idle, own, load] = [idle, piece, top].map(|piece| profile.roughness(&piece.span));
    let like_load = if load > ROUGHER * idle { ((own / idle).ln() / (load / idle).ln()).clamp(0.0, 1.0) } else { 0.5 };
    MOST_SHIFT.0 * (MOST_SHIFT.1 / MOST_SHIFT.0).powf(like_load)
}

/// The idle pieces among `onward`, which lead away from `seed` in either direction.
fn walk<'a>(profile: &Profile, seed: &'a Piece, onward: impl Iterator<Item = &'a Piece>) -> Vec<&'a Piece> {
    let mut idle = vec![seed];
    // The load that is being crossed: its top, its height and its length.
    let mut load: Option<(&Piece, f64, usize)> = None;
    // The last load, and the idle before it, for as long as the signal may still be stepping down from it.
    let mut crossed: Option<(usize, f64, usize)> = None;
    for piece in onward {
        let last = idle[idle.len() - 1];
        let (off, slack) = (departure(profile, last, piece), tolerance(profile, last, piece));
        if let Some((before, height, length)) = crossed {
            let (was, is) = (departure(profile, idle[before], last), departure(profile, idle[before], piece));
            if off > slack && is < BETTER * was && rests(profile, piece, height, length) {
                // What was taken for idle was a tail, or the tool rubbing.
                idle.truncate(before + 1);
                idle.push(piece);
                load = None;
                continue;
            }
            crossed = crossed.filter(|_| is <= was + slack);
        }
        let is_back = |(top, height, length): (&Piece, f64, usize)| {
            off <= slack.max(most_shift(profile, last, piece, top) * height) && rests(profile, piece, height, length)
                || off <= MOST_SHIFT.0 * height && drifts(last, piece)
        };
        if load.map_or(off <= slack, is_back) {
            crossed = load.take().map(|(_, height, length)| (idle.len() - 1, height, length)).or(crossed);
            // The corner of a ramp is near the zero, but says nothing of where that goes.
            let is_flat = rests(profile, piece, profile.range, last.span.len().max(piece.span.len()));
            idle.extend((is_flat || drifts(last, piece)).then_some(piece));
        } else {
            let (top, height, length) = load.unwrap_or((piece, off, 0));
            load = Some((if off > height { piece } else { top }, height.max(off), length + piece.span.len()));
        }
    }
    idle.split_off(1)
}

/// What lies between the idle pieces, where it stands clear of them.
pub(super) fn loads(profile: &Profile, idle: &[Piece]) -> Vec<Load> {
    let zero = Zero::through(profile, idle);
    let starts = [0].into_iter().chain(idle.iter().map(|piece| piece.span.end));
    let ends = idle.iter().map(|piece| piece.span.start).chain([profile.all().end]);
    let load = |(start, end): (usize, usize)| {
        let height = |piece: &Piece| (piece.line.mean - zero.at(piece.line.middle)).abs();
        let top = within(profile, &(start..end)).iter().max_by(|a, b| height(a).total_cmp(&height(b)))?;
        let clear = idle.is_empty() || height(top) > LIGHTEST * profile.range;
        (start < end && clear).then(|| Load { span: start..end, top: top.clone(), height: height(top) })
    };
    starts.zip(ends).filter_map(load).collect()
}

/// The pieces whose middles lie in a span.
fn within<'a>(profile: &'a Profile, span: &Span) -> &'a [Piece] {
    let before = |end: usize| profile.pieces.partition_point(|piece| piece.line.middle < end as f64);
    &profile.pieces[before(span.start)..before(span.end).max(before(span.start))]
}

/// The idle of the log, in order, if `seed` is idle. It is empty if that cannot be.
pub(super) fn follow(profile: &Profile, seed: &Piece) -> Vec<Piece> {
    let mut idle = walk(profile, seed, within(profile, &(0..seed.span.start)).iter().rev());
    idle.reverse();
    idle.push(seed);
    idle.extend(walk(profile, seed, within(profile, &(seed.span.end..profile.all().end)).iter()));
    let idle = joined(profile, idle.into_iter().cloned().collect());
    let impulse = |load: &Load| load.height * load.span.len() as f64;
    let Some(main) = loads(profile, &idle).into_iter().max_by(|a, b| impulse(a).total_cmp(&impulse(b))) else {
        return Vec::new();
    };
    let drifting =
        |at: usize| idle[at.saturating_sub(1)..idle.len().min(at + 2)].windows(2).any(|two| drifts(&two[0], &two[1]));
    let is_flat = |at: &usize| rests(profile, &idle[*at], main.height, main.span.len()) || drifting(*at);
    let mut idle: Vec<Piece> = (0..idle.len()).filter(is_flat).map(|at| idle[at].clone()).collect();
    let stepped = Vec::from_iter(loads(profile, &idle).iter().flat_map(|load| stepped_zero(profile, &idle, load)));
    idle.extend(stepped);
    idle.sort_by_key(|piece| piece.span.start);
    idle
}

/// Joins neighbours that only noise has parted, and drops the scraps beside a long idle, which are its tails.
fn joined(profile: &Profile, mut idle: Vec<Piece>) -> Vec<Piece> {
    idle.dedup_by(|next, last| {
        let whole = profile.piece(last.span.start..next.span.end);
        let scatter = last.line.scatter.max(next.line.scatter);
        let same = last.span.end == next.span.start && whole.line.scatter <= ROUGHER * scatter;
        if same {
            *last = whole;
        }
        same
    });
    let is_scrap = |own: &Piece, other: &Piece| {
        (own.span.start == other.span.end || own.span.end == other.span.start) && 4 * own.span.len() < other.span.len()
    };
    let near = |at: usize| &idle[at.saturating_sub(1)..idle.len().min(at + 2)];
    (0..idle.len())
        .filter(|&at| !near(at).iter().any(|other| is_scrap(&idle[at], other)))
        .map(|at| idle[at].clone())
        .collect()
}

/// A coolant jet or an amplifier's reset steps the zero between the idle and the cut. The level beside the cut
/// is then the zero, and it is known by the far side of the cut agreeing with it.
fn stepped_zero(profile: &Profile, idle: &[Piece], load: &Load) -> Vec<Piece> {
    let after = idle.partition_point(|piece| piece.span.start < load.span.end);
    let (Some(before), Some(after)) = (after.checked_sub(1).map(|at| &idle[at]), idle.get(after)) else {
        return Vec::new();
    };
    let pieces = within(profile, &load.span);
    let is_low = |idle: &Piece, piece: &Piece| {
        departure(profile, idle, piece) <= most_shift(profile, idle, piece, &load.top) * load.height
    };
    let low_start = pieces.iter().take_while(|piece| departure(profile, before, piece) < 0.5 * load.height).count();
    let low_end = pieces.iter().rev().take_while(|piece| departure(profile, after, piece) < 0.5 * load.height).count();
    let cut: usize = pieces.iter().take(pieces.len() - low_end).skip(low_start).map(|piece| piece.span.len()).sum();
    let is_rest =
        |piece: &&Piece| piece.span.len() as f64 >= LEAST_REST * cut as f64 && rests(profile, piece, load.height, cut);
    let first = pieces[..low_start].iter().rfind(is_rest).filter(|piece| is_low(before, piece));
    let last = pieces[pieces.len() - low_end..].iter().find(is_rest).filter(|piece| is_low(after, piece));
    let agree = |&(first, last): &(Option<&Piece>, Option<&Piece>)| {
        let (a, b) = (first.unwrap_or(before), last.unwrap_or(after));
        let step = departure(profile, before, a).max(departure(profile, after, b));
        let edge =
            |early: &Piece, late: &Piece| late.line.at(late.span.start as f64) - early.line.at(early.span.end as f64);
        // Drift may keep the two levels apart, but a jet still takes away what it brought.
        let undone = if first.and(last).is_some() { (edge(before, a) + edge(b, after)).abs() } else { f64::INFINITY };
        a.span.end < b.span.start && departure(profile, a, b).min(departure(profile, b, a)).min(undone) < BETTER * step
    };
    let found = [(first, last), (first, None), (None, last)].into_iter().find(agree);
    found.into_iter().flat_map(|(first, last)| first.into_iter().chain(last)).cloned().collect()
}

/// The part of an idle piece that is clear of the tails and ramps beside it.
pub(super) fn trimmed(profile: &Profile, piece: &Piece) -> Span {
    window::at_rest(&profile.smooth.values, &piece.span, profile.smooth.width, profile.range)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::search::tests::{profile, ramps};

    /// The levels of the idle nearest to the middle of the log, on each side of it.
    fn zero_beside_the_cut(corners: &[(usize, f64)]) -> [f64; 2] {
        let profile = profile(&ramps(corners, 0.3));
        let idle = follow(&profile, &profile.pieces[0]);
        let after = idle.partition_point(|piece| piece.span.start < profile.all().end / 2);
        [&idle[after - 1], &idle[after]].map(|piece| piece.line.mean.round())
    }

    #[test]
    fn a_jet_on_both_sides_is_the_zero() {
        let jet =
            [(80, 0.0), (2, 30.0), (80, 30.0), (9, 530.0), (200, 530.0), (9, 30.0), (80, 30.0), (2, 0.0), (80, 0.0)];
        assert_eq!(zero_beside_the_cut(&jet), [30.0, 30.0]);
    }

    #[test]
    fn rubbing_on_one_side_is_not() {
        let rubbing = [(160, 0.0), (9, 500.0), (200, 500.0), (9, 30.0), (80, 30.0), (2, 0.0), (80, 0.0)];
        assert_eq!(zero_beside_the_cut(&rubbing), [0.0, 0.0]);
    }

    #[test]
    fn the_foot_of_a_ramp_is_no_idle() {
        let profile = profile(&ramps(&[(30, 60.0), (20, 350.0), (100, 350.0), (20, 60.0), (30, 0.0)], 0.3));
        assert!(follow(&profile, &profile.pieces[0]).is_empty());
    }
}
