//! How many standard errors an interval reaches, where runs share errors, did not finish, or rest on a calibration.
//!
//! An estimated variance v has Satterthwaite's 2v²/var(v) degrees of freedom. In a plain fit var(v)/2 is v²/dof.
//! Blocks add the square of how far v moves with the doubt about their share of the scatter. A calibration adds to v
//! and nothing to var(v), which is the Welch–Satterthwaite formula.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::distribution::t_quantile;
use super::evidence::Test;
use super::{Law, Matrix};

/// Past this Student's t is the normal distribution, and its arithmetic loses digits.
const MOST_DOF: f64 = 1e6;

/// Runs that share an insert, a bar or a log, and so share an error.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Blocks {
    /// The column that names them.
    pub column: String,
    /// How many there are.
    pub count: usize,
    /// The scatter between blocks, in natural logs.
    pub between_sd: f64,
    /// The scatter of the runs within one, in natural logs.
    pub within_sd: f64,
    /// Whether the blocks differ by more than the runs within them.
    pub(crate) test: Option<Test>,
    /// Runs less unknowns.
    pub(crate) dof: usize,
    /// One for each group. The variance v = xᵀ·covariance·x has v²/(v²/dof + (xᵀ·doubt·x)²) degrees of freedom.
    pub(crate) doubt: Vec<Matrix>,
    /// What the next cut adds to xᵀ·doubt·x, as it adds residual_sd² to v.
    pub(crate) doubt_of_scatter: f64,
}

/// Runs that were stopped early, whose values are lower bounds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Censoring {
    /// How many were.
    pub(crate) runs: usize,
    /// Of Student's t: the runs, each counted by the information that it gives, less the unknowns.
    pub(crate) dof: f64,
    /// Every interval is this many times wider than Student's t alone would make it.
    pub(crate) widening: f64,
}

/// The degrees of freedom of a variance, of which `stated` is known and the rest has `dof` and this doubt.
pub(crate) fn satterthwaite(variance: f64, stated: f64, dof: f64, doubt: f64) -> f64 {
    let found = variance * variance / ((variance - stated).powi(2) / dof + doubt * doubt);
    if found.is_nan() || (stated == 0.0 && doubt == 0.0) { dof } else { found.clamp(dof.min(1.0), MOST_DOF) }
}

impl Law {
    /// What to multiply every margin by, beside Student's t.
    pub(crate) fn widening(&self) -> f64 {
        self.censoring.as_ref().map_or(1.0, |censoring| censoring.widening)
    }

    /// Whether [`Law::t`] is exact at every point, and not only safe.
    pub(crate) fn has_one_t(&self) -> bool {
        self.blocks.is_none() && self.calibration.is_none()
    }

    /// The degrees of freedom that serve every prediction.
    pub(crate) fn least_dof(&self) -> f64 {
        self.censoring.as_ref().map_or(self.dof as f64, |censoring| censoring.dof)
    }

    /// The multiple of a standard error that serves every prediction, at a one-sided probability from 0.5 to 1.
    pub(crate) fn t(&self, probability: f64) -> f64 {
        if self.dof == 0 { 0.0 } else { self.widening() * t_quantile(probability, self.least_dof()) }
    }

    /// The degrees of freedom of a variance, of which `stated` is the calibration's.
    pub(super) fn dof_of(&self, variance: f64, stated: f64, doubt: f64) -> f64 {
        satterthwaite(variance, stated, self.blocks.as_ref().map_or(self.least_dof(), |it| it.dof as f64), doubt)
    }

    /// The degrees of freedom of `residual_sd`.
    pub(crate) fn dof_of_scatter(&self) -> f64 {
        let doubt = self.blocks.as_ref().map_or(0.0, |blocks| blocks.doubt_of_scatter);
        self.dof_of(self.residual_sd.unwrap_or(0.0).powi(2), 0.0, doubt)
    }
}
