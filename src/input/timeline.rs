//! A log's time axis, and the recorder that every format's reader feeds.

use std::ops::Range;

use super::blocks::Series;
use super::log::{Channel, Log, LogRequest, block_length};
use crate::units::find_name;
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// A step this many times the mean one is a gap, not the jitter of a software clock.
const GAP: f64 = 5.0;

/// Where a log's times come from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Axis {
    /// Each row has its own.
    Column,
    /// Evenly spaced, in seconds and hertz.
    Even { start: f64, rate: f64 },
    /// The row's index.
    Count,
}

/// A channel that a file holds.
#[derive(Debug, Clone)]
pub(super) struct Offer {
    pub(super) header: String,
    pub(super) name: String,
    pub(super) unit: Option<String>,
}

/// The positions among `offers` of the channels that were asked for.
pub(super) fn choose(offers: &[Offer], request: &LogRequest) -> Result<Vec<usize>> {
    if offers.is_empty() {
        return Err(Error::new(
            "the log has no column of measurements",
            "See what was understood with `cutfit inspect`; `--time none` keeps a column that was taken for the time.",
        ));
    }
    if request.channels.is_empty() {
        return Ok((0..offers.len()).collect());
    }
    let known: Vec<_> = offers.iter().map(|offer| (offer.name.as_str(), offer.header.as_str())).collect();
    let mut chosen = Vec::new();
    for name in &request.channels {
        match find_name(name, &known, "channel")? {
            Some(at) if !chosen.contains(&at) => chosen.push(at),
            None if !request.allow_absent => {
                let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
                return Err(Error::new(
                    format!("there is no channel `{name}`"),
                    words::suggest(name, "channels", &names),
                ));
            }
            _ => {}
        }
    }
    Ok(chosen)
}

/// Time that runs backwards, at this row of those just added.
pub(super) struct Backwards {
    pub(super) row: usize,
    from: f64,
    to: f64,
}

impl Backwards {
    pub(super) fn error(&self) -> Error {
        Error::new(
            format!("time runs backwards, from {} s to {} s", self.from, self.to),
            "Split the file if it holds several recordings. If the rows are in order and evenly spaced, `--rate` takes \
             the place of the time column.",
        )
    }
}

/// Turns rows into a [`Log`].
pub(super) struct Recorder {
    axis: Axis,
    window: Option<(f64, f64)>,
    missing: Vec<f64>,
    /// For each chosen channel, all its samples and those in the window.
    series: Vec<(Series, Series)>,
    rows: u64,
    /// For a time column: the time of every `stride`th row, and of the last.
    starts: Vec<f64>,
    stride: u64,
    last: f64,
    /// How many steps were not zero; the longest, and when it ended.
    steps: u64,
    longest: (f64, f64),
}

impl Recorder {
    pub(super) fn new(axis: Axis, channels: usize, request: &LogRequest, missing: &[f64]) -> Self {
        Self {
            axis,
            window: request.window,
            missing: missing.to_vec(),
            series: (0..channels).map(|_| Default::default()).collect(),
            rows: 0,
            starts: Vec::new(),
            stride: 1,
            last: 0.0,
            steps: 0,
            longest: (0.0, 0.0),
        }
    }

    pub(super) fn rows(&self) -> u64 {
        self.rows
    }

