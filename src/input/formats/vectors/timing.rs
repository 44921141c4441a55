//! Where each vector's times come from, and which vectors make one log.

use std::ops::Range;

use super::Vector;
use crate::input::ReadOptions;
use crate::input::time::axis::{Axis, TimeColumn};
use crate::input::time::column::Sampled;
use crate::input::time::roles::{Roles, own_clock};
use crate::input::warning::LogWarning;
use crate::{Error, Result, words};

/// A vector shorter than this, beside far longer ones, holds settings and no samples.
const FEWEST_SAMPLES: u64 = 16;

/// Evenly spaced samples, from the one at `from` to the next pace.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pace {
    pub(crate) from: u64,
    pub(crate) start: f64,
    pub(crate) rate: f64,
}

impl Pace {
    pub(crate) fn time_of(&self, sample: u64) -> f64 {
        self.start + (sample - self.from) as f64 / self.rate
    }
}

/// The times of some samples. The first pace is from sample 0.
pub(crate) fn times_at(paces: &[Pace], samples: Range<u64>) -> Vec<f64> {
    let time = |sample| Some(paces[..paces.partition_point(|pace| pace.from <= sample)].last()?.time_of(sample));
    samples.filter_map(time).collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Timing<'a> {
    GivenRate(f64),
    Clock(TimeColumn),
    Paced(&'a [Pace]),
    Unknown,
}

impl Timing<'_> {
    pub(super) fn clock(&self) -> Option<TimeColumn> {
        if let Self::Clock(clock) = self { Some(*clock) } else { None }
    }

    pub(super) fn paces(&self) -> &[Pace] {
        if let Self::Paced(paces) = self { paces } else { &[] }
    }

    /// Whether samples with the same number have the same time, to half a step.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let (Self::Paced(own), Self::Paced(other)) = (self, other) else { return self == other };
        let agree = |(a, b): (&Pace, &Pace)| {
            a.from == b.from && (a.rate / b.rate - 1.0).abs() < 1e-6 && (a.start - b.start).abs() * a.rate < 0.5
        };
        own.len() == other.len() && own.iter().zip(*other).all(agree)
    }

    pub(super) fn axis(&self) -> Axis {
        match *self {
            Self::GivenRate(rate) => Axis::Even { start: 0.0, rate },
            Self::Paced(&[Pace { start, rate, .. }]) => Axis::Even { start, rate },
            Self::Paced(_) | Self::Clock(_) => Axis::Column,
            Self::Unknown => Axis::Count,
        }
    }

    pub(super) fn in_words(&self, vector: &Vector, columns: &[Sampled]) -> String {
        match self {
            Self::GivenRate(_) => "the given rate".into(),
            Self::Clock(clock) => clock.in_words(&columns[clock.at].heading.name),
            Self::Paced(_) => vector.pace_key.clone(),
            Self::Unknown => "none, so samples are counted".into(),
        }
    }
}

fn timing_of<'a>(at: usize, vectors: &'a [Vector], columns: &[Sampled], roles: &Roles, together: bool) -> Timing<'a> {
    let vector = &vectors[at];
    // A recording that was cut off leaves its channels shorter than their times.
    let fitting = |shortest: fn(u64) -> u64| {
        let fits = |length: u64| (shortest(length)..=length).contains(&vector.length);
        Vec::from_iter(roles.clocks.iter().copied().filter(|clock| fits(vectors[clock.at].length)))
    };
    let mut clocks = fitting(|length| length);
    if clocks.is_empty() && together {
        clocks = fitting(|length| length / 2);
    }
    let shared =
        |clock: &TimeColumn| vectors[clock.at].owners.iter().zip(&vector.owners).take_while(|(a, b)| a == b).count();
    // The nearest in the tree: that which shares most owners, and then has fewest others.
    let nearness = |clock: &TimeColumn| (shared(clock), std::cmp::Reverse(vectors[clock.at].owners.len()));
    let nearest = clocks.iter().map(nearness).max();
    clocks.retain(|clock| Some(nearness(clock)) == nearest);
    match (own_clock(columns, at, &clocks), &vector.paces[..]) {
        (Some(clock), []) => Timing::Clock(clock),
        (Some(clock), _) if vector.owners.starts_with(&vectors[clock.at].owners) => Timing::Clock(clock),
        (_, []) => Timing::Unknown,
        (_, paces) => Timing::Paced(paces),
    }
}

