//! What a plan can warn of.

use crate::warning::{Code, Concern};
use crate::words;

pub(super) enum PlanWarning {
    NoSpareRuns,
    /// `between` if the blocks are too few, and otherwise the runs in them are.
    NoSpareBlocks {
        between: bool,
    },
    LimitAtMedian {
        limit: String,
    },
    /// `why` is that of the first of the runs.
    Extrapolation {
        limit: String,
        runs: Vec<usize>,
        why: String,
    },
    AsPlainRuns {
        fit: String,
    },
    FirstGroup {
        fit: String,
        group: String,
    },
}

impl Concern for PlanWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::NoSpareRuns => (
                Code::NoMargins,
                "with as many runs as unknowns, the law will have no margins. Add two runs or more.".into(),
            ),
            Self::NoSpareBlocks { between } => (
                Code::NoMargins,
                match between {
                    true => "with so few blocks, the scatter between them will be unknown. Add two blocks or more.",
                    false => "with so few runs, the scatter within a block will be unknown. Add two runs or more.",
                }
                .into(),
            ),
            Self::LimitAtMedian { limit } => (
                Code::NoMargins,
                format!(
                    "the limit `{limit}` is kept at its law's median, so a cut planned on it may well break it. \
                     Lower the bound."
                ),
            ),
            Self::Extrapolation { limit, runs, why } => (
                Code::Extrapolation,
                format!(
                    "the law of `{limit}` was not tested at the planned runs {}; in the first, {why}. Watch those cuts.",
                    words::list(runs)
                ),
            ),
            Self::AsPlainRuns { fit } => (
                Code::Assumed,
                format!(
                    "the runs for `{fit}` are planned for its power law, as if each had its own insert and ran to the \
                     end. The margins to expect are rough, and the gain at an optimum is not known."
                ),
            ),
            Self::FirstGroup { fit, group } => {
                (Code::Assumed, format!("the new runs of `{fit}` are taken to be with {group}, its first group."))
            }
        }
    }
}
