//! Logs in Parquet files, a row group at a time, and in Arrow files, whole.

use std::fs::File;
use std::io::Seek;

use polars::prelude::{Column, DataFrame, DataType, IpcReader, ParquetReader, PolarsResult, SerReader, TimeUnit};

use super::Format;
use super::frame::{guarded, holds_numbers, numbers};
use crate::Result;
use crate::input::form::Form;
use crate::input::header::Heading;
use crate::input::limits::{self, COLUMNS};
use crate::input::log::{Log, LogRequest};
use crate::input::source::Progress;
use crate::input::time::roles::{Kind, Roles, Sampled};
use crate::input::time::timeline::{Recorder, choose};
use crate::input::{ReadOptions, source};

/// The rows that show whether a column counts or keeps time: the first few, and some after them.
const OPENING_ROWS: usize = 8;
const SAMPLED_ROWS: usize = 256;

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

fn sample(column: &Column, heading: Heading) -> Result<Sampled> {
    let kind = match column.dtype() {
        kind if holds_numbers(kind) => Kind::Number,
        kind if ticks(kind).is_some() => Kind::Clock,
        _ => Kind::Text,
    };
    let mut opening = if kind == Kind::Number { guarded(|| numbers(column))? } else { Vec::new() };
    let later = opening.split_off(opening.len().min(OPENING_ROWS));
    Ok(Sampled { heading, named: true, kind, opening, later })
}

pub(in crate::input) fn read_log(
    source: &File,
    format: Format,
    file: &str,
    options: &ReadOptions,
    request: &LogRequest,
    progress: Progress,
) -> Result<(Log, Form)> {
    let top = slice(source, format, None, (0, SAMPLED_ROWS))?;
    if top.width() > COLUMNS {
        return Err(limits::many_columns());
    }
    let names: Vec<String> = top.columns().iter().map(|column| column.name().to_string()).collect();
    let headings = Heading::all(names.len(), &names, &[], &options.names)?;
    let columns = top
        .columns()
        .iter()
        .zip(headings)
        .map(|(column, heading)| sample(column, heading))
        .collect::<Result<Vec<_>>>()?;
    let roles = Roles::assign(&columns, None, file, options)?;
    let chosen = choose(&roles.offers, request)?;
    let wanted: Vec<&String> = chosen.iter().map(|&offer| &names[roles.positions[offer]]).collect();
    // With nothing wanted, one column still gives the log its length.
    let needed = roles.time.map(|time| &names[time.at]).into_iter().chain(wanted.iter().copied());
    let needed: Vec<String> =
        needed.chain(names.first().filter(|_| wanted.is_empty() && roles.time.is_none())).cloned().collect();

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
    let mut recorder = Recorder::new(roles.axis, &roles.offers, &chosen, request, options);
    let mut first = None;
    for length in groups {
        let frame = slice(source, format, Some(needed.clone()), (recorder.rows() as usize, length))?;
        if let Some(time) = roles.time {
            let mut times = guarded(|| {
                let column = frame.column(&names[time.at])?;
                ticks(column.dtype()).map_or_else(|| numbers(column), |ticks| elapsed(column, ticks, &mut first))
            })?;
            time.to_seconds(&mut times);
            recorder.push_checked_times(&times).map_err(|error| error.in_column(&names[time.at]))?;
        } else if wanted.is_empty() {
            recorder.push_rows(frame.height() as u64);
        }
        for (channel, name) in wanted.iter().enumerate() {
            recorder.push(channel, &mut guarded(|| numbers(frame.column(name)?))?);
        }
    }
    let mut log = recorder.finish(file, &roles.offers)?;
    log.hash = source::hash_file(source, progress)?;
    log.warnings.splice(0..0, roles.warnings);
    Ok((log, Form { time: Some(roles.time_in_words), ignored: roles.ignored, ..Form::new(format.name()) }))
}
