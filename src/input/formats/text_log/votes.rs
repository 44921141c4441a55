//! A few lines of a text log vote on its separator and on what each column holds.

use super::dress::is_dressed;
use super::lines::{Line, fields_of, lines_from, required};
use crate::input::header::uncommented;
use crate::input::text::dialect::{Field, Separator, unexplained};
use crate::input::text::number::plain;
use crate::input::time::column::FieldType;

/// A campaign may have thousands of short logs, so few lines vote.
pub(super) const VOTERS: usize = 8;

/// Lines at even distances from `body` to the end, or all of them if they are few.
pub(super) fn voters(head: &[u8], body: usize) -> Vec<Line<'_>> {
    let is_voter = |line: &Line| uncommented(line.text).is_none() && line.text.iter().any(u8::is_ascii_digit);
    let span = head.len() - body;
    if span < 256 * VOTERS {
        return lines_from(head, body).filter(is_voter).collect();
    }
    let line_around = |at: usize| memchr::memrchr(b'\n', &head[body..at]).map_or(body, |end| body + end + 1);
    let spread = (1..=VOTERS).map(|share| line_around(body + span * share / (VOTERS + 1) + span / (2 * VOTERS)));
    let mut voters: Vec<Line> = spread.filter_map(|at| lines_from(head, at).find(is_voter)).collect();
    voters.dedup_by_key(|line| line.at);
    voters
}

/// The separator that leaves least of the lines unexplained.
pub(super) fn vote_on_separator(voters: &[Line]) -> Separator {
    let mut best = (usize::MAX, Separator::SEMICOLON);
    let of_field = |field: Field| Some(unexplained(field)).filter(|&left| left > 0 && !is_dressed(field)).unwrap_or(0);
    let left = |separator| voters.iter().flat_map(|line| fields_of(line.text, separator)).map(of_field).sum::<usize>();
    for separator in Separator::USUAL {
        let holders = voters.iter().filter(|line| line.text.trim_ascii().contains(&separator.0)).count();
        if best.0 == 0 || holders * 3 < voters.len() {
            continue;
        }
        let left = left(separator);
        // Labels and settings hold spaces, so spaces must explain clearly more than a visible separator does.
        let left = if separator == Separator::SPACE { left + left / 4 } else { left };
        if left < best.0 {
            best = (left, separator);
        }
    }
    best.1
}

/// Whether lines such as `12,5` are one column with a decimal comma, and not two of whole numbers;
/// `None` if nothing tells. Only a fraction starts with a zero, and only a whole number of free
/// length ends with one.
pub(super) fn vote_on_pairs<'a>(lines: impl Iterator<Item = Line<'a>>) -> Option<bool> {
    let (mut lengths, mut last_zero) = ((usize::MAX, 0), false);
    for line in
        lines.filter(|line| line.text.first().is_some_and(|first| first.is_ascii_digit() || *first == b'-')).take(1000)
    {
        let text = line.text.trim_ascii();
        let Some(comma) = plain(text, b',').map(|_| memchr::memchr(b',', text)) else { return Some(false) };
        let Some(fraction) = comma.map(|comma| &text[comma + 1..]) else { continue };
        if let [b'0', b'0'..=b'9', ..] = fraction {
            return Some(true);
        }
        lengths = (lengths.0.min(fraction.len()), lengths.1.max(fraction.len()));
        last_zero |= fraction.len() > 1 && fraction.ends_with(b"0");
    }
    (last_zero && lengths.0 < lengths.1).then_some(false)
}

/// What each column holds, among the rows of the width that has most values. Other rows are removed.
pub(super) fn vote_on_types(rows: &mut Vec<(usize, Vec<Field>)>) -> Option<Vec<FieldType>> {
    let types: Vec<Vec<FieldType>> =
        rows.iter().map(|(_, fields)| fields.iter().map(|field| FieldType::of(field)).collect()).collect();
    let count = |row: &[FieldType], held| row.iter().filter(|&&found| found == held).count();
    // A line such as `Rate: 1000` has less say than a bare number.
    let any_bare = types.iter().filter(|row| row.contains(&FieldType::Number)).count() * 4 > types.len();
    let values = |row: &[FieldType]| match row {
        [FieldType::Dressed, ..] if any_bare && !row.contains(&FieldType::Number) => 0,
        _ => row.iter().filter(|held| held.is_value()).count(),
    };
    // Settings start with their key, and a table of channels is mostly text.
    type Test<'a> = &'a dyn Fn(&[FieldType]) -> bool;
    let tests: [Test; 3] = [
        &|row| values(row) >= count(row, FieldType::Text).max(1) && row[0] != FieldType::Text,
        &|row| values(row) >= count(row, FieldType::Text).max(1),
        &|row| values(row) > 0,
    ];
    let test = tests
        .into_iter()
        .find(|test| types.iter().filter(|row| test(row)).count() * 8 > types.len())
        .unwrap_or(tests[2]);
    let weight =
        |width: usize| types.iter().filter(|row| row.len() == width && test(row)).map(|row| values(row)).sum::<usize>();
    let width = types.iter().filter(|row| test(row)).map(Vec::len).max_by_key(|&width| (weight(width), width))?;
    let mut voted = types.iter().map(|row| row.len() == width && test(row));
    rows.retain(|_| voted.next().unwrap_or(false));
    let column = |at: usize| {
        let votes = |held| types.iter().filter(|row| row.len() == width && test(row) && row[at] == held).count();
        let seen = [FieldType::Text, FieldType::Date, FieldType::Clock, FieldType::Dressed, FieldType::Number]
            .into_iter()
            .filter(|&held| votes(held) > 0);
        seen.max_by_key(|&held| votes(held)).unwrap_or(FieldType::Empty)
    };
    Some((0..width).map(column).collect::<Vec<_>>()).filter(|types| required(types) > 0)
}
