//! The geometry of a milling cut, and what each coefficient adds to its forces.
//!
//! Forces act on the tool: x along the feed, y across it, z along the tool; φ runs clockwise from +y. A tooth gives
//! Fx = −Ft·cos φ − Fr·sin φ, Fy = Ft·sin φ − Fr·cos φ and Fz = Fa.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

use crate::law::curves::evenly;
use crate::units::{Quantity, cutting_speed};
use crate::{Error, Result, words};

/// A width converted from inches may miss the diameter by this share.
const SLOT_SLACK: f64 = 1e-6;
/// The largest saws have a few hundred.
pub(crate) const MOST_TEETH: f64 = 1000.0;

/// Which way the teeth meet the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Direction {
    /// Conventional: the chip starts thin
    #[cfg_attr(feature = "cli", value(alias = "conventional"))]
    #[serde(alias = "conventional")]
    Up,
    /// Climb: the chip ends thin
    #[cfg_attr(feature = "cli", value(alias = "climb"))]
    #[serde(alias = "climb")]
    Down,
}

/// Lengths are in mm.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cut {
    #[serde(rename = "D")]
    pub(crate) diameter: f64,
    #[serde(rename = "z")]
    pub(crate) teeth: f64,
    #[serde(rename = "ap")]
    pub(crate) depth: f64,
    #[serde(rename = "ae")]
    pub(crate) width: f64,
    #[serde(rename = "fz")]
    pub(crate) feed: f64,
    #[serde(rename = "n")]
    pub(crate) spindle_speed: Option<f64>,
    /// `None` in a slot.
    pub(crate) direction: Option<Direction>,
}

/// What a unit of each coefficient adds to Fx, Fy, Fz and the tangential force.
pub(crate) type Shares = [[f64; 6]; 4];
/// The row of the tangential force.
pub(crate) const TANGENTIAL: usize = 3;

pub(crate) fn check_immersion(width: f64, diameter: f64) -> Result<()> {
    if width <= diameter * (1.0 + SLOT_SLACK) {
        return Ok(());
    }
    let (width, diameter) = (words::short(width), words::short(diameter));
    Err(Error::new(
        format!("the immersion `ae` = {width} mm is wider than the cutter, `D` = {diameter} mm"),
        "Give `ae` as a length, which in a slot is `D`.",
    ))
}

impl Direction {
    /// A cell's word for it.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match text.to_lowercase().trim_end_matches("milling").trim_end_matches([' ', '-', '_']) {
            "up" | "conventional" => Some(Self::Up),
            "down" | "climb" => Some(Self::Down),
            _ => None,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        if self == Self::Up { "up" } else { "down" }
    }
}

impl Cut {
    /// Refuses what no cutter can do. A slot has no direction, and any other cut needs one.
    pub(crate) fn checked(self) -> Result<Self> {
        if let Some((quantity, value)) = self.conditions().find(|(_, value)| !(*value > 1e-9 && *value < 1e9)) {
            let cause = format!("`{}` is {}, which no cut has", quantity.symbol(), words::short(value));
            return Err(Error::new(cause, "Give a positive value."));
        }
        if self.teeth.fract() != 0.0 || self.teeth > MOST_TEETH {
            let cause = format!("`z` is {}, which is no number of teeth", words::short(self.teeth));
            return Err(Error::new(cause, format!("Give a whole number, up to {MOST_TEETH}.")));
        }
        check_immersion(self.width, self.diameter)?;
        if self.feed > self.diameter / 2.0 {
            let cause = format!("the feed `fz` is {} mm a tooth, over the cutter's radius", words::short(self.feed));
            return Err(Error::new(cause, "If that is the table's feed in mm/min, name it `vf`."));
        }
        match self.direction {
            _ if self.is_slot() => Ok(Self { direction: None, width: self.diameter, ..self }),
            Some(_) => Ok(self),
            None => Err(Error::new(
                "the cut is no slot, so its forces depend on its direction",
                "Give ⟨direction=up⟩ (conventional) or ⟨direction=down⟩ (climb), or a column `direction`.",
            )),
        }
    }

    pub(crate) fn is_slot(&self) -> bool {
        self.width >= self.diameter * (1.0 - SLOT_SLACK)
    }

    /// Each condition that is known.
    pub(crate) fn conditions(&self) -> impl Iterator<Item = (Quantity, f64)> {
        use Quantity::*;
        let speeds =
            self.spindle_speed.map(|it| [(SpindleSpeed, it), (CuttingSpeed, cutting_speed(self.diameter, it))]);
        let lengths = [(Diameter, self.diameter), (Teeth, self.teeth), (Depth, self.depth), (Width, self.width)];
        lengths.into_iter().chain([(FeedPerTooth, self.feed)]).chain(speeds.into_iter().flatten())
    }

    /// The angles at which a tooth enters and leaves.
    pub(crate) fn arc(&self) -> (f64, f64) {
        // acos(1 − 2·ae/D), in a form that keeps its digits in a thin cut.
        let span = 2.0 * (self.width / self.diameter).min(1.0).sqrt().asin();
        if self.direction == Some(Direction::Down) { (PI - span, PI) } else { (0.0, span) }
    }

