//! Finding gross errors, even those that hide one another.
//!
//! After Rosner's generalised ESD test (Technometrics 25, 1983): the run with the largest
//! studentised residual is taken out, again and again, up to a quarter of the runs. Everything up
//! to the last significant one is suspect. Then each suspect is judged against the fit of the
//! rest, and those that pass come back. A slip in a factor is found like one in the response,
//! because taking that run out is what most reduces the scatter.

use super::design::Design;
use super::solve::Solution;
use crate::law::distribution::t_tails;

/// The chance of a false find among all the runs of a clean table.
const FALSE_FIND: f64 = 0.01;
/// Later steps pick the best-fitting subset of many, so they must be stricter.
const LATER_FALSE_FIND: f64 = 0.001;
/// A few runs can prove nothing at 1 %, but a miss of over 15 % that is also over ten
/// standard errors is a slip all the same.
const GROSS: (f64, f64) = (0.15, 10.0);
/// A miss under 1 % is no gross error, however exact the other runs are.
const TRIFLING: f64 = 0.01;
/// Closer to 1 than this, a run fixes its own prediction and cannot be judged.
pub(super) const FULL_LEVERAGE: f64 = 1.0 - 1e-8;
/// If the other runs predict a run with this many times the variance of one run, they are too poor a fit to judge it.
const TOO_FAR: f64 = 1e4;
/// Large tables lose this share of their runs at each step, which keeps the time linear.
const BATCH: usize = 40;

#[derive(Debug, Default)]
pub(super) struct Outliers {
    /// Rows of the design, in order.
    pub(super) found: Vec<usize>,
    /// Rows that, taken out in place of a found one, would leave as good a fit.
    pub(super) rivals: Vec<usize>,
    /// Rows that pass the test but have a lone value, each with its column.
    pub(super) lone: Vec<(usize, usize)>,
}

impl Outliers {
    /// The rows of the robust fit. A lone value is left out too, if the rest still give margins.
    pub(super) fn trusted(&self, design: &Design) -> Vec<usize> {
        let sound = others(design.x.nrows(), &self.found);
        let backed: Vec<usize> =
            sound.iter().copied().filter(|row| self.lone.iter().all(|(lone, _)| lone != row)).collect();
        if backed.len() < sound.len() && design.rows(&backed).log_fit().is_some_and(|fit| fit.dof() > 0) {
            backed
        } else {
            sound
        }
    }
}

/// Each run's residual in standard errors, with the scatter of the other runs.
pub(super) fn studentized(fit: &Solution, leverages: &[f64]) -> Vec<Option<f64>> {
    let (total, dof) = (fit.sum_of_squares(), fit.dof());
    let one = |(&residual, &leverage): (&f64, &f64)| {
        let own = residual * residual / (1.0 - leverage);
        let others = (total - own).max(total * f64::EPSILON) / (dof as f64 - 1.0);
        (dof > 1 && leverage < FULL_LEVERAGE && total > 0.0).then(|| (own / others).sqrt().copysign(residual))
    };
    fit.residuals.iter().zip(leverages).map(one).collect()
}

/// Whether a run is an outlier, from its studentised residual and its miss in logs, both judged
/// by the other runs, which have `dof` degrees of freedom. The miss is the residual over
/// √(1 − leverage), so that a run which the others can only extrapolate to is not blamed for that.
pub(super) fn is_outlier(t: f64, miss: f64, runs: usize, dof: usize) -> bool {
    is_beyond(t, miss, runs, dof, FALSE_FIND) || (miss.abs() > GROSS.0 && t.abs() > GROSS.1)
}

fn is_beyond(t: f64, miss: f64, runs: usize, dof: usize, chance: f64) -> bool {
    // No test at these levels is met under 2.5, which spares the distribution most calls.
    t.abs() > 2.5 && miss.abs() > TRIFLING && t_tails(t, dof as f64) * (runs as f64) < chance
}

