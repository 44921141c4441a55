//! A law's answers at many conditions, with what their reader should know.

use serde::{Deserialize, Serialize};

use super::tested::extrapolation_warning;
use super::{Law, Prediction, Response};
use crate::input::table::Values;
use crate::{Result, Table, Warning, words};

/// How to predict.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PredictOptions {
    /// The group, for a law that has groups. By default a table's own column of groups gives each row's.
    pub group: Option<String>,
    /// The confidence of the intervals, in place of the law's.
    pub level: Option<f64>,
    /// For milling coefficients, in a cut that is no slot. By default that of their runs.
    pub direction: Option<crate::Direction>,
}

/// A law's answers at many conditions.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Predictions {
    response: Response,
    /// The confidence of the intervals.
    pub level: f64,
    /// In order. A row with a missing value keeps its place, as `None`.
    pub predictions: Vec<Option<Prediction>>,
    /// The law's lasting warnings, and any extrapolation.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) law: Law,
}

impl Law {
    /// Predicts at each point, given as for [`Law::predict`].
    pub fn predict_points(&self, points: &[Vec<(&str, f64)>], options: &PredictOptions) -> Result<Predictions> {
        let level = options.level.unwrap_or(self.level);
        let made = points.iter().map(|at| self.predict_at(at, options.group.as_deref(), level).map(Some));
        Ok(self.gathered(level, made.collect::<Result<_>>()?, Vec::new()))
    }

    /// Predicts every row of a table. Columns that the law does not need are ignored.
    pub fn predict_table(&self, table: &Table, options: &PredictOptions) -> Result<Predictions> {
        let (level, mut rows) = (options.level.unwrap_or(self.level), Vec::from_iter(0..table.rows()));
        let predictions = self.predict_rows(table, &rows, options.group.as_deref(), level)?;
        rows.retain(|&row| predictions[row].is_none());
        let of_table = table.dropped_warning(&rows).into_iter().chain(table.warnings.clone());
        Ok(self.gathered(level, predictions, of_table.collect()))
    }

    fn gathered(&self, level: f64, predictions: Vec<Option<Prediction>>, of_table: Vec<Warning>) -> Predictions {
        let mut warnings = [self.caveats(), of_table].concat();
        let made = (1..).zip(&predictions).filter_map(|(row, prediction)| Some((row, prediction.as_ref()?)));
        warnings.extend(extrapolation_warning(made, predictions.len() > 1));
        Predictions { response: self.response.clone(), level, predictions, warnings, law: self.clone() }
    }

    /// The conditions and the numbers of each prediction, a column each.
    pub(super) fn columns_of(&self, predictions: &[Option<&Prediction>]) -> Vec<(String, Values)> {
        let numbers = |header: &str, of: &dyn Fn(&Prediction) -> Option<f64>| {
            (header.to_string(), Values::Numbers(predictions.iter().map(|it| it.and_then(of)).collect()))
        };
        let texts = |header: &str, of: fn(&Prediction) -> Option<String>| {
            (header.to_string(), Values::Texts(predictions.iter().map(|it| it.and_then(of)).collect()))
        };
        let mut columns = Vec::from_iter(self.grouped_by.as_ref().map(|name| texts(name, |it| it.group.clone())));
        for factor in &self.factors {
            let header = words::header(&factor.name, factor.unit.as_deref());
            columns.push(numbers(&header, &|it| it.at.get(&factor.name).copied()));
        }
        columns.extend([
            numbers("value", &|it| Some(it.value)),
            numbers("low", &|it| it.low),
            numbers("high", &|it| it.high),
            numbers("next_low", &|it| it.next_low),
            numbers("next_high", &|it| it.next_high),
            texts("extrapolation", |it| it.extrapolation.clone()),
        ]);
        columns
    }
}

impl Predictions {
    /// A row for each prediction: its conditions, its value and its intervals.
    pub fn table(&self) -> Result<Table> {
        Table::new(self.law.columns_of(&Vec::from_iter(self.predictions.iter().map(Option::as_ref))))
    }
}
