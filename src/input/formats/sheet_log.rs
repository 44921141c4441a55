//! A log that was saved from a spreadsheet.

use super::text_log;
use crate::Result;
use crate::input::form::Form;
use crate::input::log::{Log, LogRequest};
use crate::input::table::workbook;
use crate::input::{Decimal, ReadOptions, source};

pub(crate) fn read(bytes: &[u8], file: &str, options: &ReadOptions, request: &LogRequest) -> Result<(Log, Form)> {
    let grid = workbook::sheet(bytes, file, options)?;
    let typed = grid.rows.iter().filter(|row| row.numeric.contains(&true)).count() * 2 > grid.rows.len();
    let decimal = if typed { Some(Decimal::Point) } else { options.decimal };
    let options = ReadOptions { encoding: None, separator: Some("tab".into()), decimal, ..options.clone() };
    let text = source::Opened::of_reader(std::io::Cursor::new(workbook::as_text(&grid)?))?;
    let (mut log, Form { header_line, first_line, time, ignored, logs_only, .. }) =
        text_log::read(text, file, &options, request, &|_| ())?;
    log.hash = format!("{:032x}", twox_hash::XxHash3_128::oneshot(bytes));
    log.warnings.splice(0..0, grid.warnings);
    Ok((log, Form { header_line, first_line, time, ignored, logs_only, ..grid.form }))
}
