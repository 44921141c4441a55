//! The channels of a log vote on its cuts, each by how much it looks like a working dynamometer.

use super::doubt::Doubt;
use super::layout::{self, Layout, NEAR};
use super::passes::{CLOSE, Pass};
use super::profile::Profile;
use super::zero::{self, ROUGHER};
use crate::signal::clipping;
use crate::signal::dwell::BAND;
use crate::signal::options::ChannelKind;
use crate::signal::ripple::{Smooth, Teeth};
use crate::signal::series::{Axis, Series};
use crate::signal::stats::{Span, mean, overlap};
use crate::signal::warning::Reason;

/// What is left of a channel's say if neither its name nor its unit calls it a force.
const NAMELESS: f64 = 0.4;
/// And if it sits on its rails, or is too coarse to show the band of a dwell.
const FAULTY: f64 = 0.05;
/// Evidence beyond this makes a layout no surer.
const SURE: f64 = 6.0;

/// One force channel, and how it reads the log.
pub(super) struct Voice<'a> {
    /// Its position among the log's channels.
    pub(super) at: usize,
    series: &'a Series,
    pub(super) profile: Profile,
    /// The likeliest first.
    pub(super) layouts: Vec<Layout>,
    pub(super) say: f64,
}

impl<'a> Voice<'a> {
    pub(super) fn new(at: usize, series: &'a Series, axis: &Axis, teeth: Teeth, idle: Option<&[Span]>) -> Option<Self> {
        if series.kind != ChannelKind::Force || series.is_empty() {
            return None;
        }
        let profile = Profile::new(series, Smooth::of_force(series, axis, teeth));
        let mut layouts = layout::layouts(&profile);
        let is_plain = |found: &[Layout]| {
            found.first().is_some_and(|first| first.evidence >= SURE && found[1..].iter().all(|it| it.evidence < 0.0))
        };
        match idle {
            Some([]) => layouts = Vec::from_iter(layout::all_cutting(&profile)),
            // A log that plainly shows its idle needs no help, and then a misplaced one can be refused.
            Some(_) if is_plain(&layouts) => layouts.truncate(1),
            Some(given) => layouts = Vec::from_iter(layout::given(&profile, given)),
            None => {}
        }
        let level = layouts.first().and_then(Layout::heaviest).map_or(0.0, |pass| pass.level.abs());
        let faults = [series.is_constant(), clipping::is_railed(series), clipping::is_coarse(series, BAND * level)];
        let say = faults
            .iter()
            .filter(|fault| **fault)
            .fold(if series.declared { 1.0 } else { NAMELESS }, |say, _| say * FAULTY);
        Some(Self { at, series, profile, layouts, say })
    }

    /// A channel that plainly shows a cut counts for three that show nothing but a level.
    fn weight(&self) -> f64 {
        let sure = self.layouts.first().map_or(0.0, |layout| 1.0 + 2.0 * (layout.evidence / SURE).clamp(-0.25, 1.0));
        let has_idle = self.layouts.first().is_some_and(|layout| !layout.idle.is_empty());
        self.say * sure * if has_idle { (self.clarity() * BAND).min(1.0).sqrt() } else { 1.0 }
    }

    /// The share of the blocks that both take for loaded, of those that either does; and likewise for steady.
    fn agreement(&self, other: &Self) -> f64 {
        let (Some(own), Some(other)) = (self.layouts.first(), other.layouts.first()) else { return 0.0 };
        let share = |own: &[Span], other: &[Span]| {
            let both = own.iter().map(|span| shared(span, other)).sum::<usize>() as f64;
            both / (own.iter().chain(other).map(Span::len).sum::<usize>() as f64 - both)
        };
        let steady = |layout: &Layout| Vec::from_iter(layout.cuts().map(|pass| pass.span.clone()));
        share(&own.loads, &other.loads).midpoint(share(&steady(own), &steady(other)))
    }

    /// The heaviest cut, in its own scatter.
    fn clarity(&self) -> f64 {
        let clarity = |pass: &Pass| pass.level.abs() / self.profile.piece(pass.window.clone()).line.scatter;
        self.layouts.first().and_then(Layout::heaviest).map_or(0.0, clarity)
    }

    /// Its likeliest layout, if that is good enough to give it an idle of its own beside another's cuts.
    fn own_layout(&self, passes: &[Pass]) -> Option<&Layout> {
        self.layouts.first().filter(|own| own.evidence > NEAR && rests_beside(own, passes))
    }

    /// A channel that keeps its own idle keeps its own doubt of it.
    pub(super) fn other_zeros(&self, passes: &[Pass]) -> Vec<Doubt> {
        let Some(own) = self.own_layout(passes) else { return Vec::new() };
        let mut close = self.layouts[1..].iter().take_while(|other| other.evidence > own.evidence - NEAR);
        let Some(other) = close.find(|other| rests_beside(other, passes)) else { return Vec::new() };
        let doubt = |(cut, pass): (usize, &Pass)| Doubt {
            channel: Some(self.at),
            ..Doubt::new(Reason::OtherZero, cut, &pass.window).zeroed_by(other)
        };
        passes.iter().enumerate().map(doubt).collect()
    }

