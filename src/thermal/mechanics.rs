//! Merchant's orthogonal cut: how the work done divides between the shear plane and the rake face.
//!
//! With rake angle γ, chip ratio r, cutting force F_c and thrust F_t:
//!
//! ```text
//! tan Φ = r·cos γ / (1 − r·sin γ)            the shear angle
//! F     = F_c·sin γ + F_t·cos γ              friction on the rake face
//! F_t   = F_c·tan(atan μ − γ)                if the friction coefficient μ is given in its place
//! u_F   = F·r / (t·b),   u_s = F_c/(t·b) − u_F
//! ```

use super::Input::{self, *};
use super::cut::{Reader, missing};
use super::warning::Doubt;
use crate::{Error, Result, words};

/// Few materials are cut with more, or with less: beyond these, the force or its unit is the likelier fault.
const USUAL_SPECIFIC_ENERGY: std::ops::Range<f64> = 1e8..2e10;
/// The formulas for a fast heat source want v·l/(4·diffusivity) above this, where they are 5 % off Jaeger's exact
/// solution for a band.
const FAST_SOURCE: f64 = 0.5;

/// The work material.
#[derive(Debug, Clone, Copy)]
pub(super) struct Work {
    pub(super) conductivity: f64,
    /// Density times specific heat.
    pub(super) heat_capacity: f64,
}

impl Work {
    pub(super) fn read(cut: &mut Reader) -> Result<Self> {
        let conductivity = cut.need(WorkConductivity)?;
        let heat_capacity = match cut.one_of(&[WorkHeatCapacity, WorkDiffusivity])? {
            Some((WorkDiffusivity, diffusivity)) => WorkHeatCapacity
                .check(conductivity / diffusivity)
                .map_err(|error| error.during("from the conductivity and the diffusivity"))?,
            Some((_, heat_capacity)) => heat_capacity,
            None => return Err(missing(WorkHeatCapacity)),
        };
        Ok(Self { conductivity, heat_capacity })
    }

    pub(super) fn diffusivity(&self) -> f64 {
        self.conductivity / self.heat_capacity
    }
}

/// A cut's geometry and energies, in SI units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mechanics {
    pub(super) speed: f64,
    /// t = f·sin φ.
    pub(super) thickness: f64,
    /// b = ap/sin φ.
    pub(super) width: f64,
    pub(super) rake_angle: f64,
    pub(super) chip_ratio: f64,
    pub(super) shear_angle: f64,
    /// u_s, for each unit of volume cut.
    pub(super) shear_energy: f64,
    /// u_F.
    pub(super) friction_energy: f64,
}

/// The cutting force over the area of the cut.
pub(super) fn specific_energy(cut: &mut Reader) -> Result<f64> {
    let energy = cut.need(CuttingForce)? / (cut.need(Feed)? * cut.need(Depth)?);
    if !USUAL_SPECIFIC_ENERGY.contains(&energy) {
        cut.doubts.push(Doubt::UnusualEnergy);
    }
    Ok(energy)
}

fn chip_ratio(cut: &mut Reader, thickness: f64) -> Result<f64> {
    let derived = |from: Input, ratio: f64| {
        ChipRatio.check(ratio).map_err(|error| error.during(format_args!("from `{}`", from.key())))
    };
    match cut.one_of(&[ChipRatio, ChipCompression, ChipThickness])? {
        Some((ChipCompression, compression)) => Ok(1.0 / compression),
        Some((ChipThickness, chip)) => derived(ChipThickness, thickness / chip),
        _ => Ok(cut.or(ChipRatio, 0.5)),
    }
}

impl Mechanics {
    pub(super) fn read(cut: &mut Reader) -> Result<Self> {
        let (speed, feed, depth) = (cut.need(Speed)?, cut.need(Feed)?, cut.need(Depth)?);
        let (force, energy) = (cut.need(CuttingForce)?, specific_energy(cut)?);
        let approach = cut.or(ApproachAngle, 90.0).sin();
        let rake_angle = cut.or(RakeAngle, 0.0);
        let (sin, cos) = rake_angle.sin_cos();
        let chip_ratio = chip_ratio(cut, feed * approach)?;
        let thrust_share = match cut.one_of(&[ThrustForce, Friction])? {
            Some((ThrustForce, thrust)) => thrust / force,
            _ => (cut.or(Friction, 0.5).atan() - rake_angle).tan(),
        };
        // The friction and the normal force on the rake face, as shares of the cutting force.
        let (along, normal) = (sin + thrust_share * cos, cos - thrust_share * sin);
        let remedy = "Check the thrust force and its sign (or the friction), the rake angle and the chip ratio. \
                      In a thin cut, subtract the force on the edge first.";
        if along <= 0.0 || normal <= 0.0 {
            let which = if along <= 0.0 { "friction" } else { "pressure" };
            return Err(Error::new(format!("these forces leave no {which} on the rake face"), remedy));
        }
        if along * chip_ratio >= 1.0 {
            let share = words::significant(100.0 * along * chip_ratio, 3);
            return Err(Error::new(
                format!("friction takes {share} % of the power, and leaves none for shear"),
                remedy,
            ));
        }
        Ok(Self {
            speed,
            thickness: feed * approach,
            width: depth / approach,
            rake_angle,
            chip_ratio,
            shear_angle: (chip_ratio * cos).atan2(1.0 - chip_ratio * sin),
            shear_energy: energy * (1.0 - along * chip_ratio),
            friction_energy: energy * along * chip_ratio,
        })
    }

    pub(super) fn chip_speed(&self) -> f64 {
        self.speed * self.chip_ratio
    }

    /// cot Φ + tan(Φ − γ).
    pub(super) fn shear_strain(&self) -> f64 {
        1.0 / self.shear_angle.tan() + (self.shear_angle - self.rake_angle).tan()
    }

    /// The heat set free on each unit of the shear plane's area.
    pub(super) fn shear_flux(&self) -> f64 {
        self.shear_energy * self.speed * self.shear_angle.sin()
    }

    /// The heat set free on each unit of a rake contact of this length.
    pub(super) fn friction_flux(&self, contact_length: f64) -> f64 {
        self.friction_energy * self.speed * self.thickness / contact_length
    }

    /// Notes a chip too slow for the formulas, which neglect conduction along its path.
    pub(super) fn check_fast(&self, cut: &mut Reader, work: &Work, contact_length: f64) {
        if self.chip_speed() * contact_length / (4.0 * work.diffusivity()) < FAST_SOURCE {
            cut.doubts.push(Doubt::SlowChip);
        }
    }
}
