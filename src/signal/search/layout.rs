//! The ways to read one channel, weighed by the evidence for each.
//!
//! A layout says which pieces are idle, and its cuts follow from that. Evidence is in natural logs of the odds
//! against the layout in which all of the log is one steady cut.

use super::passes::{self, LIGHT, Pass};
use super::profile::{LEAST_BLOCKS, Piece, Profile};
use super::zero::{self, Zero};
use crate::signal::stats::{SIGNIFICANT, Span, mean, overlap};

/// For idle at neither end of the log, at one, and at both. That a signal comes back to where it started is no accident,
/// and a log that shows idle on one side only is rarer than one that shows none.
const IDLE_ENDS: [f64; 3] = [-2.0, -1.25, 4.0];
/// For a zero at 0, where a tared log rests. It fades as the zero passes the second share of the cut, to as much against.
const TARED: (f64, f64) = (4.0, 0.15);
/// A cut is usually this many times the roughness of its idle, or more.
const USUAL_CLARITY: f64 = 7.0;
/// A cut is usually rough by this share of its level, or more.
const USUAL_ROUGHNESS: f64 = 0.01;
/// A zero usually moves across a cut by this share of it, or less.
const USUAL_SHIFT: f64 = 0.04;
/// And seldom by more than this.
const UNUSUAL_SHIFT: f64 = 0.07;
/// Idle that fills less than this share of a log may be only the feet of its ramps.
const BRIEF: f64 = 0.2;
/// No one sign counts for more than this, since real logs break each of them.
const MOST_FOR: f64 = 1.5;

#[derive(Debug, Clone)]
pub(super) struct Layout {
    /// Every dwell that may be a cut, in order. At least one counts.
    pub(super) passes: Vec<Pass>,
    /// In order; none is empty.
    pub(super) idle: Vec<Span>,
    /// What lies between.
    pub(super) loads: Vec<Span>,
    pub(super) evidence: f64,
}

impl Layout {
    pub(super) fn cuts(&self) -> impl Iterator<Item = &Pass> + Clone {
        self.passes.iter().filter(|pass| pass.standing >= 1.0)
    }

    pub(super) fn heaviest(&self) -> Option<&Pass> {
        self.cuts().max_by(|a, b| a.impulse().total_cmp(&b.impulse()))
    }

    /// The cut that shares most with a span.
    pub(super) fn cut_at(&self, span: &Span) -> Option<&Pass> {
        let first = self.passes.partition_point(|pass| pass.span.end <= span.start);
        let near = self.passes[first..].iter().take_while(|pass| pass.span.start < span.end);
        near.filter(|pass| pass.standing >= 1.0).max_by_key(|pass| overlap(&pass.span, span).len())
    }

    fn new(profile: &Profile, idle: &[Piece]) -> Option<Self> {
        let loads = zero::loads(profile, idle);
        let mut layout = Self {
            passes: passes::find(profile, idle, &loads),
            idle: idle.iter().map(|piece| zero::trimmed(profile, piece)).collect(),
            loads: loads.into_iter().map(|load| load.span).collect(),
            evidence: 0.0,
        };
        let main = layout.heaviest()?;
        let size =
            if idle.is_empty() { layout.all_cutting(profile, main)? } else { layout.with_idle(profile, idle, main) };
        layout.evidence = size - 0.5 * (layout.cuts().count() - 1).min(2) as f64;
        layout.evidence.is_finite().then_some(layout)
    }

    /// `None` if the level is smaller than its own noise, so that none of the log is cutting.
    fn all_cutting(&self, profile: &Profile, main: &Pass) -> Option<f64> {
        let (level, roughness) = (main.level.abs(), profile.roughness(&main.window));
        let usual = profile.pieces.iter().map(|piece| piece.line.mean.abs() * piece.span.len() as f64).sum::<f64>()
            / profile.all().len() as f64;
        // Teeth may be far larger than their mean, but they cancel in it as noise does not.
        let error = profile.piece(main.window.clone()).mean_variance().sqrt();
        let is_cut =
            if profile.smooth.has_ripple { level > SIGNIFICANT * error } else { usual > zero::ROUGHER * roughness };
        let smoothest = |pass: &Pass| (profile.roughness(&pass.window) / pass.level.abs() / USUAL_ROUGHNESS).ln();
        is_cut.then(|| self.cuts().map(smoothest).fold(-MOST_FOR, f64::max).min(0.0))
    }

