//! The coefficients against runs that they were not fitted to.
//!
//! The misses e of m runs along one axis share the coefficients' error, so eᵀ(XΣXᵀ + s²I)⁻¹e/m is tested against
//! F(m, dof). With Σ = L·Lᵀ that form is the least of |e − X·L·u|²/s² + |u|², which costs time in proportion to m.

use indexmap::IndexMap;
use ndarray::{Array1, Array2};
use serde::Serialize;

use super::axes::Axes;
use super::cut::dot;
use super::fit::{Measured, gather};
use super::reading::Reader;
use super::warning::MillingWarning;
use super::{FORCES, Milling};
use crate::fit::solve::solve;
use crate::law::distribution::f_tail;
use crate::law::root;
use crate::{CheckOptions, Error, Result, Table, Warning};

/// The chance of calling sound coefficients wrong, which the axes share.
const FALSE_ALARM: f64 = 0.01;

/// How milling coefficients meet other runs.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MillingCheck {
    /// How many runs.
    pub runs: usize,
    /// By the model's `Fx`, `Fy` and `Fz`.
    pub forces: IndexMap<&'static str, AxisCheck>,
    /// `disagrees` is among them if the misses are more than chance.
    pub warnings: Vec<Warning>,
}

/// The errors of the mean force along one axis: predicted less measured, in newtons.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AxisCheck {
    /// Of each run.
    pub errors: Vec<f64>,
    /// Their mean.
    pub bias: f64,
    /// The size of the greatest.
    pub worst: f64,
    /// The chance of errors this large if the coefficients held; `None` if they have no margins.
    pub p_value: Option<f64>,
}

impl Milling {
    /// Holds the coefficients against a table with the same axes as their own runs. Of the options it takes `rows`
    /// and `conditions`.
    pub fn check(&self, table: &Table, options: &CheckOptions) -> Result<MillingCheck> {
        if options.response.is_some() || options.group.is_some() {
            return Err(Error::usage("the milling coefficients take no ⟨response⟩ and no ⟨group⟩", "Leave that out."));
        }
        let read = || {
            let rows = table.select(options.rows.as_deref(), &options.conditions)?;
            let reader = Reader::new(&table.named())?;
            let stated = Vec::from_iter(self.axes.iter().map(|(letter, name)| format!("{letter}={name}")));
            let axes = Axes::stated(table, &stated, &reader.sources())?;
            gather(table, (&rows, &reader.rows(table, &rows, self.direction())?), &axes)
        };
        let (runs, dropped) = read().map_err(|error: Error| error.in_file(&table.file))?;
        let count = self.axis_count().min(runs[0].2.len());
        let forces = IndexMap::from_iter((0..count).map(|axis| (FORCES[axis], self.along(axis, &runs))));
        let fails = |it: &AxisCheck| it.p_value.is_some_and(|p| p * (count as f64) < FALSE_ALARM);
        let failed = Vec::from_iter(forces.iter().filter(|(_, it)| fails(it)).map(|(name, _)| *name));
        let mut warnings = self.cautions(runs.iter().map(|(_, cut, _)| cut));
        warnings.extend(table.dropped_warning(&dropped).into_iter().chain(table.warnings.clone()));
        warnings.extend((!failed.is_empty()).then(|| Warning::new(MillingWarning::Disagrees { forces: failed })));
        Ok(MillingCheck { runs: runs.len(), forces, warnings })
    }

    fn along(&self, axis: usize, runs: &[Measured]) -> AxisCheck {
        let (values, count) = (self.values(), runs.len());
        let shares = Vec::from_iter(runs.iter().map(|(_, cut, _)| cut.mean()[axis]));
        let errors = Vec::from_iter(shares.iter().zip(runs).map(|(row, run)| dot(row, &values) - run.2[axis]));
        let p_value = || {
            // No dynamometer reads finer, and runs with no scatter at all would divide by zero.
            let scatter = self.scatter.as_ref()?[axis][axis].sqrt().max(1e-6);
            let root = root(self.covariance.as_ref()?).ok()?;
            let cell = |(i, j): (usize, usize)| {
                shares.get(i).map_or(f64::from(i == count + j), |it| dot(it, &root[j]) / scatter)
            };
            let misses = Array1::from_shape_fn(count + root.len(), |i| errors.get(i).map_or(0.0, |it| it / scatter));
            let least = solve(&Array2::from_shape_fn((misses.len(), root.len()), cell), &misses)?.sum_of_squares();
            Some(f_tail(least / count as f64, count as f64, self.dof as f64))
        };
        AxisCheck {
            bias: errors.iter().sum::<f64>() / count as f64,
            worst: errors.iter().fold(0.0, |worst, error| error.abs().max(worst)),
            p_value: p_value(),
            errors,
        }
    }
}
