//! A bound that a share of all cuts keep, with a given confidence.
//!
//! With d the law's standard error, s the scatter and z the normal quantile of the share, the bound lies k from the
//! median, where P(z·s + Z·d ≤ k·W) is the confidence. Z is normal and W² is χ²/ν, so k/d is a quantile of the
//! noncentral t distribution. k is smooth in d and s, and is found once at Chebyshev's points.

use std::f64::consts::PI;

use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::gamma::gamma_ur;

use crate::law::distribution::{normal_quantile, t_quantile};

/// Enough for six digits.
const POINTS: usize = 24;

#[derive(Debug)]
pub(super) struct Tolerance {
    z: f64,
    dof: f64,
    /// (k − z·s)/w against d/w, where w = d + s/√ν, and each point's weight in the barycentric formula.
    points: Vec<(f64, f64, f64)>,
}

impl Tolerance {
    pub(super) fn new(share: f64, confidence: f64, dof: f64) -> Self {
        let (z, t) = (normal_quantile(share), t_quantile(confidence, dof));
        let point = |at: usize| {
            let angle = PI * (at as f64 + 0.5) / POINTS as f64;
            let error = (1.0 + angle.cos()) / 2.0;
            let shift = z * (1.0 - error) * dof.sqrt();
            let miss = |log: f64| {
                normal_quantile(covered(log.exp(), shift, error, dof)).clamp(-8.0, 8.0) - normal_quantile(confidence)
            };
            let k = crossing(miss, (shift + t * error.hypot(z * (1.0 - error))).ln()).exp();
            (error, k - shift, if at.is_multiple_of(2) { angle.sin() } else { -angle.sin() })
        };
        Self { z, dof, points: (0..POINTS).map(point).collect() }
    }

    /// k.
    pub(super) fn reach(&self, of_law: f64, scatter: f64) -> f64 {
        let whole = (of_law + scatter / self.dof.sqrt()).max(f64::MIN_POSITIVE);
        let (above, below) = self.points.iter().fold((0.0, 0.0), |(above, below), (at, value, weight)| {
            let weight = weight / Some(of_law / whole - at).filter(|gap| *gap != 0.0).unwrap_or(1e-30);
            (above + weight * value, below + weight)
        });
        self.z * scatter + whole * above / below
    }
}

/// P(shift + Z·error ≤ k·W), by the trapezoid rule over whichever of Z and ln W leaves the smoother function.
fn covered(k: f64, shift: f64, error: f64, dof: f64) -> f64 {
    let sharpest = 0.15 * (3.0 / dof.sqrt()).min(1.0);
    let mean = |(from, to, step): (f64, f64, f64), log_density: &dyn Fn(f64) -> f64, chance: &dyn Fn(f64) -> f64| {
        let nodes =
            (0..=((to - from) / step) as usize).map(|at| from + step * at as f64).map(|x| (x, log_density(x).exp()));
        let (sum, total) =
            nodes.fold((0.0, 0.0), |(sum, total), (x, weight)| (sum + weight * chance(x), total + weight));
        sum / total
    };
    if error < sharpest * shift {
        let above =
            |z: f64| gamma_ur(dof / 2.0, (dof / 2.0 * ((shift + z * error).max(0.0) / k).powi(2)).clamp(1e-300, 1e300));
        return mean((-7.0, 7.0, 0.35), &|z| -z * z / 2.0, &above);
    }
    let grid = (-25.0 / dof - 6.0 / dof.sqrt(), (6.0 / dof.sqrt()).min(2.5), 0.5 * sharpest);
    mean(grid, &|x| dof * (x - (2.0 * x).exp_m1() / 2.0), &|x| Normal::standard().cdf((k * x.exp() - shift) / error))
}

/// Where a rising function is zero, by the Illinois method.
fn crossing(function: impl Fn(f64) -> f64, guess: f64) -> f64 {
    let side = |sign: f64| {
        let tries = (0..16).map(|at| guess + sign * 0.002 * 2_f64.powi(at)).map(|x| (x, function(x)));
        { tries }.find(|(_, y)| sign * y > 0.0).unwrap_or((guess, sign))
    };
    let (mut old, mut new) = (side(-1.0), side(1.0));
    for _ in 0..100 {
        let x = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
        let next = (x, function(x));
        (old, new) = (if next.1 * new.1 < 0.0 { new } else { (old.0, old.1 / 2.0) }, next);
        if new.1.abs() < 1e-10 {
            break;
        }
    }
    new.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `tests/optimize/reference.py` takes them from SciPy's noncentral t.
    #[test]
    fn bounds_are_those_of_the_noncentral_t() {
        let reference: serde_json::Value =
            serde_json::from_str(include_str!("../../tests/optimize/reference.json")).unwrap();
        let cases: Vec<([f64; 3], Vec<[f64; 2]>)> =
            serde_json::from_value(reference["tolerance factors"].clone()).unwrap();
        for ([share, confidence, dof], errors) in cases {
            let tolerance = Tolerance::new(share, confidence, dof);
            for [error, k] in errors {
                let found = tolerance.reach(2.0 * error, 2.0) / 2.0;
                assert!((found / k - 1.0).abs() < 1e-5, "{share} {confidence} {dof} {error}: {found} is not {k}");
            }
        }
    }
}
