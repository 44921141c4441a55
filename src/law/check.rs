//! Holding a law against runs that it was not fitted to.

use serde::{Deserialize, Serialize};

use super::distribution::f_tail;
use super::evidence::{Test, error_percent};
use super::tested::extrapolation_warning;
use super::warning::LawWarning;
use super::{Law, Prediction, Response};
use crate::input::table::Values;
use crate::units::Recipe;
use crate::{Error, Result, Table, Warning};

/// Misses that chance gives this rarely mean that the law does not hold for these runs.
const RARE: f64 = 0.01;
/// A law that meets its own runs exactly still misses others by this much, in percent.
const ROUNDING_PERCENT: f64 = 1e-6;
/// A law with no margins is questioned past the larger of the errors that the papers state, in percent.
const PUBLISHED_ERROR: f64 = 10.0;

/// How a law meets runs that it was not fitted to.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Check {
    pub(crate) response: Response,
    /// The confidence of the intervals.
    pub level: f64,
    /// Those that have every value.
    pub runs: Vec<CheckedRun>,
    /// Over those runs. A stopped run counts only as far as it outlasts the law.
    pub errors: CheckErrors,
    /// How many runs lie outside the interval of the next cut.
    pub outside: Option<usize>,
    /// The predictive F test of all the runs that finished.
    pub(crate) test: Option<Test>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) law: Law,
}

/// One run, beside what the law says of it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CheckedRun {
    /// In the table, counted from 1 below the header.
    pub row: usize,
    pub(crate) line: u64,
    /// In the law's unit.
    pub measured: f64,
    /// The run was stopped early, and `measured` is a lower bound.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub censored: bool,
    /// 100·(predicted/measured − 1).
    pub error_percent: f64,
    /// Whether it lies in the interval of the next cut.
    pub inside: Option<bool>,
    /// What the law says.
    #[serde(flatten)]
    pub prediction: Prediction,
}

/// A law's errors, in percent of the measured values.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CheckErrors {
    /// The size of the worst.
    pub max_percent: f64,
    /// Their mean size.
    pub mean_percent: f64,
    /// The mean error with its sign: positive if the law reads high.
    pub bias_percent: f64,
}

/// Which runs to check a law against.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The measured column, if it is not named as the law's response is.
    pub response: Option<String>,
    /// Take only these rows, counted from 1 below the header: `1-5,8`.
    pub rows: Option<String>,
    /// Take only rows with these values, each `COLUMN=VALUE` or `COLUMN!=VALUE`.
    #[serde(rename = "where")]
    pub conditions: Vec<String>,
    /// The group, for a law that has groups. By default the table's own column of groups gives each row's.
    pub group: Option<String>,
    /// The confidence of the intervals, in place of the law's.
    pub level: Option<f64>,
}

impl Check {
    /// A row for each run: its conditions, the prediction, and what was measured.
    pub fn table(&self) -> Result<Table> {
        let numbers = |header: &str, of: fn(&CheckedRun) -> f64| {
            (header.to_string(), Values::from(Vec::from_iter(self.runs.iter().map(of))))
        };
        let mut columns = vec![numbers("row", |run| run.row as f64)];
        columns.extend(self.law.columns_of(&Vec::from_iter(self.runs.iter().map(|run| Some(&run.prediction)))));
        columns.extend([numbers("measured", |run| run.measured), numbers("error_percent", |run| run.error_percent)]);
        Table::new(columns)
    }
}

