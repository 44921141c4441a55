//! Which of a dynamometer's channels are the model's x, y and z.

use std::fmt;

use super::FORCES;
use crate::units::{Dimension, Unit};
use crate::{Error, Result, Table, words};

pub(super) const LETTERS: [&str; 3] = ["x", "y", "z"];

/// A column of forces.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Channel {
    name: String,
    column: usize,
    /// The factor to newtons, which is negative if the axis is flipped.
    scale: f64,
}

/// x, y, and z if it was measured.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Axes(pub(super) Vec<Channel>);

impl Channel {
    /// `conditions` are the columns that describe the cut, of which the feed `fz` could pass for `Fz`.
    fn find(table: &Table, name: &str, conditions: &[usize]) -> Result<Option<Self>> {
        let Some(column) = table.find(name)?.filter(|it| !conditions.contains(it)) else { return Ok(None) };
        let (name, unit) = (table.columns[column].name.clone(), table.columns[column].unit.as_deref());
        let force = Unit::parse(unit.unwrap_or("N")).filter(|unit| unit.dimension == Dimension::Force);
        let scale = force.map(|unit| unit.scale).ok_or_else(|| {
            let cause = format!("`{name}` is in {}, which is no unit of force", unit.unwrap_or_default());
            Error::new(cause, "Give it in newtons; for a log, with ⟨scale⟩ and ⟨unit⟩.")
        })?;
        Ok(Some(Self { name, column, scale }))
    }

    fn flipped(&self) -> Self {
        Self { scale: -self.scale, ..self.clone() }
    }
}

impl Axes {
    /// From assignments such as `x=-Fy`.
    pub(super) fn stated(table: &Table, stated: &[String], conditions: &[usize]) -> Result<Self> {
        let remedy =
            "Name the force along the feed, across it, and if measured along the tool: ⟨axes=x=Fy,y=-Fx,z=Fz⟩.";
        let mut channels = [None, None, None];
        for assignment in stated.iter().flat_map(|list| list.split(',')) {
            let parts = assignment.split_once('=').and_then(|(letter, name)| {
                Some((LETTERS.iter().position(|it| it.eq_ignore_ascii_case(letter.trim()))?, name.trim()))
            });
            let (axis, signed) = parts.filter(|(axis, _)| channels[*axis].is_none()).ok_or_else(|| {
                Error::usage(format!("`{assignment}` names no axis, or one that is named already"), remedy)
            })?;
            let name = signed.trim_start_matches(['-', '−', '+']).trim();
            let channel = Channel::find(table, name, conditions)?.ok_or_else(|| {
                Error::new(
                    format!("there is no column of forces `{name}`"),
                    words::suggest(name, "columns", &table.names()),
                )
            })?;
            if channels.iter().flatten().any(|it: &Channel| it.column == channel.column) {
                return Err(Error::usage(format!("`{name}` is given for two axes"), remedy));
            }
            channels[axis] = Some(if signed.starts_with(['-', '−']) { channel.flipped() } else { channel });
        }
        match channels {
            [Some(x), Some(y), z] => Ok(Self([x, y].into_iter().chain(z).collect())),
            _ => Err(Error::usage("the axes need both x and y", remedy)),
        }
    }

    /// The columns `Fx`, `Fy` and `Fz` as they stand, if the table has the first two.
    pub(super) fn as_named(table: &Table, conditions: &[usize]) -> Option<Self> {
        let found = FORCES.iter().map_while(|name| Channel::find(table, name, conditions).ok()?);
        Some(Self(found.collect())).filter(|axes| axes.0.len() > 1)
    }

    /// The eight ways to lay the same two channels in the plane of the cut.
    pub(super) fn arrangements(&self) -> Vec<Self> {
        let both = |channel: &Channel| [channel.clone(), channel.flipped()];
        let laid =
            |x: usize| both(&self.0[x]).into_iter().flat_map(move |it| both(&self.0[1 - x]).map(|y| [it.clone(), y]));
        laid(0).chain(laid(1)).map(|plane| Self([&plane[..], &self.0[2..]].concat())).collect()
    }

    /// A row's forces in the model's axes, in newtons; `None` if one is missing.
    pub(super) fn forces(&self, table: &Table, row: usize) -> Result<Option<Vec<f64>>> {
        let force = |it: &Channel| {
            let is_own = table.columns[it.column].carried.binary_search(&row).is_err();
            Ok(table.number(row, it.column)?.filter(|_| is_own).map(|value| value * it.scale))
        };
        self.0.iter().map(force).collect()
    }

    /// Each letter, and its column with any sign.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (String, String)> {
        let signed = |it: &Channel| format!("{}{}", if it.scale < 0.0 { "-" } else { "" }, it.name);
        LETTERS.into_iter().map(String::from).zip(self.0.iter().map(signed))
    }
}

impl fmt::Display for Axes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.pairs().map(|(letter, name)| format!("{letter}={name}"))).join(","))
    }
}