    fn with_idle(&self, profile: &Profile, idle: &[Piece], main: &Pass) -> f64 {
        let after = idle.partition_point(|piece| piece.span.start < main.window.start);
        let beside = idle[after.saturating_sub(1)..idle.len().min(after + 1)].iter();
        let quiet = beside.map(|piece| profile.roughness(&piece.span)).fold(f64::INFINITY, f64::min);
        let level = main.level.abs();
        let rougher = (2.0 * (profile.roughness(&main.window) / quiet / zero::ROUGHER).ln()).clamp(-TARED.0, MOST_FOR);
        let clear = (1.5 * (level / quiet / USUAL_CLARITY).ln()).min(MOST_FOR);
        let zero = Zero::through(profile, idle).at(main.window.start as f64);
        let offset = zero.abs() / level;
        let tared = (TARED.0 * (1.0 - 0.8 * (offset / TARED.1).ln_1p())).max(-TARED.0);
        let jumps = idle.windows(2).filter(|two| two[1].span.start - two[0].span.end > main.window.len() / 2);
        let jumps = Vec::from_iter(
            jumps.map(|two| zero::departure(profile, &two[0], &two[1]).min(zero::departure(profile, &two[1], &two[0]))),
        );
        let moves = (mean(&jumps) / level / USUAL_SHIFT).min(TARED.0);
        // Between two cuts a jet or a reset steps the zero. Such a step is rarer than a light pass.
        let steps = |two: &[Piece]| {
            let after = self.passes.partition_point(|pass| pass.span.start < two[0].span.end);
            let between = self.passes[after..].iter().take_while(|pass| pass.span.start < two[1].span.start);
            between.clone().all(|pass| pass.standing < 1.0)
                && zero::departure(profile, &two[0], &two[1]) > USUAL_SHIFT * level
        };
        let moves = moves + if idle.windows(2).any(steps) { MOST_FOR } else { 0.0 };
        let before = self.cuts().all(|pass| idle[0].span.end <= pass.span.start);
        let after = self.cuts().all(|pass| pass.span.end <= idle[idle.len() - 1].span.start);
        // A load that happens to cancel most of an offset is a coincidence.
        let cancels = if (zero + main.level).abs() < LIGHT * zero.abs() { TARED.0 } else { 0.0 };
        rougher + clear + tared - moves - cancels + IDLE_ENDS[usize::from(before) + usize::from(after)]
    }

    /// A tared log that ends partway back to 0 may still be loaded, as a drill is while it turns in its hole. That
    /// is a little likelier than a zero that jumps so far towards the load.
    fn still_loaded(&self, profile: &Profile, idle: &[Piece]) -> Option<Self> {
        let last = self.cuts().last()?;
        let (earlier, later) = idle.split_at(idle.partition_point(|piece| piece.span.start < last.span.start));
        let (before, after) = (earlier.last()?, later.last()?);
        let is_tared = before.line.mean.abs() < zero::LIGHTEST * last.level.abs();
        let stays = after.line.mean / last.level > UNUSUAL_SHIFT
            && zero::departure(profile, before, after) > UNUSUAL_SHIFT * last.level.abs();
        let layout = (is_tared && stays).then(|| Self::new(profile, earlier))??;
        Some(Self { evidence: self.evidence + NEAR / 2.0, ..layout })
    }

    /// A tared log that was trimmed to its ramps has no idle, though noise may flatten their feet. It is known by
    /// its ends, which go on towards 0.
    fn trimmed_to_its_ramps(&self, profile: &Profile) -> Option<Self> {
        let (level, values) = (self.heaviest()?.level, &profile.smooth.values);
        let blocks = self.idle.iter().map(Span::len).sum::<usize>() as f64;
        if blocks >= BRIEF * values.len() as f64 {
            return None;
        }
        let idle = self.idle.iter().flat_map(|span| &values[span.clone()]).sum::<f64>() / blocks / level;
        let ends = (values[0] / level).midpoint(values[values.len() - 1] / level);
        let is_feet = idle > zero::LIGHTEST && (-zero::LIGHTEST * 2.0..idle / 2.0).contains(&ends);
        let layout = is_feet.then(|| all_cutting(profile))??;
        (layout.cuts().count() == self.cuts().count())
            .then_some(Self { evidence: self.evidence + NEAR / 2.0, ..layout })
    }
}

