//! The lines at the head of a text log: their fields, what each holds, and whether they make a row.

use super::dress::is_dressed;
use crate::input::header::uncommented;
use crate::input::text::clock::Stamp;
use crate::input::text::dialect::{Field, Separator, is_date};
use crate::input::text::number::{Spelling, is_sensor_mark, plain};
use crate::input::time::column::FieldType;

/// A line of the head, and where it starts.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) at: usize,
    pub(super) text: &'a [u8],
}

pub(super) fn lines_from(head: &[u8], mut at: usize) -> impl Iterator<Item = Line<'_>> + Clone {
    std::iter::from_fn(move || {
        let rest = head.get(at..).filter(|rest| !rest.is_empty())?;
        let line = Line { at, text: &rest[..memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1)] };
        at += line.text.len();
        Some(line)
    })
}

pub(super) fn fields_of(line: &[u8], separator: Separator) -> Vec<Field<'_>> {
    let mut fields = Vec::with_capacity(8);
    separator.split(line, &mut fields);
    fields
}

/// The lines from `at`, joined where a quoted name has a line break in it.
pub(super) fn records(text: &[u8], mut at: usize, separator: Separator) -> Vec<Line<'_>> {
    /// No header is longer, and a stray quotation mark must not be followed to the end from every line.
    const LONGEST: usize = 8 << 10;
    let mut records = Vec::new();
    while let Some(mut line) = lines_from(text, at).next() {
        if memchr::memchr_iter(b'"', line.text).count() % 2 == 1 {
            let rest = &text[at..text.len().min(at + LONGEST)];
            line.text = &text[at..at + separator.split(rest, &mut Vec::new()).max(line.text.len())];
        }
        at += line.text.len();
        records.push(line);
    }
    records
}

impl FieldType {
    pub(super) fn of(field: Field) -> Self {
        if plain(field, b'.').is_some() {
            return Self::Number;
        }
        match Spelling::of(field) {
            Spelling::Missing => Self::Empty,
            Spelling::Text if is_sensor_mark(field) => Self::Empty,
            Spelling::Text if Stamp::parse(field).is_some() => Self::Clock,
            Spelling::Text if is_date(field) => Self::Date,
            Spelling::Text if is_dressed(field) => Self::Dressed,
            Spelling::Text => Self::Text,
            _ => Self::Number,
        }
    }

    pub(super) fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Dressed | Self::Clock)
    }
}

pub(super) fn required(types: &[FieldType]) -> usize {
    types.iter().rposition(|held| held.is_value()).map_or(0, |last| last + 1)
}

/// Whether fields past a row's last column are empty, or a remark or a setting that stands beside it.
pub(super) fn is_aside(surplus: &[Field]) -> bool {
    let first = surplus.iter().find(|field| !field.is_empty());
    first.is_none_or(|first| FieldType::of(first) == FieldType::Text && !b"0123456789+-.".contains(&first[0]))
}

/// Whether a line's fields are values where the columns have them, or missing.
pub(super) fn is_row(fields: &[Field], types: &[FieldType]) -> bool {
    // One empty column is for the keys of the lines above. More have room for settings beside the rows.
    let roomy = types.starts_with(&[FieldType::Empty; 2]);
    let mut values = 0;
    let agrees = |(field, &held): (&Field, &FieldType)| {
        let found = FieldType::of(field);
        values += usize::from(found.is_value() && (held != FieldType::Empty || !roomy));
        found == held
            || found == FieldType::Empty
            || held == FieldType::Text
            || (held == FieldType::Empty && (values > 0 || roomy))
    };
    let surplus = fields.get(types.len()..).unwrap_or_default();
    fields.len() >= required(types)
        && (surplus.iter().filter(|field| !field.is_empty()).count() <= 1 || (types.len() > 1 && is_aside(surplus)))
        && uncommented(fields[0]).is_none()
        && fields.iter().zip(types).all(agrees)
        && values > 0
}
