//! How a file was understood, for `cutfit inspect`.

use serde::Serialize;

use super::text::number::Decimal;

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Form {
    pub(crate) format: &'static str,
    pub(crate) gzip: bool,
    pub(crate) encoding: Option<&'static str>,
    pub(crate) separator: Option<String>,
    pub(crate) decimal: Option<Decimal>,
    /// The sheet of a workbook that was read, and all that it has.
    pub(crate) sheet: Option<String>,
    pub(crate) sheets: Vec<String>,
    /// The group of a TDMS file that was read, and all that it has.
    pub(crate) group: Option<String>,
    pub(crate) groups: Vec<String>,
    pub(crate) header_line: Option<u64>,
    pub(crate) first_line: Option<u64>,
    /// Where a log's times come from, in words.
    pub(crate) time: Option<String>,
    /// A log's columns that are neither its time nor measurements.
    pub(crate) ignored: Vec<String>,
    /// Whether the format is an instrument's own.
    #[serde(skip)]
    pub(super) logs_only: bool,
}

impl Form {
    pub(super) fn new(format: &'static str) -> Self {
        Self { format, ..Self::default() }
    }
}
