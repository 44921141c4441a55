//! Tables to and from columns in memory.

use super::labels::same_label;
use super::{Cell, Column, Table, Value};
use crate::{Error, Result};

/// The cells of one column. `None` is a missing value, and so is a number that is not finite.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// Conditions or measurements.
    Numbers(Vec<Option<f64>>),
    /// Names of runs, groups or logs. A text such as `0.25` also serves as a number.
    Texts(Vec<Option<String>>),
}

impl From<Vec<f64>> for Values {
    fn from(numbers: Vec<f64>) -> Self {
        Self::Numbers(numbers.into_iter().map(Some).collect())
    }
}

impl From<Vec<&str>> for Values {
    fn from(texts: Vec<&str>) -> Self {
        Self::Texts(texts.into_iter().map(|text| Some(text.into())).collect())
    }
}

impl Values {
    fn into_cells(self) -> Vec<Cell> {
        // With no file to show which mark is decimal, only a number as a program writes it is taken for one.
        let cell = |text: Option<String>| {
            let cell = Cell::text(text.as_deref().unwrap_or_default().trim());
            match cell.text.parse::<f64>() {
                Ok(number) if number.is_finite() => Cell { value: Value::Number(number), ..cell },
                _ => cell,
            }
        };
        match self {
            Self::Numbers(numbers) => numbers.into_iter().map(Cell::number).collect(),
            Self::Texts(texts) => texts.into_iter().map(cell).collect(),
        }
    }

    fn of(cells: &[Cell], is_condition: bool) -> Self {
        let number = |cell: &Cell| match cell.value {
            Value::Number(number) => Some(Some(number)),
            Value::Missing => Some(None),
            _ => None,
        };
        let text = |cell: &Cell| (!cell.text.is_empty()).then(|| cell.text.clone());
        let texts = || Self::Texts(cells.iter().map(text).collect());
        let numbers = cells.iter().map(number).collect::<Option<_>>();
        numbers.filter(|_| is_condition || !are_labels(cells)).map_or_else(texts, Self::Numbers)
    }
}

/// Whether the numbers would lose what tells these labels apart, as those of `007`, or of `1.1` and `1.10`, would.
fn are_labels(cells: &[Cell]) -> bool {
    let mut first = std::collections::HashMap::new();
    cells.iter().any(|cell| {
        let Value::Number(number) = cell.value else { return false };
        let is_padded =
            cell.text.strip_prefix('0').is_some_and(|rest| rest.starts_with(|it: char| it.is_ascii_digit()));
        let first: &str = first.entry(number.to_bits()).or_insert(&cell.text);
        is_padded || (first != cell.text && !same_label(first, &cell.text))
    })
}

impl Table {
    /// A table from headers such as `"f [mm/rev]"` and their numbers. NaN is a missing value.
    pub fn from_columns<'a>(columns: impl IntoIterator<Item = (&'a str, Vec<f64>)>) -> Result<Self> {
        Self::new(columns.into_iter().map(|(header, numbers)| (header, numbers.into())))
    }

    /// A table from headers such as `"f [mm/rev]"` and their values. Messages call it `table`, and number its lines
    /// as if it were saved under a line of headers.
    pub fn new<H: AsRef<str>>(columns: impl IntoIterator<Item = (H, Values)>) -> Result<Self> {
        let column = |(header, values): (H, Values)| Column::new(header.as_ref(), values.into_cells());
        Self::assemble("table", columns.into_iter().map(column).collect())
    }

    /// Each column's header, with its unit, and its values: numbers, unless some cell holds a label.
    pub fn columns(&self) -> impl Iterator<Item = (String, Values)> {
        self.columns.iter().enumerate().map(|(at, Column { name, unit, cells, .. })| {
            (crate::words::header(name, unit.as_deref()), Values::of(cells, self.is_condition(at)))
        })
    }

    /// The rows of a calibration table, whose two columns are a reading and its value.
    pub fn pairs(&self) -> Result<Vec<(f64, f64)>> {
        if self.columns.len() != 2 || self.rows() < 2 {
            let remedy = "Give two columns, the reading and then its value, with at least two rows.";
            return Err(Error::new("this is no calibration table", remedy).in_file(&self.file));
        }
        let missing = || Error::new("the value is missing", "Fill it in, or delete the row.");
        let cell = |row, column| self.number(row, column)?.ok_or_else(|| self.at(row, column, missing()));
        (0..self.rows()).map(|row| Ok((cell(row, 0)?, cell(row, 1)?))).collect()
    }

    /// What was guessed or left out in reading it.
    pub fn warnings(&self) -> &[crate::Warning] {
        &self.warnings
    }
}
