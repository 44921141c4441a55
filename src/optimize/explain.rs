//! Why the optimum is where it is, what its margins cost, and what to beware of.

use super::affine::Affine;
use super::cone::{ROUNDING, Solved};
use super::goal::{Goal, removal_rate};
use super::job::Settings;
use super::limit::{Basis, Limit, Sense};
use super::programme::Programme;
use super::result::{Exactness, Figures, LimitState, Point, Safety};
use crate::law::Origin;
use crate::law::tested::RANGE_SLACK;
use crate::units::Quantity::*;
use crate::warning::Code;
use crate::{Result, Warning, words};

/// A limit within this of its bound, in logs, binds.
const BINDING: f64 = 1e-6;

pub(super) fn binds(limit: &Limit, point: &[f64]) -> bool {
    limit.excess(point) > -BINDING
}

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
            let binding = binds(limit, point);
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
                median: tidy(limit.value.at(point).exp()),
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
        let cost =
            settings.cost.as_ref().map(|cost| Goal::cost(Some(cost), &self.space, self.life.as_ref())).transpose()?;
        let speed = self.space.variable(SpindleSpeed).or(self.space.variable(CuttingSpeed));
        let economic = settings.cost.as_ref().zip(self.life.as_ref()).zip(speed).map(|((cost, life), speed)| {
            (-life.value.slope(speed) - 1.0) * (cost.change_time + cost.edge_cost / cost.machine_rate)
        });
        Ok(Figures {
            machining_time: self
                .space
                .form(Length)
                .zip(self.space.form(FeedRate))
                .map(|(length, rate)| at(length - rate)),
            removal_rate: removal_rate(&self.space).ok().map(at),
            tool_life: self.life.as_ref().map(|life| at(life.value.clone())),
            cost: cost.map(|goal| goal.value(point)),
            economic_tool_life: economic.filter(|life| *life > 0.0),
        })
    }

    /// The laws, each with the name of the limit that it serves.
    pub(crate) fn bases(&self) -> Vec<(&str, &Basis)> {
        let mut bases: Vec<_> =
            self.limits.iter().filter_map(|limit| Some((limit.name.as_str(), limit.basis.as_ref()?))).collect();
        if !bases.iter().any(|(name, _)| *name == "tool life") {
            bases.extend(self.life.iter().map(|life| ("tool life", &life.basis)));
        }
        bases
    }

    /// Why a point is beyond what each law was tested at, where it is.
    pub(super) fn extrapolations(&self, point: &[f64]) -> Vec<(&str, String)> {
        let values = |factors: &[Affine]| factors.iter().map(|factor| factor.at(point).exp()).collect::<Vec<_>>();
        let condition = |symbol: &str| Some(self.space.factor((symbol, None)).ok()?.at(point).exp());
        let why = |basis: &Basis| {
            basis.law.extrapolation(&values(&basis.factors)).or_else(|| basis.law.untested_conditions(condition))
        };
        self.bases().into_iter().filter_map(|(name, basis)| Some((name, why(basis)?))).collect()
    }

    /// What the limits allow, but a machinist would not.
    fn doubts(&self, point: &[f64]) -> Vec<Warning> {
        let at = |quantity| Some(self.space.form(quantity)?.at(point).exp());
        let mut doubts = Vec::new();
        if at(Depth).zip(at(Diameter)).is_some_and(|(depth, diameter)| depth > 0.5001 * diameter) {
            doubts.push(
                Code::Doubtful
                    .warn("the depth of cut is over half the diameter, which no lathe can turn. Check `ap` and `D`."),
            );
        }
        let life = self.life.as_ref().map(|life| life.value.at(point).exp());
        if let Some((life, time)) = life
            .zip(at(Length).zip(at(FeedRate)).map(|(length, rate)| length / rate))
            .filter(|(life, time)| life < time)
        {
            let (life, time) = (words::significant(life, 3), words::significant(time, 3));
            doubts.push(Code::Doubtful.warn(format!(
                "the tool lasts {life} min and one pass takes {time} min, so it would fail in the cut. Raise `T`."
            )));
        }
        for (name, basis) in self.bases() {
            if let Some((tested, _)) = basis
                .law
                .diameter_of_spindle_speed()
                .zip(at(Diameter))
                .filter(|(tested, now)| (now / tested - 1.0).abs() > RANGE_SLACK)
            {
                doubts.push(Code::Assumed.warn(format!(
                    "the law of `{name}` was fitted against spindle speed at D = {} mm, so it is taken at the same cutting speed here. Fit it against `v` to say so.",
                    words::short(tested)
                )));
            }
        }
        doubts
    }

    pub(super) fn warnings(&self, settings: &Settings, point: Option<&[f64]>, on_edge: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let bare: Vec<&Limit> =
            self.limits.iter().filter(|limit| limit.basis.is_some() && !limit.has_margin()).collect();
        if !bare.is_empty() && settings.confidence() > 0.5 {
            let typed =
                bare.iter().all(|limit| limit.basis.as_ref().is_some_and(|basis| basis.law.origin == Origin::Stated));
            warnings.push(Code::NoMargins.warn(format!(
                "no margins are known for {}, so the median is used, and about half of all cuts would break such a limit where it binds. State `error_percent`, or fit {}.",
                words::list(bare.iter().map(|limit| format!("`{}`", limit.name))),
                if typed { "the law to your own runs" } else { "more measured runs" }
            )));
        }
        for (name, basis) in self.bases() {
            warnings.extend(
                basis
                    .law
                    .caveats()
                    .into_iter()
                    .filter(|it| !it.is(Code::NoMargins))
                    .map(|it| it.about(format_args!("limit `{name}`"))),
            );
        }
        for (name, why) in point.map(|point| self.extrapolations(point)).unwrap_or_default() {
            let remedy = if settings.stay_inside || !why.contains("outside") {
                "Make a test cut there."
            } else {
                "Make a test cut there, or keep to the tested ranges with `--stay-inside` (the key `stay_inside`)."
            };
            warnings
                .push(Code::Extrapolation.warn(format!("the optimum is beyond the runs of `{name}`: {why}. {remedy}")));
        }
        warnings.extend(point.map(|point| self.doubts(point)).unwrap_or_default());
        if settings.roughness.is_some() {
            warnings.push(Code::Assumed.warn("the roughness is that of the nose's marks alone, and a real surface is rougher. A law fitted to measured roughness is safer."));
        }
        if on_edge {
            warnings.push(Code::EdgeOptimum.warn("other conditions are just as good. These have the lowest speed among them, which spares the tool, and then the greatest depth and feed."));
        }
        warnings
    }
}
