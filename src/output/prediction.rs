//! Predictions, checks and comparisons as text.

use super::grid::Grid;
use super::law::{exponent, formula, interval, known, measured, p_value, percent, signed_percent};
use crate::law::check::Check;
use crate::law::compare::Comparison;
use crate::law::{Law, Prediction};
use crate::words::{self, short, significant};

fn five(value: f64) -> String {
    significant(value, 5)
}

fn condition_headers(law: &Law) -> Vec<String> {
    law.grouped_by
        .iter()
        .cloned()
        .chain(law.factors.iter().map(|factor| words::header(&factor.name, factor.unit.as_deref())))
        .collect()
}

fn conditions(law: &Law, prediction: &Prediction) -> Vec<String> {
    let group = prediction.group.iter().filter(|_| law.grouped_by.is_some()).cloned();
    group.chain(prediction.at.values().map(|value| short(*value))).collect()
}

/// One line for each prediction; `None` is a row with a missing value.
pub(crate) fn predictions(law: &Law, level: f64, predictions: &[Option<Prediction>]) -> String {
    let (response, level) = (words::header(&law.response.name, law.response.unit.as_deref()), percent(level));
    let mut grid = Grid::new(
        [
            condition_headers(law),
            vec![response, "mean".into(), format!("{level} for the law"), format!("{level} for the next cut")],
        ]
        .concat(),
    );
    for prediction in predictions {
        let Some(it) = prediction else {
            grid.row(["missing"]);
            continue;
        };
        let results = vec![
            five(it.value),
            known(it.mean, 5),
            interval(it.low, it.high, five),
            interval(it.next_low, it.next_high, five),
        ];
        grid.row(
            [conditions(law, it), results, it.extrapolation.iter().map(|_| "extrapolated".into()).collect()].concat(),
        );
    }
    format!("{}\n\n{grid}", formula(law))
}

pub(crate) fn check(law: &Law, check: &Check) -> String {
    let next = format!("{} for the next cut", percent(check.level));
    let results =
        vec![words::header(&law.response.name, law.response.unit.as_deref()), "law".into(), "error".into(), next];
    let mut grid = Grid::new([vec!["row".into()], condition_headers(law), results].concat());
    for run in &check.runs {
        let it = &run.prediction;
        let mut results = vec![
            measured(run.measured, run.censored),
            five(it.value),
            signed_percent(run.error_percent),
            interval(it.next_low, it.next_high, five),
        ];
        results.extend((run.inside == Some(false)).then(|| "outside".into()));
        grid.row([vec![run.row.to_string()], conditions(law, it), results].concat());
    }
    let outside = check.outside.map_or(String::new(), |count| {
        format!(" {count} of {} outside the interval.", words::count(check.runs.len(), "run"))
    });
    let test = check.test.map_or(String::new(), |it| {
        format!(
            "\nAll together: F({}, {}) = {}, p {}.",
            it.dof[0],
            it.dof[1],
            significant(it.f, 4),
            p_value(it.p_value)
        )
    });
    let errors = &check.errors;
    format!(
        "{}\n\n{grid}\nError {:.2} % on average and {:.2} % at worst; bias {}.{outside}{test}\n",
        formula(law),
        errors.mean_percent,
        errors.max_percent,
        signed_percent(errors.bias_percent)
    )
}

pub(crate) fn comparison(a: &Law, b: &Law, comparison: &Comparison) -> String {
    let level = percent(comparison.level);
    let mut grid = Grid::new(["exponent", "A", "B", "B − A", &format!("{level} interval"), "p", ""]).left(6);
    for it in &comparison.factors {
        let verdict = it.differs.map_or("", |differs| if differs { "differs" } else { "within the margins" });
        let p = it.p_value.map_or("unknown".into(), p_value);
        grid.row([
            it.name.clone(),
            exponent(it.a),
            exponent(it.b),
            exponent(it.difference),
            interval(it.low, it.high, exponent),
            p,
            verdict.into(),
        ]);
    }
    let verdict = match comparison.differ {
        Some(true) => format!("Taken together at {level}, the exponents differ."),
        Some(false) => format!("Taken together at {level}, these runs show no difference in the exponents."),
        None => "Neither law has margins, so a difference cannot be judged.".into(),
    };
    format!("A: {}\nB: {}\n\n{grid}\n{verdict}\n", formula(a), formula(b))
}
