//! Least squares on the response itself: minimise Σ w·(y − ŷ)², with ŷ = exp(xᵀβ).
//!
//! The Jacobian is ŷ·x, and the Hessian Σ w·ŷ·(2ŷ − y)·x·xᵀ. In the coordinates of the
//! Jacobian's Q that is Qᵀ·diag(2 − y/ŷ)·Q, which is well conditioned. Each step is Newton's
//! where that is positive definite, and Gauss–Newton's elsewhere, halved until it descends.

use argmin::core::{Error as Failure, Executor, IterState, KV, Problem, Solver, State, TerminationReason};
use faer::linalg::solvers::Solve;
use ndarray::Array1;

use super::design::{Design, scale_rows};
use super::solve::{Solution, solve};

const MOST_STEPS: u64 = 200;
/// Converged when a step moves no prediction by more than this share.
const STILL: f64 = 1e-11;
/// Rounding in the sum of squares must not refuse the last, tiny steps.
const ROUNDING: f64 = 1e-9;

type Progress = IterState<Vec<f64>, (), (), (), (), f64>;

impl Design {
    /// The problem made linear at `coefficients`: its solution is the Gauss–Newton step.
    fn linearised(&self, coefficients: &Array1<f64>) -> Option<(Solution, Array1<f64>, Array1<f64>)> {
        let predicted = self.log_predictions(coefficients).exp();
        let residuals = (&self.measured - &predicted) * &self.root_weights;
        let step = solve(&scale_rows(&self.x, &(&predicted * &self.root_weights)), &residuals)?;
        Some((step, residuals, predicted))
    }

    fn direct_cost(&self, coefficients: &Array1<f64>) -> f64 {
        ((&self.measured - &self.log_predictions(coefficients).exp()) * &self.root_weights).pow2().sum()
    }

    /// The direct fit from a first guess, as a linear solution at the minimum; `None` unless it converged.
    pub(super) fn direct_fit(&self, start: &Array1<f64>) -> Option<Solution> {
        let executor =
            Executor::new((), DampedNewton(self)).configure(|state| state.param(start.to_vec()).max_iters(MOST_STEPS));
        let state = executor.run().ok()?.state;
        if state.get_termination_reason() != Some(&TerminationReason::SolverConverged) {
            return None;
        }
        let coefficients = Array1::from(state.param?);
        let (step, residuals, _) = self.linearised(&coefficients)?;
        Some(Solution { coefficients, residuals, ..step })
    }
}

struct DampedNewton<'a>(&'a Design);

impl Solver<(), Progress> for DampedNewton<'_> {
    fn name(&self) -> &str {
        "damped Newton"
    }

    fn next_iter(&mut self, _: &mut Problem<()>, mut state: Progress) -> Result<(Progress, Option<KV>), Failure> {
        let design = self.0;
        let here = Array1::from(state.take_param().ok_or_else(|| Failure::msg("no starting point"))?);
        let (linear, residuals, predicted) =
            design.linearised(&here).ok_or_else(|| Failure::msg("singular Jacobian"))?;
        let gradient = residuals.dot(&linear.q);
        let hessian = linear.q.t().dot(&scale_rows(&linear.q, &(2.0 - &design.measured / &predicted)));
        let size = gradient.len();
        let mut step = match faer::Mat::from_fn(size, size, |i, j| hessian[[i, j]]).llt(faer::Side::Lower) {
            Ok(factor) => {
                let newton = factor.solve(faer::Mat::from_fn(size, 1, |i, _| gradient[i]));
                linear.r_inverse.dot(&Array1::from_shape_fn(size, |i| newton[(i, 0)]))
            }
            Err(_) => linear.coefficients,
        };
        if design.x.dot(&step).iter().all(|change| change.abs() < STILL) {
            return Ok((state.param((here + step).to_vec()).terminate_with(TerminationReason::SolverConverged), None));
        }
        let cost = residuals.dot(&residuals);
        for _ in 0..60 {
            let next = &here + &step;
            let next_cost = design.direct_cost(&next);
            if next_cost <= cost * (1.0 + ROUNDING) {
                return Ok((state.param(next.to_vec()).cost(next_cost), None));
            }
            step /= 2.0;
        }
        Err(Failure::msg("no step descends"))
    }
}
