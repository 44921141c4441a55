//! Runs to a law, with margins and diagnostics.

mod adequacy;
mod advice;
mod column_warning;
mod columns;
mod data;
mod design;
mod direct;
mod margins;
mod options;
mod outliers;
mod residuals;
pub(crate) mod solve;
mod warning;

use indexmap::IndexMap;

pub use options::FitOptions;

use crate::law::evidence::{Run, Source};
use crate::law::predict::check_level;
use crate::law::taylor::Taylor;
use crate::law::{Factor, Law, LawKind, Method, Origin};
use crate::{Error, Result, Table, Warning};
use data::{Data, Labels, Observation};
use design::Design;
use margins::Margins;
use outliers::Outliers;

/// Fits a power law to the runs of a table.
pub fn fit(table: &Table, options: &FitOptions) -> Result<Law> {
    fit_rows(table, &table.select(options.rows.as_deref(), &options.conditions)?, options)
}

/// Laws that were fitted apart, one for each group.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct SeparateFits {
    /// By the groups' names, in the table's order.
    pub fits: IndexMap<String, Law>,
    /// Those of every law, each naming its group.
    pub warnings: Vec<Warning>,
}

/// Fits one law for each group of `options.by`, each with its own exponents.
pub fn fit_separately(table: &Table, options: &FitOptions) -> Result<SeparateFits> {
    let by = options
        .by
        .as_deref()
        .ok_or_else(|| Error::usage("there are no groups to fit apart", "Name their column with ⟨by⟩."))?;
    let column = table.column(by)?;
    let (mut labels, mut members, mut nameless) = (Labels::default(), IndexMap::<usize, Vec<usize>>::new(), Vec::new());
    for row in table.select(options.rows.as_deref(), &options.conditions)? {
        match table.label(row, column) {
            Some(label) => members.entry(labels.number(label)).or_default().push(row),
            None => nameless.push(row),
        }
    }
    if members.is_empty() {
        return Err(Error::new("no row names a group", "Fill in the column.").in_file(&table.file).in_column(by));
    }
    let names = labels.into_names();
    let twins = table.twins_warning(column, &names);
    let one = |(name, rows): (String, Vec<usize>)| {
        let conditions = [options.conditions.clone(), vec![format!("{by}={name}")]].concat();
        let alone = FitOptions { by: None, conditions, ..options.clone() };
        let mut law = fit_rows(table, &rows, &alone).map_err(|error| error.during(format_args!("group `{name}`")))?;
        law.warnings.extend(table.dropped_warning(&nameless).into_iter().chain(twins.clone()));
        Ok((name, law))
    };
    let fits: IndexMap<String, Law> = names.into_iter().zip(members.into_values()).map(one).collect::<Result<_>>()?;
    let warnings = fits.iter().flat_map(|(group, law)| law.warnings.iter().map(move |it| it.clone().about(group)));
    Ok(SeparateFits { warnings: warnings.collect(), fits })
}

fn fit_rows(table: &Table, rows: &[usize], options: &FitOptions) -> Result<Law> {
    crate::interrupt::check()?;
    check_level(options.level)?;
    let (table, response) = columns::response(table, options)?;
    let table = &*table;
    let columns = columns::resolve(table, response, options)?;
    let data = data::gather(table, rows, &columns, options)?;
    let law = fit_runs(&data, options, columns.kind).map_err(|error| {
        match data.warnings.iter().find(|warning| warning.is(crate::warning::Code::DroppedRows)) {
            Some(_) => error.during("after rows with a missing value were left out"),
            None => error,
        }
    });
    law.map_err(|error| error.in_file(&table.file))
}

