//! From a least-squares solution to coefficients with their margins.

use ndarray::{Array1, Array2};

use super::data::Data;
use super::design::Design;
use super::solve::Solution;
use crate::law::distribution::{f_tail, t_reach, t_tails};
use crate::law::evidence::Without;
use crate::law::{Constant, Estimate, Factor, Group, Matrix, Method};

pub(super) struct Margins<'a> {
    data: &'a Data<'a>,
    fit: &'a Solution,
    unscaled: Array2<f64>,
    /// The variance of one run, and Student's t; unknown with no degrees of freedom.
    scatter: Option<(f64, f64)>,
    /// Each factor's column in the design; `None` if its exponent is held.
    columns: Vec<Option<usize>>,
}

impl<'a> Margins<'a> {
    pub(super) fn new(data: &'a Data, fit: &'a Solution, level: f64) -> Self {
        let dof = fit.dof() as f64;
        let mut next = data.constants()..;
        Self {
            data,
            fit,
            unscaled: fit.unscaled_covariance(),
            scatter: (dof > 0.0).then(|| (fit.sum_of_squares() / dof, t_reach(level, dof))),
            columns: data.factors.iter().map(|factor| if factor.fixed { None } else { next.next() }).collect(),
        }
    }

    pub(super) fn residual_sd(&self) -> Option<f64> {
        self.scatter.map(|(variance, _)| variance.sqrt())
    }

    /// The standard error and the interval of an estimate whose variance is `unscaled`·s².
    fn about(&self, value: f64, unscaled: f64) -> (Option<f64>, Estimate) {
        let error = self.scatter.map(|(variance, _)| (variance * unscaled.max(0.0)).sqrt());
        let reach = error.zip(self.scatter).map(|(error, (_, t))| t * error);
        (error, Estimate { value, low: reach.map(|reach| value - reach), high: reach.map(|reach| value + reach) })
    }

    pub(super) fn constant(&self, group: usize) -> Constant {
        let (log_std_error, log) = self.about(self.fit.coefficients[group], self.unscaled[[group, group]]);
        let Estimate { value, low, high } = exp(log);
        Constant { value, low, high, std_error: log_std_error.map(|error| error * value), log_std_error }
    }

    pub(super) fn covariance(&self, group: usize) -> Option<Matrix> {
        let (variance, _) = self.scatter?;
        let places: Vec<Option<usize>> = [Some(group)].into_iter().chain(self.columns.iter().copied()).collect();
        let cell = |i: Option<usize>, j: Option<usize>| {
            i.zip(j).map_or(0.0, |(i, j)| variance * self.unscaled[[i.min(j), i.max(j)]])
        };
        Some(places.iter().map(|&i| places.iter().map(|&j| cell(i, j)).collect()).collect())
    }

    pub(super) fn group(&self, at: usize, runs: usize) -> Group {
        let (u, b) = (&self.unscaled, &self.fit.coefficients);
        let (_, log_ratio) = self.about(b[at] - b[0], u[[at, at]] + u[[0, 0]] - 2.0 * u[[0, at]]);
        Group {
            name: self.data.groups[at].clone(),
            runs,
            constant: self.constant(at),
            ratio: exp(log_ratio),
            covariance: self.covariance(at),
        }
    }

    /// The factor with its exponent and margins. `inflation` has one value for each free factor.
    pub(super) fn factor(&self, at: usize, inflation: &[f64], design: &Design, method: Method) -> Factor {
        let factor = self.data.factors[at].clone();
        let Some(column) = self.columns[at] else { return factor };
        let (std_error, Estimate { value, low, high }) =
            self.about(self.fit.coefficients[column], self.unscaled[[column, column]]);
        let t = std_error.filter(|error| *error > 0.0).map(|error| value / error);
        Factor {
            exponent: value,
            std_error,
            low,
            high,
            p_value: t.map(|t| t_tails(t, self.fit.dof() as f64)),
            vif: Some(inflation[column - self.data.constants()]),
            without: t.and_then(|t| self.without(at, column, t, design, method)),
            ..factor
        }
    }

    /// Holding coefficient j at zero moves the others by −Σ[:, j]·βⱼ/Σ[j, j], and its F is t².
    /// The direct fit is not linear, so it is made again from there.
    fn without(&self, at: usize, column: usize, t: f64, design: &Design, method: Method) -> Option<Without> {
        let shift = self.fit.coefficients[column] / self.unscaled[[column, column]];
        let mut coefficients = (&self.fit.coefficients - &(&self.unscaled.column(column) * shift)).to_vec();
        let mut f = t * t;
        if method == Method::Direct {
            coefficients.remove(column);
            let smaller = design.without_column(column).direct_fit(&Array1::from(coefficients))?;
            f = (smaller.sum_of_squares() - self.fit.sum_of_squares()).max(0.0) / self.scatter?.0;
            coefficients = smaller.coefficients.to_vec();
            coefficients.insert(column, 0.0);
        }
        let others = self.data.factors.iter().zip(&self.columns).enumerate().filter(|(other, _)| *other != at);
        let exponents = others.map(|(_, (factor, column))| {
            (factor.name.clone(), column.map_or(factor.exponent, |column| coefficients[column]))
        });
        let constant = coefficients[0].exp();
        (f.is_finite() && constant.is_finite()).then(|| Without {
            f,
            p_value: f_tail(f, 1.0, self.fit.dof() as f64),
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
