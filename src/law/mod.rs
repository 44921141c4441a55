//! The power law, its prediction and its file.
//!
//! The doc comments of the serialised types are also the descriptions in the JSON Schema.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod curve;
pub(crate) mod curves;
pub(crate) mod distribution;
pub(crate) mod evidence;
mod file;
mod formula;
mod getters;
pub(crate) mod kienzle;
mod kind;
mod load;
pub(crate) mod mixture;
pub(crate) mod predict;
pub(crate) mod predictions;
mod predictive;
pub(crate) mod predictor;
pub(crate) mod reach;
pub(crate) mod taylor;
pub(crate) mod tested;
mod warning;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use file::schema;
pub(crate) use file::{FORMAT, VERSION, is_covariance, root};
pub use kind::{LawKind, LawKind as Kind};
pub use predict::Prediction;

use crate::Warning;
use crate::units::Named;
use curve::Curve;
use evidence::{Diagnostics, Errors, Region, Run, Source, Without};
use kienzle::Kienzle;
use reach::{Blocks, Censoring};
use taylor::Taylor;
use warning::LawWarning;

/// How a law's coefficients were found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Least squares on the logarithms: scatter is a percentage of the value
    #[default]
    Log,
    /// Least squares on the response itself: scatter is the same at every value
    Direct,
    /// As log, after gross errors have been set aside
    Robust,
    /// As log, with a smooth correction where the runs bend away from a power law
    Curved,
}

/// Where the values behind a law came from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    /// Fitted to a table of runs.
    Measured,
    /// Fitted to the output of a physical model. It has no margins.
    Computed,
    /// Typed in, as from a paper.
    #[default]
    Stated,
}

/// A power law, response = C · factor₁^e₁ · factor₂^e₂ · …, with its margins. What is unknown is null.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(remote = "Self")]
#[schemars(title = "cutfit coefficient file", !remote)]
pub struct Law {
    #[schemars(extend("const" = FORMAT))]
    pub(crate) format: String,
    /// 2 if the law has a linear term, `blocks`, `censoring`, `calibration` or `curve`, and otherwise 1.
    #[schemars(range(min = 1, max = VERSION))]
    pub(crate) version: u32,
    #[serde(default)]
    pub(crate) method: Method,
    /// The confidence of every `low` and `high`, two-sided.
    #[serde(default = "default_level")]
    pub(crate) level: f64,
    #[serde(default)]
    pub(crate) origin: Origin,
    /// Which of the usual laws this is, if any.
    pub(crate) kind: Option<LawKind>,
    pub(crate) response: Response,
    /// With groups, that of the first.
    pub(crate) constant: Constant,
    pub(crate) factors: Vec<Factor>,
    /// Of ln C and the exponents, in order. With groups, that of the first.
    pub(crate) covariance: Option<Matrix>,
    /// The column that names the groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) grouped_by: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) groups: Vec<Group>,
    /// The number of runs that the law was fitted to.
    #[serde(default)]
    pub(crate) runs: usize,
    /// Runs less unknowns: the degrees of freedom of Student's t. With `blocks`, the least of any coefficient.
    #[serde(default)]
    pub(crate) dof: usize,
    /// The scatter of one run: in natural logs, or in the response's unit for the direct method. With `blocks`, of a run in a new block.
    pub(crate) residual_sd: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) blocks: Option<Blocks>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) censoring: Option<Censoring>,
    /// The standard uncertainty of ln C that comes from calibration. `covariance` includes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) calibration: Option<f64>,
    /// What the curved method multiplies the power law by. `r_squared`, `errors` and `residuals` include it; the other names do not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) curve: Option<Curve>,
    /// Of the logarithms, or of the response itself for the direct method.
    pub(crate) r_squared: Option<f64>,
    /// How to read the margins.
    #[serde(default)]
    pub(crate) margins: String,
    pub(crate) errors: Option<Errors>,
    /// A tool-life law in Taylor's form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) taylor: Option<Taylor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kienzle: Option<Kienzle>,
    pub(crate) diagnostics: Option<Diagnostics>,
    pub(crate) region: Option<Region>,
    /// The least and the greatest value in the runs of each of v (or n), f, ap and D that is no factor, in standard units.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub(crate) other_conditions: IndexMap<String, [f64; 2]>,
    #[serde(default)]
    pub(crate) residuals: Vec<Run>,
    pub(crate) source: Option<Source>,
    #[serde(default)]
    pub(crate) warnings: Vec<Warning>,
}

/// A square matrix, by rows.
pub(crate) type Matrix = Vec<Vec<f64>>;

pub(crate) const DEFAULT_LEVEL: f64 = 0.95;

fn default_level() -> f64 {
    DEFAULT_LEVEL
}

/// What the law predicts.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Response {
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    /// Every measured value was negative, and the law gives their size.
    #[serde(default)]
    pub(crate) negative: bool,
}

/// The law's value where every factor is 1.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Constant {
    pub(crate) value: f64,
    pub(crate) low: Option<f64>,
    pub(crate) high: Option<f64>,
    /// C times `log_std_error`.
    pub(crate) std_error: Option<f64>,
    /// The standard error of ln C.
    pub(crate) log_std_error: Option<f64>,
}

