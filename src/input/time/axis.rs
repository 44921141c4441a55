//! A log's time axis.

use std::ops::Range;

use crate::{Error, words};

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

impl Axis {
    /// One axis for channels on their own clocks, from the start and the rate of each: it starts with the
    /// earliest, and has a row for each sample of the fastest.
    pub(crate) fn spanning(clocks: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let join = |(start, rate): (f64, f64), own: (f64, f64)| (start.min(own.0), rate.max(own.1));
        let (start, rate) = clocks.into_iter().reduce(join).unwrap_or_default();
        Self::Even { start, rate: if (1e-12..=1e15).contains(&rate) { rate } else { 1.0 } }
    }

    pub(super) fn time_of(self, row: u64) -> f64 {
        match self {
            Self::Even { start, rate } => start + row as f64 / rate,
            Self::Column | Self::Count => row as f64,
        }
    }

    /// The rows from one time to another, ends included. A time column's are found as it is read.
    pub(super) fn rows_between(self, (from, to): (f64, f64)) -> Range<u64> {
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

/// The start of some times, and a rate with a row for each of them. Uneven times get rows to spare.
pub(crate) fn start_and_rate(times: &[f64]) -> Option<(f64, f64)> {
    const SPARE: f64 = 1.25;
    let (first, last) = (*times.first()?, *times.last()?);
    let mean = (last - first) / (times.len() - 1) as f64;
    let steps = || times.windows(2).map(|pair| pair[1] - pair[0]);
    if steps().all(|step| (step - mean).abs() <= 1e-4 * mean) {
        return Some((first, if mean > 0.0 { mean.recip() } else { 0.0 }));
    }
    // A pause lengthens the mean step, but not the usual one.
    let mut some: Vec<f64> = steps().filter(|&step| step > 0.0).take(1001).collect();
    some.sort_by(f64::total_cmp);
    Some((first, SPARE / some.get(some.len() / 2)?.min(mean)))
}

/// The column that gives each row its time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TimeColumn {
    pub(crate) at: usize,
    /// The seconds in its unit; `None` for clock times.
    pub(crate) seconds: Option<f64>,
}

impl TimeColumn {
    pub(crate) fn in_words(self, name: &str) -> String {
        match self.seconds {
            None => format!("column {name}, clock times"),
            Some(1.0) => format!("column {name}, in seconds"),
            Some(seconds) => format!("column {name}, in units of {} s", words::short(seconds)),
        }
    }

    /// Dividing by a thousand gives the double that the same time in seconds would.
    pub(crate) fn to_seconds(self, times: &mut [f64]) {
        match self.seconds {
            Some(seconds) if seconds < 1.0 => {
                let parts = seconds.recip().round();
                times.iter_mut().for_each(|time| *time /= parts);
            }
            Some(seconds) if seconds > 1.0 => times.iter_mut().for_each(|time| *time *= seconds),
            _ => {}
        }
    }
}

/// Time that runs backwards, at this row of those just added.
pub(crate) struct Backwards {
    pub(crate) row: usize,
    pub(super) from: f64,
    pub(super) to: f64,
}

impl Backwards {
    pub(crate) fn error(&self) -> Error {
        Error::new(
            format!("time runs backwards, from {} s to {} s", self.from, self.to),
            "Split the file if it holds several recordings. If the rows are in order and evenly spaced, ⟨rate⟩ takes \
             the place of the time column; if the column is no time, give ⟨time=none⟩.",
        )
    }
}
