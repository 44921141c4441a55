//! Choosing runs from candidates by exchange (after Fedorov, Theory of Optimal Experiments, 1972).
//!
//! With V = (XᵀX)⁻¹, a run at x multiplies det XᵀX by 1 + xᵀVx, and takes (cᵀVx)²/(1 + xᵀVx) from
//! the variance at a point c. Each run in turn is taken out and the best candidate put in, until
//! none moves. V follows by the Sherman–Morrison formula.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::law::Matrix;

/// Exchange ends within a few passes; this only bounds a cycle among equals.
const MOST_PASSES: usize = 30;
/// Random starts, fewer where one is much work.
const MOST_STARTS: usize = 200;
const WORK: usize = 300_000;

/// One law that the runs are to inform.
#[derive(Debug, Clone)]
pub(super) struct Target {
    /// V before the planned runs.
    pub(super) start: Matrix,
    /// Each candidate's row of X.
    pub(super) rows: Matrix,
    /// Points, each with the worth of its variance. With none, the determinant counts.
    pub(super) points: Vec<(Vec<f64>, f64)>,
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn times(matrix: &Matrix, x: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| dot(row, x)).collect()
}

/// Adds a run to V, or takes one out if `sign` is −1. Gives the factor on det XᵀX.
pub(super) fn update(variance: &mut Matrix, x: &[f64], sign: f64) -> f64 {
    let spread = times(variance, x);
    let factor = 1.0 + sign * dot(&spread, x);
    for (row, a) in variance.iter_mut().zip(&spread) {
        row.iter_mut().zip(&spread).for_each(|(cell, b)| *cell -= sign * a * b / factor);
    }
    factor
}

impl Target {
    /// V after these runs, and how much they gain.
    pub(super) fn after(&self, runs: impl IntoIterator<Item = usize>) -> (Matrix, f64) {
        let mut variance = self.start.clone();
        let (mut log_determinant, mut narrowed) = (0.0, 0.0);
        for run in runs {
            narrowed += self.gain(&variance, run);
            log_determinant += update(&mut variance, &self.rows[run], 1.0).ln();
        }
        (variance, if self.points.is_empty() { log_determinant } else { narrowed })
    }

    fn gain(&self, variance: &Matrix, candidate: usize) -> f64 {
        let x = &self.rows[candidate];
        let spread = times(variance, x);
        let own = dot(&spread, x);
        if self.points.is_empty() {
            return own.ln_1p();
        }
        self.points.iter().map(|(point, worth)| worth * dot(&spread, point).powi(2) / (1.0 + own)).sum()
    }
}

/// The best of `among` to add to these variances, and its gain.
fn best(targets: &[Target], variances: &[Matrix], among: &[usize]) -> (usize, f64) {
    let gains = among.iter().map(|&candidate| (candidate, gain(targets, variances, candidate)));
    // The first of equals, so that rounding does not decide.
    gains.fold((0, f64::NEG_INFINITY), |best, next| if next.1 > best.1 + 1e-9 * next.1.abs() { next } else { best })
}

fn gain(targets: &[Target], variances: &[Matrix], candidate: usize) -> f64 {
    targets.iter().zip(variances).map(|(target, variance)| target.gain(variance, candidate)).sum()
}

/// `count` runs from `among` that gain most, given the runs `kept`.
pub(super) fn choose(
    targets: &[Target],
    kept: &[usize],
    among: &[usize],
    count: usize,
    random: &mut ChaCha8Rng,
) -> Vec<usize> {
    let all = |runs: &[usize]| {
        targets.iter().map(|target| target.after(kept.iter().chain(runs).copied())).collect::<Vec<_>>()
    };
    let variances = |runs: &[usize]| all(runs).into_iter().map(|(variance, _)| variance).collect::<Vec<_>>();
    let mut winner = (Vec::new(), f64::NEG_INFINITY);
    for _ in 0..(WORK / (count * among.len()).max(1) / count.div_ceil(8).max(1)).clamp(2, MOST_STARTS) {
        let mut runs: Vec<usize> = (0..count).map(|_| among[random.random_range(0..among.len())]).collect();
        for _ in (0..MOST_PASSES).take_while(|_| crate::interrupt::check().is_ok()) {
            let (mut now, mut moved) = (variances(&runs), false);
            for at in 0..count {
                let kept_share = targets
                    .iter()
                    .zip(&mut now)
                    .map(|(target, variance)| update(variance, &target.rows[runs[at]], -1.0))
                    .fold(1.0, f64::min);
                // Taking out a run that nothing else backs would cancel most digits.
                if kept_share < 1e-3 {
                    now = variances(&[&runs[..at], &runs[at + 1..]].concat());
                }
                let (candidate, most) = best(targets, &now, among);
                if gain(targets, &now, runs[at]) < most * (1.0 - 1e-7) {
                    (runs[at], moved) = (candidate, true);
                }
                for (target, variance) in targets.iter().zip(&mut now) {
                    update(variance, &target.rows[runs[at]], 1.0);
                }
            }
            if !moved {
                break;
            }
        }
        let total: f64 = all(&runs).iter().map(|(_, gain)| gain).sum();
        if total > winner.1 + 1e-7 * total.abs() {
            winner = (runs, total);
        }
    }
    winner.0
}
