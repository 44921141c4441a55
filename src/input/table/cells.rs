//! What each cell of a table's column holds.

use super::row::Row;
use super::spelt::{self, Spelt};
use super::warning::TableWarning;
use super::{Cell, Value};
use crate::input::header::Heading;
use crate::input::text::dialect::Separator;
use crate::input::text::number::{Evidence, Spelling, narrow};
use crate::input::{Decimal, ReadOptions};
use crate::units::{Unit, unit_in_name};

/// The first cells of a column show the size of its numbers.
const CELLS_TO_COMPARE: usize = 300;
/// Units of one kind differ by more than this factor, but for a foot and a metre or a pound and a kilogram.
const NEAR: f64 = 2.0;

/// Takes margins off a column's cells, and moves their unit to its heading if they all have the same one and the
/// heading has no other. Otherwise the cells stay text, which is an error where a number is needed.
pub(super) fn strip_extras(body: &mut [Row], at: usize, heading: &mut Heading) -> Vec<TableWarning> {
    let texts = || body.iter().filter(|row| row.spelling(at) == Spelling::Text);
    let spelt: Vec<Spelt> = texts().filter_map(|row| spelt::split(row.cell(at))).collect();
    let (column, mut notes) = (heading.name.clone(), Vec::new());
    if spelt.is_empty() {
        return notes;
    }
    if let Some(unit) = spelt.iter().find_map(|it| it.unit) {
        let same = |other: &str| Unit::parse(other).map_or(other == unit, |other| Some(other) == Unit::parse(unit));
        let stated = heading.unit.clone().or(unit_in_name(&heading.name).map(|(_, unit)| unit));
        // A unit may be typed once. It is the column's if its number lies among the bare ones, as 1.5 kN does not among newtons.
        let (mut bare, mut marked) = (Vec::new(), Vec::new());
        for row in body.iter() {
            let has_unit = spelt::split(row.cell(at)).is_some_and(|it| it.unit.is_some());
            if has_unit { &mut marked } else { &mut bare }.extend(row.number(at).map(f64::abs));
        }
        let (low, high) = bare.iter().fold((f64::MAX, 0.0_f64), |(low, high), &it| (low.min(it), high.max(it)));
        let is_among = bare.is_empty() || marked.iter().all(|it| (low / NEAR..=high * NEAR).contains(it));
        // `1C` and `2C` are labels, and so is `1 h` among words.
        let is_letter =
            stated.is_none() && unit.len() == 1 && unit != "%" && texts().any(|row| !row.cell(at).contains(' '));
        let is_label = is_letter && unit != "N" && spelt.iter().all(|it| it.number.len() < 3);
        let agree = stated.as_deref().map_or(is_among, same) && spelt.iter().filter_map(|it| it.unit).all(same);
        if is_label || !agree || (stated.is_none() && texts().count() >= 2 * spelt.len()) {
            return notes;
        }
        let is_guess = is_letter || (stated.is_none() && !bare.is_empty());
        notes.extend(is_guess.then(|| TableWarning::UnitFromCells { column: column.clone(), unit: unit.into() }));
        notes.extend(
            texts().any(|row| row.is_stored_as_number(at)).then(|| TableWarning::Percent { column: column.clone() }),
        );
        heading.unit.get_or_insert_with(|| unit.into());
    }
    if spelt.iter().any(|it| it.has_margin) {
        // `Fc ± SD` is then only `Fc`.
        heading.name = column.split('±').next().filter(|it| !it.is_empty()).unwrap_or(&column).trim().into();
        notes.push(TableWarning::Margins { column });
    }
    for cell in body.iter_mut().filter_map(|row| row.cells.get_mut(at)) {
        if let Some(number) = spelt::split(cell).map(|it| it.number.to_string()) {
            *cell = number;
        }
    }
    notes
}

/// What the whole table says of how its numbers are written.
pub(super) struct Notation {
    pub(super) marks: Evidence,
    pub(super) separator: Option<Separator>,
    pub(super) hides_percent: bool,
}

impl Notation {
    /// Takes one column's cells out of the rows. `1,234` is read by the decimal mark that its own
    /// column proves, or else the whole table.
    pub(super) fn cells(
        &self,
        body: &mut [Row],
        at: usize,
        options: &ReadOptions,
        heading: &Heading,
        notes: &mut Vec<TableWarning>,
    ) -> Vec<Cell> {
        let spellings: Vec<Spelling> = body.iter().map(|row| row.spelling(at)).collect();
        let mut own = Evidence::default();
        spellings.iter().for_each(|&spelling| own.add(spelling));
        let proven = if own.is_empty() { self.marks.unanimous() } else { own.unanimous() };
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
        let cells: Vec<Cell> = body.iter_mut().zip(spellings.iter().copied()).map(cell).collect();
        notes.extend(doubt.map(|(text, value, line)| TableWarning::Grouped {
            line,
            column: heading.name.clone(),
            text,
            value,
        }));
        let is_fraction = |cell: &Cell| matches!(cell.value, Value::Missing | Value::Number(0.0..=1.0));
        if self.hides_percent && heading.unit.as_deref() == Some("%") && cells.iter().all(is_fraction) {
            notes.push(TableWarning::PercentUnknown { column: heading.name.clone() });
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

/// Drops the apostrophe that keeps a spreadsheet from running text as a formula.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r'])).unwrap_or(cell)
}
