//! A table as CSV, safe to open in a spreadsheet.

use std::borrow::Cow;

use crate::input::table::{Table, Value};
use crate::words;

/// Keeps a spreadsheet from running text as a formula. cutfit's own reader drops the apostrophe.
pub(crate) fn as_text(text: &str) -> Cow<'_, str> {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{text}").into() } else { text.into() }
}

/// Rows of finished cells as UTF-8 CSV.
pub(crate) fn rows_to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).expect("writing rows of any length to memory cannot fail");
    }
    writer.into_inner().expect("flushing to memory cannot fail")
}

/// The table with units in its headers and numbers in full.
pub(crate) fn to_csv(table: &Table) -> Vec<u8> {
    let header =
        table.columns.iter().map(|column| as_text(&words::header(&column.name, column.unit.as_deref())).into_owned());
    let rows = (0..table.rows()).map(|row| {
        let cells = table.columns.iter().map(|column| &column.cells[row]);
        cells
            .map(|cell| match cell.value {
                Value::Missing => String::new(),
                // A label such as `007` keeps its spelling.
                Value::Number(number) if cell.text.replace(',', ".").parse() == Ok(number) => {
                    cell.text.replace(',', ".")
                }
                Value::Number(number) => number.to_string(),
                Value::Ambiguous | Value::Text => as_text(&cell.text).into_owned(),
            })
            .collect()
    });
    rows_to_csv(std::iter::once(header.collect()).chain(rows))
}
