//! Limits on the force, the torque and the power of a milling cut.

use std::sync::Arc;

use super::affine::Affine;
use super::builder::Builder;
use super::job::{Coefficients, Custom, Operation};
use super::limit::{Basis, Bend, NEXT_TO_NOTHING, Side, Spread};
use super::term::{Term, margin};
use super::warning::OptimumWarning;
use crate::law::{Factor, Origin, Response};
use crate::milling::cut::MOST_TEETH;
use crate::milling::load::{Load, Measure};
use crate::milling::{Cut, FORCES};
use crate::units::Quantity::*;
use crate::units::{Dimension, Unit};
use crate::{Direction, Error, Law, Milling, Result, Warning};

/// With its edge force, a tooth's force grows about as this power of the feed. It only starts the search.
const USUAL_EXPONENT: f64 = 0.75;

pub(super) fn unnamed() -> Error {
    Error::new(
        "it does not say which load of the cut it is on",
        "Give `of` as \"peak\" or \"mean\" and then force, Fx, Fy, Fz, torque or power, as in \"peak force\".",
    )
}

/// A job's cut in terms of its free variables.
pub(super) struct Cutter {
    diameter: Affine,
    teeth: Affine,
    depth: Affine,
    width: Affine,
    feed: Affine,
    directions: Vec<Direction>,
}

impl Cutter {
    /// The cut in each direction that the job leaves open. The search may stray past what is possible.
    fn at(&self, point: &[f64]) -> impl Iterator<Item = Cut> {
        let [diameter, teeth, depth, width, feed] =
            [&self.diameter, &self.teeth, &self.depth, &self.width, &self.feed].map(|line| line.at(point).exp());
        let teeth = if (teeth - teeth.round()).abs() < 1e-9 { teeth.round() } else { teeth }.clamp(1.0, MOST_TEETH);
        let cut = Cut { diameter, teeth, depth, width, feed, spindle_speed: None, direction: None };
        self.directions.iter().map(move |direction| Cut { direction: Some(*direction), ..cut })
    }

    /// The cut, if its teeth and its immersion are fixed. Its size and its feed are arbitrary.
    pub(super) fn fixed_shape(&self) -> Option<Cut> {
        let is_fixed = self.teeth.is_constant() && (self.width.clone() - self.diameter.clone()).is_constant();
        self.at(&[]).next().filter(|_| is_fixed)
    }

    /// A line near the load of one tooth, whose coefficient of cutting is `scale`.
    fn line(&self, load: Load, scale: f64) -> Affine {
        let force = self.depth.clone() + self.feed.clone() * USUAL_EXPONENT + scale.ln();
        if load.measure == Measure::Torque { force + self.diameter.clone() + -2000_f64.ln() } else { force }
    }

    /// The bend of a load, from its logarithm in one cut. Of two directions, the one nearer the bound counts.
    fn bend(
        self,
        line: Affine,
        variables: usize,
        logarithm: impl Fn(&Cut, Side) -> f64 + Send + Sync + std::panic::RefUnwindSafe + 'static,
    ) -> Bend {
        let immersion = self.width.clone() - self.diameter.clone();
        let rugged = (0..variables).rfind(|&at| immersion.slope(at) != 0.0);
        let mut bend = Bend::new(line, move |point, side| {
            let sign = side.map_or(1.0, |(_, sign)| sign);
            sign * self.at(point).map(|cut| sign * logarithm(&cut, side)).fold(f64::NEG_INFINITY, f64::max)
        });
        (bend.rugged, bend.is_local) = (rugged, rugged.is_some());
        bend
    }
}

/// The load that some words name, and whether they say if it is the peak.
fn named(text: &str) -> (Option<Measure>, Option<bool>) {
    let words = Vec::from_iter(text.split(|letter: char| !letter.is_alphabetic()).map(str::to_lowercase));
    let has = |all: &[&str]| words.iter().any(|word| all.iter().any(|it| it.eq_ignore_ascii_case(word)));
    let measures = (0..FORCES.len()).map(Measure::Axis).chain([Measure::Torque, Measure::Power, Measure::Force]);
    let peak = [(true, ["peak", "max"]), (false, ["mean", "average"])].into_iter().find(|(_, all)| has(all));
    ({ measures }.find(|measure| has(&[measure.name()])), peak.map(|(peak, _)| peak))
}

