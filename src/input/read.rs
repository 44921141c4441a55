//! From a file to the reader of its format.

use std::path::Path;

use super::form::Form;
use super::formats::{columnar, sheet_log, tdms, text_log};
use super::limits::TABLE_BYTES;
use super::log::{Log, LogRequest};
use super::source::{self, Progress};
use super::table::delimited::text_grid;
use super::table::workbook;
use super::{ReadOptions, Table};
use crate::{Error, Result};

/// Reads a log in any format, in one pass. `-` is standard input.
pub(crate) fn read_log(path: &Path, options: &ReadOptions, request: &LogRequest, progress: Progress) -> Result<Log> {
    read_log_and_form(path, options, request, progress).map(|(log, _)| log)
}

pub(crate) fn read_log_and_form(
    path: &Path,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    options.check()?;
    let file = source::name_of(path);
    let opened = source::Opened::new(path)?;
    let read = || {
        if tdms::is_tdms(&opened.head) {
            tdms::read(&opened.into_file()?, &file, options, request, progress)
        } else if let Some(format) = columnar::Format::of(&opened.head) {
            columnar::read_log(&opened.into_file()?, format, &file, options, request, progress)
        } else if workbook::is_workbook(&opened.head) {
            sheet_log::read(&opened.into_bytes(TABLE_BYTES)?, &file, options, request)
                .inspect(|_| progress(path.metadata().map_or(0, |about| about.len())))
        } else {
            text_log::read(opened, &file, options, request, progress)
        }
    };
    read().map_err(|error| error.in_file(&file))
}

impl Table {
    /// Reads a table of runs from delimited text, which may be gzipped, from a workbook, or (with
    /// the `polars` feature) from Parquet or Arrow. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        read_table(path.as_ref(), options).map(|(table, _)| table)
    }

    /// A table whose text is in the program.
    pub(crate) fn built_in(file: &str, text: &str) -> Result<Self> {
        from_bytes(text.into(), file, &ReadOptions::default()).map(|(table, _)| table)
    }
}

/// The table, and how its file was understood.
pub(crate) fn read_table(path: &Path, options: &ReadOptions) -> Result<(Table, Form)> {
    options.check()?;
    let file = source::name_of(path);
    from_bytes(source::read_whole(path, TABLE_BYTES)?, &file, options).map_err(|error| error.in_file(&file))
}

fn from_bytes(bytes: Vec<u8>, file: &str, options: &ReadOptions) -> Result<(Table, Form)> {
    let sha256 = source::sha256(&bytes);
    let gzip = bytes.starts_with(source::GZIP_MAGIC);
    let bytes = source::unpacked(bytes, TABLE_BYTES)?;
    let (mut table, form) = if let Some(format) = columnar::Format::of(&bytes) {
        columnar::read_table(&bytes, format, file, options)?
    } else if workbook::is_workbook(&bytes) {
        workbook::sheet(&bytes, file, options)?.into_table(file, options)?
    } else if tdms::is_tdms(&bytes) {
        return Err(Error::new(
            "this is a TDMS log, and not a table of runs",
            "`cutfit reduce LOG... -o runs.csv` makes a table of logs.",
        ));
    } else {
        text_grid(&bytes, file, options)?.into_table(file, options)?
    };
    table.sha256 = Some(sha256);
    Ok((table, Form { gzip, ..form }))
}
