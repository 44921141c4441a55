//! A force or torque law in Kienzle's form, F = kc1.1 · b · h^(1 − mc).

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Estimate, Law, Matrix};
use crate::Result;
use crate::units::{Named, Quantity, Recipe, find_quantity};

/// The factor of a boring law at which the force acts: D − ap.
pub(crate) const MEAN_DIAMETER: &str = "D_m";

/// What was measured to find Kienzle's coefficients.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum KienzleOperation {
    /// A force.
    Turning,
    /// A torque, in a hole that was there.
    Boring,
    /// A torque, in solid material.
    Drilling,
}

/// F = kc1.1 · b · h^(1 − mc), with F in N, and the chip's width b and thickness h in mm.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Kienzle {
    /// In N/mm², at h = 1 mm. With groups, that of the first.
    pub kc11: Estimate,
    /// The power by which the specific force falls with h.
    pub mc: Estimate,
    /// The least and the greatest tested h, in mm.
    pub thickness: [f64; 2],
    /// From the edge to the feed, in degrees; unknown if the table gave h and b.
    pub approach_angle: Option<f64>,
    /// The number of cutting edges.
    pub teeth: u32,
    /// The power of the width when it is fitted too; the form holds it at 1. Unknown if the runs cannot tell.
    pub width_exponent: Option<Estimate>,
    pub(crate) operation: KienzleOperation,
    /// Of ln kc1.1 and mc.
    pub(crate) covariance: Option<Matrix>,
    /// Each group's kc1.1.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub(crate) groups: IndexMap<String, Estimate>,
}

/// D − ap, in mm, where the depth may itself follow from the hole's diameter.
pub(crate) fn mean_diameter(given: &[Named]) -> Result<Option<Recipe>> {
    let Some(outer) = find_quantity(Quantity::Diameter, given)? else { return Ok(None) };
    Ok(match (find_quantity(Quantity::Depth, given)?, find_quantity(Quantity::InnerDiameter, given)?) {
        (Some(depth), _) => Some(Recipe::Tied { tie: |it| it[0] - it[1], from: vec![outer, depth], scale: 1.0 }),
        (None, inner) => {
            inner.map(|inner| Recipe::Tied { tie: |it| it[0] + it[1], from: vec![outer, inner], scale: 0.5 })
        }
    })
}

impl Law {
    /// A factor of a Kienzle law from the other way to describe the chip: f and ap from h and b, or the reverse.
    pub(super) fn bind_chip(&self, wanted: Named, given: &[Named]) -> Result<Option<Recipe>> {
        let Some(kienzle) = &self.kienzle else { return Ok(None) };
        if wanted.0 == MEAN_DIAMETER {
            return mean_diameter(given);
        }
        let Some(sine) = kienzle.approach_angle.map(|angle| angle.to_radians().sin()) else { return Ok(None) };
        let per_feed = sine / f64::from(kienzle.teeth);
        let to_own = |quantity| Ok::<_, crate::Error>(find_quantity(quantity, &[wanted])?.map(|(_, scale)| scale));
        let in_mm = || crate::units::convert(1.0, wanted.1, Some("mm")).unwrap_or(1.0);
        let (source, by) = match (to_own(Quantity::Feed)?, to_own(Quantity::Depth)?, wanted.0) {
            (Some(scale), ..) => (("h", Some("mm")), 1.0 / (per_feed * scale)),
            (_, Some(scale), _) => (("b", Some("mm")), sine / scale),
            (.., "h") => (("f", Some("mm/rev")), per_feed / in_mm()),
            (.., "b") => (("ap", Some("mm")), 1.0 / (sine * in_mm())),
            _ => return Ok(None),
        };
        Ok(Recipe::find(source, given)?.map(|recipe| match recipe {
            Recipe::Given { at, scale, offset } => Recipe::Given { at, scale: scale * by, offset },
            Recipe::Tied { tie, from, scale } => Recipe::Tied { tie, from, scale: scale * by },
        }))
    }
}
