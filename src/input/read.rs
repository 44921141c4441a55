//! From a file to the reader of its format.

use std::io::Read;
use std::path::Path;

use super::form::Form;
use super::formats::{arrays, columnar, memory, sheet_log, tdms, text_log};
use super::limits::TABLE_BYTES;
use super::log::{Log, LogRequest};
use super::source::{self, Opened, Progress};
use super::table::delimited::text_grid;
use super::table::workbook;
use super::{ReadOptions, Table};
use crate::{Error, Result};

/// Where a log comes from. The same bytes give the same log from each.
pub(crate) enum LogSource<'a> {
    /// `-` is standard input.
    Path(&'a Path),
    Bytes(&'a [u8]),
    Reader(Box<dyn Read + Send + 'a>),
    /// Headers such as `Fz [N]`, each with its samples. Time is a column named for it, or the options' rate.
    Columns(&'a [(&'a str, &'a [f64])]),
}

/// Reads a log in any format, in one pass. `-` is standard input.
pub(crate) fn read_log(path: &Path, options: &ReadOptions, request: &LogRequest, progress: Progress) -> Result<Log> {
    read_log_from(LogSource::Path(path), &source::name_of(path), options, request, progress)
}

/// As [`read_log`], from any source. Messages call it `name`.
pub(crate) fn read_log_from(
    source: LogSource,
    name: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<Log> {
    read_log_and_form(source, name, options, request, progress).map(|(log, _)| log)
}

pub(super) fn read_log_and_form(
    source: LogSource,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    options.check()?;
    let read = || {
        let opened = match source {
            LogSource::Path(path) => Opened::new(path)?,
            LogSource::Bytes(bytes) => Opened::of_reader(bytes)?,
            LogSource::Reader(reader) => Opened::of_reader(reader)?,
            LogSource::Columns(columns) => return memory::read(columns, file, options, request),
        };
        if tdms::is_tdms(&opened.head) {
            tdms::read(&opened.into_file()?, file, options, request, progress)
        } else if let Some(format) = columnar::Format::of(&opened.head) {
            columnar::read_log(&opened.into_file()?, format, file, options, request, progress)
        } else if let Some(format) = arrays::Format::of(&opened.head) {
            arrays::read_log(&opened.into_file()?, format, file, options, request, progress)
        } else if workbook::is_workbook(&opened.head) {
            let bytes = opened.into_bytes(TABLE_BYTES)?;
            sheet_log::read(&bytes, file, options, request).inspect(|_| progress(bytes.len() as u64))
        } else {
            text_log::read(opened, file, options, request, progress)
        }
    };
    read().map_err(|error| error.in_file(file))
}

impl Table {
    /// Reads a table of runs from delimited text, which may be gzipped, from a workbook, a MATLAB or HDF5 file, or (with
    /// the `polars` feature) from Parquet or Arrow. The path `-` is standard input.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        read_table(path.as_ref(), options).map(|(table, _)| table)
    }

    /// A table whose text is in the program.
    pub(crate) fn built_in(file: &str, text: &str) -> Result<Self> {
        read_table_from(text.into(), file, &ReadOptions::default())
    }
}

/// As [`Table::read`], from a file's bytes. Messages call it `name`.
pub(crate) fn read_table_from(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Table> {
    options.check()?;
    from_bytes(bytes, name, options).map(|(table, _)| table).map_err(|error| error.in_file(name))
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
    } else if let Some(format) = arrays::Format::of(&bytes) {
        arrays::read_table(&bytes, format, file, options)?
    } else if workbook::is_workbook(&bytes) {
        workbook::sheet(&bytes, file, options)?.into_table(file, options)?
    } else if tdms::is_tdms(&bytes) {
        return Err(Error::new(
            "this is a TDMS log, and not a table of runs",
            "⟨cutfit reduce LOG... -o runs.csv⟩ makes a table of logs.",
        ));
    } else {
        text_grid(&bytes, file, options)?.into_table(file, options)?
    };
    table.sha256 = Some(sha256);
    Ok((table, Form { gzip, ..form }))
}