    /// From the sums, or the means, of sin φ·cos φ, sin²φ, cos φ, sin φ and 1 over the teeth in the cut.
    fn shares(&self, [a, b, cosine, sine, count]: [f64; 5]) -> Shares {
        let fz = self.feed;
        let rows = [
            [-fz * a, -cosine, -fz * b, -sine, 0.0, 0.0],
            [fz * b, sine, -fz * a, -cosine, 0.0, 0.0],
            [0.0, 0.0, 0.0, 0.0, fz * sine, count],
            [fz * sine, count, 0.0, 0.0, 0.0, 0.0],
        ];
        rows.map(|row| row.map(|cell| cell * self.depth))
    }

    /// Over a revolution.
    pub(crate) fn mean(&self) -> Shares {
        let (entry, exit) = self.arc();
        let integrals =
            |it: f64| [it.sin().powi(2) / 2.0, (2.0 * it - (2.0 * it).sin()) / 4.0, it.sin(), -it.cos(), it];
        let (before, after) = (integrals(entry), integrals(exit));
        self.shares(std::array::from_fn(|at| (after[at] - before[at]) * self.teeth / TAU))
    }

    /// With straight teeth in the cut at these angles.
    pub(crate) fn at(&self, angles: impl Iterator<Item = f64>) -> Shares {
        self.shares(angles.map(f64::sin_cos).fold([0.0; 5], |sum, (sin, cos)| {
            [sum[0] + sin * cos, sum[1] + sin * sin, sum[2] + cos, sum[3] + sin, sum[4] + 1.0]
        }))
    }

    /// The two stretches of a pitch, before and after a tooth leaves: the angles of the last tooth to have entered,
    /// and how many are in the cut.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = (f64, f64, usize)> + Clone + use<> {
        let ((entry, exit), pitch) = (self.arc(), TAU / self.teeth);
        let always = ((exit - entry) / pitch).floor();
        let leaves = exit - always * pitch;
        let both = [(entry, leaves, always as usize + 1), (leaves, entry + pitch, always as usize)];
        both.into_iter().filter(|(from, to, _)| to - from > 1e-10)
    }

    /// The angles of `count` teeth, from the one at `first`.
    pub(crate) fn teeth_from(&self, first: f64, count: usize) -> impl Iterator<Item = f64> + use<> {
        let pitch = TAU / self.teeth;
        (0..count).map(move |tooth| first + tooth as f64 * pitch)
    }

    /// The angles of the teeth in the cut when `size` of those angles is greatest.
    pub(crate) fn peak(&self, size: impl Fn(&mut dyn Iterator<Item = f64>) -> f64) -> Vec<f64> {
        /// A stretch has at most four humps. This grid tells them apart, and Newton's method climbs each.
        const GRID: usize = 13;
        const STEP: f64 = 1e-4;
        let mut best = (f64::NEG_INFINITY, 0.0, 0);
        for (from, to, count) in self.stretches().filter(|(.., count)| *count > 0) {
            let at = |angle: f64| size(&mut self.teeth_from(angle, count));
            let (grid, spacing) =
                (Vec::from_iter(evenly(from, to, GRID).map(|it| (at(it), it))), (to - from) / (GRID - 1) as f64);
            let is_top = |it: &usize| grid[it.saturating_sub(1)].0.max(grid[(it + 1).min(GRID - 1)].0) <= grid[*it].0;
            for (mut here, mut angle) in (0..GRID).filter(is_top).map(|it| grid[it]) {
                for _ in 0..6 {
                    best = if here > best.0 { (here, angle, count) } else { best };
                    let (before, after) = (at(angle - STEP), at(angle + STEP));
                    let step = STEP * (after - before) / 2.0 / (2.0 * here - before - after).max(f64::MIN_POSITIVE);
                    let next = (angle + step.clamp(-spacing, spacing)).clamp(from, to);
                    if (next - angle).abs() < 1e-8 {
                        break;
                    }
                    (here, angle) = (at(next), next);
                }
            }
        }
        self.teeth_from(best.1, best.2).collect()
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), cases: 40, ..Default::default() })]

        /// The closed forms are the means of the teeth's own forces, and no angle beats the peak.
        #[test]
        fn means_and_peaks_agree_with_a_turning_cutter(teeth in 1..9, share in 0.02..1.2_f64, is_up: bool) {
            let direction = Some(if is_up { Direction::Up } else { Direction::Down });
            let (teeth, width) = (f64::from(teeth), 10.0 * share.min(1.0));
            let cut = Cut { diameter: 10.0, teeth, depth: 2.0, width, feed: 0.1, spindle_speed: None, direction };
            let ((entry, exit), k) = (cut.arc(), [900.0, 20.0, 300.0, 25.0, 150.0, 5.0]);
            let forces = |shares: Shares| shares.map(|row| dot(&row, &k));
            let turning = Vec::from_iter((0..7200).map(|step| {
                let angles = cut.teeth_from((f64::from(step) + 0.5) * TAU / 7200.0, teeth as usize);
                forces(cut.at(angles.map(|it| it % TAU).filter(|it| (entry..exit).contains(it))))
            }));
            for (axis, mean) in forces(cut.mean()).into_iter().enumerate() {
                prop_assert!((turning.iter().map(|it| it[axis]).sum::<f64>() / 7200.0 - mean).abs() < 0.2);
                let angles = cut.peak(|angles| forces(cut.at(angles))[axis].abs());
                let peak = forces(cut.at(angles.into_iter()))[axis].abs();
                let most = turning.iter().map(|it| it[axis].abs()).fold(0.0, f64::max);
                prop_assert!(most <= peak * (1.0 + 1e-9) && most > 0.99 * peak, "{most} {peak}");
            }
        }
    }
}
