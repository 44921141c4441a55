//! A row of cells as a file has it, before it is known to be a run, a header or a note.

use super::spelt::{self, is_ditto};
use crate::input::header::is_setting;
use crate::input::text::number::{Spelling, plain};
use crate::units::{Quantity, split_header};

/// A row that is not empty.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    pub(crate) line: u64,
    pub(crate) cells: Vec<String>,
    /// Whether it starts with a comment's mark.
    pub(super) commented: bool,
    /// The cells that a workbook stores as numbers, whose point is decimal whatever the options say.
    pub(crate) numeric: Vec<bool>,
    /// Which of the tables that were joined it is from.
    pub(super) part: usize,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn is_stored_as_number(&self, column: usize) -> bool {
        self.numeric.get(column) == Some(&true)
    }

    pub(super) fn set(&mut self, column: usize, text: String, is_stored_as_number: bool) {
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells[column] = text;
        if is_stored_as_number || self.is_stored_as_number(column) {
            self.numeric.resize(self.cells.len(), false);
            self.numeric[column] = is_stored_as_number;
        }
    }

    /// The columns of the cells that are not empty.
    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cells[column].is_empty())
    }

    pub(super) fn filled(&self) -> usize {
        self.columns().count()
    }

    /// The cells up to the last that is not empty.
    pub(super) fn used(&self) -> &[String] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }

    /// Whether two rows say the same, in any letter case.
    pub(super) fn repeats(&self, other: &Row) -> bool {
        let (own, other) = (self.used(), other.used());
        own.len() == other.len() && own.iter().zip(other).all(|(a, b)| a.eq_ignore_ascii_case(b))
    }

    pub(super) fn spelling(&self, column: usize) -> Spelling {
        self.spelling_of(self.cell(column), column)
    }

    fn spelling_of(&self, text: &str, column: usize) -> Spelling {
        match self.is_stored_as_number(column) && !text.is_empty() {
            true => plain(text.as_bytes(), b'.').map_or(Spelling::Text, |value| Spelling::Number(value, None)),
            false => Spelling::of(text.as_bytes()),
        }
    }

    /// As `spelling`, but it sees the number in `277.3 ± 4 N`, and nothing in a ditto mark.
    pub(super) fn measured(&self, column: usize) -> Spelling {
        match self.spelling(column) {
            Spelling::Text if is_ditto(self.cell(column)) => Spelling::Missing,
            Spelling::Text => {
                spelt::split(self.cell(column)).map_or(Spelling::Text, |it| self.spelling_of(it.number, column))
            }
            spelling => spelling,
        }
    }

    /// The number for judging the layout by. `1,234` counts as a decimal.
    pub(super) fn number(&self, column: usize) -> Option<f64> {
        match self.measured(column) {
            Spelling::Number(value, _) | Spelling::Either { value, .. } => Some(value),
            Spelling::Missing | Spelling::Text => None,
        }
    }

    /// How many of these columns hold numbers, and how many text.
    pub(super) fn tally(&self, columns: &[usize]) -> (usize, usize) {
        columns.iter().map(|&column| self.measured(column)).fold((0, 0), |(numbers, texts), spelling| {
            (numbers + usize::from(spelling.is_number()), texts + usize::from(spelling == Spelling::Text))
        })
    }

    pub(super) fn numbers(&self) -> usize {
        self.columns().filter(|&column| self.measured(column).is_number()).count()
    }

    /// Whether it holds data, in a file whose rows have up to `widest` cells. `Table 2` and `Depth, 2` do not.
    pub(super) fn is_data(&self, widest: usize) -> bool {
        let Some(first) = self.columns().next().filter(|_| !self.commented && !is_setting(&self.cells)) else {
            return false;
        };
        let is_phrase = || self.filled() < widest.min(4) && self.used().len() == first + self.filled();
        self.measured(first) != Spelling::Text || self.numbers() > usize::from(is_phrase())
    }

    /// The filled cells as one text.
    pub(super) fn text(&self) -> String {
        Vec::from_iter(self.columns().map(|column| self.cell(column))).join(" ")
    }
}

/// Whether a header may name a speed, a feed, a depth or another condition of a cut.
pub(super) fn names_condition(header: &str) -> bool {
    let (name, unit) = split_header(header);
    !matches!(Quantity::identify(&name, unit.as_deref()), Ok(None))
}
