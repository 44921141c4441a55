//! Runs that give a level's number, as in a Taguchi array, where another table of the file gives its value.

use super::row::Row;
use super::{Cell, Column, Value};
use crate::input::header::unbracketed;
use crate::units::{Quantity, Unit, split_header};

/// A table of levels has a few factors and a few levels.
const MOST_LINES: usize = 30;

/// The words and the numbers of each row of a table, and of each column.
fn lines(table: &[Row]) -> Vec<(Vec<&str>, Vec<f64>)> {
    let line = |cells: &mut dyn Iterator<Item = (usize, usize)>| {
        let (mut words, mut numbers) = (Vec::new(), Vec::new());
        for (row, column) in cells.filter(|&(row, column)| !table[row].cell(column).is_empty()) {
            match table[row].number(column) {
                Some(number) => numbers.push(number),
                None => words.push(table[row].cell(column)),
            }
        }
        (words, numbers)
    };
    let rows = (0..table.len()).map(|row| line(&mut (0..MOST_LINES).map(|column| (row, column))));
    rows.chain((0..MOST_LINES).map(|column| line(&mut (0..table.len()).map(|row| (row, column))))).collect()
}

/// Puts the values in place of a column's codes, 1, 2, 3 or −1, 0, 1, and gives them.
pub(super) fn decode(column: &mut Column, others: &[Vec<Row>]) -> Option<Vec<f64>> {
    let quantity = Quantity::of((&column.name, None));
    let names_it = |word: &&str| {
        let (name, bracket) = split_header(word);
        [Some(&name), bracket.as_ref()].contains(&Some(&column.name))
            || (quantity.is_some() && Quantity::of_header(word) == quantity)
    };
    let mut lines = others.iter().filter(|table| table.len() <= MOST_LINES).flat_map(|table| lines(table));
    let (words, levels) = lines.find(|(words, numbers)| numbers.len() > 1 && words.iter().any(names_it))?;
    let count = levels.len() as i32;
    let codings: [Vec<i32>; 2] =
        [(1..=count).collect(), (-count / 2..=count / 2).filter(|&it| it != 0 || count % 2 == 1).collect()];
    let place = |codes: &[i32], cell: &Cell| codes.iter().position(|&code| cell.value == Value::Number(code.into()));
    let is_real = |cell: &Cell| levels.iter().any(|&level| cell.value == Value::Number(level));
    let filled = || column.cells.iter().filter(|cell| cell.value != Value::Missing);
    let codes = codings.iter().find(|codes| filled().all(|cell| place(codes, cell).is_some()))?;
    if filled().all(is_real) {
        return None;
    }
    for cell in &mut column.cells {
        *cell = Cell::number(place(codes, cell).map(|at| levels[at]));
    }
    let unit = |word: &&str| {
        split_header(word).1.or(Some(unbracketed(word).unwrap_or(word).into()).filter(|_| !names_it(word)))
    };
    let stated = words.iter().filter_map(unit).find(|unit| unit.chars().count() > 1 && Unit::parse(unit).is_some());
    column.unit = column.unit.take().or(stated);
    Some(levels)
}
