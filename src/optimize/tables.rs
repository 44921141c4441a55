//! The limits that have a table of their own: tool life, insert, spindle and roughness.

use std::f64::consts::TAU;

use super::affine::Affine;
use super::builder::Builder;
use super::job::{Insert, Operation, Roughness, Spindle, ToolLife, Units, positive, required};
use super::limit::{Limit, Role, Sense};
use super::term::{Term, stated};
use crate::law::LawKind;
use crate::milling::load::{Load, Measure};
use crate::units::{Dimension, Quantity, convert};
use crate::{Error, Result, words};

/// What `units` may name, with its metric and its inch unit.
const UNITS: [(&str, &str, &str); 5] = [
    ("v", "m/min", "ft/min"),
    ("f", "mm/rev", "in/rev"),
    ("ap", "mm", "in"),
    ("force", "N", "lbf"),
    ("thickness", "mm", "in"),
];

/// The unit that a table states for one of `UNITS`.
fn unit<'a>(units: Option<&'a Units>, key: &str) -> Result<Option<&'a str>> {
    let of_system = UNITS.iter().find(|(name, ..)| *name == key);
    match units {
        None => Ok(None),
        Some(Units::System(system)) => match system.to_lowercase().as_str() {
            "metric" => Ok(of_system.map(|it| it.1)),
            "inch" | "imperial" => Ok(of_system.map(|it| it.2)),
            _ => Err(Error::new(
                format!("`units` is \"{system}\""),
                "Write \"metric\", \"inch\", or a table such as { v = \"ft/min\", f = \"in/rev\" }.",
            )),
        },
        Some(Units::Each(each)) => match each.keys().find(|own| UNITS.iter().all(|(name, ..)| name != own)) {
            Some(own) => Err(Error::new(
                format!("unknown key `{own}` in `units`"),
                words::suggest(own, "keys", &UNITS.map(|(name, ..)| name)),
            )),
            None => Ok(each.get(key).map(String::as_str)),
        },
    }
}

/// Each factor with the unit that the table states for it.
fn with_units(units: Option<&Units>, exponents: [(&str, f64); 3]) -> Result<Vec<(String, f64)>> {
    exponents.into_iter().map(|(name, exponent)| Ok((words::header(name, unit(units, name)?), exponent))).collect()
}

