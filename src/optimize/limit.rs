//! One limit on the cut, with the margin that its law's uncertainty asks for.
//!
//! With x = (1, ln factors), the next cut stays under a bound with confidence p if
//! xᵀβ + t_p·√(xᵀΣx + s²) ≤ ln(bound). Writing Σ = L·Lᵀ makes the root the length of (Lᵀx, s),
//! which is a second-order cone.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::affine::Affine;
use super::tolerance::Tolerance;
use crate::{Factor, Law, Warning};

/// A margin, or a negative edge force, can take a value through zero, where it has no logarithm.
pub(super) const NEXT_TO_NOTHING: f64 = 1e-30;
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
    pub(crate) dof: f64,
    /// The confidence that is asked of this limit, and Student's t for it.
    pub(crate) chance: f64,
    pub(crate) t: f64,
    /// Where the job asks for a share of all cuts, and not for the next one.
    pub(super) tolerance: Option<Arc<Tolerance>>,
}

/// A margin, and the side of the median that it lies on: 1 above, −1 below.
pub(super) type Side<'a> = Option<(&'a Spread, f64)>;
type Shape = dyn Fn(&[f64], Side) -> f64 + Send + Sync + RefUnwindSafe;

/// How far a law that is no power law lies above a line, in logs: its median, or what a cut reaches on one side.
#[derive(Clone)]
pub(crate) struct Bend {
    shape: Arc<Shape>,
    /// It moves the median, and not only the margin.
    pub(super) of_median: bool,
    /// The best point that is found near the line's need not be the best of all.
    pub(crate) is_local: bool,
    /// A variable along which it may jump.
    pub(super) rugged: Option<usize>,
}

/// A law, and its factors in terms of the free variables.
#[derive(Debug, Clone)]
pub(crate) struct Basis {
    /// For milling coefficients, a stand-in that holds their tested ranges.
    pub(crate) law: Arc<Law>,
    pub(crate) group: Option<String>,
    /// The logarithm of each, or the value of a linear term.
    pub(crate) factors: Vec<Affine>,
    /// What whoever cuts by this law must be told.
    pub(crate) caveats: Vec<Warning>,
}

#[derive(Debug, Clone)]
pub(crate) struct Limit {
    pub(crate) name: String,
    pub(crate) role: Role,
    pub(crate) unit: Option<String>,
    /// The logarithm of the median, but for any `bend`.
    pub(crate) value: Affine,
    pub(crate) bend: Option<Bend>,
    pub(crate) sense: Sense,
    /// The logarithm of the bound, which for an insert grows with depth.
    pub(crate) bound: Affine,
    pub(crate) margin: Margin,
    pub(crate) basis: Option<Basis>,
}

impl Spread {
    /// Its confidence is set later, once the number of limits is known.
    pub(super) fn new(rows: Vec<Affine>, scatter: f64, dof: f64) -> Self {
        Self { rows, scatter, absolute: None, dof, chance: 0.5, t: 0.0, tolerance: None }
    }

    /// √(xᵀΣx).
    pub(super) fn of_law(&self, point: &[f64]) -> f64 {
        self.rows.iter().map(|row| row.at(point).powi(2)).sum::<f64>().sqrt()
    }

    /// How far from the median a cut may lie, given the standard error of the law and the scatter of a cut.
    pub(super) fn reach(&self, of_law: f64, scatter: f64) -> f64 {
        self.tolerance.as_ref().map_or(self.t * of_law.hypot(scatter), |it| it.reach(of_law, scatter))
    }

    /// The same as a share of a median with this logarithm, for a law fitted by the direct method.
    fn share(&self, point: &[f64], log_median: f64) -> Option<f64> {
        Some(self.reach(self.of_law(point), self.scatter * (self.absolute.as_ref()?.at(point) - log_median).exp()))
    }
}

impl Basis {
    /// The factors' values at a point.
    pub(crate) fn values(&self, point: &[f64]) -> Vec<f64> {
        let value =
            |(factor, form): (&Factor, &Affine)| if factor.linear { form.at(point) } else { form.at(point).exp() };
        self.law.factors.iter().zip(&self.factors).map(value).collect()
    }

