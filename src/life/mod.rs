//! Wear curves to tool lives.
//!
//! A life is where the straight line between two readings first reaches the limit. A curve that never does gives a
//! lower bound: it is neither extrapolated nor dropped, since either would bias the law.

mod options;
mod sheet;
mod warning;

use indexmap::IndexMap;
use serde::Serialize;

pub use options::LifeOptions;

use crate::input::table::labels::label_key;
use crate::{Error, Result, Table, Warning};
use options::Columns;
use warning::LifeWarning;

/// The lives of tools, from their wear curves.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Lives {
    /// In the table's order.
    pub tools: Vec<ToolLife>,
    /// The wear at which a life ends.
    pub limit: f64,
    /// The unit of the lives, if that is known.
    pub time_unit: Option<String>,
    /// The unit of the wear and its limit, if that is known.
    pub wear_unit: Option<String>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    /// The names of the columns of time and of wear.
    #[serde(skip)]
    pub(crate) axes: [String; 2],
    /// A row for each tool. Its first `keys` columns name the tool, and its last is the life.
    #[serde(skip)]
    pub(crate) sheet: Table,
    #[serde(skip)]
    keys: usize,
}

/// One tool's life.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ToolLife {
    /// As the table names it.
    pub tool: String,
    /// When the wear first reached the limit, or else the time of the last reading.
    pub life: f64,
    /// The wear never reached the limit, so the life is a lower bound.
    pub censored: bool,
    /// Each time and its wear, in order of time.
    pub readings: Vec<(f64, f64)>,
}

/// One tool's rows of the table, and the readings in them.
#[derive(Default)]
struct Curve {
    name: String,
    rows: Vec<usize>,
    readings: Vec<(f64, f64)>,
}

impl Curve {
    /// Sorts the readings, and makes one of those at the same time, as of several teeth. Says whether any were.
    fn settle(&mut self) -> bool {
        self.readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mean = |same: &[(f64, f64)]| (same[0].0, same.iter().map(|it| it.1).sum::<f64>() / same.len() as f64);
        let means = Vec::from_iter(self.readings.chunk_by(|a, b| a.0 == b.0).map(mean));
        std::mem::replace(&mut self.readings, means).len() > self.readings.len()
    }

    /// The place of the first reading at or past the limit.
    fn crossing(&self, limit: f64) -> Option<usize> {
        self.readings.iter().position(|(_, wear)| *wear >= limit)
    }

    /// `None` with no reading, or if the tool was worn out from the start.
    fn life(&self, limit: f64) -> Option<ToolLife> {
        let life = match self.crossing(limit) {
            Some(at) => {
                // A new tool has no wear.
                let (before, after) = (at.checked_sub(1).map_or((0.0, 0.0), |at| self.readings[at]), self.readings[at]);
                after.0 - (after.0 - before.0) * (after.1 - limit) / (after.1 - before.1)
            }
            None => self.readings.last()?.0,
        };
        let (tool, censored) = (self.name.clone(), self.crossing(limit).is_none());
        (life > 0.0 || censored).then(|| ToolLife { tool, life, censored, readings: self.readings.clone() })
    }
}

/// Each tool's curve, and the rows that give no reading.
fn curves(table: &Table, rows: &[usize], columns: &Columns) -> Result<(Vec<Curve>, Vec<usize>)> {
    let (mut curves, mut dropped) = (IndexMap::<Vec<String>, Curve>::new(), Vec::new());
    for &row in rows {
        let Some(labels) = columns.tool.iter().map(|&at| table.label(row, at)).collect::<Option<Vec<_>>>() else {
            dropped.push(row);
            continue;
        };
        let curve = curves.entry(labels.iter().map(|label| label_key(label)).collect()).or_insert_with(|| Curve {
            name: if labels.is_empty() { "1".into() } else { labels.join(" ") },
            ..Curve::default()
        });
        curve.rows.push(row);
        // A blank that was read as "as above" is no reading.
        let read = |at: usize| {
            table.number(row, at).map(|it| it.filter(|_| table.columns[at].carried.binary_search(&row).is_err()))
        };
        let Some((time, wear)) = read(columns.time)?.zip(read(columns.wear)?) else {
            dropped.push(row);
            continue;
        };
        if let Some(at) = [(time, columns.time), (wear, columns.wear)].iter().find(|it| it.0 < 0.0).map(|it| it.1) {
            return Err(table.at(row, at, Error::new("the value is negative", "Correct it, or empty the cell.")));
        }
        curve.readings.push((time, wear));
    }
    Ok((curves.into_values().collect(), dropped))
}

