//! Tables as polars DataFrames, and as Parquet and Arrow files.

use std::io::Cursor;

use polars::prelude::{
    Column as FrameColumn, CompatLevel, DataFrame, DataType, IpcReader, IpcWriter, ParquetReader, ParquetWriter,
    PolarsResult, SerReader, SerWriter,
};

use super::Format;
use crate::input::form::Form;
use crate::input::header::Heading;
use crate::input::limits::{self, COLUMNS, TABLE_CELLS};
use crate::input::table::{Cell, Column, Value};
use crate::input::text::number::Spelling;
use crate::input::{ReadOptions, Table, source};
use crate::{Error, Result, words};

pub(super) fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(
        format!("polars cannot read it: {error}"),
        "Write the file again with flat columns of numbers and text, or as CSV.",
    )
}

/// Runs a call of polars on a file's bytes, which may be damaged.
pub(super) fn guarded<T>(call: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    source::without_panic(call)
        .ok_or_else(|| failed("it is damaged, or has a column of a nested type"))?
        .map_err(failed)
}

pub(super) fn holds_numbers(kind: &DataType) -> bool {
    kind.is_primitive_numeric() || kind.is_decimal() || kind.is_null()
}

/// A column's values; NaN for a null.
pub(super) fn numbers(column: &FrameColumn) -> PolarsResult<Vec<f64>> {
    Ok(column.cast(&DataType::Float64)?.f64()?.iter().map(|value| value.unwrap_or(f64::NAN)).collect())
}

fn cells(column: &FrameColumn) -> PolarsResult<Vec<Cell>> {
    if holds_numbers(column.dtype()) {
        return Ok(numbers(column)?.into_iter().map(|value| Cell::number(Some(value))).collect());
    }
    let cell = |text: Option<&str>| {
        let text = text.unwrap_or("").trim();
        let value = match Spelling::of(text.as_bytes()) {
            Spelling::Missing => Value::Missing,
            Spelling::Text => Value::Text,
            Spelling::Number(value, _) | Spelling::Either { mark: crate::input::Decimal::Point, value, .. } => {
                Value::Number(value)
            }
            Spelling::Either { .. } => Value::Ambiguous,
        };
        Cell { text: text.into(), value }
    };
    // This build of polars has no time zones, so a stamp is written in UTC.
    let column = match column.dtype() {
        DataType::Datetime(unit, Some(_)) => &column.cast(&DataType::Int64)?.cast(&DataType::Datetime(*unit, None))?,
        _ => column,
    };
    Ok(column.cast(&DataType::String)?.str()?.iter().map(cell).collect())
}

impl Table {
    /// A table from a DataFrame whose columns' names are headers, such as `"f [mm/rev]"`. Nulls
    /// and NaN are missing values.
    pub fn from_dataframe(frame: &DataFrame) -> Result<Self> {
        let column = |column: &FrameColumn| {
            Ok(Column::new(column.name(), guarded(|| cells(column)).map_err(|error| error.in_column(column.name()))?))
        };
        Self::assemble("DataFrame", frame.columns().iter().map(column).collect::<Result<_>>()?)
    }

    /// The table as a DataFrame, with units in the names. A column of numbers is `Float64`; any
    /// other, or one of labels such as `007`, is `String`.
    pub fn to_dataframe(&self) -> Result<DataFrame> {
        let column = |Column { name, unit, cells, .. }: &Column| {
            let name = words::header(name, unit.as_deref()).into();
            let padded =
                |text: &str| text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
            let number = |cell: &Cell| match cell.value {
                Value::Number(number) if !padded(&cell.text) => Some(Some(number)),
                Value::Missing => Some(None),
                _ => None,
            };
            match cells.iter().map(number).collect::<Option<Vec<Option<f64>>>>() {
                Some(numbers) => FrameColumn::new(name, numbers),
                None => {
                    let texts = cells.iter().map(|cell| (cell.value != Value::Missing).then_some(cell.text.as_str()));
                    FrameColumn::new(name, texts.collect::<Vec<_>>())
                }
            }
        };
        DataFrame::new(self.rows(), self.columns.iter().map(column).collect())
            .map_err(|error| Error::new(error.to_string(), "Give each column its own name.").in_file(&self.file))
    }
}

pub(super) fn write(table: &Table, format: Format) -> Result<Vec<u8>> {
    let (mut frame, mut bytes) = (table.to_dataframe()?, Vec::new());
    let written = match format {
        Format::Parquet => ParquetWriter::new(&mut bytes).finish(&mut frame).map(drop),
        // R and older versions of pyarrow do not know the newest type of text.
        Format::Arrow => IpcWriter::new(&mut bytes).with_compat_level(CompatLevel::oldest()).finish(&mut frame),
    };
    written.map_err(|error| Error::new(format!("polars cannot write it: {error}"), "Write it as CSV."))?;
    Ok(bytes)
}

pub(in crate::input) fn read_table(
    bytes: &[u8],
    format: Format,
    file: &str,
    options: &ReadOptions,
) -> Result<(Table, Form)> {
    let source = || Cursor::new(bytes);
    let width = guarded(|| match format {
        Format::Parquet => ParquetReader::new(source()).schema(),
        Format::Arrow => IpcReader::new(source()).schema(),
    })?
    .len();
    let most_rows = TABLE_CELLS / width.max(1);
    if width > COLUMNS {
        return Err(limits::many_columns());
    }
    if format == Format::Parquet && guarded(|| ParquetReader::new(source()).num_rows())? > most_rows {
        return Err(limits::many_cells());
    }
    let frame = guarded(|| match format {
        Format::Parquet => ParquetReader::new(source()).finish(),
        Format::Arrow => IpcReader::new(source()).with_n_rows(Some(most_rows + 1)).finish(),
    })?;
    if frame.height() > most_rows {
        return Err(limits::many_cells());
    }
    if frame.height() == 0 {
        return Err(Error::new("the table has no rows of data", "Put one row for each run in it."));
    }
    let mut table = Table::from_dataframe(&frame)?;
    let own: Vec<String> = table.columns.iter().map(|column| column.header.clone()).collect();
    for (column, heading) in table.columns.iter_mut().zip(Heading::all(own.len(), &own, &[], &options.names)?) {
        (column.header, column.name, column.unit) = (heading.header, heading.name, heading.unit);
        let absent = column
            .cells
            .iter_mut()
            .filter(|cell| matches!(cell.value, Value::Number(it) if options.missing.contains(&it)));
        absent.for_each(|cell| cell.value = Value::Missing);
    }
    Ok((Table { file: file.into(), ..table }, Form::new(format.name())))
}
