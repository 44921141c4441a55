//! Repeats side by side: columns such as `F1`, `F2` and `F3`, which are readings of one run.

use std::borrow::Cow;

use super::row::names_condition;
use super::spelt::repeat_number;
use super::warning::TableWarning;
use super::{Cell, Column, Table, Value};
use crate::{Error, Result, Warning, words};

/// Columns that differ by more than this factor in the typical run are different things, such as three components.
const ALIKE: f64 = 1.5;

/// What a column is one reading of, if its name says so: `F` for `F_2`, `F trial 2` and `F (2)`.
fn stems(column: &Column) -> Vec<&str> {
    let name = column.name.as_str();
    let is_break = |at: usize| {
        let (stem, label) = name.split_at(at);
        let is_inside = |kind: fn(char) -> bool| stem.ends_with(kind) && label.starts_with(kind);
        let is_fraction = label.starts_with(['.', ',']) && stem.ends_with(char::is_numeric);
        stem.ends_with(char::is_alphanumeric)
            && !is_inside(char::is_alphabetic)
            && !is_inside(char::is_numeric)
            && !is_fraction
    };
    let numbered = name.char_indices().filter(|&(at, _)| is_break(at) && repeat_number(&name[at..]).is_some());
    let leading = name.rmatch_indices(' ').filter(|(at, _)| repeat_number(&name[..*at]).is_some());
    let under = column.under.as_deref().filter(|under| {
        repeat_number(name).is_some() || name.strip_prefix(under).is_some_and(|it| repeat_number(it).is_some())
    });
    let bracketed = column.unit.as_deref().and_then(repeat_number).map(|_| name);
    numbered
        .map(|(at, _)| &name[..at])
        .chain(leading.map(|(at, _)| &name[at + 1..]))
        .chain(under)
        .chain(bracketed)
        .collect()
}

/// The typical ratio of one column to another, as a factor above 1; `None` if they share no run or no sign.
fn ratio(a: &[Cell], b: &[Cell]) -> Option<f64> {
    let pair = |(a, b): (&Cell, &Cell)| match (a.value, b.value) {
        (Value::Number(a), Value::Number(b)) if a != 0.0 && b != 0.0 => Some(a / b),
        _ => None,
    };
    let mut ratios: Vec<f64> = a.iter().zip(b).filter_map(pair).collect();
    ratios.sort_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).filter(|middle| **middle > 0.0).map(|middle| middle.max(1.0 / middle))
}

/// Numbers the columns under a heading that names only the first of them. `is_merged` says that it spans the next.
pub(super) fn number_unnamed(columns: &mut [Column], is_named: &[bool], is_merged: impl Fn(usize) -> bool) {
    for first in (0..columns.len()).filter(|&at| is_named[at]) {
        let is_more = |&at: &usize| {
            !is_named[at]
                && ratio(&columns[at].cells, &columns[first].cells).is_some_and(|it| it < ALIKE || is_merged(first))
        };
        let more = (first + 1..columns.len()).take_while(is_more).count();
        // One such column is as likely a value computed from the first.
        if more > usize::from(!is_merged(first)) && !names_condition(&columns[first].header) {
            let (name, unit) = (columns[first].name.clone(), columns[first].unit.clone());
            for (column, number) in columns[first..=first + more].iter_mut().zip(1..) {
                (column.name, column.unit) = (format!("{name} {number}"), unit.clone());
                column.header = words::header(&column.name, unit.as_deref());
            }
        }
    }
}

impl Table {
    /// Each name that two or more columns are readings of, with its unit.
    pub(crate) fn repeated(&self) -> Vec<(&str, Option<&str>)> {
        let mut counts = indexmap::IndexMap::<&str, (usize, Option<&str>)>::new();
        for column in &self.columns {
            let own: indexmap::IndexSet<&str> = stems(column).into_iter().collect();
            own.into_iter().for_each(|stem| counts.entry(stem).or_insert((0, column.unit.as_deref())).0 += 1);
        }
        counts.into_iter().filter(|(_, (count, _))| *count > 1).map(|(stem, (_, unit))| (stem, unit)).collect()
    }