/// Finds each tool's life in a table with a row for each reading of wear.
pub fn life(table: &Table, options: &LifeOptions) -> Result<Lives> {
    let columns = options.columns(table)?;
    let [time, wear] = [columns.time, columns.wear].map(|at| &table.columns[at]);
    let (limit, assumed) = options.limit(wear)?;
    let (mut curves, dropped) = curves(table, &table.select(None, &options.conditions)?, &columns)?;
    let is_one_curve = |curve: &Curve| curve.readings.is_sorted_by(|a, b| a.0 < b.0);
    if columns.tool.is_empty() && !curves.iter().all(is_one_curve) {
        let cause =
            format!("`{}` does not rise from row to row, so these are the readings of several tools", time.name);
        return Err(Error::new(cause, "Name the column that tells them apart with ⟨tool⟩.").in_file(&table.file));
    }
    let mut repeated = Vec::new();
    for curve in &mut curves {
        if !curve.settle() {
            continue;
        }
        if let Some(name) = sheet::changing(table, &curve.rows).first() {
            let cause = format!("`{}` has several readings at one time, and at different `{name}`", curve.name);
            let error = Error::new(cause, format!("If these are different tests, add `{name}` to ⟨tool⟩."));
            return Err(error.in_file(&table.file).at_line(table.lines[curve.rows[0]]));
        }
        repeated.push(curve.name.clone());
    }
    let named =
        |is: &dyn Fn(&Curve) -> bool| Vec::from_iter(curves.iter().filter(|it| is(it)).map(|it| it.name.clone()));
    let falls_back = |it: &Curve| it.crossing(limit).is_some_and(|at| it.readings[at..].iter().any(|it| it.1 < limit));
    let is_early = |it: &Curve| it.crossing(limit).is_some_and(|at| at == 0 || it.readings[at - 1].0 == 0.0);
    let concerns = [
        LifeWarning::NoLife { tools: named(&|it| it.life(limit).is_none()) },
        LifeWarning::Repeated { tools: repeated },
        LifeWarning::Early { tools: named(&|it| is_early(it) && it.life(limit).is_some()) },
        LifeWarning::FallsBack { tools: named(&falls_back) },
        LifeWarning::Changing { tools: named(&|it| !sheet::changing(table, &it.rows).is_empty()) },
    ];
    let given = Vec::from_iter(columns.tool.iter().map(|&at| table.columns[at].name.as_str()));
    let mut warnings = table.warnings_given(&given);
    let unread =
        (!dropped.is_empty()).then(|| LifeWarning::Unread { rows: dropped.iter().map(|row| row + 1).collect() });
    let concerns = assumed.into_iter().chain(unread).chain(concerns.into_iter().filter(|it| !it.tools().is_empty()));
    warnings.extend(concerns.map(|it| Warning::new(it).in_file(&table.file)));

    let (rows, tools): (Vec<&[usize]>, Vec<ToolLife>) =
        curves.iter().filter_map(|curve| Some((&curve.rows[..], curve.life(limit)?))).unzip();
    if tools.is_empty() {
        let remedy = "Check the columns, and that ⟨limit⟩ is in the unit of the wear.";
        return Err(Error::new("no tool has a reading that gives a life", remedy).in_file(&table.file));
    }
    Ok(Lives {
        sheet: sheet::of(table, &columns, &rows, &tools),
        keys: columns.tool.len(),
        tools,
        limit,
        time_unit: options::unit(time),
        wear_unit: options::unit(wear),
        axes: [time.name.clone(), wear.name.clone()],
        warnings,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn straight_wear_gives_its_own_life_in_any_order(
            times in prop::collection::vec(0.1..100.0_f64, 1..12),
            rate in 0.001..0.1_f64,
        ) {
            let mut curve = Curve { readings: times.iter().map(|&time| (time, rate * time)).collect(), ..Curve::default() };
            curve.settle();
            let (found, last) = (curve.life(0.3).unwrap(), times.iter().copied().fold(0.0, f64::max));
            prop_assert_eq!(found.censored, rate * last < 0.3);
            prop_assert!((found.life - last.min(0.3 / rate)).abs() < 1e-9);
        }
    }
}
