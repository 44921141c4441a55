//! When a fit warns, and of which runs or factors.

use super::FitOptions;
use super::adequacy::Adequacy;
use super::data::{Data, Observation};
use super::independence::AtRisk;
use super::outliers::{FULL_LEVERAGE, Outliers};
use super::warning::{FitWarning, Miss};
use crate::Warning;
use crate::law::evidence::Test;
use crate::law::{Law, Method};

/// The usual line for variance inflation: margins over three times wider than need be.
const COLLINEAR: f64 = 10.0;
/// Each test of form speaks this rarely on clean runs, so that together they stay near 2 %.
const FALSE_ALARM: f64 = 0.005;
/// Pooling exponents that differ biases every ratio, so this test speaks sooner.
const GROUPS_FALSE_ALARM: f64 = 0.01;
/// A law that explains less than half of the variation is no guide.
const WEAK: f64 = 0.5;
/// Errors all under this, in percent, are rounding in the table, and their pattern means nothing.
const TRIFLING_PERCENT: f64 = 0.05;

/// A power law loses enough to matter if its error is this many times the curved law's, and this many percent more.
const LOSES: (f64, f64) = (1.2, 1.0);
/// Chance alone makes the curved law the better one at times, but seldom leaves the power law less weight than this.
const BENT: f64 = 0.005;

pub(super) struct Findings<'a> {
    pub(super) law: &'a Law,
    pub(super) data: &'a Data<'a>,
    pub(super) options: &'a FitOptions,
    pub(super) adequacy: &'a Adequacy,
    pub(super) outliers: &'a Outliers,
    pub(super) drift: Vec<AtRisk>,
    /// A column of labels that explains the residuals.
    pub(super) shared: Option<(String, Test)>,
}