impl Builder<'_> {
    /// The load that a `[[limit]]` is on, if its model gives those of milling. `of` names it, or else its name or unit.
    pub(super) fn custom_load(&self, custom: &Custom, name: &str) -> Result<Option<Term>> {
        let (measure, peak) = named(custom.of.as_deref().unwrap_or(name));
        let of_unit = match custom.unit.as_deref().and_then(Unit::parse).map(|unit| unit.dimension) {
            Some(Dimension::Force) => Some(Measure::Force),
            Some(Dimension::Torque) => Some(Measure::Torque),
            Some(Dimension::Power) => Some(Measure::Power),
            _ => None,
        };
        // A force breaks a tool at its peak, while a spindle's inertia evens out the torque.
        let load = measure.or(of_unit.filter(|_| custom.of.is_none())).map(|measure| Load {
            measure,
            peak: peak.unwrap_or(!matches!(measure, Measure::Torque | Measure::Power)),
        });
        if custom.of.is_some() && load.is_none() {
            return Err(unnamed());
        }
        let model = custom.model.as_deref().filter(|_| custom.law.is_none());
        let mut term = self.load(model, (&custom.group, custom.error_percent), load, custom.of.is_some())?;
        match (&mut term, load) {
            (None, _) if custom.of.is_some() => {
                return Err(Error::new("`of` is for milling or Kienzle coefficients", "Remove it."));
            }
            (Some(term), Some(load)) if peak.is_none() && load.peak && self.space.operation == Operation::Milling => {
                term.basis.caveats.push(Warning::new(OptimumWarning::TakenAtPeak { load: load.measure.name() }));
            }
            _ => {}
        }
        Ok(term)
    }

    /// A load of the job's cut; `None` if the model is not given, or is to be taken as a plain power law, which a
    /// Kienzle law of this very cut is unless `is_asked`.
    pub(super) fn load(
        &self,
        model: Option<&str>,
        (group, error_percent): (&Option<String>, Option<f64>),
        load: Option<Load>,
        is_asked: bool,
    ) -> Result<Option<Term>> {
        let is_power = load.is_some_and(|it| it.measure == Measure::Power);
        let load = load.map(|it| if is_power { Load { measure: Measure::Torque, ..it } } else { it });
        let term = match model.and_then(|name| self.job.models.get(name)) {
            Some(Coefficients::Milling(_)) if group.is_some() => {
                return Err(Error::new("the milling coefficients have no groups", "Remove `group`."));
            }
            Some(Coefficients::Milling(milling)) => {
                Some(self.of_edge_model(milling, load.ok_or_else(unnamed)?, error_percent)?)
            }
            Some(Coefficients::Law(law)) => {
                self.of_kienzle(law, self.asked(law, group, error_percent), load, is_asked)?
            }
            None => None,
        };
        let per_torque = || Ok(self.space.need(SpindleSpeed, "the power")? + (std::f64::consts::TAU / 60_000.0).ln());
        term.map(|term| {
            Ok(if is_power { term.in_standard(Dimension::Torque)?.times(per_torque()?, "kW") } else { term })
        })
        .transpose()
    }

    pub(super) fn cutter(&self) -> Result<Cutter> {
        let need = |quantity| self.space.need(quantity, "a milling load");
        let cutter = Cutter {
            diameter: need(Diameter)?,
            teeth: need(Teeth)?,
            depth: need(Depth)?,
            width: need(Width)?,
            feed: need(FeedPerTooth)?,
            directions: self.job.settings.direction.map_or(vec![Direction::Up, Direction::Down], |it| vec![it]),
        };
        if self.space.operation != Operation::Milling {
            return Err(Error::new("its coefficients are for milling", "Set `operation = \"milling\"`."));
        }
        if self.space.variable(Teeth).is_some_and(|at| self.space.variables[at].steps.is_empty()) {
            return Err(Error::new("`z` has a range, and teeth are whole", "Fix it, or list it under [steps]."));
        }
        Ok(cutter)
    }

    fn of_edge_model(&self, milling: &Arc<Milling>, load: Load, error_percent: Option<f64>) -> Result<Term> {
        if !milling.loads().any(|known| known == load) {
            return Err(Error::new("these coefficients have no axial force", "Fit them with a z axis."));
        }
        let (cutter, own) = (self.cutter()?, milling.clone());
        let (value, feed) = (cutter.line(load, milling.values()[0] / 2.0), cutter.feed.clone());
        let logarithm = move |cut: &Cut, side: Side| {
            let (value, errors) = own.load_at(load, cut).unwrap_or_default();
            let size = if matches!(load.measure, Measure::Axis(_)) { value.abs() } else { value };
            let reach =
                side.zip(errors).map(|((spread, sign), (of_law, scatter))| sign * spread.reach(of_law, scatter));
            (size + reach.unwrap_or(0.0)).max(NEXT_TO_NOTHING).ln()
        };
        let bend = Some(cutter.bend(value.clone(), self.space.variables.len(), logarithm));
        let spread = milling.covariance().map(|_| Spread::new(Vec::new(), 0.0, milling.dof as f64));
        let basis =
            Basis { law: Arc::new(stand_in(milling)), group: None, factors: vec![feed], caveats: milling.caveats() };
        Ok(Term { value, bend, unit: Some(load.measure.unit().into()), margin: margin(spread, error_percent)?, basis })
    }
}

/// A law with the feeds and the speeds that the coefficients were tested at.
fn stand_in(milling: &Milling) -> Law {
    let [min, max] = [0, 1].map(|end| milling.tested.get("fz").map(|ends| ends[end]));
    let feed = Factor { name: "fz".into(), unit: Some(FeedPerTooth.unit().into()), min, max, ..Factor::default() };
    let other_conditions = milling.tested.iter().filter(|(name, _)| *name == "v").map(|(name, it)| (name.clone(), *it));
    let mut law = Law::stated(Response::default(), 1.0, vec![feed]);
    (law.origin, law.other_conditions) = (Origin::Measured, other_conditions.collect());
    law
}