    /// Each factor that is logged, with its logarithm.
    pub(crate) fn logged(&self) -> impl Iterator<Item = (&Factor, &Affine)> {
        self.law.factors.iter().zip(&self.factors).filter(|(factor, _)| !factor.linear)
    }
}

impl Bend {
    /// `logarithm` is that of the law itself, which `line` is near.
    pub(super) fn new(
        line: Affine,
        logarithm: impl Fn(&[f64], Side) -> f64 + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self {
            shape: Arc::new(move |point, side| logarithm(point, side) - line.at(point)),
            of_median: true,
            is_local: false,
            rugged: None,
        }
    }
}

impl std::fmt::Debug for Bend {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("Bend")
    }
}

/// The logarithm of a line's value with its bend.
pub(super) fn bent(line: &Affine, bend: Option<&Bend>, point: &[f64], side: Side) -> f64 {
    line.at(point) + bend.map_or(0.0, |bend| (bend.shape)(point, side))
}

impl Limit {
    pub(super) fn exact(name: String, role: Role, unit: Option<&str>, value: Affine, sense: Sense, bound: f64) -> Self {
        let (unit, bound) = (unit.map(String::from), Affine::ln(bound));
        Self { name, role, unit, value, bend: None, sense, bound, margin: Margin::None, basis: None }
    }

    /// By how much the line of the median passes the bound, in logs: negative where it keeps it.
    pub(crate) fn median_excess(&self) -> Affine {
        (self.value.clone() - self.bound.clone()) * self.sense.sign()
    }

    pub(crate) fn log_median(&self, point: &[f64]) -> f64 {
        bent(&self.value, self.bend.as_ref(), point, None)
    }

    /// Whether its median is a power law.
    pub(super) fn is_straight(&self) -> bool {
        self.bend.as_ref().is_none_or(|bend| !bend.of_median)
    }

    /// Whether it is a half-plane or a second-order cone, which the solver takes as it stands.
    pub(crate) fn is_conic(&self) -> bool {
        self.bend.is_none()
            && !matches!(&self.margin, Margin::Fitted(it) if it.absolute.is_some() || it.tolerance.is_some())
    }

    /// A conic limit that is near this one.
    pub(super) fn straightened(&self) -> Self {
        let margin = match &self.margin {
            Margin::Fitted(spread) if spread.absolute.is_some() => Margin::None,
            Margin::Fitted(spread) => Margin::Fitted(Spread { tolerance: None, ..spread.clone() }),
            other => other.clone(),
        };
        Self { bend: None, margin, ..self.clone() }
    }

    /// How far inside the bound the median must stay, in logs.
    pub(crate) fn margin_at(&self, point: &[f64]) -> f64 {
        self.excess(point) - self.sense.sign() * (self.log_median(point) - self.bound.at(point))
    }

    /// By how much the limit is broken, in logs, with its margin: negative where it holds.
    pub(crate) fn excess(&self, point: &[f64]) -> f64 {
        let (sign, bound) = (self.sense.sign(), self.bound.at(point));
        let over = || self.log_median(point) - bound;
        match &self.margin {
            Margin::None => sign * over(),
            Margin::Stated(share) => sign * (over() + (sign * share).ln_1p()),
            Margin::Fitted(spread) if self.bend.is_some() => {
                sign * (bent(&self.value, self.bend.as_ref(), point, Some((spread, sign))) - bound)
            }
            Margin::Fitted(spread) => match (spread.share(point, self.value.at(point)), self.sense) {
                (None, _) => sign * over() + spread.reach(spread.of_law(point), spread.scatter),
                (Some(share), Sense::Max) => over() + share.ln_1p(),
                // The margin is added to the bound, since taken from the median it could leave nothing.
                (Some(share), Sense::Min) => ((-over()).exp() + share).ln(),
            },
        }
    }

    /// The value that the next cut stays within, at the limit's confidence.
    pub(super) fn reach(&self, point: &[f64]) -> f64 {
        let (log, sign) = (self.value.at(point), self.sense.sign());
        let share = match (&self.margin, &self.bend) {
            (Margin::Fitted(spread), None) => spread.share(point, log),
            _ => None,
        };
        match share {
            Some(share) => (log.exp() * (1.0 + sign * share)).max(0.0),
            None => (self.bound.at(point) + sign * self.excess(point)).exp(),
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
