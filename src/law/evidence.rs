//! What a coefficient file records besides the law: its runs, its tests, and where it came from.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Matrix;
use super::distribution::f_tail;

/// The size of the law's errors over its runs, in percent of the measured value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Errors {
    pub(crate) max_percent: f64,
    pub(crate) mean_percent: f64,
    /// The worst error of a run predicted from the others.
    pub(crate) leave_one_out_max_percent: Option<f64>,
}

/// The error of a prediction, in percent of the measured value.
pub(crate) fn error_percent(predicted: f64, measured: f64) -> f64 {
    100.0 * (predicted / measured - 1.0)
}

/// One run, and how the law meets it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Run {
    /// The row of the table, counted from 1 below the header; the first, if rows were averaged.
    pub(crate) row: usize,
    /// That row's line in the file.
    pub(crate) line: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) group: Option<String>,
    /// The factors' values, in the law's order.
    pub(crate) at: Vec<f64>,
    pub(crate) measured: f64,
    pub(crate) predicted: f64,
    /// 100·(predicted/measured − 1).
    pub(crate) error_percent: f64,
    /// ln(measured/predicted), or their difference for the direct method.
    pub(crate) residual: f64,
    /// From 0 to 1: how much the run decides its own prediction.
    pub(crate) leverage: Option<f64>,
    /// The residual in standard errors, judged by the other runs.
    pub(crate) studentized: Option<f64>,
    /// The error when the run is predicted from the others.
    pub(crate) leave_one_out_percent: Option<f64>,
    /// Its place in the order of cutting, if a column gave that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) order: Option<f64>,
    /// Scaled so that the mean of 1/weight is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) weight: Option<f64>,
    /// The robust method left this run out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) set_aside: bool,
    /// The run was stopped early, and `measured` is a lower bound.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) censored: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) block: Option<String>,
}

/// An F test.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Test {
    pub(crate) f: f64,
    /// Of the numerator and of the denominator.
    pub(crate) dof: [usize; 2],
    pub(crate) p_value: f64,
}

impl Test {
    /// The test of one sum of squares against another, if both have degrees of freedom.
    pub(crate) fn of(explained: f64, explained_dof: usize, left: f64, left_dof: usize) -> Option<Self> {
        let f = (explained.max(0.0) / explained_dof as f64) / (left / left_dof as f64);
        (explained_dof > 0 && left_dof > 0 && left > 0.0 && f.is_finite()).then(|| Self {
            f,
            dof: [explained_dof, left_dof],
            p_value: f_tail(f, explained_dof as f64, left_dof as f64),
        })
    }
}

/// The law without one factor, and the test of whether that factor belongs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Without {
    pub(crate) f: f64,
    pub(crate) p_value: f64,
    pub(crate) constant: f64,
    pub(crate) exponents: IndexMap<String, f64>,
}

/// Tests of the law's form. Each is null where the runs cannot make it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Diagnostics {
    pub(crate) adjusted_r_squared: Option<f64>,
    /// The number of different conditions among the runs.
    pub(crate) conditions: usize,
    /// The scatter between runs at the same conditions, in the unit of `residual_sd`.
    pub(crate) pure_error_sd: Option<f64>,
    /// Whether the law misses by more than repeated runs differ.
    pub(crate) lack_of_fit: Option<Test>,
    /// Whether squares and products of the log factors explain more.
    pub(crate) curvature: Option<Test>,
    /// Whether the order of the runs explains more.
    pub(crate) trend: Option<Test>,
    /// Whether the size of the residuals changes with the predicted value.
    pub(crate) uneven_scatter: Option<Test>,
    /// Whether each group needs its own exponents.
    pub(crate) shared_exponents: Option<Test>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) against_curved: Option<AgainstCurved>,
    /// The factors or groups that vary with the order of cutting, in which a drift would hide from `trend`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) order_follows: Vec<String>,
}

/// The power law beside the curved law. The errors are root mean squares in logs, with each condition left out in turn.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct AgainstCurved {
    pub(crate) plain_percent: f64,
    pub(crate) curved_percent: f64,
    /// The weight, from 0 to 1, that the curved law gives to no correction at all. Before any run it is 1/12.
    pub(crate) plain_weight: f64,
}

/// The tested combinations: with x = (1, ln factors), every run has xᵀ·matrix·x ≤ max_leverage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Region {
    pub(crate) matrix: Matrix,
    pub(crate) max_leverage: f64,
}

/// Where the runs came from, and which were taken.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Source {
    /// The program and its version.
    pub(crate) software: String,
    pub(crate) file: String,
    pub(crate) sha256: Option<String>,
    /// The options that chose, averaged or weighted the rows.
    pub(crate) options: Vec<String>,
    /// For a computed law, the model behind it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) description: Option<String>,
    /// The logs that the response was measured from.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) logs: Vec<HashedLog>,
    /// The runs that a person accepted, moved or left out on looking at their logs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) review: Vec<Reviewed>,
}

/// One choice of a review.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub(crate) struct Reviewed {
    /// The row of the run sheet, counted from 1.
    pub(crate) row: usize,
    pub(crate) file: String,
    /// `accepted`, `moved` or `left-out`.
    pub(crate) verdict: String,
    /// What a moved run was given: another cut, a window, or an idle, which is empty if no zero is taken off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cut: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) window: Option<(f64, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) temperature_window: Option<(f64, f64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) idle: Option<Vec<(f64, f64)>>,
    pub(crate) reason: Option<String>,
}

/// A log, and the XXH3-128 hash of its bytes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "LogSource")]
pub(crate) struct HashedLog {
    pub(crate) file: String,
    pub(crate) xxh128: String,
}
