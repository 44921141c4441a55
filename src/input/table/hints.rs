//! When a column is not there, the layout that may have hidden it.

use super::warning::TableWarning;
use super::{Column, Table};
use crate::input::parse_number;
use crate::units::split_header;
use crate::{Error, words};

impl Table {
    pub(crate) fn no_column(&self, name: &str) -> Error {
        let mut remedy = vec![words::suggest(name, "columns", &self.names())];
        let is_value = |column: &&Column| column.name.rsplit([' ', '=']).next().and_then(parse_number).is_some();
        let is_repeat = |column: &Column| self.repeated().iter().any(|(stem, _)| column.name.starts_with(stem));
        let values: Vec<&Column> = self.columns.iter().filter(is_value).collect();
        let is_part = |it: &&Column| {
            it.under.as_deref() == Some(name)
                || it.name.strip_prefix(name).is_some_and(|rest| rest.starts_with([' ', '_']))
        };
        let parts: Vec<&str> = self.columns.iter().filter(is_part).map(|column| column.name.as_str()).collect();
        let mut leading = self.columns.iter().take(2).flat_map(|column| &column.cells);
        if matches!(values[..], [_, .., last] if last.under.is_some() || !is_repeat(last)) {
            remedy.push(
                "If the numbers in these headers are the values of a condition, this is a cross table: give each of its \
                 cells a row, with a column for each condition and one for the response."
                    .into(),
            );
        } else if parts.len() > 1 {
            remedy.push(format!(
                "`{name}` heads several columns side by side ({}). Name one, or if they are repeats, number them 1, 2, 3.",
                words::list(parts)
            ));
        } else if leading.any(|cell| split_header(&cell.text).0 == name) {
            remedy.push(format!(
                "`{name}` stands in a cell at the left, so the table may be transposed or in parts. Give it one header, \
                 and a row for each run."
            ));
        }
        let told = self.warnings.iter().filter_map(|warning| warning.concern::<TableWarning>());
        let bears = |it: &&TableWarning| matches!(it, TableWarning::OtherTables { .. } | TableWarning::Transposed);
        remedy.extend(told.filter(bears).map(|warning| format!("Note: {}", warning.sentence())));
        Error::new(format!("there is no column `{name}`"), remedy.join(" ")).in_file(&self.file)
    }
}