    /// The table with a column `name`, if that is only the name of repeats side by side, holding the mean of each
    /// run's readings. A geometric mean gives a fit on logarithms the law that all the readings would.
    pub(crate) fn with_mean_of(&self, name: &str, geometric: bool) -> Result<Cow<'_, Self>> {
        let name = name.trim();
        let having =
            |is: &dyn Fn(&Column) -> bool| Vec::from_iter((0..self.columns.len()).filter(|&at| is(&self.columns[at])));
        let exact = having(&|column| column.name == name || column.header == name);
        let mut repeats = having(&|column| stems(column).contains(&name));
        if repeats.is_empty() && exact.is_empty() && matches!(self.find(name), Ok(None)) {
            repeats = having(&|column| stems(column).iter().any(|stem| stem.to_lowercase() == name.to_lowercase()));
        }
        let named = |columns: &[usize]| Vec::from_iter(columns.iter().map(|&at| self.columns[at].header.clone()));
        let differs = |columns: &[usize]| {
            let unit = |at: usize| self.columns[at].unit.as_deref().filter(|unit| repeat_number(unit).is_none());
            let apart =
                |a: usize, b: usize| ratio(&self.columns[a].cells, &self.columns[b].cells).is_some_and(|it| it > ALIKE);
            columns
                .windows(2)
                .any(|pair| apart(pair[0], pair[1]) || unit(pair[0]).zip(unit(pair[1])).is_some_and(|(a, b)| a != b))
        };
        match exact[..] {
            // `F, F.1, F.2` are repeats as pandas names them, but in `F1, F2, F3, F` the last is their mean.
            [own]
                if repeats.first().is_some_and(|&next| next == own + 1)
                    && !differs(&[&[own], &repeats[..]].concat()) =>
            {
                let mut table = self.clone();
                table
                    .warnings
                    .push(self.warning(TableWarning::RepeatsUnused { name: name.into(), columns: named(&repeats) }));
                return Ok(Cow::Owned(table));
            }
            [_, _, ..] if exact.windows(2).all(|pair| pair[0] + 1 == pair[1]) && !differs(&exact) => repeats = exact,
            [] if repeats.len() > 1 && differs(&repeats) => {
                let cause = format!(
                    "{} differ too much, in size or in unit, to be repeats of `{name}`",
                    words::list(named(&repeats))
                );
                return Err(Error::new(cause, "Name one of them, or add a column of their mean.").in_file(&self.file));
            }
            [] if repeats.len() > 1 => {}
            _ => return Ok(Cow::Borrowed(self)),
        }
        let (mut cells, mut readings) = (Vec::new(), 0);
        for row in 0..self.rows() {
            let values: Result<Vec<f64>> = repeats.iter().filter_map(|&at| self.number(row, at).transpose()).collect();
            // Passed on, a bound would stand for the mean.
            if repeats.iter().any(|&at| self.lower_bound(row, at).is_some()) {
                values.as_ref().map_err(Error::clone)?;
            }
            // A cell that is no number is an error only if its run is used.
            let unsound = || {
                repeats.iter().find(|&&at| self.number(row, at).is_err()).map(|&at| self.columns[at].cells[row].clone())
            };
            readings += values.as_ref().map_or(0, Vec::len);
            cells.push(unsound().unwrap_or_else(|| Cell::number(mean(&values.unwrap_or_default(), geometric))));
        }
        let unit =
            repeats.iter().find_map(|&at| self.columns[at].unit.clone()).filter(|unit| repeat_number(unit).is_none());
        let mut table = self.clone();
        table.warnings.push(self.warning(TableWarning::Repeats {
            name: name.into(),
            columns: named(&repeats),
            readings,
            geometric,
        }));
        repeats.iter().rev().for_each(|&at| drop(table.columns.remove(at)));
        table.columns.push(Column { unit, ..Column::new(name, cells) });
        Ok(Cow::Owned(table))
    }

    pub(super) fn warning(&self, warning: TableWarning) -> Warning {
        Warning::new(warning).in_file(&self.file)
    }
}

/// Readings of both signs, or a zero, have no geometric mean, and give a zero that the fit refuses.
fn mean(values: &[f64], geometric: bool) -> Option<f64> {
    let (sign, count) = (values.first()?.signum(), values.len() as f64);
    Some(match geometric {
        _ if values.iter().all(|value| *value == values[0]) => values[0],
        true if values.iter().any(|value| value * sign <= 0.0) => 0.0,
        true => sign * (values.iter().map(|value| value.abs().ln()).sum::<f64>() / count).exp(),
        false => values.iter().sum::<f64>() / count,
    })
}
