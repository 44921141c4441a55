//! Logs in Parquet files, a row group at a time, and in Arrow files, whole.

use std::fs::File;
use std::io::Seek;

use polars::prelude::{Column, DataFrame, DataType, IpcReader, ParquetReader, PolarsResult, SerReader, TimeUnit};

use super::Format;
use super::frame::{guarded, holds_numbers, numbers};
use crate::Result;
use crate::input::form::Form;
use crate::input::formats::vectors::{self, Store, Vector, Visit};
use crate::input::header::Heading;
use crate::input::limits::{self, COLUMNS};
use crate::input::log::{Log, LogRequest};
use crate::input::source::Progress;
use crate::input::time::column::FieldType;
use crate::input::{ReadOptions, source};

/// Reads `length` rows from `start`, of these columns or of all. An Arrow file is read from its first row.
fn slice(
    source: &File,
    format: Format,
    columns: Option<Vec<String>>,
    (start, length): (usize, usize),
) -> Result<DataFrame> {
    guarded(|| {
        let mut source = source.try_clone()?;
        source.rewind()?;
        match format {
            Format::Parquet => {
                ParquetReader::new(source).with_columns(columns).with_slice(Some((start, length))).finish()
            }
            Format::Arrow => IpcReader::new(source)
                .with_columns(columns)
                .with_n_rows(Some(length).filter(|&it| it < usize::MAX))
                .finish(),
        }
    })
}

/// The ticks in a second, if the column holds stamps, times of day or durations.
fn ticks(kind: &DataType) -> Option<f64> {
    match kind {
        DataType::Datetime(unit, _) | DataType::Duration(unit) => Some(match unit {
            TimeUnit::Nanoseconds => 1e9,
            TimeUnit::Microseconds => 1e6,
            TimeUnit::Milliseconds => 1e3,
        }),
        DataType::Time => Some(1e9),
        _ => None,
    }
}

/// Seconds from `first`, which the first stamp sets.
fn elapsed(column: &Column, ticks: f64, first: &mut Option<i64>) -> PolarsResult<Vec<f64>> {
    let seconds =
        |tick: Option<i64>| tick.map_or(f64::NAN, |tick| tick.wrapping_sub(*first.get_or_insert(tick)) as f64 / ticks);
    Ok(column.cast(&DataType::Int64)?.i64()?.iter().map(seconds).collect())
}

struct Frames<'a> {
    source: &'a File,
    format: Format,
    names: Vec<String>,
    /// The rows of each part that is read at once.
    groups: Vec<usize>,
}

impl Store for Frames<'_> {
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()> {
        let names: Vec<String> = wanted.iter().map(|&at| self.names[at].clone()).collect();
        let (most, mut done) = (usize::try_from(most).unwrap_or(usize::MAX), 0);
        let mut firsts: Vec<Option<i64>> = vec![None; names.len()];
        for &length in &self.groups {
            if names.is_empty() || done >= most {
                break;
            }
            let frame = slice(self.source, self.format, Some(names.clone()), (done, length.min(most - done)))?;
            for (at, name) in names.iter().enumerate() {
                let mut samples = guarded(|| {
                    let column = frame.column(name)?;
                    match ticks(column.dtype()) {
                        Some(ticks) => elapsed(column, ticks, &mut firsts[at]),
                        None => numbers(column),
                    }
                })?;
                visit(at, &mut samples)?;
            }
            done += frame.height();
        }
        Ok(())
    }
}

pub(in crate::input) fn read_log(
    source: &File,
    format: Format,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    let top = slice(source, format, None, (0, 1))?;
    if top.width() > COLUMNS {
        return Err(limits::many_columns());
    }
    let names: Vec<String> = top.columns().iter().map(|column| column.name().to_string()).collect();
    let groups: Vec<usize> = match format {
        Format::Parquet => guarded(|| {
            Ok(ParquetReader::new(source.try_clone()?)
                .get_metadata()?
                .row_groups
                .iter()
                .map(|group| group.num_rows())
                .collect())
        })?,
        Format::Arrow => vec![usize::MAX],
    };
    let vector = |(at, column): (usize, &Column)| {
        let holds = match column.dtype() {
            dtype if holds_numbers(dtype) => FieldType::Number,
            dtype if ticks(dtype).is_some() => FieldType::Clock,
            _ => FieldType::Text,
        };
        // The columns have one length, which an Arrow file does not state.
        let length = if format == Format::Parquet { groups.iter().sum::<usize>() } else { top.height() };
        Vector { holds, ..Vector::new(Heading::new(at, &names[at], None), length as u64) }
    };
    let vectors: Vec<Vector> = top.columns().iter().enumerate().map(vector).collect();
    let mut frames = Frames { source, format, names, groups };
    let (mut log, form) = vectors::record(&vectors, &mut frames, file, options, request)?;
    log.hash = source::hash_file(source, progress)?;
    Ok((log, Form { format: format.name(), ..form }))
}
