//! What a campaign of logs warns of, beyond each log's own warnings.

use crate::signal::{Alternative, picks};
use crate::warning::{Code, Concern};
use crate::{Error, words};

pub(super) enum LogsWarning {
    /// A channel has settings, and no log that could be read has that channel.
    UnusedSetting(Error),
    LeftOut(Error),
    /// One of the channels that `response = "*"` stands for.
    NotFitted(Error),
    SameCut {
        rows: [usize; 2],
        files: [String; 2],
    },
    /// An outlier's log can be read in another way, which the law would bear out.
    SecondReadingFits {
        row: usize,
        taken: f64,
        other: Alternative,
        unit: Option<String>,
    },
}

impl Concern for LogsWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::UnusedSetting(error) => (Code::Assumed, error.quoted()),
            Self::LeftOut(error) => (Code::SkippedLogs, format!("left out {}{}", error.place(), error.quoted())),
            Self::NotFitted(error) => {
                let [cause, _] = error.marked();
                (Code::DeadChannel, format!("{cause}, so it was not fitted. Name the responses that you want."))
            }
            Self::SameCut { rows: [first, second], files: [own, other] } => {
                let files = if own == other {
                    format!("both name {own}")
                } else {
                    format!("{own} and {other} have the same bytes")
                };
                (
                    Code::FalseReplicates,
                    format!("rows {first} and {second} take the same cut: {files}. Check the run sheet."),
                )
            }
            Self::SecondReadingFits { row, taken, other, unit } => {
                let show = |value: f64| words::with_unit(words::significant(value, 4), unit.as_deref());
                let message = format!(
                    "row {row} is an outlier at {}, and a second reading of its log, {}, would fit the other runs. That is no \
                     reason to take it: look at the log. {} gives it, and a column `window` of the run sheet sets one row's \
                     window.",
                    show(*taken),
                    show(other.value),
                    picks((other.start_s, other.end_s), other.idle.as_deref())
                );
                (Code::Doubtful, message)
            }
        }
    }
}
