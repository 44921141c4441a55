//! How the law meets each run, and the region that the runs cover.

use indexmap::IndexMap;
use ndarray::{Array1, Array2};

use super::FitOptions;
use super::assemble::Solved;
use super::data::{Data, Observation};
use super::design::Design;
use super::outliers::{FULL_LEVERAGE, others, studentized};
use super::solve::{Solution, solve};
use crate::law::evidence::{Errors, Region, Run, error_percent};
use crate::law::{Factor, Method};
use crate::units::{Quantity, Recipe, find_quantity};

/// Up to this many runs, the direct or the censored fit is made again without each. Past it one run matters
/// little, and the time must stay linear: the direct fit takes the linear formula.
const MOST_REFITS: usize = 200;

/// A record for every run. `kept` are the rows of `whole` that were fitted.
pub(super) fn records(
    data: &Data,
    options: &FitOptions,
    (whole, kept): (&Design, &[usize]),
    coefficients: &Array1<f64>,
    solved: &Solved,
) -> Vec<Run> {
    let direct = options.method == Method::Direct;
    let weighted = options.weights.is_some() || options.std_errors.is_some();
    let record = |(run, log): (&Observation, &f64)| Run {
        row: run.row + 1,
        line: data.table.lines[run.row],
        group: data.groups.get(run.group).cloned(),
        at: run.at.clone(),
        measured: run.measured,
        predicted: log.exp(),
        error_percent: error_percent(log.exp(), run.measured),
        residual: if direct { run.measured - log.exp() } else { run.measured.ln() - log },
        order: options.order.as_ref().map(|_| run.order),
        weight: weighted.then_some(run.weight),
        set_aside: true,
        censored: run.stopped,
        block: data.blocks.get(run.block).cloned(),
        ..Run::default()
    };
    let mut records: Vec<Run> = data.runs.iter().zip(&whole.log_predictions(coefficients)).map(record).collect();
    kept.iter().for_each(|&row| records[row].set_aside = false);
    match solved {
        Solved::Log(fit) | Solved::Direct(fit, _) => judge(&mut records, (whole, kept), fit, direct),
        Solved::Blocks(shared) => shared.judge(whole, &data.runs, &mut records),
        Solved::Censored if records.len() > MOST_REFITS => {}
        Solved::Censored => {
            for row in whole.finished() {
                let refit = whole.rows(&others(kept.len(), &[row])).censored_fit();
                let log = refit.map(|refit| whole.x.row(row).dot(&refit.coefficients) + whole.offset[row]);
                records[row].leave_one_out_percent =
                    log.map(|log| error_percent(log.exp(), whole.measured[row])).filter(|error| error.is_finite());
            }
        }
    }
    records
}

/// Judges each run of a least-squares fit by the others.
fn judge(records: &mut [Run], (whole, kept): (&Design, &[usize]), fit: &Solution, direct: bool) {
    let leverages = fit.leverages();
    for ((&row, &leverage), studentized) in kept.iter().zip(&leverages).zip(studentized(fit, &leverages)) {
        let run = &mut records[row];
        let deleted = run.residual / (1.0 - leverage);
        let from_others = match direct {
            _ if leverage >= FULL_LEVERAGE => None,
            false => Some(run.measured * (-deleted).exp()),
            true if kept.len() > MOST_REFITS => Some(run.measured - deleted),
            true => whole
                .rows(&others(kept.len(), &[row]))
                .direct_fit(&fit.coefficients)
                .map(|refit| (whole.x.row(row).dot(&refit.coefficients) + whole.offset[row]).exp()),
        };
        run.leave_one_out_percent =
            from_others.map(|value| error_percent(value, run.measured)).filter(|error| error.is_finite());
        (run.leverage, run.studentized) = (Some(leverage), studentized);
    }
}

/// Over the runs that finished. The worst leave-one-out error is unknown if any run cannot be predicted from the others.
pub(super) fn summary(records: &[Run]) -> Errors {
    let kept = || records.iter().filter(|run| !run.set_aside && !run.censored);
    let sizes = || kept().map(|run| run.error_percent.abs());
    Errors {
        max_percent: sizes().fold(0.0, f64::max),
        mean_percent: sizes().sum::<f64>() / kept().count() as f64,
        leave_one_out_max_percent: kept()
            .try_fold(0.0, |worst: f64, run| Some(worst.max(run.leave_one_out_percent?.abs()))),
    }
}

/// The ellipsoid about the runs of all groups, in the free factors.
pub(super) fn region(data: &Data, runs: &[Observation]) -> Option<Region> {
    let free = data.free_factors();
    let x = Array2::from_shape_fn((runs.len(), free.len() + 1), |(i, j)| {
        if j == 0 { 1.0 } else { data.factors[free[j - 1]].term(runs[i].at[free[j - 1]]) }
    });
    let pooled = solve(&x, &Array1::zeros(runs.len()))?;
    let places: Vec<usize> = [0].into_iter().chain(free.iter().map(|at| at + 1)).collect();
    let mut matrix = vec![vec![0.0; data.factors.len() + 1]; data.factors.len() + 1];
    for ((i, j), value) in pooled.unscaled_covariance().indexed_iter() {
        matrix[places[i]][places[j]] = *value;
    }
    Some(Region { matrix, max_leverage: pooled.leverages().into_iter().fold(0.0, f64::max) })
}

/// The range of each condition that the table gives but the law leaves out: it holds only there.
pub(super) fn other_conditions(data: &Data, runs: &[Observation]) -> IndexMap<String, [f64; 2]> {
    use Quantity::*;
    let (columns, factors) = (data.table.named(), data.factors.iter().map(Factor::named).collect::<Vec<_>>());
    let range = |quantity: &Quantity| {
        let recipe = Recipe::find((quantity.symbol(), Some(quantity.unit())), &columns).ok()??;
        let value = |run: &Observation| {
            recipe.apply(|column| data.table.number(run.row, column)).ok()?.filter(|it| it.is_normal() && *it > 0.0)
        };
        let ends = runs
            .iter()
            .try_fold([f64::INFINITY, 0.0_f64], |[min, max], run| value(run).map(|it| [min.min(it), max.max(it)]))?;
        Some((quantity.symbol().to_string(), ends))
    };
    let is_factor = |quantity: &Quantity| !matches!(find_quantity(*quantity, &factors), Ok(None));
    let alike: [&[Quantity]; 6] =
        [&[CuttingSpeed, SpindleSpeed], &[Feed, FeedRate, FeedPerTooth], &[Depth], &[Diameter], &[Width], &[Teeth]];
    alike.into_iter().filter(|set| !set.iter().any(is_factor)).filter_map(|set| set.iter().find_map(range)).collect()
}
