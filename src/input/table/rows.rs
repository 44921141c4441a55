//! Choosing rows of a table, and naming them in messages.

use super::labels::same_label;
use super::warning::TableWarning;
use super::{Table, Value};
use crate::units::Named;
use crate::{Error, Result, Warning, words};

impl Table {
    /// Each column's name and unit.
    pub(crate) fn named(&self) -> Vec<Named<'_>> {
        self.columns.iter().map(|column| (column.name.as_str(), column.unit.as_deref())).collect()
    }

    /// The rows, from 0, that a list such as `1-5,8` and conditions such as `Status=ok` leave.
    pub(crate) fn select(&self, list: Option<&str>, conditions: &[String]) -> Result<Vec<usize>> {
        let mut rows = list.map_or_else(|| Ok((0..self.rows()).collect()), |list| self.listed(list))?;
        for condition in conditions {
            let Some((name, wanted)) = condition.split_once('=') else {
                return Err(Error::usage(
                    format!("the condition `{condition}` has no `=`"),
                    "Write COLUMN=VALUE or COLUMN!=VALUE.",
                ));
            };
            let (column, keep) = (self.column(name.trim_end_matches('!'))?, !name.ends_with('!'));
            let cells = &self.columns[column].cells;
            let (wanted, number) = (wanted.trim(), crate::input::parse_number(wanted).map(Value::Number));
            let by_label = |row: usize| same_label(&cells[row].text, wanted);
            let by_number = self.is_condition(column) || !(0..self.rows()).any(by_label);
            let matches = |row: usize| by_label(row) || (by_number && Some(cells[row].value) == number);
            rows.retain(|&row| matches(row) == keep);
            if rows.is_empty() || !(0..self.rows()).any(matches) {
                let values: indexmap::IndexSet<&str> = cells.iter().map(|cell| cell.text.as_str()).collect();
                let cause = if rows.is_empty() {
                    format!("no row is left by `{condition}`")
                } else {
                    format!("no row has `{wanted}`")
                };
                let remedy = words::suggest(wanted, "values", &Vec::from_iter(values));
                return Err(Error::new(cause, remedy).in_file(&self.file).in_column(&self.columns[column].name));
            }
        }
        rows.retain(|row| !self.left_out.contains(row));
        Ok(rows)
    }

    fn listed(&self, list: &str) -> Result<Vec<usize>> {
        let mut chosen = vec![false; self.rows()];
        for part in list.split(',') {
            let (first, last) = part.split_once(['-', '–', ':']).unwrap_or((part, part));
            let open = last.trim().is_empty();
            let ends =
                first.trim().parse::<usize>().ok().and_then(|first| {
                    Some((first, if open { self.rows().max(first) } else { last.trim().parse().ok()? }))
                });
            let Some((first, last)) = ends.filter(|(first, last)| 0 < *first && first <= last) else {
                return Err(Error::usage(
                    format!("`{part}` is no row or range of rows"),
                    "Count from 1 below the header, as in `1-5,8,10-`.",
                ));
            };
            let beyond = || {
                let cause = format!("there is no row {last}: the table has {}", words::count(self.rows(), "row"));
                Error::new(cause, "Count from 1 below the header.").in_file(&self.file)
            };
            chosen.get_mut(first - 1..last).ok_or_else(beyond)?.fill(true);
        }
        Ok((0..self.rows()).filter(|&row| chosen[row]).collect())
    }

    /// `rows 2 and 5 (lines 3 and 6)`, for rows counted from 0.
    pub(crate) fn name_rows(&self, rows: &[usize]) -> String {
        /// Enough to mend a table in one pass.
        const MOST: usize = 60;
        let s = if rows.len() == 1 { "" } else { "s" };
        let numbers = words::list_up_to(rows.iter().map(|row| row + 1), MOST);
        format!("row{s} {numbers} (line{s} {})", words::list_up_to(rows.iter().map(|&row| self.lines[row]), MOST))
    }

    pub(crate) fn dropped_warning(&self, rows: &[usize]) -> Option<Warning> {
        (!rows.is_empty()).then(|| self.warning(TableWarning::Incomplete { rows: self.name_rows(rows) }))
    }

    /// The warnings of reading it, for work that tells its rows apart by these columns.
    pub(crate) fn warnings_given(&self, columns: &[&str]) -> Vec<Warning> {
        let is_settled = |warning: &&Warning| match warning.concern() {
            Some(TableWarning::Joined { column, .. }) => {
                columns.iter().any(|it| it.trim().eq_ignore_ascii_case(column))
            }
            _ => false,
        };
        self.warnings.iter().filter(|warning| !is_settled(warning)).cloned().collect()
    }
}
