//! Rows among the runs that are no runs: notes, comments, the columns' numbers, and summaries.

use super::row::Row;
use super::spelt::repeat_number;
use super::summaries::summaries;
use super::warning::TableWarning;
use crate::input::header::is_setting;
use crate::input::text::dialect::commonest;
use crate::input::text::number::Spelling;

/// Leaves only the runs in `body`.
pub(super) fn keep_runs(body: &mut Vec<Row>, numeric: &[usize]) -> Vec<TableWarning> {
    let (mut notes, mut dropped) = (Vec::new(), Vec::new());
    if let Some(numbers) = body.first().filter(|_| numbers_columns(body)).cloned() {
        body.retain(|row| !row.repeats(&numbers));
        notes.push(TableWarning::ColumnNumbers { line: numbers.line });
    }
    let width = commonest(body.iter().map(Row::filled)).map_or(0, |(width, _)| width);
    let is_comment =
        |row: &Row| row.commented && row.spelling(0) != Spelling::Missing && !is_sheet_error(&row.cells[0]);
    let is_note = |row: &Row| {
        let lone = row.filled() == 1 && width > 1 && (row.tally(numeric).1 == 1 || row.cells.len() == 1);
        (lone || is_setting(&row.cells)) && !numeric.is_empty() && row.tally(numeric).0 == 0
    };
    let last = body.iter().rposition(|row| !is_note(row) && !is_comment(row)).unwrap_or(0);
    let mut at = 0;
    body.retain(|row| {
        let (comment, note) = (is_comment(row), is_note(row));
        if (comment && row.tally(numeric).0 > 0) || (note && !comment && at < last) {
            dropped.push(row.line);
        }
        at += 1;
        !comment && !note
    });
    let (found, like_means) = summaries(body, numeric);
    dropped.extend(body.iter().zip(&found).filter(|(_, is_summary)| **is_summary).map(|(row, _)| row.line));
    let mut found = found.into_iter();
    body.retain(|_| found.next() != Some(true));
    dropped.sort_unstable();
    dropped.dedup();
    notes.extend((!dropped.is_empty()).then_some(TableWarning::NoRuns { lines: dropped }));
    notes.extend(like_means.map(|line| TableWarning::LikeMeans { line }));
    notes
}

/// Such as `#DIV/0!` and `#NAME?`.
fn is_sheet_error(cell: &str) -> bool {
    cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase)
}

/// Whether the first row counts 1, 2, 3 across the columns, and could be none of the runs below it.
fn numbers_columns(body: &[Row]) -> bool {
    /// No run lies further from all the others than this factor, and than they lie from each other.
    const FAR: f64 = 4.0;
    let [first, runs @ ..] = body else { return false };
    let numbers: Option<Vec<_>> = first.columns().map(|at| Some((at, repeat_number(first.cell(at))?))).collect();
    let Some(numbers) = numbers.filter(|numbers| numbers.len() > 1 && runs.len() >= 3) else { return false };
    // Columns may have been deleted since they were numbered, or be counted from 0.
    let last = if numbers.len() > 3 { 2 * numbers.len() } else { numbers.len() };
    let counts = numbers.windows(2).all(|pair| pair[0].1 < pair[1].1 && pair[1].1 <= last);
    let is_foreign = |&(at, number): &(usize, usize)| {
        let values = runs.iter().filter_map(|row| row.number(at)).map(f64::abs);
        let (low, high) = values.fold((f64::MAX, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
        let distance = (low / number as f64).max(number as f64 / high);
        let is_far = number > 0 && low <= high && distance > FAR.max(high / low);
        is_far || first.number(at).is_none() || runs[0].measured(at) == Spelling::Text
    };
    counts && [0, numbers.len()].contains(&first.numbers()) && numbers.iter().any(is_foreign)
}
