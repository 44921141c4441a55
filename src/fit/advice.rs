//! The warnings of a fit: what is wrong, which runs or factors it concerns, and what to do.

use super::FitOptions;
use super::data::{Data, Observation};
use super::form::Form;
use super::outliers::{FULL_LEVERAGE, Outliers};
use crate::Warning;
use crate::law::evidence::Test;
use crate::law::{Law, Method};
use crate::warning::Code;
use crate::words::{self, significant};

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

pub(super) struct Findings<'a> {
    pub(super) law: &'a Law,
    pub(super) data: &'a Data<'a>,
    pub(super) options: &'a FitOptions,
    pub(super) form: &'a Form,
    pub(super) outliers: &'a Outliers,
}

impl Findings<'_> {
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let all = [
            self.no_margins(),
            self.weak(),
            self.false_replicates(),
            self.outlier(),
            self.collinear(),
            self.lone_value().or_else(|| self.leverage()),
            self.groups_differ(),
            self.lack_of_fit(),
            self.curvature(),
            self.trend(),
            self.uneven_scatter(),
        ];
        all.into_iter().flatten().collect()
    }

    fn failed(&self, test: Option<Test>, chance: f64) -> Option<String> {
        let matters = self.law.errors.as_ref().is_some_and(|errors| errors.max_percent > TRIFLING_PERCENT);
        let test = test.filter(|test| matters && test.p_value < chance)?;
        Some(format!("F {}, p {}", significant(test.f, 3), significant(test.p_value, 2)))
    }

    fn no_margins(&self) -> Option<Warning> {
        (self.law.dof == 0).then(|| {
            Code::NoMargins.warn(format!(
                "with {} for as many unknowns the law passes through every run, so its margins are unknown, not zero. Add two runs or more.",
                words::count(self.law.runs, "run")
            ))
        })
    }

    fn weak(&self) -> Option<Warning> {
        let share = self.law.r_squared.filter(|share| *share < WEAK)?;
        let verdict = if share < 0.1 { "almost nothing" } else { "little" };
        Some(Code::WeakFit.warn(format!(
            "the law explains {verdict}: {:.1} % of the variation in {}. Something other than {} decides it; look for a missing factor, or group with `--by`.",
            100.0 * share.max(0.0),
            self.law.response.name,
            self.data.factor_list(0..self.data.factors.len())
        )))
    }

    /// Readings of one cut agree far better than separate cuts do, or are plain copies.
    fn false_replicates(&self) -> Option<Warning> {
        /// Few laboratories make this many real cuts at every condition.
        const MANY_REPEATS: usize = 5;
        /// Repeats five times closer than the law's misses.
        const TOO_CLOSE: f64 = 25.0;
        let (runs, conditions) = (self.law.runs, self.form.diagnostics.conditions);
        let misfit = self.form.diagnostics.lack_of_fit.filter(|test| test.p_value < FALSE_ALARM / 5.0);
        let too_alike = misfit
            .is_some_and(|test| runs >= MANY_REPEATS * conditions || (runs >= 2 * conditions && test.f > TOO_CLOSE));
        let copied = 4 * self.form.copies >= runs && 2 * self.form.copies > runs - conditions;
        (self.options.per.is_none() && (too_alike || copied)).then(|| {
            Code::FalseReplicates.warn(format!(
                "{runs} rows hold only {conditions} different conditions, and {}. If they are readings of the same cuts, the margins are up to {:.1} times too narrow: average them with `--per {}`.",
                if copied { "many are exact copies" } else { "rows at one condition agree far better than the law fits" },
                (runs as f64 / conditions as f64).sqrt(),
                self.run_column().unwrap_or("COLUMN")
            ))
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

    fn outlier(&self) -> Option<Warning> {
        let runs = |rows: &[usize]| self.data.name_runs(rows.iter().map(|&at| &self.data.runs[at]));
        let Outliers { found, rivals, .. } = self.outliers;
        let first = &self.law.residuals[*found.first()?];
        let miss = if first.set_aside { Some(first.error_percent) } else { first.leave_one_out_percent };
        let mut message = format!("the other runs do not support {}", runs(found));
        if let Some(miss) = miss {
            let expected = significant(first.measured * (1.0 + miss / 100.0), 4);
            message +=
                &format!(": row {} has {} where they predict {expected}", first.row, words::short(first.measured));
        }
        if !rivals.is_empty() {
            message += &format!(". The fault could as well be in {}: the runs cannot tell which", runs(rivals));
        }
        message += match self.law.method {
            Method::Robust => ". The law was fitted without them. Check them for a slip, and repeat the cuts.",
            _ => ". Check for a slip or a damaged edge; `--method robust` sets such runs aside.",
        };
        Some(Code::Outlier.warn(message))
    }

    fn collinear(&self) -> Option<Warning> {
        let inflated: Vec<usize> =
            (0..self.law.factors.len()).filter(|&at| self.law.factors[at].vif > Some(COLLINEAR)).collect();
        let worst = inflated.iter().filter_map(|&at| self.law.factors[at].vif).reduce(f64::max)?;
        let how = if inflated.len() > 1 {
            "nearly vary together"
        } else {
            "nearly follows from the other factors or the groups"
        };
        Some(Code::Collinear.warn(format!(
            "{} {how} (variance inflation {}), so the margins are up to {} times wider than need be. Add runs that change one alone, as `cutfit plan` picks them, or hold one with `--fix`.",
            self.data.factor_list(inflated),
            significant(worst, 3),
            significant(worst.sqrt(), 2)
        )))
    }

    fn lone_value(&self) -> Option<Warning> {
        let free = self.data.free_factors();
        let one = |&(row, column): &(usize, usize)| {
            let (run, factor) = (&self.data.runs[row], free[column - self.data.constants()]);
            format!(
                "{} = {} in {}",
                self.data.factors[factor].name,
                words::short(run.at[factor]),
                self.data.name_runs([run])
            )
        };
        let set_aside = self.law.residuals[self.outliers.lone.first()?.0].set_aside;
        Some(Code::Leverage.warn(format!(
            "{} is far from every other run's value, {}. Check it for a slipped decimal point.",
            words::list(self.outliers.lone.iter().map(one)),
            if set_aside { "so the law was fitted without it" } else { "and all but decides that exponent" }
        )))
    }

    fn leverage(&self) -> Option<Warning> {
        let alone =
            self.law.residuals.iter().zip(&self.data.runs).filter(|(run, _)| run.leverage > Some(FULL_LEVERAGE));
        let alone: Vec<&Observation> = alone.map(|(_, run)| run).collect();
        (self.law.dof > 0 && !alone.is_empty()).then(|| {
            Code::Leverage.warn(format!(
                "no other run checks {}: the law passes through whatever is measured there, so a slip would not show. Repeat those cuts.",
                self.data.name_runs(alone)
            ))
        })
    }

    fn groups_differ(&self) -> Option<Warning> {
        let test = self.failed(self.form.diagnostics.shared_exponents, GROUPS_FALSE_ALARM)?;
        Some(Code::GroupsDiffer.warn(format!(
            "the exponents differ between {} ({test}), so one ratio does not hold at all conditions. Fit each alone with `--separate`.",
            words::list(&self.data.groups)
        )))
    }

    fn lack_of_fit(&self) -> Option<Warning> {
        let test = self.failed(self.form.diagnostics.lack_of_fit, FALSE_ALARM)?;
        Some(Code::LackOfFit.warn(format!(
            "the law of {} misses by more than repeated runs differ ({test}), so its margins may be too narrow. Look for a missing factor, or fit a narrower range.",
            self.law.response.name
        )))
    }

    fn curvature(&self) -> Option<Warning> {
        let test = self.failed(self.form.diagnostics.curvature, FALSE_ALARM)?;
        let (a, b) = self.form.bend.map(|(a, b)| (&self.data.factors[a].name, &self.data.factors[b].name))?;
        let change = if a == b { "over its range".into() } else { format!("with `{b}`") };
        Some(Code::Curvature.warn(format!(
            "the runs bend away from a power law ({test}), most of all because the exponent of `{a}` changes {change}. Fit a narrower range, and do not extrapolate."
        )))
    }

    /// An outlier alone makes the scatter look uneven to the log fit, and has its own warning.
    fn uneven_scatter(&self) -> Option<Warning> {
        let direct = self.law.method == Method::Direct;
        let test = self.form.diagnostics.uneven_scatter.filter(|_| direct || self.outliers.found.is_empty());
        let test = self.failed(test, FALSE_ALARM / 5.0)?;
        let (assumed, other) = if direct { ("amount", "log") } else { ("percentage", "direct") };
        Some(Code::UnevenScatter.warn(format!(
            "small and large values of {} do not scatter by the same {assumed} ({test}), as this method assumes, so the interval of the next cut is too narrow at one end. Try `--method {other}`, or weights.",
            self.law.response.name
        )))
    }

    fn trend(&self) -> Option<Warning> {
        let test = self.failed(
            self.form.diagnostics.trend.filter(|_| !self.form.sorted || self.options.order.is_some()),
            FALSE_ALARM,
        )?;
        let unsure = if self.options.order.is_none() {
            " If the rows are not in the order of cutting, name that with `--order`."
        } else {
            ""
        };
        Some(Code::Trend.warn(format!(
            "against the law, {} {} from the first run to the last ({test}), as tool wear or a drifting sensor would make it. Use fresh edges and a random order.{unsure}",
            self.law.response.name,
            if self.form.rising { "rises" } else { "falls" }
        )))
    }
}
