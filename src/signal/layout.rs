//! Where the cuts and the idle are, agreed among a log's force channels.

use super::search::search;
use super::series::{Axis, Series};
use super::stats::{Line, mean, overlap};
use super::{Kind, Span, clipping};

/// A channel whose cut stands this clear of its noise is worth hearing on the number of cuts.
const TRUSTED_CLARITY: f64 = 20.0;

/// An only idle of fewer blocks than this may be the foot of a ramp.
const SCRAP: usize = 32;

/// An end of the log is on a ramp if this many blocks climb by this share of the cut.
const END: usize = 10;
const STEEP: f64 = 0.1;

/// One cut.
#[derive(Debug, Clone)]
pub(super) struct Pass {
    /// From entry to exit.
    pub(super) span: Span,
    /// The steady part; never empty.
    pub(super) window: Span,
    /// Its height above idle.
    pub(super) level: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Layout {
    /// In order; never empty.
    pub(super) passes: Vec<Pass>,
    /// In order; none is empty.
    pub(super) idle: Vec<Span>,
    /// The ripple's period in blocks.
    pub(super) period: Option<usize>,
    /// How many times the noise the cut stands above idle; `None` if the log shows no entry or exit.
    pub(super) clarity: Option<f64>,
    /// What might have been judged otherwise.
    pub(super) doubts: Vec<String>,
}

impl Layout {
    /// The share of blocks that both take for cutting, of those that either does.
    fn agreement(&self, other: &Self) -> f64 {
        let shared = self.passes.iter().flat_map(|a| other.passes.iter().map(|b| overlap(&a.span, &b.span).len()));
        let shared = shared.sum::<usize>() as f64;
        shared / (self.passes.iter().chain(&other.passes).map(|pass| pass.span.len()).sum::<usize>() as f64 - shared)
    }

    fn is_trusted(&self) -> bool {
        self.clarity.is_some_and(|clarity| clarity >= TRUSTED_CLARITY)
    }

    /// Keeps to what is steady, and idle, in the other channel too, unless that would cost half.
    fn narrow(&mut self, other: &Self) {
        let narrow = |own: &mut Span, others: &mut dyn Iterator<Item = &Span>| {
            if let Some(shared) = others.map(|span| overlap(own, span)).find(|shared| 2 * shared.len() > own.len()) {
                *own = shared;
            }
        };
        for pass in &mut self.passes {
            narrow(&mut pass.window, &mut other.passes.iter().map(|pass| &pass.window));
        }
        for idle in &mut self.idle {
            narrow(idle, &mut other.idle.iter());
        }
    }
}

/// The layout that the force channels agree on; `None` if none of them holds a cut.
pub(super) fn agree(channels: &[&Series], axis: &Axis, tooth_period: Option<f64>, given: &[Span]) -> Option<Layout> {
    let forces: Vec<&Series> =
        channels.iter().copied().filter(|series| series.kind == Kind::Force && !series.is_empty()).collect();
    // An alarm or a dead channel steers only if nothing else can, and a nameless one only if no force is named.
    let rank = |series: &Series| (!series.is_constant(), series.declared, !clipping::is_switch(series));
    let ranks: Vec<_> = forces.iter().map(|series| rank(series)).collect();
    let highest = ranks.iter().max()?;
    let steering = forces.iter().zip(&ranks).filter(|(_, rank)| *rank == highest);
    let mut found: Vec<(&Series, Layout)> =
        steering.filter_map(|(series, _)| Some((*series, search(series, axis, tooth_period, given)?))).collect();
    if found.iter().any(|(_, layout)| layout.clarity.is_some()) {
        found.retain(|(_, layout)| layout.clarity.is_some());
    }
    // The leader agrees most with the rest. Among equals it sees the most steps, and then sees them best.
    let merit = |layout: &Layout| {
        let support: f64 =
            found.iter().map(|(_, other)| layout.agreement(other)).filter(|share| *share > 0.5).count() as f64;
        (support, if layout.is_trusted() { layout.passes.len() } else { 0 }, layout.clarity.unwrap_or(0.0))
    };
    let scored = found.iter().rev().map(|entry| (merit(&entry.1), entry));
    let (leader, mut layout) =
        scored.max_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))?.1.clone();
    for (series, other) in &found {
        // A drill's torque is still at rest while its thrust climbs.
        if layout.agreement(other) > 0.5 {
            layout.idle.retain_mut(|idle| {
                let busy = other.passes.iter().any(|pass| !overlap(&pass.span, idle).is_empty());
                if busy {
                    *idle = other.idle.iter().map(|own| overlap(own, idle)).max_by_key(Span::len).unwrap_or(0..0);
                }
                idle.start < idle.end
            });
        }
        if other.passes.len() == layout.passes.len() && other.is_trusted() {
            layout.narrow(other);
        } else if other.is_trusted() && layout.agreement(other) < 0.8 {
            layout.doubts.push(format!(
                "{} and {} do not agree on the cuts, and {0} is followed. To follow another, name it alone in `--channels`.",
                leader.name, series.name
            ));
        }
    }
    // In a log that was zeroed and trimmed to its ramps, a scrap of calm at one end is the last of a ramp.
    if let ([only], [pass]) = (&layout.idle[..], &layout.passes[..])
        && pass.span.start > 0
        && pass.span.end < leader.means.len()
        && only.len() < SCRAP.min(pass.span.len() / 4)
        && mean(&leader.means[only.clone()]).abs() < 0.15 * pass.level.abs()
    {
        layout.idle.clear();
    }
    // One that was trimmed partway up both its ramps is steep to its very ends.
    if let [pass] = &layout.passes[..]
        && layout.idle.iter().all(|idle| 2 * idle.len() <= END)
    {
        let count = leader.means.len();
        let climb = |span: Span| Line::through(&leader.means, &span).slope * END as f64 / pass.level;
        if count > 4 * END && climb(0..END) > STEEP && climb(count - END..count) < -STEEP {
            layout.idle.clear();
        }
    }
    layout.period = found.iter().filter_map(|(_, other)| other.period).max();
    Some(layout)
}
