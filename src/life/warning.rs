//! What reading lives from wear curves can warn of.

use crate::warning::{Code, Concern};
use crate::words;

pub(super) enum LifeWarning {
    UsualLimit { millimetres: f64, has_unit: bool },
    Unread { rows: Vec<usize> },
    NoLife { tools: Vec<String> },
    Repeated { tools: Vec<String> },
    Early { tools: Vec<String> },
    FallsBack { tools: Vec<String> },
    Changing { tools: Vec<String> },
    NoRun { tools: Vec<String> },
}

impl LifeWarning {
    pub(super) fn tools(&self) -> &[String] {
        use LifeWarning::*;
        match self {
            UsualLimit { .. } | Unread { .. } => &[],
            NoLife { tools }
            | Repeated { tools }
            | Early { tools }
            | FallsBack { tools }
            | Changing { tools }
            | NoRun { tools } => tools,
        }
    }
}

impl Concern for LifeWarning {
    fn describe(&self) -> (Code, String) {
        let tools = format!("tool{} {}", if self.tools().len() == 1 { "" } else { "s" }, words::list(self.tools()));
        match self {
            Self::UsualLimit { millimetres, has_unit } => (
                Code::Assumed,
                format!(
                    "a life was taken to end at a wear of {millimetres} mm{}. Give your own with ⟨limit⟩.",
                    if *has_unit { "" } else { ", and the wear to be in mm" }
                ),
            ),
            Self::Unread { rows } => (
                Code::DroppedRows,
                format!(
                    "the tool, the time or the wear is missing in {} ({}), so the curves run straight past them.",
                    words::count(rows.len(), "row"),
                    words::list(rows)
                ),
            ),
            Self::NoLife { .. } => (
                Code::DroppedRows,
                format!("{tools} had no reading, or began past the limit, and so got no life. Add readings."),
            ),
            Self::Repeated { .. } => (
                Code::Assumed,
                format!(
                    "{tools} had several readings at one time, which were averaged. If they are different tools, add the \
                     column that tells them apart to ⟨tool⟩; the time must count from when the edge was new."
                ),
            ),
            Self::Early { .. } => (
                Code::Doubtful,
                format!(
                    "{tools} had passed the limit by the first reading after the start, so the life is from a straight line \
                     to it. Wear is fastest at first, so that may be too long. Check the limit's unit, or read the wear sooner."
                ),
            ),
            Self::FallsBack { .. } => (
                Code::Doubtful,
                format!(
                    "the wear of {tools} fell back under the limit, and the first crossing was taken. Check those readings."
                ),
            ),
            Self::Changing { .. } => (
                Code::Doubtful,
                format!(
                    "the speed, feed or depth changed during the life of {tools}, so the table of lives leaves that \
                     condition empty. If these are different tests, add its column to ⟨tool⟩."
                ),
            ),
            Self::NoRun { .. } => (
                Code::DroppedRows,
                format!("no row of the run sheet names {tools}, whose wear was read. Add a row for each."),
            ),
        }
    }
}
