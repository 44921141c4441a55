//! Maximum likelihood where some runs were stopped early, so that their values are lower bounds.
//!
//! With z = (ln y − xᵀβ)/σ, a finished run has the normal density of z, and a stopped one the chance of more than z.
//! The log likelihood is concave in (β/σ, 1/σ) (Olsen, Econometrica 46, 1978), so Newton's method finds its only maximum.
//!
//! Its Wald intervals are too narrow for few runs. With nothing stopped, the exact ones are √(n/(n − p)) times wider and
//! take Student's t at n − p. The same is done here, with a stopped run counted in n by its information: h·(h − z), from
//! 0 to 1, where h is the normal hazard.

use std::f64::consts::{PI, SQRT_2};

use ndarray::{Array1, Array2, s};
use statrs::function::erf::erfc;

use super::data::Data;
use super::design::{Design, scale_rows};
use super::margins::Estimates;
use super::solve::solve;
use crate::{Error, Result, words};

const MOST_STEPS: usize = 200;
/// Converged when a step would add less than this to the log likelihood.
const STILL: f64 = 1e-16;
/// Rounding in the likelihood must not refuse the last, tiny steps.
const ROUNDING: f64 = 1e-9;
/// Past this z the normal tail nears underflow, and its series is exact to nine digits.
const FAR: f64 = 35.0;

/// The logarithm of the normal tail above z, and the hazard there.
fn tail(z: f64) -> (f64, f64) {
    let log_density = -0.5 * (z * z + (2.0 * PI).ln());
    if z > FAR {
        let hazard = z + 1.0 / z - 2.0 / z.powi(3) + 10.0 / z.powi(5);
        return (log_density - hazard.ln(), hazard);
    }
    let log_tail = (0.5 * erfc(z / SQRT_2)).ln();
    (log_tail, (log_density - log_tail).exp())
}

impl Design {
    /// The rows that finished.
    pub(super) fn finished(&self) -> Vec<usize> {
        (0..self.stopped.len()).filter(|&row| !self.stopped[row]).collect()
    }

    /// The censored fit, or the reason why these runs cannot give one.
    pub(super) fn identified_censored(&self, data: &Data) -> Result<Estimates> {
        let (finished, unknowns) = (self.finished(), self.x.ncols());
        if finished.len() <= unknowns {
            let cause = format!(
                "too few runs finished: {} cannot settle {} and the scatter",
                finished.len(),
                words::count(unknowns, "unknown")
            );
            return Err(Error::new(
                cause,
                format!("Let at least {} runs reach their end, or fit fewer factors.", unknowns + 1),
            ));
        }
        if let Some(group) = (0..data.groups.len()).find(|&at| finished.iter().all(|&row| data.runs[row].group != at)) {
            let cause = format!("no run of `{}` finished, so its constant has no upper bound", data.groups[group]);
            return Err(Error::new(cause, "Let one reach its end, or leave the group out with ⟨where⟩."));
        }
        self.rows(&finished).identified(data).map_err(|error| error.during("among the runs that finished"))?;
        let remedy = "Look for a slip in the table. Runs that lie exactly on a law have no scatter to fit.";
        self.censored_fit().ok_or_else(|| Error::new("the fit with stopped runs did not converge", remedy))
    }

    /// `None` unless the finished runs settle the law with some to spare, and it converged.
    pub(super) fn censored_fit(&self) -> Option<Estimates> {
        let start = self.rows(&self.finished()).log_fit().filter(|fit| fit.dof() > 0)?;
        let (finished, unknowns) = (start.residuals.len() as f64, self.x.ncols());
        // About the fit of the finished runs, and in units of its misses, all is of the order of 1.
        let misses = self.measured.ln() - self.log_predictions(&start.coefficients);
        let broken = misses.iter().zip(&self.stopped).filter(|(miss, stopped)| !**stopped || **miss > 0.0);
        let unit = (broken.map(|(miss, _)| miss * miss).sum::<f64>() / finished).sqrt();
        let mut rows = -&self.x;
        rows.push_column((misses / unit).view()).ok()?;
        let likelihood = |at: &Array1<f64>| {
            let each = |(z, stopped): (f64, &bool)| if *stopped { tail(z).0 } else { -0.5 * z * z };
            finished * at[unknowns].ln() + rows.dot(at).into_iter().zip(&self.stopped).map(each).sum::<f64>()
        };
        let last = Array1::from_shape_fn(unknowns + 1, |at| f64::from(at == unknowns));
        let mut here = last.clone();
        for _ in 0..MOST_STEPS {
            // Newton's step is a weighted least-squares problem, with one more row for ln(1/σ).
            let each = |(z, stopped): (f64, &bool)| {
                let hazard = if *stopped { tail(z).1 } else { return (1.0, -z) };
                let root = (hazard * (hazard - z)).clamp(0.0, 1.0).sqrt();
                (root, if root > 0.0 { -hazard / root } else { 0.0 })
            };
            let (roots, mut pulls): (Vec<f64>, Vec<f64>) =
                rows.dot(&here).into_iter().zip(&self.stopped).map(each).unzip();
            let roots = Array1::from(roots);
            let mut x = scale_rows(&rows, &roots);
            x.push_row((&last * (finished.sqrt() / here[unknowns])).view()).ok()?;
            pulls.push(finished.sqrt());
            let step = solve(&x, &pulls.into())?;
            if x.dot(&step.coefficients).pow2().sum() < STILL {
                let scatter = unit / here[unknowns];
                let shift = &here.slice(s![..unknowns]) * scatter;
                let mut jacobian = Array2::eye(unknowns) * scatter;
                jacobian.push_column((&shift / -here[unknowns]).view()).ok()?;
                let root = jacobian.dot(&step.r_inverse);
                let information = roots.dot(&roots);
                let dof = information - unknowns as f64;
                return Some(Estimates {
                    coefficients: &start.coefficients + &shift,
                    covariance: Some(root.dot(&root.t())),
                    scatter: Some(scatter),
                    dof,
                    widening: (information / dof).sqrt(),
                    doubt: None,
                });
            }
            let now = likelihood(&here);
            let shorter = (0..60).map(|halving| &here + &(&step.coefficients * 0.5_f64.powi(halving)));
            here = { shorter }.find(|next| likelihood(next) >= now - ROUNDING * (1.0 + now.abs()))?;
        }
        None
    }
}
