//! What the milling coefficients can warn of.

use crate::warning::{Code, Concern};
use crate::words;

pub(super) enum MillingWarning {
    NoMargins,
    Weak,
    /// Krc/Ktc, and what other axes would give.
    Ratio {
        ratio: f64,
        advice: String,
    },
    NegativeEdge {
        name: &'static str,
    },
    Outlier {
        run: String,
        force: &'static str,
    },
    ImmersionsDiffer,
    /// `why` is that of the first of them.
    Extrapolation {
        count: usize,
        why: String,
    },
    Disagrees {
        forces: Vec<&'static str>,
    },
}

impl Concern for MillingWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::NoMargins => (
                Code::NoMargins,
                "the margins of the milling coefficients are unknown. Fit three runs or more to learn them.".into(),
            ),
            Self::Weak => (
                Code::WeakFit,
                "the interval of Ktc reaches zero, so these runs hardly settle it. Cut over a wider range of feeds."
                    .into(),
            ),
            Self::Ratio { ratio, advice } => (
                Code::Doubtful,
                format!(
                    "Krc is {ratio:.2} of Ktc, and in a sharp cutter it is from 0 to 1, so the axes may be wrong. {advice}"
                ),
            ),
            Self::NegativeEdge { name } => (
                Code::Doubtful,
                format!(
                    "{name} is negative, as if the edge were pulled into the work. Check the zero of the forces, the axes and the direction."
                ),
            ),
            Self::Outlier { run, force } => (
                Code::Outlier,
                format!(
                    "the model's {force} of {run} lies far from the other runs'. Check it, or leave it out with ⟨rows⟩."
                ),
            ),
            Self::ImmersionsDiffer => (
                Code::LackOfFit,
                "the immersions do not share one set of coefficients. Check the direction and the signs of the axes, \
                 or fit each immersion alone with ⟨where⟩."
                    .into(),
            ),
            Self::Extrapolation { count, why } => {
                let place = if *count > 1 {
                    format!("{count} cuts are beyond the runs; in the first, ")
                } else {
                    String::new()
                };
                (
                    Code::Extrapolation,
                    format!("{place}{why}. The margins hold only if the model does there; make a test cut."),
                )
            }
            Self::Disagrees { forces } => (
                Code::Disagrees,
                format!(
                    "the coefficients miss {} by more than their margins allow. Check the axes, the material and the \
                     cutter, or fit these runs.",
                    words::list(forces)
                ),
            ),
        }
    }
}
