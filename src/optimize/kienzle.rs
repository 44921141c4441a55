//! Kienzle's coefficients in another cut than the one that they were measured in.
//!
//! An edge with the chip h = (f/z)·sin κ, b = ap/sin κ carries F = kc1.1·b·h^(1−mc). In a hole, z such forces act at
//! the diameter D − ap. In milling h varies as sin φ, and a load is that of the chip fz·sin κ times Σ w·(sin φ)^(1−mc),
//! over the teeth or the arc. The sum's doubt is that of one chip whose ln sin φ is the mean of its terms'.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::affine::Affine;
use super::builder::Builder;
use super::job::Operation;
use super::limit::Basis;
use super::milling::unnamed;
use super::term::{Asked, Term};
use super::warning::OptimumWarning;
use crate::law::kienzle::{Kienzle, KienzleOperation};
use crate::law::{Factor, Method};
use crate::milling::Cut;
use crate::milling::load::{Load, Measure};
use crate::units::Quantity::{self, *};
use crate::units::convert;
use crate::{Error, Law, Result, Warning, words};

/// Half the usual point angle of a twist drill, in degrees.
const DRILL_ANGLE: f64 = 59.0;
/// Of the midpoint rule along an arc, which then errs by under a millionth.
const ARC_STEPS: usize = 4000;

/// The tangential load of a cutter over that of one chip of its full thickness, and the mean ln sin φ behind it.
fn engagement(cut: &Cut, load: Load, power: f64) -> (f64, f64) {
    let size = |angle: f64| angle.sin().max(0.0).powf(power);
    let along = |angles: &mut dyn Iterator<Item = f64>| {
        angles.fold((0.0, 0.0), |(x, y), it| (x + size(it) * it.cos(), y + size(it) * it.sin()))
    };
    let is_force = load.measure == Measure::Force;
    let (entry, exit) = cut.arc();
    let (angles, share) = match load.peak {
        true if is_force => (cut.peak(|angles| Some(along(angles)).map_or(0.0, |(x, y): (f64, f64)| x.hypot(y))), 1.0),
        true => (cut.peak(|angles| angles.map(size).sum()), 1.0),
        false => {
            let step = (exit - entry) / ARC_STEPS as f64;
            ((0..ARC_STEPS).map(|at| entry + step * (at as f64 + 0.5)).collect(), step * cut.teeth / TAU)
        }
    };
    let (x, y) = along(&mut angles.iter().copied());
    let part = |angle: f64| share * size(angle) * if is_force { (angle - y.atan2(x)).cos() } else { 1.0 };
    let whole: f64 = angles.iter().map(|it| part(*it)).sum();
    (whole, angles.iter().map(|it| part(*it) * it.sin().max(f64::MIN_POSITIVE).ln()).sum::<f64>() / whole)
}

