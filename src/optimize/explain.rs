//! Why the optimum is where it is, and what its margins cost.

use super::affine::Affine;
use super::cone::{ROUNDING, Solved};
use super::economics::Rates;
use super::goal::removal_rate;
use super::job::{Objective, Settings};
use super::limit::{Limit, Sense};
use super::point::Point;
use super::programme::Programme;
use super::result::{Exactness, Figures, LimitState, Safety};
use crate::units::Quantity::*;
use crate::{Error, Result, words};

impl Programme {
    /// The gain, in percent, when one limit is replaced.
    fn gain_with(&self, at: usize, limit: Limit, point: &[f64]) -> Result<f64> {
        let mut limits = self.limits.clone();
        limits[at] = limit;
        Ok(self.solve(&limits)?.map_or(0.0, |solved| self.goal.gain_percent(point, &solved.point).max(0.0)))
    }

    pub(super) fn states(&self, solved: &Solved) -> Result<Vec<LimitState>> {
        let point = &solved.point;
        let neighbours = self.better_steps(point);
        let state = |(at, limit): (usize, &Limit)| {
            let binding = limit.binds(point);
            let broken = neighbours.iter().filter(|(_, there)| limit.excess(there) > ROUNDING);
            let stops: Vec<String> = broken.map(|(step, _)| step.clone()).collect();
            // A direct fit's margin shrinks as its bound grows, so the excess need not move one for one.
            let nudge = 1e-6;
            let gearing = (limit.excess(point) - limit.loosened(Affine::default() + nudge).excess(point)) / nudge;
            let price = solved.prices[at] * if (gearing - 1.0).abs() < 1e-6 { 1.0 } else { gearing };
            let looser = limit.loosened(Affine::ln(if limit.sense == Sense::Max { 1.01 } else { 1.0 / 0.99 }));
            // The bound as it was typed, not as the exponential of its logarithm.
            let tidy = |value: f64| words::rounded(value, 14);
            let bound = tidy(limit.bound.at(point).exp());
            Ok(LimitState {
                name: limit.name.clone(),
                value: if limit.excess(point).abs() < ROUNDING { bound } else { tidy(limit.reach(point)) },
                median: tidy(limit.log_median(point).exp()),
                bound,
                sense: limit.sense,
                unit: limit.unit.clone(),
                binding,
                sensitivity: if binding && price > 1e-9 {
                    -limit.sense.sign() * price * self.goal.elasticity(point)
                } else {
                    0.0
                },
                gain_percent: if binding || !stops.is_empty() { self.gain_with(at, looser, point)? } else { 0.0 },
                stops,
            })
        };
        self.limits.iter().enumerate().map(state).collect()
    }

    /// The points one step away that would be better, were they allowed.
    fn better_steps(&self, point: &[f64]) -> Vec<(String, Vec<f64>)> {
        let mut better = Vec::new();
        for (at, variable) in self.space.variables.iter().enumerate() {
            let (below, above) =
                (variable.steps.iter().rfind(|z| **z < point[at]), variable.steps.iter().find(|z| **z > point[at]));
            for &step in below.into_iter().chain(above) {
                let mut there = point.to_vec();
                there[at] = step;
                if self.goal.gain_percent(point, &there) > 0.0 {
                    better.push((format!("{} = {}", variable.name, words::short(step.exp())), there));
                }
            }
        }
        better
    }

    /// `None` if no limit has a margin, or if even the medians clash.
    pub(super) fn safety(&self, point: Option<&[f64]>) -> Result<Option<Safety>> {
        if !self.limits.iter().any(Limit::has_margin) {
            return Ok(None);
        }
        // Without its margins a job may be unbounded; it then has no median optimum to show.
        let Ok(Some(median)) = self.best(&self.limits.iter().map(Limit::at_median).collect::<Vec<_>>()) else {
            return Ok(None);
        };
        let median = median.solved.point;
        let mut limits = Vec::new();
        for (at, limit) in self.limits.iter().enumerate().filter(|(_, limit)| limit.has_margin()) {
            if let Some(point) = point {
                limits.push(Exactness {
                    name: limit.name.clone(),
                    gain_percent: self.gain_with(at, limit.at_median(), point)?,
                });
            }
        }
        limits.sort_by(|a, b| b.gain_percent.total_cmp(&a.gain_percent));
        Ok(Some(Safety {
            median_point: Point::at(&self.space, &median),
            median_objective: self.goal.value(&median),
            cost_percent: point.map(|point| self.goal.gain_percent(&median, point).abs()),
            limits,
        }))
    }

    pub(super) fn figures(&self, settings: &Settings, point: &[f64]) -> Result<Figures> {
        let at = |form: Affine| form.at(point).exp();
        let time = settings.cost.as_ref().map(|cost| Rates::of(cost, Objective::Time)).transpose()?;
        let money = settings.cost.as_ref().map_or(Ok(None), Rates::of_money)?;
        let no_life = || Error::new("the cost of a piece needs both [cost] and [tool_life]", "Add what is missing.");
        let of_a_piece = |rates: Option<Rates>| {
            rates.map(|it| it.of_a_piece(&self.space, self.life.as_ref().ok_or_else(no_life)?, point)).transpose()
        };
        let speed = self.space.variable(SpindleSpeed).or(self.space.variable(CuttingSpeed));
        let economic = money.zip(self.life.as_ref().filter(|life| life.is_straight())).zip(speed);
        let economic =
            economic.map(|((money, life), speed)| (-life.value.slope(speed) - 1.0) * money.edge_in_minutes());
        Ok(Figures {
            machining_time: self
                .space
                .form(Length)
                .zip(self.space.form(FeedRate))
                .map(|(length, rate)| at(length - rate)),
            removal_rate: removal_rate(&self.space).ok().map(at),
            tool_life: self.life.as_ref().map(|life| life.median(point)),
            time_per_piece: of_a_piece(time)?,
            cost: of_a_piece(money)?,
            economic_tool_life: economic.filter(|life| *life > 0.0),
        })
    }
}
