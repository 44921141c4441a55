//! The segments of a LabVIEW measurement file, as NI's "Specification for the LabVIEW Measurement File
//! (.lvm)" has them. Each may restate every channel's unit, start and step.

use super::layout::Layout;
use super::lines::{fields_of, lines_from};
use crate::input::header::Heading;
use crate::input::options::seconds_in;
use crate::input::text::clock::{DAY, Date, NANOSECONDS, Stamp};
use crate::input::text::dialect::Separator;
use crate::input::text::encoding::Encoding;
use crate::input::text::number::parse_number;
use crate::units::conversion;
use crate::{Error, Result};

/// The tags of a segment's header that are obeyed, and the others.
const TAGS: [&str; 7] = ["Samples", "Date", "Time", "Y_Unit_Label", "X_Unit_Label", "X0", "Delta_X"];
const OTHER_TAGS: [&str; 8] =
    ["Channels", "Notes", "Test_", "UUT_", "X_Dimension", "Y_Dimension", "***End_of_Header***", "Description"];
/// LabVIEW measures the step of a slow channel, so that one rate may be written in slightly different ways.
const SAME_STEP: f64 = 0.01;

/// The separator that the file's header states: that which follows the tag.
pub(super) fn separator(header: &[u8]) -> Option<Separator> {
    let stated = lines_from(header, 0).find_map(|line| line.text.strip_prefix(b"Separator")?.first().copied());
    stated.filter(|mark| b"\t,;".contains(mark)).map(Separator)
}

/// The latest cells of each of [`TAGS`], by column.
#[derive(Debug, Clone, Default)]
pub(super) struct Tags {
    cells: [Vec<String>; TAGS.len()],
    /// Whether the rows have X values, which say more exactly than stamps do that channels are in step.
    has_x: bool,
}

/// A channel's samples in one segment, in seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Waveform {
    pub(super) start: f64,
    pub(super) step: f64,
    samples: Option<u64>,
}

impl Tags {
    pub(super) fn of(lines: &[Vec<String>], has_x: bool) -> Self {
        let mut tags = Self { has_x, ..Self::default() };
        for cells in lines {
            tags.set(cells.clone());
        }
        tags
    }

    fn set(&mut self, cells: Vec<String>) -> Option<()> {
        let at = TAGS.iter().position(|tag| cells.first().is_some_and(|first| first == tag))?;
        self.cells[at] = cells;
        Some(())
    }

    fn cell(&self, tag: &str, column: usize) -> Option<&str> {
        let cells = &self.cells[TAGS.iter().position(|known| *known == tag)?];
        cells.get(column).map(String::as_str).filter(|cell| column > 0 && !cell.is_empty())
    }

    pub(super) fn unit(&self, column: usize) -> Option<&str> {
        self.cell("Y_Unit_Label", column)
    }

    /// The seconds in the unit of a channel's X values, if one is stated.
    pub(super) fn seconds(&self, column: usize) -> Option<f64> {
        seconds_in(self.cell("X_Unit_Label", column)?)
    }

    fn samples(&self, column: usize) -> Option<u64> {
        self.cell("Samples", column)?.parse().ok()
    }

    fn stamp(&self, column: usize) -> Option<Stamp> {
        Stamp::on(Some(Date::parse(self.cell("Date", column)?.as_bytes())?), self.cell("Time", column)?.as_bytes())
    }

    fn waveform(&self, column: usize) -> Option<Waveform> {
        let number = |tag| Some(parse_number(self.cell(tag, column)?)? * self.seconds(column).unwrap_or(1.0));
        Some(Waveform {
            start: number("X0").filter(|start| start.abs() < 1e15).unwrap_or(0.0),
            step: number("Delta_X").filter(|step| (1e-15..=1e12).contains(step))?,
            samples: self.samples(column),
        })
    }

    /// Whether a channel has a clock. LabVIEW gives a single value, or none, a step of one second.
    fn has_clock(&self, column: usize) -> bool {
        self.waveform(column).is_some_and(|own| own.step != 1.0 && own.samples.is_none_or(|samples| samples > 1))
    }

