//! Lives as a table of runs: each tool with the conditions that it was run at.

use std::collections::HashMap;

use super::options::{Columns, unit};
use super::warning::LifeWarning;
use super::{Lives, ToolLife};
use crate::input::table::labels::label_key;
use crate::input::table::{Cell, Column, Value};
use crate::units::Quantity;
use crate::{Error, Result, Table, Warning};

const LIFE: &str = "life";
/// A measured condition, such as a speed, may wander this much between the readings of one tool.
const SAME_CONDITION: f64 = 0.02;

fn is_cutting_condition(table: &Table, column: usize) -> bool {
    let Column { name, unit, .. } = &table.columns[column];
    matches!(Quantity::of((name, unit.as_deref())), Some(Quantity::CuttingSpeed | Quantity::Feed | Quantity::Depth))
}

/// The one value that a column has in these rows, if it has one. It may be typed only once.
fn steady(table: &Table, rows: &[usize], column: usize) -> Option<Cell> {
    let filled = Vec::from_iter(
        rows.iter().filter_map(|&row| Some((&table.columns[column].cells[row], table.label(row, column)?))),
    );
    let Some((first, label)) = filled.first() else { return Some(Cell::text("")) };
    if filled.iter().all(|(_, other)| label_key(other) == label_key(label)) {
        return Some((*first).clone());
    }
    let number = |(cell, _): &(&Cell, String)| if let Value::Number(number) = cell.value { Some(number) } else { None };
    let numbers =
        filled.iter().map(number).collect::<Option<Vec<f64>>>().filter(|_| is_cutting_condition(table, column))?;
    let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
    numbers.iter().all(|it| (it / mean - 1.0).abs() <= SAME_CONDITION).then(|| Cell::number(Some(mean)))
}

/// The names of the speed, feed and depth, where they change over these rows.
pub(super) fn changing<'a>(table: &'a Table, rows: &[usize]) -> Vec<&'a str> {
    let changes = |at: &usize| is_cutting_condition(table, *at) && steady(table, rows, *at).is_none();
    (0..table.columns.len()).filter(changes).map(|at| table.columns[at].name.as_str()).collect()
}

fn cell(tool: &ToolLife) -> Cell {
    if tool.censored { Cell::text(format!(">{}", tool.life)) } else { Cell::number(Some(tool.life)) }
}

/// The tool, every column that is steady over each tool's `rows`, and the life.
pub(super) fn of(table: &Table, columns: &Columns, rows: &[&[usize]], tools: &[ToolLife]) -> Table {
    let is_other = |at: &usize| {
        ![columns.time, columns.wear].contains(at)
            && !columns.tool.contains(at)
            && !table.columns[*at].name.eq_ignore_ascii_case(LIFE)
    };
    let kept = |at: usize| {
        let each =
            rows.iter().map(|rows| steady(table, rows, at).or(is_cutting_condition(table, at).then(|| Cell::text(""))));
        let Column { header, name, unit, .. } = &table.columns[at];
        Some(Column { name: name.clone(), unit: unit.clone(), ..Column::new(header, each.collect::<Option<_>>()?) })
    };
    let header = crate::words::header(LIFE, unit(&table.columns[columns.time]).as_deref());
    let all = columns.tool.iter().copied().chain((0..table.columns.len()).filter(is_other)).filter_map(kept);
    Table {
        left_out: Vec::new(),
        file: table.file.clone(),
        sha256: table.sha256.clone(),
        columns: all.chain([Column::new(&header, tools.iter().map(cell).collect())]).collect(),
        lines: rows.iter().map(|rows| table.lines[rows[0]]).collect(),
        warnings: Vec::new(),
    }
}

impl Lives {
    /// A row for each tool, as [`fit`](crate::fit) takes it: the columns that are steady over a tool's readings, and
    /// `life`, where a lower bound is written `>45`.
    pub fn table(&self) -> Table {
        self.sheet.clone()
    }

    /// Adds the lives, and the conditions that it lacks, to a run sheet whose rows name the same tools.
    pub(crate) fn join(&self, runs: &mut Table) -> Result<Option<Warning>> {
        let (keys, others) = self.sheet.columns.split_at(self.keys);
        if keys.is_empty() || runs.find(LIFE)?.is_some() {
            let cause =
                "to take lives from wear curves, the run sheet needs their column of tools, and no column `life`";
            return Err(
                Error::new(cause, "Name that column with `tool` in [life], and rename any `life`.").in_file(&runs.file)
            );
        }
        let key = |table: &Table, row: usize, columns: &[usize]| -> Option<Vec<String>> {
            columns.iter().map(|&at| Some(label_key(&table.label(row, at)?))).collect()
        };
        let (own, theirs) =
            (Vec::from_iter(0..self.keys), keys.iter().map(|it| runs.column(&it.name)).collect::<Result<Vec<_>>>()?);
        let tools =
            HashMap::<_, _>::from_iter((0..self.tools.len()).filter_map(|at| Some((key(&self.sheet, at, &own)?, at))));
        let (mut places, mut used) = (Vec::new(), vec![false; self.tools.len()]);
        for row in 0..runs.rows() {
            let place = key(runs, row, &theirs).and_then(|key| tools.get(&key).copied());
            if let Some(at) = place.filter(|&at| std::mem::replace(&mut used[at], true)) {
                let cause =
                    format!("`{}` has an earlier row too, so its one life would count twice", self.tools[at].tool);
                return Err(runs.at(row, theirs[0], Error::new(cause, "Give each tool one row.")));
            }
            places.push(place);
        }
        for column in others {
            if !runs.names().contains(&column.name.as_str()) {
                let cells = places.iter().map(|place| place.map_or(Cell::text(""), |at| column.cells[at].clone()));
                runs.columns.push(Column { cells: cells.collect(), ..column.clone() });
            }
        }
        let tools =
            Vec::from_iter(self.tools.iter().zip(used).filter(|(_, used)| !used).map(|(it, _)| it.tool.clone()));
        Ok((!tools.is_empty()).then(|| Warning::new(LifeWarning::NoRun { tools }).in_file(&runs.file)))
    }
}
