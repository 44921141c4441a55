//! Where the chosen channels of a text log get their times.

use super::columns::Columns;
use super::lvm::in_step;
use crate::input::ReadOptions;
use crate::input::time::axis::{Axis, TimeColumn, start_and_rate};
use crate::input::time::roles::own_clock;
use crate::{Error, Result};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Timing {
    /// From the row's index.
    Even,
    Column(TimeColumn),
    /// From each segment's start and step, which the channels share.
    Segments,
    /// From each channel's own column of times.
    OwnColumns(Vec<TimeColumn>),
    /// From each channel's own start and step in each segment.
    OwnSegments,
}

/// The timing of the channels in the columns `wanted`. Sets the roles' axis to go with it.
pub(super) fn settle(columns: &mut Columns, wanted: &[usize], options: &ReadOptions) -> Result<Timing> {
    let Columns { sampled, tags, roles, .. } = columns;
    if options.rate.is_some() || options.time.is_some() && (roles.time.is_some() || tags.is_none()) {
        return Ok(roles.time.map_or(Timing::Even, Timing::Column));
    }
    if let Some(tags) = tags
        && let Some(waveforms) = tags.waveforms(wanted).filter(|_| roles.clocks.len() < 2)
    {
        // One column of X values is the first channel's.
        let leader = tags.leader(wanted);
        let serves = roles.time.is_some_and(|time| {
            tags.leader(&[time.at + 1]) == time.at + 1
                && tags.waveforms(&[time.at + 1, leader]).is_some_and(|both| in_step(&both))
        });
        if !in_step(&waveforms) || (!serves && tags.is_short(leader)) {
            roles.axis = Axis::spanning(waveforms.iter().map(|own| (own.start, own.step.recip())));
            roles.time_in_words = "each channel's `X0` and `Delta_X`".into();
            return Ok(if wanted.is_empty() { Timing::Even } else { Timing::OwnSegments });
        }
        if !serves && (roles.time.is_none() || tags.leader(&[]) > 1) {
            (roles.axis, roles.time_in_words) = (Axis::Column, "`X0` and `Delta_X` above the rows".into());
            return Ok(Timing::Segments);
        }
    }
    let own: Vec<TimeColumn> = wanted.iter().filter_map(|&at| own_clock(sampled, at, &roles.clocks)).collect();
    let Some(first) = own.first().copied().or(roles.time) else { return Ok(Timing::Even) };
    let seconds = |clock: &TimeColumn| {
        let mut times: Vec<f64> = sampled[clock.at].values().collect();
        clock.to_seconds(&mut times);
        times
    };
    // Channels that are read one after another have times that differ by less than a step.
    let is_same = |clock: &TimeColumn| {
        let (own, usual) = (seconds(clock), seconds(&first));
        let step = usual.get(1).map_or(0.0, |second| second - usual[0]);
        own.len() == usual.len() && own.iter().zip(&usual).all(|(own, usual)| (own - usual).abs() <= 0.9 * step)
    };
    if own.iter().all(|clock| *clock == first || is_same(clock)) {
        roles.time_in_words = first.in_words(&sampled[first.at].heading.name);
        return Ok(Timing::Column(first));
    }
    if own.iter().any(|clock| clock.seconds.is_none()) {
        return Err(Error::new(
            "the channels have their own columns of clock times, which differ",
            "Choose channels of one clock with ⟨channels⟩, or name the time of all with ⟨time⟩.",
        ));
    }
    let pace = |clock: &TimeColumn| start_and_rate(&seconds(clock)[..sampled[clock.at].opening.len()]);
    (roles.axis, roles.time_in_words) =
        (Axis::spanning(own.iter().filter_map(pace)), "each channel's own column".into());
    Ok(Timing::OwnColumns(own))
}