impl Builder<'_> {
    /// A force or a torque by a law's Kienzle coefficients; `None` if it has none, or is of this very cut.
    pub(super) fn of_kienzle(
        &self,
        law: &Arc<Law>,
        asked: Asked,
        load: Option<Load>,
        is_asked: bool,
    ) -> Result<Option<Term>> {
        let Some(kienzle) = &law.kienzle else { return Ok(None) };
        let (space, settings) = (self.space, &self.job.settings);
        let (own, own_measure) = match kienzle.operation {
            KienzleOperation::Turning => (Operation::Turning, Measure::Force),
            KienzleOperation::Boring => (Operation::Boring, Measure::Torque),
            KienzleOperation::Drilling => (Operation::Drilling, Measure::Torque),
        };
        // A job that names no operation is taken for turning, whatever its laws are of.
        let operation =
            if space.operation == Operation::Turning && settings.operation.is_none() { own } else { space.operation };
        let teeth = space.form(Teeth).filter(|_| operation != Operation::Turning);
        let angle = settings.approach_angle.or(settings.insert.as_ref().map(|insert| insert.approach_angle));
        let (own_teeth, is_same) = (Affine::ln(f64::from(kienzle.teeth)), operation == own);
        let is_chip = Quantity::of(law.factors[0].named()).is_none();
        let is_own_cut = match is_chip {
            true => space.factor(law.factors[0].named()).is_ok(),
            false => {
                teeth.as_ref().is_none_or(|it| *it == own_teeth)
                    && angle.is_none_or(|it| Some(it) == kienzle.approach_angle)
            }
        };
        if is_same && is_own_cut && !is_asked {
            return Ok(None);
        }

        let mut caveats = law.caveats();
        let mut assume = |what: String, key| caveats.push(Warning::new(OptimumWarning::UsualTool { what, key }));
        let angle = angle.or(kienzle.approach_angle.filter(|_| is_same)).unwrap_or_else(|| {
            let usual = if operation == Operation::Drilling { DRILL_ANGLE } else { 90.0 };
            assume(format!("an approach angle of {usual}°"), "`approach_angle`");
            usual
        });
        if !(5.0..=175.0).contains(&angle) {
            return Err(Error::new(format!("`approach_angle` is {angle}"), "Give it in degrees, from 5 to 175."));
        }
        let teeth = match (teeth, operation) {
            (Some(teeth), _) => teeth,
            (None, Operation::Turning | Operation::Milling) => Affine::default(),
            (None, _) if is_same => own_teeth,
            (None, _) => {
                let usual = if operation == Operation::Drilling { 2 } else { 1 };
                assume(words::count(usual, "cutting edge"), "`z` in [fixed]");
                Affine::ln(usual as f64)
            }
        };
        let load = load.or((operation != Operation::Milling).then_some(Load { measure: own_measure, peak: false }));
        let load = load.ok_or_else(unnamed)?;
        if matches!(load.measure, Measure::Axis(_)) {
            return Err(Error::new(
                "Kienzle's pair gives no force along an axis",
                "Limit the force, the torque or the power.",
            ));
        }

        let need = |quantity| space.need(quantity, "Kienzle's chip");
        let is_solid = operation == Operation::Drilling && space.operation != operation;
        let depth = if is_solid { need(Diameter)? + -2_f64.ln() } else { need(Depth)? };
        let sine = angle.to_radians().sin().ln();
        let (mut thickness, mut times) = (need(Feed)? - teeth.clone() + sine, depth + -sine);
        if operation == Operation::Milling {
            let cut = self.cutter()?.fixed_shape().ok_or_else(|| {
                Error::new(
                    "Kienzle's pair needs a fixed `z` and `ae`",
                    "Fix them and sweep `ae`, or fit ⟨law=milling⟩.",
                )
            })?;
            let (whole, thinning) = engagement(&cut, load, law.factors[0].exponent);
            (thickness, times) = (thickness + thinning, times + (whole.ln() - law.factors[0].exponent * thinning));
            caveats.extend((load.measure == Measure::Force).then(|| Warning::new(OptimumWarning::TangentialOnly)));
        }
        let unit = load.measure.unit();
        if load.measure == Measure::Torque {
            let lever = match operation {
                Operation::Turning | Operation::Milling => need(Diameter)?,
                _ if is_solid => teeth + need(Diameter)? + -2_f64.ln(),
                _ => teeth + space.mean_diameter()?,
            };
            times = times + lever + -2000_f64.ln();
        }
        // A bound that states no unit is in the law's, where that can measure it.
        let in_own = law.response.unit.as_deref().and_then(|own| Some((convert(1.0, Some(unit), Some(own))?, own)));
        let (scale, unit) = in_own.unwrap_or((1.0, unit));
        let term = self.of_a_chip((law, kienzle), asked, thickness, caveats)?;
        Ok(Some(term.times(times + scale.ln(), unit)))
    }

    /// kc1.1·h^(1−mc), in N for each mm of width.
    fn of_a_chip(
        &self,
        (law, kienzle): (&Arc<Law>, &Kienzle),
        asked: Asked,
        thickness: Affine,
        caveats: Vec<Warning>,
    ) -> Result<Term> {
        let first = law.factors[0].min.filter(|_| law.method != Method::Direct).ok_or_else(|| {
            Error::new("the scatter of a direct fit does not carry over to another cut", "Fit it by the log method.")
        })?;
        let to_first = (first / kienzle.thickness[0]).ln();
        let mut factors = vec![thickness.clone() + to_first];
        for factor in &law.factors[1..] {
            factors.push(if factor.linear { self.space.term(factor)? } else { Affine::default() });
        }
        let term = Term::at(law.clone(), factors.clone(), asked)?;
        let predictor = law.predictor(asked.group, law.level)?;
        let kc11 = predictor.group.and_then(|name| kienzle.groups.get(name)).unwrap_or(&kienzle.kc11).value;
        let shift = kc11.ln() - predictor.constant.ln() - law.factors[0].exponent * to_first;

        // The form holds at any width, so only the chip's thickness, the speed and any linear term were tested.
        let [min, max] = kienzle.thickness.map(Some);
        let chip = (Factor { name: "h".into(), unit: Some("mm".into()), min, max, ..Factor::default() }, thickness);
        let linear = law.factors.iter().cloned().zip(factors).filter(|(factor, _)| factor.linear);
        let (tested, factors) = [chip].into_iter().chain(linear).unzip();
        let mut stand_in = Law::stated(law.response.clone(), 1.0, tested);
        stand_in.origin = law.origin;
        stand_in.other_conditions.extend(law.other_conditions.get("v").map(|ends| ("v".to_string(), *ends)));
        let basis = Basis { law: Arc::new(stand_in), group: term.basis.group.clone(), factors, caveats };
        Ok(Term { basis, ..term.times(Affine::default() + shift, "N") })
    }
}
