//! The predictive F test (Chow, Econometrica 28, 1960) of whether new runs follow a law.
//!
//! The misses e of m new runs share the law's own error, so eᵀ(XΣXᵀ + D)⁻¹e / m follows F(m, dof), where D is their own
//! scatter. By Woodbury's identity, with A = XᵀD⁻¹X and g = XᵀD⁻¹e, that is eᵀD⁻¹e − gᵀΣ(I + AΣ)⁻¹g, in time linear in m.

use faer::Mat;
use faer::linalg::solvers::Solve;
use indexmap::IndexMap;

use super::check::CheckedRun;
use super::distribution::f_tail;
use super::evidence::Test;
use super::{Law, Method};
use crate::input::table::labels::label_key;

/// Σ of every group's ln C, and then of the free exponents, which are at these places in a group's covariance.
fn joint_covariance(law: &Law, free: &[usize]) -> Option<Mat<f64>> {
    let each: Vec<_> = law.predictors(law.level).iter().map(|it| it.covariance).collect::<Option<_>>()?;
    let groups = each.len();
    let exponents = Mat::from_fn(free.len(), free.len(), |i, j| each[0][free[i]][free[j]]);
    let across = Mat::from_fn(free.len(), groups, |i, group| each[group][free[i]][0]);
    // Groups have no run in common, so their constants are tied only through the exponents and the calibration.
    let tied = across.transpose() * exponents.partial_piv_lu().solve(&across);
    Some(Mat::from_fn(groups + free.len(), groups + free.len(), |i, j| match (i.min(j), i.max(j)) {
        (a, b) if a >= groups => exponents[(a - groups, b - groups)],
        (a, b) if b >= groups => across[(b - groups, a)],
        (a, b) if a == b => each[a][0][0],
        (a, b) => tied[(a, b)] + law.calibration.unwrap_or(0.0).powi(2),
    }))
}

/// Each run comes with its block, if that is known. `None` for a law that is curved or has no margins.
pub(super) fn test(law: &Law, runs: &[(&CheckedRun, Option<String>)]) -> Option<Test> {
    let scatter = law.residual_sd.filter(|_| law.curve.is_none() && !runs.is_empty())?;
    let free = Vec::from_iter((1..=law.factors.len()).filter(|at| !law.factors[at - 1].fixed));
    let covariance = joint_covariance(law, &free)?;
    let (size, groups) = (covariance.nrows(), law.groups.len().max(1));
    let (between, within) = law.blocks.as_ref().map_or((0.0, scatter), |it| (it.between_sd, it.within_sd));

    // A row of X with its miss at the end.
    let row = |run: &CheckedRun| {
        let (it, direct) = (&run.prediction, law.method == Method::Direct);
        let group = law.groups.iter().position(|group| it.group.as_ref() == Some(&group.name)).unwrap_or(0);
        let terms = free.iter().map(|at| law.factors[at - 1].term(it.at[at - 1]));
        let x =
            (0..groups).map(|at| f64::from(at == group)).chain(terms).map(|x| if direct { x * it.value } else { x });
        Vec::from_iter(x.chain([if direct { run.measured - it.value } else { (run.measured / it.value).ln() }]))
    };
    let mut blocks = IndexMap::<Result<String, usize>, Vec<Vec<f64>>>::new();
    for (run, block) in runs {
        blocks.entry(block.as_deref().map(label_key).ok_or(run.row)).or_default().push(row(run));
    }
    // Less this share of their block's mean, the rows are independent.
    let mut rows = Vec::with_capacity(runs.len());
    for block in blocks.into_values() {
        let count = block.len() as f64;
        let share = 1.0 - within / within.hypot(between * count.sqrt());
        let taken = Vec::from_iter((0..=size).map(|j| share * block.iter().map(|row| row[j]).sum::<f64>() / count));
        rows.extend(
            block.iter().map(|row| Vec::from_iter(row.iter().zip(&taken).map(|(x, less)| (x - less) / within))),
        );
    }
    let (x, misses) =
        (Mat::from_fn(rows.len(), size, |i, j| rows[i][j]), Mat::from_fn(rows.len(), 1, |i, _| rows[i][size]));
    let pull = x.transpose() * &misses;
    let shrunk = (Mat::<f64>::identity(size, size) + x.transpose() * &x * &covariance).partial_piv_lu().solve(&pull);
    let squares = misses.squared_norm_l2() - (pull.transpose() * &covariance * shrunk)[(0, 0)];
    let f = squares / (runs.len() as f64 * law.widening().powi(2));
    let p_value = f_tail(f.max(0.0), runs.len() as f64, law.least_dof());
    f.is_finite().then_some(Test { f: f.max(0.0), dof: [runs.len(), law.dof], p_value })
}
