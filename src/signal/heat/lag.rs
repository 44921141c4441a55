//! The first-order lag of a temperature sensor: `θ(t) = θ∞ + B·exp(−t/τ)`.
//!
//! For a given τ the law is linear in θ∞ and B, so only ln τ is searched (variable projection):
//! on a coarse grid, and then by Brent's method.

use argmin::core::{CostFunction, Executor, State, TerminationReason};
use argmin::solver::brent::BrentOpt;

use super::shapes::{averaged, dot, misfit};
use crate::signal::margin::long_run_variance;
use crate::signal::stats::{best, mean};

/// The time constants tried, as shares of the record's length.
const TIME_CONSTANTS: (f64, f64) = (0.002, 10.0);
const GRID: usize = 9;

pub(super) struct Lag {
    pub(super) asymptote: f64,
    /// `B`: where the record starts, less the asymptote.
    amplitude: f64,
    time_constant: f64,
    pub(super) std_error: Option<f64>,
    /// The root mean square of the residuals.
    pub(super) scatter: f64,
    /// And of what is smooth in them, beyond what their noise explains.
    pub(super) misfit: f64,
}

impl Lag {
    /// How far it is from its asymptote, this long after the record starts.
    pub(super) fn gap(&self, time: f64) -> f64 {
        self.amplitude * (-time / self.time_constant).exp()
    }
}

#[derive(Clone, Copy)]
struct Record<'a> {
    /// From the first.
    times: &'a [f64],
    values: &'a [f64],
}

impl Record<'_> {
    fn decay(&self, time_constant: f64) -> Vec<f64> {
        self.times.iter().map(|time| (-time / time_constant).exp()).collect()
    }

    /// θ∞, B and the residuals.
    fn solve(&self, time_constant: f64) -> (f64, f64, Vec<f64>) {
        let mut decay = self.decay(time_constant);
        let (x, y) = (mean(&decay), mean(self.values));
        let (xy, xx) = decay
            .iter()
            .zip(self.values)
            .fold((0.0, 0.0), |(xy, xx), (e, value)| (xy + (e - x) * (value - y), xx + (e - x) * (e - x)));
        let amplitude = xy / xx;
        for (e, value) in decay.iter_mut().zip(self.values) {
            *e = value - y - amplitude * (*e - x);
        }
        (y - amplitude * x, amplitude, decay)
    }

    fn squares(&self, log_time_constant: f64) -> f64 {
        let residuals = self.solve(log_time_constant.exp()).2;
        dot(&residuals, &residuals)
    }
}

impl CostFunction for Record<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, log_time_constant: &f64) -> Result<f64, argmin::core::Error> {
        Ok(self.squares(*log_time_constant))
    }
}

/// `a` less its projection on `b`.
fn across(a: &[f64], b: &[f64]) -> Vec<f64> {
    let share = dot(a, b) / dot(b, b);
    a.iter().zip(b).map(|(a, b)| a - share * b).collect()
}

/// Fits the lag; `None` if there are too few points or the search does not converge.
pub(super) fn fit(times: &[f64], values: &[f64]) -> Option<Lag> {
    if values.len() < 5 {
        return None;
    }
    let times: Vec<f64> = averaged(times).iter().map(|time| time - times[0]).collect();
    let record = Record { times: &times, values: &averaged(values) };
    let length = times.last().copied().filter(|length| *length > 0.0)?;
    let (low, high) = ((TIME_CONSTANTS.0 * length).ln(), (TIME_CONSTANTS.1 * length).ln());
    let node = |at: usize| low + (high - low) * at.min(GRID) as f64 / GRID as f64;
    let nearest = best(0..GRID + 1, |at| -record.squares(node(at)));
    let solver = BrentOpt::new(node(nearest.saturating_sub(1)), node(nearest + 1)).set_tolerance(1e-8, 1e-5);
    let outcome = Executor::new(record, solver).configure(|state| state.max_iters(100)).run().ok()?;
    if outcome.state.get_termination_reason() != Some(&TerminationReason::SolverConverged) {
        return None;
    }
    let time_constant = outcome.state.get_best_param()?.exp();
    let (asymptote, amplitude, residuals) = record.solve(time_constant);

    // var θ∞ = S / |r|², where r is what is left of ∂θ/∂θ∞ = 1 once ∂θ/∂B and ∂θ/∂τ are projected out.
    let decay = record.decay(time_constant);
    let by_time: Vec<f64> = decay.iter().zip(&times).map(|(e, time)| e * time).collect();
    let own = across(&across(&vec![1.0; times.len()], &decay), &across(&by_time, &decay));
    let std_error = long_run_variance(&residuals, 1).map(|noise| (noise / dot(&own, &own)).sqrt());
    let (scatter, misfit) = ((dot(&residuals, &residuals) / times.len() as f64).sqrt(), misfit(&residuals));
    asymptote.is_finite().then_some(Lag { asymptote, amplitude, time_constant, std_error, scatter, misfit })
}
