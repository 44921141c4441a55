//! What a law shows of itself.

use super::{Constant, Estimate, Factor, Group, Law, LawKind, Method};
use crate::input::table::Values;
use crate::{Result, Table, Warning, words};

impl Constant {
    fn estimate(&self) -> Estimate {
        Estimate { value: self.value, low: self.low, high: self.high }
    }
}

impl Group {
    /// This group's constant C, with its interval.
    pub fn constant(&self) -> Estimate {
        self.constant.estimate()
    }

    /// Of this group's ln C and the exponents, in order, by rows.
    pub fn covariance(&self) -> Option<&[Vec<f64>]> {
        self.covariance.as_deref()
    }
}

impl Law {
    /// The name of what it predicts.
    pub fn response(&self) -> &str {
        &self.response.name
    }

    /// The unit of what it predicts, if that is known.
    pub fn unit(&self) -> Option<&str> {
        self.response.unit.as_deref()
    }

    /// Which of the usual laws this is, if any.
    pub fn kind(&self) -> Option<LawKind> {
        self.kind
    }

    /// How it was fitted.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The confidence of its intervals, two-sided.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The constant with its interval; with groups, that of the first.
    pub fn constant_estimate(&self) -> Estimate {
        self.constant.estimate()
    }

    /// Of ln C and the exponents, in order, by rows; with groups, that of the first. `None` with no margins.
    pub fn covariance(&self) -> Option<&[Vec<f64>]> {
        self.covariance.as_deref()
    }

    /// The groups that have constants of their own; empty if it was not fitted by groups.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The number of runs that it was fitted to.
    pub fn runs(&self) -> usize {
        self.runs
    }

    /// Runs less unknowns: the degrees of freedom of Student's t.
    pub fn dof(&self) -> usize {
        self.dof
    }

    /// The scatter of one run: in natural logarithms, or in the response's unit for the direct method.
    pub fn residual_sd(&self) -> Option<f64> {
        self.residual_sd
    }

    /// The scatter between and within blocks, if it was fitted in blocks.
    pub fn blocks(&self) -> Option<&super::Blocks> {
        self.blocks.as_ref()
    }

    /// Kienzle's coefficients, if it was fitted in that form.
    pub fn kienzle(&self) -> Option<&super::Kienzle> {
        self.kienzle.as_ref()
    }

    /// A row for each constant and each exponent, with its margins.
    pub fn coefficients(&self) -> Result<Table> {
        let symbol = self.constant_symbol();
        let constant = |name: String, it: &Constant| {
            (name, [Some(it.value), it.std_error, it.low, it.high, None, None, None, None])
        };
        let mut rows =
            Vec::from_iter(self.groups.iter().map(|it| constant(format!("{symbol} ({})", it.name), &it.constant)));
        rows.extend(self.groups.is_empty().then(|| constant(symbol.into(), &self.constant)));
        rows.extend(self.factors.iter().map(|it| {
            (it.name.clone(), [Some(it.exponent), it.std_error, it.low, it.high, it.p_value, it.vif, it.min, it.max])
        }));
        let terms = ("term", Values::Texts(rows.iter().map(|(name, _)| Some(name.clone())).collect()));
        let headers = ["value", "std_error", "low", "high", "p_value", "vif", "min", "max"].into_iter().enumerate();
        let numbers = headers.map(|(at, header)| (header, Values::Numbers(rows.iter().map(|row| row.1[at]).collect())));
        Table::new([terms].into_iter().chain(numbers))
    }

    /// A row for each run: its conditions, what was measured, and how the law meets it.
    pub fn residuals(&self) -> Result<Table> {
        let runs = &self.residuals;
        let numbers = |header: &str, of: &dyn Fn(&super::Run) -> Option<f64>| {
            (header.to_string(), Values::Numbers(runs.iter().map(of).collect()))
        };
        let mut columns = vec![numbers("row", &|run| Some(run.row as f64))];
        let groups = || Values::Texts(runs.iter().map(|run| run.group.clone()).collect());
        columns.extend(self.grouped_by.clone().map(|name| (name, groups())));
        for (at, factor) in self.factors.iter().enumerate() {
            columns.push(numbers(&words::header(&factor.name, factor.unit.as_deref()), &|run| Some(run.at[at])));
        }
        columns.extend([
            numbers("measured", &|run| Some(run.measured)),
            numbers("predicted", &|run| Some(run.predicted)),
            numbers("error_percent", &|run| Some(run.error_percent)),
            numbers("leave_one_out_percent", &|run| run.leave_one_out_percent),
            numbers("leverage", &|run| run.leverage),
            numbers("studentized", &|run| run.studentized),
            numbers("set_aside", &|run| Some(f64::from(run.set_aside))),
        ]);
        columns.extend(self.censoring.iter().map(|_| numbers("censored", &|run| Some(f64::from(run.censored)))));
        Table::new(columns)
    }

    /// The constant C; with groups, that of the first.
    pub fn constant(&self) -> f64 {
        self.constant.value
    }

    /// The factors with their exponents, in order.
    pub fn factors(&self) -> &[Factor] {
        &self.factors
    }

    /// The factor of exactly this name.
    pub fn factor(&self, name: &str) -> Option<&Factor> {
        self.factors.iter().find(|factor| factor.name == name)
    }

    /// The share of the variation that the law explains; `None` if the runs cannot tell.
    pub fn r_squared(&self) -> Option<f64> {
        self.r_squared
    }

    /// What a user of this law should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
