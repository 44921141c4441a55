//! What the job fixes and frees: every quantity as a line in the logarithms of the free variables.

mod factors;
mod keys;
mod settle;

use super::affine::Affine;
use super::job::Operation;
use super::limit::{Limit, Role, Sense};
use crate::units::Quantity::{self, *};
use crate::units::{Meaning, Named};
use crate::{Error, Result};

/// One name of `[fixed]`, `[range]` and `[steps]`, with its values in the standard unit.
#[derive(Debug, Clone, Default)]
struct Entry {
    name: String,
    unit: Option<String>,
    quantity: Option<Quantity>,
    fixed: Option<f64>,
    range: Option<(f64, f64)>,
    /// Sorted.
    steps: Vec<f64>,
    form: Option<Affine>,
}

#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) quantity: Option<Quantity>,
    /// The logarithms of a geared machine's steps, sorted; empty if it is stepless.
    pub(crate) steps: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Speed and feed are free even if the job does not name them.
    Optimum,
    /// Only what is named varies, and any name may be a factor of the law to come.
    Plan,
}

#[derive(Debug, Clone)]
pub(crate) struct Space {
    purpose: Purpose,
    has_teeth: bool,
    pub(crate) variables: Vec<Variable>,
    pub(crate) operation: Operation,
    entries: Vec<Entry>,
}

impl Space {
    fn identify(&self, (name, unit): Named) -> Result<Option<Meaning>> {
        // Beside a number of teeth, these are no force and no acoustic emission.
        let lower = ["fz", "ae"].into_iter().find(|it| self.has_teeth && it.eq_ignore_ascii_case(name));
        Quantity::identify(lower.unwrap_or(name), unit)
            .or_else(|error| if self.purpose == Purpose::Plan { Ok(None) } else { Err(error) })
    }

    fn entry(&self, quantity: Quantity) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.quantity == Some(quantity))
    }

    pub(crate) fn form(&self, quantity: Quantity) -> Option<Affine> {
        self.entry(quantity)?.form.clone()
    }

    /// A quantity that `user` cannot do without.
    pub(super) fn need(&self, quantity: Quantity, user: &str) -> Result<Affine> {
        self.form(quantity).ok_or_else(|| unsettled(self.missing_for(quantity).symbol(), user))
    }

    /// What the job must add to settle a quantity.
    fn missing_for(&self, quantity: Quantity) -> Quantity {
        match quantity {
            Feed | FeedRate if self.form(FeedPerTooth).is_some() && !self.has_teeth => Teeth,
            FeedPerTooth if !self.has_teeth => Teeth,
            SpindleSpeed | CuttingSpeed | FeedRate => Diameter,
            other => other,
        }
    }

    /// The ends of the ranges and of the steps, as limits named like `f min`.
    pub(super) fn ends(&self) -> Vec<Limit> {
        let mut limits = Vec::new();
        for (entry, form) in self.entries.iter().filter_map(|entry| Some((entry, entry.form.as_ref()?))) {
            let (low, high) = entry.range.unwrap_or((0.0, f64::INFINITY));
            let low = entry.steps.first().map_or(low, |step| step.max(low));
            let high = entry.steps.last().map_or(high, |step| step.min(high));
            for (sense, end) in [(Sense::Min, low), (Sense::Max, high)].into_iter().filter(|(_, end)| end.is_normal()) {
                let name = format!("{} {}", entry.name, sense.word());
                limits.push(Limit::exact(name, Role::Range, entry.unit.as_deref(), form.clone(), sense, end));
            }
        }
        let immersion = self.form(Width).zip(self.form(Diameter)).map(|(width, diameter)| width - diameter);
        if let Some(immersion) = immersion.filter(|it| self.operation == Operation::Milling && !it.is_constant()) {
            limits.push(Limit::exact("ae/D max".into(), Role::Range, None, immersion, Sense::Max, 1.0));
        }
        limits
    }

    /// Each quantity's name and value at a point. One that lies on a typed number is that number.
    pub(crate) fn values(&self, point: &[f64]) -> Vec<(&str, Option<Quantity>, f64)> {
        let value = |entry: &Entry| {
            let value = entry
                .fixed
                .filter(|_| entry.quantity.is_none())
                .or_else(|| Some(entry.form.as_ref()?.at(point).exp()))?;
            let typed = entry
                .fixed
                .into_iter()
                .chain(entry.range.into_iter().flat_map(<[f64; 2]>::from))
                .chain(entry.steps.iter().copied());
            Some({ typed }.find(|typed| (value / typed - 1.0).abs() < 1e-7).unwrap_or(value))
        };
        self.entries.iter().filter_map(|entry| Some((entry.name.as_str(), entry.quantity, value(entry)?))).collect()
    }

    /// Which variable a quantity is, if it is one.
    pub(crate) fn variable(&self, quantity: Quantity) -> Option<usize> {
        self.variables.iter().position(|variable| variable.quantity == Some(quantity))
    }
}

fn unsettled(name: &str, user: &str) -> Error {
    Error::new(
        format!("{user} needs `{name}`, which the job neither fixes nor frees"),
        format!("Add `{name}` to [fixed], [range] or [steps]."),
    )
}
