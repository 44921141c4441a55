//! Lines of a text log to numbers.

use super::batch::{Index, Parser};
use super::layout::Layout;
use super::preamble::LVM;
use crate::input::Decimal;
use crate::input::header::{is_decoration, uncommented};
use crate::input::text::clock::{self, Date, Stamp};
use crate::input::text::dialect::{Field, Separator};
use crate::input::text::number::{Spelling, is_sensor_mark, plain};
use crate::input::time::roles::{Kind, Roles, TimeColumn};

/// Keys of an .lvm segment's header that the first segment may lack.
const LVM_KEYS: [&[u8]; 3] = [b"Notes", b"***Start_Special***", b"***End_Special***"];

/// What to take from each line.
pub(super) struct Plan {
    pub(super) parser: Parser,
    pub(super) separator: Separator,
    pub(super) decimal: Option<Decimal>,
    pub(super) time: Option<TimeColumn>,
    /// The column of each channel that was asked for.
    pub(super) wanted: Vec<usize>,
    /// A row has at least `required` fields, and any after `allowed` are empty.
    required: usize,
    allowed: usize,
    /// The lines above the first row, and the header among them.
    above: Vec<Vec<u8>>,
    header: Option<Vec<u8>>,
    labview: bool,
    starts_with_number: bool,
    /// The length after the decimal mark of the last value in a row, if it is always the same.
    last_places: Option<usize>,
}

/// Why a line gave no row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Skip {
    /// It is empty, a comment, or the header again.
    Harmless,
    Broken,
    /// It is a header with other columns.
    NewHeader,
}

/// The numbers of some lines.
#[derive(Debug, Default)]
pub(super) struct Rows {
    pub(super) count: usize,
    /// In the column's unit, or nanoseconds since midnight for clock times.
    pub(super) times: Vec<f64>,
    /// The rows at which a date is first seen, and the last date as written.
    pub(super) dates: Vec<(usize, Date)>,
    date_text: Vec<u8>,
    pub(super) channels: Vec<Vec<f64>>,
    /// For each line that gave no row, the rows before it.
    pub(super) skipped: Vec<(usize, Skip)>,
    /// The start of the first broken line.
    pub(super) first_broken: String,
    /// Working memory.
    pub(super) index: Index,
}

impl Rows {
    pub(super) fn clear(&mut self, channels: usize) {
        self.count = 0;
        self.times.clear();
        self.dates.clear();
        self.date_text.clear();
        self.skipped.clear();
        self.first_broken.clear();
        self.channels.resize_with(channels, Vec::new);
        self.channels.iter_mut().for_each(Vec::clear);
    }

    /// Forgets whatever was read past the first `count` rows.
    pub(super) fn discard_unfinished(&mut self) {
        self.times.truncate(self.count);
        self.channels.iter_mut().for_each(|samples| samples.truncate(self.count));
        while self.dates.pop_if(|(row, _)| *row >= self.count).is_some() {
            self.date_text.clear();
        }
    }

    /// Reads a clock time for the row at `row`, and notes its date if that is new.
    pub(super) fn clock(&mut self, field: Field, row: usize) -> Option<f64> {
        if let Some(&(_, date)) = self.dates.last()
            && !self.date_text.is_empty()
            && let Some(time) = field.strip_prefix(&self.date_text[..])
        {
            return Stamp::on(Some(date), time).map(|stamp| stamp.nanoseconds);
        }
        let stamp = Stamp::parse(field)?;
        if let Some(date) = stamp.date {
            self.dates.push((row, date));
            self.date_text = clock::split(field)?.0.to_vec();
        }
        Some(stamp.nanoseconds)
    }
}

fn places(field: Field) -> Option<usize> {
    field.iter().rev().position(|byte| b".,".contains(byte))
}

impl Plan {
    pub(super) fn new(layout: &Layout, roles: &Roles, chosen: &[usize]) -> Self {
        let required = layout
            .required()
            .max(roles.positions.iter().rfind(|&&at| at < layout.kinds.len()).map_or(0, |last| last + 1));
        let mut last = layout.opening.iter().chain(&layout.later).map(|row| places(row.get(required - 1)?));
        // The last of these may be the torn line itself.
        last.next_back();
        let first = last.next().flatten();
        Self {
            parser: Parser::chosen(),
            starts_with_number: layout.kinds[0] != Kind::Text
                && layout
                    .opening
                    .iter()
                    .all(|row| row[0].first().is_none_or(|first| first.is_ascii_digit() || b"-+.,".contains(first)))
                && (layout.kinds[0] != Kind::Empty || layout.preamble.format == LVM),
            separator: layout.separator,
            decimal: layout.decimal,
            time: roles.time,
            wanted: chosen.iter().map(|&offer| roles.positions[offer]).collect(),
            required,
            allowed: layout.kinds.len().max(layout.names.len()),
            above: layout.above.iter().map(|line| line.to_vec()).collect(),
            header: layout.header.map(<[u8]>::to_vec),
            labview: layout.preamble.format == LVM,
            last_places: first.filter(|_| layout.opening.len() > 3 && last.all(|other| other == first)),
        }
    }

