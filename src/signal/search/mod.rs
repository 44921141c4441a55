//! Finding the cuts and the idle in a log's forces.
//!
//! | stage | file |
//! |---|---|
//! | a channel as straight pieces | `profile` |
//! | the idle that follows from taking one piece for idle | `zero` |
//! | the cuts between the idles | `passes` |
//! | the evidence for each such layout | `layout` |
//! | the layout that the channels agree on | `vote` |
//! | the stated number of cuts, and what is nearly as good | `doubt` |

mod doubt;
mod layout;
mod passes;
mod profile;
#[cfg(test)]
pub(super) mod tests;
mod vote;
mod zero;

pub(super) use doubt::{Count, Doubt};
pub(super) use passes::Pass;

use self::vote::Voice;
use super::ripple::{SLOWEST_TOOTH_S, Teeth};
use super::series::{Axis, Series};
use super::stats::{Span, median};
use super::warning::Reason;

/// Fewer loads than this are evenly spaced by chance.
const LEAST_TEETH: usize = 5;
/// No machine starts cuts faster than this, so such pulses are teeth beyond doubt.
const FASTEST_CUTS_S: f64 = 0.25;

/// What the user or the study knows.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    pub(super) teeth: Teeth,
    /// In order. Empty if the log has none, and `None` if it is to be found.
    pub(super) idle: Option<&'a [Span]>,
    pub(super) count: Option<Count>,
}

pub(super) struct Found {
    /// In order; never empty.
    pub(super) passes: Vec<Pass>,
    /// Each channel's own, in order.
    pub(super) idle: Vec<Vec<Span>>,
    /// The ripple's period in blocks.
    pub(super) period: Option<usize>,
    /// The channel that was followed.
    pub(super) leader: usize,
    pub(super) doubts: Vec<Doubt>,
}

/// `None` if no force holds a cut.
pub(super) fn search(all: &[Series], axis: &Axis, hints: Hints) -> Option<Found> {
    let mut found = listen(all, axis, hints, hints.teeth)?;
    if matches!(hints.teeth, Teeth::Every(_)) {
        return Some(found.0);
    }
    // Teeth that fill little of a log leave no mark on its period, and come out as a run of quick loads.
    if let Some(spacing) = found.1.filter(|_| axis.timed()) {
        found = listen(all, axis, hints, Teeth::Revolution(spacing)).unwrap_or(found);
    }
    let mut found = found.0;
    let period = found.period.map_or(0.0, |blocks| blocks as f64 * axis.block_time());
    let misses_count = hints.count.is_some_and(|count| count.cuts != found.passes.len());
    let is_slow = period > FASTEST_CUTS_S && matches!(hints.teeth, Teeth::Unknown);
    if (is_slow || misses_count)
        && let Some((pulses, _)) = listen(all, axis, hints, Teeth::Every(0.0))
    {
        if misses_count && hints.count.is_some_and(|count| count.cuts == pulses.passes.len()) {
            return Some(pulses);
        }
        if is_slow && hints.count.is_none() && pulses.passes.len() >= found.passes.len() + LEAST_TEETH - 1 {
            let idle = Some(pulses.idle[pulses.leader].clone());
            found.doubts.push(Doubt { idle, ..Doubt::new(Reason::Teeth { period }, 0, &pulses.passes[1].window) });
        }
    }
    Some(found)
}

/// The search with this much known of the teeth, and the spacing of loads that come too fast to be cuts.
fn listen(all: &[Series], axis: &Axis, hints: Hints, teeth: Teeth) -> Option<(Found, Option<f64>)> {
    let voices = Vec::from_iter(
        all.iter().enumerate().filter_map(|(at, series)| Voice::new(at, series, axis, teeth, hints.idle)),
    );
    let leader = vote::leader(&voices)?;
    let likeliest = &leader.layouts[0];
    let mut likely =
        leader.layouts.iter().take_while(|layout| layout.evidence > likeliest.evidence - 2.0 * layout::NEAR);
    let counted = likely.find_map(|layout| Some((layout, doubt::recount(&layout.passes, hints.count?)?)));
    let (layout, mut passes) = counted.unwrap_or_else(|| (likeliest, likeliest.cuts().cloned().collect()));
    let mut doubts = doubt::of(leader, layout, &passes, hints.count.is_some_and(|count| count.cuts == passes.len()));
    doubts.extend(vote::narrow(&mut passes, leader, &voices));
    let mut idle = vec![hints.idle.map_or(layout.idle.clone(), <[Span]>::to_vec); all.len()];
    for voice in voices.iter().filter(|voice| voice.at != leader.at && hints.idle.is_none()) {
        idle[voice.at] = voice.idle_beside(layout, &passes);
        doubts.extend(voice.other_zeros(&passes));
    }
    let spacings = layout.loads.windows(2).map(|two| (two[1].start - two[0].start) as f64 * axis.block_time());
    let quick: Vec<f64> = spacings.filter(|spacing| *spacing < SLOWEST_TOOTH_S).collect();
    let period =
        voices.iter().filter(|voice| voice.say >= leader.say).filter_map(|voice| voice.profile.smooth.period).max();
    Some((
        Found { passes, idle, period, leader: leader.at, doubts },
        (quick.len() >= LEAST_TEETH).then(|| median(&quick)),
    ))
}
