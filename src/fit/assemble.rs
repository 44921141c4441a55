//! From the runs of a fit to its law: solved by the method that suits them, judged, and recorded.

use ndarray::Array1;

use super::blocks::Shared;
use super::data::{Data, Observation};
use super::design::Design;
use super::margins::{Estimates, Margins};
use super::outliers::{self, Outliers};
use super::solve::Solution;
use super::{FitOptions, adequacy, advice, curved, independence, residuals};
use crate::law::evidence::{Run, Source};
use crate::law::reach::{Blocks, Censoring};
use crate::law::taylor::Taylor;
use crate::law::{Factor, Law, LawKind, Method, Origin};
use crate::{Error, Result};

/// A curved law's outlier is one of the power law that it too misses by this many standard errors.
const STILL_OUT: f64 = 3.0;

/// How the runs were fitted.
pub(super) enum Solved<'a> {
    Log(Solution),
    /// With the factors by which it multiplied each run's row of the design.
    Direct(Solution, Array1<f64>),
    Blocks(Shared<'a>),
    Censored,
}

impl Solved<'_> {
    /// The least-squares problem that it came to, if it is one.
    pub(super) fn linear(&self) -> Option<&Solution> {
        match self {
            Self::Log(fit) | Self::Direct(fit, _) | Self::Blocks(Shared { fit, .. }) => Some(fit),
            Self::Censored => None,
        }
    }

    /// A column, as that problem would hold it.
    pub(super) fn scaled(&self, design: &Design, column: Array1<f64>) -> Array1<f64> {
        match self {
            Self::Direct(_, scales) => column * scales,
            Self::Blocks(shared) => shared.scaled(column),
            Self::Log(_) | Self::Censored => column * &design.root_weights,
        }
    }
}

/// The gross errors among the runs that finished. A direct fit, or one in blocks, judges its runs afterwards.
fn find_outliers(data: &Data, method: Method, whole: &Design, log_fit: &Solution) -> Outliers {
    let mut found = if method == Method::Direct || !data.blocks.is_empty() {
        Outliers::default()
    } else if data.stopped() == 0 {
        outliers::find(whole, log_fit, data.constants())
    } else {
        let (rows, finished) = (whole.finished(), whole.rows(&whole.finished()));
        let mut found =
            finished.log_fit().map(|fit| outliers::find(&finished, &fit, data.constants())).unwrap_or_default();
        found.found.iter_mut().chain(&mut found.rivals).for_each(|at| *at = rows[*at]);
        found
    };
    let free = data.free_factors();
    found.lone = outliers::lone_values(whole, data.constants());
    found
        .lone
        .retain(|(row, column)| !found.found.contains(row) && !data.factors[free[column - data.constants()]].linear);
    found
}

