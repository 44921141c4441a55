//! Whether conditions lie among those that a law was tested at.

use super::predict::quadratic;
use super::warning::LawWarning;
use super::{Law, Prediction};
use crate::units::{Named, Quantity, find_quantity};
use crate::{Warning, words};

/// A point with more than this many times the leverage of the farthest run is far from every run.
pub(crate) const FAR: f64 = 2.0;
/// A speed computed from D and n may pass its rounded, tested value by this share.
pub(crate) const RANGE_SLACK: f64 = 1e-3;

impl Law {
    /// Which of these values lie outside their tested ranges, if any do.
    pub(crate) fn past_ranges(&self, values: &[f64]) -> Option<String> {
        let outside = self.factors.iter().zip(values).filter_map(|(factor, &value)| {
            let (min, max) = factor.range()?;
            (value < min - RANGE_SLACK * min.abs() || value > max + RANGE_SLACK * max.abs()).then(|| {
                let tested =
                    words::with_unit(format!("{}–{}", words::short(min), words::short(max)), factor.unit.as_deref());
                format!("{} = {} is outside the tested {tested}", factor.name, words::short(value))
            })
        });
        Some(words::list(outside)).filter(|outside| !outside.is_empty())
    }

    /// Why these values lie beyond what was tested, if they do.
    pub(crate) fn extrapolation(&self, values: &[f64]) -> Option<String> {
        if let Some(outside) = self.past_ranges(values) {
            return Some(outside);
        }
        let region = self.region.as_ref()?;
        (quadratic(&region.matrix, &self.terms(values)) > FAR * region.max_leverage)
            .then(|| "each factor is inside its tested range, but no run is near this combination".into())
    }

    /// The one diameter of the runs, if the law's speed is a spindle speed. At another diameter the
    /// same spindle speed is another cutting speed, which is what the tool feels.
    pub(crate) fn diameter_of_spindle_speed(&self) -> Option<f64> {
        let names: Vec<Named> = self.factors.iter().map(super::Factor::named).collect();
        let has = |quantity| matches!(find_quantity(quantity, &names), Ok(Some(_)));
        let &[min, max] = self.other_conditions.get("D")?;
        (has(Quantity::SpindleSpeed) && !has(Quantity::CuttingSpeed) && max <= min * (1.0 + RANGE_SLACK)).then_some(min)
    }

    /// Why conditions that are no factors lie beyond the runs, if they do. `value` gives one by its symbol.
    pub(crate) fn untested_conditions(&self, value: impl Fn(&str) -> Option<f64>) -> Option<String> {
        /// A condition that the law leaves out is worth a word only if it is clearly another.
        const NEAR: f64 = 1.05;
        // Given the cutting speed, the diameter matters to a torque alone.
        let matters = |name: &str| name != "D" || self.kind == Some(super::LawKind::Torque);
        let beyond =
            self.other_conditions.iter().filter(|(name, _)| matters(name)).filter_map(|(name, &[min, max])| {
                let value = value(name).filter(|value| *value < min / NEAR || *value > max * NEAR)?;
                let tested = if min == max {
                    words::short(min)
                } else {
                    format!("{}–{}", words::short(min), words::short(max))
                };
                Some(format!("{name} = {} is no factor, and was tested only at {tested}", words::short(value)))
            });
        Some(words::list(beyond)).filter(|why| !why.is_empty())
    }
}

/// One warning for all the predictions that are extrapolations, each given with its row from 1.
pub(crate) fn extrapolation_warning<'a>(
    predictions: impl Iterator<Item = (usize, &'a Prediction)>,
    several: bool,
) -> Option<Warning> {
    let beyond: Vec<(usize, &str)> =
        predictions.filter_map(|(row, it)| Some((row, it.extrapolation.as_deref()?))).collect();
    let why = beyond.first()?.1.into();
    let rows = beyond.iter().map(|(row, _)| *row).filter(|_| several).collect();
    Some(Warning::new(LawWarning::Extrapolation { rows, why }))
}
