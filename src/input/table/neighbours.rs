//! Several different tables in one file: which of them holds the runs.

use std::collections::HashSet;
use std::ops::Range;

use super::row::{Row, names_condition};
use super::spelt::repeat_number;
use crate::input::header::{is_setting, is_units_row};
use crate::units::split_header;
use crate::{Error, Result};

/// How a header shows that its table lists the levels of the factors.
const LEVEL_WORDS: [&str; 8] = ["level", "niveau", "nivel", "nível", "stufe", "livell", "уров", "水平"];
/// A central composite design has the most levels.
const MOST_LEVELS: usize = 5;
/// A file with more different headers than this is no set of tables.
const MOST_TABLES: usize = 200;

struct Found {
    /// With its titles.
    rows: Range<usize>,
    header: Option<usize>,
    /// Its rows of data, and the numbers in the first of them.
    size: (usize, usize),
}

/// Takes every table but that of the runs out of `rows`. With `first`, the runs are the first table.
pub(super) fn take_others(rows: &mut Vec<Row>, first: bool) -> Result<Vec<Vec<Row>>> {
    let tables = find(rows);
    let names = |table: &Found| -> HashSet<String> {
        let cells = table.header.iter().flat_map(|&at| &rows[at].cells).filter(|cell| !cell.is_empty());
        cells.map(|cell| split_header(cell).0.to_lowercase()).collect()
    };
    let lists_levels = |table: &Found| {
        let says_so = names(table).iter().any(|name| LEVEL_WORDS.iter().any(|word| name.starts_with(word)));
        says_so && table.size.0 <= 2 * MOST_LEVELS
    };
    let score = |table: &Found| {
        let has_conditions = table.header.is_some_and(|at| rows[at].cells.iter().any(|cell| names_condition(cell)));
        (table.header.is_some(), !lists_levels(table), has_conditions && table.size.0 > 1, table.size.0 * table.size.1)
    };
    // Of equals, the first.
    let best = (0..tables.len()).rev().max_by_key(|&at| score(&tables[at])).filter(|_| tables.len() > 1);
    let Some(best) = best.map(|best| if first { 0 } else { best }) else { return Ok(Vec::new()) };
    let (runs, own) = (&tables[best], names(&tables[best]));
    let is_twin = |table: &&Found| {
        let theirs = names(table);
        let only_factors = theirs.len() < own.len() && theirs.is_subset(&own) && table.size.0 <= MOST_LEVELS;
        table.rows != runs.rows
            && theirs.intersection(&own).count() * 2 > own.len()
            && !only_factors
            && !lists_levels(table)
    };
    let twin = tables.iter().find(is_twin).filter(|_| !first);
    if let Some((a, b)) = twin.and_then(|twin| twin.header).zip(runs.header) {
        return Err(Error::new(
            format!("this header differs from the one on line {}", rows[a.min(b)].line),
            "Tables that are joined need the same columns, in the same order and units. ⟨header LINE⟩ reads one alone.",
        )
        .at_line(rows[a.max(b)].line));
    }
    let (mut others, mut kept, mut all) = (Vec::new(), Vec::new(), std::mem::take(rows).into_iter());
    for (at, table) in tables.iter().enumerate() {
        let own: Vec<Row> = all.by_ref().take(table.rows.len()).collect();
        if at == best {
            kept = own;
        } else if at > best || table.size.0 > 1 {
            others.push(own);
        }
    }
    *rows = kept;
    Ok(others)
}

/// A table starts wherever rows of words between the rows of data hold a new header.
fn find(rows: &[Row]) -> Vec<Found> {
    let widest = rows.iter().map(Row::filled).max().unwrap_or(0);
    let (mut tables, mut last) = (Vec::<Found>::new(), None::<usize>);
    for at in (0..rows.len()).filter(|&at| rows[at].is_data(widest)) {
        let start = last.map_or(0, |last| last + 1);
        let header = header_among(rows, start..at);
        let is_new = |table: &Found| {
            let (Some(header), Some(last)) = (header, last) else { return false };
            let (own, old) = (&rows[header], table.header.map(|at| &rows[at]));
            // A run that failed may hold words alone. It stands among its like, and repeats no name.
            let kinds = |row: &Row| Vec::from_iter(row.columns().map(|at| (at, row.number(at).is_some())));
            let shares = old.is_some_and(|old| own.columns().any(|at| old.cells.contains(&own.cells[at])));
            let is_apart = rows[last].line + 1 < own.line || kinds(&rows[last]) != kinds(&rows[at]);
            let names_conditions = own.cells.iter().any(|cell| names_condition(cell));
            !old.is_some_and(|old| old.repeats(own)) && (shares || is_apart || names_conditions)
        };
        let count = tables.len();
        match tables.last_mut() {
            Some(table) if count >= MOST_TABLES || !is_new(table) => table.size.0 += 1,
            table => {
                table.into_iter().for_each(|table| table.rows.end = start);
                tables.push(Found { rows: start..rows.len(), header, size: (1, rows[at].numbers()) });
            }
        }
        last = Some(at);
    }
    tables
}

/// The fullest of these rows of words, if it names most columns of the row of data after them.
fn header_among(rows: &[Row], words: Range<usize>) -> Option<usize> {
    let data = &rows[words.end];
    let is_header = |&at: &usize| {
        let row = &rows[at];
        let distinct = HashSet::<&str>::from_iter(row.columns().map(|at| row.cell(at))).len();
        let is_units = at > words.start && rows[at - 1].filled() > 1 && is_units_row(&row.cells, &rows[at - 1].cells);
        let over_numbers = data.columns().filter(|&at| data.number(at).is_some());
        let named = over_numbers.filter(|&at| row.cell(at).contains(char::is_alphabetic)).count();
        let numbers_repeats = data.columns().all(|at| repeat_number(data.cell(at)).is_some());
        distinct > 1
            && distinct * 2 > row.filled()
            && (named * 2 > data.numbers()
                || (row.filled() > 2 && (numbers_repeats || row.cells.len() > row.used().len() && named > 1)))
            && !is_units
            && !is_setting(&row.cells)
            && (!row.commented || words.start == 0)
    };
    words.clone().filter(is_header).max_by_key(|&at| rows[at].filled())
}
