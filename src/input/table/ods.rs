//! What calamine does not tell of an .ods file: how large it would grow, and which cells are merged or in percent.

use std::io::{BufReader, Read};

use quick_xml::events::Event;

use super::grid::Merge;
use super::unreadable::{damaged, too_large};
use crate::Result;
use crate::input::limits::{self, TABLE_BYTES, TABLE_CELLS};

#[derive(Debug, Clone, Default)]
pub(super) struct Looks {
    pub(super) merges: Vec<Merge>,
    /// The areas that are shown in percent.
    pub(super) percent: Vec<Merge>,
}

/// An .ods file may repeat a row or a cell a million times in a few bytes, and calamine writes
/// every copy out. This counts the cells and the text that that would make, and gives the looks of each sheet.
pub(super) fn survey(content: impl Read) -> Result<Vec<Looks>> {
    let mut sheets = Vec::<Looks>::new();
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    xml.config_mut().expand_empty_elements = true;
    // The rows and columns passed, with the current repeats, and the extent of the filled cells.
    let (mut rows, mut columns, mut copies, mut extent) = (0_u64, 0_u64, (1, 1), (0_u64, 0_u64));
    let (mut earlier_sheets, mut text) = (0, 0_u64);
    loop {
        buffer.clear();
        let written = match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(sheets),
            Event::Start(tag) => {
                let attribute = |name| tag.try_get_attribute(name).ok().flatten();
                let count = |name| attribute(name).map_or(1, |it| it.value.parse().unwrap_or(u32::MAX)).into();
                match tag.name().0 {
                    "table:table" => {
                        (earlier_sheets, rows, extent) = (earlier_sheets + extent.0 * extent.1, 0, (0, 0));
                        sheets.push(Looks::default());
                    }
                    "table:table-row" => {
                        copies.0 = count("table:number-rows-repeated");
                        (rows, columns) = (rows + copies.0, 0);
                    }
                    "table:table-cell" | "table:covered-table-cell" => {
                        copies.1 = count("table:number-columns-repeated");
                        let (first, left) = ((rows + 1).saturating_sub(copies.0), columns as usize);
                        columns += copies.1;
                        let area = |height: u64, width: u64| Merge {
                            left,
                            right: left + width.max(1) as usize - 1,
                            first,
                            last: first + height.max(1) - 1,
                        };
                        let spans: (u64, u64) =
                            (count("table:number-rows-spanned"), count("table:number-columns-spanned"));
                        let is_percent = attribute("office:value-type").is_some_and(|it| &*it.value == "percentage");
                        if let Some(sheet) = sheets.last_mut() {
                            sheet.merges.extend((spans != (1, 1)).then(|| area(spans.0, spans.1)));
                            sheet.percent.extend(is_percent.then(|| area(copies.0, copies.1)));
                        }
                        if ["value", "formula"].iter().any(|word| tag.attributes_raw().contains(word)) {
                            extent = (rows, extent.1.max(columns));
                            text = text.saturating_add(
                                (tag.len() as u64 / 8).saturating_mul(copies.0).saturating_mul(copies.1),
                            );
                        }
                    }
                    "text:s" => {
                        text = text.saturating_add(count("text:c").saturating_mul(copies.0).saturating_mul(copies.1))
                    }
                    _ => {}
                }
                0
            }
            Event::Text(words) => words.trim_ascii().len() as u64,
            Event::CData(words) => words.len() as u64,
            _ => 0,
        };
        text = text.saturating_add(written.saturating_mul(copies.0).saturating_mul(copies.1));
        if extent.0.saturating_mul(extent.1).saturating_add(earlier_sheets) > TABLE_CELLS as u64 {
            return Err(limits::many_cells());
        }
        if text > TABLE_BYTES as u64 {
            return Err(too_large());
        }
    }
}
