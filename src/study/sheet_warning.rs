//! What making a run sheet from the names of logs can warn of.

use super::name_values::{Doubt, Taken};
use crate::units::Quantity;
use crate::warning::{Code, Concern};
use crate::words;

pub(crate) enum SheetWarning {
    Taken {
        field: String,
        taken: Taken,
    },
    LeftEmpty {
        field: String,
        doubt: Doubt,
    },
    /// `example` has the unit or the sign that sets it apart.
    Unlike {
        field: String,
        example: String,
    },
    OfProgram {
        field: String,
        quantity: Quantity,
    },
    Counts {
        factor: String,
        group: Option<String>,
    },
    SeveralCuts {
        logs: Vec<String>,
    },
    OneRun {
        log: String,
    },
    MixedSigns {
        channels: Vec<String>,
    },
    PrefixIgnored {
        pattern: String,
        first: String,
    },
    Unmatched {
        pattern: String,
        names: Vec<String>,
    },
}

impl Doubt {
    /// A clause about a field of the names.
    pub(super) fn of(&self, field: &str) -> String {
        match self {
            Self::LostPoint(text) => {
                format!("`{text}`, as `{field}` in the names, is ambiguous: it may have lost its decimal point")
            }
            Self::TwoWays(text) => format!(
                "`{text}`, as `{field}` in the names, is ambiguous: it may be one decimal number, or hold a repeat's number or another value too"
            ),
        }
    }
}

impl Concern for SheetWarning {
    fn describe(&self) -> (Code, String) {
        let sentence = match self {
            Self::Taken { field, taken: Taken { text, value, is_cut } } => format!(
                "`{text}`, as `{field}` in the names, was read as {value}{}, and the others likewise. Check the run sheet.",
                if *is_cut { " and then a number that counts the runs or the repeats" } else { "" }
            ),
            Self::LeftEmpty { field, doubt } => format!("{}. It is left for you to fill in.", doubt.of(field)),
            Self::Unlike { field, example } => format!(
                "`{example}` in the names has a doubtful unit or sign, so `{field}` is left for you to fill in."
            ),
            Self::OfProgram { field, quantity } => format!(
                "`{field}` in the names is too large for mm/rev, so it is taken as `{}`, in {}.",
                quantity.symbol(),
                quantity.unit()
            ),
            Self::Counts { factor, group } => format!(
                "the names hold no speed, feed or depth, so `{factor}` was taken to count the cuts of a tool{}, and the study fits against that count. If they are conditions, rename the columns.",
                group.as_ref().map_or(String::new(), |group| format!(" and `{group}` to name the tool"))
            ),
            Self::SeveralCuts { logs } => format!(
                "each cut of {} has its own row. Check their conditions, and delete those that are no runs.",
                words::list(logs)
            ),
            Self::OneRun { log } => format!(
                "{log} was taken as one run, and a law needs more. If it holds a campaign, give each run a row, and name its struct, group or sheet in a column `within`, or its channels in columns such as `channel Fz`."
            ),
            Self::MixedSigns { channels } => format!(
                "no fit is drafted for {}: the sign changes between runs, which no power law does.",
                words::list(channels)
            ),
            Self::PrefixIgnored { pattern, first } => format!(
                "no name matches `{pattern}` from its start, so what comes before was ignored, as in {first}. A `*` there says so."
            ),
            Self::Unmatched { pattern, names } => {
                format!("left out for not matching `{pattern}`: {}. Rename any that is a run.", words::list(names))
            }
        };
        let code = match self {
            Self::MixedSigns { .. } => Code::DeadChannel,
            Self::Unmatched { .. } => Code::SkippedLogs,
            _ => Code::Assumed,
        };
        (code, sentence)
    }
}
