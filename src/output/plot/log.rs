//! One channel of a log, with its baseline and its steady windows.

use crate::Reduction;
use crate::output::chart::{Axis, Chart, Colour, Series};
use crate::signal::{Cut, Method, Reading};
use crate::words::{self, significant, with_unit};

/// More cuts than this are narrower than a pixel each.
pub(crate) const MOST_CUTS: usize = 1000;
/// More cuts than this leave no room for their numbers.
const MOST_NUMBERED: usize = 30;

#[derive(Clone, Copy)]
pub(crate) struct Look {
    /// With the file's name and a legend. In the report, a caption and one key serve for those.
    pub(crate) alone: bool,
    /// It has several pixels for each point of the trace.
    pub(crate) wide: bool,
    pub(crate) most_cuts: usize,
}

/// `Fz = 725.6 ± 0.8 N`, with the standard error.
pub(crate) fn value(reading: &Reading) -> String {
    let Some(value) = reading.value else { return format!("{}: no value", reading.name) };
    // The value has as many decimals as the error's two digits need, within reason.
    let error = reading.std_error.filter(|error| *error > 1e-6 * value.abs()).map(|error| significant(error, 2));
    let number = match error {
        Some(error) if !error.contains('e') => {
            format!("{value:.*} ± {error}", error.split_once('.').map_or(0, |(_, decimals)| decimals.len()))
        }
        _ => significant(value, 5),
    };
    let how = match reading.method {
        Method::Mean => "",
        Method::Asymptote => " (asymptote)",
        Method::Peak => " (peak)",
    };
    format!("{} = {}{how}", reading.name, with_unit(number, reading.unit.as_deref()))
}

/// `used` numbers the cuts that a study took, from 1 and in order; the others are grey. If it is empty, all count.
pub(crate) fn channel(log: &Reduction, channel: usize, used: &[usize], look: Look) -> Option<Chart> {
    let (trace, envelope) = (&log.trace, log.trace.channels.get(channel)?);
    let counts = |cut: &Cut| used.is_empty() || used.binary_search(&cut.cut).is_ok();
    let readings = || log.cuts.iter().filter_map(|cut| Some((cut, cut.channels.get(channel)?)));
    let taken: Vec<_> = readings().filter(|(cut, _)| counts(cut)).collect();
    let (_, first) = readings().next()?;
    let drawn: Vec<_> =
        taken.iter().copied().chain(readings().filter(|(cut, _)| !counts(cut))).take(look.most_cuts).collect();
    let mut heading = match taken[..] {
        [(_, only)] => value(only),
        _ => format!("{}: {}", first.name, words::count(taken.len(), "cut")),
    };
    if drawn.len() < log.cuts.len() {
        heading += &format!("; {} of {} windows drawn", drawn.len(), log.cuts.len());
    }
    let title = if look.alone { format!("{}: {heading}", log.file) } else { heading };
    let time = if trace.timed { Axis::linear("time", Some("s")) } else { Axis::linear("sample", None) };
    let time = trace.times.first().zip(trace.times.last()).iter().fold(time, |axis, (a, b)| axis.range(**a, **b));
    let mut chart = Chart::new(title, time, Axis::linear(&first.name, first.unit.as_deref()));
    let name = |name| if look.alone { name } else { "" };

    for &(cut, reading) in &drawn {
        let span = Series::span(reading.start_s, reading.end_s);
        chart.add(if counts(cut) {
            span.colour(Colour::GREEN).named(name("steady window"))
        } else {
            span.colour(Colour::GREY)
        });
    }
    let rows = trace.times.iter().zip(&envelope.range).map(|(&time, &(low, high))| (time, low.into(), high.into()));
    if look.wide {
        chart.add(Series::band(rows.clone()).named(name("signal, least to greatest")));
        chart.add(Series::line(rows.clone().map(|(time, low, _)| (time, low))).thin());
        chart.add(Series::line(rows.map(|(time, _, high)| (time, high))).thin());
    } else {
        // With about a point to a pixel, one line that swings between the extremes fills the band in half the bytes.
        let swing = |(at, (time, low, high))| {
            if at % 2 == 0 { [(time, low), (time, high)] } else { [(time, high), (time, low)] }
        };
        chart.add(Series::line(rows.enumerate().flat_map(swing)).thin().noisy());
    }
    if !envelope.baseline.is_empty() {
        chart.add(
            Series::line(envelope.baseline.iter().copied())
                .colour(Colour::BLACK)
                .dashed()
                .thin()
                .named(name("baseline")),
        );
    }
    let mut labels = Vec::new();
    for (cut, reading) in taken.iter().take(look.most_cuts) {
        // The signal is drawn with its baseline in, so the value is too.
        let Some(level) = reading.value.map(|value| value + reading.baseline.unwrap_or(0.0)) else { continue };
        let line = Series::line([(reading.start_s, level), (reading.end_s, level)]);
        chart.add(line.colour(Colour::VERMILION).named(name("value")));
        labels.extend(
            (log.cuts.len() > 1 && taken.len() <= MOST_NUMBERED)
                .then(|| ((reading.start_s, level), cut.cut.to_string())),
        );
    }
    chart.add(Series::labels(labels));
    Some(chart)
}