    /// The channel whose times those of `columns` without a clock follow: one of them, or else any that has a clock.
    pub(super) fn leader(&self, columns: &[usize]) -> usize {
        let clocked = columns.iter().copied().chain(1..self.cells[TAGS.len() - 1].len()).find(|&at| self.has_clock(at));
        clocked.or(columns.first().copied()).unwrap_or(1)
    }

    /// The rows of each packet, which are as many as any channel has samples.
    fn packet(&self) -> Option<u64> {
        (1..self.cells[0].len()).filter_map(|at| self.samples(at)).max()
    }

    /// Whether a channel with a clock leaves some rows of each packet empty.
    pub(super) fn is_short(&self, column: usize) -> bool {
        self.has_clock(column) && self.samples(column).is_some_and(|own| Some(own) < self.packet())
    }

    /// The waveform of each of `columns`. Channels that start at one `X0` are told apart by their stamps.
    pub(super) fn waveforms(&self, columns: &[usize]) -> Option<Vec<Waveform>> {
        let leader = self.leader(columns);
        let lead = self.waveform(leader)?;
        let own = |&column: &usize| {
            let Some(own) = self.waveform(column).filter(|_| self.has_clock(column)) else { return lead };
            let length = lead.step * lead.samples.unwrap_or(0) as f64;
            let later = seconds_between(self.stamp(leader), self.stamp(column)).filter(|_| !self.has_x);
            Waveform {
                start: own.start + later.filter(|later| own.start == lead.start && later.abs() < length).unwrap_or(0.0),
                ..own
            }
        };
        Some(if columns.is_empty() { vec![lead] } else { columns.iter().map(own).collect() })
    }
}

fn seconds_between(from: Option<Stamp>, to: Option<Stamp>) -> Option<f64> {
    let (from, to) = from.zip(to)?;
    Some((to.date?.days_since(from.date?) as f64 * DAY + to.nanoseconds - from.nanoseconds) / NANOSECONDS)
}

/// Whether the rows of these channels have one time each.
pub(super) fn in_step(waveforms: &[Waveform]) -> bool {
    let agree = |pair: &[Waveform]| {
        (pair[1].step / pair[0].step - 1.0).abs() <= SAME_STEP
            && (pair[1].start - pair[0].start).abs() < pair[0].step / 2.0
    };
    waveforms.windows(2).all(agree)
}

/// Follows the segments as the rows are read.
pub(super) struct Segments {
    separator: Separator,
    encoding: Encoding,
    tags: Tags,
    /// The chosen channels' columns, names and first labels.
    columns: Vec<usize>,
    first: Vec<(String, Option<String>)>,
    first_seconds: f64,
    /// Inside a block that holds no samples.
    pub(super) special: bool,
    /// The rows since the last header, and what that header gave.
    row: u64,
    waveforms: Vec<Waveform>,
    conversions: Vec<Option<(f64, f64)>>,
    stretch: f64,
    /// The first segment's start and stamp, what is added to this segment's times, and the latest time.
    origin: Option<(f64, Option<Stamp>)>,
    shift: f64,
    last: f64,
}

impl Segments {
    pub(super) fn new(layout: &Layout, tags: Tags, columns: Vec<usize>, headings: &[&Heading]) -> Self {
        let first = |(&at, heading): (&usize, &&Heading)| (heading.name.clone(), tags.unit(at).map(String::from));
        Self {
            separator: layout.separator,
            encoding: if layout.encoding.wide().is_some() { Encoding::Mixed } else { layout.encoding },
            first: columns.iter().zip(headings).map(first).collect(),
            first_seconds: tags.seconds(tags.leader(&columns)).unwrap_or(1.0),
            tags,
            columns,
            special: false,
            row: 0,
            waveforms: Vec::new(),
            conversions: Vec::new(),
            stretch: 1.0,
            origin: None,
            shift: 0.0,
            last: f64::NEG_INFINITY,
        }
    }

    /// Reads a line that is no row, and returns whether the format explains it.
    pub(super) fn read(&mut self, line: &[u8]) -> bool {
        let starts = |tag: &str| line.starts_with(tag.as_bytes());
        if self.special || starts("***Start_Special***") {
            self.special = !starts("***End_Special***");
            return true;
        }
        if !TAGS.iter().any(|tag| starts(tag)) {
            return OTHER_TAGS.iter().any(|tag| starts(tag));
        }
        let cells = fields_of(line, self.separator).into_iter().map(|field| self.encoding.decode(field).into_owned());
        self.row = 0;
        self.tags.set(cells.collect()).is_some()
    }

