//! Tables that do not run down the page: a run in each column, or several tables side by side.

use std::collections::HashSet;

use super::row::{Row, names_condition};
use super::spelt::repeat_number;
use crate::input::header::is_setting;
use crate::input::text::number::Spelling;
use crate::units::{Unit, split_header};

/// Nobody types more quantities than this down a page, or a header further down.
const MOST_ROWS: usize = 100;

/// The rows of a table whose names run down its first column, turned. Their lines are the columns' numbers.
pub(super) fn transposed(rows: &[Row]) -> Option<Vec<Row>> {
    let widest = rows.iter().map(Row::filled).max().filter(|widest| *widest > 2 && rows.len() <= MOST_ROWS)?;
    let is_line = |row: &&Row| !row.commented && row.filled() > 1 && (row.is_data(widest) || row.filled() * 2 > widest);
    let lines: Vec<&Row> = rows.iter().filter(is_line).collect();
    let left = lines.iter().filter_map(|row| row.columns().next()).min()?;
    let (top, below) = lines.split_first().filter(|(_, below)| !below.is_empty())?;
    let names: Vec<&str> = lines.iter().map(|row| row.cell(left)).filter(|name| !name.is_empty()).collect();
    let is_named = |row: &&Row| row.measured(left) == Spelling::Text;
    if !below.iter().all(is_named)
        || top.number(left).is_some()
        || HashSet::<&&str>::from_iter(&names).len() < names.len()
    {
        return None;
    }
    // A header, at the top or further down, names its columns apart, and not as a series such as `Test 1`, `Test 2`.
    let is_header = |row: &&Row| {
        let others: Vec<&str> = row.columns().filter(|&at| at > left).map(|at| row.cell(at)).collect();
        let stems: HashSet<String> = others.iter().map(|cell| cell.replace(char::is_numeric, "")).collect();
        let is_series =
            others.iter().all(|cell| repeat_number(cell).is_some() || matches!(cell.as_bytes(), [b'A'..=b'Z']));
        row.numbers() == 0 && stems.len() * 3 > others.len() * 2 && stems.len() > 1 && !is_series
    };
    if lines.iter().any(is_header) || lines.iter().filter(|row| row.numbers() > 1).count() < 2 {
        return None;
    }
    // Tools named A to D are no quantities, though `D` is a diameter.
    let has_unit = |name: &str| split_header(name).1.is_some_and(|unit| Unit::parse(&unit).is_some());
    let telling = |row: &&&Row| (left..left + 2).any(|at| names_condition(row.cell(at)) || has_unit(row.cell(at)));
    let is_lettered = below.iter().all(|row| row.cell(left).len() == 1 && row.cell(left) < "a") && names.contains(&"A");
    let is_plain = !is_lettered && lines.iter().filter(telling).count() * 4 >= lines.len();
    let stems: HashSet<String> = names.iter().map(|name| name.replace(char::is_numeric, "")).collect();
    let is_wide = top.numbers() > lines.len() && stems.len() == names.len() && !is_lettered;
    if !(is_plain || is_wide) || lines.iter().all(|row| is_setting(&row.cells) && row.numbers() < 2) {
        return None;
    }
    let turned = |column: usize| Row {
        line: column as u64 + 1,
        cells: lines.iter().map(|row| row.cell(column).trim_end_matches([':', '=', ' ']).to_string()).collect(),
        numeric: lines.iter().map(|row| row.is_stored_as_number(column)).collect(),
        ..Row::default()
    };
    let width = lines.iter().map(|row| row.used().len()).max()?;
    Some((left..width).map(turned).filter(|row| row.filled() > 0).collect())
}

/// The rows of tables with one header that stand side by side, one table after another.
pub(super) fn stacked(rows: &[Row]) -> Option<Vec<Row>> {
    let starts = |row: &Row| {
        let first = row.columns().next().filter(|_| row.numbers() == 0)?;
        let starts: Vec<usize> = row.columns().filter(|&at| row.cells[at] == row.cells[first]).collect();
        let part = |at: usize| {
            let cells = &row.cells[starts[at]..starts.get(at + 1).copied().unwrap_or(row.cells.len())];
            &cells[..=cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0)]
        };
        let alike = starts.len() > 1 && part(0).len() > 1 && (1..starts.len()).all(|at| part(at) == part(0));
        alike.then_some(starts)
    };
    let (at, starts) = rows.iter().take(MOST_ROWS).enumerate().find_map(|(at, row)| Some((at, starts(row)?)))?;
    // `Fc, Ff, Fc, Ff` may be only the lower header, beside conditions that both halves share.
    let shares = |row: &Row| row.columns().next().is_some_and(|first| first < starts[0]);
    if rows[at..].iter().any(shares) || rows[..at].iter().any(|row| row.numbers() > 2) {
        return None;
    }
    let part = |(at, &start): (usize, &usize)| {
        let end = starts.get(at + 1).copied().unwrap_or(usize::MAX);
        let cut = move |row: &Row| Row {
            line: row.line,
            cells: row.cells.iter().take(end).skip(start).cloned().collect(),
            numeric: row.numeric.iter().take(end).skip(start).copied().collect(),
            commented: row.commented,
            ..Row::default()
        };
        rows.iter().map(cut).filter(|row| row.filled() > 0)
    };
    Some(starts.iter().enumerate().flat_map(part).collect())
}
