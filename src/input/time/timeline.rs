//! A log's time axis, and the recorder that every format's reader feeds.

use std::ops::Range;

use crate::input::ReadOptions;
use crate::input::blocks::Series;
use crate::input::header::Heading;
use crate::input::log::{Channel, Log, LogRequest, block_length};
use crate::units::find_name;
use crate::warning::Code;
use crate::{Error, Result, Warning, words};

/// A step this many times the mean one is a gap, not the jitter of a software clock.
const GAP: f64 = 5.0;

/// Where a log's times come from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Axis {
    /// Each row has its own.
    Column,
    /// Evenly spaced, in seconds and hertz.
    Even { start: f64, rate: f64 },
    /// The row's index.
    Count,
}

/// The positions among `offers` of the channels that were asked for.
pub(crate) fn choose(offers: &[Heading], request: &LogRequest) -> Result<Vec<usize>> {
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
pub(crate) struct Backwards {
    pub(crate) row: usize,
    from: f64,
    to: f64,
}

impl Backwards {
    pub(crate) fn error(&self) -> Error {
        Error::new(
            format!("time runs backwards, from {} s to {} s", self.from, self.to),
            "Split the file if it holds several recordings. If the rows are in order and evenly spaced, `--rate` takes \
             the place of the time column; if the column is no time, give `--time none`.",
        )
    }
}

/// A chosen channel: all its samples, and those in the window.
struct Track {
    heading: Heading,
    all: Series,
    window: Series,
}

impl Axis {
    fn time_of(self, row: u64) -> f64 {
        match self {
            Self::Even { start, rate } => start + row as f64 / rate,
            Self::Column | Self::Count => row as f64,
        }
    }

    /// The rows from one time to another, ends included. A time column's are found as it is read.
    fn rows_between(self, (from, to): (f64, f64)) -> Range<u64> {
        /// The share of a step by which rounding may move a computed time.
        const SLACK: f64 = 1e-6;
        let (start, rate) = match self {
            Self::Column => return 0..0,
            Self::Even { start, rate } => (start, rate),
            Self::Count => (0.0, 1.0),
        };
        ((from - start) * rate - SLACK).ceil() as u64..((to - start) * rate + SLACK + 1.0).floor() as u64
    }
}

/// Turns rows into a [`Log`].
pub(crate) struct Recorder {
    axis: Axis,
    window: Option<(f64, f64)>,
    missing: Vec<f64>,
    /// The rows in the window, as far as they are known.
    window_rows: Range<u64>,
    tracks: Vec<Track>,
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
    /// `chosen` are the positions among `offers` of the channels to record.
    pub(crate) fn new(
        axis: Axis,
        offers: &[Heading],
        chosen: &[usize],
        request: &LogRequest,
        options: &ReadOptions,
    ) -> Self {
        let track = |&at: &usize| {
            let series = || Series::new(offers[at].unit.as_deref());
            Track { heading: offers[at].clone(), all: series(), window: series() }
        };
        Self {
            axis,
            window: request.window,
            missing: options.missing.clone(),
            window_rows: request.window.map_or(0..0, |window| axis.rows_between(window)),
            tracks: chosen.iter().map(track).collect(),
            rows: 0,
            starts: Vec::new(),
            stride: 1,
            last: 0.0,
            steps: 0,
            longest: (0.0, 0.0),
        }
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows
    }

    /// Adds the finite times of the next rows, in seconds. Their samples follow.
    pub(crate) fn push_times(&mut self, times: &[f64]) -> std::result::Result<(), Backwards> {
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
        if let Some((from, to)) = self.window {
            self.window_rows.start += times.partition_point(|&time| time < from) as u64;
            self.window_rows.end += times.partition_point(|&time| time <= to) as u64;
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
    pub(crate) fn push_rows(&mut self, rows: u64) {
        self.rows += rows;
    }

    /// As [`Self::push_times`], for a binary file, which has no lines and whose times may be anything.
    pub(crate) fn push_checked_times(&mut self, times: &[f64]) -> Result<()> {
        let before = self.rows;
        let at = |row: usize| format!("sample {}", before + row as u64 + 1);
        if let Some(row) = times.iter().position(|time| time.is_nan() || time.abs() > 1e30) {
            return Err(Error::new(format!("{} has no time", at(row)), "Mend the file, or give `--rate`."));
        }
        self.push_times(times).map_err(|backwards| backwards.error().during(at(backwards.row)))
    }

    /// Adds the next samples of one of the chosen channels, after their times if the log has a time column.
    pub(crate) fn push(&mut self, channel: usize, samples: &mut [f64]) {
        for code in &self.missing {
            samples.iter_mut().filter(|sample| *sample == code).for_each(|sample| *sample = f64::NAN);
        }
        let Track { all, window, .. } = &mut self.tracks[channel];
        let place = |row: u64| row.saturating_sub(all.samples()).min(samples.len() as u64) as usize;
        window.push(samples.get(place(self.window_rows.start)..place(self.window_rows.end)).unwrap_or_default());
        all.push(samples);
        self.rows = self.rows.max(all.samples());
    }

    /// `offers` are all the channels that the file holds.
    pub(crate) fn finish(mut self, file: &str, offers: &[Heading]) -> Result<Log> {
        let rows = self.rows;
        if rows == 0 {
            return Err(Error::new("the log holds no samples", "Export or record it again."));
        }
        if self.axis == Axis::Column && rows > 1 && self.steps == 0 {
            return Err(Error::new("every row has the same time", "Give the samples a second with `--rate`."));
        }
        let length = block_length(rows);
        let mut warnings: Vec<Warning> = self.time_warning(file).into_iter().collect();
        if self.axis == Axis::Column {
            spread_ties(&mut self.starts, self.last);
        } else {
            self.starts = (0..rows.div_ceil(length)).map(|block| self.axis.time_of(block * length)).collect();
            self.last = self.axis.time_of(rows - 1);
        }
        let channel = |Track { heading: Heading { name, unit, .. }, all, window }| Channel {
            name,
            unit,
            blocks: all.finish(rows),
            window: self.window.map(|_| window.total()),
        };
        let channels: Vec<Channel> = self.tracks.into_iter().map(channel).collect();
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
pub(crate) fn tell_apart(offers: &mut [Heading]) {
    let names: Vec<String> = offers.iter().map(|offer| offer.name.clone()).collect();
    for (at, offer) in offers.iter_mut().enumerate() {
        let twins = |names: &[String]| names.iter().filter(|name| **name == offer.name).count();
        if twins(&names) > 1 {
            offer.name = format!("{}_{}", offer.name, twins(&names[..=at]));
        }
    }
}