pub(super) fn law(data: &Data, options: &FitOptions, kind: Option<LawKind>) -> Result<Law> {
    let method = options.method;
    let whole = Design::new(data, &data.runs);
    let mut log_fit = whole.identified(data)?;
    let mut outliers = find_outliers(data, method, &whole, &log_fit);
    let kept = if method == Method::Robust { outliers.trusted(&whole) } else { outliers::others(data.runs.len(), &[]) };
    let runs: Vec<Observation> = kept.iter().map(|&at| data.runs[at].clone()).collect();
    let design = whole.rows(&kept);
    if kept.len() < data.runs.len() {
        log_fit = design.identified(data).map_err(|error| error.during("without its outliers"))?;
    }
    let inflation = design.inflation(&log_fit, data.constants());

    let mut blocks = None;
    let (estimates, solved) = if method == Method::Direct {
        let failed =
            || Error::new("the direct fit did not converge", "Look for a slip in the table, or use ⟨method=log⟩.");
        let fit = design.direct_fit(&log_fit.coefficients).ok_or_else(failed)?;
        let scales = design.log_predictions(&fit.coefficients).exp() * &design.root_weights;
        (Estimates::of(&fit), Solved::Direct(fit, scales))
    } else if let Some(column) = options.block.clone().filter(|_| !data.blocks.is_empty()) {
        let shared = Shared::fit(data, &design, &log_fit).map_err(|error| error.in_column(&column))?;
        let ((estimates, doubt_of_scatter), (between_sd, within_sd)) = (shared.estimates(), shared.scatters());
        let (count, test, dof) = (data.blocks.len(), shared.test(&log_fit), log_fit.dof());
        blocks = Some(Blocks { column, count, between_sd, within_sd, test, dof, doubt: Vec::new(), doubt_of_scatter });
        (estimates, Solved::Blocks(shared))
    } else if data.stopped() > 0 {
        (design.identified_censored(data)?, Solved::Censored)
    } else {
        (Estimates::of(&log_fit), Solved::Log(log_fit))
    };

    let records = residuals::records(data, options, (&whole, &kept), &estimates.coefficients, &solved);
    if matches!(solved, Solved::Direct(..) | Solved::Blocks(_)) {
        let is_outlier = |run: &Run| {
            let dof = (estimates.dof as usize).saturating_sub(1);
            run.studentized.is_some_and(|t| outliers::is_outlier(t, run.error_percent / 100.0, runs.len(), dof))
        };
        outliers.found = (0..records.len()).filter(|&at| is_outlier(&records[at])).collect();
    }

    let margins = Margins::new(data, &estimates, options.level);
    let factor = |at: usize| {
        let values = || runs.iter().map(|run| run.at[at]);
        Factor {
            min: values().reduce(f64::min),
            max: values().reduce(f64::max),
            ..margins.factor(at, &inflation, &design, method)
        }
    };
    let fitted = if method == Method::Direct { design.measured.clone() } else { design.measured.ln() };
    let squares = match &solved {
        Solved::Log(fit) | Solved::Direct(fit, _) => Some(fit.sum_of_squares()),
        Solved::Blocks(_) => Some(runs.iter().zip(&records).map(|(run, it)| run.weight * it.residual.powi(2)).sum()),
        Solved::Censored => None,
    };
    let varies = fitted.iter().any(|value| *value != fitted[0]);
    let unexplained = squares.filter(|_| estimates.dof > 0.0 && varies).map(|squares| squares / design.spread(&fitted));
    let mut adequacy = adequacy::examine(data, &runs, &design, &solved);
    adequacy.diagnostics.adjusted_r_squared =
        unexplained.map(|share| 1.0 - share * (runs.len() - 1) as f64 / estimates.dof);
    let drift = independence::drift(data, options, &runs, &design);
    adequacy.diagnostics.order_follows = drift.iter().map(|it| it.name.clone()).collect();
    let censoring = Censoring { runs: data.stopped(), dof: estimates.dof, widening: estimates.widening };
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
        dof: margins.least_dof(&design),
        residual_sd: estimates.scatter,
        blocks: blocks.map(|blocks| Blocks { doubt: margins.doubts(), ..blocks }),
        censoring: (censoring.runs > 0).then_some(censoring),
        calibration: margins.calibration(),
        r_squared: unexplained.map(|share| 1.0 - share),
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
    if !law.constant.value.is_normal() || !law.residuals.iter().all(|run| run.error_percent.is_finite()) {
        return Err(too_extreme());
    }
    match solved {
        Solved::Log(_) if method == Method::Curved => {
            curved::bend(&mut law)?;
            outliers.found.retain(|&at| law.residuals[at].studentized.is_some_and(|t| t.abs() > STILL_OUT));
        }
        Solved::Log(_) => {
            let against = curved::self_check(&law);
            law.diagnostics.iter_mut().for_each(|found| found.against_curved = against);
        }
        _ => {}
    }
    (law.version, law.margins) = (law.least_version(), how_to_read(&law));
    if law.fault().is_some() {
        return Err(too_extreme());
    }
    // A bare `T` is a tool's life if it falls with speed, which no temperature does.
    let is_life = kind == Some(LawKind::Life)
        || (kind.is_none() && LawKind::Life.likeness((&law.response.name, law.response.unit.as_deref())) > 0);
    law.taylor = is_life.then(|| Taylor::of(&law)).flatten();
    let shared = independence::unnamed_blocks(data, options, &runs, &design, &solved);
    let findings =
        advice::Findings { law: &law, data, options, adequacy: &adequacy, outliers: &outliers, drift, shared };
    law.warnings = [data.warnings.clone(), findings.warnings()].concat();
    Ok(law)
}

fn too_extreme() -> Error {
    let remedy = "Look for a factor that hardly varies, a linear term that lies far from zero, or a slip in the table.";
    Error::new("the law's constant is too large or too small to hold", remedy)
}

fn how_to_read(law: &Law) -> String {
    let method = match law.method {
        _ if law.dof == 0 => "Unknown: the law has as many unknowns as runs.",
        _ if law.blocks.is_some() => {
            "Student's t intervals of REML on natural logarithms, with a random constant for each block and Satterthwaite's degrees of freedom. residual_sd is in natural logs, and holds the scatter both between and within blocks."
        }
        _ if law.censoring.is_some() => {
            "Log-normal maximum likelihood, with the runs marked censored as lower bounds. The standard errors and residual_sd, in natural logs, are those of the likelihood. Every interval is Student's t at censoring.dof, times censoring.widening."
        }
        Method::Log => {
            "Student's t intervals of least squares on natural logarithms. They are exact if the runs are independent and scatter by the same percentage. residual_sd is in natural logs."
        }
        Method::Direct => {
            "Student's t intervals of least squares on the response, made linear at the minimum in ln C and the exponents. They hold if the runs are independent and scatter by the same amount. residual_sd is in the response's unit."
        }
        Method::Robust => {
            "Student's t intervals of least squares on natural logarithms, over the runs not marked set_aside. They do not allow for the choice of those runs, and describe cuts without gross errors. residual_sd is in natural logs."
        }
        Method::Curved => {
            "A prediction is the power law times a smooth correction, and its intervals are those of a mixture of Student's t. The constant, the exponents and their margins are those of the plain power law, and do not give the prediction."
        }
    };
    let calibrated =
        " The constant and every prediction include the stated calibration uncertainty; the exponents do not.";
    format!("{method}{}", if law.calibration.is_some() { calibrated } else { "" })
}