/// The timing of each `chosen` channel, or of the first if there is none. Channels that cannot share an axis
/// with the rest are an error if they were `picked` by name, and are otherwise left out.
pub(super) fn settle<'a>(
    vectors: &'a [Vector],
    columns: &[Sampled],
    roles: &mut Roles,
    chosen: &mut Vec<usize>,
    picked: bool,
    together: bool,
    options: &ReadOptions,
) -> Result<Vec<Timing<'a>>> {
    let offers = if chosen.is_empty() { vec![0] } else { chosen.clone() };
    let own = |&offer: &usize| {
        let at = roles.positions[offer];
        let timing = options.rate.map_or_else(|| timing_of(at, vectors, columns, roles, together), Timing::GivenRate);
        (offer, vectors[at].length, timing)
    };
    let mut all: Vec<(usize, u64, Timing)> = offers.iter().map(own).collect();
    // A channel that was computed from another has its length, and often no time of its own.
    for at in 0..all.len() {
        let mut alike = all.iter().filter(|other| other.1 == all[at].1 && other.2 != Timing::Unknown).map(|it| it.2);
        if all[at].2 == Timing::Unknown
            && let Some(first) = alike.next().filter(|first| alike.all(|other| other.agrees_with(first)))
        {
            all[at].2 = first;
        }
    }
    let mut samples = indexmap::IndexMap::<(u64, bool), u64>::new();
    for &(_, length, timing) in &all {
        let sum = samples.entry((length, timing != Timing::Unknown)).or_default();
        *sum = sum.saturating_add(length);
    }
    let (usual, timed) = samples.iter().rev().max_by_key(|(_, sum)| **sum).map_or((0, false), |(key, _)| *key);
    let belongs = |&(_, length, timing): &(usize, u64, Timing)| match timing {
        Timing::Unknown => !timed && (together || length == usual),
        Timing::Clock(_) => timed,
        _ => timed && (together || picked || length == usual || length >= FEWEST_SAMPLES),
    };
    let (kept, strays): (Vec<_>, Vec<_>) = all.iter().copied().partition(belongs);
    let lacks_given = options.time.is_some() && roles.time.is_some() && kept.iter().any(|it| it.2.clock().is_none());
    if (picked && !strays.is_empty()) || lacks_given {
        let times = roles.time.map(|time| (&columns[time.at].heading.name, vectors[time.at].length));
        let each = times.into_iter().chain(all.iter().map(|&(offer, length, _)| (&roles.offers[offer].name, length)));
        return Err(Error::new(
            format!(
                "the channels do not share one time axis: {}",
                words::list(each.map(|(name, length)| format!("{name} has {length} samples")))
            ),
            "Choose channels of one length with ⟨channels⟩, name their time with ⟨time⟩, or give the ⟨rate⟩ that they share.",
        ));
    }
    let name = |stray: &(usize, u64, Timing)| roles.offers[stray.0].name.clone();
    roles.ignored.extend(strays.iter().map(name));
    let left_out: Vec<String> =
        strays.iter().filter(|stray| stray.1 >= FEWEST_SAMPLES.min(usual / 2)).map(name).collect();
    roles.warnings.extend((!left_out.is_empty()).then_some(LogWarning::OtherLengths { length: usual, left_out }));
    if !chosen.is_empty() {
        *chosen = kept.iter().map(|it| it.0).collect();
    }
    Ok(kept.into_iter().map(|it| it.2).collect())
}
