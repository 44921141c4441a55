//! From a solved fit to coefficients with their margins.

use ndarray::{Array1, Array2};

use super::data::Data;
use super::design::Design;
use super::solve::Solution;
use crate::law::distribution::{f_tail, t_reach, t_tails};
use crate::law::evidence::Without;
use crate::law::reach::satterthwaite;
use crate::law::{Constant, Estimate, Factor, Group, Matrix, Method};

/// What any way of fitting finds, in the order of the design's columns.
pub(super) struct Estimates {
    pub(super) coefficients: Array1<f64>,
    /// Unknown, like the scatter of one run, with no degrees of freedom.
    pub(super) covariance: Option<Array2<f64>>,
    pub(super) scatter: Option<f64>,
    pub(super) dof: f64,
    /// Every interval is this many times wider than Student's t alone would make it.
    pub(super) widening: f64,
    /// As in [`satterthwaite`], for a fit in blocks.
    pub(super) doubt: Option<Array2<f64>>,
}

impl Estimates {
    /// Those of least squares.
    pub(super) fn of(fit: &Solution) -> Self {
        let dof = fit.dof() as f64;
        let variance = (dof > 0.0).then(|| fit.sum_of_squares() / dof);
        Self {
            coefficients: fit.coefficients.clone(),
            covariance: variance.map(|variance| fit.unscaled_covariance() * variance),
            scatter: variance.map(f64::sqrt),
            dof,
            widening: 1.0,
            doubt: None,
        }
    }
}

pub(super) struct Margins<'a> {
    data: &'a Data<'a>,
    found: &'a Estimates,
    level: f64,
    /// The variance that calibration adds to every ln C.
    stated: f64,
    /// Each factor's column in the design; `None` if its exponent is held.
    columns: Vec<Option<usize>>,
}

/// A sum of coefficients, with its standard error and that error's degrees of freedom.
struct Contrast {
    estimate: Estimate,
    error: Option<f64>,
    dof: f64,
}

impl<'a> Margins<'a> {
    pub(super) fn new(data: &'a Data, found: &'a Estimates, level: f64) -> Self {
        let mut next = data.constants()..;
        let columns: Vec<_> = data.factors.iter().map(|factor| if factor.fixed { None } else { next.next() }).collect();
        // A factor that reads high by some share lowers C by its exponent times that share.
        let exponent = |at: usize| columns[at].map_or(data.factors[at].exponent, |column| found.coefficients[column]);
        let stated = data.uncertainties.iter().map(|&(of, share)| (share * of.map_or(1.0, exponent)).powi(2)).sum();
        Self { data, found, level, stated, columns }
    }

    /// The standard uncertainty of ln C that comes from calibration.
    pub(super) fn calibration(&self) -> Option<f64> {
        (self.stated > 0.0 && self.found.covariance.is_some()).then(|| self.stated.sqrt())
    }

    /// Each of `parts` is a column and its sign.
    fn about(&self, parts: &[(usize, f64)], stated: f64) -> Contrast {
        let Estimates { coefficients, covariance, dof, widening, doubt, .. } = self.found;
        let through = |matrix: &Array2<f64>| -> f64 {
            parts.iter().flat_map(|&(i, a)| parts.iter().map(move |&(j, b)| a * b * matrix[[i, j]])).sum()
        };
        let value = parts.iter().map(|&(at, sign)| sign * coefficients[at]).sum();
        let variance = covariance.as_ref().map(|matrix| through(matrix).max(0.0) + stated);
        let dof = satterthwaite(variance.unwrap_or(0.0), stated, *dof, doubt.as_ref().map_or(0.0, through));
        let reach = variance.map(|variance| widening * t_reach(self.level, dof) * variance.sqrt());
        let estimate =
            Estimate { value, low: reach.map(|reach| value - reach), high: reach.map(|reach| value + reach) };
        Contrast { estimate, error: variance.map(f64::sqrt), dof }
    }

    /// The whole number of degrees of freedom that is safe for every coefficient, and for a prediction amid the runs.
    pub(super) fn least_dof(&self, design: &Design) -> usize {
        /// Rounding must not turn 4 into 3.
        const SLACK: f64 = 1e-6;
        let Some(centre) = design.x.mean_axis(ndarray::Axis(0)).filter(|_| self.found.doubt.is_some()) else {
            return (self.found.dof + SLACK) as usize;
        };
        let each = (0..centre.len()).map(|at| vec![(at, 1.0)]).chain([centre.iter().copied().enumerate().collect()]);
        (each.map(|parts| self.about(&parts, 0.0).dof).fold(self.found.dof, f64::min) + SLACK) as usize
    }

