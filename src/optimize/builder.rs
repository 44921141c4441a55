//! From a job's tables to its limits: tool life, insert, spindle, roughness, and any other law.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::affine::Affine;
use super::job::Job;
use super::job::{Custom, Fluid, Insert, Roughness, Spindle, ToolLife, positive, required};
use super::limit::{Limit, Margin, Role, Sense};
use super::space::Space;
use super::term::{Term, stated};
use crate::law::distribution::t_quantile;
use crate::law::tested::RANGE_SLACK;
use crate::law::{Law, LawKind};
use crate::units::{Dimension, Quantity, convert};
use crate::{Error, Result};

/// Far more than a job has; it bounds the search for a clash.
const MOST_LIMITS: usize = 100;

pub(super) struct Builder<'a> {
    pub(super) job: &'a Job,
    pub(super) space: &'a Space,
    pub(super) fluid: Option<&'a Fluid>,
}

impl Builder<'_> {
    /// The limits in the papers' order, and the tool's life, which the cost needs even with no limit on it.
    pub(super) fn build(&self) -> Result<(Vec<Limit>, Option<Term>)> {
        let settings = &self.job.settings;
        if settings.limit.len() > MOST_LIMITS {
            return Err(Error::new(
                format!("the job has more than {MOST_LIMITS} limits"),
                "Remove those that never bind.",
            ));
        }
        let within = |table: &'static str| move |error: Error| error.during(format_args!("[{table}]"));
        let life = settings.tool_life.as_ref().map(|life| self.life(life)).transpose().map_err(within("tool_life"))?;
        let mut limits = Vec::new();
        if let Some((term, least)) = life.clone().zip(settings.tool_life.as_ref().and_then(|life| life.life)) {
            limits.push(term.bounded("tool life", Role::ToolLife, Sense::Min, Affine::ln(positive("T", least)?)));
        }
        let temperature = self.temperature_limit();
        for (at, custom) in settings.limit.iter().enumerate() {
            let name = custom.title(at);
            limits.extend(
                self.custom(custom, &name, temperature == Some(at))
                    .map_err(|error| error.during(format_args!("limit `{name}`")))?,
            );
        }
        if temperature.is_none() && self.fluid.is_some_and(|fluid| fluid.law.is_some() || fluid.model.is_some()) {
            return Err(Error::new(
                "a fluid has a temperature law, and the job has no limit on temperature",
                "Add a [[limit]] named \"temperature\".",
            ));
        }
        let force = settings.insert.as_ref().map(|insert| self.force(insert)).transpose().map_err(within("insert"))?;
        if let Some((insert, force)) = settings.insert.as_ref().zip(force.clone()) {
            limits.push(force.bounded(
                "insert",
                Role::Insert,
                Sense::Max,
                self.strength(insert).map_err(within("insert"))?,
            ));
        }
        if let Some(spindle) = &settings.spindle {
            limits.extend(self.spindle(spindle, force).map_err(within("spindle"))?);
        }
        if let Some(roughness) = &settings.roughness {
            limits.extend(self.roughness(roughness).map_err(within("roughness"))?);
        }
        let bases = limits.iter().filter_map(|limit| limit.basis.as_ref()).chain(life.iter().map(|term| &term.basis));
        self.space.refuse_unused(&bases.flat_map(|basis| basis.law.factor_names()).collect::<Vec<_>>())?;
        self.set_confidence(&mut limits)?;
        limits.extend(self.space.ends());
        if settings.stay_inside {
            let tested = self.tested(&limits, life.as_ref());
            limits.extend(tested);
        }
        if let Some(twice) =
            limits.iter().enumerate().find(|(at, limit)| limits[..*at].iter().any(|earlier| earlier.name == limit.name))
        {
            return Err(Error::new(format!("two limits are named `{}`", twice.1.name), "Give each its own `name`."));
        }
        Ok((limits, life))
    }

    /// A fluid picks its own group, in a law that has one of its name.
    fn term(&self, law: Arc<Law>, group: &Option<String>, error_percent: Option<f64>) -> Result<Term> {
        let fluid = self.fluid.map(|fluid| fluid.name.as_str()).filter(|_| !law.groups.is_empty());
        let has = |name: &&str| group.is_none() || law.predictor(Some(name), law.level).is_ok();
        let group = fluid.filter(has).or(group.as_deref());
        Term::new(self.space, law, group, error_percent)
    }

    /// v = C_V·K_V / (T^m·ap^x_v·f^y_v), solved for T.
    fn life(&self, life: &ToolLife) -> Result<Term> {
        let correction = self.fluid.and_then(|fluid| fluid.correction).or(life.correction);
        let correction = positive("K_V", correction.unwrap_or(1.0))?;
        if life.life.is_none() && self.job.settings.cost.is_none() {
            return Err(Error::new("the key `T` is missing", "Give the least tool life, in minutes."));
        }
        let law = match &life.model {
            Some(_) if [life.constant, life.m, life.x_v, life.y_v].iter().any(Option::is_some) => {
                return Err(both_ways());
            }
            Some(model) => self.job.model(model)?,
            None => {
                let m = positive("m", required("m", life.m)?)?;
                let constant = positive("C_V", required("C_V", life.constant)?)?.powf(1.0 / m);
                let exponents = [("v", 1.0), ("f", life.y_v.unwrap_or(0.0)), ("ap", life.x_v.unwrap_or(0.0))];
                stated("T", Some("min"), constant, exponents.map(|(name, exponent)| (name, -exponent / m)))?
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

    fn force(&self, insert: &Insert) -> Result<Term> {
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
                stated("P_z", Some("N"), required("C_P", insert.constant)?, exponents)?
            }
        };
        let term = self
            .term(law, &insert.group, insert.error_percent)?
            .of_kind(LawKind::Force)?
            .in_standard(Dimension::Force)?;
        Ok(term.times(Affine::ln(positive("K_P", insert.correction.unwrap_or(1.0))?), "N"))
    }

    /// 340·c^1.35·ap^0.77·(sin 60°/sin φ)^0.8 newtons (Bogouslavskiy, whose 34 is in kgf).
    fn strength(&self, insert: &Insert) -> Result<Affine> {
        if !(insert.approach_angle >= 5.0 && insert.approach_angle <= 135.0) {
            return Err(Error::new(
                format!("`approach_angle` is {}", insert.approach_angle),
                "Give it in degrees, from 5 to 135.",
            ));
        }
        let angle = 60_f64.to_radians().sin() / insert.approach_angle.to_radians().sin();
        let constant = 340.0 * positive("thickness", insert.thickness)?.powf(1.35) * angle.powf(0.8);
        Ok(self.space.need(Quantity::Depth, "its strength")? * 0.77 + constant.ln())
    }

    /// P = M·2π·n/60,000 kW, with M = F·D/2,000 N·m if the law is of force.
    fn spindle(&self, spindle: &Spindle, insert_force: Option<Term>) -> Result<Vec<Limit>> {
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
        let torque = match term.dimension() {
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
        };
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

    /// The marks of a round nose: Rz = f²/(8r), and Ra = f²/(18·√3·r).
    fn roughness(&self, roughness: &Roughness) -> Result<Vec<Limit>> {
        let marks = self.space.need(Quantity::Feed, "it")? * 2.0
            + (1000.0 / positive("nose_radius", roughness.nose_radius)?).ln();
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

    /// Which `[[limit]]` is the papers' temperature limit: by its name, or else by its law.
    fn temperature_limit(&self) -> Option<usize> {
        let limits = &self.job.settings.limit;
        let by_name =
            |custom: &Custom| custom.name.as_ref().is_some_and(|name| LawKind::Temperature.likeness((name, None)) > 0);
        let by_law = |custom: &Custom| {
            custom
                .model
                .as_ref()
                .and_then(|model| self.job.laws.get(model))
                .is_some_and(|law| law.kind == Some(LawKind::Temperature))
        };
        limits.iter().position(by_name).or_else(|| limits.iter().position(by_law))
    }

    fn custom(&self, custom: &Custom, name: &str, is_temperature: bool) -> Result<Vec<Limit>> {
        let law_of = |fluid: Option<&Fluid>| match fluid.filter(|_| is_temperature) {
            Some(fluid) => self.job.law(name, fluid.law.as_ref(), fluid.model.as_deref()),
            None => Ok(None),
        };
        let (own, of_fluid) = (self.job.law(name, custom.law.as_ref(), custom.model.as_deref())?, law_of(self.fluid)?);
        // The bound is in one unit for every fluid, whatever units their laws have.
        let first = own.clone().or(law_of(self.job.settings.fluid.first())?);
        // Among fluids, a temperature law that states no unit is in °C, as the papers' are.
        let assumed = (is_temperature && self.fluid.is_some() && custom.unit.is_none()).then(|| "°C".to_string());
        let unit = first.and_then(|law| law.response.unit.clone()).or(assumed);
        let group = if of_fluid.is_some() { &None } else { &custom.group };
        let law = of_fluid.or(own).ok_or_else(|| Error::new("it has no law", "Give `law` or `model`."))?;
        let mut term = self.term(law, group, custom.error_percent)?;
        let (from, to) = (custom.unit.clone().or(unit.clone()), term.unit.clone().or(unit));
        let to_law = |bound: f64| {
            convert(bound, from.as_deref(), to.as_deref()).ok_or_else(|| {
                let (from, to) = (from.as_deref().unwrap_or_default(), to.as_deref().unwrap_or_default());
                Error::new(
                    format!("its bound is in {from}, which cannot be converted to the law's {to}"),
                    "Correct `unit`, or leave it out.",
                )
            })
        };
        let given = [(Sense::Max, custom.max), (Sense::Min, custom.min)]
            .into_iter()
            .filter_map(|(sense, bound)| Some((sense, bound?)));
        let bounds: Vec<(Sense, f64)> =
            given.map(|(sense, bound)| Ok((sense, positive(sense.word(), to_law(bound)?)?))).collect::<Result<_>>()?;
        if bounds.is_empty() {
            return Err(Error::new("it has no bound", "Give `max` or `min`."));
        }
        term.unit = to.or(from);
        let limit = |&(sense, bound): &(Sense, f64)| {
            let name = if bounds.len() > 1 { format!("{name} {}", sense.word()) } else { name.into() };
            let role = if is_temperature && sense == Sense::Max { Role::Temperature } else { Role::Other };
            term.clone().bounded(&name, role, sense, Affine::ln(bound))
        };
        Ok(bounds.iter().map(limit).collect())
    }

    /// Jointly, the limits share the risk equally (Bonferroni), which holds however they are related.
    fn set_confidence(&self, limits: &mut [Limit]) -> Result<()> {
        let confidence = self.job.settings.confidence();
        if !(0.5..1.0).contains(&confidence) {
            return Err(Error::new(
                format!("`confidence` is {confidence}"),
                "Give it from 0.5, the median, to under 1: write 95 % as 0.95.",
            ));
        }
        let fitted = limits.iter().filter(|limit| matches!(limit.margin, Margin::Fitted(_))).count();
        let each = if self.job.settings.joint { 1.0 - (1.0 - confidence) / fitted.max(1) as f64 } else { confidence };
        for limit in limits {
            match &mut limit.margin {
                Margin::Fitted(spread) if each > 0.5 => spread.t = t_quantile(each, spread.dof as f64),
                Margin::Stated(_) if confidence > 0.5 => {}
                margin => *margin = Margin::None,
            }
        }
        Ok(())
    }

    /// The narrowest tested range of each factor, over all the laws.
    fn tested(&self, limits: &[Limit], life: Option<&Term>) -> Vec<Limit> {
        let geared = self.space.variables.iter().any(|variable| !variable.steps.is_empty());
        let mut ends: Vec<Limit> = Vec::new();
        for basis in limits.iter().filter_map(|limit| limit.basis.as_ref()).chain(life.map(|term| &term.basis)) {
            for (factor, form) in basis.law.factors.iter().zip(&basis.factors) {
                let Some((min, max)) = factor.range() else { continue };
                // A step or a fixed value cannot move by the rounding of a tested speed.
                let slack = if geared || form.is_constant() { 1.0 + RANGE_SLACK } else { 1.0 };
                for (sense, end) in [(Sense::Min, min / slack), (Sense::Max, max * slack)] {
                    let name = format!("tested {} {}", factor.name, sense.word());
                    let new = Limit::exact(name, Role::Tested, factor.unit.as_deref(), form.clone(), sense, end);
                    match ends.iter_mut().find(|old| old.name == new.name) {
                        Some(old) if new.median_excess().constant > old.median_excess().constant => *old = new,
                        Some(_) => {}
                        None => ends.push(new),
                    }
                }
            }
        }
        ends
    }
}

fn both_ways() -> Error {
    Error::new("it has both `model` and typed-in coefficients", "Keep one of them.")
}