impl Findings<'_> {
    pub(super) fn warnings(self) -> Vec<Warning> {
        let mut all = vec![
            self.no_margins(),
            self.weak(),
            self.false_replicates(),
            self.outlier(),
            self.collinear(),
            self.lone_value().or_else(|| self.leverage()),
        ];
        // These judge the residuals of the power law, which a curved law does not leave.
        if self.law.curve.is_none() {
            let independent = self.false_replicates().is_none();
            all.extend([
                self.groups_differ(),
                self.lack_of_fit(),
                self.curvature(),
                self.trend(),
                self.uneven_scatter(),
                self.shared_errors().filter(|_| independent),
            ]);
        }
        all.push((!self.drift.is_empty()).then_some(FitWarning::Drift { at_risk: self.drift }));
        all.into_iter().flatten().map(Warning::new).collect()
    }

    fn shared_errors(&self) -> Option<FitWarning> {
        let (column, test) = self.shared.clone()?;
        Some(FitWarning::SharedErrors { column, test: self.failed(Some(test), 1.0)? })
    }

    fn failed(&self, test: Option<Test>, chance: f64) -> Option<Test> {
        let matters = self.law.errors.as_ref().is_some_and(|errors| errors.max_percent > TRIFLING_PERCENT);
        test.filter(|test| matters && test.p_value < chance)
    }

    fn response(&self) -> String {
        self.law.response.name.clone()
    }

    fn factors(&self, positions: impl IntoIterator<Item = usize>) -> Vec<String> {
        positions.into_iter().map(|at| self.data.factors[at].name.clone()).collect()
    }

    fn no_margins(&self) -> Option<FitWarning> {
        (self.law.dof == 0).then_some(FitWarning::NoMargins { runs: self.law.runs })
    }

    fn weak(&self) -> Option<FitWarning> {
        let share = self.law.r_squared.filter(|share| *share < WEAK)?;
        Some(FitWarning::Weak { share, response: self.response(), factors: self.factors(0..self.data.factors.len()) })
    }

    /// Readings of one cut agree far better than separate cuts do, or are plain copies.
    fn false_replicates(&self) -> Option<FitWarning> {
        /// Few laboratories make this many real cuts at every condition.
        const MANY_REPEATS: usize = 5;
        /// Repeats five times closer than the law's misses.
        const TOO_CLOSE: f64 = 25.0;
        let (runs, conditions) = (self.law.runs, self.adequacy.diagnostics.conditions);
        let misfit = self.adequacy.diagnostics.lack_of_fit.filter(|test| test.p_value < FALSE_ALARM / 5.0);
        let too_alike = misfit
            .is_some_and(|test| runs >= MANY_REPEATS * conditions || (runs >= 2 * conditions && test.f > TOO_CLOSE));
        let copied = 4 * self.adequacy.copies >= runs && 2 * self.adequacy.copies > runs - conditions;
        (self.options.per.is_none() && self.law.blocks.is_none() && (too_alike || copied)).then(|| {
            FitWarning::FalseReplicates { runs, conditions, copied, column: self.run_column().map(String::from) }
        })
    }

    /// A column that has one value for each condition, as a run's number does.
    fn run_column(&self) -> Option<&str> {
        let table = self.data.table;
        let names_runs = |column: &usize| {
            let mut seen = std::collections::HashMap::new();
            let agrees =
                |run: &'_ Observation| *seen.entry(table.label(run.row, *column)).or_insert(run.at.clone()) == run.at;
            self.data.runs.iter().all(agrees) && 2 * seen.len() <= self.data.runs.len()
        };
        let unmeasured = |column: &usize| {
            table.columns[*column].name != self.law.response.name
                && self.law.factor(&table.columns[*column].name).is_none()
        };
        (0..table.columns.len()).filter(unmeasured).find(names_runs).map(|column| table.columns[column].name.as_str())
    }

    fn outlier(&self) -> Option<FitWarning> {
        let runs = |rows: &[usize]| self.data.name_runs(rows.iter().map(|&at| &self.data.runs[at]));
        let Outliers { found, rivals, .. } = self.outliers;
        let first = &self.law.residuals[*found.first()?];
        let miss = if first.set_aside { Some(first.error_percent) } else { first.leave_one_out_percent };
        let miss = miss.map(|percent| Miss { row: first.row, measured: first.measured, percent });
        let rivals = (!rivals.is_empty()).then(|| runs(rivals));
        Some(FitWarning::Outlier { runs: runs(found), miss, rivals, set_aside: self.law.method == Method::Robust })
    }

    fn collinear(&self) -> Option<FitWarning> {
        let inflated: Vec<usize> =
            (0..self.law.factors.len()).filter(|&at| self.law.factors[at].vif > Some(COLLINEAR)).collect();
        let worst = inflated.iter().filter_map(|&at| self.law.factors[at].vif).reduce(f64::max)?;
        Some(FitWarning::Collinear { factors: self.factors(inflated), inflation: worst })
    }

    fn lone_value(&self) -> Option<FitWarning> {
        let free = self.data.free_factors();
        let one = |&(row, column): &(usize, usize)| {
            let (run, factor) = (&self.data.runs[row], free[column - self.data.constants()]);
            (self.data.factors[factor].name.clone(), run.at[factor], self.data.name_runs([run]))
        };
        let set_aside = self.law.residuals[self.outliers.lone.first()?.0].set_aside;
        Some(FitWarning::LoneValues { values: self.outliers.lone.iter().map(one).collect(), set_aside })
    }

    fn leverage(&self) -> Option<FitWarning> {
        let alone =
            self.law.residuals.iter().zip(&self.data.runs).filter(|(run, _)| run.leverage > Some(FULL_LEVERAGE));
        let alone: Vec<&Observation> = alone.map(|(_, run)| run).collect();
        (self.law.dof > 0 && !alone.is_empty()).then(|| FitWarning::Unchecked { runs: self.data.name_runs(alone) })
    }

    fn groups_differ(&self) -> Option<FitWarning> {
        let test = self.failed(self.adequacy.diagnostics.shared_exponents, GROUPS_FALSE_ALARM)?;
        Some(FitWarning::GroupsDiffer { groups: self.data.groups.clone(), test })
    }

    fn lack_of_fit(&self) -> Option<FitWarning> {
        let test = self.failed(self.adequacy.diagnostics.lack_of_fit, FALSE_ALARM)?;
        Some(FitWarning::LackOfFit { response: self.response(), test })
    }

    fn curvature(&self) -> Option<FitWarning> {
        let name = |at: usize| self.data.factors[at].name.clone();
        let test = self.failed(self.adequacy.diagnostics.curvature, FALSE_ALARM);
        let bend = test.zip(self.adequacy.bend).map(|(test, (a, b))| (test, name(a), (a != b).then(|| name(b))));
        let loss = self.law.diagnostics.as_ref()?.against_curved.filter(|it| {
            it.plain_percent > (LOSES.0 * it.curved_percent).max(LOSES.1 + it.curved_percent) && it.plain_weight < BENT
        });
        (bend.is_some() || loss.is_some()).then_some(FitWarning::Curvature { bend, loss })
    }

    /// An outlier alone makes the scatter look uneven to the log fit, and has its own warning.
    fn uneven_scatter(&self) -> Option<FitWarning> {
        let direct = self.law.method == Method::Direct;
        let test = self.adequacy.diagnostics.uneven_scatter.filter(|_| direct || self.outliers.found.is_empty());
        let test = self.failed(test, FALSE_ALARM / 5.0)?;
        Some(FitWarning::UnevenScatter { response: self.response(), direct, test })
    }

    fn trend(&self) -> Option<FitWarning> {
        let order_given = self.options.order.is_some();
        let test = self.adequacy.diagnostics.trend.filter(|_| !self.adequacy.sorted || order_given);
        let test = self.failed(test, FALSE_ALARM)?;
        Some(FitWarning::Trend { response: self.response(), rising: self.adequacy.rising, order_given, test })
    }
}