/// The pieces that are worth trying as idle: the first, the last, the quietest and the nearest to 0.
fn seeds(profile: &Profile) -> Vec<&Piece> {
    let level = |piece: &&Piece| {
        piece.span.len() >= LEAST_BLOCKS && zero::rests(profile, piece, profile.range, 2 * piece.span.len())
    };
    let flat = || profile.pieces.iter().filter(level);
    let least = |size: &dyn Fn(&Piece) -> f64| flat().min_by(|a, b| size(a).total_cmp(&size(b)));
    let (quietest, nearest) = (least(&|piece| profile.roughness(&piece.span)), least(&|piece| piece.line.mean.abs()));
    [flat().next(), flat().next_back(), quietest, nearest].into_iter().flatten().collect()
}

/// The layouts of a channel, the likeliest first; none if it holds no cut.
pub(super) fn layouts(profile: &Profile) -> Vec<Layout> {
    let mut found: Vec<Layout> = Vec::new();
    let mut tried: Vec<Span> = Vec::new();
    for seed in seeds(profile) {
        if tried.iter().all(|span| overlap(span, &seed.span).is_empty()) {
            let idle = zero::follow(profile, seed);
            tried.extend(idle.iter().chain([seed]).map(|piece| piece.span.clone()));
            if let Some(layout) = (!idle.is_empty()).then(|| Layout::new(profile, &idle)).flatten() {
                found.extend(layout.still_loaded(profile, &idle));
                found.extend(layout.trimmed_to_its_ramps(profile));
                found.push(layout);
            }
        }
    }
    // Its evidence is at most 0, so it is worked out only where it may win or come close.
    if found.iter().all(|layout| layout.evidence < NEAR) {
        let steady = all_cutting(profile);
        // If the log is not steady cutting either, a cut that is less likely than none is no cut.
        found.retain(|layout| steady.is_some() || layout.evidence > 0.0);
        found.extend(steady);
    }
    found.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    found
}

/// A layout whose evidence is within this of the best is nearly as good.
pub(super) const NEAR: f64 = 1.5;

pub(super) fn all_cutting(profile: &Profile) -> Option<Layout> {
    Layout::new(profile, &[])
}

/// The layout that follows from the idle that the user named.
pub(super) fn given(profile: &Profile, given: &[Span]) -> Option<Layout> {
    let mut idle: Vec<Piece> = given.iter().map(|span| profile.piece(span.clone())).collect();
    let apart = |piece: &Piece| given.iter().all(|span| overlap(span, &piece.span).is_empty());
    let found = zero::follow(profile, idle.iter().max_by_key(|piece| piece.span.len())?);
    idle.extend(found.into_iter().filter(apart));
    idle.sort_by_key(|piece| piece.span.start);
    idle.dedup_by(|next, last| next.span.start < last.span.end);
    Some(Layout { idle: given.to_vec(), ..Layout::new(profile, &idle)? })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::search::tests::{cuts, profile, ramps};

    #[test]
    fn a_return_to_the_same_level_makes_it_idle() {
        assert_eq!(
            cuts(&[(1, 1500.0), (100, 1500.0), (4, 1300.0), (300, 1300.0), (4, 1500.0), (100, 1500.0)]),
            [-200.0]
        );
    }

    #[test]
    fn a_small_change_of_a_rough_level_does_not() {
        let values = ramps(&[(0, 500.0), (300, 500.0), (4, 520.0), (100, 520.0), (4, 500.0), (300, 500.0)], 20.0);
        let found = layouts(&profile(&values));
        assert!(found[0].idle.is_empty() && found[1..].iter().all(|other| other.evidence < -NEAR));
    }

    #[test]
    fn the_feet_of_a_trimmed_log_are_not_its_zero() {
        assert_eq!(
            cuts(&[(3, 40.0), (30, 40.0), (60, 400.0), (300, 400.0), (60, 40.0), (30, 40.0), (3, 0.0)]),
            [400.0]
        );
    }

    #[test]
    fn noise_about_zero_has_no_layout() {
        assert!(layouts(&profile(&ramps(&[(800, 1.0)], 4.0))).is_empty());
    }
}
