//! What to beware of in an optimum.

use super::job::{Operation, Settings};
use super::limit::{Basis, Limit};
use super::programme::Programme;
use super::warning::OptimumWarning;
use crate::Warning;
use crate::law::Origin;
use crate::law::tested::RANGE_SLACK;
use crate::units::Quantity::{self, *};
use crate::units::{is_in_inches, split_header, unit_in_name};
use crate::warning::Code;

impl Programme {
    /// What the limits allow, but a machinist would not.
    fn doubts(&self, point: &[f64]) -> Vec<OptimumWarning> {
        let at = |quantity| Some(self.space.form(quantity)?.at(point).exp());
        let mut doubts = Vec::new();
        let is_turned = self.space.operation != Operation::Milling;
        if is_turned && at(Depth).zip(at(Diameter)).is_some_and(|(depth, diameter)| depth > 0.5001 * diameter) {
            doubts.push(OptimumWarning::PastTheAxis);
        }
        let life = self.life.as_ref().map(|life| life.median(point));
        let pass = at(Length).zip(at(FeedRate)).map(|(length, rate)| length / rate);
        if let Some((life, pass)) = life.zip(pass).filter(|(life, pass)| life < pass) {
            doubts.push(OptimumWarning::FailsInTheCut { life, pass });
        }
        for (name, basis) in self.bases() {
            let diameters = basis.law.diameter_of_spindle_speed().zip(at(Diameter));
            if let Some((tested, _)) = diameters.filter(|(tested, now)| (now / tested - 1.0).abs() > RANGE_SLACK) {
                doubts.push(OptimumWarning::OtherDiameter { limit: name.into(), tested });
            }
        }
        doubts
    }

    /// What the job's laws leave open, where the job gives cause to doubt the usual reading.
    fn assumptions(&self, settings: &Settings) -> Vec<OptimumWarning> {
        let with_bare = |doubted: fn(Quantity) -> bool| {
            let is_bare = |basis: &Basis| {
                let bare = basis.law.factors.iter().filter(|it| it.unit.is_none() && unit_in_name(&it.name).is_none());
                bare.filter_map(|it| Quantity::identify(&it.name, None).ok()?)
                    .any(|it| it.scale == 1.0 && doubted(it.quantity))
            };
            Vec::from_iter(self.bases().into_iter().filter(|(_, it)| is_bare(it)).map(|(name, _)| name.to_string()))
        };
        let keys = settings.fixed.keys().chain(settings.range.keys()).chain(settings.steps.keys());
        let inches = keys
            .map(|key| split_header(key))
            .any(|(name, unit)| is_in_inches(&unit.or(unit_in_name(&name).map(|(_, unit)| unit)).unwrap_or(name)));
        let mut metric = with_bare(|quantity| !matches!(quantity, SpindleSpeed | Teeth));
        if settings.insert.as_ref().is_some_and(|it| it.units.is_none()) && !metric.iter().any(|it| it == "insert") {
            metric.push("insert".into());
        }
        let per_turn = with_bare(|quantity| quantity == Feed);
        let has_teeth =
            self.space.operation == Operation::Milling && self.space.form(Teeth) != Some(Default::default());
        let all = [
            (inches && !metric.is_empty()).then_some(OptimumWarning::AssumedMetric { limits: metric }),
            (has_teeth && !per_turn.is_empty()).then_some(OptimumWarning::FeedPerRevolution { limits: per_turn }),
        ];
        all.into_iter().flatten().collect()
    }

    pub(super) fn warnings(&self, settings: &Settings, point: Option<&[f64]>, on_edge: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let bare: Vec<&Limit> =
            self.limits.iter().filter(|limit| limit.basis.is_some() && !limit.has_margin()).collect();
        if !bare.is_empty() && settings.confidence() > 0.5 {
            let typed =
                bare.iter().all(|limit| limit.basis.as_ref().is_some_and(|basis| basis.law.origin == Origin::Stated));
            let limits = bare.iter().map(|limit| limit.name.clone()).collect();
            warnings.push(Warning::new(OptimumWarning::NoMargins { limits, typed }));
        }
        for (name, basis) in self.bases() {
            let caveats = basis.caveats.iter().filter(|it| !it.is(Code::NoMargins)).cloned();
            warnings.extend(caveats.map(|it| it.about(format_args!("limit `{name}`"))));
        }
        let beyond = point.map(|point| self.extrapolations(point)).unwrap_or_default();
        let mut own = Vec::from_iter(beyond.into_iter().map(|(name, why, past_range)| OptimumWarning::Extrapolation {
            limit: name.into(),
            why,
            avoidable: past_range && !settings.stay_inside,
        }));
        own.extend(point.map(|point| self.doubts(point)).unwrap_or_default());
        own.extend(self.assumptions(settings));
        let local = self.limits.iter().filter(|limit| limit.bend.as_ref().is_some_and(|bend| bend.is_local));
        let limits = Vec::from_iter(local.map(|limit| limit.name.clone()));
        own.extend((!limits.is_empty()).then_some(OptimumWarning::Local { limits, found: point.is_some() }));
        own.extend(settings.roughness.is_some().then_some(OptimumWarning::IdealRoughness));
        own.extend(on_edge.then_some(OptimumWarning::Edge));
        warnings.extend(own.into_iter().map(Warning::new));
        warnings
    }
}
