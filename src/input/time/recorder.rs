//! The recorder that every format's reader feeds.

use std::ops::Range;

use super::axis::{Axis, Backwards};
use super::track::Track;
use crate::input::ReadOptions;
use crate::input::blocks::Series;
use crate::input::header::Heading;
use crate::input::log::{Log, LogRequest, block_length};
use crate::input::warning::LogWarning;
use crate::{Error, Result};

/// Channels on their own clocks may take this many rows for each sample, and for each of `SPARE_SAMPLES`
/// more. Beyond that they were not recorded together.
const ROWS_A_SAMPLE: u64 = 1000;
const SPARE_SAMPLES: u64 = 1000;

/// A step this many times the mean one is a gap, not the jitter of a software clock.
const GAP: f64 = 5.0;

/// Turns rows into a [`Log`].
pub(crate) struct Recorder {
    axis: Axis,
    window: Option<(f64, f64)>,
    /// For a close-up: the times of the window's rows.
    close_up: Option<Series>,
    missing: Vec<f64>,
    /// The rows in the window, as far as they are known.
    window_rows: Range<u64>,
    tracks: Vec<Track>,
    /// The samples of channels on their own clocks, as far as they are known.
    placed: u64,
    rows: u64,
    /// For a time column: the time of every `stride`th row, and of the last.
    starts: Vec<f64>,
    stride: u64,
    least_blocks: u64,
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
        Self {
            axis,
            window: request.window,
            close_up: request.close_up.then(|| Series::new(None, request.least_blocks)),
            missing: options.missing.clone(),
            window_rows: request.window.map_or(0..0, |window| axis.rows_between(window)),
            tracks: chosen.iter().map(|&at| Track::new(&offers[at], request.least_blocks)).collect(),
            placed: SPARE_SAMPLES,
            rows: 0,
            starts: Vec::new(),
            stride: 1,
            least_blocks: request.least_blocks,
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
            let inside = times.partition_point(|&time| time < from)..times.partition_point(|&time| time <= to);
            self.window_rows = self.window_rows.start + inside.start as u64..self.window_rows.end + inside.end as u64;
            self.close_up.iter_mut().for_each(|kept| kept.push(&times[inside.clone()]));
        }
        let stride = block_length(self.rows + times.len() as u64, self.least_blocks);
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
            return Err(Error::new(format!("{} has no time", at(row)), "Mend the file, or give ⟨rate⟩."));
        }
        self.push_times(times).map_err(|backwards| backwards.error().during(at(backwards.row)))
    }

    /// Adds the next samples of one of the chosen channels, after their times if the log has a time column.
    pub(crate) fn push(&mut self, channel: usize, samples: &mut [f64]) {
        self.blank_missing(samples);
        self.tracks[channel].push(samples, &self.window_rows);
        self.rows = self.rows.max(self.tracks[channel].rows());
    }

    fn blank_missing(&self, samples: &mut [f64]) {
        for code in &self.missing {
            samples.iter_mut().filter(|sample| *sample == code).for_each(|sample| *sample = f64::NAN);
        }
    }

    /// Tells of samples that [`Self::place`] will be given.
    pub(crate) fn expect(&mut self, samples: u64) {
        self.placed = self.placed.saturating_add(samples);
    }

    /// Adds the next samples of a channel on its own clock, with their times, to an even axis.
    pub(crate) fn place(&mut self, channel: usize, times: &[f64], samples: &mut [f64]) -> Result<()> {
        self.blank_missing(samples);
        let (start, rate) = if let Axis::Even { start, rate } = self.axis { (start, rate) } else { (0.0, 1.0) };
        let most = self.placed.saturating_mul(ROWS_A_SAMPLE) as f64;
        let row_at = |time: f64| Some(((time - start) * rate).round()).filter(|row| (-1.0..most).contains(row));
        self.tracks[channel].place(times, samples, |time| row_at(time).map(|row| row as u64), &self.window_rows)?;
        self.rows = self.rows.max(self.tracks[channel].rows());
        Ok(())
    }

    /// Forgets a channel if it has had no numbers, and returns whether it did.
    pub(crate) fn drop_if_empty(&mut self, channel: usize) -> bool {
        let empty = !self.tracks[channel].has_numbers;
        self.tracks.drain(channel..channel + usize::from(empty));
        empty
    }

    /// `offers` are all the channels that the file holds.
    pub(crate) fn finish(mut self, file: &str, offers: &[Heading]) -> Result<Log> {
        let rows = self.rows;
        if rows == 0 {
            return Err(Error::new("the log holds no samples", "Export or record it again."));
        }
        if self.axis == Axis::Column && rows > 1 && self.steps == 0 {
            return Err(Error::new("every row has the same time", "Give the samples a second with ⟨rate⟩."));
        }
        if let Some(times) = self.close_up.take() {
            return Ok(self.finish_close_up(times, file, offers));
        }
        let length = block_length(rows, self.least_blocks);
        let of_time = self.time_warning();
        if self.axis == Axis::Column {
            spread_ties(&mut self.starts, self.last);
        } else {
            self.starts = (0..rows.div_ceil(length)).map(|block| self.axis.time_of(block * length)).collect();
            self.last = self.axis.time_of(rows - 1);
        }
        let (channels, missing): (Vec<_>, Vec<u64>) =
            self.tracks.into_iter().map(|track| track.finish(rows, self.window.is_some())).unzip();
        let gaps = missing.into_iter().zip(&channels).filter(|(gap, _)| *gap > 0);
        let gaps: Vec<(u64, String)> = gaps.map(|(gap, channel)| (gap, channel.name.clone())).collect();
        let of_gaps = (!gaps.is_empty()).then_some(LogWarning::MissingSamples { rows, gaps });
        let warnings = of_time.into_iter().chain(of_gaps).map(|warning| warning.in_file(file)).collect();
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

    fn finish_close_up(self, times: Series, file: &str, offers: &[Heading]) -> Log {
        let inside = self.window_rows.start.min(self.rows)..self.window_rows.end.min(self.rows);
        let rows = inside.end.saturating_sub(inside.start);
        let length = block_length(rows, self.least_blocks);
        let (starts, end) = if self.axis == Axis::Column {
            let blocks = times.finish(rows);
            let (mut starts, end) =
                (Vec::from_iter(blocks.iter().map(|it| it.min)), blocks.last().map_or(0.0, |it| it.max));
            spread_ties(&mut starts, end);
            (starts, end)
        } else {
            let starts = inside.clone().step_by(length as usize).map(|row| self.axis.time_of(row));
            (starts.collect(), self.axis.time_of(inside.end.saturating_sub(1)))
        };
        Log {
            file: file.into(),
            hash: String::new(),
            samples: rows,
            block_length: length,
            starts,
            end,
            timed: self.axis != Axis::Count,
            channels: self.tracks.into_iter().map(|track| track.close_up(rows)).collect(),
            available: offers.iter().map(|offer| offer.name.clone()).collect(),
            warnings: Vec::new(),
        }
    }

    fn time_warning(&self) -> Option<LogWarning> {
        if self.axis == Axis::Count {
            return Some(LogWarning::NoTime);
        }
        let ((length, end), mean_step) = (self.longest, (self.last - self.starts.first()?) / self.steps as f64);
        (length > GAP * mean_step).then_some(LogWarning::Gap { length, end, mean_step })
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
