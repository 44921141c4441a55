//! What an optimum can warn of.

use crate::warning::{Code, Concern};
use crate::words::{self, significant};

pub(super) enum OptimumWarning {
    /// `typed` if all of their laws were typed in.
    NoMargins {
        limits: Vec<String>,
        typed: bool,
    },
    /// `avoidable` if keeping to the tested ranges would mend it.
    Extrapolation {
        limit: String,
        why: String,
        avoidable: bool,
    },
    /// Rows of a sweep, or fluids.
    UntestedVariants {
        count: usize,
    },
    PastTheAxis,
    /// Both in minutes.
    FailsInTheCut {
        life: f64,
        pass: f64,
    },
    OtherDiameter {
        limit: String,
        tested: f64,
    },
    IdealRoughness,
    UsualTool {
        what: String,
        key: &'static str,
    },
    TangentialOnly,
    Edge,
    AssumedMetric {
        limits: Vec<String>,
    },
    FeedPerRevolution {
        limits: Vec<String>,
    },
    TakenAtPeak {
        load: &'static str,
    },
    Local {
        limits: Vec<String>,
        found: bool,
    },
}

impl Concern for OptimumWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::NoMargins { limits, typed } => (
                Code::NoMargins,
                format!(
                    "no margins are known for {}, so the median is used, and about half of all cuts would break such \
                     a limit where it binds. State `error_percent`, or fit {}.",
                    words::quoted(limits),
                    if *typed { "the law to your own runs" } else { "more measured runs" }
                ),
            ),
            Self::Extrapolation { limit, why, avoidable } => (
                Code::Extrapolation,
                format!(
                    "the optimum is beyond the runs of `{limit}`: {why}. Make a test cut there{}.",
                    if *avoidable { ", or keep to the tested ranges with ⟨stay-inside⟩" } else { "" }
                ),
            ),
            Self::UntestedVariants { count } => (
                Code::Extrapolation,
                format!(
                    "the laws were not tested at {} of the table, which are marked. Make test cuts there.",
                    words::count(*count, "row")
                ),
            ),
            Self::PastTheAxis => (
                Code::Doubtful,
                "the depth of cut is over half the diameter, which no lathe can turn. Check `ap` and `D`.".into(),
            ),
            Self::FailsInTheCut { life, pass } => (
                Code::Doubtful,
                format!(
                    "the tool lasts {} min and one pass takes {} min, so it would fail in the cut. Raise `T`, or count tool changes with ⟨objective=time⟩.",
                    significant(*life, 3),
                    significant(*pass, 3)
                ),
            ),
            Self::OtherDiameter { limit, tested } => (
                Code::Assumed,
                format!(
                    "the law of `{limit}` was fitted against spindle speed at D = {} mm, so it is taken at the same \
                     cutting speed here. Fit it against `v` to say so.",
                    words::short(*tested)
                ),
            ),
            Self::IdealRoughness => (
                Code::Assumed,
                "the roughness is that of the nose's marks alone, and a real surface is rougher. A law fitted to \
                 measured roughness is safer."
                    .into(),
            ),
            Self::AssumedMetric { limits } => (
                Code::Assumed,
                format!(
                    "the job is in inches, but the coefficients of {} state no units, so they were assumed metric \
                     (m/min, mm/rev, mm, N). Give `units = \"inch\"` or `\"metric\"` in [tool_life] and [insert], and \
                     name any other law's factors like \"v [ft/min]\".",
                    words::quoted(limits)
                ),
            ),
            Self::FeedPerRevolution { limits } => (
                Code::Assumed,
                format!(
                    "is `f` per tooth in the law of {}? It was taken per revolution, f = z·fz. If it is per tooth, name \
                     it `fz`, or give it the unit mm/tooth; if not, the unit mm/rev.",
                    words::quoted(limits)
                ),
            ),
            Self::TakenAtPeak { load } => (
                Code::Assumed,
                format!("it was taken to be on the peak {load}. Say `of = \"peak {load}\"` or `of = \"mean {load}\"`."),
            ),
            Self::Local { limits, found } => (
                Code::LocalOptimum,
                format!(
                    "no convex programme holds {}, so the last step of the search is local: {}. A sweep shows more.",
                    words::quoted(limits),
                    if *found {
                        "no conditions nearby are better, but distant ones may be"
                    } else {
                        "a distant point may yet keep every limit"
                    }
                ),
            ),
            Self::UsualTool { what, key } => {
                (Code::Assumed, format!("the tool was taken to have {what}. Give {key} to say so."))
            }
            Self::TangentialOnly => (
                Code::Assumed,
                "Kienzle's pair gives the tangential force alone, and the whole force is greater. The milling \
                 coefficients give all of it."
                    .into(),
            ),
            Self::Edge => (
                Code::EdgeOptimum,
                "other conditions are just as good. These have the lowest speed among them, which spares the tool, \
                 and then the greatest depth and feed."
                    .into(),
            ),
        }
    }
}