pub(super) fn find(design: &Design, whole: &Solution, constants: usize) -> Outliers {
    let runs = design.x.nrows();
    let batch = (runs / BATCH).max(1);
    let (mut kept, mut fit) = ((0..runs).collect::<Vec<usize>>(), whole.clone());
    let (mut taken, mut suspects, mut rivals) = (Vec::new(), 0, Vec::new());
    while taken.len() < (runs / 4).max(1) {
        let leverages = fit.leverages();
        let scores = studentized(&fit, &leverages).into_iter().enumerate();
        let mut ranked: Vec<(usize, f64)> = scores.filter_map(|(at, t)| Some((at, t?.abs()))).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(&(first, t)) = ranked.first() else { break };
        let deleted = |at: usize| fit.residuals[at] / (1.0 - leverages[at]);
        // Two runs that only check each other are equally suspect. Blame the one whose removal
        // leaves the smaller exponents, since a slip drags them far from any real law's.
        let own = |at: usize| fit.residuals[at] * deleted(at);
        let ties = ranked.iter().take(8).take_while(|(at, _)| own(*at) > own(first) * (1.0 - 1e-9)).count().max(1);
        let size = |at: usize| -> f64 {
            let without = &fit.coefficients - &(fit.r_inverse.dot(&fit.q.row(at)) * deleted(at));
            without.iter().skip(constants).map(|exponent| exponent * exponent).sum()
        };
        ranked[..ties].sort_by(|a, b| size(a.0).total_cmp(&size(b.0)));
        let miss = own(first).sqrt() / design.root_weights[kept[ranked[0].0]];
        let dof = fit.dof() - 1;
        let significant = match taken.len() {
            0 => is_outlier(t, miss, runs, dof),
            _ => is_beyond(t, miss, runs, dof, LATER_FALSE_FIND) || (dof > 3 && miss.abs() > GROSS.0 && t > GROSS.1),
        };
        let mut out: Vec<usize> = ranked.iter().take(batch).map(|(at, _)| kept[*at]).collect();
        out.sort_unstable();
        let rest: Vec<usize> = kept.iter().copied().filter(|row| out.binary_search(row).is_err()).collect();
        let next = design.rows(&rest).log_fit();
        if next.is_none() {
            out = vec![kept[ranked[0].0]];
        }
        taken.extend(out);
        if significant {
            suspects = taken.len();
            rivals.extend(ranked[..ties].iter().map(|(at, _)| kept[*at]));
        }
        let Some(next) = next else { break };
        (kept, fit) = (rest, next);
    }
    taken.truncate(suspects);
    let found = confirm(design, taken);
    rivals.retain(|row| !found.is_empty() && found.binary_search(row).is_err());
    Outliers { found, rivals, lone: Vec::new() }
}

/// Rows whose value of a factor lies over three times from all the others, and farther than those
/// spread, each with its column. It may be a slipped decimal point that a small exponent hides.
pub(super) fn lone_values(design: &Design, constants: usize) -> Vec<(usize, usize)> {
    let mut lone = Vec::new();
    for (column, sign) in (constants..design.x.ncols()).flat_map(|column| [(column, 1.0), (column, -1.0)]) {
        let values = || design.x.column(column).into_iter().map(move |value| sign * value).enumerate();
        let Some((row, top)) = values().max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
        let rest = values().filter(|(other, _)| *other != row);
        let (low, next) =
            rest.fold((top, f64::NEG_INFINITY), |(low, high), (_, value)| (low.min(value), high.max(value)));
        if next > low && top - next > (next - low).max(3_f64.ln()) {
            lone.push((row, column));
        }
    }
    lone
}

/// The rows that are not among the sorted `left_out`.
pub(super) fn others(runs: usize, left_out: &[usize]) -> Vec<usize> {
    (0..runs).filter(|row| left_out.binary_search(row).is_err()).collect()
}

/// The suspects that the fit of all other runs still rejects.
fn confirm(design: &Design, mut suspects: Vec<usize>) -> Vec<usize> {
    let runs = design.x.nrows();
    suspects.sort_unstable();
    while !suspects.is_empty() {
        let Some(fit) = design.rows(&others(runs, &suspects)).log_fit() else { return Vec::new() };
        let (variance, before) = (fit.sum_of_squares() / fit.dof() as f64, suspects.len());
        suspects.retain(|&row| {
            let x = design.x.row(row);
            let miss = design.measured[row].ln() - design.offset[row] - x.dot(&fit.coefficients);
            let spread = x.dot(&fit.r_inverse).pow2().sum() + design.root_weights[row].powi(-2);
            let own = miss / spread.sqrt();
            spread * design.root_weights[row].powi(2) < TOO_FAR
                && is_outlier(own / variance.sqrt().max(1e-30), own / design.root_weights[row], runs, fit.dof())
        });
        if suspects.len() == before {
            break;
        }
    }
    suspects
}
