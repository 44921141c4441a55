//! The coefficient file: JSON in and out, checked at the door.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Law, Matrix};
use crate::{Error, Result};

pub(crate) const FORMAT: &str = "cutfit-model";
/// Raise this only with a migration from every earlier version, and a frozen fixture of each.
pub(crate) const VERSION: u32 = 2;

const REMEDY: &str = "Write the file again with `cutfit fit -o`, or mend it; `cutfit schema` describes it.";

/// The JSON Schema of the coefficient file, as JSON text.
pub fn schema() -> String {
    serde_json::to_string_pretty(&schemars::schema_for!(Law)).expect("a schema is JSON already") + "\n"
}

impl Serialize for Law {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Law::serialize(self, serializer)
    }
}

/// No way in skips the checks, so a `Law` is always fit to predict.
impl<'de> Deserialize<'de> for Law {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut law = Law::deserialize(deserializer)?;
        if let Some(fault) = law.fault() {
            return Err(serde::de::Error::custom(fault));
        }
        if let Some(curve) = law.curve.take() {
            let unsuited = || serde::de::Error::custom("`curve` does not suit the factors and `residuals`");
            law.curve = Some(curve.restored(&law).ok_or_else(unsuited)?);
        }
        Ok(law)
    }
}

impl Law {
    /// The coefficient file's text, with every number in full.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a law has only text keys, so it always serialises") + "\n"
    }

    /// Reads a coefficient file's text, of this or any earlier release.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Heading {
            format: Option<String>,
            version: Option<u64>,
        }
        let malformed = |error: serde_json::Error| {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            let explained = Error::new(format!("this is no sound coefficient file: {cause}"), REMEDY);
            if error.line() > 0 { explained.at_line(error.line() as u64) } else { explained }
        };
        let heading: Heading = serde_json::from_str(text).map_err(malformed)?;
        if heading.format.as_deref() == Some("cutfit-milling") {
            let cause = "this holds milling coefficients, and a power law is needed here";
            return Err(Error::new(cause, "Name a law that was fitted without ⟨law=milling⟩."));
        }
        if heading.format.as_deref() != Some(FORMAT) {
            return Err(Error::new(format!("this is no coefficient file: its `format` is not `{FORMAT}`"), REMEDY));
        }
        if let Some(version) = heading.version.filter(|&version| version > VERSION.into()) {
            return Err(Error::new(
                format!("the file has format version {version}, and this cutfit reads up to version {VERSION}"),
                "Upgrade to a newer cutfit.",
            ));
        }
        serde_json::from_str(text).map_err(malformed)
    }

    /// The earliest version whose readers take this law rightly.
    pub(crate) fn least_version(&self) -> u32 {
        let plain = self.has_one_t() && self.censoring.is_none() && self.curve.is_none();
        if plain && !self.factors.iter().any(|factor| factor.linear) { 1 } else { 2 }
    }

    /// What makes this law unusable, if anything does.
    pub(crate) fn fault(&self) -> Option<String> {
        let size = self.factors.len() + 1;
        let positive = |value: f64| value > 0.0 && value.is_finite();
        let constants = self.groups.iter().map(|group| (&group.constant, &group.covariance));
        for (constant, covariance) in constants.chain([(&self.constant, &self.covariance)]) {
            if !positive(constant.value) {
                return Some("a constant is not a positive number".into());
            }
            if covariance.as_ref().is_some_and(|matrix| !is_covariance(matrix, size)) {
                return Some(format!("`covariance` is not a symmetric, positive {size} × {size} matrix"));
            }
            if covariance.is_some() && (self.dof == 0 || self.residual_sd.is_none_or(|sd| sd < 0.0)) {
                return Some("a `covariance` needs `dof` above 0 and a `residual_sd`".into());
            }
        }
        for (at, factor) in self.factors.iter().enumerate() {
            if self.factors[..at].iter().any(|earlier| earlier.name == factor.name) {
                return Some(format!("the factor `{}` appears twice", factor.name));
            }
            if !factor.exponent.is_finite() || factor.range().is_some_and(|(min, max)| !factor.takes(min) || min > max)
            {
                return Some(format!("the exponent or the range of `{}` is impossible", factor.name));
            }
        }
        let unsound_blocks = self.blocks.as_ref().is_some_and(|it| {
            it.dof == 0 || it.doubt.len() != self.groups.len().max(1) || !it.doubt.iter().all(|it| is_square(it, size))
        });
        let faults = [
            (self.format != FORMAT || !(1..=VERSION).contains(&self.version), "its `format` or `version` is unknown"),
            (self.version < self.least_version(), "it holds what only version 2 can"),
            (
                (self.method == super::Method::Curved) != self.curve.is_some(),
                "`curve` and the method `curved` go together",
            ),
            (unsound_blocks, "`blocks` do not suit the factors and the groups"),
            (self.censoring.as_ref().is_some_and(|it| it.dof < 1.0 || it.widening < 1.0), "`censoring` is impossible"),
            (self.calibration.is_some_and(|share| share < 0.0), "`calibration` is negative"),
            (self.kienzle.as_ref().is_some_and(|it| it.teeth == 0), "`kienzle` has no teeth"),
            (
                !self.other_conditions.values().flatten().all(|end| positive(*end)),
                "`other_conditions` are not positive",
            ),
            (self.factors.is_empty(), "it has no factors"),
            (!(self.level > 0.0 && self.level < 1.0), "`level` is not between 0 and 1"),
            (self.region.as_ref().is_some_and(|it| !is_square(&it.matrix, size)), "`region` does not suit the factors"),
            (self.residuals.iter().any(|run| run.at.len() + 1 != size), "`residuals` do not suit the factors"),
        ];
        faults.iter().find(|(found, _)| *found).map(|(_, fault)| fault.to_string())
    }
}

fn is_square(matrix: &Matrix, size: usize) -> bool {
    matrix.len() == size && matrix.iter().all(|row| row.len() == size)
}

pub(crate) fn is_covariance(matrix: &Matrix, size: usize) -> bool {
    /// Rounding to six digits must not spoil a sound matrix.
    const SLACK: f64 = 1e-5;
    if !is_square(matrix, size) || (0..size).any(|i| matrix[i][i] < 0.0) {
        return false;
    }
    let scale = |i: usize, j: usize| (matrix[i][i] * matrix[j][j]).sqrt().max(f64::MIN_POSITIVE);
    let symmetric = (0..size).all(|i| (0..i).all(|j| (matrix[i][j] - matrix[j][i]).abs() <= SLACK * scale(i, j)));
    let correlation =
        faer::Mat::from_fn(size, size, |i, j| matrix[i][j] / scale(i, j) + if i == j { SLACK } else { 0.0 });
    symmetric && correlation.llt(faer::Side::Lower).is_ok()
}

/// Rows whose outer products add up to the covariance. By eigenvectors, since a held exponent makes it singular.
pub(crate) fn root(covariance: &Matrix) -> Result<Matrix> {
    let size = covariance.len();
    let eigen = faer::Mat::from_fn(size, size, |i, j| covariance[i][j]).self_adjoint_eigen(faer::Side::Lower);
    let eigen = eigen.map_err(|_| Error::new("its law's covariance cannot be factorised", "Fit the law again."))?;
    let row = |k: usize| (0..size).map(|i| eigen.S()[k].sqrt() * eigen.U()[(i, k)]).collect();
    Ok((0..size).filter(|&k| eigen.S()[k] > 0.0).map(row).collect())
}