    /// Adds the finite times of the next rows, in seconds. Their samples follow.
    pub(super) fn push_times(&mut self, times: &[f64]) -> std::result::Result<(), Backwards> {
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return Ok(()) };
        let before = if self.rows == 0 { first } else { self.last };
        let pairs = || std::iter::once((before, first)).chain(times.iter().copied().zip(times[1..].iter().copied()));
        // One pass with no branches finds whether anything needs a second look.
        let notable = self.longest.0 * 1.01;
        let (mut unusual, mut steps) = (first < before || first - before > notable, u64::from(first > before));
        for (from, to) in times.iter().zip(&times[1..]) {
            unusual |= (to < from) | (to - from > notable);
            steps += u64::from(to > from);
        }
        if unusual {
            for (row, (from, to)) in pairs().enumerate() {
                if to < from {
                    return Err(Backwards { row, from, to });
                }
                if to - from > self.longest.0 * 1.01 {
                    self.longest = (to - from, to);
                }
            }
        }
        let stride = block_length(self.rows + times.len() as u64);
        if stride > self.stride {
            self.starts = self.starts.iter().copied().step_by((stride / self.stride) as usize).collect();
            self.stride = stride;
        }
        let to_next = (self.rows.next_multiple_of(stride) - self.rows) as usize;
        self.starts.extend(times.iter().skip(to_next).step_by(stride as usize));
        (self.rows, self.last, self.steps) = (self.rows + times.len() as u64, last, self.steps + steps);
        Ok(())
    }

    /// Adds rows of a log that has no time column, when no channel is wanted.
    pub(super) fn push_rows(&mut self, rows: u64) {
        self.rows += rows;
    }

    /// Adds the next samples of one channel. `times` are their times, if the log has a time column.
    pub(super) fn push(&mut self, channel: usize, samples: &mut [f64], times: &[f64]) {
        for code in &self.missing {
            samples.iter_mut().filter(|sample| *sample == code).for_each(|sample| *sample = f64::NAN);
        }
        let before = self.series[channel].0.samples();
        let inside = self.inside_window(before, samples.len(), times);
        let (all, window) = &mut self.series[channel];
        all.push(samples);
        window.push(&samples[inside]);
        self.rows = self.rows.max(all.samples());
    }

    fn time_of(&self, row: u64) -> f64 {
        match self.axis {
            Axis::Even { start, rate } => start + row as f64 / rate,
            Axis::Column | Axis::Count => row as f64,
        }
    }

    fn inside_window(&self, first_row: u64, rows: usize, times: &[f64]) -> Range<usize> {
        let Some((from, to)) = self.window else { return 0..0 };
        let time = |at: usize| times.get(at).copied().unwrap_or_else(|| self.time_of(first_row + at as u64));
        // Rounding in a computed time must not lose the sample at the window's very end.
        let slack = 4.0 * f64::EPSILON * from.abs().max(to.abs());
        let start = (0..rows).find(|&at| time(at) >= from - slack).unwrap_or(rows);
        start..(start..rows).find(|&at| time(at) > to + slack).unwrap_or(rows)
    }

    /// `chosen` are the positions among `offers` of the channels that were recorded.
    pub(super) fn finish(mut self, file: &str, offers: &[Offer], chosen: &[usize]) -> Result<Log> {
        let rows = self.rows;
        if rows == 0 {
            return Err(Error::new("the log holds no samples", "Export or record it again."));
        }
        let length = block_length(rows);
        let mut warnings: Vec<Warning> = self.time_warning(file).into_iter().collect();
        if self.axis == Axis::Column {
            spread_ties(&mut self.starts, self.last);
        } else {
            self.starts = (0..rows.div_ceil(length)).map(|block| self.time_of(block * length)).collect();
            self.last = self.time_of(rows - 1);
        }
        let channel = |((all, window), &at): ((Series, Series), &usize)| {
            let Offer { name, unit, .. } = offers[at].clone();
            Channel { name, unit, blocks: all.finish(rows), window: self.window.map(|_| window.total()) }
        };
        let channels: Vec<Channel> = self.series.into_iter().zip(chosen).map(channel).collect();
        let gaps = channels
            .iter()
            .map(|channel| (channel, rows - channel.blocks.iter().map(|block| block.count).sum::<u64>()));
        let gaps: Vec<String> =
            gaps.filter(|(_, gap)| *gap > 0).map(|(channel, gap)| format!("{gap} in {}", channel.name)).collect();
        if !gaps.is_empty() {
            warnings.push(Code::MissingValues.warn(format!(
                "{file}: of {rows} samples, some are empty or the code of an open sensor, and were left out: {}.",
                words::list(gaps)
            )));
        }
        Ok(Log {
            file: file.into(),
            hash: String::new(),
            samples: rows,
            block_length: length,
            starts: self.starts,
            end: self.last,
            timed: self.axis != Axis::Count,
            channels,
            available: offers.iter().map(|offer| offer.name.clone()).collect(),
            warnings,
        })
    }

    fn time_warning(&self, file: &str) -> Option<Warning> {
        if self.axis == Axis::Count {
            return Some(Code::NoTime.warn(format!(
                "{file}: the log has no time column, so times are counts of samples. Give the samples a second with \
                 `--rate`, or name the column with `--time`."
            )));
        }
        let ((gap, end), mean) = (self.longest, (self.last - self.starts.first()?) / self.steps as f64);
        (gap > GAP * mean).then(|| {
            Code::UnevenTime.warn(format!(
                "{file}: no samples for {} s before {} s, where the mean step is {} s. Means are over samples, not over time.",
                words::short(gap),
                words::short(end),
                words::short(mean)
            ))
        })
    }
}

/// Spreads blocks that share a time evenly up to the next time, as when a clock shows whole
/// seconds and there are ten samples in each.
fn spread_ties(starts: &mut [f64], end: f64) {
    let mut at = 0;
    while let Some(&time) = starts.get(at) {
        let tied = starts[at..].iter().take_while(|&&other| other == time).count().max(1);
        let step = (starts.get(at + tied).copied().unwrap_or(end) - time) / tied as f64;
        (1..tied).for_each(|later| starts[at + later] = time + step * later as f64);
        at += tied;
    }
}

/// Numbers the channels that share a name, so that each can be asked for.
pub(super) fn tell_apart(offers: &mut [Offer]) {
    let names: Vec<String> = offers.iter().map(|offer| offer.name.clone()).collect();
    for (at, offer) in offers.iter_mut().enumerate() {
        let twins = |names: &[String]| names.iter().filter(|name| **name == offer.name).count();
        if twins(&names) > 1 {
            offer.name = format!("{}_{}", offer.name, twins(&names[..=at]));
        }
    }
}
