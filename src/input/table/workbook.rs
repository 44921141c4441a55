//! Workbooks: .xlsx, .xls and .ods, through calamine, after checks on what they would unpack to.

use std::io::{Cursor, Read};

use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsOptions, Xlsx};

use super::grid::{Grid, Merge};
use super::ods::{self, Looks};
use super::row::Row;
use super::unreadable::{damaged, too_large};
use super::warning::TableWarning;
use crate::input::form::Form;
use crate::input::limits::{self, COLUMNS, TABLE_BYTES, TABLE_CELLS};
use crate::input::text::number::Spelling;
use crate::input::{ReadOptions, source};
use crate::{Error, Result, Warning, words};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const OLE_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// Whether the bytes start a ZIP archive or an OLE compound file, as workbooks do.
pub(crate) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP_MAGIC) || start.starts_with(OLE_MAGIC)
}

/// The sheet that was named, or else the first visible one that holds a table.
pub(crate) fn sheet(bytes: &[u8], file: &str, options: &ReadOptions) -> Result<Grid> {
    source::without_panic(|| read(bytes, file, options)).unwrap_or_else(|| Err(damaged("it is damaged")))
}

fn read(bytes: &[u8], file: &str, options: &ReadOptions) -> Result<Grid> {
    let (mut book, format, looks) = open(bytes)?;
    let sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    let (mut found, mut warnings) = (None::<(&str, Vec<Row>, bool)>, Vec::new());
    if let Some(name) = &options.sheet {
        let name = names[source::part_named(name, &names, "sheet")?];
        found = Some((name, rows(&mut book, name)?, true));
    }
    for sheet in sheets.iter().filter(|sheet| options.sheet.is_none() && sheet.visible == SheetVisible::Visible) {
        let rows = rows(&mut book, &sheet.name);
        match &found {
            // A sheet that is too large to read is not the table, if another is.
            Some((first, _, true)) if rows.as_deref().map_or(true, holds_table) => {
                let other = TableWarning::OtherSheet { read: first.to_string(), other: sheet.name.clone() };
                warnings.push(Warning::new(other).in_file(file));
                break;
            }
            Some((_, _, true)) => {}
            _ => {
                let rows = rows?;
                let is_table = holds_table(&rows);
                if is_table || found.as_ref().is_none_or(|(_, first, _)| first.is_empty()) {
                    found = Some((&sheet.name, rows, is_table));
                }
            }
        }
    }
    let (name, mut rows, _) = found
        .filter(|(_, rows, _)| !rows.is_empty())
        .ok_or_else(|| Error::new("the sheet is empty", "Name the sheet that holds the data with ⟨sheet⟩."))?;
    let first_line = options.skip.unwrap_or(0).max(options.header.unwrap_or(0).saturating_sub(1));
    rows.retain(|row| row.line > first_line);
    let form =
        Form { sheet: Some(name.into()), sheets: names.iter().map(|&name| name.into()).collect(), ..Form::new(format) };
    let own = book.sheet_names().iter().zip(looks).find(|(own, _)| *own == name).map(|it| it.1).unwrap_or_default();
    for area in own.percent {
        let from = rows.partition_point(|row| row.line < area.first);
        for row in rows[from..].iter_mut().take_while(|row| row.line <= area.last) {
            row.cells.iter_mut().take(area.right + 1).skip(area.left).for_each(|cell| *cell = in_percent(cell));
        }
    }
    let (merges, hides_percent) = ([merges(&mut book, name), own.merges].concat(), matches!(book, Sheets::Xls(_)));
    Ok(Grid { merges, hides_percent, ..Grid::new(rows, form, warnings) })
}

/// Whether at least two rows hold two numbers each, as a cover sheet's do not.
fn holds_table(rows: &[Row]) -> bool {
    let numbers = |row: &&Row| row.cells.iter().filter(|cell| Spelling::of(cell.as_bytes()).is_number()).count() > 1;
    rows.iter().filter(numbers).nth(1).is_some()
}