    pub(super) fn constant(&self, group: usize) -> Constant {
        let Contrast { estimate, error, .. } = self.about(&[(group, 1.0)], self.stated);
        let Estimate { value, low, high } = exp(estimate);
        Constant { value, low, high, std_error: error.map(|error| error * value), log_std_error: error }
    }

    /// The part of a matrix over the design's columns that concerns one group's ln C and the exponents.
    fn of_group(&self, matrix: &Array2<f64>, group: usize) -> Matrix {
        let places: Vec<Option<usize>> = [Some(group)].into_iter().chain(self.columns.iter().copied()).collect();
        let cell = |i: Option<usize>, j: Option<usize>| i.zip(j).map_or(0.0, |(i, j)| matrix[[i.min(j), i.max(j)]]);
        places.iter().map(|&i| places.iter().map(|&j| cell(i, j)).collect()).collect()
    }

    pub(super) fn covariance(&self, group: usize) -> Option<Matrix> {
        let mut matrix = self.of_group(self.found.covariance.as_ref()?, group);
        matrix[0][0] += self.stated;
        Some(matrix)
    }

    /// One for each group, if the fit is in blocks.
    pub(super) fn doubts(&self) -> Vec<Matrix> {
        let each = |doubt| (0..self.data.constants()).map(move |group| self.of_group(doubt, group));
        self.found.doubt.iter().flat_map(each).collect()
    }

    pub(super) fn group(&self, at: usize, runs: usize) -> Group {
        Group {
            name: self.data.groups[at].clone(),
            runs,
            constant: self.constant(at),
            ratio: exp(self.about(&[(at, 1.0), (0, -1.0)][..if at == 0 { 0 } else { 2 }], 0.0).estimate),
            covariance: self.covariance(at),
        }
    }

    /// The factor with its exponent and margins. `inflation` has one value for each free factor.
    pub(super) fn factor(&self, at: usize, inflation: &[f64], design: &Design, method: Method) -> Factor {
        let factor = self.data.factors[at].clone();
        let Some(column) = self.columns[at] else { return factor };
        let Contrast { estimate: Estimate { value, low, high }, error, dof } = self.about(&[(column, 1.0)], 0.0);
        let t = error.filter(|error| *error > 0.0).map(|error| value / (error * self.found.widening));
        Factor {
            exponent: value,
            std_error: error,
            low,
            high,
            p_value: t.map(|t| t_tails(t, dof)),
            vif: Some(inflation[column - self.data.constants()]),
            without: t.and_then(|t| self.without((at, column), (t, dof), design, method)),
            dof: self.found.doubt.as_ref().map(|_| dof),
            ..factor
        }
    }

    /// Holding coefficient j at zero moves the others by −Σ[:, j]·βⱼ/Σ[j, j], and its F is t².
    /// The direct and the censored fit are not linear, so they are made again.
    fn without(
        &self,
        (at, column): (usize, usize),
        (t, dof): (f64, f64),
        design: &Design,
        method: Method,
    ) -> Option<Without> {
        let (covariance, all) = (self.found.covariance.as_ref()?, &self.found.coefficients);
        let mut coefficients =
            (all - &(&covariance.column(column) * (all[column] / covariance[[column, column]]))).to_vec();
        coefficients.remove(column);
        let mut f = t * t;
        if method == Method::Direct {
            let smaller = design.without_column(column).direct_fit(&Array1::from(coefficients))?;
            f = (smaller.sum_of_squares() / self.found.scatter?.powi(2) - dof).max(0.0);
            coefficients = smaller.coefficients.to_vec();
        } else if design.stopped.contains(&true) {
            coefficients = design.without_column(column).censored_fit()?.coefficients.to_vec();
        }
        coefficients.insert(column, 0.0);
        let others = self.data.factors.iter().zip(&self.columns).enumerate().filter(|(other, _)| *other != at);
        let exponents = others.map(|(_, (factor, column))| {
            (factor.name.clone(), column.map_or(factor.exponent, |column| coefficients[column]))
        });
        let constant = coefficients[0].exp();
        (f.is_finite() && constant.is_finite()).then(|| Without {
            f,
            p_value: f_tail(f, 1.0, dof),
            constant,
            exponents: exponents.collect(),
        })
    }
}

/// An end too large to hold is as good as none.
fn exp(log: Estimate) -> Estimate {
    let end = |end: Option<f64>| end.map(f64::exp).filter(|end| end.is_finite());
    Estimate { value: log.value.exp(), low: end(log.low), high: end(log.high) }
}
