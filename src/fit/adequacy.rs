//! Tests of whether a power law is the right form: repeats, curvature, trend and shared exponents.
//!
//! Each but the first is the F test of added columns. For the direct method the columns are added
//! to the problem made linear at its minimum, which is the score test. In blocks they are made
//! independent as the runs were. A fit with stopped runs has no residuals to test.

use std::collections::HashMap;

use ndarray::{Array1, Array2};

use super::assemble::Solved;
use super::data::{Data, Observation};
use super::design::Design;
use super::solve::{Solution, gains};
use crate::law::evidence::{Diagnostics, Test};

/// With more factors than this, curvature is sought in squares only: products grow too many.
const MOST_FACTORS_WITH_PRODUCTS: usize = 6;

/// The share of the order that the factors explain, past which a table counts as sorted.
const SORTED: f64 = 0.9;

/// With fewer degrees of freedom the residuals are too few, and too tied, to show how scatter changes.
const LEAST_DOF_FOR_SCATTER: usize = 15;

#[derive(Default)]
pub(super) struct Adequacy {
    pub(super) diagnostics: Diagnostics,
    /// The pair of factors, or one twice, whose product bends the law most.
    pub(super) bend: Option<(usize, usize)>,
    /// Whether the residuals rise with the order of the runs.
    pub(super) rising: bool,
    /// The factors nearly settle the order, as in a sorted table, so a trend is only curvature by another name.
    pub(super) sorted: bool,
    /// The runs that repeat an earlier one to the last digit.
    pub(super) copies: usize,
}

pub(super) fn examine(data: &Data, runs: &[Observation], design: &Design, solved: &Solved) -> Adequacy {
    let Some(fit) = solved.linear() else {
        let conditions = repeats(runs, &Array1::zeros(runs.len())).0;
        return Adequacy { diagnostics: Diagnostics { conditions, ..Diagnostics::default() }, ..Adequacy::default() };
    };
    let scaled = |column: Array1<f64>| solved.scaled(design, column);
    let (total, dof) = (fit.sum_of_squares(), fit.dof());
    let added = |gains: &[Option<f64>]| {
        let (gain, count) = (gains.iter().flatten().sum::<f64>(), gains.iter().flatten().count());
        Test::of(gain, count, (total - gain).max(total * f64::EPSILON), dof.saturating_sub(count))
    };
    let centred = |values: Array1<f64>| &values - values.mean().unwrap_or(0.0);
    let logarithms: Vec<Array1<f64>> = (0..data.factors.len())
        .map(|at| centred(runs.iter().map(|run| data.factors[at].term(run.at[at])).collect()))
        .collect();

    let free = data.free_factors();
    let mut pairs: Vec<(usize, usize)> = free.iter().map(|&at| (at, at)).collect();
    if free.len() <= MOST_FACTORS_WITH_PRODUCTS {
        pairs.extend(free.iter().flat_map(|&a| free.iter().filter(move |&&b| b > a).map(move |&b| (a, b))));
    }
    let bends = gains(&fit.q, pairs.iter().map(|&(a, b)| scaled(&logarithms[a] * &logarithms[b])), &fit.residuals);
    let strongest =
        pairs.iter().zip(&bends).filter_map(|(pair, gain)| Some((*pair, (*gain)?))).max_by(|a, b| a.1.total_cmp(&b.1));

    let order = scaled(centred(runs.iter().map(|run| run.order).collect()));
    let rising = order.dot(&fit.residuals) > 0.0;
    let sorted = order.dot(&fit.q).pow2().sum() > SORTED * order.dot(&order);
    let trend = added(&gains(&fit.q, [order], &fit.residuals));

    let (conditions, pure, copies) = repeats(runs, &fit.residuals);
    let pure_dof = runs.len() - conditions;
    let mut diagnostics = Diagnostics { conditions, curvature: added(&bends), trend, ..Diagnostics::default() };
    // These take each residual as its own run's, which in blocks it is not.
    if data.blocks.is_empty() {
        let scales = scaled(Array1::ones(runs.len()));
        diagnostics = Diagnostics {
            pure_error_sd: (pure_dof > 0).then(|| (pure / pure_dof as f64).sqrt()),
            lack_of_fit: Test::of(total - pure, dof.saturating_sub(pure_dof), pure, pure_dof)
                .filter(|_| copies < pure_dof),
            uneven_scatter: uneven(fit, &design.log_predictions(&fit.coefficients)),
            shared_exponents: (data.groups.len() > 1).then(|| shared(data, runs, fit, &scales, &logarithms)).flatten(),
            ..diagnostics
        };
    }
    Adequacy { diagnostics, bend: strongest.map(|(pair, _)| pair), rising, sorted, copies }
}

