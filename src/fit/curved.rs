//! Fitting the curved law, and holding a power law against it.
//!
//! With P = B·diag(1/(1 + λd))·Bᵀ in the terms of `law::curve`, a condition that is left out is missed by (Py)ᵢ/Pᵢᵢ. S
//! loses (Py)ᵢ²/Pᵢᵢ and that condition's own scatter, and the determinant gains the factor Pᵢᵢ. So every point of the grid
//! is weighed again without it, at no new factorisation.

use std::sync::Arc;

use super::outliers::FULL_LEVERAGE;
use super::residuals;
use crate::law::curve::{Conditions, Curve, MOST_LENGTHS, MOST_WORK, Posterior, normalised};
use crate::law::evidence::{AgainstCurved, error_percent};
use crate::law::{Law, Matrix};
use crate::{Error, Result};

/// In half-ranges of a factor: one bend within the range, a gentle one, and hardly any.
const LENGTHS: [f64; 3] = [1.0, 2.0, 8.0];
/// What [`MOST_WORK`] allows with the smallest grid.
const MOST_CONDITIONS: usize = 1000;
/// An ordinary fit checks itself up to so many conditions, and within this work, which stays under a tenth of a second.
const SELF_CHECK: (usize, f64) = (150, 1.1e7);
/// Each set of lengths costs as much as this many conditions would, however few there are.
const LEAST_SIZE: usize = 45;
/// A power law that predicts a run from the others within this percentage, as a root mean square, has little to lose.
const CLOSE_PERCENT: f64 = 2.0;

/// λ: 0, and then from 0.01 to 1000.
fn ratios() -> Vec<f64> {
    [0.0].into_iter().chain((-4..=6).map(|half| 10_f64.powf(f64::from(half) / 2.0))).collect()
}

/// Every combination of lengths, if the work allows; or else those where at most one factor differs; or where none does.
fn lengths(factors: usize, conditions: usize, most_work: f64) -> Matrix {
    let most = (most_work / (conditions.max(LEAST_SIZE) as f64).powi(3)).min(MOST_LENGTHS as f64);
    if 3_f64.powi(factors as i32) <= most {
        let row = |number: usize| (0..factors).map(|at| LENGTHS[number / 3_usize.pow(at as u32) % 3]).collect();
        return (0..3_usize.pow(factors as u32)).map(row).collect();
    }
    let mut rows: Matrix = LENGTHS.iter().map(|&length| vec![length; factors]).collect();
    if (3 + 6 * factors) as f64 <= most {
        for (common, own) in LENGTHS.into_iter().flat_map(|a| LENGTHS.map(|b| (a, b))).filter(|(a, b)| a != b) {
            rows.extend((0..factors).map(|odd| (0..factors).map(|at| if at == odd { own } else { common }).collect()));
        }
    }
    rows
}

/// How a condition's mean is missed, in logs, when it is left out.
#[derive(Clone, Copy)]
struct LeftOut {
    plain: f64,
    /// By the mean of the mixture.
    curved: f64,
    /// Of the curved law there, and of one run.
    variances: (f64, f64),
}

/// `None` for a condition that the others cannot predict with margins.
fn left_out(posterior: &Posterior) -> Vec<Option<LeftOut>> {
    let Conditions { within, root_weights, dof, .. } = &posterior.conditions;
    let mut all = Vec::new();
    for part in &posterior.grid {
        let squared = part.basis.pow2();
        all.extend(part.points.iter().map(|it| (it, part.basis.dot(&(&part.c * &it.shrink)), squared.dot(&it.shrink))));
    }
    let one = |at: usize| {
        let ((own, runs), scale) = (within[at], root_weights[at]);
        // The first point of the grid has λ = 0, and so is the power law.
        let dof = dof.checked_sub(runs).filter(|dof| *dof > 0 && all[0].2[at] > 1.0 - FULL_LEVERAGE)? as f64;
        let (mut logs, mut found) = (Vec::new(), Vec::new());
        for (point, pulls, precisions) in &all {
            let (pull, precision) = (pulls[at], precisions[at]);
            let squares = (point.squares - own - pull * pull / precision).max(point.squares * 1e-12);
            logs.push(-0.5 * (point.log_determinant + precision.ln() + dof * squares.ln()));
            found.push((pull / precision / scale, (1.0 / precision - 1.0) / (scale * scale), squares / dof));
        }
        let weights = normalised(logs);
        let mean =
            |of: &dyn Fn(&(f64, f64, f64)) -> f64| found.iter().zip(&weights).map(|(it, w)| w * of(it)).sum::<f64>();
        let curved = mean(&|it| it.0);
        let variances = (mean(&|it| it.1 * it.2 + (it.0 - curved).powi(2)), mean(&|it| it.2));
        Some(LeftOut { plain: found[0].0, curved, variances })
    };
    (0..within.len()).map(one).collect()
}

