//! A point of a job's space, as a machinist reads it.

use indexmap::IndexMap;
use serde::Serialize;

use super::space::Space;
use crate::units::Quantity::{self, *};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Optimal,
    Infeasible,
}

/// Cutting conditions. One that the job does not settle is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// In rev/min.
    #[serde(rename = "n")]
    pub spindle_speed: Option<f64>,
    /// In mm/rev.
    #[serde(rename = "f")]
    pub feed: Option<f64>,
    /// In m/min.
    #[serde(rename = "v")]
    pub cutting_speed: Option<f64>,
    /// In mm.
    #[serde(rename = "ap")]
    pub depth_of_cut: Option<f64>,
    /// In mm.
    #[serde(rename = "D")]
    pub diameter: Option<f64>,
    /// Whatever else the job fixes or frees.
    #[serde(flatten)]
    pub others: IndexMap<String, f64>,
}

impl Point {
    pub(super) fn at(space: &Space, position: &[f64]) -> Self {
        let values = space.values(position);
        let of =
            |quantity: Quantity| values.iter().find(|(_, found, _)| *found == Some(quantity)).map(|(.., value)| *value);
        let named = [SpindleSpeed, Feed, CuttingSpeed, Depth, Diameter].map(Some);
        let others = values.iter().filter(|(_, quantity, _)| !named.contains(quantity));
        Self {
            spindle_speed: of(SpindleSpeed),
            feed: of(Feed),
            cutting_speed: of(CuttingSpeed),
            depth_of_cut: of(Depth),
            diameter: of(Diameter),
            others: others.map(|(name, _, value)| (name.to_string(), *value)).collect(),
        }
    }
}
