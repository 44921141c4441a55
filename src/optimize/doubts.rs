//! What to beware of in an optimum.

use super::job::Settings;
use super::limit::Limit;
use super::programme::Programme;
use super::warning::OptimumWarning;
use crate::Warning;
use crate::law::Origin;
use crate::law::tested::RANGE_SLACK;
use crate::units::Quantity::*;
use crate::warning::Code;

impl Programme {
    /// What the limits allow, but a machinist would not.
    fn doubts(&self, point: &[f64]) -> Vec<OptimumWarning> {
        let at = |quantity| Some(self.space.form(quantity)?.at(point).exp());
        let mut doubts = Vec::new();
        if at(Depth).zip(at(Diameter)).is_some_and(|(depth, diameter)| depth > 0.5001 * diameter) {
            doubts.push(OptimumWarning::PastTheAxis);
        }
        let life = self.life.as_ref().map(|life| life.value.at(point).exp());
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
            let caveats = basis.law.caveats().into_iter().filter(|it| !it.is(Code::NoMargins));
            warnings.extend(caveats.map(|it| it.about(format_args!("limit `{name}`"))));
        }
        let beyond = point.map(|point| self.extrapolations(point)).unwrap_or_default();
        let mut own = Vec::from_iter(beyond.into_iter().map(|(name, why, past_range)| OptimumWarning::Extrapolation {
            limit: name.into(),
            why,
            avoidable: past_range && !settings.stay_inside,
        }));
        own.extend(point.map(|point| self.doubts(point)).unwrap_or_default());
        own.extend(settings.roughness.is_some().then_some(OptimumWarning::IdealRoughness));
        own.extend(on_edge.then_some(OptimumWarning::Edge));
        warnings.extend(own.into_iter().map(Warning::new));
        warnings
    }
}