fn open(bytes: &[u8]) -> Result<(Book<'_>, &'static str, Vec<Looks>)> {
    if bytes.starts_with(OLE_MAGIC) {
        let mut options = XlsOptions::default();
        options.max_cells = TABLE_CELLS;
        return match Xls::new_with_options(Cursor::new(bytes), options) {
            Err(calamine::XlsError::CellLimitExceeded { .. }) => Err(limits::many_cells()),
            book => Ok((Sheets::Xls(book.map_err(damaged)?), "Excel 97 workbook (.xls)", Vec::new())),
        };
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // The sizes that an archive states may be false, so each part is unpacked and counted.
    let mut room = TABLE_BYTES as u64;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(damaged)?;
        if part.size() > room {
            return Err(too_large());
        }
        let size = std::io::copy(&mut part.take(room + 1), &mut std::io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    match archive.by_name("content.xml") {
        Ok(content) => {
            let looks = ods::survey(content)?;
            Ok((Sheets::Ods(Ods::new(Cursor::new(bytes)).map_err(damaged)?), "OpenDocument sheet (.ods)", looks))
        }
        Err(_) => {
            Ok((Sheets::Xlsx(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?), "Excel workbook (.xlsx)", Vec::new()))
        }
    }
}

/// The rows of a sheet that are not empty.
fn rows(book: &mut Book, name: &str) -> Result<Vec<Row>> {
    let (mut rows, mut cells, mut text) = (Vec::<Row>::new(), 0, 0);
    let mut add = |(row, column): (u32, u32), data: &Data, is_percent: bool| {
        let is_number = matches!(data, Data::Int(_) | Data::Float(_));
        let cell = if is_number && is_percent { in_percent(&cell_text(data)) } else { cell_text(data) };
        let (line, column) = (u64::from(row) + 1, column as usize);
        if cell.is_empty() {
            return Ok(());
        }
        if column >= COLUMNS {
            return Err(limits::many_columns().at_line(line));
        }
        if rows.last().is_none_or(|row| row.line != line) {
            rows.push(Row { line, commented: column == 0 && cell.starts_with('#'), ..Row::default() });
        }
        let last = rows.len() - 1;
        let row = &mut rows[last];
        let width = row.cells.len().max(column + 1);
        (cells, text) = (cells + width - row.cells.len(), text + cell.len());
        if cells > TABLE_CELLS || text > TABLE_BYTES {
            return Err(if cells > TABLE_CELLS { limits::many_cells() } else { too_large() });
        }
        row.set(column, cell, is_number);
        Ok(())
    };
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, because two cells far apart make a vast range.
        let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
        let percent: Vec<bool> =
            reader.styles().iter().map(|it| it.number_format.as_ref().is_some_and(shows_percent)).collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            add(cell.get_position(), &cell.get_value().clone().into(), percent.get(style) == Some(&true))?;
        }
    } else {
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range
            .used_cells()
            .try_for_each(|(row, column, data)| add((top + row as u32, left + column as u32), data, false))?;
    }
    Ok(rows)
}

/// Whether a format shows 0.05 as 5 %. A sign in quotes or after a backslash is only printed.
fn shows_percent(format: &calamine::NumberFormat) -> bool {
    let unquoted = format.format_code.split('"').step_by(2);
    matches!(format.format_id, Some(9 | 10)) || { unquoted }
        .any(|part| part.replace("\\%", "").replace("_%", "").contains('%'))
}

/// `5%` for `0.05`. A sheet keeps 15 digits, and the product's last two are rounding.
fn in_percent(number: &str) -> String {
    number.parse().map_or(number.into(), |share: f64| format!("{}%", words::rounded(100.0 * share, 15)))
}

fn cell_text(data: &Data) -> String {
    match data {
        Data::Float(number) if number.abs() >= 1e21 || (*number != 0.0 && number.abs() < 1e-7) => format!("{number:e}"),
        Data::DateTime(stamp) if stamp.is_duration() || stamp.as_f64() < 1.0 => {
            let milliseconds = (stamp.as_f64() * 86_400_000.0).round() as u64;
            let (minutes, seconds) = (milliseconds / 60_000, (milliseconds % 60_000) as f64 / 1000.0);
            format!("{}:{:02}:{seconds:06.3}", minutes / 60, minutes % 60)
        }
        Data::DateTime(stamp) => {
            let (year, month, day, hour, minute, second, milli) = stamp.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        other => other.to_string().trim().to_string(),
    }
}

fn merges(book: &mut Book, name: &str) -> Vec<Merge> {
    let regions = match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
        _ => Vec::new(),
    };
    let merge = |Dimensions { start, end }| Merge {
        left: start.1 as usize,
        right: end.1 as usize,
        first: u64::from(start.0) + 1,
        last: u64::from(end.0) + 1,
    };
    regions.into_iter().map(merge).collect()
}

/// The sheet as tab-separated text with the same line numbers, for the reader of logs.
pub(crate) fn as_text(grid: &Grid) -> Result<Vec<u8>> {
    let width = grid.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    if width.saturating_mul(grid.rows.len()) > TABLE_CELLS || grid.rows.iter().any(|row| row.line > TABLE_CELLS as u64)
    {
        return Err(limits::many_cells());
    }
    let (mut text, mut line) = (String::new(), 1);
    for row in &grid.rows {
        text.extend((line..row.line).map(|_| '\n'));
        for column in 0..width {
            let cell = row.cell(column).trim_end_matches(|letter| letter == '%' && row.is_stored_as_number(column));
            text.push_str(&cell.replace(char::is_control, " "));
            text.push(if column + 1 == width { '\n' } else { '\t' });
        }
        line = line.max(row.line) + 1;
    }
    Ok(text.into_bytes())
}
