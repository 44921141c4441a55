//! The arithmetic of a prediction.
//!
//! With x = (1, ln factors), the median is exp(xᵀβ). The law's interval is ± t·√(xᵀΣx) in logs,
//! and the next cut's ± t·√(xᵀΣx + s²). The direct method's scatter s is in the response's unit,
//! so there the next cut lies within ± t·√(value²·xᵀΣx + s²) of the value. A curved law gives the
//! quantiles of its mixture instead.

use super::distribution::t_quantile;
use super::mixture::Mixture;
use super::predict::{bilinear, quadratic};
use super::{Law, Matrix, Method, Prediction};

/// A law made ready to predict many times, for one group and at one level.
#[derive(Debug, Clone)]
pub(crate) struct Predictor<'a> {
    pub(crate) law: &'a Law,
    pub(crate) group: Option<&'a str>,
    /// The group's place among the law's.
    pub(crate) index: usize,
    pub(crate) constant: f64,
    /// Of this group's ln C and the exponents.
    pub(crate) covariance: Option<&'a Matrix>,
    pub(crate) level: f64,
    /// [`Law::t`] for the level.
    pub(crate) reach: f64,
}

/// The standard error of the law or of the next cut, as a share of the value.
#[derive(Clone, Copy)]
struct Spread {
    error: f64,
    dof: f64,
}

impl Predictor<'_> {
    /// Of the power law, and of the next cut about it.
    fn spreads(&self, values: &[f64]) -> Option<[Spread; 2]> {
        let (law, terms) = (self.law, self.law.terms(values));
        let (variance, sd) = (quadratic(self.covariance?, &terms), law.residual_sd?);
        let scatter = if law.method == Method::Direct { sd / law.plain(self.constant, values) } else { sd };
        let (doubt, of_scatter) = (law.blocks.as_ref())
            .map_or((0.0, 0.0), |it| (bilinear(&it.doubt[self.index], &terms, &terms), it.doubt_of_scatter));
        let stated = law.calibration.unwrap_or(0.0).powi(2);
        let spread =
            |(variance, doubt): (f64, f64)| Spread { error: variance.sqrt(), dof: law.dof_of(variance, stated, doubt) };
        Some([(variance, doubt), (variance + scatter * scatter, doubt + of_scatter)].map(spread))
    }

    fn t(&self, spread: Spread, probability: f64) -> f64 {
        (self.law.widening() * t_quantile(probability.max(1.0 - probability), spread.dof)).copysign(probability - 0.5)
    }

    fn correction(&self, values: &[f64]) -> Option<[Mixture; 2]> {
        Some(self.law.curve.as_ref()?.posterior.correction(self.law, self.index, values))
    }

    /// The next cut that lies this far, as a share, from a value.
    fn next_cut(&self, value: f64, away: f64) -> f64 {
        value * if self.law.method == Method::Direct { (1.0 + away).max(0.0) } else { away.exp() }
    }

    /// The `value` of [`Predictor::at`].
    pub(crate) fn median(&self, values: &[f64]) -> f64 {
        self.law.plain(self.constant, values)
            * self.correction(values).map_or(1.0, |[_, next]| next.quantile(0.5).exp())
    }

    /// The value that the next cut stays under with this probability, from 0 to 1; `None` with no margins.
    pub(crate) fn next_quantile(&self, values: &[f64], probability: f64) -> Option<f64> {
        let away = match self.correction(values) {
            Some([_, next]) => next.quantile(probability),
            None => self.t_of_next(values, probability)? * self.spreads(values)?[1].error,
        };
        Some(self.next_cut(self.law.plain(self.constant, values), away))
    }

    /// The multiple of √(xᵀΣx + s²) that the next cut stays under with this probability, about the power law.
    pub(crate) fn t_of_next(&self, values: &[f64], probability: f64) -> Option<f64> {
        Some(self.t(self.spreads(values)?[1], probability))
    }

    /// The prediction at values that the factors take, in the law's order and units.
    pub(crate) fn at(&self, values: &[f64]) -> Prediction {
        let (law, upper) = (self.law, (1.0 + self.level) / 2.0);
        let plain = law.plain(self.constant, values);
        let (value, ends) = match self.correction(values) {
            Some(both) => {
                (plain * both[1].quantile(0.5).exp(), Some(both.map(|it| [1.0 - upper, upper].map(|p| it.quantile(p)))))
            }
            None => {
                let reach = |it: Spread| it.error * if law.has_one_t() { self.reach } else { self.t(it, upper) };
                (plain, self.spreads(values).map(|both| both.map(reach).map(|reach| [-reach, reach])))
            }
        };
        let sd = law.curve.as_ref().map(|curve| curve.residual_sd).or(law.residual_sd).filter(|_| ends.is_some());
        Prediction {
            at: law.factors.iter().map(|factor| factor.name.clone()).zip(values.iter().copied()).collect(),
            group: self.group.map(String::from),
            value,
            mean: sd.map(|sd| if law.method == Method::Direct { value } else { value * (sd * sd / 2.0).exp() }),
            low: ends.map(|[of_law, _]| plain * of_law[0].exp()),
            high: ends.map(|[of_law, _]| plain * of_law[1].exp()),
            next_low: ends.map(|[_, next]| self.next_cut(plain, next[0])),
            next_high: ends.map(|[_, next]| self.next_cut(plain, next[1])),
            extrapolation: law.extrapolation(values),
        }
    }
}
