//! Which row of a table is its header.

use super::row::Row;
use super::spelt::repeat_number;
use crate::input::header::{is_setting, is_units_row};
use crate::input::text::number::Spelling;

/// The header is looked for among this many rows, and they decide which columns hold numbers.
const ROWS_TO_SEARCH: usize = 300;

/// The columns that hold no fewer numbers than text, below the first row that is mostly numbers.
pub(super) fn numeric_columns(rows: &[Row]) -> Vec<usize> {
    let rows = &rows[..rows.len().min(ROWS_TO_SEARCH)];
    let all: Vec<usize> = (0..rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)).collect();
    let numbers: Vec<usize> = rows.iter().map(|row| if row.commented { 0 } else { row.tally(&all).0 }).collect();
    let most = numbers.iter().copied().max().unwrap_or(0);
    let data = || rows.iter().zip(&numbers).filter(|(_, numbers)| **numbers * 2 > most).map(|(row, _)| row);
    let is_numeric = |&column: &usize| {
        let (numbers, texts) =
            data().map(|row| row.tally(&[column])).fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        numbers > 0 && numbers >= texts
    };
    all.iter().copied().filter(is_numeric).collect()
}

/// The header is the row above the data that has most text over the columns of numbers. Of equals
/// it is the lowest, since titles and the names of groups of columns stand higher.
pub(super) fn find_header(rows: &[Row], numeric: &[usize]) -> Option<usize> {
    let rows = &rows[..rows.len().min(ROWS_TO_SEARCH)];
    let most = rows.iter().filter(|row| !row.commented).map(Row::filled).max()?;
    let is_full = |row: &Row| row.filled() * 2 > most && !is_setting(&row.cells);
    if numeric.is_empty() {
        return rows.iter().position(|row| is_full(row) && !row.commented);
    }
    let is_run = |row: &Row| {
        let (numbers, texts) = row.tally(numeric);
        is_full(row) && !row.commented && numbers > texts && numbers * 2 > numeric.len()
    };
    let first_run = (0..rows.len()).find(|&at| {
        // A setting such as `Depth,2` looks like a run of a narrow table, but a wider header follows it.
        let wider_header = |row: &Row| row.filled() > rows[at].filled() && row.tally(numeric) == (0, numeric.len());
        is_run(&rows[at])
            && !rows[at..].iter().take_while(|row| !is_run(row) || row.filled() <= rows[at].filled()).any(wider_header)
    });
    let above = &rows[..first_run.unwrap_or(rows.len())];
    let candidates = above.iter().enumerate().filter(|&(at, row)| {
        let (numbers, texts) = row.tally(numeric);
        let units = at > 0 && is_full(&rows[at - 1]) && is_units_row(&row.cells, &rows[at - 1].cells);
        texts >= numbers.max(1) && (row.filled() > 1 || most <= 2) && !units && !is_setting(&row.cells)
    });
    let is_named = |row: &Row| row.columns().any(|at| repeat_number(row.cell(at)).is_none());
    let score =
        |row: &Row| (is_named(row), row.tally(numeric).1.min(numeric.len()), row.filled().min(most), !row.commented);
    // Columns may be numbered, as in `v,1,2,3`, but a first row with text among the numbers is still a header.
    let numbered = || first_run.filter(|&at| rows[at].spelling(numeric[0]) == Spelling::Text && rows.len() > at + 1);
    candidates.max_by_key(|(_, row)| score(row)).map(|(at, _)| at).or_else(numbered)
}
