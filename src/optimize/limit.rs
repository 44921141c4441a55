//! One limit on the cut, with the margin that its law's uncertainty asks for.
//!
//! With x = (1, ln factors), the next cut stays under a bound with confidence p if
//! xᵀβ + t_p·√(xᵀΣx + s²) ≤ ln(bound). Writing Σ = L·Lᵀ makes the root the length of (Lᵀx, s),
//! which is a second-order cone.

use std::sync::Arc;

use super::affine::Affine;
use crate::law::Law;

/// A margin, in logs, that no cut can afford.
const HOPELESS: f64 = 30.0;
/// A limit within this of its bound, in logs, binds.
const BINDING: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Sense {
    Max,
    Min,
}

impl Sense {
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Max { 1.0 } else { -1.0 }
    }

    pub(crate) fn word(self) -> &'static str {
        if self == Self::Max { "max" } else { "min" }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    ToolLife,
    Temperature,
    Insert,
    Other,
    /// An end of a range or of the steps.
    Range,
    /// An end of the range that a law was tested over.
    Tested,
}

#[derive(Debug, Clone)]
pub(crate) enum Margin {
    None,
    /// A typed-in law's own error, as a share.
    Stated(f64),
    Fitted(Spread),
}

#[derive(Debug, Clone)]
pub(crate) struct Spread {
    /// Lᵀx.
    pub(crate) rows: Vec<Affine>,
    /// s: in logs, or in the limit's unit if `absolute`.
    pub(crate) scatter: f64,
    /// The law was fitted by the direct method. Its scatter is `scatter`·exp(this line).
    pub(crate) absolute: Option<Affine>,
    pub(crate) dof: usize,
    pub(crate) t: f64,
}

/// A law, and its factors in terms of the free variables.
#[derive(Debug, Clone)]
pub(crate) struct Basis {
    pub(crate) law: Arc<Law>,
    pub(crate) group: Option<String>,
    pub(crate) factors: Vec<Affine>,
}

#[derive(Debug, Clone)]
pub(crate) struct Limit {
    pub(crate) name: String,
    pub(crate) role: Role,
    pub(crate) unit: Option<String>,
    /// The logarithm of the median.
    pub(crate) value: Affine,
    pub(crate) sense: Sense,
    /// The logarithm of the bound, which for an insert grows with depth.
    pub(crate) bound: Affine,
    pub(crate) margin: Margin,
    pub(crate) basis: Option<Basis>,
}

impl Spread {
    /// √(xᵀΣx).
    fn of_law(&self, point: &[f64]) -> f64 {
        self.rows.iter().map(|row| row.at(point).powi(2)).sum::<f64>().sqrt()
    }

    /// The scatter as a share of a value with this logarithm.
    pub(super) fn relative(&self, point: &[f64], log_value: f64) -> f64 {
        self.absolute.as_ref().map_or(self.scatter, |scale| self.scatter * (scale.at(point) - log_value).exp())
    }

    /// The cone's margin, with this scatter in logs.
    pub(super) fn cone(&self, point: &[f64], scatter: f64) -> f64 {
        self.t * self.of_law(point).hypot(scatter)
    }
}

impl Limit {
    pub(super) fn exact(name: String, role: Role, unit: Option<&str>, value: Affine, sense: Sense, bound: f64) -> Self {
        Self {
            name,
            role,
            unit: unit.map(String::from),
            value,
            sense,
            bound: Affine::ln(bound),
            margin: Margin::None,
            basis: None,
        }
    }

    /// By how much the median passes the bound, in logs: negative where it keeps it.
    pub(crate) fn median_excess(&self) -> Affine {
        (self.value.clone() - self.bound.clone()) * self.sense.sign()
    }

    /// How far inside the bound the median must stay, in logs.
    pub(crate) fn margin_at(&self, point: &[f64]) -> f64 {
        let sign = self.sense.sign();
        match &self.margin {
            Margin::None => 0.0,
            Margin::Stated(share) => sign * (sign * share).ln_1p(),
            Margin::Fitted(spread) if spread.absolute.is_none() => spread.cone(point, spread.scatter),
            // With ρ = median/bound, the next cut just reaches the bound where (1 − ρ)² = a·ρ² + b.
            Margin::Fitted(spread) => {
                let a = (spread.t * spread.of_law(point)).powi(2);
                let b = (spread.t * spread.relative(point, self.bound.at(point))).powi(2);
                let room = 1.0 - if self.sense == Sense::Max { b } else { a };
                if room > 0.0 { ((1.0 + (a + b - a * b).sqrt()) / room).ln().min(HOPELESS) } else { HOPELESS }
            }
        }
    }

    /// By how much the limit is broken, in logs, with its margin: negative where it holds.
    pub(crate) fn excess(&self, point: &[f64]) -> f64 {
        self.sense.sign() * (self.value.at(point) - self.bound.at(point)) + self.margin_at(point)
    }

    /// The value that the next cut stays within, at the limit's confidence.
    pub(super) fn reach(&self, point: &[f64]) -> f64 {
        let (log, sign) = (self.value.at(point), self.sense.sign());
        match &self.margin {
            Margin::Fitted(spread) if spread.absolute.is_some() => {
                (log.exp() * (1.0 + sign * spread.cone(point, spread.relative(point, log)))).max(0.0)
            }
            _ => (log + sign * self.margin_at(point)).exp(),
        }
    }

    pub(super) fn binds(&self, point: &[f64]) -> bool {
        self.excess(point) > -BINDING
    }

    pub(crate) fn has_margin(&self) -> bool {
        !matches!(self.margin, Margin::None)
    }

    pub(crate) fn at_median(&self) -> Self {
        Self { margin: Margin::None, ..self.clone() }
    }

    /// The same limit, with its bound looser by this line, in logs.
    pub(crate) fn loosened(&self, by: Affine) -> Self {
        Self { bound: self.bound.clone() + by * self.sense.sign(), ..self.clone() }
    }
}
