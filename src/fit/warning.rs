//! What a fit can warn of: what is wrong, which runs or factors it concerns, and what to do.

use super::independence::{AtRisk, DRIFT_PERCENT};
use crate::law::Factor;
use crate::law::evidence::{AgainstCurved, Test};
use crate::warning::{Code, Concern};
use crate::words::{self, significant};

/// Runs are named as their table names them: `row 5 (line 6)`.
pub(super) enum FitWarning {
    NoMargins {
        runs: usize,
    },
    Weak {
        share: f64,
        response: String,
        factors: Vec<String>,
    },
    /// `column` seems to name the real runs.
    FalseReplicates {
        runs: usize,
        conditions: usize,
        copied: bool,
        column: Option<String>,
    },
    /// `rivals` would explain the misses as well.
    Outlier {
        runs: String,
        miss: Option<Miss>,
        rivals: Option<String>,
        set_aside: bool,
    },
    Collinear {
        factors: Vec<String>,
        inflation: f64,
    },
    /// Each is a factor, its value and the run.
    LoneValues {
        values: Vec<(String, f64, String)>,
        set_aside: bool,
    },
    Unchecked {
        runs: String,
    },
    GroupsDiffer {
        groups: Vec<String>,
        test: Test,
    },
    LackOfFit {
        response: String,
        test: Test,
    },
    /// `bend` is the failed test, the factor whose exponent changes most, and the other one that it changes with.
    Curvature {
        bend: Option<(Test, String, Option<String>)>,
        loss: Option<AgainstCurved>,
    },
    SharedErrors {
        column: String,
        test: Test,
    },
    /// The worst comes first.
    Drift {
        at_risk: Vec<AtRisk>,
    },
    /// The width of Kienzle's chip, with its exponent fitted.
    Width {
        factor: Box<Factor>,
        held: f64,
    },
    UnevenScatter {
        response: String,
        direct: bool,
        test: Test,
    },
    Trend {
        response: String,
        rising: bool,
        order_given: bool,
        test: Test,
    },
}

/// By how much the other runs' prediction misses a run.
pub(super) struct Miss {
    pub(super) row: usize,
    pub(super) measured: f64,
    pub(super) percent: f64,
}

fn figures(test: &Test) -> String {
    format!("F {}, p {}", significant(test.f, 3), significant(test.p_value, 2))
}

