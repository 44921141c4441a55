//! What to make best: productivity, removal rate, or the cost of a piece.
//!
//! Each is the least of a sum of exponentials of lines, which is convex. The cost of a piece is
//! K_m·(t_m + t_h) + (t_m/T)·(K_m·t_c + K_t), with t_m = L/(n·f).

use super::affine::Affine;
use super::job::{Cost, Objective, Operation, Settings, positive};
use super::space::Space;
use super::term::Term;
use crate::units::Quantity::*;
use crate::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) struct Goal {
    pub(crate) objective: Objective,
    /// Σ exp(term) is to be least.
    pub(super) terms: Vec<Affine>,
    /// The cost of handling, which no choice changes.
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
            Objective::Cost => Self::cost(settings.cost.as_ref(), space, life)?,
        })
    }

    pub(super) fn cost(cost: Option<&Cost>, space: &Space, life: Option<&Term>) -> Result<Self> {
        let (cost, life) = cost.zip(life).ok_or_else(|| {
            Error::new("the cost of a piece needs both [cost] and [tool_life]", "Add what is missing.")
        })?;
        let rate = positive("machine_rate", cost.machine_rate)?;
        for (key, value) in
            [("edge_cost", cost.edge_cost), ("change_time", cost.change_time), ("handling_time", cost.handling_time)]
        {
            if value != 0.0 {
                positive(key, value)?;
            }
        }
        let time = space.need(Length, "the cost")? - space.need(FeedRate, "the cost")?;
        let edge = rate * cost.change_time + cost.edge_cost;
        let mut terms = vec![time.clone() + rate.ln()];
        terms.extend((edge > 0.0).then(|| time - life.value.clone() + edge.ln()));
        Ok(Self {
            objective: Objective::Cost,
            terms,
            constant: rate * cost.handling_time,
            name: "cost of a piece",
            unit: None,
        })
    }

    /// The objective as the user knows it.
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        let least = log_sum(&self.terms, point).exp();
        if self.objective == Objective::Cost { least + self.constant } else { 1.0 / least }
    }

    /// ∂ln(objective)/∂ln Σ exp(term).
    pub(super) fn elasticity(&self, point: &[f64]) -> f64 {
        if self.objective == Objective::Cost { 1.0 - self.constant / self.value(point) } else { -1.0 }
    }

    /// How much better `new` is than `old`, in percent of `old`.
    pub(crate) fn gain_percent(&self, old: &[f64], new: &[f64]) -> f64 {
        let change = 100.0 * (self.value(new) / self.value(old) - 1.0);
        // The solver's last digits are no gain.
        if change.abs() < 1e-6 {
            0.0
        } else if self.objective == Objective::Cost {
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

/// v·f·ap in cm³/min. In a hole the chip's mean diameter, D − ap, is well under D, and counts instead.
pub(super) fn removal_rate(space: &Space) -> Result<Affine> {
    let need = |quantity| space.need(quantity, "the removal rate");
    let rate = need(CuttingSpeed)? + need(Feed)? + need(Depth)?;
    Ok(match space.operation {
        Operation::Turning => rate,
        _ => rate + (-(need(Depth)? - need(Diameter)?).constant.exp()).ln_1p(),
    })
}
