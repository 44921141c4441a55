//! A table in parts: a header that comes again, and the titles that say how the parts differ.

use std::collections::HashSet;

use super::headings::stated_unit;
use super::row::{Row, names_condition};
use super::{Cell, Column, spelt};
use crate::input::parse_number;
use crate::units::{Unit, split_header};
use crate::{Error, Result, words};

/// A part's own title is among the few lines above it.
const TITLE_LINES: usize = 4;

pub(super) struct Parts {
    /// For each part, the lines above it, the nearest first.
    titles: Vec<Vec<String>>,
    /// Whether a header comes again after an empty line or beside the first, as it does not in files that were joined.
    set_apart: bool,
    has_headers: bool,
}

/// Gives a title its own row, where it stands in the corner of each part's header, above the runs' numbers or labels.
pub(super) fn lift_corners(rows: &mut Vec<Row>) {
    let is_header = |at: usize| {
        let (row, below) = (&rows[at], &rows[at + 1]);
        let is_corner = || !names_condition(row.cell(0)) && split_header(row.cell(0)).1.is_none() && !row.commented;
        let is_first = below
            .number(0)
            .is_none_or(|number| number == 1.0 || at > 0 && rows[at - 1].number(0) == Some(number - 1.0));
        row.filled() > 2 && row.numbers() == 0 && below.numbers() > 1 && is_first && is_corner()
    };
    let headers: Vec<usize> =
        (0..rows.len().saturating_sub(1)).filter(|&at| rows[at].number(1).is_none() && is_header(at)).collect();
    let is_alike = |pair: &[usize]| rows[pair[0]].used()[1..] == rows[pair[1]].used()[1..];
    if headers.windows(2).all(is_alike) && headers.windows(2).any(|pair| !rows[pair[0]].repeats(&rows[pair[1]])) {
        let lift = |(at, mut row): (usize, Row)| {
            let title = headers.binary_search(&at).is_ok().then(|| std::mem::take(&mut row.cells[0]));
            title
                .filter(|it| !it.is_empty())
                .map(|title| Row { line: row.line - 1, cells: vec![title], ..Row::default() })
                .into_iter()
                .chain([row])
        };
        *rows = std::mem::take(rows).into_iter().enumerate().flat_map(lift).collect();
    }
}

/// Takes the repeated headers and their titles out of `body`, and gives each row the number of its part.
pub(super) fn divide(body: &mut Vec<Row>, above: &[Row], header: &[Row]) -> Parts {
    let widest = body.iter().map(Row::filled).max().unwrap_or(0);
    let title = |row: &Row| row.text().trim_matches(['#', '*', ':', ' ']).to_string();
    let first = above.iter().rev().take(TITLE_LINES).map(title).collect();
    let mut parts = Parts { titles: vec![first], set_apart: false, has_headers: false };
    let is_lone = |row: &Row| row.filled() == 1 && widest > 1 && !row.commented && !row.is_data(widest);
    // A lone label further down is a run that was never cut, unless the table opens with one too.
    let opens_with_title = body.first().is_some_and(is_lone);
    let (mut kept, mut waiting) = (Vec::<Row>::with_capacity(body.len()), Vec::<Row>::new());
    let mut headed = false;
    for mut row in body.drain(..) {
        if header.iter().any(|own| own.repeats(&row)) {
            parts.set_apart |= !headed && kept.last().is_some_and(|last| last.line + 1 != row.line);
            headed = true;
        } else if !row.is_data(widest) && !headed {
            waiting.push(row);
        } else {
            let is_title = |title: &Row| {
                is_lone(title) && (opens_with_title || title.columns().all(|at| row.number(at).is_some()))
            };
            let lines = || waiting.iter().rev().take(TITLE_LINES).map(title).collect();
            if headed || waiting.last().is_some_and(is_title) {
                let lines: Vec<String> = lines();
                match kept.is_empty() {
                    true => parts.titles[0] = lines,
                    false => parts.titles.push(lines),
                }
            }
            // Further up may be runs of words alone.
            let titles = match headed {
                true => waiting.iter().rev().take_while(|it| it.filled() < widest || it.commented).count(),
                false => usize::from(opens_with_title && waiting.last().is_some_and(is_title)),
            };
            waiting.truncate(waiting.len() - titles);
            parts.has_headers |= headed;
            row.part = parts.titles.len() - 1;
            waiting.iter_mut().for_each(|it| it.part = row.part);
            kept.append(&mut waiting);
            kept.push(row);
            headed = false;
        }
    }
    waiting.iter_mut().for_each(|it| it.part = parts.titles.len() - 1);
    kept.append(&mut waiting);
    *body = kept;
    parts.has_headers |= opens_with_title;
    parts
}

