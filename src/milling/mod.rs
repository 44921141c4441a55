//! The six coefficients of milling: the linear edge model of Altintas and Budak, its fit, and its file.
//!
//! A tooth that takes a chip h = fz·sin φ carries Ft = ap·(Ktc·h + Kte), and likewise Fr and Fa.

mod axes;
mod check;
pub(crate) mod cut;
mod file;
mod fit;
pub(crate) mod load;
mod predict;
mod reading;
mod warning;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use check::{AxisCheck, MillingCheck};
pub use cut::Direction;
pub(crate) use cut::{Cut, check_immersion};
pub(crate) use file::FORMAT;
pub use file::Model;
pub use fit::fit_milling;
pub use load::LoadEstimate;
pub use predict::{MillingPrediction, MillingPredictions};

use crate::law::Matrix;
use crate::law::distribution::t_reach;
use crate::law::evidence::Source;
use crate::warning::Code;
use crate::{Result, Table, Values, Warning};

/// In the order of the covariance.
pub(crate) const NAMES: [&str; 6] = ["Ktc", "Kte", "Krc", "Kre", "Kac", "Kae"];
/// The mean forces on the tool: along the feed, across it, and along the tool.
pub(crate) const FORCES: [&str; 3] = ["Fx", "Fy", "Fz"];

/// The cutting and edge coefficients of one cutter in one material, with their margins.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct Milling {
    format: String,
    version: u32,
    pub(crate) level: f64,
    /// Kac and Kae are absent if no axial force was measured.
    pub(crate) coefficients: IndexMap<String, Coefficient>,
    pub(crate) covariance: Option<Matrix>,
    /// The covariance of one run's mean forces about the model, in N².
    pub(crate) scatter: Option<Matrix>,
    /// That scatter in the plane of the cut, as a share of the forces there.
    pub(crate) relative_scatter: Option<f64>,
    #[serde(default)]
    pub(crate) runs: usize,
    #[serde(default)]
    pub(crate) dof: usize,
    /// The column behind each of x, y and z, after a minus sign if it was flipped.
    #[serde(default)]
    pub(crate) axes: IndexMap<String, String>,
    /// The least and the greatest value of each condition, in standard units.
    #[serde(default)]
    pub(crate) tested: IndexMap<String, [f64; 2]>,
    #[serde(default)]
    pub(crate) residuals: Vec<Run>,
    pub(crate) source: Option<Source>,
    #[serde(default)]
    pub(crate) warnings: Vec<Warning>,
}

/// One of the milling coefficients. Its margins are `None` if the runs cannot give them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Coefficient {
    /// In `unit`.
    pub value: f64,
    /// The low end of its interval.
    pub low: Option<f64>,
    /// The high end of its interval.
    pub high: Option<f64>,
    /// Its standard error.
    pub std_error: Option<f64>,
    /// N/mm² for a cutting coefficient, and N/mm for an edge coefficient.
    pub unit: String,
}

/// One run, with its mean forces in the model's axes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    /// Counted from 1 below the header.
    pub(crate) row: usize,
    pub(crate) at: Cut,
    pub(crate) measured: Vec<f64>,
    pub(crate) predicted: Vec<f64>,
}

/// The unit of the coefficient at this place in `NAMES`, its SI unit, and the factor to that.
pub(crate) fn units(at: usize) -> (&'static str, &'static str, f64) {
    if at.is_multiple_of(2) { ("N/mm²", "N/m²", 1e6) } else { ("N/mm", "N/m", 1e3) }
}

impl Milling {
    /// One of `Ktc`, `Kte`, `Krc`, `Kre`, `Kac` and `Kae`. The last two need an axial force among the runs.
    pub fn coefficient(&self, name: &str) -> Option<&Coefficient> {
        self.coefficients.get(name)
    }

    /// The covariance of the coefficients, in that order and by rows; `None` if the margins are unknown.
    pub fn covariance(&self) -> Option<&[Vec<f64>]> {
        self.covariance.as_deref()
    }

    /// What the fit warned of.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What whoever uses the coefficients must be told again, since they may never have seen their fit.
    pub fn caveats(&self) -> Vec<Warning> {
        let lasting = |it: &&Warning| it.is(Code::WeakFit) || it.is(Code::Doubtful) || it.is(Code::LackOfFit);
        let unknown = self.covariance.is_none().then(|| Warning::new(warning::MillingWarning::NoMargins));
        self.warnings.iter().filter(lasting).cloned().chain(unknown).collect()
    }

    /// A row for each coefficient, with its margins.
    pub fn table(&self) -> Result<Table> {
        let numbers =
            |of: fn(&Coefficient) -> Option<f64>| Values::Numbers(self.coefficients.values().map(of).collect());
        Table::new([
            ("name", Values::Texts(self.coefficients.keys().cloned().map(Some).collect())),
            ("unit", Values::Texts(self.coefficients.values().map(|it| Some(it.unit.clone())).collect())),
            ("value", numbers(|it| Some(it.value))),
            ("std_error", numbers(|it| it.std_error)),
            ("low", numbers(|it| it.low)),
            ("high", numbers(|it| it.high)),
        ])
    }

    pub(crate) fn values(&self) -> Vec<f64> {
        self.coefficients.values().map(|it| it.value).collect()
    }

    /// The number of axes that were measured: 2 or 3.
    pub(crate) fn axis_count(&self) -> usize {
        self.coefficients.len() / 2
    }

    /// Student's t for a two-sided interval.
    pub(crate) fn reach(&self, level: f64) -> f64 {
        if self.dof > 0 { t_reach(level, self.dof as f64) } else { 0.0 }
    }
}