impl Builder<'_> {
    /// v = C_V·K_V / (T^m·ap^x_v·f^y_v), solved for T.
    pub(super) fn life(&self, life: &ToolLife) -> Result<Term> {
        let correction = self.fluid.and_then(|fluid| fluid.correction).or(life.correction);
        let correction = positive("K_V", correction.unwrap_or(1.0))?;
        if life.life.is_none() && self.job.settings.cost.is_none() {
            return Err(Error::new("the key `T` is missing", "Give the least tool life, in minutes."));
        }
        let law = match &life.model {
            Some(_) if [life.constant, life.m, life.x_v, life.y_v].iter().any(Option::is_some) => {
                return Err(both_ways());
            }
            Some(_) if life.units.is_some() => {
                return Err(Error::new(
                    "`units` is for typed-in coefficients, and a `model` has its own",
                    "Remove it.",
                ));
            }
            Some(model) => self.job.model(model)?,
            None => {
                let m = positive("m", required("m", life.m)?)?;
                let constant = positive("C_V", required("C_V", life.constant)?)?.powf(1.0 / m);
                let exponents = [("v", 1.0), ("f", life.y_v.unwrap_or(0.0)), ("ap", life.x_v.unwrap_or(0.0))];
                let exponents = exponents.map(|(name, exponent)| (name, -exponent / m));
                stated("T", Some("min"), constant, with_units(life.units.as_ref(), exponents)?)?
            }
        };
        // K_V lets the tool run that much faster for the same life.
        let is_speed = |factor| matches!(Quantity::of(factor), Some(Quantity::CuttingSpeed | Quantity::SpindleSpeed));
        let speed: f64 =
            law.factors.iter().filter(|factor| is_speed(factor.named())).map(|factor| factor.exponent).sum();
        if speed == 0.0 && correction != 1.0 {
            return Err(Error::new("`K_V` corrects the speed, and the law has no factor `v` or `n`", "Remove `K_V`."));
        }
        let term =
            self.term(law, &life.group, life.error_percent)?.of_kind(LawKind::Life)?.in_standard(Dimension::Time)?;
        let minutes = if term.basis.law.response.unit.is_some() { 1.0 / 60.0 } else { 1.0 };
        Ok(term.times(Affine::ln(minutes * correction.powf(-speed)), "min"))
    }

    pub(super) fn force(&self, insert: &Insert) -> Result<Term> {
        let law = match &insert.model {
            Some(_) if [insert.constant, insert.x_p, insert.y_p, insert.n_p].iter().any(Option::is_some) => {
                return Err(both_ways());
            }
            Some(model) => self.job.model(model)?,
            None => {
                let exponents = [
                    ("ap", required("x_p", insert.x_p)?),
                    ("f", required("y_p", insert.y_p)?),
                    ("v", insert.n_p.unwrap_or(0.0)),
                ];
                let (units, constant) = (insert.units.as_ref(), required("C_P", insert.constant)?);
                stated("P_z", unit(units, "force")?.or(Some("N")), constant, with_units(units, exponents)?)?
            }
        };
        let peak = Some(Load { measure: Measure::Force, peak: true });
        let term = match self.load(insert.model.as_deref(), (&insert.group, insert.error_percent), peak, false)? {
            Some(term) => term,
            None => self.term(law, &insert.group, insert.error_percent)?.of_kind(LawKind::Force)?,
        };
        let term = term.in_standard(Dimension::Force)?;
        Ok(term.times(Affine::ln(positive("K_P", insert.correction.unwrap_or(1.0))?), "N"))
    }

    /// 340·c^1.35·ap^0.77·(sin 60°/sin φ)^0.8 newtons (Bogouslavskiy, whose 34 is in kgf).
    pub(super) fn strength(&self, insert: &Insert) -> Result<Affine> {
        if !(insert.approach_angle >= 5.0 && insert.approach_angle <= 135.0) {
            return Err(Error::new(
                format!("`approach_angle` is {}", insert.approach_angle),
                "Give it in degrees, from 5 to 135.",
            ));
        }
        let angle = 60_f64.to_radians().sin() / insert.approach_angle.to_radians().sin();
        let thickness = convert(insert.thickness, unit(insert.units.as_ref(), "thickness")?, Some("mm"))
            .ok_or_else(|| Error::new("the unit of `thickness` is no length", "Correct it in `units`."))?;
        let constant = 340.0 * positive("thickness", thickness)?.powf(1.35) * angle.powf(0.8);
        Ok(self.space.need(Quantity::Depth, "its strength")? * 0.77 + constant.ln())
    }

    /// In N·m: F·D/2,000 if the law is of force.
    fn torque(&self, spindle: &Spindle, insert_force: Option<Term>) -> Result<Term> {
        let mean = Some(Load { measure: Measure::Torque, peak: false });
        let model = spindle.model.as_deref().filter(|_| spindle.law.is_none());
        if let Some(torque) = self.load(model, (&spindle.group, spindle.error_percent), mean, false)? {
            return torque.in_standard(Dimension::Torque);
        }
        // The force on one edge does not give the torque of a drill or a cutter, but its coefficients do.
        if let Some(insert) =
            self.job.settings.insert.as_ref().filter(|_| spindle.model.is_none() && spindle.law.is_none())
            && let Some(torque) =
                self.load(insert.model.as_deref(), (&insert.group, insert.error_percent), mean, false)?
        {
            return Ok(torque
                .in_standard(Dimension::Torque)?
                .times(Affine::ln(insert.correction.unwrap_or(1.0)), "N·m"));
        }
        let mut term = match self.job.law("spindle load", spindle.law.as_ref(), spindle.model.as_deref())? {
            Some(law) => self.term(law, &spindle.group, spindle.error_percent)?,
            None => insert_force.ok_or_else(|| {
                Error::new("it has no law of torque or force", "Give `model` or `law`, or an [insert].")
            })?,
        };
        let of_kind = term
            .basis
            .law
            .kind
            .and_then(|kind| [(LawKind::Torque, "N·m"), (LawKind::Force, "N")].into_iter().find(|it| it.0 == kind));
        term.unit = term.unit.or(spindle.unit.clone()).or(of_kind.map(|(_, unit)| unit.into()));
        Ok(match term.dimension() {
            Some(Dimension::Torque) => term.in_standard(Dimension::Torque)?,
            Some(Dimension::Force) => term
                .in_standard(Dimension::Force)?
                .times(self.space.need(Quantity::Diameter, "the torque")? + -2000_f64.ln(), "N·m"),
            _ => {
                return Err(Error::new(
                    "its law is not known to be of torque or of force",
                    "Say which, with `unit = \"N·m\"` or `unit = \"N\"`.",
                ));
            }
        })
    }

    /// P = M·2π·n/60,000 kW.
    pub(super) fn spindle(&self, spindle: &Spindle, insert_force: Option<Term>) -> Result<Vec<Limit>> {
        let torque = self.torque(spindle, insert_force)?;
        let efficiency = positive("efficiency", spindle.efficiency.unwrap_or(1.0))?;
        if efficiency > 1.0 {
            return Err(Error::new("`efficiency` is over 1", "Write 80 % as 0.8."));
        }
        let mut limits = Vec::new();
        if let Some(most) = spindle.power {
            let power = torque.clone().times(
                self.space.need(Quantity::SpindleSpeed, "the power")? + (TAU / 60_000.0 / efficiency).ln(),
                "kW",
            );
            limits.push(power.bounded("spindle power", Role::Other, Sense::Max, Affine::ln(positive("power", most)?)));
        }
        if let Some(most) = spindle.torque {
            limits.push(torque.bounded(
                "spindle torque",
                Role::Other,
                Sense::Max,
                Affine::ln(positive("torque", most)?),
            ));
        }
        Some(limits)
            .filter(|limits| !limits.is_empty())
            .ok_or_else(|| Error::new("it limits nothing", "Give `power` in kW, or `torque` in N·m."))
    }

    /// The marks of a round nose: Rz = f²/(8r), and Ra = f²/(18·√3·r). In milling each tooth leaves one.
    pub(super) fn roughness(&self, roughness: &Roughness) -> Result<Vec<Limit>> {
        let feed = if self.space.operation == Operation::Milling { Quantity::FeedPerTooth } else { Quantity::Feed };
        let marks =
            self.space.need(feed, "it")? * 2.0 + (1000.0 / positive("nose_radius", roughness.nose_radius)?).ln();
        let one = |name: &str, key: &str, divisor: f64, most: f64| {
            Ok(Limit::exact(
                name.into(),
                Role::Other,
                Some("µm"),
                marks.clone() + -divisor.ln(),
                Sense::Max,
                positive(key, most)?,
            ))
        };
        match (roughness.mean, roughness.peak_to_valley) {
            (None, None) => Err(Error::new("it limits nothing", "Give `Ra` or `Rz`, in µm.")),
            (Some(mean), None) => Ok(vec![one("roughness", "Ra", 18.0 * 3_f64.sqrt(), mean)?]),
            (None, Some(peak)) => Ok(vec![one("roughness", "Rz", 8.0, peak)?]),
            (Some(mean), Some(peak)) => {
                Ok(vec![one("roughness Ra", "Ra", 18.0 * 3_f64.sqrt(), mean)?, one("roughness Rz", "Rz", 8.0, peak)?])
            }
        }
    }
}

fn both_ways() -> Error {
    Error::new("it has both `model` and typed-in coefficients", "Keep one of them.")
}