impl Parts {
    /// Refuses parts whose titles state different units, since their numbers cannot share a column.
    pub(super) fn check_units(&self) -> Result<()> {
        let stated = self
            .titles
            .iter()
            .map(|lines| lines.iter().filter_map(|line| Some((Unit::parse(&stated_unit(line)?)?, line))));
        let mut first = Vec::<(Unit, &String)>::new();
        for own in stated.map(Vec::from_iter) {
            for (unit, title) in &own {
                if let Some((_, other)) = first.iter().find(|(it, _)| it.dimension == unit.dimension && it != unit) {
                    let cause = format!("the tables under `{other}` and `{title}` are in different units");
                    return Err(Error::new(cause, "Give them one unit, or a file each."));
                }
            }
            if first.is_empty() {
                first = own;
            }
        }
        Ok(())
    }

    /// The nearest titles that tell the parts apart.
    pub(super) fn titles(&self) -> Option<Vec<String>> {
        let at_depth = |depth: usize| {
            let own: Vec<Option<&String>> = self.titles.iter().map(|lines| lines.get(depth)).collect();
            let is_enough = self.has_headers || own.iter().all(Option::is_some);
            (is_enough && HashSet::<_>::from_iter(&own).len() > 1).then_some(own)
        };
        let own = (0..TITLE_LINES).find_map(at_depth).or(self.set_apart.then(|| vec![None; self.titles.len()]))?;
        let named = own.into_iter().zip(1..).map(|(title, at)| title.cloned().unwrap_or_else(|| format!("part {at}")));
        (self.titles.len() > 1).then(|| named.collect())
    }
}

/// A column of each row's title, and one for each condition that every title states, as `Dry, v = 80 m/min` does.
pub(super) fn columns(titles: &[String], parts: &[usize], taken: &[Column]) -> Vec<Column> {
    let is_free = |name: &str| taken.iter().all(|column| !column.name.eq_ignore_ascii_case(name));
    let name = ["table", "title", "table title"].into_iter().find(|name| is_free(name)).unwrap_or("part title");
    let mut columns = vec![Column::new(name, parts.iter().map(|&part| Cell::text(&titles[part])).collect())];
    let stated: Vec<_> = titles.iter().map(|title| conditions(title)).collect();
    for (header, _) in stated.first().into_iter().flatten() {
        let value = |own: &Vec<(String, f64)>| own.iter().find(|(other, _)| other == header).map(|it| it.1);
        let Some(values) = stated.iter().map(value).collect::<Option<Vec<f64>>>() else { continue };
        let column = Column::new(header, parts.iter().map(|&part| Cell::number(Some(values[part]))).collect());
        if taken.iter().chain(&columns).all(|other| other.name != column.name) {
            columns.push(column);
        }
    }
    columns
}

/// Each `name = number unit` of a title, as a header and a value.
fn conditions(title: &str) -> Vec<(String, f64)> {
    let sides: Vec<Vec<&str>> = title.split('=').map(|side| side.split_whitespace().collect()).collect();
    let one = |pair: &[Vec<&str>]| {
        let name = pair[0].last()?.trim_start_matches('(');
        let word = |at: usize| pair[1].get(at).map(|word| word.trim_end_matches([',', ';', ')']));
        // The last word before another `=` is that one's name, and a number after this one is its broken-off fraction.
        let next = word(1).filter(|_| pair[1].len() > 2 || std::ptr::eq(&pair[1], &sides[sides.len() - 1]));
        if next.is_some_and(|it| it.starts_with(|letter: char| letter.is_ascii_digit()) && !it.contains('/')) {
            return None;
        }
        let joined = format!("{} {}", word(0)?, next.unwrap_or_default());
        let spelt = spelt::split(&joined).or(spelt::split(word(0)?));
        let (number, unit) = spelt.map_or((word(0)?, None), |it| (it.number, it.unit));
        Some((words::header(name, unit), parse_number(number)?))
    };
    sides.windows(2).filter_map(one).collect()
}
