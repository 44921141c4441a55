//! One channel of a log that is being recorded.

use std::ops::Range;

use super::axis::Backwards;
use crate::input::blocks::Series;
use crate::input::header::Heading;
use crate::input::log::Channel;
use crate::units::unit_for;
use crate::{Error, Result};

/// A sample whose row is taken goes in the next, as long as that puts it no more rows late than this.
const MOST_LATE: u64 = 16;
/// Rows that are handed on at once.
const AT_ONCE: usize = 4096;

pub(super) struct Track {
    name: String,
    unit: Option<String>,
    all: Series,
    window: Series,
    pub(super) has_numbers: bool,
    /// For a channel on its own clock: how many samples it has had, and the time of the last.
    placed: Option<(u64, f64)>,
}

impl Track {
    pub(super) fn new(Heading { name, unit, .. }: &Heading, least_blocks: u64) -> Self {
        let unit = unit.as_deref().map(|unit| unit_for(name, unit));
        let series = || Series::new(unit.as_deref(), least_blocks);
        Self { name: name.clone(), all: series(), window: series(), unit, has_numbers: false, placed: None }
    }

    pub(super) fn rows(&self) -> u64 {
        self.all.samples()
    }

    /// Adds a sample for each of the next rows.
    pub(super) fn push(&mut self, samples: &[f64], window: &Range<u64>) {
        let place = |row: u64| row.saturating_sub(self.rows()).min(samples.len() as u64) as usize;
        let inside = samples.get(place(window.start)..place(window.end)).unwrap_or_default();
        self.window.push(inside);
        self.all.push(samples);
        self.has_numbers = self.has_numbers || samples.iter().any(|sample| !sample.is_nan());
    }

    /// Puts each sample in the row of its time, and leaves the rows between empty. A time of NaN has no sample.
    pub(super) fn place(
        &mut self,
        times: &[f64],
        samples: &[f64],
        row_at: impl Fn(f64) -> Option<u64>,
        window: &Range<u64>,
    ) -> Result<()> {
        let (mut count, mut last) = self.placed.unwrap_or((0, f64::NEG_INFINITY));
        let mut rows = Vec::new();
        for (&time, &sample) in times.iter().zip(samples).filter(|(time, _)| !time.is_nan()) {
            if time < last {
                return Err(Backwards { row: 0, from: last, to: time }.error().in_column(&self.name));
            }
            let next = self.rows() + rows.len() as u64;
            let row = row_at(time).filter(|row| time == last || row + MOST_LATE >= next).ok_or_else(|| {
                Error::new(
                    format!("its sample at {time} s cannot be put on one time axis with the other channels"),
                    "Choose channels of one clock with ⟨channels⟩.",
                )
                .in_column(&self.name)
            })?;
            for value in (next..row).map(|_| f64::NAN).chain([sample]) {
                rows.push(value);
                if rows.len() == AT_ONCE {
                    self.push(&rows, window);
                    rows.clear();
                }
            }
            (count, last) = (count + 1, time);
        }
        self.push(&rows, window);
        self.placed = Some((count, last));
        Ok(())
    }

    /// The channel of the `rows` rows of the window.
    pub(super) fn close_up(self, rows: u64) -> Channel {
        Channel { name: self.name, unit: self.unit, blocks: self.window.finish(rows), window: None }
    }

    /// The channel of a log of `rows` rows, and how many of its samples are missing.
    pub(super) fn finish(self, rows: u64, windowed: bool) -> (Channel, u64) {
        let Self { name, unit, all, window, placed, .. } = self;
        let blocks = all.finish(rows);
        let missing = placed.map_or(rows, |(count, _)| count) - blocks.iter().map(|block| block.count).sum::<u64>();
        (Channel { name, unit, blocks, window: windowed.then(|| window.total()) }, missing)
    }
}
