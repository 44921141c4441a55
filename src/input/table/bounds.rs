//! Values that are only known to be passed, such as the life `>45` of a tool that was stopped.

use super::{Table, Value, spelt};
use crate::Result;
use crate::input::text::number::Spelling;

impl Table {
    /// The number in a cell such as `>45`, `≥ 45 min` or `45+`.
    pub(super) fn lower_bound(&self, row: usize, column: usize) -> Option<f64> {
        let column = &self.columns[column];
        let cell = Some(&column.cells[row]).filter(|cell| cell.value == Value::Text)?;
        let before = [">=", ">", "≥", "⩾"].iter().find_map(|mark| cell.text.strip_prefix(mark));
        let text = before.or_else(|| cell.text.strip_suffix('+'))?.trim();
        let number = spelt::split(text).filter(|it| it.unit == column.unit.as_deref()).map_or(text, |it| it.number);
        match Spelling::of(number.as_bytes()) {
            Spelling::Number(value, _) => Some(value),
            // `>1,200` has two readings a thousandfold apart, and a bound is like the column's other values.
            Spelling::Either { value, grouped, .. } => {
                let is_large =
                    |cell: &super::Cell| matches!(cell.value, Value::Number(it) if it * it > value * grouped);
                Some(if column.cells.iter().any(is_large) { grouped } else { value })
            }
            Spelling::Missing | Spelling::Text => None,
        }
    }

    /// As [`Table::number`], and whether the number is only a lower bound. `>0` says nothing, and so is missing.
    pub(crate) fn number_or_bound(&self, row: usize, column: usize) -> Result<Option<(f64, bool)>> {
        match self.lower_bound(row, column) {
            Some(bound) => Ok((bound != 0.0).then_some((bound, true))),
            None => Ok(self.number(row, column)?.map(|number| (number, false))),
        }
    }
}
