//! What a fit can warn of: what is wrong, which runs or factors it concerns, and what to do.

use crate::law::evidence::Test;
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
    Curvature {
        factor: String,
        with: Option<String>,
        test: Test,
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
                     same cuts, the margins are up to {:.1} times too narrow: average them with ⟨per={}⟩.",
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
            Self::Curvature { factor, with, test } => (
                Code::Curvature,
                format!(
                    "the runs bend away from a power law ({}), most of all because the exponent of `{factor}` \
                     changes {}. Fit a narrower range, and do not extrapolate.",
                    figures(test),
                    with.as_ref().map_or("over its range".into(), |other| format!("with `{other}`"))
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
                     sensor would make it. Use fresh edges and a random order.{}",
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