    pub(super) fn mark(&self) -> u8 {
        self.decimal.map_or(b'.', Decimal::byte)
    }

    /// Whether any line with this many fields is a row, if its wanted fields are numbers.
    pub(super) fn takes_width(&self, fields: usize) -> bool {
        (self.required..=self.allowed).contains(&fields) && self.wanted.iter().all(|&at| at < fields)
    }

    /// Whether a row may start so. A comment may not, nor a setting where rows start with a number.
    pub(super) fn may_start_row(&self, first: Field) -> bool {
        let suspect = match first.first() {
            Some(b'#' | b'%' | b'/') => uncommented(first).is_some(),
            Some(b'0'..=b'9' | b'-' | b'+' | b'.' | b',') | None => false,
            Some(_) => self.starts_with_number,
        };
        !suspect || self.value(first).is_some()
    }

    pub(super) fn parse_line<'a>(&self, line: &'a [u8], fields: &mut Vec<Field<'a>>, rows: &mut Rows) {
        self.separator.split(line, fields);
        if self.add_row(fields, rows).is_some() {
            rows.count += 1;
            return;
        }
        rows.discard_unfinished();
        let skip = self.why_skipped(line, fields);
        if skip == Skip::Broken && rows.first_broken.is_empty() {
            rows.first_broken = String::from_utf8_lossy(line.trim_ascii()).chars().take(60).collect();
        }
        rows.skipped.push((rows.count, skip));
    }

    pub(super) fn time_value(&self, field: Field) -> Option<f64> {
        self.value(field).filter(|time| time.abs() < 1e30)
    }

    fn add_row(&self, fields: &[Field], rows: &mut Rows) -> Option<()> {
        let surplus = !self.labview && fields.iter().skip(self.allowed).any(|field| !field.is_empty());
        if fields.len() < self.required || surplus || fields.iter().all(|field| field.is_empty()) {
            return None;
        }
        // `required` is at least one, and beyond the time. Only a channel that the usual row lacks may be absent.
        if !self.may_start_row(fields[0]) {
            return None;
        }
        match self.time {
            Some(TimeColumn { at, seconds: None }) => {
                let time = rows.clock(fields[at], rows.count)?;
                rows.times.push(time);
            }
            Some(TimeColumn { at, .. }) => rows.times.push(self.time_value(fields[at])?),

            None => {}
        }

        for (&at, samples) in self.wanted.iter().zip(&mut rows.channels) {
            samples.push(self.value(fields.get(at).unwrap_or(&&[][..]))?);
        }
        Some(())
    }

    /// A field's number; NaN if it is missing, and `None` if it is no number.
    pub(super) fn value(&self, field: Field) -> Option<f64> {
        plain(field, self.mark()).or_else(|| match Spelling::of(field) {
            Spelling::Missing => Some(f64::NAN),
            Spelling::Text => is_sensor_mark(field).then_some(f64::NAN),
            Spelling::Number(value, _) => Some(value),
            either @ Spelling::Either { mark, .. } => either.with(self.decimal.unwrap_or(mark)),
        })
    }

    fn why_skipped(&self, line: &[u8], fields: &[Field]) -> Skip {
        let Some(&first) = fields.first().filter(|_| !is_decoration(fields)) else { return Skip::Harmless };
        let first = first.strip_prefix("\u{feff}".as_bytes()).unwrap_or(first);
        let same_key = |known: &[u8]| {
            let known = known.trim_ascii_start();
            let rest = known.strip_prefix(b"\"").unwrap_or(known).strip_prefix(first);
            !first.is_empty()
                && !first[0].is_ascii_digit()
                && rest.is_some_and(|rest| !rest.first().is_some_and(u8::is_ascii_alphanumeric))
        };
        if let Some(header) = &self.header {
            if line.trim_ascii().ends_with(header.trim_ascii()) {
                return Skip::Harmless;
            }
            // A torn copy of the header, or a setting that starts with the same word, is no new header.
            let names = fields.len() >= self.required.max(2)
                && fields.iter().all(|field| !field.first().is_some_and(u8::is_ascii_digit));
            if names && same_key(header) && uncommented(line).is_none() && !header.starts_with(line.trim_ascii_end()) {
                return Skip::NewHeader;
            }
        }
        let known = self.above.iter().any(|above| same_key(above) || above == line)
            || (self.labview && LVM_KEYS.contains(&first));
        if known || uncommented(line).is_some() { Skip::Harmless } else { Skip::Broken }
    }

    /// Whether a last line that has no line end stops in the middle of its last number.
    pub(super) fn is_torn(&self, line: &[u8]) -> bool {
        let mut fields = Vec::new();
        self.separator.split(line, &mut fields);
        let cut_short = |last: &Field| {
            let is_number = last.iter().all(|byte| byte.is_ascii_digit() || b"+-.,eE".contains(byte));
            is_number && self.last_places.is_some_and(|usual| places(last).is_none_or(|found| found < usual))
        };
        fields.len() == self.required
            && fields.iter().any(|field| !field.is_empty())
            && fields.last().is_some_and(cut_short)
    }
}
