//! What using a law can warn of.

use super::Origin;
use super::evidence::Test;
use crate::warning::{Code, Concern};
use crate::words;

pub(crate) enum LawWarning {
    /// `model` describes the physics behind it.
    Computed {
        response: String,
        model: String,
    },
    NoMargins {
        response: String,
        origin: Origin,
    },
    /// `why` is that of the first of the rows, which are not named if there was only one prediction.
    Extrapolation {
        rows: Vec<usize>,
        why: String,
    },
    /// `tolerance` is in percent, for a law with no margins.
    Disagrees {
        rows: Vec<usize>,
        runs: usize,
        tolerance: Option<f64>,
        test: Option<Test>,
    },
    OtherResponses {
        a: String,
        b: String,
    },
    OtherFactors {
        a: Vec<String>,
        b: Vec<String>,
    },
}

impl Concern for LawWarning {
    fn describe(&self) -> (Code, String) {
        match self {
            Self::Computed { response, model } => (
                Code::Computed,
                format!(
                    "the law of {response} is computed from {model}, not measured, so it has no margins. Check it \
                     against a few measured cuts."
                ),
            ),
            Self::NoMargins { response, origin } => {
                let why = match origin {
                    Origin::Measured => "it has as many unknowns as runs. Add runs to learn them",
                    Origin::Computed => "it was computed, not measured. Fit measured runs to learn them",
                    Origin::Stated => "it was typed in. Fit measured runs to learn them",
                };
                (Code::NoMargins, format!("the margins of the law of {response} are unknown: {why}."))
            }
            Self::Extrapolation { rows, why } => {
                let place = match rows[..] {
                    [] => String::new(),
                    [only] => format!("in row {only}, "),
                    [first, ..] => format!("rows {} are beyond the runs; in row {first}, ", words::list(rows)),
                };
                let advice = "The margins hold only if the law does there; make a test cut.";
                (Code::Extrapolation, format!("{place}{why}. {advice}"))
            }
            Self::Disagrees { rows, runs, tolerance, test } => {
                let by = tolerance.map_or("its margins allow".into(), |percent| format!("{percent} %"));
                let figures = test.map_or(String::new(), |it| {
                    format!("; F {}, p {}", words::significant(it.f, 3), words::significant(it.p_value, 2))
                });
                let runs = words::count(*runs, "run");
                let what = match rows.len() {
                    0 => format!("the {runs} together by more than {by} (each alone is inside{figures})"),
                    count => format!("{count} of {runs} by more than {by} (rows {}{figures})", words::list(rows)),
                };
                let advice = "Check the units, the material and the tool, or fit these runs.";
                (Code::Disagrees, format!("the law misses {what}. {advice}"))
            }
            Self::OtherResponses { a, b } => (
                Code::Assumed,
                format!("{a} and {b} are different quantities. Check that these are the laws you meant."),
            ),
            Self::OtherFactors { a, b } => (
                Code::Assumed,
                format!(
                    "the laws have different factors (one has {}, and the other {}), which alone can move an \
                     exponent. Fit both against the same ones.",
                    words::list(a),
                    words::list(b)
                ),
            ),
        }
    }
}