/// One factor of a law, with its exponent.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Factor {
    /// The column's header, less its unit.
    pub name: String,
    /// The unit that the law takes it in.
    pub unit: Option<String>,
    /// The power that it is raised to.
    pub exponent: f64,
    /// The exponent's standard error.
    pub std_error: Option<f64>,
    /// The low end of the exponent's interval.
    pub low: Option<f64>,
    /// The high end of the exponent's interval.
    pub high: Option<f64>,
    /// The chance of an exponent this far from zero if the factor had no effect.
    pub p_value: Option<f64>,
    /// How many times the other factors inflate the exponent's variance.
    pub vif: Option<f64>,
    /// The least tested value.
    pub min: Option<f64>,
    /// The greatest tested value.
    pub max: Option<f64>,
    /// The exponent was held, not fitted.
    #[serde(default)]
    pub fixed: bool,
    /// It enters as exp(exponent · value), in place of value^exponent, and so may be zero.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub linear: bool,
    /// The degrees of freedom of the exponent's interval, where they are not the law's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dof: Option<f64>,
    pub(crate) without: Option<Without>,
}

/// A value and its interval.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// The low end of its interval.
    pub low: Option<f64>,
    /// The high end of its interval.
    pub high: Option<f64>,
}

/// A fluid, tool or material with its own constant and the shared exponents.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Group {
    /// As the table names it.
    pub name: String,
    /// How many runs it has.
    #[serde(default)]
    pub runs: usize,
    pub(crate) constant: Constant,
    /// Its constant over the first group's.
    pub ratio: Estimate,
    /// Of this group's ln C and the exponents.
    pub(crate) covariance: Option<Matrix>,
}

impl Factor {
    pub(crate) fn named(&self) -> Named<'_> {
        (&self.name, self.unit.as_deref())
    }

    pub(crate) fn range(&self) -> Option<(f64, f64)> {
        self.min.zip(self.max)
    }

    /// What its exponent multiplies in the logarithm of the law.
    pub(crate) fn term(&self, value: f64) -> f64 {
        if self.linear { value } else { value.ln() }
    }

    /// Whether the law has a value there.
    pub(crate) fn takes(&self, value: f64) -> bool {
        self.term(value).is_finite()
    }
}

impl Law {
    /// Each factor's [`Factor::term`].
    pub(crate) fn terms(&self, values: &[f64]) -> Vec<f64> {
        self.factors.iter().zip(values).map(|(factor, &value)| factor.term(value)).collect()
    }

    /// The power law with this constant, without any curve.
    pub(crate) fn plain(&self, constant: f64, values: &[f64]) -> f64 {
        let part = |(it, x): (&Factor, &f64)| if it.linear { (it.exponent * x).exp() } else { x.powf(it.exponent) };
        self.factors.iter().zip(values).map(part).fold(constant, |product, part| product * part)
    }

    /// A law with no runs behind it and no margins.
    pub(crate) fn stated(response: Response, constant: f64, factors: Vec<Factor>) -> Self {
        Self {
            format: FORMAT.into(),
            version: 1,
            method: Method::Log,
            level: DEFAULT_LEVEL,
            origin: Origin::Stated,
            kind: None,
            response,
            constant: Constant { value: constant, ..Constant::default() },
            factors,
            covariance: None,
            grouped_by: None,
            groups: Vec::new(),
            runs: 0,
            dof: 0,
            residual_sd: None,
            blocks: None,
            censoring: None,
            calibration: None,
            curve: None,
            kienzle: None,
            r_squared: None,
            margins: "Unknown: the law was typed in.".into(),
            errors: None,
            taylor: None,
            diagnostics: None,
            region: None,
            other_conditions: IndexMap::new(),
            residuals: Vec::new(),
            source: None,
            warnings: Vec::new(),
        }
    }

    /// The same coefficients, marked as fitted to a physical model. How well a power law follows
    /// a model says nothing of real cuts, so every margin is removed and only `errors` stays.
    pub(crate) fn into_computed(self, description: &str) -> Self {
        let bare = |factor: Factor| {
            let Factor { name, unit, exponent, min, max, fixed, linear, .. } = factor;
            Factor { name, unit, exponent, min, max, fixed, linear, ..Factor::default() }
        };
        let margins = "Unknown: the law was computed, not measured. Its errors only say how well it follows the model.";
        let warning =
            Warning::new(LawWarning::Computed { response: self.response.name.clone(), model: description.into() });
        Self {
            origin: Origin::Computed,
            kind: self.kind,
            runs: self.runs,
            margins: margins.into(),
            errors: self.errors,
            region: self.region,
            other_conditions: self.other_conditions,
            residuals: self.residuals.into_iter().map(|run| Run { studentized: None, ..run }).collect(),
            source: self.source.map(|source| Source { description: Some(description.into()), ..source }),
            warnings: vec![warning],
            ..Self::stated(self.response, self.constant.value, self.factors.into_iter().map(bare).collect())
        }
    }
}
