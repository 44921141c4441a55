//! What to make best: productivity, removal rate, or the time or the cost of a piece.
//!
//! Each is the least of a sum of exponentials of lines, which is convex.

use super::affine::Affine;
use super::economics::Rates;
use super::job::{Objective, Operation, Settings};
use super::space::Space;
use super::term::Term;
use crate::units::Quantity::*;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) struct Goal {
    pub(crate) objective: Objective,
    /// Σ exp(term) is to be least.
    pub(super) terms: Vec<Affine>,
    /// The cost or the time of handling, which no choice changes.
    pub(super) constant: f64,
    pub(crate) name: &'static str,
    pub(crate) unit: Option<&'static str>,
}

impl Goal {
    pub(super) fn new(settings: &Settings, space: &Space, life: Option<&Term>) -> Result<Self> {
        let most = |form: Affine, name, unit| Self {
            objective: settings.objective,
            terms: vec![form * -1.0],
            constant: 0.0,
            name,
            unit,
        };
        Ok(match settings.objective {
            Objective::Productivity => match space.form(FeedRate) {
                Some(rate) => most(rate, "n·f", Some("mm/min")),
                // With no diameter there is no n, but v·f has the same best point.
                None => {
                    most(space.need(CuttingSpeed, "the objective")? + space.need(Feed, "the objective")?, "v·f", None)
                }
            },
            Objective::RemovalRate => most(removal_rate(space)?, "removal rate", Some("cm³/min")),
            Objective::Cost | Objective::Time => {
                let (name, unit) = if settings.objective == Objective::Cost {
                    ("cost of a piece", None)
                } else {
                    ("time a piece", Some("min"))
                };
                let (cost, life) = settings.cost.as_ref().zip(life).ok_or_else(|| {
                    Error::new(format!("the {name} needs both [cost] and [tool_life]"), "Add what is missing.")
                })?;
                let rates = Rates::of(cost, settings.objective)?;
                Self {
                    objective: settings.objective,
                    terms: rates.terms(space, life)?,
                    constant: rates.handling(),
                    name,
                    unit,
                }
            }
        })
    }

    /// The objective as the user knows it.
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        let least = log_sum(&self.terms, point).exp();
        if self.objective.is_of_a_piece() { least + self.constant } else { 1.0 / least }
    }

    /// ∂ln(objective)/∂ln Σ exp(term).
    pub(super) fn elasticity(&self, point: &[f64]) -> f64 {
        if self.objective.is_of_a_piece() { 1.0 - self.constant / self.value(point) } else { -1.0 }
    }

    /// How much better `new` is than `old`, in percent of `old`.
    pub(crate) fn gain_percent(&self, old: &[f64], new: &[f64]) -> f64 {
        let change = 100.0 * (self.value(new) / self.value(old) - 1.0);
        // The solver's last digits are no gain.
        if change.abs() < 1e-6 {
            0.0
        } else if self.objective.is_of_a_piece() {
            -change
        } else {
            change
        }
    }
}

/// ln Σ exp(term), with no overflow.
pub(super) fn log_sum(terms: &[Affine], point: &[f64]) -> f64 {
    let top = terms.iter().map(|term| term.at(point)).fold(f64::NEG_INFINITY, f64::max);
    top + terms.iter().map(|term| (term.at(point) - top).exp()).sum::<f64>().ln()
}

/// In cm³/min: ap·ae·vf in milling, and otherwise v·f·ap. In a hole the chip's mean diameter, D − ap, is well under D, and counts instead.
pub(super) fn removal_rate(space: &Space) -> Result<Affine> {
    let need = |quantity| space.need(quantity, "the removal rate");
    if space.operation == Operation::Milling {
        return Ok(need(Depth)? + need(Width)? + need(FeedRate)? + -1000_f64.ln());
    }
    let rate = need(CuttingSpeed)? + need(Feed)? + need(Depth)?;
    Ok(match space.operation {
        Operation::Turning => rate,
        _ => rate + (-(need(Depth)? - need(Diameter)?).constant.exp()).ln_1p(),
    })
}
