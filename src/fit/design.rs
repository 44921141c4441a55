//! The linear problem behind a power law, and why the runs may be unable to settle it.
//!
//! ln y = ln C_group + Σ exponent·ln factor. The design has one column for each group, then one
//! for each free factor. Held exponents move to the left side.

use ndarray::{Array1, Array2, Axis, s};

use super::data::{Data, Observation};
use super::solve::{Solution, solve};
use crate::units::{Quantity, find_quantity};
use crate::{Error, Result, words};

/// Past this variance inflation, only rounding in the table tells two factors apart.
const HOPELESS: f64 = 1e8;
/// The same for factors that a formula ties, such as D, n and v, which tables round coarsely.
const HOPELESS_IF_TIED: f64 = 100.0;

#[derive(Clone)]
pub(super) struct Design {
    pub(super) x: Array2<f64>,
    /// The held exponents' share of ln y.
    pub(super) offset: Array1<f64>,
    pub(super) measured: Array1<f64>,
    pub(super) root_weights: Array1<f64>,
    /// Whether each run's `measured` is only a lower bound.
    pub(super) stopped: Vec<bool>,
}

/// `x` with each row multiplied by its scale.
pub(super) fn scale_rows(x: &Array2<f64>, scales: &Array1<f64>) -> Array2<f64> {
    x * &scales.view().insert_axis(Axis(1))
}

impl Design {
    pub(super) fn new(data: &Data, runs: &[Observation]) -> Self {
        let (constants, free) = (data.constants(), data.free_factors());
        let cell = |(i, j): (usize, usize)| {
            let term = |at: usize| data.factors[at].term(runs[i].at[at]);
            if j < constants { f64::from(runs[i].group == j) } else { term(free[j - constants]) }
        };
        let held = |run: &Observation| -> f64 {
            data.factors
                .iter()
                .zip(&run.at)
                .filter(|(factor, _)| factor.fixed)
                .map(|(factor, x)| factor.exponent * factor.term(*x))
                .sum()
        };
        Self {
            x: Array2::from_shape_fn((runs.len(), constants + free.len()), cell),
            offset: runs.iter().map(held).collect(),
            measured: runs.iter().map(|run| run.measured).collect(),
            root_weights: runs.iter().map(|run| run.weight.sqrt()).collect(),
            stopped: runs.iter().map(|run| run.stopped).collect(),
        }
    }

    pub(super) fn rows(&self, rows: &[usize]) -> Self {
        let pick = |values: &Array1<f64>| values.select(Axis(0), rows);
        Self {
            x: self.x.select(Axis(0), rows),
            offset: pick(&self.offset),
            measured: pick(&self.measured),
            root_weights: pick(&self.root_weights),
            stopped: rows.iter().map(|&row| self.stopped[row]).collect(),
        }
    }

    pub(super) fn without_column(&self, column: usize) -> Self {
        let kept: Vec<usize> = (0..self.x.ncols()).filter(|&at| at != column).collect();
        Self { x: self.x.select(Axis(1), &kept), ..self.clone() }
    }

    /// The logarithm of each run's prediction.
    pub(super) fn log_predictions(&self, coefficients: &Array1<f64>) -> Array1<f64> {
        self.x.dot(coefficients) + &self.offset
    }

    pub(super) fn log_fit(&self) -> Option<Solution> {
        solve(&scale_rows(&self.x, &self.root_weights), &((self.measured.ln() - &self.offset) * &self.root_weights))
    }

    /// A column's weighted sum of squares about its mean.
    pub(super) fn spread(&self, values: &Array1<f64>) -> f64 {
        let weights = self.root_weights.pow2();
        let mean = weights.dot(values) / weights.sum();
        weights.dot(&(values - mean).pow2())
    }

    /// Each free factor's variance inflation, 1/(1 − R²) of it against the other columns.
    /// A change of unit only shifts a logarithm, so it has no effect.
    pub(super) fn inflation(&self, fit: &Solution, constants: usize) -> Vec<f64> {
        let of = |j: usize| fit.r_inverse.row(j).pow2().sum() * self.spread(&self.x.column(j).to_owned());
        (constants..self.x.ncols()).map(of).collect()
    }

    /// The log fit, or the reason why these runs cannot give one.
    pub(super) fn identified(&self, data: &Data) -> Result<Solution> {
        let (constants, free) = (data.constants(), data.free_factors());
        let (runs, unknowns) = self.x.dim();
        if runs < unknowns {
            let cause = format!(
                "too few runs: {} cannot settle {unknowns} unknowns ({} and the exponents of {})",
                words::count(runs, "run"),
                words::count(constants, "constant"),
                data.factor_list(free)
            );
            let remedy = format!(
                "Give at least {unknowns} runs, and {} or more for margins; or fit fewer factors.",
                unknowns + 2
            );
            return Err(Error::new(cause, remedy));
        }
        for (column, &at) in self.x.columns().into_iter().skip(constants).zip(&free) {
            if column.iter().all(|value| (value - column[0]).abs() < 1e-9) {
                let name = &data.factors[at].name;
                let cause = format!(
                    "`{name}` never varies (it is {} in every run), so its exponent cannot be found",
                    words::short(if data.factors[at].linear { column[0] } else { column[0].exp() })
                );
                return Err(Error::new(
                    cause,
                    format!(
                        "Leave it out of the factors, hold it with ⟨fix {name}=VALUE⟩, or add runs at another value."
                    ),
                ));
            }
        }
        let names: Vec<_> = free.iter().map(|&at| data.factors[at].named()).collect();
        let all =
            |tie: [Quantity; 3]| tie.iter().all(|&quantity| matches!(find_quantity(quantity, &names), Ok(Some(_))));
        let tied = all([Quantity::Diameter, Quantity::SpindleSpeed, Quantity::CuttingSpeed])
            || all([Quantity::Feed, Quantity::SpindleSpeed, Quantity::FeedRate]);
        let limit = if tied { HOPELESS_IF_TIED } else { HOPELESS };
        let fit = self.log_fit().filter(|fit| self.inflation(fit, constants).iter().all(|vif| *vif < limit));
        fit.ok_or_else(|| self.entangled(data))
    }

    /// Names the factors that vary together: the one that the earlier ones explain best, and those.
    fn entangled(&self, data: &Data) -> Error {
        let (constants, free) = (data.constants(), data.free_factors());
        let spread = |j: usize| self.spread(&self.x.column(j).to_owned());
        let explained = (constants..self.x.ncols()).map_while(|j| {
            let fit = solve(&self.x.slice(s![.., ..j]).to_owned(), &self.x.column(j).to_owned())?;
            let matters = |k: &usize| fit.coefficients[*k].powi(2) * spread(*k) > 1e-3 * spread(j);
            let together: Vec<usize> = (constants..j).filter(matters).chain([j]).map(|k| free[k - constants]).collect();
            Some((fit.sum_of_squares() / spread(j), together))
        });
        match explained.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(left, _)| *left < 0.1) {
            Some((_, together)) if together.len() > 1 => Error::new(
                format!("{} vary together, so their exponents cannot be told apart", data.factor_list(together)),
                "Leave one of them out, hold its exponent with ⟨fix⟩, or add runs that change one alone.",
            ),
            Some((_, alone)) if constants > 1 => Error::new(
                format!(
                    "{} never varies within a group, so it cannot be told from the groups' constants",
                    data.factor_list(alone)
                ),
                "Leave out either that factor or the groups.",
            ),
            _ => Error::new("the values or the weights are too extreme to fit", "Check the table for slips."),
        }
    }
}
