//! What a cut asks of the tool and the spindle, and how sure that is.
//!
//! Each load is gᵀK for some weights g: exactly for a mean force, a torque or the power, and to first order for a
//! resultant or a peak. Its variance is gᵀΣg. One more cut adds the scatter of the runs: an axis's own for a mean
//! force along it, and for any other load the same share of its value as the mean forces scatter by.

use std::f64::consts::TAU;

use serde::Serialize;

use super::cut::{Shares, TANGENTIAL, dot};
use super::{Cut, FORCES, Milling};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    /// The force along x, y or z.
    Axis(usize),
    /// The resultant force.
    Force,
    Torque,
    Power,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Load {
    pub(crate) measure: Measure,
    /// The farthest from zero in a revolution, and not the mean.
    pub(crate) peak: bool,
}

/// A force, a torque or a power. The intervals are `None` if the coefficients have no margins.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LoadEstimate {
    /// In `unit`.
    pub value: f64,
    /// The low end of the interval of the model itself.
    pub low: Option<f64>,
    /// Its high end.
    pub high: Option<f64>,
    /// The low end of the interval of one more cut.
    pub next_low: Option<f64>,
    /// Its high end.
    pub next_high: Option<f64>,
    /// N, N·m or kW.
    pub unit: &'static str,
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Axis(axis) => FORCES[axis],
            Self::Force => "force",
            Self::Torque => "torque",
            Self::Power => "power",
        }
    }

    pub(crate) fn unit(self) -> &'static str {
        match self {
            Self::Axis(_) | Self::Force => "N",
            Self::Torque => "N·m",
            Self::Power => "kW",
        }
    }

    /// What a tangential force of 1 N comes to; `None` for the power of a cut with no speed.
    pub(crate) fn per_newton(self, cut: &Cut) -> Option<f64> {
        match self {
            Self::Axis(_) | Self::Force => Some(1.0),
            Self::Torque => Some(cut.diameter / 2000.0),
            Self::Power => Some(cut.diameter / 2000.0 * cut.spindle_speed? * TAU / 60_000.0),
        }
    }
}

impl Load {
    /// `mean_Fx`, `peak_torque`.
    pub(crate) fn key(self) -> String {
        format!("{}_{}", if self.peak { "peak" } else { "mean" }, self.measure.name())
    }
}

impl Milling {
    /// Every load that these coefficients give.
    pub(crate) fn loads(&self) -> impl Iterator<Item = Load> {
        let measures =
            (0..self.axis_count()).map(Measure::Axis).chain([Measure::Force, Measure::Torque, Measure::Power]);
        [false, true].into_iter().flat_map(move |peak| measures.clone().map(move |measure| Load { measure, peak }))
    }

    /// A load's value, and if the margins are known its standard error and the scatter of one cut.
    pub(crate) fn load_at(&self, load: Load, cut: &Cut) -> Option<(f64, Option<(f64, f64)>)> {
        let (values, scale) = (self.values(), load.measure.per_newton(cut)?);
        let weights = |shares: Shares| match load.measure {
            Measure::Axis(axis) => shares[axis],
            Measure::Torque | Measure::Power => shares[TANGENTIAL].map(|share| share * scale),
            Measure::Force => {
                let forces = [0, 1, 2].map(|axis| dot(&shares[axis], &values));
                let size = dot(&forces, &forces).sqrt().max(f64::MIN_POSITIVE);
                std::array::from_fn(|at| dot(&forces, &[0, 1, 2].map(|axis| shares[axis][at])) / size)
            }
        };
        let weights = weights(match load.peak {
            true => cut.at(cut.peak(|angles| dot(&weights(cut.at(angles)), &values).abs()).into_iter()),
            false => cut.mean(),
        });
        let value = dot(&weights, &values);
        let errors = || {
            let spread = Vec::from_iter(self.covariance.as_ref()?.iter().map(|row| dot(row, &weights)));
            let of_model = dot(&spread, &weights).max(0.0).sqrt();
            let scatter = match (load.measure, load.peak) {
                (Measure::Axis(axis), false) => self.scatter.as_ref()?[axis][axis].sqrt(),
                _ => self.relative_scatter? * value,
            };
            Some((of_model, scatter.abs()))
        };
        Some((value, errors()))
    }

    /// `reach` is Student's t.
    pub(crate) fn estimate(&self, load: Load, cut: &Cut, reach: f64) -> Option<LoadEstimate> {
        let (value, errors) = self.load_at(load, cut)?;
        let least = if load.measure == Measure::Force { 0.0 } else { f64::NEG_INFINITY };
        let end = |side: f64, error: f64| (value + side * reach * error).max(least);
        let [low, high] = [-1.0, 1.0].map(|side| errors.map(|(of_model, _)| end(side, of_model)));
        let [next_low, next_high] =
            [-1.0, 1.0].map(|side| errors.map(|(of_model, scatter)| end(side, of_model.hypot(scatter))));
        Some(LoadEstimate { value, low, high, next_low, next_high, unit: load.measure.unit() })
    }

    /// The tool's angle in degrees and Fx, Fy and Fz there, over one revolution. A jump has a point on each side.
    pub(crate) fn revolution(&self, cut: &Cut) -> Vec<(f64, [f64; 3])> {
        let (values, pitch) = (self.values(), TAU / cut.teeth);
        let points = (180.0 / cut.teeth).ceil() as usize + 1;
        let one_pitch = cut.stretches().flat_map(|(from, to, count)| {
            crate::law::curves::evenly(from, to, points).map(move |angle| (angle, cut.at(cut.teeth_from(angle, count))))
        });
        let one_pitch: Vec<_> =
            one_pitch.map(|(angle, shares)| (angle, [0, 1, 2].map(|axis| dot(&shares[axis], &values)))).collect();
        let turned = |tooth: i32| one_pitch.iter().map(move |(angle, it)| (angle + f64::from(tooth) * pitch, *it));
        let all = (-(cut.teeth as i32)..cut.teeth as i32).flat_map(turned);
        all.filter(|(angle, _)| (0.0..=TAU).contains(angle)).map(|(angle, it)| (angle.to_degrees(), it)).collect()
    }
}
