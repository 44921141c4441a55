//! From a job to its limits, each with its confidence.

use std::sync::Arc;

use super::affine::Affine;
use super::job::Job;
use super::job::{Custom, Fluid, positive};
use super::limit::{Limit, Margin, Role, Sense};
use super::space::Space;
use super::term::{Asked, Term};
use super::tolerance::Tolerance;
use crate::law::distribution::t_quantile;
use crate::law::tested::RANGE_SLACK;
use crate::law::{Law, LawKind};
use crate::units::convert;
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
    pub(super) fn asked<'a>(&'a self, law: &Law, group: &'a Option<String>, error_percent: Option<f64>) -> Asked<'a> {
        let fluid = self.fluid.map(|fluid| fluid.name.as_str()).filter(|_| !law.groups.is_empty());
        let has = |name: &&str| group.is_none() || law.predictor(Some(name), law.level).is_ok();
        let tolerance = self.job.settings.tolerance.is_some();
        Asked { group: fluid.filter(has).or(group.as_deref()), error_percent, tolerance }
    }

    pub(super) fn term(&self, law: Arc<Law>, group: &Option<String>, error_percent: Option<f64>) -> Result<Term> {
        Term::new(self.space, law.clone(), self.asked(&law, group, error_percent))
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
                .and_then(|model| self.job.models.get(model)?.law())
                .is_some_and(|law| law.kind == Some(LawKind::Temperature))
        };
        limits.iter().position(by_name).or_else(|| limits.iter().position(by_law))
    }

    /// What a `[[limit]]` is on, and the unit of its bound if neither it nor its law states one.
    fn custom_term(&self, custom: &Custom, name: &str, is_temperature: bool) -> Result<(Term, Option<String>)> {
        if let Some(term) = self.custom_load(custom, name)? {
            return Ok((term, None));
        }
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
        Ok((self.term(law, group, custom.error_percent)?, unit))
    }

    fn custom(&self, custom: &Custom, name: &str, is_temperature: bool) -> Result<Vec<Limit>> {
        let (mut term, unit) = self.custom_term(custom, name, is_temperature)?;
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
        let share = self.job.settings.tolerance;
        if share.is_some_and(|share| !(0.5..1.0).contains(&share) || confidence == 0.5) {
            return Err(Error::new(
                "`tolerance` is the share of cuts that keep a limit, from 0.5 to under 1, at a `confidence` over 0.5",
                "Write 95 % of cuts as 0.95.",
            ));
        }
        let fitted = limits.iter().filter(|limit| matches!(limit.margin, Margin::Fitted(_))).count();
        let each = if self.job.settings.joint { 1.0 - (1.0 - confidence) / fitted.max(1) as f64 } else { confidence };
        for limit in limits {
            match &mut limit.margin {
                Margin::Fitted(spread) if each > 0.5 => {
                    (spread.chance, spread.t) = (each, t_quantile(each, spread.dof));
                    spread.tolerance = share.map(|share| Arc::new(Tolerance::new(share, each, spread.dof)));
                }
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
            for (factor, form) in basis.logged() {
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
