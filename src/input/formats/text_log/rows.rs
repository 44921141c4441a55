//! Lines of a text log to numbers.

use super::columns::Columns;
use super::dress::Dress;
use super::index::Index;
use super::layout::Layout;
use super::lines::is_aside;
use super::stamps::{Dates, StampColumns};
use super::timing::Timing;
use crate::input::Decimal;
use crate::input::header::{is_decoration, uncommented};
use crate::input::simd::Vectors;
use crate::input::text::dialect::{Field, Separator};
use crate::input::text::number::{Spelling, is_sensor_mark, plain};
use crate::input::time::axis::TimeColumn;
use crate::input::time::column::FieldType;

/// What to take from each line.
pub(super) struct RowRules {
    pub(super) vectors: Option<Vectors>,
    pub(super) separator: Separator,
    pub(super) decimal: Option<Decimal>,
    pub(super) time: Option<TimeColumn>,
    pub(super) stamps: StampColumns,
    /// The column of each channel that was asked for, and then of each one's own times if it has them.
    pub(super) wanted: Vec<usize>,
    dresses: Vec<Option<Dress>>,
    /// Columns with a name and no values so far, in which a logger may note events.
    pub(super) spare: Vec<usize>,
    /// The columns of all channels.
    measured: Vec<usize>,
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
    /// It starts with a word: a message among the rows, or a note under them.
    Words,
    /// It is a header with other columns.
    NewHeader,
}

/// The numbers of some lines.
#[derive(Debug, Default)]
pub(super) struct Rows {
    pub(super) count: usize,
    /// In the column's unit, or nanoseconds since midnight for clock times.
    pub(super) times: Vec<f64>,
    pub(super) dates: Dates,
    pub(super) channels: Vec<Vec<f64>>,
    /// For each line that gave no row, the rows before it.
    pub(super) skipped: Vec<(usize, Skip)>,
    /// In an .lvm file, the text of each such line.
    pub(super) skipped_text: Vec<Vec<u8>>,
    /// The start of the first broken line.
    pub(super) first_broken: String,
    /// Working memory.
    pub(super) index: Index,
}

impl Rows {
    pub(super) fn clear(&mut self, channels: usize) {
        self.count = 0;
        self.times.clear();
        self.dates.seen.clear();
        self.dates.text.clear();
        self.skipped_text.clear();
        self.skipped.clear();
        self.first_broken.clear();
        self.channels.resize_with(channels, Vec::new);
        self.channels.iter_mut().for_each(Vec::clear);
    }

    /// Forgets whatever was read past the first `count` rows.
    pub(super) fn discard_unfinished(&mut self) {
        self.times.truncate(self.count);
        self.channels.iter_mut().for_each(|samples| samples.truncate(self.count));
        while self.dates.seen.pop_if(|(row, _)| *row >= self.count).is_some() {
            self.dates.text.clear();
        }
    }
}

fn places(field: Field) -> Option<usize> {
    field.iter().rev().position(|byte| b".,".contains(byte))
}

impl RowRules {
    /// `wanted` are the columns of the channels to read.
    pub(super) fn new(layout: &Layout, columns: &Columns, wanted: &[usize], timing: &Timing) -> Self {
        let Columns { roles, stamps, dresses, sampled, tags, .. } = columns;
        let (time, own_times) = match timing {
            Timing::Column(time) => (Some(*time), &[][..]),
            Timing::OwnColumns(own) => (None, &own[..]),
            _ => (None, &[][..]),
        };
        let in_rows = roles.positions.iter().copied().filter(|&at| at < layout.types.len());
        let needed = in_rows.chain(stamps.columns()).chain(time.map(|time| time.at));
        // Where channels have their own lengths, a row may stop at the last that it has.
        let ragged = matches!(timing, Timing::OwnColumns(_) | Timing::OwnSegments);
        let required =
            if ragged { 2.min(layout.required()) } else { needed.fold(layout.required(), |most, at| most.max(at + 1)) };
        let mut last = layout.opening.iter().chain(&layout.later).map(|row| places(row.get(required - 1)?));
        // The last of these may be the torn line itself.
        last.next_back();
        let first = last.next().flatten();
        // One empty column before the values is for the keys of other lines, unless it is named for events.
        let is_for_keys = !sampled[0].named && layout.types.get(1).is_some_and(|held| held.is_value());
        Self {
            vectors: Vectors::chosen(),
            starts_with_number: layout.types[0] != FieldType::Text
                && layout
                    .opening
                    .iter()
                    .all(|row| row[0].first().is_none_or(|first| first.is_ascii_digit() || b"-+.,".contains(first)))
                && (layout.types[0] != FieldType::Empty || tags.is_some() || is_for_keys),
            separator: layout.separator,
            decimal: layout.decimal,
            time,
            stamps: stamps.clone(),
            wanted: wanted.iter().copied().chain(own_times.iter().map(|time| time.at)).collect(),
            dresses: dresses.clone(),
            spare: (0..sampled.len())
                .filter(|&at| tags.is_none() && sampled[at].named && sampled[at].holds == FieldType::Empty)
                .collect(),
            measured: roles.positions.clone(),
            required,
            allowed: layout.types.len().max(layout.names.len()),
            above: layout.above.iter().map(|line| line.to_vec()).collect(),
            header: layout.header.map(<[u8]>::to_vec),
            labview: tags.is_some(),
            last_places: first.filter(|_| layout.opening.len() > 3 && last.all(|other| other == first)),
        }
    }