fn compared(posterior: &Posterior, left_out: &[Option<LeftOut>]) -> Option<AgainstCurved> {
    let Conditions { within, root_weights, .. } = &posterior.conditions;
    let rms = |of: fn(&LeftOut) -> f64| {
        let each = left_out.iter().zip(within).zip(root_weights.pow2());
        let each = each.filter_map(|((it, (own, _)), weight)| Some((own + weight * of(it.as_ref()?).powi(2), weight)));
        let (squares, weight) = each.fold((0.0, 0.0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        Some(100.0 * (squares / weight).sqrt()).filter(|it| it.is_finite())
    };
    Some(AgainstCurved {
        plain_percent: rms(|it| it.plain)?,
        curved_percent: rms(|it| it.curved)?,
        plain_weight: posterior.points().filter(|point| point.ratio == 0.0).map(|point| point.weight).sum(),
    })
}

/// The power law beside the curved one; `None` if it is close already, or the runs are too many, or too few to tell.
pub(super) fn self_check(law: &Law) -> Option<AgainstCurved> {
    let misses = Vec::from_iter(law.residuals.iter().filter_map(|run| run.leave_one_out_percent));
    if misses.iter().map(|miss| miss * miss).sum::<f64>() <= CLOSE_PERCENT.powi(2) * misses.len() as f64 {
        return None;
    }
    let bending = law.factors.iter().filter(|factor| factor.bends()).count();
    let conditions = Conditions::of(law, SELF_CHECK.0).filter(|it| bending > 0 && it.len() > it.q.ncols() + 1)?;
    let lengths = lengths(bending, conditions.len(), SELF_CHECK.1);
    let posterior = Posterior::new(conditions, &lengths, &ratios())?;
    compared(&posterior, &left_out(&posterior))
}

/// Gives a power law its curve, and makes its records of the runs those of the curved law.
pub(super) fn bend(law: &mut Law) -> Result<()> {
    let bending = law.factors.iter().filter(|factor| factor.bends()).count();
    let too_few = || {
        let cause = "a curved law needs a factor that is free to bend, and more different conditions than the power law has unknowns";
        Error::new(cause, "Add runs at other conditions, or use ⟨method=log⟩.")
    };
    if law.dof == 0 || bending == 0 {
        return Err(too_few());
    }
    let conditions = Conditions::of(law, MOST_CONDITIONS).ok_or_else(|| {
        let cause = format!(
            "a curved law takes at most {MOST_CONDITIONS} different conditions, with any number of runs at each"
        );
        Error::new(
            cause,
            "Round the conditions to those that were set, average each run with ⟨per⟩, or use ⟨method=log⟩.",
        )
    })?;
    if conditions.len() <= conditions.q.ncols() {
        return Err(too_few());
    }
    let (lengths, ratios) = (lengths(bending, conditions.len(), MOST_WORK), ratios());
    let posterior = Posterior::new(conditions, &lengths, &ratios)
        .ok_or_else(|| Error::new("the values are too extreme for a curved law", "Check the table for slips."))?;
    let (left_out, Conditions { owners, misses, dof, .. }) = (left_out(&posterior), &posterior.conditions);

    let mut corrections = vec![None; misses.len()];
    let mut records = law.residuals.clone();
    for (run, owner) in records.iter_mut().zip(owners).filter_map(|(run, owner)| Some((run, (*owner)?))) {
        let group = law.groups.iter().position(|group| run.group.as_ref() == Some(&group.name)).unwrap_or(0);
        let correction =
            *corrections[owner].get_or_insert_with(|| posterior.correction(law, group, &run.at)[1].quantile(0.5));
        let deleted = left_out[owner].map(|it| (run.residual - misses[owner] + it.curved, it.variances));
        run.leave_one_out_percent =
            deleted.map(|(miss, _)| error_percent((-miss).exp(), 1.0)).filter(|it| it.is_finite());
        run.studentized =
            deleted.map(|(miss, (of_law, of_run))| miss / (of_law + of_run / run.weight.unwrap_or(1.0)).sqrt());
        (run.predicted, run.residual) = (run.predicted * correction.exp(), run.residual - correction);
        run.error_percent = error_percent(run.predicted, run.measured);
    }
    let squares = |runs: &[crate::law::evidence::Run]| -> f64 {
        runs.iter().map(|run| run.weight.unwrap_or(1.0) * run.residual.powi(2)).sum()
    };
    let left = squares(&records) / squares(&law.residuals);
    law.r_squared = law.r_squared.map(|share| if left.is_finite() { 1.0 - (1.0 - share) * left } else { share });
    let against = compared(&posterior, &left_out);
    law.diagnostics.iter_mut().for_each(|found| found.against_curved = against);
    (law.errors, law.residuals) = (Some(residuals::summary(&records)), records);
    let residual_sd = (posterior.points().map(|point| point.weight * point.squares).sum::<f64>() / *dof as f64).sqrt();
    law.curve = Some(Curve { lengths, ratios, residual_sd, posterior: Arc::new(posterior) });
    Ok(())
}