impl Concern for FitWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::NoMargins { runs } => (
                Code::NoMargins,
                format!(
                    "with {} for as many unknowns the law passes through every run, so its margins are unknown, not \
                     zero. Add two runs or more.",
                    words::count(*runs, "run")
                ),
            ),
            Self::Weak { share, response, factors } => (
                Code::WeakFit,
                format!(
                    "the law explains {}: {:.1} % of the variation in {response}. Something other than {} decides \
                     it; look for a missing factor, or group with ⟨by⟩.",
                    if *share < 0.1 { "almost nothing" } else { "little" },
                    100.0 * share.max(0.0),
                    words::quoted(factors)
                ),
            ),
            Self::FalseReplicates { runs, conditions, copied, column } => (
                Code::FalseReplicates,
                format!(
                    "{runs} rows hold only {conditions} different conditions, and {}. If they are readings of the \
                     same cuts, the margins are up to {:.1} times too narrow: average them with ⟨per={}⟩, or name that column in ⟨block⟩.",
                    if *copied {
                        "many are exact copies"
                    } else {
                        "rows at one condition agree far better than the law fits"
                    },
                    (*runs as f64 / *conditions as f64).sqrt(),
                    column.as_deref().unwrap_or("COLUMN")
                ),
            ),
            Self::Outlier { runs, miss, rivals, set_aside } => {
                let mut message = format!("the other runs do not support {runs}");
                if let Some(Miss { row, measured, percent }) = miss {
                    let expected = significant(measured * (1.0 + percent / 100.0), 4);
                    message += &format!(": row {row} has {} where they predict {expected}", words::short(*measured));
                }
                if let Some(rivals) = rivals {
                    message += &format!(". The fault could as well be in {rivals}: the runs cannot tell which");
                }
                message += match set_aside {
                    true => ". The law was fitted without them. Check them for a slip, and repeat the cuts.",
                    false => ". Check for a slip or a damaged edge; ⟨method=robust⟩ sets such runs aside.",
                };
                (Code::Outlier, message)
            }
            Self::Collinear { factors, inflation } => (
                Code::Collinear,
                format!(
                    "{} nearly {} (variance inflation {}), so the margins are up to {} times wider than need be. Add \
                     runs that change one alone, as ⟨cutfit plan⟩ picks them, or hold one with ⟨fix⟩.",
                    words::quoted(factors),
                    if factors.len() > 1 { "vary together" } else { "follows from the other factors or the groups" },
                    significant(*inflation, 3),
                    significant(inflation.sqrt(), 2)
                ),
            ),
            Self::LoneValues { values, set_aside } => (
                Code::Leverage,
                format!(
                    "{} is far from every other run's value, {}. Check it for a slipped decimal point.",
                    words::list(
                        values.iter().map(|(name, value, run)| format!("{name} = {} in {run}", words::short(*value)))
                    ),
                    if *set_aside { "so the law was fitted without it" } else { "and all but decides that exponent" }
                ),
            ),
            Self::Unchecked { runs } => (
                Code::Leverage,
                format!(
                    "no other run checks {runs}: the law passes through whatever is measured there, so a slip would \
                     not show. Repeat those cuts."
                ),
            ),
            Self::GroupsDiffer { groups, test } => (
                Code::GroupsDiffer,
                format!(
                    "the exponents differ between {} ({}), so one ratio does not hold at all conditions. Fit each \
                     alone with ⟨separate⟩.",
                    words::list(groups),
                    figures(test)
                ),
            ),
            Self::LackOfFit { response, test } => (
                Code::LackOfFit,
                format!(
                    "the law of {response} misses by more than repeated runs differ ({}), so its margins may be too \
                     narrow. Look for a missing factor, or fit a narrower range.",
                    figures(test)
                ),
            ),
            Self::Curvature { bend, loss } => {
                let mut message = "the runs bend away from a power law".to_string();
                if let Some((test, factor, with)) = bend {
                    let how = with.as_ref().map_or("over its range".into(), |other| format!("with `{other}`"));
                    message +=
                        &format!(" ({}), most of all because the exponent of `{factor}` changes {how}", figures(test));
                }
                if let Some(AgainstCurved { plain_percent, curved_percent, .. }) = loss {
                    let [plain, curved] = [plain_percent, curved_percent].map(|percent| significant(*percent, 3));
                    message += &format!(
                        ". It misses a condition that is left out by {plain} %, and a curved law by {curved} %"
                    );
                }
                (
                    Code::Curvature,
                    message + ". Predict with ⟨method=curved⟩ or fit a narrower range, and do not extrapolate.",
                )
            }
            Self::SharedErrors { column, test } => (
                Code::SharedErrors,
                format!(
                    "runs with the same `{column}` miss the law alike ({}), so they are not independent and the margins \
                     may be far too narrow. If it names an insert, a bar or a day, fit with ⟨block={column}⟩; if a fluid \
                     or a material, with ⟨by={column}⟩.",
                    figures(test)
                ),
            ),
            Self::Drift { at_risk } => {
                let effect = |it: &AtRisk| match it.is_group {
                    true => format!("the ratio of `{}` by {:+.1} %", it.name, 100.0 * it.shift.exp_m1()),
                    false => format!("the exponent of `{}` by {:+.3}", it.name, it.shift),
                };
                let message = format!(
                    "the order of cutting varies together with {}, so wear or a drifting sensor would pass for its effect, \
                     whatever the test of a trend says. A rise of {DRIFT_PERCENT} % over the runs would move {}. Fit the \
                     wear or the run's number with ⟨linear⟩, or cut in a random order.",
                    words::list(at_risk.iter().map(|it| format!("`{}` (r {:.3})", it.name, it.correlation))),
                    words::list(at_risk.iter().map(effect))
                );
                (Code::Drift, message)
            }
            Self::Width { factor, held } => (
                Code::LackOfFit,
                format!(
                    "Kienzle's form holds the exponent of `{}` at {held}, but these runs give {:.3} ({:.3} to {:.3}). So \
                     kc1.1 is an average over the tested widths; the free power law fits better.",
                    factor.name,
                    factor.exponent,
                    factor.low.unwrap_or(f64::NAN),
                    factor.high.unwrap_or(f64::NAN)
                ),
            ),
            Self::UnevenScatter { response, direct, test } => {
                let (assumed, other) = if *direct { ("amount", "log") } else { ("percentage", "direct") };
                let message = format!(
                    "small and large values of {response} do not scatter by the same {assumed} ({}), as this method \
                     assumes, so the interval of the next cut is too narrow at one end. Try ⟨method={other}⟩, or \
                     weights.",
                    figures(test)
                );
                (Code::UnevenScatter, message)
            }
            Self::Trend { response, rising, order_given, test } => (
                Code::Trend,
                format!(
                    "against the law, {response} {} from the first run to the last ({}), as tool wear or a drifting \
                     sensor would make it. Use fresh edges and a random order, or fit the wear with ⟨linear⟩.{}",
                    if *rising { "rises" } else { "falls" },
                    figures(test),
                    if *order_given {
                        ""
                    } else {
                        " If the rows are not in the order of cutting, name that with ⟨order⟩."
                    }
                ),
            ),
        }
    }
}