    /// Takes up the last header, if these are the first rows under it. `first_time` is the first row's X value, in
    /// the first segment's seconds. Channels that `share_rows` must go on doing so.
    pub(super) fn begin(&mut self, first_time: Option<f64>, share_rows: bool) -> Result<()> {
        if self.row > 0 {
            return Ok(());
        }
        self.waveforms = self.tags.waveforms(&self.columns).unwrap_or(std::mem::take(&mut self.waveforms));
        if share_rows && !in_step(&self.waveforms) {
            return Err(Error::new(
                "from here on the channels have different starts or steps",
                "Split the file here, or choose channels of one rate with ⟨channels⟩.",
            ));
        }
        self.conversions.clear();
        for (&at, (channel, first)) in self.columns.iter().zip(&self.first) {
            let labels = self.tags.unit(at).zip(first.as_deref());
            let line = labels.map_or(Ok((1.0, 0.0)), |(own, first)| {
                let cause = format!("the unit changes from `{first}` to `{own}`");
                let remedy = "Split the file here, or leave the channel out with ⟨channels⟩.";
                conversion(own, first).ok_or_else(|| Error::new(cause, remedy).in_column(channel))
            })?;
            self.conversions.push(Some(line).filter(|&line| line != (1.0, 0.0)));
        }
        let leader = self.tags.leader(&self.columns);
        self.stretch = self.tags.seconds(leader).map_or(1.0, |seconds| seconds / self.first_seconds);
        let earliest = self.waveforms.iter().map(|own| own.start).reduce(f64::min);
        let start = first_time.map(|time| time * self.stretch).or(earliest).unwrap_or(0.0);
        let stamp = self.tags.stamp(leader);
        let (origin, first_stamp) = *self.origin.get_or_insert((start, stamp));
        // Segments that each start at zero are placed by their stamps, or else follow on.
        if start + self.shift <= self.last {
            let stamped =
                seconds_between(first_stamp, stamp).map(|passed| origin + passed).filter(|&time| time > self.last);
            let step = self.waveforms.iter().map(|own| own.step).reduce(f64::min).unwrap_or(0.0);
            self.shift = stamped.unwrap_or(self.last + step) - start;
        }
        Ok(())
    }

    /// Brings the next samples of a chosen channel to its first unit.
    pub(super) fn convert(&self, channel: usize, samples: &mut [f64]) {
        if let Some((factor, shift)) = self.conversions[channel] {
            samples.iter_mut().for_each(|sample| *sample = *sample * factor + shift);
        }
    }

    /// Moves the next X values to the log's time.
    pub(super) fn place(&mut self, times: &mut [f64]) {
        if (self.stretch, self.shift) != (1.0, 0.0) {
            times.iter_mut().for_each(|time| *time = *time * self.stretch + self.shift);
        }
        self.note(times);
    }

    fn note(&mut self, times: &[f64]) {
        self.last = times.iter().rfind(|time| !time.is_nan()).map_or(self.last, |&last| last.max(self.last));
    }

    /// The times of a channel's next `count` rows, by its start and step. Under one header the file may hold many
    /// packets, in each of which a slow channel's samples come first; its other rows get NaN unless it has `all_rows`.
    pub(super) fn times(&mut self, channel: usize, count: usize, all_rows: bool, times: &mut Vec<f64>) {
        times.clear();
        let Some(&Waveform { start, step, samples }) = self.waveforms.get(channel) else { return };
        let (start, rate, rows) = (start + self.shift, step.recip(), self.row..self.row + count as u64);
        match samples.zip(self.tags.packet()).filter(|(own, packet)| own < packet && !all_rows) {
            Some((own, packet)) => times.extend(rows.map(|row| match row % packet {
                at if at < own => start + (row / packet * own + at) as f64 / rate,
                _ => f64::NAN,
            })),
            None => times.extend(rows.map(|row| start + row as f64 / rate)),
        }
        self.note(times);
    }

    pub(super) fn advance(&mut self, rows: usize) {
        self.row += rows as u64;
    }
}
