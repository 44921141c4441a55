//! What a campaign of logs warns of, beyond each log's own warnings.

use crate::signal::{Alternative, picks};
use crate::warning::{Code, Concern};
use crate::{Error, words};

/// Why a choice of a review no longer holds.
#[derive(Clone, Copy)]
pub(super) enum Lapse {
    LogChanged,
    WindowMoved,
    NoSuchRun,
}

pub(super) enum LogsWarning {
    Lapsed {
        lapse: Lapse,
        part: Option<String>,
    },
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
            Self::Lapsed { lapse, part } => {
                let (why, remedy) = match lapse {
                    Lapse::LogChanged => ("the log has changed since", "Choose again in ⟨cutfit review⟩."),
                    Lapse::WindowMoved => {
                        ("the search no longer finds the window that was seen", "Choose again in ⟨cutfit review⟩.")
                    }
                    Lapse::NoSuchRun => ("no run of this study takes it", "Correct its `file` there, or delete it."),
                };
                let part = part.as_ref().map_or(String::new(), |part| format!(" for {part}"));
                (Code::StaleReview, format!("the choice{part} in review.toml was not applied, because {why}. {remedy}"))
            }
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
                     reason to take it. It is picked by {}.⟨see-review⟩",
                    show(*taken),
                    show(other.value),
                    picks((other.start_s, other.end_s), other.idle.as_deref())
                );
                (Code::Doubtful, message)
            }
        }
    }
}
