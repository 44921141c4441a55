//! Signs that the runs are not independent: an order that follows a factor, or a label that explains the residuals.

use ndarray::Array1;

use super::FitOptions;
use super::assemble::Solved;
use super::blocks::Partition;
use super::data::{Data, Labels, Observation};
use super::design::{Design, scale_rows};
use super::solve::solve;
use crate::input::table::Value;
use crate::law::distribution::t_tails;
use crate::law::evidence::Test;

/// The slowest factor of any standard order has a correlation of 0.866 or more with it.
const SORTED: f64 = 0.85;
/// A weaker correlation, from this one, counts if a random order would give it this rarely.
const ALIGNED: (f64, f64) = (0.5, 0.005);
/// The drift whose effect a warning states, from the first run to the last.
pub(super) const DRIFT_PERCENT: f64 = 10.0;
/// The chance that any label of a clean table is blamed.
const FALSE_ALARM: f64 = 0.01;
/// Each label costs about one more fit.
const MOST_LABELS: usize = 12;

/// A factor or a group that varies with the order of cutting.
pub(super) struct AtRisk {
    pub(super) name: String,
    pub(super) is_group: bool,
    pub(super) correlation: f64,
    /// What a drift of [`DRIFT_PERCENT`] adds to its exponent, or to the logarithm of its ratio.
    pub(super) shift: f64,
}

fn correlation(a: &Array1<f64>, b: &Array1<f64>) -> f64 {
    let [a, b] = [a, b].map(|values| values - values.mean().unwrap_or(0.0));
    a.dot(&b) / (a.dot(&a) * b.dot(&b)).sqrt()
}

/// The order of cutting, where the options or a column's name give it. The rows' own order says nothing: tables are sorted.
fn order(data: &Data, options: &FitOptions, runs: &[Observation]) -> Option<Array1<f64>> {
    if options.order.is_some() {
        return Some(runs.iter().map(|run| run.order).collect());
    }
    let says_order = |name: &&str| {
        let letters: String = name.chars().filter(char::is_ascii_alphabetic).collect();
        ["order", "runorder", "cutorder", "cuttingorder", "testorder"].contains(&letters.to_lowercase().as_str())
    };
    let column = data.table.names().iter().position(says_order)?;
    runs.iter().map(|run| data.table.number(run.row, column).ok()?).collect()
}

pub(super) fn drift(data: &Data, options: &FitOptions, runs: &[Observation], design: &Design) -> Vec<AtRisk> {
    let Some(order) = order(data, options, runs) else { return Vec::new() };
    let with_order = |column: usize| correlation(&order, &design.x.column(column).to_owned());
    let (constants, free) = (data.constants(), data.free_factors());
    // A linear term that follows the order, such as wear, is the drift, and has been fitted.
    if free.iter().zip(constants..).any(|(&at, column)| data.factors[at].linear && with_order(column).abs() >= SORTED) {
        return Vec::new();
    }
    let span = order.iter().fold(f64::MIN, |a, b| a.max(*b)) - order.iter().fold(f64::MAX, |a, b| a.min(*b));
    let drifting = &order * ((DRIFT_PERCENT / 100.0).ln_1p() / span) * &design.root_weights;
    let Some(bias) = solve(&scale_rows(&design.x, &design.root_weights), &drifting) else { return Vec::new() };
    let at_risk = |column: usize| {
        let (r, dof) = (with_order(column), runs.len() as f64 - 2.0);
        let is_rare = || t_tails(r * (dof / (1.0 - r * r)).sqrt(), dof) < ALIGNED.1;
        let (is_group, shifts) = (column < constants, &bias.coefficients);
        (r.abs() >= SORTED || (r.abs() >= ALIGNED.0 && is_rare())).then(|| AtRisk {
            name: if is_group { &data.groups[column] } else { &data.factors[free[column - constants]].name }.clone(),
            is_group,
            correlation: r,
            shift: shifts[column] - if is_group { shifts[0] } else { 0.0 },
        })
    };
    let mut found: Vec<AtRisk> = (1..design.x.ncols()).filter_map(at_risk).collect();
    found.sort_by(|a, b| b.correlation.abs().total_cmp(&a.correlation.abs()));
    found
}

/// The column of labels that best explains the residuals, with its test, if one does.
pub(super) fn unnamed_blocks(
    data: &Data,
    options: &FitOptions,
    runs: &[Observation],
    design: &Design,
    solved: &Solved,
) -> Option<(String, Test)> {
    let fit = solved.linear().filter(|_| options.block.is_none())?;
    let (table, scales) = (data.table, solved.scaled(design, Array1::ones(runs.len())));
    let partition = |column: usize| {
        let (mut labels, mut owners) = (Labels::default(), Vec::with_capacity(runs.len()));
        for run in runs {
            let is_measured =
                matches!(table.columns[column].cells[run.row].value, Value::Number(it) if it.fract() != 0.0);
            let owner = labels.number(table.label(run.row, column).filter(|_| !is_measured)?);
            // A label that names fewer than two runs on average is a run's own.
            owners.push(Some(owner).filter(|owner| 2 * owner < runs.len())?);
        }
        Some((column, Partition::new(owners, &scales)))
    };
    let unused =
        (0..table.columns.len()).filter(|column| !data.columns.contains(column) && !table.is_condition(*column));
    let tests: Vec<(usize, Test)> =
        unused.filter_map(partition).take(MOST_LABELS).filter_map(|(at, it)| Some((at, it.test(fit)?))).collect();
    let &(column, test) = tests.iter().min_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value))?;
    (test.p_value * (tests.len() as f64) < FALSE_ALARM).then(|| (table.columns[column].name.clone(), test))
}