    /// The idle of this channel, where another leads. A drill's torque is still at rest while its thrust climbs,
    /// and still rubs when its thrust has gone.
    pub(super) fn idle_beside(&self, led: &Layout, passes: &[Pass]) -> Vec<Span> {
        let own = self.own_layout(passes);
        // Between two cuts every channel rests, even if its own search lost the zero there.
        let is_needed = |span: &&Span| {
            let next = passes.partition_point(|pass| pass.window.start < span.start);
            let gap = passes
                .get(next)
                .zip(next.checked_sub(1))
                .map(|(after, before)| passes[before].window.end..after.window.start);
            own.is_none_or(|own| gap.is_some_and(|gap| shared(&gap, &own.idle) == 0))
        };
        let rests = |span: &&Span| {
            let cut = &passes[passes.partition_point(|pass| pass.window.start < span.start).min(passes.len() - 1)];
            let (own, cutting) = (self.profile.piece((*span).clone()), self.profile.piece(cut.window.clone()));
            // Only a log that was trimmed has ramps at its ends. Drift tilts the cut as well.
            let is_ramp = (span.start == 0 || span.end == self.profile.all().end)
                && !zero::rests(&self.profile, &own, (cutting.line.mean - own.line.mean).abs(), cut.span.len())
                && (own.line.slope - cutting.line.slope).abs() > 0.5 * own.line.slope.abs()
                && span.len() < cut.span.len();
            !is_ramp && self.profile.roughness(span) < ROUGHER * ROUGHER * self.profile.roughness(&cut.window)
        };
        let borrowed = led.idle.iter().filter(is_needed).filter(rests);
        let mut idle = Vec::from_iter(own.iter().flat_map(|own| &own.idle).chain(borrowed).cloned());
        idle.sort_by_key(|span| span.start);
        idle
    }
}

/// Whether a layout has idle, and none of it in these cuts.
fn rests_beside(layout: &Layout, passes: &[Pass]) -> bool {
    !layout.idle.is_empty() && passes.iter().all(|pass| shared(&pass.window, &layout.idle) == 0)
}

/// The blocks of `span` that lie in `others`, which are in order.
fn shared(span: &Span, others: &[Span]) -> usize {
    let near = others[others.partition_point(|other| other.end <= span.start)..].iter();
    near.take_while(|other| other.start < span.end).map(|other| overlap(span, other).len()).sum()
}

/// The channel to follow. It has the most support; among those that agree, it sees the most steps, and sees them best.
pub(super) fn leader<'a>(voices: &'a [Voice<'a>]) -> Option<&'a Voice<'a>> {
    let heard = || voices.iter().filter(|voice| !voice.layouts.is_empty());
    let support =
        |own: &Voice| heard().map(|other| other.weight() * own.agreement(other).powi(2)).sum::<f64>() * own.say;
    let popular = heard().map(|voice| (voice, support(voice))).max_by(|a, b| a.1.total_cmp(&b.1))?.0;
    // A nameless column that steps while the others hold steady is more likely the machine's than the dynamometer's.
    let is_steady = popular.layouts[0].passes.len() == 1 && popular.layouts[0].idle.is_empty();
    let may_lead = |voice: &Voice| voice.at == popular.at || voice.series.declared || !is_steady;
    let peers = heard().filter(|voice| voice.say >= popular.say && voice.agreement(popular) > 0.5 && may_lead(voice));
    let merit =
        |voice: &Voice| (voice.layouts[0].cuts().filter(|pass| pass.standing > CLOSE * CLOSE).count(), voice.clarity());
    peers.max_by(|a, b| merit(a).0.cmp(&merit(b).0).then(merit(a).1.total_cmp(&merit(b).1)))
}

/// Keeps each window to what is steady in the leader's peers too, and doubts it where one of them dwells elsewhere.
pub(super) fn narrow(passes: &mut [Pass], leader: &Voice, voices: &[Voice]) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for peer in voices.iter().filter(|voice| voice.at != leader.at && voice.weight() > 0.5 * leader.weight()) {
        let (layout, values) = (&peer.layouts[0], &leader.profile.smooth.values);
        for (cut, pass) in passes.iter_mut().enumerate() {
            let Some(own) = layout.cut_at(&pass.span).or(layout.heaviest()) else { continue };
            let both = overlap(&pass.window, &own.window);
            if 3 * both.len() >= 2 * pass.window.len() {
                // Blocks are given up only if they move the peer's mean by more than its error.
                let (wide, narrow) = (peer.profile.piece(pass.window.clone()), peer.profile.piece(both));
                if (wide.line.mean - narrow.line.mean).powi(2) > narrow.mean_variance() {
                    pass.window = narrow.span;
                }
            } else if both.is_empty() && peer.agreement(leader) < 0.25 && layout.evidence > NEAR {
                let differs = (mean(&values[own.window.clone()]) - mean(&values[pass.window.clone()])).abs()
                    > BAND * pass.level.abs();
                let reason = Reason::OtherChannel { name: peer.series.name.clone() };
                doubts.extend((differs && cut == 0).then(|| Doubt::new(reason, cut, &own.window)));
            }
        }
    }
    doubts
}
