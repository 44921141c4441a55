//! What each cell of a table's column holds.

use super::grid::{Grid, Row, unguarded};
use super::{Cell, Value};
use crate::input::header::Heading;
use crate::input::text::dialect::Separator;
use crate::input::text::number::{Evidence, Spelling, narrow};
use crate::input::{Decimal, ReadOptions};
use crate::units::Unit;
use crate::warning::Code;

/// The first cells of a column show the size of its numbers.
const CELLS_TO_COMPARE: usize = 300;

/// Splits `0.2 mm/rev` into its number and its unit. With no space between, a single letter is
/// part of a label, as in `1C`.
pub(super) fn with_unit(cell: &str) -> Option<(&str, &str)> {
    let (number, unit) = cell.split_at(cell.find(|letter: char| !letter.is_ascii_digit() && !"+-.,".contains(letter))?);
    (Spelling::of(number.as_bytes()).is_number() && unit.len() > 1 && Unit::parse(unit).is_some())
        .then(|| (number, unit.trim()))
}

/// Moves a unit from a column's cells to its heading, if they all have the same one and the
/// heading has no other. Otherwise the cells stay text, which is an error where a number is needed.
pub(super) fn strip_units(body: &mut [Row], at: usize, heading: &mut Heading) {
    let filled = || body.iter().filter(|row| row.spelling(at) != Spelling::Missing).map(|row| row.cells[at].as_str());
    let Some((_, unit)) = filled().find_map(with_unit) else { return };
    let same = |other: &str| Unit::parse(other) == Unit::parse(unit);
    let agrees = |cell: &str| with_unit(cell).map_or(heading.unit.is_some(), |(_, own)| same(own));
    let in_name = crate::units::unit_in_name(&heading.name).map(|(_, unit)| unit);
    if !heading.unit.as_deref().or(in_name.as_deref()).is_none_or(same) || !filled().all(agrees) {
        return;
    }
    heading.unit.get_or_insert_with(|| unit.into());
    for cell in body.iter_mut().filter_map(|row| row.cells.get_mut(at)) {
        cell.truncate(with_unit(cell).map_or(cell.len(), |(number, _)| number.len()));
    }
}

impl Grid {
    /// Takes one column's cells out of the rows. `1,234` is read by the decimal mark that its own
    /// column proves, or else the whole table.
    pub(super) fn cells(
        &mut self,
        body: &mut [Row],
        at: usize,
        whole: Evidence,
        options: &ReadOptions,
        (file, name): (&str, &str),
    ) -> Vec<Cell> {
        let spellings: Vec<Spelling> = body.iter().map(|row| row.spelling(at)).collect();
        let mut own = Evidence::default();
        spellings.iter().for_each(|&spelling| own.add(spelling));
        let proven = if own.is_empty() { whole.unanimous() } else { own.unanimous() };
        let mut doubt = None;
        let cell = |(row, spelling): (&mut Row, Spelling)| {
            let mut text = row.cells.get_mut(at).map(std::mem::take).unwrap_or_default();
            let value = match (spelling, options.decimal, proven) {
                (Spelling::Missing, ..) => Value::Missing,
                (Spelling::Text, ..) => {
                    text = unguarded(&text).chars().map(narrow).collect();
                    Value::Text
                }
                (Spelling::Number(value, _), ..) => Value::Number(value),
                (Spelling::Either { mark, value, grouped }, Some(given), _) => {
                    Value::Number(if mark == given { value } else { grouped })
                }
                (Spelling::Either { mark, value, .. }, None, Some(proven)) if mark == proven => Value::Number(value),
                // Among `0.25` and `0.5`, `1,250` is as likely a slip of the finger as a thousand.
                (Spelling::Either { grouped, .. }, None, Some(_)) if fits_among(grouped, &spellings) => {
                    doubt.get_or_insert_with(|| (text.clone(), grouped, row.line));
                    Value::Number(grouped)
                }
                (Spelling::Either { mark: Decimal::Point, value, .. }, None, None)
                    if own.is_empty() && self.separator != Some(Separator::SEMICOLON) =>
                {
                    Value::Number(value)
                }
                (Spelling::Either { .. }, ..) => Value::Ambiguous,
            };
            let absent = matches!(value, Value::Number(number) if options.missing.contains(&number));
            Cell { text, value: if absent { Value::Missing } else { value } }
        };
        let cells = body.iter_mut().zip(spellings.iter().copied()).map(cell).collect();
        if let Some((text, value, line)) = doubt {
            self.warnings.push(Code::Assumed.warn(format!(
                "{file}, line {line}, column {name}: `{text}` was read as {value}, because the other numbers have the \
                 other decimal mark. `--decimal` settles it."
            )));
        }
        cells
    }
}

/// Whether a number read with a thousands mark is within a factor of 30, about √1000, of the
/// first plain number in its column, if there is one.
fn fits_among(grouped: f64, column: &[Spelling]) -> bool {
    let mut plain = column
        .iter()
        .take(CELLS_TO_COMPARE)
        .filter_map(|spelling| match spelling {
            Spelling::Number(value, _) => Some(value.abs()),
            _ => None,
        })
        .peekable();
    plain.peek().is_none() || plain.any(|value| value * 30.0 >= grouped.abs())
}
