//! Warnings: a result stands, but the reader should know something about it.
//!
//! Each stage lists its own as the variants of one enum, in its `warning.rs`, and words them there and nowhere else.
//! A later stage may say where a warning arose, but never edits its sentence.

use std::any::Any;
use std::fmt::{self, Debug, Display};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Spelling, words};

/// What a stage has to warn of, as data.
pub(crate) trait Concern: Any + Send + Sync + RefUnwindSafe {
    /// Its code, and a sentence that says what happened and what to try. See [`Spelling`] for naming an option.
    fn describe(&self) -> (Code, String);
}

/// Something that the reader of a result should know.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for programs to match, such as `extrapolation`.
    pub code: String,
    /// What happened, which runs or factors it concerns, and what to do.
    pub message: String,
    /// What the message was made from. One that was read from a file has only its message.
    #[serde(skip)]
    parts: Option<Box<Parts>>,
}

#[derive(Clone)]
struct Parts {
    concern: Arc<dyn Concern>,
    /// The outermost first.
    subjects: Vec<String>,
    file: Option<String>,
    /// Within the file, the widest first.
    places: Vec<String>,
    /// How many more like it this one stands for.
    others: usize,
    spelling: Spelling,
}

/// A warning of which only the sentence is known.
struct Stored(String);

impl Concern for Stored {
    fn describe(&self) -> (Code, String) {
        // The warning keeps the code that it came with, which may be one of a later release.
        (Code::Assumed, self.0.clone())
    }
}

impl Parts {
    fn of(concern: impl Concern) -> Self {
        Self {
            concern: Arc::new(concern),
            subjects: Vec::new(),
            file: None,
            places: Vec::new(),
            others: 0,
            spelling: Spelling::Command,
        }
    }

    fn message(&self) -> String {
        let place = Vec::from_iter(self.file.iter().chain(&self.places).map(String::as_str)).join(", ");
        let lead: String =
            self.subjects.iter().chain(Some(&place).filter(|it| !it.is_empty())).map(|it| format!("{it}: ")).collect();
        let others = (self.others > 0).then(|| format!(" (And {} like it.)", words::count(self.others, "other")));
        lead + &self.spelling.spell(&self.concern.describe().1) + &others.unwrap_or_default()
    }
}

impl Warning {
    pub(crate) fn new(concern: impl Concern) -> Self {
        let (code, sentence) = concern.describe();
        let parts = Parts::of(concern);
        Self { code: code.name().into(), message: parts.spelling.spell(&sentence), parts: Some(Box::new(parts)) }
    }

    fn changed(mut self, change: impl FnOnce(&mut Parts)) -> Self {
        // `message` is public, and what a caller has put there stands.
        let parts = self.parts.filter(|parts| parts.message() == self.message);
        let mut parts = parts.unwrap_or_else(|| Box::new(Parts::of(Stored(std::mem::take(&mut self.message)))));
        change(&mut parts);
        Self { code: self.code, message: parts.message(), parts: Some(parts) }
    }

    /// Names the file that it is about, in place of any earlier name.
    pub(crate) fn in_file(self, file: impl Display) -> Self {
        self.changed(|parts| parts.file = Some(file.to_string()))
    }

    /// For where its file is already named.
    pub(crate) fn without_file(self) -> Self {
        self.changed(|parts| parts.file = None)
    }

    /// Adds a place within the file, such as a cut and then a channel.
    pub(crate) fn at(self, place: impl Display) -> Self {
        self.changed(|parts| parts.places.push(place.to_string()))
    }

    /// Says which fit, group or limit it is about.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        self.changed(|parts| parts.subjects.insert(0, subject.to_string()))
    }

    /// Lets it stand for this many more of its kind.
    pub(crate) fn and_others(self, others: usize) -> Self {
        self.changed(|parts| parts.others = others)
    }

    /// The same warning, naming options as this client's users type them. It starts as the command prints it.
    pub fn spelled(self, spelling: Spelling) -> Self {
        self.changed(|parts| parts.spelling = spelling)
    }

    /// The file that it is about, if it is about one.
    pub fn file(&self) -> Option<&str> {
        self.parts.as_ref()?.file.as_deref()
    }

    /// Whether it is the other, passed on under whatever subject.
    pub(crate) fn repeats(&self, other: &Self) -> bool {
        self.parts
            .as_ref()
            .zip(other.parts.as_ref())
            .is_some_and(|(own, other)| Arc::ptr_eq(&own.concern, &other.concern))
    }

    pub(crate) fn is(&self, code: Code) -> bool {
        self.code == code.name()
    }

    /// Its variant and fields, if it is one of this stage's.
    pub(crate) fn concern<C: Concern>(&self) -> Option<&C> {
        (&*self.parts.as_ref()?.concern as &dyn Any).downcast_ref()
    }
}

/// A warning equals the one that is read back from its JSON.
impl PartialEq for Warning {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code && self.message == other.message
    }
}

impl Eq for Warning {}

impl Debug for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Warning").field("code", &self.code).field("message", &self.message).finish()
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]: {}", self.code, self.message)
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
    StaleReview = "stale-review",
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
    Drift = "drift",
    SharedErrors = "blocks",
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
    LocalOptimum = "local-optimum",
    // Thermal models
    OutsideModel = "outside-model",
    UnusedInput = "unused-input",
}
