//! A power law in the free variables, which is a straight line in their logarithms.

use std::ops::{Add, Mul, Sub};

/// `constant + Σ slope·z`, where z are the logarithms of the free variables. Absent slopes are zero.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Affine {
    pub(crate) constant: f64,
    slopes: Vec<f64>,
}

impl Affine {
    /// The logarithm of a number.
    pub(crate) fn ln(value: f64) -> Self {
        Self { constant: value.ln(), slopes: Vec::new() }
    }

    pub(crate) fn variable(at: usize) -> Self {
        Self { constant: 0.0, slopes: (0..=at).map(|other| f64::from(other == at)).collect() }
    }

    pub(crate) fn slope(&self, at: usize) -> f64 {
        self.slopes.get(at).copied().unwrap_or(0.0)
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.slopes.iter().all(|slope| *slope == 0.0)
    }

    pub(crate) fn at(&self, point: &[f64]) -> f64 {
        self.constant + self.slopes.iter().zip(point).map(|(slope, z)| slope * z).sum::<f64>()
    }
}

impl Add for Affine {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let slopes =
            (0..self.slopes.len().max(other.slopes.len())).map(|at| self.slope(at) + other.slope(at)).collect();
        Self { constant: self.constant + other.constant, slopes }
    }
}

impl Add<f64> for Affine {
    type Output = Self;
    fn add(self, shift: f64) -> Self {
        Self { constant: self.constant + shift, ..self }
    }
}

impl Mul<f64> for Affine {
    type Output = Self;
    fn mul(self, scale: f64) -> Self {
        Self { constant: self.constant * scale, slopes: self.slopes.iter().map(|slope| slope * scale).collect() }
    }
}

impl Sub for Affine {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}