/// Holds a fitted or a published law against the runs of a table.
pub fn check(law: &Law, table: &Table, options: &CheckOptions) -> Result<Check> {
    let rows = &table.select(options.rows.as_deref(), &options.conditions)?;
    let (response, group, level) =
        (options.response.as_deref(), options.group.as_deref(), options.level.unwrap_or(law.level));
    let response = response.unwrap_or(&law.response.name);
    let table = &*table.with_mean_of(response, law.method != super::Method::Direct)?;
    let column = table.column(response)?;
    let wanted = (law.response.name.as_str(), law.response.unit.as_deref());
    let recipe = Recipe::converting(column, table.named()[column], wanted).ok_or_else(|| {
        let cause = format!("its unit cannot be converted to the law's {}", wanted.1.unwrap_or_default());
        Error::new(cause, "Name the measured column with ⟨response⟩.")
            .in_file(&table.file)
            .in_column(&table.columns[column].name)
    })?;
    let (mut runs, mut dropped) = (Vec::new(), Vec::new());
    for (&row, prediction) in rows.iter().zip(law.predict_rows(table, rows, group, level)?) {
        let found = table.number_or_bound(row, column)?;
        let censored = found.is_some_and(|(_, censored)| censored);
        let Some((prediction, measured)) = prediction.zip(recipe.apply(|_| Ok(found.map(|(number, _)| number)))?)
        else {
            dropped.push(row);
            continue;
        };
        let measured = if law.response.negative { measured.abs() } else { measured };
        if measured <= 0.0 {
            let error =
                Error::new("the measured value is not positive", "Correct it, or leave the row out with ⟨rows⟩.");
            return Err(table.at(row, column, error));
        }
        let ends = prediction.next_low.zip(prediction.next_high);
        let inside = ends.map(|(low, high)| (censored || low <= measured) && measured <= high);
        let error_percent = error_percent(prediction.value, measured).min(if censored { 0.0 } else { f64::INFINITY });
        runs.push(CheckedRun {
            row: row + 1,
            line: table.lines[row],
            measured,
            censored,
            error_percent,
            inside,
            prediction,
        });
    }
    if runs.is_empty() {
        return Err(Error::new("no row has every value that the law needs", "Fill in the table.").in_file(&table.file));
    }
    let mean = |of: fn(f64) -> f64| runs.iter().map(|run| of(run.error_percent)).sum::<f64>() / runs.len() as f64;
    let max_percent = runs.iter().map(|run| run.error_percent.abs()).fold(0.0, f64::max);
    let errors = CheckErrors { max_percent, mean_percent: mean(f64::abs), bias_percent: mean(|error| error) };
    let mut warnings = [table.warnings.clone(), law.caveats()].concat();
    warnings.extend(table.dropped_warning(&dropped));
    warnings.extend(extrapolation_warning(runs.iter().map(|run| (run.row, &run.prediction)), true));
    let blocks = law.blocks.as_ref().map(|blocks| table.find(&blocks.column)).transpose()?.flatten();
    let block = |run: &CheckedRun| table.label(run.row - 1, blocks?);
    let test = super::predictive::test(
        law,
        &Vec::from_iter(runs.iter().filter(|run| !run.censored).map(|run| (run, block(run)))),
    );
    warnings.extend(disagreement(law, &runs, test));
    let outside = law.covariance.as_ref().map(|_| runs.iter().filter(|run| run.inside == Some(false)).count());
    Ok(Check { response: law.response.clone(), level, runs, errors, outside, test, warnings, law: law.clone() })
}

fn disagreement(law: &Law, runs: &[CheckedRun], test: Option<Test>) -> Option<Warning> {
    let missed = |run: &&CheckedRun| run.inside.map_or(run.error_percent.abs() > PUBLISHED_ERROR, |inside| !inside);
    let rows: Vec<usize> = runs.iter().filter(missed).map(|run| run.row).collect();
    let (count, total) = (rows.len() as f64, runs.len() as f64);
    let disagrees = if law.covariance.is_none() {
        // The binomial chance of so many misses, if one run in twenty missed, through its tie with the F distribution.
        let chance = || f_tail(19.0 * count / (total - count + 1.0), 2.0 * (total - count + 1.0), 2.0 * count);
        count > 0.0 && (count == total || chance() < RARE)
    } else {
        // What the F test leaves out is judged run by run, each with an equal share of the risk.
        let alone = Vec::from_iter(runs.iter().filter(|run| run.censored || test.is_none()));
        let rare = if alone.is_empty() || test.is_none() { RARE } else { RARE / 2.0 };
        let is_beyond = |run: &&CheckedRun| {
            let Ok(predictor) = law.predictor(run.prediction.group.as_deref(), law.level) else { return false };
            let (values, tail) = (Vec::from_iter(run.prediction.at.values().copied()), rare / (2 * alone.len()) as f64);
            let end = |probability: f64| predictor.next_quantile(&values, probability);
            end(1.0 - tail) < Some(run.measured) || (!run.censored && end(tail) > Some(run.measured))
        };
        let matters = runs.iter().any(|run| run.error_percent.abs() > ROUNDING_PERCENT);
        matters && (test.is_some_and(|test| test.p_value < rare) || alone.iter().any(is_beyond))
    };
    let tolerance = law.covariance.is_none().then_some(PUBLISHED_ERROR);
    disagrees.then(|| Warning::new(LawWarning::Disagrees { rows, runs: runs.len(), tolerance, test }))
}
