//! The keys of a study file.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::optimize::job::Settings;
use crate::{FitOptions, LifeOptions, ReadOptions, ReduceOptions};

/// The `response` that stands for every force and temperature in the logs.
pub(crate) const EVERY_CHANNEL: &str = "*";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct StudyKeys {
    /// The report's heading.
    pub(crate) title: Option<String>,
    /// The run sheet.
    pub(crate) runs: Option<String>,
    /// In place of a run sheet, a pattern of file names that holds the conditions.
    pub(crate) logs: Option<String>,
    /// Conditions that are the same in every run, such as a diameter.
    pub(crate) conditions: IndexMap<String, f64>,
    /// Which cut to take from a log with several, where the run sheet names none.
    pub(crate) cut: Option<CutChoice>,
    /// Fit without the logs that cannot be reduced.
    pub(crate) skip_bad: bool,
    /// How to read the run sheet.
    pub(crate) read_runs: ReadOptions,
    /// How to read the logs.
    pub(crate) read: ReadOptions,
    pub(crate) reduce: ReduceOptions,
    /// How to find tool lives in wear curves.
    pub(crate) life: Option<LifeOptions>,
    /// Each calibration's standard uncertainty in percent, for every fit that has that response or factor.
    #[serde(deserialize_with = "crate::fit::assignments")]
    pub(crate) uncertainty: Vec<String>,
    pub(crate) fit: Vec<FitOptions>,
    pub(crate) optimize: Option<Settings>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", expecting = "a cut's number, \"longest\" or \"last\"")]
pub(crate) enum CutChoice {
    Longest,
    Last,
    /// From 1.
    #[serde(untagged)]
    Number(usize),
}
