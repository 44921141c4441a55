//! Warnings: a result stands, but the reader should know something about it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Something that the reader of a result should know.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for programs to match, such as `extrapolation`.
    pub code: String,
    /// What happened, which runs or factors it concerns, and what to do.
    pub message: String,
}

impl Warning {
    /// The same warning, saying which file, fit or limit it is about.
    pub(crate) fn about(mut self, subject: impl std::fmt::Display) -> Self {
        self.message = format!("{subject}: {}", self.message);
        self
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.code == code.name()
    }
}

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// Every kind of warning. The names are promised, and `docs/warnings.md` explains each.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Code { $($variant,)* }

        impl Code {
            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

codes! {
    // Reading
    DroppedRows = "dropped-rows",
    MissingValues = "missing-values",
    NoTime = "no-time",
    UnevenTime = "uneven-time",
    Assumed = "assumed",
    SkippedLogs = "skipped-logs",
    StaleResults = "stale-results",
    // Signals
    NoBaseline = "no-baseline",
    Clipped = "clipped",
    Unsettled = "unsettled",
    NoPlateau = "no-plateau",
    Sloping = "sloping",
    Spikes = "spikes",
    DeadChannel = "dead-channel",
    ShortCut = "short-cut",
    OneSidedBaseline = "one-sided-baseline",
    Doubtful = "doubtful",
    // Fits
    NoMargins = "no-margins",
    Collinear = "collinear",
    Outlier = "outlier",
    Leverage = "leverage",
    FalseReplicates = "false-replicates",
    LackOfFit = "lack-of-fit",
    Curvature = "curvature",
    Trend = "trend",
    UnevenScatter = "uneven-scatter",
    WeakFit = "weak-fit",
    NegativeResponse = "negative-response",
    SpeedMismatch = "speed-mismatch",
    GroupsDiffer = "groups-differ",
    // Using a law
    Extrapolation = "extrapolation",
    Computed = "computed",
    Disagrees = "disagrees",
    EdgeOptimum = "edge-optimum",
    // Thermal models
    OutsideModel = "outside-model",
    UnusedInput = "unused-input",
}

impl Code {
    /// A warning of this kind. The message says what happened and what to try.
    pub(crate) fn warn(self, message: impl Into<String>) -> Warning {
        Warning { code: self.name().to_string(), message: message.into() }
    }
}