/// The number of different conditions, the sum of squares within them, and the exact copies.
fn repeats(runs: &[Observation], residuals: &Array1<f64>) -> (usize, f64, usize) {
    let mut numbers = HashMap::new();
    let mut sums: Vec<(f64, f64)> = Vec::new();
    let mut values = std::collections::HashSet::new();
    let mut owners = Vec::with_capacity(runs.len());
    for (run, residual) in runs.iter().zip(residuals) {
        let key = (run.group, run.at.iter().map(|value| value.to_bits()).collect::<Vec<_>>());
        let owner = *numbers.entry(key).or_insert(sums.len());
        if owner == sums.len() {
            sums.push((0.0, 0.0));
        }
        sums[owner] = (sums[owner].0 + run.weight.sqrt() * residual, sums[owner].1 + run.weight);
        values.insert((owner, run.measured.to_bits()));
        owners.push(owner);
    }
    let within = |((run, residual), owner): ((&Observation, &f64), usize)| {
        (residual - run.weight.sqrt() * sums[owner].0 / sums[owner].1).powi(2)
    };
    (sums.len(), runs.iter().zip(residuals).zip(owners).map(within).sum(), runs.len() - values.len())
}

/// Koenker's form of the Breusch–Pagan test: the squared residuals against the log of the prediction.
fn uneven(fit: &Solution, log_predictions: &Array1<f64>) -> Option<Test> {
    let (squares, runs) = (fit.residuals.pow2(), fit.residuals.len());
    let centred = &squares - squares.mean()?;
    let gain = gains(&Array2::zeros((runs, 0)), [Array1::ones(runs), log_predictions.clone()], &centred)[1]?;
    Test::of(gain, 1, centred.dot(&centred) - gain, runs.saturating_sub(2))
        .filter(|_| fit.dof() >= LEAST_DOF_FOR_SCATTER)
}

/// The test of one set of exponents against a set for each group.
fn shared(
    data: &Data,
    runs: &[Observation],
    fit: &Solution,
    scales: &Array1<f64>,
    logarithms: &[Array1<f64>],
) -> Option<Test> {
    let mut members = vec![Vec::new(); data.groups.len()];
    runs.iter().enumerate().for_each(|(at, run)| members[run.group].push(at));
    let (mut gain, mut unknowns) = (0.0, 0);
    for rows in &members {
        let pick = |values: &Array1<f64>| values.select(ndarray::Axis(0), rows);
        let columns = data.free_factors().into_iter().map(|at| pick(&logarithms[at]) * pick(scales));
        let found =
            gains(&Array2::zeros((rows.len(), 0)), [pick(scales)].into_iter().chain(columns), &pick(&fit.residuals));
        gain += found.iter().flatten().sum::<f64>();
        unknowns += found.iter().flatten().count();
    }
    let total = fit.sum_of_squares();
    Test::of(
        gain,
        unknowns.saturating_sub(fit.q.ncols()),
        (total - gain).max(total * f64::EPSILON),
        runs.len().saturating_sub(unknowns),
    )
}
