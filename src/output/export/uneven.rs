//! What code needs for a law whose margins are not one Student's t: blocks, a calibration, or a curve.

use std::f64::consts::PI;

use super::{Export, term};
use crate::law::curve::{NEGLIGIBLE, design_row};
use crate::law::distribution::t_reach;
use crate::law::{Law, Matrix};
use crate::{Error, Result};

/// ln t is so smooth in 1/dof that these many terms give it to nine digits.
const TERMS: usize = 32;
/// The C function keeps half a square of the conditions on its stack, and factorises it at each point of the grid.
const MOST_CONDITIONS: usize = 300;
const MOST_WORK: usize = 3_000_000_000;

/// A variance v has 1/dof = ((v − stated)²/`dof` + doubt²)/v², and ln t is a Chebyshev series in 2/dof − 1.
pub(super) struct Satterthwaite {
    pub(super) dof: f64,
    pub(super) stated: f64,
    /// For each exported group: the doubt is xᵀ·this·x.
    pub(super) doubts: Vec<Matrix>,
    /// What the next cut adds to the doubt.
    pub(super) of_scatter: f64,
    pub(super) series: Vec<f64>,
}

/// A curved law's correction, as universal kriging at each point of its grid.
///
/// With X the conditions' rows, and K their correlations exp(−Σ(rate·difference)²/2), the matrix is
/// [[noise + ratio·K, X], [Xᵀ, 0]]. At a new row x it is solved for (ratio·k, x), which gives weights w. The centre is
/// w·misses, and the scale² is variance·(ratio − w·(ratio·k, x)) + stated, with one more variance for the next cut.
pub(super) struct Curve {
    /// The noise, the miss, and then the row of X.
    pub(super) conditions: Matrix,
    /// The weight, the variance, the ratio, and then a rate for each column of X.
    pub(super) grid: Matrix,
    pub(super) dof: usize,
    pub(super) stated: f64,
}

impl Curve {
    pub(super) fn of(law: &Law) -> Result<Option<Self>> {
        let Some(curve) = &law.curve else { return Ok(None) };
        let own = &curve.posterior.conditions;
        let mut conditions = vec![Vec::new(); own.len()];
        for (run, at) in law.residuals.iter().zip(&own.owners).filter_map(|(run, at)| Some((run, (*at)?))) {
            let group = law.groups.iter().position(|group| run.group.as_ref() == Some(&group.name)).unwrap_or(0);
            conditions[at] =
                [vec![own.root_weights[at].powi(-2), own.misses[at]], design_row(law, group, &run.at)].concat();
        }
        let mut grid = Vec::new();
        for part in &curve.posterior.grid {
            let (mut lengths, mut rates) = (part.lengths.iter(), vec![0.0; law.groups.len().max(1)]);
            for factor in law.factors.iter().filter(|factor| !factor.fixed) {
                let length = if factor.bends() { lengths.next() } else { None };
                let span = factor.range().filter(|(min, max)| min < max).zip(length);
                rates.push(span.map_or(0.0, |((min, max), length)| 2.0 / ((max / min).ln() * length)));
            }
            let points = part.points.iter().filter(|point| point.weight > NEGLIGIBLE);
            grid.extend(points.map(|it| [&[it.weight, it.squares / own.dof as f64, it.ratio][..], &rates].concat()));
        }
        if own.len() > MOST_CONDITIONS || grid.len().saturating_mul(own.len().pow(3)) > MOST_WORK {
            return Err(Error::new(
                format!("a curved law of {} conditions is too large for code that stands alone", own.len()),
                "Predict from the coefficient file, with the command or the Python package.",
            ));
        }
        Ok(Some(Self { conditions, grid, dof: own.dof, stated: law.calibration.unwrap_or(0.0).powi(2) }))
    }
}

impl Export<'_> {
    /// `None` if one t serves everywhere.
    pub(super) fn satterthwaite(&self) -> Option<Satterthwaite> {
        let law = Some(self.law).filter(|law| !law.has_one_t() && law.covariance.is_some())?;
        let angles = (0..TERMS).map(|at| PI * (at as f64 + 0.5) / TERMS as f64);
        let nodes =
            Vec::from_iter(angles.map(|it| (it, (law.widening() * t_reach(law.level, 2.0 / (1.0 + it.cos()))).ln())));
        let coefficient = |k: usize| {
            nodes.iter().map(|(angle, log)| log * (k as f64 * angle).cos()).sum::<f64>()
                * if k == 0 { 1.0 } else { 2.0 }
                / TERMS as f64
        };
        let (blocks, size) = (law.blocks.as_ref(), law.factors.len() + 1);
        let doubt = |at: usize| blocks.map_or_else(|| vec![vec![0.0; size]; size], |it| it.doubt[at].clone());
        Some(Satterthwaite {
            dof: blocks.map_or(law.least_dof(), |it| it.dof as f64),
            stated: law.calibration.unwrap_or(0.0).powi(2),
            doubts: self.predictors.iter().map(|predictor| doubt(predictor.index)).collect(),
            of_scatter: blocks.map_or(0.0, |it| it.doubt_of_scatter),
            series: (0..TERMS).map(coefficient).collect(),
        })
    }

    /// The row of X in C or MATLAB. `is_group` gives the test that the caller named the group at a place.
    pub(super) fn design_row(&self, is_group: impl Fn(usize) -> String) -> Vec<String> {
        let constant = |at: usize| match self.has_groups() {
            true => is_group(at),
            false => u8::from(at == self.predictors[0].index).to_string(),
        };
        let free = self.arguments().into_iter().zip(&self.law.factors).filter(|(_, factor)| !factor.fixed);
        (0..self.law.groups.len().max(1)).map(constant).chain(free.map(|(x, factor)| term(&x, factor))).collect()
    }
}