    pub(super) fn mark(&self) -> u8 {
        self.decimal.map_or(b'.', Decimal::byte)
    }

    /// Whether any line with this many fields is a row, if its wanted fields are numbers.
    pub(super) fn takes_width(&self, fields: usize) -> bool {
        (self.required..=self.allowed).contains(&fields)
            && self.wanted.iter().all(|&at| at < fields)
            && !self.dresses.iter().flatten().any(|dress| dress.beside)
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
        if self.labview {
            rows.skipped_text.push(line.to_vec());
        }
        if matches!(skip, Skip::Broken | Skip::Words) && rows.first_broken.is_empty() {
            rows.first_broken = String::from_utf8_lossy(line.trim_ascii()).chars().take(60).collect();
        }
        rows.skipped.push((rows.count, skip));
    }

    /// The number in a field of the column at `at`, which `next` follows.
    pub(super) fn value_in(&self, at: usize, field: Field, next: Field) -> Option<f64> {
        match self.dresses.get(at) {
            Some(Some(dress)) => dress.value(field, next, |field| self.value(field)),
            _ => self.value(field),
        }
    }

    pub(super) fn time_value(&self, at: usize, field: Field, next: Field) -> Option<f64> {
        self.value_in(at, field, next).filter(|time| time.abs() < 1e30)
    }

    /// Whether a line only notes an event, with no measurement.
    fn is_event(&self, fields: &[Field]) -> bool {
        let field = |&at: &usize| fields.get(at).copied().unwrap_or_default();
        self.spare.iter().any(|at| self.value(field(at)).is_none())
            && self
                .measured
                .iter()
                .all(|at| field(at).is_empty() || (self.spare.contains(at) && self.value(field(at)).is_none()))
    }

    fn add_row(&self, fields: &[Field], rows: &mut Rows) -> Option<()> {
        let surplus = !self.labview && !is_aside(fields.get(self.allowed..).unwrap_or_default());
        if fields.len() < self.required || surplus || fields.iter().all(|field| field.is_empty()) {
            return None;
        }
        // `required` is at least one. Only a channel that the usual row lacks may be absent.
        if !self.may_start_row(fields[0]) || self.is_event(fields) {
            return None;
        }
        let field = |at: usize| fields.get(at).copied().unwrap_or_default();
        match self.time {
            Some(TimeColumn { at, seconds: None }) => {
                let time = self.stamps.read(|at| Some(field(at)), at, rows.count, &mut rows.dates)?;
                rows.times.push(time);
            }
            Some(TimeColumn { at, .. }) => rows.times.push(self.time_value(at, field(at), field(at + 1))?),
            None => {}
        }
        for (&at, samples) in self.wanted.iter().zip(&mut rows.channels) {
            let event = || (self.spare.contains(&at) && is_aside(&[field(at)])).then_some(f64::NAN);
            samples.push(self.value_in(at, field(at), field(at + 1)).or_else(event)?);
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
        let known = self.above.iter().any(|above| same_key(above) || above == line);
        let is_word = |first: &u8| !b"0123456789+-.,".contains(first);
        if known || uncommented(line).is_some() || self.is_event(fields) {
            Skip::Harmless
        } else if (self.starts_with_number && first.first().is_some_and(is_word))
            || !line.iter().any(u8::is_ascii_digit)
        {
            Skip::Words
        } else {
            Skip::Broken
        }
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
