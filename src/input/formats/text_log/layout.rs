//! A text log's dialect, its header and where its rows start.

use super::lines::{fields_of, required};
use super::preamble::Preamble;
use crate::input::Decimal;
use crate::input::text::dialect::{Field, Separator};
use crate::input::text::encoding::Encoding;
use crate::input::time::column::FieldType;
use crate::input::warning::LogWarning;

pub(super) struct Layout<'a> {
    pub(super) encoding: Encoding,
    pub(super) separator: Separator,
    /// `None` while only whole numbers have been seen.
    pub(super) decimal: Option<Decimal>,
    /// One for each field of the usual row.
    pub(super) types: Vec<FieldType>,
    pub(super) names: Vec<String>,
    pub(super) units: Vec<String>,
    pub(super) preamble: Preamble,
    /// The lines above the rows, which some programs write again between segments, and the header's.
    pub(super) above: Vec<&'a [u8]>,
    pub(super) header: Option<&'a [u8]>,
    pub(super) header_line: Option<u64>,
    pub(super) first_line: u64,
    /// Where parsing starts, and the lines before that.
    pub(super) start: usize,
    pub(super) lines_above: u64,
    /// The first few rows, and others from further on, in order.
    pub(super) opening: Vec<Vec<Field<'a>>>,
    pub(super) later: Vec<Vec<Field<'a>>>,
    pub(super) warnings: Vec<LogWarning>,
    /// Whether what follows the head may yet turn out to be the log.
    pub(super) undecided: bool,
}

impl Layout<'_> {
    pub(super) fn cells(&self, line: &[u8], separator: Separator) -> Vec<String> {
        let text = self.encoding.decode(line);
        let mut fields = fields_of(text.as_bytes(), separator);
        fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
        fields.iter().map(|field| String::from_utf8_lossy(field).trim().replace("\"\"", "\"")).collect()
    }

    /// The fields that every row must have: up to the last that holds values.
    pub(super) fn required(&self) -> usize {
        required(&self.types)
    }
}
