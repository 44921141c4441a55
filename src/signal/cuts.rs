//! Where a log's cuts are: by the user's word, by its forces, or by its temperatures.

use super::heat::Heat;
use super::options::{ChannelKind, ReduceOptions};
use super::ripple::Teeth;
use super::search::{self, Count, Doubt, Hints, Pass};
use super::series::{Axis, Series};
use super::stats::{Span, overlap};
use super::warning::{Reason, SignalWarning};
use crate::{Error, Result};

pub(super) struct Cuts {
    /// In order; empty if no cut stands out.
    pub(super) passes: Vec<Pass>,
    /// Each channel's own, in order.
    pub(super) idle: Vec<Vec<Span>>,
    /// The ripple's period in blocks.
    pub(super) period: Option<usize>,
    /// The channel that times the cuts, if one does.
    pub(super) leader: Option<usize>,
    /// The steady windows of the forces, where a temperature leads.
    pub(super) loads: Vec<Span>,
    pub(super) doubts: Vec<Doubt>,
    pub(super) warnings: Vec<SignalWarning>,
}

/// `heats` has the temperatures that are to be searched, at their places among `all`.
pub(super) fn find(
    all: &[Series],
    heats: &[Option<Heat>],
    axis: &Axis,
    options: &ReduceOptions,
    teeth: Teeth,
    count: Option<Count>,
) -> Result<Cuts> {
    let mut given: Vec<Span> = options.idle.iter().map(|&times| axis.given(times, "idle")).collect::<Result<_>>()?;
    given.sort_by_key(|span| span.start);
    let idle = (options.no_idle || !given.is_empty()).then_some(&given[..]);
    let mut cuts = Cuts {
        passes: Vec::new(),
        idle: vec![given.clone(); all.len()],
        period: None,
        leader: None,
        loads: Vec::new(),
        doubts: Vec::new(),
        warnings: Vec::new(),
    };
    if let Some(found) = search::search(all, axis, Hints { teeth, idle, count }) {
        cuts = Cuts {
            passes: found.passes,
            idle: found.idle,
            period: found.period,
            leader: Some(found.leader),
            doubts: found.doubts,
            ..cuts
        };
    }
    let heats = heats.iter().enumerate().filter_map(|(at, heat)| Some((at, heat.as_ref()?)));
    let hottest = heats.max_by(|a, b| a.1.merit().partial_cmp(&b.1.merit()).unwrap_or(std::cmp::Ordering::Equal));
    let number = |kind: ChannelKind| all.iter().filter(|series| series.kind == kind).count();
    // Nameless channels beside a greater number of thermocouples are no sure guide to the cut, and nor is a level.
    let forces_lead = cuts.leader.is_some_and(|at| {
        (all[at].declared || number(ChannelKind::Force) >= number(ChannelKind::Temperature))
            && cuts.passes.iter().any(|pass| 10 * pass.span.len() < 9 * axis.all().len())
    });
    if let Some(times) = options.window {
        let window = axis.given(times, "window")?;
        cuts.warnings.extend(axis.overruns(times).then_some(SignalWarning::WindowPastTheLog));
        let at_rest = |idle: &Span| 10 * overlap(idle, &window).len() > window.len();
        cuts.warnings
            .extend(cuts.idle[cuts.leader.unwrap_or(0)].iter().any(at_rest).then_some(SignalWarning::WindowInIdle));
        // The zero may still be in doubt.
        let is_here = |doubt: &Doubt| !overlap(&cuts.passes[doubt.cut].span, &window).is_empty();
        let zeros =
            cuts.doubts.iter().filter(|doubt| doubt.reason == Reason::OtherZero && doubt.is_close && is_here(doubt));
        cuts.doubts = Vec::from_iter(zeros.map(|doubt| Doubt { cut: 0, window: window.clone(), ..doubt.clone() }));
        cuts.passes = vec![Pass::of(window)];
    } else if let Some((at, heat)) =
        hottest.filter(|(_, heat)| !forces_lead && (heat.changes() || number(ChannelKind::Force) == 0))
    {
        cuts.loads = cuts.passes.iter().map(|pass| pass.window.clone()).collect();
        (cuts.passes, cuts.leader, cuts.doubts) = (heat.passes(), Some(at), Vec::new());
        return Ok(cuts);
    } else if number(ChannelKind::Other) == all.len() {
        cuts.passes = vec![Pass::of(axis.all())];
    }
    let is_given_idle = |pass: &Pass| given.iter().any(|idle| !overlap(idle, &pass.window).is_empty());
    if cuts.passes.iter().any(is_given_idle) {
        cuts.doubts.clear();
        cuts.passes.retain(|pass| !is_given_idle(pass));
        if cuts.passes.is_empty() {
            return Err(Error::new(
                "the idle that was given overlaps the cut",
                "Correct ⟨idle⟩, or give ⟨window⟩ as well.",
            ));
        }
    }
    Ok(cuts)
}
