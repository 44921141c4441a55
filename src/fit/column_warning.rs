//! What choosing the columns and the runs of a fit can warn of.

use crate::warning::{Code, Concern};
use crate::words;

pub(crate) enum ColumnWarning {
    NoSuchFactor {
        symbol: &'static str,
    },
    /// `given` and `computed` are the speeds in the first of the `rows`.
    SpeedMismatch {
        column: String,
        rows: String,
        given: f64,
        computed: f64,
    },
    Negative {
        response: String,
    },
    LevelNumbers {
        factors: String,
    },
    /// Each is what was assumed, and the option that states it.
    UsualTool {
        assumed: Vec<(String, &'static str)>,
    },
    UnitWidth,
}

impl Concern for ColumnWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::NoSuchFactor { symbol } => (
                Code::Assumed,
                format!(
                    "the table has no `{symbol}`, so the law has no such term and holds only at the {symbol} of these runs."
                ),
            ),
            Self::SpeedMismatch { column, rows, given, computed } => (
                Code::SpeedMismatch,
                format!(
                    "`{column}` is not π·D·n/1000 in {rows}: the first has {} where D and n give {}. The given speed was used; correct whichever is wrong.",
                    words::short(*given),
                    words::significant(*computed, 4)
                ),
            ),
            Self::Negative { response } => (
                Code::NegativeResponse,
                format!(
                    "{response} is negative in every run, so the law gives its size. The sign is the sensor's direction."
                ),
            ),
            Self::UsualTool { assumed } => (
                Code::Assumed,
                format!(
                    "kc1.1 depends on the tool, which was taken to have {}. Say what it has with {}.",
                    words::list(assumed.iter().map(|(what, _)| what)),
                    words::list(assumed.iter().map(|(_, option)| format!("⟨{option}⟩")))
                ),
            ),
            Self::UnitWidth => (
                Code::Assumed,
                "only the chip's thickness is named, so its width was taken to be 1 mm. If it is not, name the width's column too, with ⟨factors⟩.".into(),
            ),
            Self::LevelNumbers { factors } => (
                Code::Assumed,
                format!(
                    "{factors} hold only 1, 2, 3 and so on, which were taken as their values. If they number the levels, put the real values in their place."
                ),
            ),
        }
    }
}
