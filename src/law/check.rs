//! Holding a law against runs that it was not fitted to.

use serde::Serialize;

use super::distribution::f_tail;
use super::evidence::error_percent;
use super::tested::extrapolation_warning;
use super::warning::LawWarning;
use super::{Law, Prediction, Response};
use crate::units::Recipe;
use crate::{Error, Result, Table, Warning};

/// More misses than chance gives this rarely mean that the law does not hold for these runs.
const RARE: f64 = 0.01;
/// A law with no margins is questioned past the larger of the errors that the papers state, in percent.
const PUBLISHED_ERROR: f64 = 10.0;

#[derive(Debug, Serialize)]
pub(crate) struct Check {
    pub(crate) response: Response,
    pub(crate) level: f64,
    pub(crate) runs: Vec<Checked>,
    pub(crate) errors: Summary,
    /// How many runs lie outside the interval of the next cut.
    pub(crate) outside: Option<usize>,
    pub(crate) warnings: Vec<Warning>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Checked {
    pub(crate) row: usize,
    pub(crate) line: u64,
    pub(crate) measured: f64,
    pub(crate) error_percent: f64,
    pub(crate) inside: Option<bool>,
    #[serde(flatten)]
    pub(crate) prediction: Prediction,
}

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    pub(crate) max_percent: f64,
    pub(crate) mean_percent: f64,
    /// The mean error with its sign: positive if the law reads high.
    pub(crate) bias_percent: f64,
}

/// Checks `law` against these rows. `response` names the measured column, if not as the law does.
pub(crate) fn check(
    law: &Law,
    table: &Table,
    rows: &[usize],
    response: Option<&str>,
    group: Option<&str>,
    level: f64,
) -> Result<Check> {
    let column = table.column(response.unwrap_or(&law.response.name))?;
    let wanted = (law.response.name.as_str(), law.response.unit.as_deref());
    let recipe = Recipe::converting(column, table.named()[column], wanted).ok_or_else(|| {
        let cause = format!("its unit cannot be converted to the law's {}", wanted.1.unwrap_or_default());
        Error::new(cause, "Name the measured column with ⟨response⟩.")
            .in_file(&table.file)
            .in_column(&table.columns[column].name)
    })?;
    let (mut runs, mut dropped) = (Vec::new(), Vec::new());
    for (&row, prediction) in rows.iter().zip(law.predict_rows(table, rows, group, level)?) {
        let Some((prediction, measured)) = prediction.zip(recipe.apply(|column| table.number(row, column))?) else {
            dropped.push(row);
            continue;
        };
        let measured = if law.response.negative { measured.abs() } else { measured };
        if measured <= 0.0 {
            let error =
                Error::new("the measured value is not positive", "Correct it, or leave the row out with ⟨rows⟩.");
            return Err(table.at(row, column, error));
        }
        let inside = prediction.next_low.zip(prediction.next_high).map(|(low, high)| (low..=high).contains(&measured));
        let error_percent = error_percent(prediction.value, measured);
        runs.push(Checked { row: row + 1, line: table.lines[row], measured, error_percent, inside, prediction });
    }
    if runs.is_empty() {
        return Err(Error::new("no row has every value that the law needs", "Fill in the table.").in_file(&table.file));
    }
    let mean = |of: fn(f64) -> f64| runs.iter().map(|run| of(run.error_percent)).sum::<f64>() / runs.len() as f64;
    let max_percent = runs.iter().map(|run| run.error_percent.abs()).fold(0.0, f64::max);
    let errors = Summary { max_percent, mean_percent: mean(f64::abs), bias_percent: mean(|error| error) };
    let mut warnings = [table.warnings.clone(), law.caveats()].concat();
    warnings.extend(table.dropped_warning(&dropped));
    warnings.extend(extrapolation_warning(runs.iter().map(|run| (run.row, &run.prediction)), true));
    warnings.extend(disagreement(&runs, level));
    let outside = law.covariance.as_ref().map(|_| runs.iter().filter(|run| run.inside == Some(false)).count());
    Ok(Check { response: law.response.clone(), level, runs, errors, outside, warnings })
}

fn disagreement(runs: &[Checked], level: f64) -> Option<Warning> {
    let missed = |run: &&Checked| run.inside.map_or(run.error_percent.abs() > PUBLISHED_ERROR, |inside| !inside);
    let misses: Vec<usize> = runs.iter().filter(missed).map(|run| run.row).collect();
    let (k, n) = (misses.len() as f64, runs.len() as f64);
    // The binomial chance of k or more misses in n, through its tie with the F distribution.
    let chance = || f_tail(k * level / ((n - k + 1.0) * (1.0 - level)), 2.0 * (n - k + 1.0), 2.0 * k);
    (!misses.is_empty() && (misses.len() == runs.len() || chance() < RARE)).then(|| {
        let tolerance = runs[0].inside.is_none().then_some(PUBLISHED_ERROR);
        Warning::new(LawWarning::Disagrees { rows: misses.clone(), runs: runs.len(), tolerance })
    })
}
