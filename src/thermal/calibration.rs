//! Scaling a model to measured temperatures.
//!
//! One factor multiplies the rise over ambient: the geometric mean of measured over computed, which is the least
//! squares answer in logarithms. It corrects the level and leaves the trends alone, so the error that remains shows
//! whether the model has the trends right.

use serde::Serialize;

use super::warning::ThermalWarning;
use super::{Input, Row};
use crate::Warning;

/// A model that needs more than this factor either way is probably not describing what was measured.
const SUSPECT_SCALE: f64 = 1.5;
/// Bogouslavskiy and Ivchenko claim agreement within this many percent.
const SUSPECT_ERROR: f64 = 10.0;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Calibration {
    pub(crate) scale: f64,
    /// The worst error before scaling. Every error is a share of the measured rise over ambient.
    pub(crate) unscaled_max_percent: f64,
    /// `None` for a single run, which any model meets once it is scaled.
    pub(crate) max_percent: Option<f64>,
    pub(crate) mean_percent: Option<f64>,
    /// The worst error of a run when the scale comes from the others.
    pub(crate) leave_one_out_max_percent: Option<f64>,
    pub(crate) runs: Vec<Run>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Run {
    pub(crate) v: f64,
    pub(crate) f: f64,
    pub(crate) ap: f64,
    pub(crate) measured: f64,
    pub(crate) computed: f64,
    pub(crate) scaled: f64,
    pub(crate) error_percent: f64,
}

/// A row's computed temperature with its rise scaled.
pub(super) fn scaled(row: &Row, response: &str, scale: f64) -> f64 {
    let ambient = row.input(Input::Ambient);
    ambient + scale * (row.output(response) - ambient)
}

impl Calibration {
    /// There is at least one row, and each has a measured temperature above ambient.
    pub(super) fn new(rows: &[Row], response: &str) -> Self {
        let log_ratio = |row: &Row| {
            let ambient = row.input(Input::Ambient);
            ((row.input(Input::Temperature) - ambient) / (row.output(response) - ambient)).ln()
        };
        let logs: Vec<f64> = rows.iter().map(log_ratio).collect();
        let (count, sum) = (logs.len() as f64, logs.iter().sum::<f64>());
        let percent = |log_scale: f64, log: f64| 100.0 * (log_scale - log).exp_m1();
        let worst = |log_scale: &dyn Fn(f64) -> f64| {
            logs.iter().map(|&log| percent(log_scale(log), log).abs()).fold(0.0, f64::max)
        };
        let (scale, several) = ((sum / count).exp(), rows.len() > 1);
        let run = |(row, &log): (&Row, &f64)| Run {
            v: row.input(Input::Speed),
            f: row.input(Input::Feed),
            ap: row.input(Input::Depth),
            measured: row.input(Input::Temperature),
            computed: row.output(response),
            scaled: scaled(row, response, scale),
            error_percent: percent(sum / count, log),
        };
        let runs: Vec<Run> = rows.iter().zip(&logs).map(run).collect();
        Self {
            scale,
            unscaled_max_percent: worst(&|_| 0.0),
            max_percent: several.then(|| worst(&|_| sum / count)),
            mean_percent: several.then(|| runs.iter().map(|run| run.error_percent.abs()).sum::<f64>() / count),
            leave_one_out_max_percent: several.then(|| worst(&|log| (sum - log) / (count - 1.0))),
            runs,
        }
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        let level = (self.scale.max(1.0 / self.scale) > SUSPECT_SCALE).then_some(ThermalWarning::FarScale(self.scale));
        let miss = self.max_percent.filter(|error| *error > SUSPECT_ERROR);
        level.into_iter().chain(miss.map(|percent| ThermalWarning::ScaledMiss { percent })).map(Warning::new).collect()
    }
}
