//! The stated number of cuts, and the readings that are nearly as good as the one that was taken.

use super::layout::{Layout, NEAR};
use super::passes::{CLOSE, LIGHT, Pass};
use super::vote::Voice;
use crate::signal::stats::Span;
use crate::signal::warning::Reason;

/// A stated count makes a cut of a dwell with this much standing.
const LEAST_STANDING: f64 = 0.2;

/// How many cuts a log is said to hold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Count {
    pub(crate) cuts: usize,
    /// Whether the user said so of this log. A count of rows may be a slip, and only settles what was in doubt.
    pub(crate) is_stated: bool,
}

/// The stated number of cuts among the candidates, in order; `None` if the log does not bear it out.
pub(super) fn recount(candidates: &[Pass], count: Count) -> Option<Vec<Pass>> {
    let mut ranked: Vec<&Pass> = candidates.iter().collect();
    ranked.sort_by(|a, b| b.standing.total_cmp(&a.standing));
    let (kept, dropped) = ranked.split_at_checked(count.cuts)?;
    let heaviest = kept.iter().map(|pass| pass.level.abs()).fold(0.0, f64::max);
    let may_keep = |pass: &&Pass| pass.standing >= if count.is_stated { LEAST_STANDING } else { 1.0 / CLOSE };
    let may_drop = |pass: &&Pass| {
        pass.standing < CLOSE || count.is_stated && (pass.standing < 2.0 || pass.level.abs() < LIGHT * heaviest)
    };
    let mut cuts: Vec<Pass> = kept.iter().copied().cloned().collect();
    cuts.sort_by_key(|pass| pass.span.start);
    (kept.iter().all(may_keep) && dropped.iter().all(may_drop)).then_some(cuts)
}

/// A second reading of one cut.
#[derive(Debug, Clone)]
pub(crate) struct Doubt {
    pub(crate) reason: Reason,
    pub(crate) cut: usize,
    pub(crate) window: Span,
    /// `None` if it has the same idle.
    pub(crate) idle: Option<Vec<Span>>,
    /// Whether it is nearly as good as the first. Only then is the user told.
    pub(crate) is_close: bool,
    /// The one channel that it concerns, if it does not concern them all.
    pub(crate) channel: Option<usize>,
}

impl Doubt {
    /// One that is close, has the same idle, and concerns every channel.
    pub(super) fn new(reason: Reason, cut: usize, window: &Span) -> Self {
        Self { reason, cut, window: window.clone(), idle: None, is_close: true, channel: None }
    }

    /// The same, with the idle that `layout` has on each side of the window.
    pub(super) fn zeroed_by(self, layout: &Layout) -> Self {
        let after = layout.idle.partition_point(|idle| idle.start < self.window.start);
        Self { idle: Some(layout.idle[after.saturating_sub(1)..layout.idle.len().min(after + 1)].to_vec()), ..self }
    }
}

/// The doubts about `cuts`, which are of `layout`. `is_counted` says that their number is known to be right.
pub(super) fn of(voice: &Voice, layout: &Layout, cuts: &[Pass], is_counted: bool) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let mut doubt =
        |reason, cut, window: &Span, is_close| doubts.push(Doubt { is_close, ..Doubt::new(reason, cut, window) });
    for (at, cut) in cuts.iter().enumerate() {
        cut.broken.iter().for_each(|whole| doubt(Reason::Broken, at, whole, true));
        cut.rival.iter().for_each(|rival| doubt(Reason::OtherLevel, at, rival, true));
    }
    let nearest = |pass: &Pass| {
        let others = cuts.iter().enumerate().filter(|(_, cut)| cut.span != pass.span);
        others.min_by_key(|(_, cut)| cut.span.start.abs_diff(pass.span.end).min(cut.span.end.abs_diff(pass.span.start)))
    };
    for pass in layout.passes.iter().filter(|pass| (LEAST_STANDING..CLOSE).contains(&pass.standing)) {
        let is_close = !is_counted && pass.standing * CLOSE >= 1.0;
        match (cuts.iter().position(|cut| cut.span == pass.span), nearest(pass)) {
            (Some(at), Some((_, other))) => doubt(Reason::Counted, at, &other.window, is_close),
            (None, Some((at, _))) => doubt(Reason::LeftOut, at, &pass.window, is_close),
            _ => {}
        }
    }
    for other in voice
        .layouts
        .iter()
        .filter(|other| !std::ptr::eq(*other, layout) && other.evidence > layout.evidence - 4.0 * NEAR)
    {
        let is_close = other.evidence > layout.evidence - NEAR && (!is_counted || other.cuts().count() == cuts.len());
        let doubt = |reason, cut, window: &Span| Doubt { is_close, ..Doubt::new(reason, cut, window).zeroed_by(other) };
        for (at, cut) in cuts.iter().enumerate() {
            let same = other.cut_at(&cut.window).or(other.heaviest());
            doubts.extend(same.map(|same| doubt(Reason::OtherZero, at, &same.window)));
        }
        let unseen =
            other.cuts().find(|pass| is_close && layout.cut_at(&pass.window).is_none() && !other.idle.is_empty());
        doubts.extend(unseen.and_then(|pass| Some(doubt(Reason::LeftOut, nearest(pass)?.0, &pass.window))));
    }
    doubts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(candidates: &[(f64, f64)], cuts: usize, is_stated: bool) -> Option<Vec<f64>> {
        let pass = |(at, &(level, standing)): (usize, &(f64, f64))| Pass { level, standing, ..Pass::of(at..at + 1) };
        let candidates: Vec<Pass> = candidates.iter().enumerate().map(pass).collect();
        recount(&candidates, Count { cuts, is_stated }).map(|cuts| cuts.iter().map(|cut| cut.level).collect())
    }

    #[test]
    fn a_count_settles_what_is_in_doubt_and_no_more() {
        let log = [(260.0, 0.9), (200.0, 14.0), (300.0, 14.0)];
        assert_eq!(counted(&log, 3, false), Some(vec![260.0, 200.0, 300.0]));
        assert_eq!(counted(&log, 2, false), Some(vec![200.0, 300.0]));
        assert_eq!((counted(&log, 1, true), counted(&log, 4, true)), (None, None));
    }

    #[test]
    fn only_the_user_can_rule_out_a_light_pass() {
        let log = [(500.0, 14.0), (50.0, 2.8)];
        assert_eq!((counted(&log, 1, true), counted(&log, 1, false)), (Some(vec![500.0]), None));
    }
}