fn fit_runs(data: &Data, options: &FitOptions, kind: Option<LawKind>) -> Result<Law> {
    let (method, constants) = (options.method, data.constants());
    let whole = Design::new(data, &data.runs);
    let mut log_fit = whole.identified(data)?;
    let mut outliers =
        if method == Method::Direct { Outliers::default() } else { outliers::find(&whole, &log_fit, constants) };

    outliers.lone = outliers::lone_values(&whole, constants);
    outliers.lone.retain(|(row, _)| !outliers.found.contains(row));
    let kept = if method == Method::Robust { outliers.trusted(&whole) } else { outliers::others(data.runs.len(), &[]) };
    let runs: Vec<Observation> = kept.iter().map(|&at| data.runs[at].clone()).collect();
    let design = whole.rows(&kept);
    if kept.len() < data.runs.len() {
        log_fit = design.identified(data).map_err(|error| error.during("without its outliers"))?;
    }
    let inflation = design.inflation(&log_fit, constants);
    let (fit, scales, fitted) = match method {
        Method::Direct => {
            let failed =
                || Error::new("the direct fit did not converge", "Look for a slip in the table, or use ⟨method=log⟩.");
            let fit = design.direct_fit(&log_fit.coefficients).ok_or_else(failed)?;
            let scales = design.log_predictions(&fit.coefficients).exp() * &design.root_weights;
            (fit, scales, design.measured.clone())
        }
        _ => (log_fit, design.root_weights.clone(), design.measured.ln()),
    };
    let records = residuals::records(data, options, &whole, &kept, &fit);
    if method == Method::Direct {
        let is_outlier = |run: &Run| {
            run.studentized
                .is_some_and(|t| outliers::is_outlier(t, run.error_percent / 100.0, runs.len(), fit.dof() - 1))
        };
        outliers.found = (0..records.len()).filter(|&at| is_outlier(&records[at])).collect();
    }

    let margins = Margins::new(data, &fit, options.level);
    let factor = |at: usize| {
        let values = || runs.iter().map(|run| run.at[at]);
        Factor {
            min: values().reduce(f64::min),
            max: values().reduce(f64::max),
            ..margins.factor(at, &inflation, &design, method)
        }
    };
    let varies = fitted.iter().any(|value| *value != fitted[0]);
    let unexplained = (fit.dof() > 0 && varies).then(|| fit.sum_of_squares() / design.spread(&fitted));
    let mut adequacy = adequacy::examine(data, &runs, &fit, &scales, &design.log_predictions(&fit.coefficients));
    adequacy.diagnostics.adjusted_r_squared =
        unexplained.map(|share| 1.0 - share * (runs.len() - 1) as f64 / fit.dof() as f64);
    let mut law = Law {
        method,
        level: options.level,
        origin: Origin::Measured,
        kind,
        constant: margins.constant(0),
        covariance: margins.covariance(0),
        grouped_by: options.by.clone(),
        groups: (0..data.groups.len())
            .map(|at| margins.group(at, runs.iter().filter(|run| run.group == at).count()))
            .collect(),
        runs: runs.len(),
        dof: fit.dof(),
        residual_sd: margins.residual_sd(),
        r_squared: unexplained.map(|share| 1.0 - share),
        margins: how_to_read(method, fit.dof()).into(),
        errors: Some(residuals::summary(&records)),
        diagnostics: Some(adequacy.diagnostics.clone()),
        region: residuals::region(data, &runs),
        other_conditions: residuals::other_conditions(data, &runs),
        residuals: records,
        source: Some(Source {
            software: format!("cutfit {}", env!("CARGO_PKG_VERSION")),
            file: data.table.file.clone(),
            sha256: data.table.sha256.clone(),
            options: options.describe(),
            ..Source::default()
        }),
        ..Law::stated(data.response.clone(), 1.0, (0..data.factors.len()).map(factor).collect())
    };
    if law.fault().is_some() || !law.residuals.iter().all(|run| run.error_percent.is_finite()) {
        let remedy = "Look for a factor that hardly varies, or for a slip in the table.";
        return Err(Error::new("the law's constant is too large or too small to hold", remedy));
    }
    // A bare `T` is a tool's life if it falls with speed, which no temperature does.
    if kind == Some(LawKind::Life)
        || (kind.is_none() && LawKind::Life.likeness((&law.response.name, law.response.unit.as_deref())) > 0)
    {
        law.taylor = Taylor::of(&law);
    }
    let advice = advice::Findings { law: &law, data, options, adequacy: &adequacy, outliers: &outliers }.warnings();
    law.warnings = [data.warnings.clone(), advice].concat();
    Ok(law)
}

fn how_to_read(method: Method, dof: usize) -> &'static str {
    match method {
        _ if dof == 0 => "Unknown: the law has as many unknowns as runs.",
        Method::Log => {
            "Student's t intervals of least squares on natural logarithms. They are exact if the runs are independent and scatter by the same percentage. residual_sd is in natural logs."
        }
        Method::Direct => {
            "Student's t intervals of least squares on the response, made linear at the minimum in ln C and the exponents. They hold if the runs are independent and scatter by the same amount. residual_sd is in the response's unit."
        }
        Method::Robust => {
            "Student's t intervals of least squares on natural logarithms, over the runs not marked set_aside. They do not allow for the choice of those runs, and describe cuts without gross errors. residual_sd is in natural logs."
        }
    }
}
