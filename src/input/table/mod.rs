//! A run table in memory: named columns of cells that remember their line in the file.

mod as_above;
mod bounds;
mod cells;
pub(super) mod delimited;
mod find_header;
pub(super) mod grid;
mod headings;
mod hints;
pub(crate) mod labels;
mod levels;
mod neighbours;
mod no_runs;
mod ods;
mod parts;
mod repeats;
mod row;
mod rows;
mod spelt;
mod summaries;
mod turn;
mod unreadable;
mod values;
mod warning;
pub(super) mod workbook;

pub use values::Values;

use crate::input::parse_number;
use crate::units::{find_name, split_header};
use crate::{Error, Result, Warning};

/// One cell. Its text is kept, because `01` and `1` may name different runs or groups.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cell {
    /// As written, trimmed.
    pub(crate) text: String,
    pub(crate) value: Value,
}

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value {
    /// Empty, or a mark such as `-` or `NA`.
    Missing,
    /// Always finite.
    Number(f64),
    /// A number that could be read in two ways, such as `1,234` with nothing to settle it.
    Ambiguous,
    Text,
}

impl Cell {
    pub(crate) fn number(value: Option<f64>) -> Self {
        match value.filter(|value| value.is_finite()) {
            Some(value) => Self { text: value.to_string(), value: Value::Number(value) },
            None => Self { text: String::new(), value: Value::Missing },
        }
    }

    pub(crate) fn text(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { value: if text.is_empty() { Value::Missing } else { Value::Text }, text }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Column {
    /// The header as written.
    pub(crate) header: String,
    /// The header less its unit.
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    pub(crate) cells: Vec<Cell>,
    /// The name of a heading above the header that spans it.
    pub(crate) under: Option<String>,
    /// The rows, in order, whose blank was read as "as above". That suits a condition, and never a response.
    pub(crate) carried: Vec<usize>,
}

impl Column {
    pub(crate) fn new(header: &str, cells: Vec<Cell>) -> Self {
        let (name, unit) = split_header(header);
        Self { header: header.trim().to_string(), name, unit, cells, under: None, carried: Vec::new() }
    }
}

/// A table of runs: a row a run, a column a condition or a measured value.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    /// The file's name as the user gave it, for messages.
    pub(crate) file: String,
    /// The SHA-256 of the file's bytes, in hexadecimal.
    pub(crate) sha256: Option<String>,
    /// Each has one cell for each of `lines`.
    pub(crate) columns: Vec<Column>,
    /// Each row's line in the file, counted from 1.
    pub(crate) lines: Vec<u64>,
    /// The rows, from 0, that a review left out. No fit takes them.
    pub(crate) left_out: Vec<usize>,
    pub(crate) warnings: Vec<Warning>,
}

impl Table {
    /// A table made in memory. Its rows are numbered as if it were saved under a header line.
    pub(crate) fn assemble(name: &str, columns: Vec<Column>) -> Result<Self> {
        let rows = columns.first().map_or(0, |column| column.cells.len());
        if let Some(odd) = columns.iter().find(|column| column.cells.len() != rows) {
            return Err(Error::new(
                format!("column `{}` has {} values and the first has {rows}", odd.name, odd.cells.len()),
                "Give every column one value a run.",
            ));
        }
        Ok(Self {
            file: name.into(),
            sha256: None,
            columns,
            lines: (2..).take(rows).collect(),
            left_out: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The number of rows, not counting the header or empty rows.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// The columns' names, without their units.
    pub fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|column| column.name.as_str()).collect()
    }

    /// The numbers of one column; `None` where a value is missing.
    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>> {
        let column = self.column(name)?;
        (0..self.rows()).map(|row| self.number(row, column)).collect()
    }

    /// The column of this name, if there is one.
    pub(crate) fn find(&self, name: &str) -> Result<Option<usize>> {
        let known: Vec<_> = self.columns.iter().map(|column| (column.name.as_str(), column.header.as_str())).collect();
        // In a header of two rows, either row may name a column.
        let mut under = (0..known.len()).filter(|&at| self.columns[at].under.as_deref() == Some(name.trim()));
        let only = under.next().filter(|_| under.next().is_none() && known.iter().all(|(own, _)| *own != name.trim()));
        only.map_or_else(|| find_name(name, &known, "column"), |at| Ok(Some(at)))
            .map_err(|error| error.in_file(&self.file))
    }

    /// The column of this name, or an error that suggests the nearest.
    pub(crate) fn column(&self, name: &str) -> Result<usize> {
        self.find(name)?.ok_or_else(|| self.no_column(name))
    }

    /// A cell as a number; `None` if it is missing, and an error if it holds anything else.
    pub(crate) fn number(&self, row: usize, column: usize) -> Result<Option<f64>> {
        let Cell { text, value } = &self.columns[column].cells[row];
        let (cause, remedy) = match value {
            Value::Number(number) => return Ok(Some(*number)),
            Value::Missing => return Ok(None),
            Value::Ambiguous => (
                format!("`{text}` is ambiguous: its mark may be decimal or may group thousands"),
                "Say which mark is decimal, with ⟨decimal=comma⟩ or ⟨decimal=point⟩.",
            ),
            Value::Text if self.lower_bound(row, column).is_some() => (
                format!("`{text}` is a lower bound, which only a response in a column of its own can be"),
                "Give the value itself. If these are repeats of a tool's life, give each a row.",
            ),
            Value::Text if text.starts_with(['<', '≤']) => {
                (format!("`{text}` is an upper bound, which cannot be fitted"), "Give the best estimate of the value.")
            }
            Value::Text if spelt::split(text).is_some() => (
                format!("`{text}` has a unit that the header or the other cells of its column do not"),
                "Give the whole column one unit, and put it in the header, as in `Fc [N]`.",
            ),
            Value::Text if text.split(['/', ';', ' ']).filter_map(parse_number).count() > 2 => (
                format!("`{text}` holds several numbers in one cell"),
                "If they are repeats, give each a column of its own, as in `F1`, `F2` and `F3`.",
            ),
            Value::Text if spelt::is_ditto(text) => {
                (format!("the ditto mark `{text}` has no value above it"), "Type the value.")
            }
            Value::Text => (format!("`{text}` is not a number"), "Correct it, or empty the cell to leave the run out."),
        };
        Err(self.at(row, column, Error::new(cause, remedy)))
    }

    /// Places an error at a cell.
    pub(crate) fn at(&self, row: usize, column: usize, error: Error) -> Error {
        error.in_file(&self.file).at_line(self.lines[row]).in_column(&self.columns[column].name)
    }
}
